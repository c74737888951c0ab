//! Can one alarm sound hide another? The question of Hasanain et al. (2017), decided exactly.

mod analysis;
mod cover;
mod findings;
pub mod hearing;
pub mod model;
pub mod pairs;
mod partial;
pub mod replay;
mod scene;
pub mod sheet;
pub mod synth;
mod total;

pub use analysis::analyse;
use auscult_core::{Budget, Diagnostic, Options, Report, Source};

pub const DEFAULT_SECONDS: f64 = 10.0;

/// Checks the alarms of all `sources` as sounding in one room.
pub fn check(sources: &[Source], options: &Options, budget: &Budget) -> Report {
    analyse(sheet::read(sources), options, budget)
}

pub fn export_csv(sources: &[Source], _: &Options, _: &Budget) -> Result<Vec<u8>, Vec<Diagnostic>> {
    Ok(auscult_core::cells::write_file(sheet::to_rows(&sheet::read(sources)?)))
}

pub fn export_xlsx(
    sources: &[Source],
    _: &Options,
    _: &Budget,
) -> Result<Vec<u8>, Vec<Diagnostic>> {
    Ok(sheet::to_workbook(&sheet::to_rows(&sheet::read(sources)?))?)
}
