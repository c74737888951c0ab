//! How often masking happens, as against whether it can.
//!
//! In each sample every other device repeats one of its alarms, chosen at random, from a random phase.

use auscult_core::{Basis, Budget, Check, Verdict};
use serde::{Deserialize, Serialize};

use crate::{
    findings,
    hearing::Hearing,
    model::{Cycle, Extent, Sheet},
    scene::{Room, Scene},
};

pub const SAMPLES: u32 = 10_000;
const SEED: u64 = 60_601;
/// Of the normal distribution, for 95% confidence.
const QUANTILE: f64 = 1.959_964;
/// A very short cycle against a very long target would fill the memory.
const MOST_CYCLES: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub hits: u32,
    pub samples: u32,
}

impl Estimate {
    pub fn value(self) -> f64 {
        f64::from(self.hits) / f64::from(self.samples)
    }

    /// Wilson's 95% interval, which stays honest when there are few hits or none.
    pub fn interval(self) -> (f64, f64) {
        let (hits, samples, square) =
            (f64::from(self.hits), f64::from(self.samples), QUANTILE * QUANTILE);
        let spread = QUANTILE * (hits * (samples - hits) / samples.max(1.0) + square / 4.0).sqrt();
        let end = |sign: f64| (hits + square / 2.0 + sign * spread) / (samples + square);
        (
            if self.hits == 0 { 0.0 } else { end(-1.0) },
            if self.hits == self.samples { 1.0 } else { end(1.0) },
        )
    }

    /// The estimate and its interval in words.
    pub fn describe(self) -> String {
        let percent =
            |share: f64| format!("{:.*}%", if share < 0.00995 { 2 } else { 1 }, 100.0 * share);
        match self.interval() {
            (_, high) if self.hits == 0 => format!("under {}", percent(high)),
            (low, high) => {
                format!("{} ({} to {})", percent(self.value()), percent(low), percent(high))
            }
        }
    }
}

/// For each alarm, the chance that one cycle is masked in part and the chance that it is wholly.
pub fn estimate(sheet: &Sheet, hearing: &Hearing, budget: &Budget) -> Vec<[Estimate; 2]> {
    let (room, count) = (Room::new(sheet, hearing), sheet.alarms.len());
    let of_target = |target: usize| {
        budget.progress(Some(target as f64 / count as f64), || {
            format!("Sampling {}", sheet.alarms[target].name)
        });
        if budget.is_spent() {
            Default::default()
        } else {
            sample(&room.scene(target), &budget.portion(1.0 / (count - target) as f64))
        }
    };
    (0..count).map(of_target).collect()
}

fn sample(scene: &Scene, budget: &Budget) -> [Estimate; 2] {
    let (mut random, mut schedule) = (fastrand::Rng::with_seed(SEED), Vec::new());
    let (burst, sounding) = (scene.alarm().burst_end(), scene.alarm().sounding_time());
    let mut estimates = [Estimate::default(); 2];
    for count in 0..SAMPLES {
        schedule.clear();
        for alarms in &scene.devices {
            let alarm = alarms[random.u32(..alarms.len() as u32) as usize];
            let voice = &scene.room.voices[alarm];
            let starts = std::iter::successors(Some(-random.i64(0..voice.length)), |start| {
                Some(start + voice.length)
            });
            let is_heard =
                |start: &i64| voice.notes.last().is_some_and(|last| start + last.end > 0);
            schedule.extend(
                starts
                    .take_while(|&start| start < burst)
                    .filter(is_heard)
                    .take(MOST_CYCLES)
                    .map(|start| Cycle { start, alarm }),
            );
        }
        if schedule.len() >= MOST_CYCLES {
            return Default::default();
        }
        if (count % 256 == 0 || schedule.len() > 100) && budget.is_spent() {
            break;
        }
        let masked = scene.masked_time(&schedule);
        for (estimate, is_hit) in estimates.iter_mut().zip([masked > 0, masked == sounding]) {
            *estimate =
                Estimate { hits: estimate.hits + u32::from(is_hit), samples: estimate.samples + 1 };
        }
    }
    estimates
}

pub(crate) fn checks(sheet: &Sheet, hearing: &Hearing, budget: &Budget) -> Vec<Check> {
    let mut checks = Vec::new();
    for (alarm, estimates) in sheet.alarms.iter().zip(estimate(sheet, hearing, budget)) {
        for ((extent, how), estimate) in
            Extent::BOTH.into_iter().zip(["partly", "wholly"]).zip(estimates)
        {
            let (id, (low, high)) =
                (findings::id(alarm, &format!("{}-chance", extent.name())), estimate.interval());
            checks.push(if estimate.samples == 0 {
                Check::new(id, Verdict::Undecided, Basis::Bounded, format!("A limit was reached before {} could be sampled.", alarm.name))
            } else {
                let summary = format!("With the others at random phases, the chance that a cycle of {} is {how} hidden is {}.", alarm.name, estimate.describe());
                let figures = [("estimate", estimate.value()), ("low", low), ("high", high), ("samples", estimate.samples.into()), ("seed", SEED as f64)];
                figures.into_iter().fold(Check::new(id, Verdict::Measured, Basis::Statistical, summary), |check, (name, value)| check.figure(name, value))
            });
        }
    }
    checks
}
