//! A change to one alarm that keeps its melody: louder or quieter, transposed, with its gaps stretched.

use std::fmt;

use auscult_core::wording;
use serde::{Deserialize, Serialize};

use crate::model::{Alarm, Micros, SECOND, Sheet, rounded};

/// Finer steps would be barely audible, and would make the exact search much slower.
pub const GAP_STEP_MS: i32 = 50;
const SHORTEST_GAP: Micros = SECOND / 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Change {
    pub db: i32,
    pub semitones: i32,
    /// Added to each pause between two tones.
    pub gap_ms: i32,
}

impl Change {
    /// 3 dB, 2 semitones and 50 ms count alike, and touching an alarm at all counts half as much.
    pub(super) fn size(self) -> f64 {
        let amount = f64::from(self.db.abs()) / 3.0
            + f64::from(self.semitones.abs()) / 2.0
            + f64::from(self.gap_ms.abs()) / 50.0;
        if amount > 0.0 { amount + 0.5 } else { 0.0 }
    }

    /// `None` if the result would not be a valid alarm, or would lose a gap.
    fn applied_to(self, alarm: &Alarm) -> Option<Alarm> {
        let (first, last) = (alarm.pulses().next()?.step, alarm.pulses().last()?.step);
        let mut alarm = alarm.clone();
        for (index, step) in alarm.steps.iter_mut().enumerate() {
            if let Some(tone) = &mut step.tone {
                tone.db = rounded(tone.db + f64::from(self.db), 9);
                if self.semitones != 0 {
                    tone.hz = rounded(tone.hz * libm::exp2(f64::from(self.semitones) / 12.0), 1);
                }
                let mut pitches =
                    tone.partials.iter().map(|partial| partial.multiple * tone.hz).chain([tone.hz]);
                if !(1.0..=140.0).contains(&tone.db)
                    || !pitches.all(|hz| (20.0..=20_000.0).contains(&hz))
                {
                    return None;
                }
            } else if self.gap_ms != 0 && (first..last).contains(&index) {
                step.length = Some(step.length + Micros::from(self.gap_ms) * 1000)
                    .filter(|&gap| gap >= SHORTEST_GAP)?;
            }
        }
        Some(alarm)
    }
}

/// `sheet` with one change for each alarm.
pub(super) fn apply(sheet: &Sheet, changes: &[Change]) -> Option<Sheet> {
    let alarms = sheet.alarms.iter().zip(changes).map(|(alarm, change)| change.applied_to(alarm));
    Some(Sheet { alarms: alarms.collect::<Option<_>>()?, warnings: sheet.warnings.clone() })
}

impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let part = |amount: i32, size: String, up: &str, down: &str| {
            (amount != 0).then(|| format!("{size} {}", if amount > 0 { up } else { down }))
        };
        let parts = [
            part(self.db, format!("{} dB", self.db.abs()), "louder", "quieter"),
            part(
                self.semitones,
                wording::count(self.semitones.unsigned_abs() as usize, "semitone"),
                "higher",
                "lower",
            ),
            part(self.gap_ms, format!("gaps {} ms", self.gap_ms.abs()), "longer", "shorter"),
        ];
        write!(out, "{}", wording::list(parts.into_iter().flatten()))
    }
}
