//! Parts that every tool's page is made of.

mod diagnostics;
pub mod dom;
mod editor;
pub mod fields;
pub mod files;
mod findings;
mod icon;
mod intake;
mod menu;
pub mod plot;
mod status;
mod tabs;
mod timing;
mod trace;
mod workspace;

pub use diagnostics::Diagnostics;
pub use editor::{Editor, Language, Reveal};
pub use findings::{Findings, selected_check};
pub use icon::Icon;
pub use intake::FileIntake;
pub use menu::Menu;
pub use status::{RunStatus, tally, verdict_badge};
pub use tabs::Tabs;
pub use timing::Timing;
pub use trace::TraceViewer;
pub use workspace::Workspace;
