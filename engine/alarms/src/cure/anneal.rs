//! Simulated annealing over changes, with the size of a change and the danger left as its energy.

use std::collections::BTreeMap;

use auscult_core::Budget;

use super::{
    Change, Wishes,
    change::{GAP_STEP_MS, apply},
};
use crate::{
    hearing::Hearing,
    model::{Extent, Sheet},
    partial,
    scene::Room,
    total::Total,
};

const RESTARTS: u32 = 3;
const MOVES_PER_ALARM: u32 = 400;
const FIRST_HEAT: f64 = 2.0;
const LAST_HEAT: f64 = 0.08;
/// What leaving one alarm in danger weighs against the size of a change, at the first restart and the last.
const PENALTIES: [f64; RESTARTS as usize] = [4.0, 8.0, 24.0];
/// A candidate whose safety takes more search than this counts as unsafe.
const WORK_PER_VERDICT: u64 = 3_000_000;

struct Annealer<'a> {
    sheet: &'a Sheet,
    hearing: &'a Hearing,
    wishes: &'a Wishes,
    budget: &'a Budget<'a>,
    dangers: BTreeMap<Vec<Change>, Danger>,
    best: (Danger, Vec<Change>),
}

#[derive(Clone, Copy, Default)]
struct Danger {
    unprotected: usize,
    /// How deep below the threshold they are, which shows the way even while no verdict changes.
    depth: f64,
}

fn size(changes: &[Change]) -> f64 {
    changes.iter().map(|change| change.size()).sum()
}

/// One change for each alarm: the smallest found that leaves the fewest unprotected.
pub fn search(sheet: &Sheet, hearing: &Hearing, wishes: &Wishes, budget: &Budget) -> Vec<Change> {
    let nothing = vec![Change::default(); sheet.alarms.len()];
    let worst = Danger { unprotected: usize::MAX, depth: 0.0 };
    let mut annealer = Annealer {
        sheet,
        hearing,
        wishes,
        budget,
        dangers: BTreeMap::new(),
        best: (worst, nothing.clone()),
    };
    if annealer.danger(&nothing).is_some_and(|danger| danger.unprotected > 0)
        && !wishes.may_change.is_empty()
    {
        for restart in 0..RESTARTS {
            annealer.anneal(restart, &budget.portion(0.9 / f64::from(RESTARTS - restart)));
            annealer.trim();
        }
    }
    annealer.best.1
}

impl Annealer<'_> {
    fn anneal(&mut self, restart: u32, budget: &Budget) {
        let (mut random, penalty) =
            (fastrand::Rng::with_seed(restart.into()), PENALTIES[restart as usize]);
        let (mut current, mut energy) = (self.best.1.clone(), f64::INFINITY);
        let (moves, allowed) =
            (MOVES_PER_ALARM * (self.wishes.may_change.len() as u32 + 2), budget.seconds_left());
        for count in 0..moves {
            // Where moves are slow, the clock cools the search instead, once it is well ahead of the count.
            let done =
                (f64::from(count) / f64::from(moves)).max(2.0 * budget.elapsed() / allowed - 1.0);
            if done >= 1.0 {
                return;
            }
            self.budget.progress(Some((f64::from(restart) + done) / f64::from(RESTARTS)), || {
                match self.best.0.unprotected {
                    0 => "Found a cure; looking for a smaller one".into(),
                    left => format!("The best so far leaves {left} unprotected"),
                }
            });
            let next = self.neighbour(&current, &mut random);
            let heat = FIRST_HEAT * libm::pow(LAST_HEAT / FIRST_HEAT, done);
            let acceptable = energy - heat * libm::log(1.0 - random.f64());
            if size(&next) > acceptable {
                continue;
            }
            let next_energy = self
                .danger(&next)
                .map(|danger| size(&next) + penalty * (danger.unprotected as f64 + danger.depth));
            if let Some(next_energy) = next_energy.filter(|&next_energy| next_energy <= acceptable)
            {
                (current, energy) = (next, next_energy);
            }
        }
    }

    fn neighbour(&self, current: &[Change], random: &mut fastrand::Rng) -> Vec<Change> {
        let (wishes, mut next) = (self.wishes, current.to_vec());
        for _ in 0..1 + random.u32(..4) / 3 {
            let change =
                &mut next[wishes.may_change[random.u32(..wishes.may_change.len() as u32) as usize]];
            let (value, range, step) = match random.u32(..5) {
                0 | 1 => (&mut change.db, &wishes.db, 1),
                2 | 3 => (&mut change.semitones, &wishes.semitones, 1),
                _ => (&mut change.gap_ms, &wishes.gap_ms, GAP_STEP_MS),
            };
            let (low, high) = (range.start() / step, range.end() / step);
            let steps = match random.u32(..5) {
                0 => 0,
                1 | 2 => random.i32(low..=high),
                _ => *value / step + if random.bool() { 1 } else { -1 },
            };
            *value = steps.clamp(low, high) * step;
        }
        next
    }

    /// Takes back each part of the best change, wholly or a step at a time, while nothing gets worse.
    fn trim(&mut self) {
        let nearer = |value: i32, step: i32| value - value.signum() * step;
        let mut tried = Vec::new();
        while tried != self.best.1 && !self.budget.is_spent() {
            tried = self.best.1.clone();
            for &alarm in &self.wishes.may_change {
                let now @ Change { db, semitones, gap_ms } = self.best.1[alarm];
                let smaller = [
                    Change::default(),
                    Change { db: nearer(db, 1), ..now },
                    Change { semitones: nearer(semitones, 1), ..now },
                    Change { gap_ms: nearer(gap_ms, GAP_STEP_MS), ..now },
                ];
                for change in smaller {
                    let mut changes = self.best.1.clone();
                    changes[alarm] = change;
                    self.danger(&changes);
                }
            }
        }
    }

    /// `None` for changes that cannot be made. Keeps the best that it has seen.
    fn danger(&mut self, changes: &[Change]) -> Option<Danger> {
        if let Some(&known) = self.dangers.get(changes) {
            return Some(known);
        }
        let changed = apply(self.sheet, changes)?;
        let (room, mut danger) = (Room::new(&changed, self.hearing), Danger::default());
        for &target in &self.wishes.protect {
            let scene = room.scene(target);
            let tones = partial::analyse(&scene, self.budget);
            let depths = tones.iter().map(|tone| (-tone.margin_db).max(0.0));
            let (verdict, depth_db) = match self.wishes.extent {
                Extent::Partial => (partial::verdict(&tones), depths.fold(0.0, f64::max)),
                // One tone that cannot be masked is enough, so the shallowest counts.
                Extent::Total => (
                    Total::new(&scene, &tones).decide(&scene, WORK_PER_VERDICT, self.budget),
                    depths.fold(f64::INFINITY, f64::min) / 3.0,
                ),
            };
            if verdict != Some(false) {
                danger = Danger {
                    unprotected: danger.unprotected + 1,
                    depth: danger.depth + depth_db / 6.0,
                };
            }
        }
        self.dangers.insert(changes.to_vec(), danger);
        if (danger.unprotected, size(changes)) < (self.best.0.unprotected, size(&self.best.1)) {
            self.best = (danger, changes.to_vec());
        }
        Some(danger)
    }
}
