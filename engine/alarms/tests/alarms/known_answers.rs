//! The paper's cases, the shipped examples, and the corners of the model.

use auscult_core::{Options, Outcome, Verdict};

use crate::{check, example, failing, figure, rows, settings};

#[test]
fn case_one_matches_the_paper() {
    let report = check(&example("case1"), &Options::default());
    assert_eq!(failing(&report), ["Alarm 2/partial", "Alarm 2/total"]);
    assert_eq!(
        [figure(&report, "Alarm 2/partial", "fewest"), figure(&report, "Alarm 2/total", "fewest")],
        [1.0, 2.0]
    );
}

#[test]
fn case_two_is_masked_by_a_hair_and_only_if_maskers_add_up() {
    let report = check(&example("case2"), &Options::default());
    assert_eq!(failing(&report), ["Alarm B/partial", "Alarm C/partial"]);
    assert!((figure(&report, "Alarm B/partial", "margin_db") + 0.015).abs() < 0.001);
    assert!((figure(&report, "Alarm B/total", "most_masked") - 1.0 / 3.0).abs() < 1e-9);
    for options in [
        Options { alpha: Some(1.0 / 3.0), ..Options::default() },
        settings(&[("model", "pairwise")]),
    ] {
        assert_eq!(check(&example("case2"), &options).outcome(), Outcome::NothingFails);
    }
}

#[test]
fn in_case_three_all_four_high_alarms_can_be_hidden() {
    let report = check(&example("case3"), &Options::default());
    let fewest = ["CPU-C1", "D15K", "D19KT", "SystemHigh"]
        .map(|name| figure(&report, &format!("{name}/total"), "fewest"));
    assert_eq!(fewest, [1.0, 2.0, 2.0, 3.0]);
    assert_eq!(figure(&report, "SystemMedium/total", "most_masked"), 0.5);
}

#[test]
fn a_five_millisecond_grid_is_searched_exactly() {
    let report = check(&example("open-devices"), &Options::default());
    assert!((figure(&report, "IncuNest high/total", "most_masked") - 7.0 / 15.0).abs() < 1e-9);
}

#[test]
fn alarms_of_one_device_do_not_mask_each_other() {
    let sheet = |device: &str| rows(&format!("Quiet,440,50,0.2,Pump\nLoud,440,80,0.2,{device}\n"));
    assert_eq!(
        failing(&check(&sheet("Monitor"), &Options::default())),
        ["Quiet/partial", "Quiet/total"]
    );
    assert_eq!(check(&sheet("Pump"), &Options::default()).outcome(), Outcome::NothingFails);
}

#[test]
fn a_short_alarm_can_restart_to_cover_a_long_one_unless_it_has_to_pause() {
    let report = check(&rows("Long,440,50,1\nShort,440,80,0.3\n"), &Options::default());
    assert_eq!(report.check("Long/total").unwrap().schedule.as_ref().unwrap().len(), 4);
    let report = check(&rows("Long,440,50,1\nShort,440,80,0.3\n,0,0,0.1\n"), &Options::default());
    assert!((figure(&report, "Long/total", "most_masked") - 0.8).abs() < 1e-9);
}

#[test]
fn lengths_that_meet_only_to_the_microsecond_are_still_lined_up() {
    let report = check(
        &rows("Long,440,50,0.666667\nA,440,80,0.333333\n,0,0,9\nB,440,80,0.333334\n,0,0,9\n"),
        &Options::default(),
    );
    assert_eq!(report.check("Long/total").unwrap().verdict, Verdict::Fails);
}

#[test]
fn a_tone_under_the_threshold_in_quiet_is_called_inaudible() {
    let report = check(&rows("Rumble,30,40,1\n"), &Options::default());
    assert_eq!(
        report.check("Rumble/total").unwrap().summary,
        "Rumble is inaudible even when no other alarm sounds."
    );
    assert_eq!(figure(&report, "Rumble/total", "fewest"), 0.0);
}

#[test]
fn harmonics_mask_and_can_keep_a_tone_heard() {
    let sheet = |target: &str, masker: &str| {
        rows(&format!("Target,900,60,0.2,,,,{target}\nMasker,300,72,0.2,,,,{masker}\n"))
    };
    assert!(failing(&check(&sheet("", ""), &Options::default())).is_empty());
    assert_eq!(
        failing(&check(&sheet("3:0", "3:0"), &Options::default())),
        ["Target/partial", "Target/total"]
    );
    assert!(
        failing(&check(&sheet("3:0", "3:0"), &settings(&[("masked", "every-partial")]))).is_empty()
    );
}

#[test]
fn distance_margin_and_noise_each_take_from_the_margin() {
    let margin = |metres: &str, pairs| {
        figure(
            &check(&rows(&format!("A,1000,70,1,,,{metres}\nB,1000,70,1\n")), &settings(pairs)),
            "A/partial",
            "margin_db",
        )
    };
    let plain = margin("", &[]);
    assert!((plain - margin("2", &[]) - 6.0206).abs() < 1e-3);
    assert!((plain - margin("", &[("margin", "4")]) - 4.0).abs() < 1e-9);
    assert!(margin("", &[("noise", "75,75,75,75,75,75,75,75")]) < 0.0);
}

#[test]
fn wrong_settings_are_refused_by_name() {
    let report = check(
        &example("case1"),
        &settings(&[("noise", "1,2"), ("modle", "pairwise"), ("iec.high.gap", "2..1")]),
    );
    assert_eq!((report.outcome(), report.diagnostics.len()), (Outcome::BadInput, 3));
}
