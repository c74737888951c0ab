//! Turns a recording of an alarm into tones and pauses.

mod pulses;
mod spectrogram;
mod tone;
mod wav;

use auscult_core::{Diagnostic, Source};
use serde::{Deserialize, Serialize};
pub use spectrogram::Picture;
use spectrogram::Spectrogram;

use crate::{
    model::{Alarm, Micros, SECOND, Step, micros, rounded},
    sheet::{self, MAX_STEPS},
};

pub const LONGEST_SECONDS: f64 = 120.0;
/// The measured levels that are accepted, in dB SPL.
pub const LEVELS: std::ops::RangeInclusive<f64> = 20.0..=140.0;
/// Edges are measured no better than this, and a finer grid would slow every check.
const EDGE_STEP: Micros = SECOND / 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recording {
    /// One cycle, from the first pulse to the end of the recording, with its loudest pulse at 0 dB.
    alarm: Alarm,
    /// When the first pulse begins in the recording.
    pub lead_in: Micros,
    pub picture: Picture,
}

impl Recording {
    /// The alarm with its loudest pulse at the measured `level_db`, all partials included.
    pub fn at_level(&self, level_db: f64) -> Alarm {
        let mut alarm = self.alarm.clone();
        alarm
            .steps
            .iter_mut()
            .flat_map(|step| &mut step.tone)
            .for_each(|tone| tone.db = rounded(tone.db + level_db, 1).max(1.0));
        alarm
    }
}

pub fn is_one(source: &Source) -> bool {
    source.extension() == "wav" || source.bytes.get(8..12) == Some(b"WAVE")
}

pub fn import(source: &Source) -> Result<Recording, Diagnostic> {
    let refusal = |message: &str, hint: &str| Diagnostic::error(&source.name, message).hint(hint);
    Source::admit(&source.name, source.bytes.len() as u64)?;
    let sound = wav::read(&source.bytes).map_err(|cause| {
        refusal(&cause, "Save it as a WAV file with PCM or float samples, of two minutes at most.")
    })?;
    if sound.samples.iter().all(|sample| sample.abs() < 1e-6) {
        return Err(refusal(
            "The recording is silent.",
            "Check the microphone, and record the alarm again.",
        ));
    }
    let mut spectrogram = Spectrogram::of(&sound);
    let listen = |spectrogram: &Spectrogram| {
        let spans = pulses::find(spectrogram);
        spans
            .iter()
            .filter_map(|span| tone::measure(&sound, spectrogram, span))
            .take(MAX_STEPS)
            .collect::<Vec<_>>()
    };
    let mut heard = listen(&spectrogram);
    if heard.is_empty() {
        spectrogram.ignore_steady_tones();
        heard = listen(&spectrogram);
    }
    if heard.len() > MAX_STEPS / 2 {
        return Err(refusal(
            &format!("The recording has more than {} pulses.", MAX_STEPS / 2),
            "Cut it to one cycle of the alarm.",
        ));
    }
    tone::unify_pitches(&mut heard);
    let Some(loudest) = heard.iter().map(|pulse| pulse.tone.overall_db()).reduce(f64::max) else {
        return Err(refusal(
            "No tone stands out from the noise in this recording.",
            "Record closer to the device, or in a quieter room.",
        ));
    };
    let edge = |seconds: f64| (micros(seconds) + EDGE_STEP / 2) / EDGE_STEP * EDGE_STEP;
    let (lead_in, mut steps) = (edge(heard[0].begin), Vec::new());
    let mut now = lead_in;
    let mut step_until = |tone, until: Micros| {
        steps.extend((until > now).then(|| Step::new(tone, until - now)));
        now = now.max(until);
    };
    for mut pulse in heard {
        pulse.tone.db -= loudest;
        step_until(None, edge(pulse.begin));
        step_until(Some(pulse.tone), edge(pulse.end));
    }
    step_until(None, edge(sound.seconds()));
    Ok(Recording {
        alarm: Alarm::new(sheet::stem(&source.name), steps),
        lead_in,
        picture: spectrogram.picture(),
    })
}
