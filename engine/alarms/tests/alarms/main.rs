//! The engine through its public interface, in one binary so that it links once.

mod brute_force;
mod design;
mod known_answers;
mod recordings;
mod sheets;

use auscult_alarms::{model::Sheet, sheet};
use auscult_core::{Budget, Options, Report, Source};

const TITLES: &str = "Name,Freq (Hz),Vol (dB),Time (s),Device,Priority,Distance (m),Harmonics\n";

fn file(path: &str) -> Source {
    Source::new(path, std::fs::read(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap())
}

fn example(name: &str) -> Source {
    file(&format!("../../static/examples/alarms/{name}.csv"))
}

fn rows(body: &str) -> Source {
    Source::new("sheet.csv", format!("{TITLES}{body}"))
}

fn read(source: &Source) -> Sheet {
    sheet::read(std::slice::from_ref(source), None).unwrap()
}

fn settings(pairs: &[(&str, &str)]) -> Options {
    Options {
        set: pairs.iter().map(|&(name, value)| (name.into(), value.into())).collect(),
        ..Options::default()
    }
}

fn check(source: &Source, options: &Options) -> Report {
    auscult_alarms::check(std::slice::from_ref(source), options, &Budget::unlimited())
}

/// The ids of the checks that fail.
fn failing(report: &Report) -> Vec<&str> {
    assert!(!report.checks.is_empty(), "{:?}", report.diagnostics);
    report
        .checks
        .iter()
        .filter(|check| check.verdict == auscult_core::Verdict::Fails)
        .map(|check| &*check.id)
        .collect()
}

fn figure(report: &Report, id: &str, name: &str) -> f64 {
    report.check(id).unwrap().figures[name]
}
