//! Feeds bytes to the reader that the variable `READER` names. See docs/development.md.

#![no_main]

use std::sync::LazyLock;

use auscult_core::{Budget, Options, Report, Source};

type Check = fn(&[Source], &Options, &Budget) -> Report;

static READER: LazyLock<String> = LazyLock::new(|| std::env::var("READER").expect("READER names a reader"));
const SPEC: &str = include_str!("../static/examples/tables/isolette.tables");
const DEVICE: &str = include_str!("../static/examples/tasks/clamp.prism");

/// A few looks at the clock let the checks begin, and keep each run short.
fn check(check: Check, sources: &[Source]) {
    let report = check(sources, &Options::default(), &Budget::of_looks(4).with_memory(16 << 20));
    assert!(report.checks.iter().all(|check| !check.summary.starts_with("Internal error")), "{report:?}");
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = |name: &str| Source::new(name, bytes);
    match READER.as_str() {
        "sheet" => check(auscult_alarms::check, &[file("a.csv")]),
        "wav" => drop(auscult_alarms::recording::import(&file("a.wav"))),
        "manifest" => drop(auscult_project::Bundle::from_files("a", &[file("auscult.json")])),
        "tables" => check(auscult_tables::check, &[file("a.tables")]),
        "log" => check(auscult_tables::check, &[Source::new("a.tables", SPEC), file("a.csv")]),
        "eventb" => check(auscult_bmethod::check, &[file("a.eventb")]),
        "prism" => check(auscult_tasks::check, &[file("a.prism")]),
        "task" => check(auscult_tasks::check, &[file("a.xml"), Source::new("a.prism", DEVICE)]),
        other => panic!("there is no reader {other}"),
    }
});
