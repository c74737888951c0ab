//! A device's models across all tools: their form as plain files, and the reports on them.

mod bundle;
pub mod evidence;
pub mod junit;
mod markup;

use auscult_core::{Options, Report, Source};
pub use bundle::{Bundle, MANIFEST};
use serde::{Deserialize, Serialize};

/// What one tool is given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// The tool's key, which is also its route and its folder.
    pub tool: String,
    pub sources: Vec<Source>,
    pub options: Options,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checked {
    pub part: Part,
    pub report: Report,
}
