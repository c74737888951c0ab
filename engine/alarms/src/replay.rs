//! Plays a schedule straight from the equations. It shares nothing else with the search, which it checks.

use auscult_core::Play;

use crate::{
    hearing::{Hearing, Sine, sines},
    model::{Cycle, Micros, Sheet, micros},
};

/// Sums of shares are rounded up in the search, by far less than this.
const ROUNDING_DB: f64 = 1e-7;

/// A stretch of the target's sounding time in which nothing starts or stops.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub begin: Micros,
    pub end: Micros,
    /// How far the target stands above the threshold.
    pub margin_db: f64,
}

impl Span {
    pub fn is_masked(&self) -> bool {
        self.margin_db <= ROUNDING_DB
    }
}

/// A report's schedule in terms of `sheet`, if the sheet has all of its alarms.
pub fn cycles(sheet: &Sheet, schedule: &[Play]) -> Option<Vec<Cycle>> {
    schedule
        .iter()
        .map(|play| Some(Cycle { start: micros(play.start), alarm: sheet.position(&play.alarm)? }))
        .collect()
}

/// Whether no device plays two cycles at once, and the target's device plays only the target.
pub fn is_possible(sheet: &Sheet, target: usize, schedule: &[Cycle]) -> bool {
    let device = |cycle: &Cycle| &sheet.alarms[cycle.alarm].device;
    let mut by_device: Vec<&Cycle> = schedule.iter().collect();
    by_device.sort_by_key(|cycle| (device(cycle), cycle.start));
    let overlap = |pair: &[&Cycle]| {
        device(pair[0]) == device(pair[1])
            && pair[0].start + sheet.alarms[pair[0].alarm].length() > pair[1].start
    };
    !by_device.windows(2).any(overlap)
        && schedule.iter().all(|cycle| *device(cycle) != sheet.alarms[target].device)
}

/// The sines of `schedule` that sound at `time`, each with its alarm.
pub fn sounding_at(sheet: &Sheet, schedule: &[Cycle], time: Micros) -> Vec<(usize, Sine)> {
    let mut sounding = Vec::new();
    for cycle in schedule.iter().filter(|cycle| cycle.start <= time) {
        let alarm = &sheet.alarms[cycle.alarm];
        if let Some(pulse) =
            alarm.pulses().find(|pulse| (pulse.begin..pulse.end).contains(&(time - cycle.start)))
        {
            sounding.extend(sines(alarm, pulse.tone).map(|sine| (cycle.alarm, sine)));
        }
    }
    sounding
}

pub fn spans(sheet: &Sheet, hearing: &Hearing, target: usize, schedule: &[Cycle]) -> Vec<Span> {
    let edges = |cycle: &Cycle| {
        let start = cycle.start;
        sheet.alarms[cycle.alarm]
            .pulses()
            .flat_map(move |pulse| [start + pulse.begin, start + pulse.end])
    };
    let mut edges: Vec<Micros> =
        schedule.iter().chain(&[Cycle { start: 0, alarm: target }]).flat_map(edges).collect();
    edges.sort_unstable();
    edges.dedup();
    let mut spans = Vec::new();
    for pulse in sheet.alarms[target].pulses() {
        let probes = hearing.listened_for(&sheet.alarms[target], pulse.tone);
        let floors: Vec<_> = probes.iter().map(|&probe| hearing.floor(probe)).collect();
        for pair in edges.windows(2).filter(|pair| (pulse.begin..pulse.end).contains(&pair[0])) {
            let maskers = sounding_at(sheet, schedule, pair[0]);
            let margin = |(&probe, &floor)| {
                hearing.margin(probe, floor, maskers.iter().map(|&(_, sine)| sine))
            };
            let margin_db =
                probes.iter().zip(&floors).map(margin).fold(f64::NEG_INFINITY, f64::max);
            spans.push(Span { begin: pair[0], end: pair[1], margin_db });
        }
    }
    spans
}

pub fn masked_time(spans: &[Span]) -> Micros {
    spans.iter().filter(|span| span.is_masked()).map(|span| span.end - span.begin).sum()
}

/// The time worth showing: the target's burst with a little on either side, and more where maskers sound there.
pub fn window(sheet: &Sheet, target: usize, schedule: &[Cycle]) -> std::ops::Range<Micros> {
    let burst = sheet.alarms[target].burst_end();
    let first = schedule.iter().map(|cycle| cycle.start).min().unwrap_or(0).clamp(-burst, 0);
    let last = schedule
        .iter()
        .map(|cycle| cycle.start + sheet.alarms[cycle.alarm].burst_end())
        .max()
        .unwrap_or(0);
    first - burst / 8..last.clamp(burst, 2 * burst) + burst / 8
}
