//! Counterexamples as SVG.

use auscult_alarms::{
    hearing::Hearing,
    model::{Cycle, Micros, Sheet, alarms_in, seconds},
    replay, sheet,
};
use auscult_core::{Check, Trace, Verdict};

use crate::{
    Part,
    markup::{Text, all},
};

const LEFT: f64 = 150.0;
const WIDTH: f64 = 560.0;
const LANE: f64 = 24.0;
/// The width of a character, roughly.
const CHARACTER: f64 = 6.2;
const MOST_COLUMNS: usize = 30;
const MOST_LANES: usize = 16;

/// Named lanes, with `body` drawn over them and marks along the foot.
fn lanes(label: &str, names: &[&str], body: &str, marks: &[(f64, String)]) -> String {
    let foot = LANE * names.len() as f64;
    let name = |(lane, name): (usize, &&str)| {
        format!(
            r#"<text class="name" x="{}" y="{}">{}</text>"#,
            LEFT - 8.0,
            LANE * lane as f64 + 16.0,
            Text(fitted(name, LEFT - 10.0))
        )
    };
    let mark = |(x, text): &(f64, String)| {
        format!(
            r#"<path class="rule" d="M{x:.1} 0V{foot}"/><text x="{x:.1}" y="{}">{text}</text>"#,
            foot + 14.0
        )
    };
    let (names, marks) = (all(names.iter().enumerate(), name), all(marks, mark));
    format!(
        r#"<svg role="img" aria-label="{label}" viewBox="0 0 {} {}">{marks}{names}{body}</svg>"#,
        LEFT + WIDTH + 20.0,
        foot + 20.0
    )
}

fn bar(class: &str, lane: usize, from: f64, to: f64) -> String {
    format!(
        r#"<rect class="{class}" x="{from:.1}" y="{}" width="{:.1}" height="{}"/>"#,
        LANE * lane as f64 + 3.0,
        (to - from).max(0.5),
        LANE - 6.0
    )
}

fn fitted(text: &str, width: f64) -> String {
    let most = (width / CHARACTER) as usize;
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
    }
}

pub fn sheet_of(part: &Part) -> Option<Sheet> {
    (part.tool == "alarms").then(|| sheet::read(&part.sources, part.options.level).ok())?
}

/// The timeline of a failure's schedule, with the starts in words below it.
pub fn timeline(sheet: &Sheet, part: &Part, check: &Check) -> Option<String> {
    let schedule = replay::cycles(
        sheet,
        check.schedule.as_ref().filter(|_| check.verdict == Verdict::Fails)?,
    )?;
    let (target, hearing) =
        (sheet.position(check.id.rsplit_once('/')?.0)?, Hearing::from_options(&part.options).ok()?);
    let (window, alarms) =
        (replay::window(sheet, target, &schedule), [vec![target], alarms_in(&schedule)].concat());
    let x = |time: Micros| {
        LEFT + WIDTH * (time.clamp(window.start, window.end) - window.start) as f64
            / (window.end - window.start) as f64
    };
    let tones = all([Cycle { start: 0, alarm: target }].iter().chain(&schedule), |cycle| {
        let lane = alarms.iter().position(|&alarm| alarm == cycle.alarm).unwrap_or_default();
        let pulses = sheet.alarms[cycle.alarm]
            .pulses()
            .map(|pulse| (x(cycle.start + pulse.begin), x(cycle.start + pulse.end)));
        all(pulses.filter(|(from, to)| from < to), |(from, to)| {
            bar(if lane == 0 { "heard" } else { "masker" }, lane, from, to)
        })
    });
    let spans = replay::spans(sheet, &hearing, target, &schedule);
    let masked = all(spans.iter().filter(|span| span.is_masked()), |span| {
        bar("hidden", 0, x(span.begin), x(span.end))
    });
    let steps = (3..12).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
    let step = steps.into_iter().find(|step| (window.end - window.start) / step < 9)?;
    let marks: Vec<_> = (window.start / step..=window.end / step)
        .map(|count| (x(count * step), format!("{} s", seconds(count * step))))
        .collect();
    let names: Vec<&str> = alarms.iter().map(|&alarm| &*sheet.alarms[alarm].name).collect();
    let starts = all(&schedule, |cycle| {
        format!(" {} starts at {} s.", Text(&sheet.alarms[cycle.alarm].name), seconds(cycle.start))
    });
    Some(format!(
        r#"{}<p class="small">In the top lane, filled parts are hidden and hollow ones are heard.{starts}</p>"#,
        lanes("Timeline", &names, &(tones + &masked), &marks)
    ))
}

/// The variables that change in the last steps of a trace, each as a lane of values.
pub fn timing(trace: &Trace) -> Option<String> {
    let first = trace.steps.len().saturating_sub(MOST_COLUMNS);
    let steps = &trace.steps[first..];
    let values = |name: &str| -> Vec<&str> {
        steps
            .iter()
            .map(|step| {
                step.state.iter().find(|one| one.name == name).map_or("", |one| &*one.value)
            })
            .collect()
    };
    let changes = |name: &&str| values(name).windows(2).any(|pair| pair[0] != pair[1]);
    let names: Vec<&str> = steps
        .last()?
        .state
        .iter()
        .map(|binding| &*binding.name)
        .filter(changes)
        .take(MOST_LANES)
        .collect();
    let x = |column: usize| LEFT + WIDTH * column as f64 / steps.len() as f64;
    let body = all(names.iter().enumerate(), |(lane, name)| {
        let mut column = 0;
        all(values(name).chunk_by(PartialEq::eq), |run| {
            let (from, to) = (x(column), x(column + run.len()));
            column += run.len();
            format!(
                r#"{}<text x="{:.1}" y="{}">{}</text>"#,
                bar("value", lane, from + 1.0, to - 1.0),
                (from + to) / 2.0,
                LANE * lane as f64 + 16.0,
                Text(fitted(run[0], to - from - 4.0))
            )
        })
    });
    let marks: Vec<_> = (0..steps.len())
        .map(|column| ((x(column) + x(column + 1)) / 2.0, (first + column).to_string()))
        .collect();
    (!names.is_empty()).then(|| lanes("Timing diagram", &names, &body, &marks))
}
