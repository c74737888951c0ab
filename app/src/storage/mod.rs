//! Projects, and their keeping in the browser.

mod project;
mod store;

pub use project::Project;
pub use store::{Store, StoreError};
