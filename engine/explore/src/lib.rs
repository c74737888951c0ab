//! Explicit-state search for any model whose state is a fixed number of unsigned fields.
//!
//! The caller drives the loop, so it decides what a transition is and what to check on the way:
//!
//! ```
//! use auscult_core::Budget;
//! use auscult_explore::Search;
//!
//! let budget = Budget::unlimited();
//! let mut search = Search::new(1, &budget);
//! search.add(&[1])?;
//! let mut state = [0];
//! while search.next(&mut state)?.is_some() {
//!     search.add(&[state[0] * 2 % 11])?;
//! }
//! assert_eq!(search.states().len(), 10);
//! # Ok::<(), auscult_explore::Stop>(())
//! ```

mod cycle;
mod search;
mod store;

pub use cycle::find_cycle;
pub use search::{Search, Stop};
pub use store::{Added, StateId, Store};
