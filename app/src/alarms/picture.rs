//! A small picture of an alarm: time across, pitch upwards.

use auscult_alarms::model::{Alarm, Sheet, seconds};
use yew::prelude::*;

const WIDTH: f64 = 200.0;
const HEIGHT: f64 = 36.0;
const BAR: f64 = 5.0;

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

fn range((low, high): (f64, f64), unit: &str) -> String {
    let (low, high) = (low.round(), high.round());
    if low == high { format!("{low}\u{a0}{unit}") } else { format!("{low}–{high}\u{a0}{unit}") }
}

pub fn pitches(alarm: &Alarm) -> String {
    range(extremes(alarm.pulses().map(|pulse| pulse.tone.hz)), "Hz")
}

pub fn caption(alarm: &Alarm) -> String {
    let facts = [
        alarm.priority.map(|priority| priority.name().to_owned()),
        Some(range(extremes(alarm.pulses().map(|pulse| pulse.tone.db)), "dB")),
        Some(pitches(alarm)),
        Some(format!("every\u{a0}{}\u{a0}s", seconds(alarm.length()))),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

/// All of a sheet's pictures share their scales, so that they can be compared.
pub fn view(sheet: &Sheet, alarm: usize) -> Html {
    let (low, high) =
        extremes(sheet.alarms.iter().flat_map(Alarm::pulses).map(|pulse| pulse.tone.hz));
    let longest = sheet.alarms.iter().map(Alarm::burst_end).max().unwrap_or(1) as f64;
    let bars = sheet.alarms[alarm].pulses().map(|pulse| {
        let height = if low < high { (pulse.tone.hz / low).ln() / (high / low).ln() } else { 0.5 };
        let (x, width) = (
            pulse.begin as f64 / longest * WIDTH,
            (pulse.end - pulse.begin) as f64 / longest * WIDTH,
        );
        format!(
            "M{x:.1} {:.1}h{1:.1}v{BAR}h-{1:.1}z",
            (1.0 - height) * (HEIGHT - BAR),
            width.max(1.0)
        )
    });
    html! {
        <svg class="alarm-picture" viewBox={format!("0 0 {WIDTH} {HEIGHT}")} preserveAspectRatio="none" aria-hidden="true">
            <path d={bars.collect::<String>()} />
        </svg>
    }
}
