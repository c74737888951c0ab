//! Function tables: a controller's outputs as tables of conditions, checked and simulated.

mod checks;
mod export;
mod language;
mod prove;
mod run;
mod simulator;
mod spec;
pub mod view;

use std::rc::Rc;

use auscult_core::{Budget, Diagnostic, Options, Report, Source};
pub use simulator::Simulator;
use spec::Spec;
use view::{Analysis, Outline};

pub const DEFAULT_SECONDS: f64 = 60.0;
const EXTENSION: &str = "tables";

/// Checks one `.tables` file, and compares any other sources with it as logs.
pub fn check(sources: &[Source], options: &Options, budget: &Budget) -> Report {
    analyse(sources, options, budget).report
}

/// [`check`], with the marks on rows and the traceability matrix.
pub fn analyse(sources: &[Source], options: &Options, budget: &Budget) -> Analysis {
    let analysis = read(sources, options).map(|spec| {
        let logs: Vec<&Source> =
            sources.iter().filter(|source| source.extension() != EXTENSION).collect();
        let mut report = Report::default();
        for (done, log) in logs.iter().enumerate() {
            match checks::log::check(
                &spec,
                log,
                options,
                &budget.portion(1.0 / (logs.len() - done + 1) as f64),
            ) {
                Ok((mut check, warnings)) => {
                    if report.check(&check.id).is_some() {
                        check.id = format!("{} ({})", check.id, done + 1);
                    }
                    report.checks.push(check);
                    report.diagnostics.extend(warnings);
                }
                Err(errors) => report.diagnostics.extend(errors),
            }
        }
        let mut analysis = checks::analyse(&spec, budget);
        analysis.report.checks.extend(report.checks);
        analysis.report.diagnostics.extend(report.diagnostics);
        analysis
    });
    analysis.unwrap_or_else(|errors| Analysis {
        report: Report::refused(errors),
        ..Analysis::default()
    })
}

/// What there is to draw of a text, even if it has errors.
pub fn outline(text: &str) -> Outline {
    let Ok(indexed) = language::Text::new("", text) else { return Outline::default() };
    let (syntax, problems) = language::parse(text);
    let spec = problems
        .is_empty()
        .then(|| language::elaborate(indexed.clone(), &syntax, &Options::default()).ok());
    Outline::new(&indexed, &syntax, spec.flatten().as_ref())
}

/// Every table check in SMT-LIB 2.
pub fn export_smt2(
    sources: &[Source],
    options: &Options,
    _: &Budget,
) -> Result<Vec<u8>, Vec<Diagnostic>> {
    Ok(export::smt2(&*read(sources, options)?)?)
}

/// Test vectors that use every reachable row, as CSV.
pub fn export_vectors(
    sources: &[Source],
    options: &Options,
    budget: &Budget,
) -> Result<Vec<u8>, Vec<Diagnostic>> {
    Ok(export::vectors(&read(sources, options)?, budget)?)
}

/// The traceability matrix, as CSV.
pub fn export_matrix(
    sources: &[Source],
    options: &Options,
    budget: &Budget,
) -> Result<Vec<u8>, Vec<Diagnostic>> {
    Ok(export::matrix(&read(sources, options)?, budget))
}

fn read(sources: &[Source], options: &Options) -> Result<Rc<Spec>, Vec<Diagnostic>> {
    let specs: Vec<&Source> =
        sources.iter().filter(|source| source.extension() == EXTENSION).collect();
    match specs[..] {
        [source] => Ok(Rc::new(Spec::read(&source.name, &source.text()?, options)?)),
        [] => {
            let name = sources.first().map_or("", |source| &source.name);
            Err(Diagnostic::error(
                name,
                "A log can only be checked together with its .tables file.",
            )
            .into())
        }
        [_, second, ..] => {
            Err(Diagnostic::error(&second.name, "Give one .tables file at a time.").into())
        }
    }
}
