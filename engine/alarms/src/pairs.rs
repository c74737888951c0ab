//! Which alarm endangers which, one against one.

use serde::{Deserialize, Serialize};

use crate::{
    hearing::{Floor, Hearing, Sine, sines},
    model::{Alarm, Micros, Pulse, Sheet},
};

/// The worst that one alarm alone can do to another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Threat {
    pub margin_db: f64,
    /// The start of the masker that brings it about.
    pub start: Micros,
}

/// A threat for each target and each masker, except between alarms of one device.
pub fn threats(sheet: &Sheet, hearing: &Hearing) -> Vec<Vec<Option<Threat>>> {
    let sounds = |alarm| {
        distinct_pulses(alarm)
            .map(|pulse| (pulse.begin, sines(alarm, pulse.tone).collect()))
            .collect()
    };
    let sounds: Vec<Vec<(Micros, Vec<Sine>)>> = sheet.alarms.iter().map(sounds).collect();
    let row = |target: &Alarm| {
        let probes = |pulse: Pulse| {
            let sines = hearing.listened_for(target, pulse.tone).into_iter();
            (pulse.begin, sines.map(|sine| (sine, hearing.floor(sine))).collect())
        };
        let tones: Vec<(Micros, Vec<(Sine, Floor)>)> =
            distinct_pulses(target).map(probes).collect();
        let worst = |sounds: &[(Micros, Vec<Sine>)]| {
            let threats = tones.iter().flat_map(|(begin, probes)| {
                sounds.iter().map(move |(offset, sound)| {
                    let each = probes
                        .iter()
                        .map(|&(probe, floor)| hearing.margin(probe, floor, sound.iter().copied()));
                    Threat {
                        margin_db: each.fold(f64::NEG_INFINITY, f64::max),
                        start: begin - offset,
                    }
                })
            });
            threats.min_by(|a, b| a.margin_db.total_cmp(&b.margin_db))
        };
        let maskers = sheet.alarms.iter().zip(&sounds);
        maskers
            .map(
                |(masker, sounds)| {
                    if masker.device == target.device { None } else { worst(sounds) }
                },
            )
            .collect()
    };
    sheet.alarms.iter().map(row).collect()
}

fn distinct_pulses(alarm: &Alarm) -> impl Iterator<Item = Pulse<'_>> {
    alarm.pulses().filter(|pulse| {
        alarm
            .pulses()
            .take_while(|earlier| earlier.step < pulse.step)
            .all(|earlier| earlier.tone != pulse.tone)
    })
}
