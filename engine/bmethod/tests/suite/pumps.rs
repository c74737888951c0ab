use std::sync::LazyLock;

use auscult_bmethod::{Command, Entry};

use crate::{animation::*, *};

static PUMPS: LazyLock<Report> = LazyLock::new(|| check(&example("three-pumps")));

fn entry(machine: &str) -> Entry {
    auscult_bmethod::number_entry(
        &sources(&example("three-pumps")),
        &Options::default(),
        machine,
        &Budget::unlimited(),
    )
    .unwrap()
}

/// The display and the setting after these keys.
fn pressed(machine: &str, keys: &str) -> [i64; 2] {
    let commands: Vec<Command> =
        format!("power {keys}").split_whitespace().map(|key| Command::Key(key.into())).collect();
    let scene = animator(&example("three-pumps"), machine).run(&commands);
    ["display", "vtbi"].map(|name| value(&scene, name).parse().unwrap())
}

#[test]
fn the_chevrons_have_the_published_models_figures() {
    let entry = entry("Chevrons");
    assert_eq!(entry.presses.len(), 1921);
    assert_eq!(entry.presses.iter().max_by_key(|(_, presses)| presses), Some(&(9990, 198)));
    let displays = |index: usize| {
        entry.unreversed[index].examples.iter().map(|(display, _)| *display).collect::<Vec<_>>()
    };
    assert_eq!((displays(0), displays(1)), (vec![999, 9990, 12000], vec![0, 1000, 10000]));
    assert_eq!(get(&PUMPS, "Chevrons/R4").figures["missing"], 180.0);
    assert_eq!(get(&PUMPS, "Chevrons/R4-subset").verdict, Verdict::Holds);
}

#[test]
fn the_three_designs_fail_only_the_strict_r4_of_the_chevrons() {
    assert_eq!(failures(&PUMPS), ["Chevrons/R4"]);
    assert!(PUMPS.checks.iter().all(|check| check.verdict != Verdict::Undecided));
    for id in ["Chevrons", "FiveKeys", "Keypad"]
        .into_iter()
        .flat_map(|design| [format!("{design}/R5"), format!("{design}/R6")])
    {
        assert_eq!(answer(&PUMPS, &id), (Verdict::Holds, Basis::Proved), "{id}");
    }
}

#[test]
fn the_keypad_turns_100_point_1_into_1001() {
    assert_eq!(pressed("Keypad", "1 0 0 point 1 confirm"), [100_100; 2]);
    assert_eq!(pressed("Keypad", "9 9 point 1 5"), [9_910, 0]);
    assert_eq!(pressed("Keypad", "9 point 1 5 confirm clear cancel"), [915; 2]);
    assert_eq!(pressed("Keypad", "9 confirm clear confirm"), [0; 2]);
}

#[test]
fn five_keys_carry_and_remember_an_overshoot_until_the_cursor_moves() {
    assert_eq!(pressed("FiveKeys", "left up right dn")[0], 90);
    assert_eq!(pressed("FiveKeys", "left left left up up dn")[0], 10_000);
    assert_eq!(pressed("FiveKeys", "left left left up up right left dn")[0], 2_000);
}

#[test]
fn every_worst_slip_happens_when_its_keys_are_pressed() {
    for machine in ["Chevrons", "FiveKeys", "Keypad"] {
        let entry = entry(machine);
        assert!(entry.largest_errors.len() == 3 && !entry.largest_overdoses.is_empty());
        for slip in entry.largest_errors.iter().chain(&entry.largest_overdoses) {
            let dose =
                |keys: &[String]| pressed(machine, &format!("{} confirm", keys.join(" ")))[1];
            assert_eq!([dose(&slip.meant), dose(&slip.pressed)], [slip.intended, slip.result]);
        }
    }
    // A 9 in place of the point turns .01 into 901.
    let worst = entry("Keypad").largest_overdoses.pop().unwrap();
    assert_eq!((worst.intended, worst.result), (1, 90_100));
}

#[test]
fn a_pump_that_skips_confirmation_fails_r6() {
    let report = check(&example("faulty-pump"));
    assert_eq!(
        failures(&report),
        ["FaultyChevrons/key_UP_fast/vtbi/EQL", "FaultyChevrons/R4", "FaultyChevrons/R6"]
    );
    assert_eq!(get(&report, "FaultyChevrons/R6").figures["depth"], 5.0);
}

#[test]
fn r5_and_r6_never_hold_by_weakening_the_requirement_or_renaming_a_key() {
    let mended =
        edited(&example("faulty-pump"), "@early vtbi ≔ above(display ↦ 10 ∗ step(display))", "");
    let verdicts = |text: &str| {
        let report = check(text);
        ["R5", "R6"].map(|name| get(&report, &format!("FaultyChevrons/{name}")).verdict)
    };
    assert_eq!(verdicts(&mended), [Verdict::Holds; 2]);
    assert_eq!(
        verdicts(&edited(
            &mended,
            "@display display :∈ 0 ‥ Max",
            "@display display :∈ 0 ‥ Max @v vtbi :∈ 0 ‥ Max"
        )),
        [Verdict::Undecided; 2]
    );
    assert_eq!(
        verdicts(&edited(&mended, "key_confirm_clear", "key_clear_again")),
        [Verdict::Undecided; 2]
    );
    assert_eq!(
        verdicts(&edited(
            &mended,
            "key_clear extends clear",
            "key_clear extends clear then @v vtbi ≔ 0"
        ))[0],
        Verdict::Fails
    );
}

#[test]
fn the_papers_refinements_hold_and_switching_off_tells_the_readings_apart() {
    for (name, expected) in [
        ("paper-r1-r4", &[][..]),
        ("paper-r5", &[]),
        ("paper-r6", &["Reqs62_Off/switch_off/safe/INV"]),
        ("paper-alaris-r6", &[]),
    ] {
        let report = check(&example(name));
        assert!(
            report.diagnostics.is_empty()
                && report.checks.iter().all(|check| check.verdict != Verdict::Undecided),
            "{name}"
        );
        let mut failed = failures(&report);
        failed.retain(|id| !id.ends_with("/deadlock-free"));
        assert_eq!(failed, expected);
    }
}
