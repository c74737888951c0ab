//! Alarms as samples, for listening and for sound files.

use std::{f64::consts::TAU, io::Cursor, ops::Range};

use hound::{SampleFormat, WavSpec, WavWriter};
use libm::{exp10, sincos};

use crate::{
    hearing::sines,
    model::{Cycle, Micros, SECOND, Sheet, seconds},
};

/// Longer sounds are cut, as their samples would fill the memory.
pub const LONGEST: Micros = 120 * SECOND;
/// Tones fade in and out over this, as a hard edge clicks and so gives a masked tone away.
const FADE_SECONDS: f64 = 0.005;

fn amplitude(db: f64) -> f64 {
    exp10(db / 20.0)
}

/// An amplitude that `cycles` together cannot exceed: each alarm's loudest tone at once.
pub fn full_scale(sheet: &Sheet, cycles: &[Cycle]) -> f64 {
    let loudest = |alarm: usize| {
        let alarm = &sheet.alarms[alarm];
        alarm
            .pulses()
            .map(|pulse| sines(alarm, pulse.tone).map(|sine| amplitude(sine.db)).sum())
            .fold(0.0, f64::max)
    };
    crate::model::alarms_in(cycles).into_iter().map(loudest).sum()
}

/// The sound of `cycles` during `window`, in which `full_scale` is 1.
pub fn render(
    sheet: &Sheet,
    cycles: &[Cycle],
    window: Range<Micros>,
    rate: f64,
    full_scale: f64,
) -> Vec<f32> {
    let sample_at = |time: Micros| (seconds(time - window.start) * rate).round() as i64;
    let mut samples = vec![0.0; sample_at(window.end.min(window.start + LONGEST)).max(1) as usize];
    let count = samples.len() as i64;
    for cycle in cycles {
        let alarm = &sheet.alarms[cycle.alarm];
        for pulse in alarm.pulses() {
            let (first, last) =
                (sample_at(cycle.start + pulse.begin), sample_at(cycle.start + pulse.end));
            for sine in sines(alarm, pulse.tone).filter(|sine| sine.hz < rate / 2.0) {
                let (turn_sin, turn_cos) = sincos(TAU * sine.hz / rate);
                let (mut sin, mut cos) = (0.0, amplitude(sine.db) / full_scale);
                for index in first.max(0)..last.min(count) {
                    let fade =
                        ((index - first).min(last - index) as f64 / (FADE_SECONDS * rate)).min(1.0);
                    samples[index as usize] += (sin * fade) as f32;
                    (sin, cos) = (sin * turn_cos + cos * turn_sin, cos * turn_cos - sin * turn_sin);
                }
            }
        }
    }
    samples
}

/// `cycles` during `window` as a 16-bit mono file, with its peak at most 6 dB below full scale.
pub fn wav(sheet: &Sheet, cycles: &[Cycle], window: Range<Micros>) -> Vec<u8> {
    let format = WavSpec {
        channels: 1,
        sample_rate: 44_100,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let mut file = Cursor::new(Vec::new());
    let mut write = || {
        let mut writer = WavWriter::new(&mut file, format)?;
        for sample in render(
            sheet,
            cycles,
            window.clone(),
            format.sample_rate.into(),
            2.0 * full_scale(sheet, cycles),
        ) {
            writer.write_sample((sample * f32::from(i16::MAX)).round() as i16)?;
        }
        writer.finalize()
    };
    write().expect("writing to memory cannot fail");
    file.into_inner()
}
