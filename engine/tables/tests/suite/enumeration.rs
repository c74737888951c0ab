//! Verdicts on seeded random specs, against a walk through every short run.

use auscult_core::{Binding, Verdict};
use auscult_tables::Simulator;

use crate::*;

const DEPTH: usize = 4;

fn number(random: &mut Random, now: &[&str], depth: usize) -> String {
    let mut inner = || number(random, now, depth.saturating_sub(1));
    let (a, b) = if depth > 0 { (inner(), inner()) } else { Default::default() };
    match random.below(if depth == 0 { 4 } else { 10 }) {
        0 => random.below(4).to_string(),
        1 => random.pick(now).to_owned(),
        2 | 3 => {
            format!("prev({}, {})", random.pick(&["x", "a", "a", "b"]), 1 + random.below(5) / 4)
        }
        4 | 5 => format!("({a} {} {b})", random.pick(&["+", "-"])),
        6 => format!("{}({a}, {b})", random.pick(&["min", "max"])),
        7 => format!("floor({a} / 2)"),
        8 => format!("abs({a})"),
        _ => format!("prev({a} + 1)"),
    }
}

fn condition(random: &mut Random, now: &[&str], depth: usize) -> String {
    match random.below(if depth == 0 { 4 } else { 9 }) {
        0 => "p".to_owned(),
        1..=3 => format!(
            "{} {} {}",
            number(random, now, 1),
            random.pick(&["<", "<=", "=", "!="]),
            number(random, now, 0)
        ),
        4 => format!("held_for({}, {} s)", condition(random, now, depth - 1), random.below(3)),
        5 => format!("prev(not {})", condition(random, now, depth - 1)),
        _ => format!(
            "({} {} {})",
            condition(random, now, depth - 1),
            random.pick(&["and", "or", "=>", "<=>"]),
            condition(random, now, depth - 1)
        ),
    }
}

fn spec(random: &mut Random) -> String {
    let mut text = "monitored p : bool\nmonitored x : int 0 .. 2\n".to_owned();
    let limits = random.pick(&["min(5, max(0, @))", "min(5, max(0, @))", "@"]);
    for (name, now) in [("a", &["x"][..]), ("b", &["x", "a"])] {
        let [first, second] = [(); 2].map(|()| limits.replace('@', &number(random, now, 1)));
        let guard = condition(random, now, 2);
        text += &format!(
            "controlled {name} : int 0 .. 5 initially 1\ntable {name}\n  {guard} -> {first}\n  otherwise -> {second}\n"
        );
    }
    if random.below(3) == 0 {
        text += &format!("assume calm: p or {}\n", condition(random, &["x", "a"], 1));
    }
    for index in 0..6 {
        let [first, second] = [(); 2].map(|()| condition(random, &["a", "b"], 2));
        text += &format!(
            "requirement r{index}: {first} or {second} or {} != {}\n",
            random.pick(&["a", "b"]),
            random.below(6)
        );
    }
    text
}

fn walk(simulator: &mut Simulator, tick: usize, first_failures: &mut [usize]) {
    for input in 0..6 {
        simulator.rewind(tick);
        let frame =
            simulator.step(&[Binding::new("p", input % 2), Binding::new("x", input / 2)]).unwrap();
        if frame.warnings.iter().any(|warning| warning.contains("assumption")) {
            continue;
        }
        for name in frame.broken {
            let first = &mut first_failures[name[1..].parse::<usize>().unwrap()];
            *first = tick.min(*first);
        }
        if tick < DEPTH {
            walk(simulator, tick + 1, first_failures);
        }
    }
}

#[test]
fn proofs_and_depths_agree_with_every_short_run() {
    let specs = std::env::var("AUSCULT_RANDOM_SPECS").map_or(60, |count| count.parse().unwrap());
    let (mut proved, mut late, mut undecided) = (0, 0, 0);
    for seed in 0..specs {
        let text = spec(&mut Random(seed));
        let report = auscult_tables::check(
            &[source(&text)],
            &Default::default(),
            &auscult_core::Budget::of_looks(30_000),
        );
        assert!(
            !report.checks.is_empty()
                && !report.checks.iter().any(|check| check.summary.contains("Internal")),
            "{text}{report:#?}"
        );
        let mut first_failures = [DEPTH + 1; 6];
        walk(&mut Simulator::new("a.tables", &text).unwrap(), 0, &mut first_failures);
        for (index, first) in first_failures.into_iter().enumerate() {
            let check = report.check(&format!("r{index}")).unwrap();
            let depth = check.figures.get("depth").map_or(usize::MAX, |&depth| depth as usize);
            assert!(
                check.verdict == Verdict::Undecided || depth.min(DEPTH + 1) == first,
                "r{index} first fails at {first}\n{text}{check:#?}"
            );
            proved += u64::from(check.verdict == Verdict::Holds);
            late += u64::from(check.verdict == Verdict::Fails && depth > 1);
            undecided += u64::from(check.verdict == Verdict::Undecided);
        }
    }
    println!("{proved} proved, {late} refuted after tick 1, {undecided} undecided");
    assert!(proved > specs && late > specs / 3 && undecided < specs / 10);
}
