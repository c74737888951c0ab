//! One instant of a timeline: each masker's curve and their sum, against the target's tone.

use auscult_alarms::{hearing::Sine, model::seconds, replay, sheet::note_name};
use plotters::{
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::timeline::Timeline;
use crate::widgets::plot::{Area, Drawn, Palette};

const SAMPLES: u32 = 240;

/// The sines of the target that are listened for at the instant.
fn probes(timeline: &Timeline) -> Vec<Sine> {
    let alarm = &timeline.room.sheet.alarms[timeline.target];
    let pulse = alarm.pulses().find(|pulse| (pulse.begin..pulse.end).contains(&timeline.instant));
    pulse.map(|pulse| timeline.room.hearing.listened_for(alarm, pulse.tone)).unwrap_or_default()
}

pub fn describe(timeline: &Timeline) -> String {
    let (name, time) =
        (&timeline.room.sheet.alarms[timeline.target].name, seconds(timeline.instant));
    let span =
        timeline.spans.iter().find(|span| (span.begin..span.end).contains(&timeline.instant));
    let Some((span, tone)) = span.zip(probes(timeline).first().copied()) else {
        return format!("At {time:.3} s, {name} is silent.");
    };
    let digits = if span.margin_db.abs() < 0.1 { 3 } else { 1 };
    let side =
        if span.is_masked() { "below the threshold: hidden" } else { "above the threshold: heard" };
    format!(
        "At {time:.3} s, the {} Hz tone ({}) of {name} is {:.digits$} dB {side}.",
        tone.hz,
        note_name(tone.hz),
        span.margin_db.abs()
    )
}

pub fn draw(timeline: &Timeline, area: &Area, palette: &Palette) -> Drawn {
    let (sheet, hearing) = (&timeline.room.sheet, &timeline.room.hearing);
    let (maskers, probes) =
        (replay::sounding_at(sheet, &timeline.schedule, timeline.instant), probes(timeline));
    // The axes follow all of the lanes' tones, so that they hold still while the instant moves.
    let tones = timeline
        .lanes()
        .into_iter()
        .flat_map(|alarm| sheet.alarms[alarm].pulses())
        .map(|pulse| (pulse.tone.hz, pulse.tone.db));
    let (mut low, mut high, mut loudest) = (f64::INFINITY, 0.0_f64, 0.0_f64);
    for (hz, db) in tones.chain(probes.iter().map(|probe| (probe.hz, probe.db))) {
        (low, high, loudest) = (low.min(hz), high.max(hz), loudest.max(db));
    }
    let (low, high, top) =
        ((low / 2.5).max(20.0), (high * 2.5).min(20_000.0), (loudest / 10.0).ceil() * 10.0 + 15.0);
    let marks = [50.0, 100.0, 200.0, 300.0, 500.0, 1000.0, 2000.0, 3000.0, 5000.0, 10_000.0]
        .into_iter()
        .filter(|hz| (low..high).contains(hz));
    let mut chart = ChartBuilder::on(area)
        .margin_top(8)
        .margin_right(14)
        .x_label_area_size(38)
        .y_label_area_size(48)
        .build_cartesian_2d((low..high).log_scale().with_key_points(marks.collect()), 0.0..top)?;
    let whole = |value: &f64| format!("{value:.0}");
    palette
        .mesh(&mut chart)
        .y_labels(6)
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .x_desc("frequency (Hz)")
        .y_desc("dB SPL")
        .draw()?;
    let steps =
        (0..=SAMPLES).map(|step| low * (high / low).powf(f64::from(step) / f64::from(SAMPLES)));
    // The curves peak at the maskers' own pitches, so those are sampled too.
    let mut pitches: Vec<f64> = steps
        .chain(maskers.iter().map(|(_, sine)| sine.hz).filter(|hz| (low..high).contains(hz)))
        .collect();
    pitches.sort_by(f64::total_cmp);
    let pitches: Vec<Sine> = pitches.into_iter().map(|hz| Sine::new(hz, 0.0)).collect();
    let threshold = |&probe: &Sine| {
        (
            probe.hz,
            (-hearing.margin(probe, hearing.floor(probe), maskers.iter().map(|&(_, sine)| sine)))
                .clamp(0.0, top),
        )
    };
    let threshold: Vec<(f64, f64)> = pitches.iter().map(threshold).collect();
    chart.draw_series([Polygon::new(
        [&threshold[..], &[(high, 0.0), (low, 0.0)]].concat(),
        palette.muted.mix(0.14),
    )])?;
    for &(alarm, masker) in &maskers {
        let curve = pitches
            .iter()
            .map(|&probe| (probe.hz, hearing.curve(masker, probe)))
            .filter(|(_, db)| (0.0..top).contains(db));
        chart.draw_series(LineSeries::new(curve, timeline.colour(palette, alarm)))?;
    }
    chart.draw_series(LineSeries::new(threshold, palette.text.stroke_width(2)))?;
    for (index, &probe) in probes.iter().enumerate() {
        let is_masked =
            hearing.margin(probe, hearing.floor(probe), maskers.iter().map(|&(_, sine)| sine))
                <= 0.0;
        let (colour, tip) =
            (if is_masked { palette.fails } else { palette.accent }, (probe.hz, probe.db.max(0.0)));
        chart.draw_series(LineSeries::new([(probe.hz, 0.0), tip], colour.stroke_width(2)))?;
        chart.draw_series([Circle::new(tip, 4, colour.filled())])?;
        if index == 0 {
            let style = palette.font(colour).pos(Pos::new(HPos::Left, VPos::Bottom));
            chart.draw_series([EmptyElement::at((probe.hz, 0.0))
                + Text::new(sheet.alarms[timeline.target].name.clone(), (6, -6), style)])?;
        }
    }
    Ok(())
}
