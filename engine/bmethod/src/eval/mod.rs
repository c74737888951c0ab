//! The evaluator. A [`Compiler`] turns terms into [`Code`] once; the code then runs on a [`Frame`].
//! A [`Plan`] finds the values of unknowns that satisfy a predicate, by reading bounds off it.

mod code;
mod compile;
mod domain;
mod narrow;
mod pack;
mod plan;
mod sets;
mod value;

pub use code::{Code, Fault, Frame};
pub use compile::{Compiler, World, is_listable};
pub use pack::Packer;
pub use plan::{Ended, Flow, Plan};
pub use value::Value;
