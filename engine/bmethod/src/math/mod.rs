//! The mathematical language that Event-B and classical B share: typed terms and their meaning.

mod defined;
mod facts;
mod print;
mod term;
mod types;
mod unfold;

pub use defined::well_defined;
pub use facts::{Enumeration, enumerations, take_definitions};
pub use term::{Arrow, Binder, Form, Name, Op, Term, Variable};
pub use types::Type;
pub use unfold::{Comprehension, unfold};
