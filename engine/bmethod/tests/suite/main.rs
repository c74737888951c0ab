//! The engine, through its public functions.

mod animation;
mod files;
mod language;
mod limits;
mod pumps;
mod refinement;
mod soundness;

use auscult_core::{Basis, Budget, Check, Options, Report, Source, Verdict};

const TANK: &str = include_str!("../models/tank.eventb");

fn sources(text: &str) -> [Source; 1] {
    [Source::new("model.eventb", text)]
}

fn example(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/../../static/examples/pump/{name}.eventb",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn attempt(text: &str) -> Report {
    auscult_bmethod::check(&sources(text), &Options::default(), &Budget::unlimited())
}

fn check(text: &str) -> Report {
    let report = attempt(text);
    assert!(!report.checks.is_empty(), "{:#?}\n{text}", report.diagnostics);
    assert!(
        report.checks.iter().all(|check| !check.summary.starts_with("Internal")),
        "{report:#?}\n{text}"
    );
    report
}

fn get<'a>(report: &'a Report, id: &str) -> &'a Check {
    report.check(id).unwrap_or_else(|| {
        panic!("no {id} in {:?}", report.checks.iter().map(|check| &check.id).collect::<Vec<_>>())
    })
}

fn answer(report: &Report, id: &str) -> (Verdict, Basis) {
    (get(report, id).verdict, get(report, id).basis)
}

fn failures(report: &Report) -> Vec<&str> {
    report
        .checks
        .iter()
        .filter(|check| check.verdict == Verdict::Fails)
        .map(|check| check.id.as_str())
        .collect()
}

fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old}");
    text.replace(old, new)
}

/// A small generator, so that a failure can be repeated.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }
}
