use auscult_core::{Basis, Budget, Options, Verdict};
use auscult_tables::Simulator;

use crate::*;

#[test]
fn five_requirements_of_the_published_isolette_fail() {
    let report = check(ISOLETTE);
    let failures = [
        "REQ2 fails at 3",
        "REQ3_failure fails at 3",
        "REQ4_switch fails at 1",
        "REQ5 fails at 3",
        "REQ6 fails at 1",
    ];
    assert_eq!(exceptions(&report), failures);
    assert_eq!((report.checks.len(), report.diagnostics.len()), (36, 0));
}

#[test]
fn the_corrected_isolette_and_the_pump_are_proved_and_nothing_in_them_is_idle() {
    for text in [CORRECTED, PUMP] {
        let report = check(text);
        assert_eq!((exceptions(&report), &report.diagnostics), (vec![], &vec![]));
        assert!(report.checks.iter().all(|check| check.basis == Basis::Proved));
        assert!(
            !report
                .checks
                .iter()
                .flat_map(|check| &check.notes)
                .any(|note| note.contains("not settled"))
        );
    }
}

#[test]
fn each_seeded_fault_is_found_with_its_values() {
    let report = check(FAULTS);
    let failures = [
        "valve/complete fails at 1",
        "siren/disjoint fails at 1",
        "shown/in-range fails at 1",
        "never_35 fails at 35",
        "impossible fails",
    ];
    assert_eq!(exceptions(&report), failures);
    let summary = |id| report.check(id).unwrap().summary.as_str();
    assert!(summary("valve/complete").starts_with("No row of valve applies when pressure = 40.00"));
    assert_eq!(
        summary("siren/disjoint"),
        "Two rows of siren (lines 21 and 22) apply when pressure = 60."
    );
    assert!(
        summary("impossible").ends_with("no run meets line 41, line 42 and the assumption slow.")
    );
}

#[test]
fn a_counterexample_plays_in_the_simulator() {
    let report = check(ISOLETTE);
    let mut simulator = Simulator::new("a.tables", ISOLETTE).unwrap();
    let steps = &report.check("REQ2").unwrap().trace.as_ref().unwrap().steps;
    let broken: Vec<bool> = steps
        .iter()
        .map(|step| simulator.step(&step.state).unwrap().broken.contains(&"REQ2".into()))
        .collect();
    assert_eq!(broken, [false, false, false, true]);
    assert_eq!(simulator.value("c_hc").unwrap(), "true");
}

#[test]
fn the_matrix_names_just_the_rows_that_matter() {
    let report = check(ISOLETTE);
    let rows = |id: &str| -> Vec<String> {
        report.check(id).unwrap().places[1..]
            .iter()
            .map(|place| place.line)
            .map(|line| {
                ISOLETTE
                    .lines()
                    .nth(line as usize - 1)
                    .unwrap()
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
            })
            .collect()
    };
    assert_eq!(rows("t6"), ["not m_sw -> off", "c_md = off -> false"]);
    assert!(rows("REQ2").contains(&"overlap -> unchanged".into()));
    assert!(rows("regulate").contains(&"m_tm > m_dh -> false".into()));
    assert!(!rows("regulate").contains(&"overlap -> unchanged".into()));
}

#[test]
fn running_out_of_time_at_any_point_gives_no_wrong_verdict() {
    let full = check(FAULTS);
    let mut undecided = 0;
    for looks in (0..24).map(|step| 1.5_f64.powi(step) as u32) {
        let report =
            auscult_tables::check(&[source(FAULTS)], &Options::default(), &Budget::of_looks(looks));
        assert_eq!(report.checks.len(), full.checks.len());
        for (cut, whole) in report.checks.iter().zip(&full.checks) {
            assert!(
                [whole.verdict, Verdict::Undecided].contains(&cut.verdict)
                    && !cut.summary.contains("Internal"),
                "{cut:?}"
            );
            undecided += usize::from(cut.verdict == Verdict::Undecided);
        }
    }
    assert!(undecided > 20);
}
