mod enumeration;
mod errors;
mod examples;
mod findings;
mod logs;

use auscult_core::{Budget, Options, Report, Source, Verdict};

const ISOLETTE: &str = include_str!("../../../../static/examples/tables/isolette.tables");
const CORRECTED: &str =
    include_str!("../../../../static/examples/tables/isolette-corrected.tables");
const PUMP: &str = include_str!("../../../../static/examples/tables/pca-pump.tables");
const FAULTS: &str = include_str!("../../../../static/examples/tables/faults.tables");

fn source(text: &str) -> Source {
    Source::new("a.tables", text)
}

fn analyse(text: &str) -> Report {
    auscult_tables::check(&[source(text)], &Options::default(), &Budget::of_looks(1_000_000))
}

fn check(text: &str) -> Report {
    let report = analyse(text);
    assert!(!report.checks.is_empty(), "{:#?}\n{text}", report.diagnostics);
    report
}

/// The checks that do not hold, each with its verdict and any depth.
fn exceptions(report: &Report) -> Vec<String> {
    let others = report.checks.iter().filter(|check| check.verdict != Verdict::Holds);
    let depth = |check: &auscult_core::Check| {
        check.figures.get("depth").map(|depth| format!(" at {depth}"))
    };
    others
        .map(|check| {
            format!("{} {}{}", check.id, check.verdict.name(), depth(check).unwrap_or_default())
        })
        .collect()
}

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }
}
