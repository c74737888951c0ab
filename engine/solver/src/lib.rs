//! SAT with exact linear arithmetic over reals and integers.
//!
//! Formulas are built inside a [`Solver`] and named by [`Lit`]s. Building one asserts nothing.
//!
//! ```
//! use auscult_core::Budget;
//! use auscult_solver::{Answer, Linear, Solver};
//!
//! let mut solver = Solver::new();
//! let x = solver.integer();
//! let above = solver.less(&Linear::from(3), &x);
//! let below = solver.less(&x, &Linear::from(5));
//! let four = solver.equal(&x, &Linear::from(4));
//! solver.assert(above);
//! assert!(matches!(solver.solve(&[below, !four], &Budget::unlimited()), Answer::Unsat(_)));
//! let Answer::Sat(model) = solver.solve(&[below], &Budget::unlimited()) else { panic!() };
//! assert_eq!(model.value(&x), 4.into());
//! ```

mod formula;
mod linear;
mod number;
mod project;
mod search;
mod simplex;

pub use formula::{Lit, Solver};
pub use linear::{Linear, Variable};
pub use number::Number;
pub use project::{Inequality, Projection};
pub use search::{Answer, Model};
