//! A spec in other forms.

mod sheets;
mod smt2;

pub use sheets::{matrix, vectors};
pub use smt2::smt2;
