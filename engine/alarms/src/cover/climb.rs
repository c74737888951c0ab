//! A local search. It proves nothing, but finds good schedules long before the exact search would.
//!
//! One device at a time is rescheduled as well as it can be, and the cells that stay open gain weight.

use super::{Effort, Goal, Problem, Spent};
use crate::model::Cycle;

/// How much a cell that is merely nearer to masked counts, against one that is masked.
const PARTIAL_CREDIT: f64 = 0.6;
const MOVES_BETWEEN_RESTARTS: usize = 1_500;

struct Climber<'a> {
    problem: &'a Problem<'a>,
    random: fastrand::Rng,
    most_alarms: usize,
    needs: Vec<f64>,
    weights: Vec<f64>,
    /// The placements that each device plays.
    playing: Vec<Vec<u32>>,
    /// For each device: its placements, their successors, and the sounds that they use.
    lists: Vec<(Vec<u32>, Vec<u32>, std::ops::Range<usize>)>,
}

/// The best schedule found within the alarms of `goal`, even if it covers too few slots.
pub fn climb(problem: &Problem, goal: Goal, seed: u64, effort: &mut Effort) -> Option<Vec<Cycle>> {
    let list = |device: &std::ops::Range<u32>| {
        let (placements, mut successors): (Vec<u32>, _) = (device.clone().collect(), Vec::new());
        problem.successors(&placements, &mut successors);
        let sounds = || {
            device
                .clone()
                .flat_map(|placement| problem.runs(placement))
                .map(|run| run.sound as usize)
        };
        Some((placements, successors, sounds().min()?..sounds().max()? + 1))
    };
    let lists: Vec<_> = problem.devices.iter().filter_map(list).collect();
    let mut climber = Climber {
        problem,
        random: fastrand::Rng::with_seed(seed),
        most_alarms: goal.most_alarms,
        needs: problem.needs(),
        weights: vec![1.0; problem.cells.len()],
        playing: vec![Vec::new(); lists.len()],
        lists,
    };
    let (mut wanted, mut best) = (1, None);
    for count in 1.. {
        if climber.lists.is_empty() || wanted > problem.slots.len() || climber.step(effort).is_err()
        {
            break;
        }
        let covered = problem.covered(&climber.needs);
        if covered >= wanted && climber.alarms_playing() <= goal.most_alarms {
            (wanted, best) = (covered + 1, Some(problem.schedule(&climber.playing.concat())));
        }
        climber.reweigh(goal.slots == problem.slots.len(), count % MOVES_BETWEEN_RESTARTS == 0);
    }
    best
}

impl Climber<'_> {
    fn alarms_playing(&self) -> usize {
        crate::model::alarms_in(&self.problem.schedule(&self.playing.concat())).len()
    }

    /// Silences one device, then lets the best of it and a few silent ones play.
    fn step(&mut self, effort: &mut Effort) -> Result<(), Spent> {
        let devices = self.lists.len();
        let is_limited = self.most_alarms < self.problem.alarms;
        let mut pick = || self.random.u32(..devices as u32) as usize;
        let mut device = pick();
        let sounding = self.playing.iter().filter(|cycles| !cycles.is_empty()).count();
        while sounding >= self.most_alarms.max(1) && self.playing[device].is_empty() {
            device = pick();
        }
        let mut candidates = vec![device];
        if is_limited {
            candidates
                .extend((0..3).map(|_| pick()).filter(|&other| self.playing[other].is_empty()));
        }
        for placement in std::mem::take(&mut self.playing[device]) {
            self.problem.add_shares(placement, 1.0, &mut self.needs);
        }
        let mut best = (0.0, device, Vec::new());
        for candidate in candidates {
            let (worth, cycles) = self.best_schedule(candidate, is_limited, effort)?;
            if worth > best.0 {
                best = (worth, candidate, cycles);
            }
        }
        best.2
            .iter()
            .for_each(|&placement| self.problem.add_shares(placement, -1.0, &mut self.needs));
        self.playing[best.1] = best.2;
        Ok(())
    }

    fn best_schedule(
        &mut self,
        device: usize,
        one_alarm: bool,
        effort: &mut Effort,
    ) -> Result<(f64, Vec<u32>), Spent> {
        let (problem, (placements, successors, sounds)) = (self.problem, &self.lists[device]);
        let width = sounds.len();
        effort.spend(2 * width * self.needs.len() + 6 * placements.len() + 100)?;
        let mut sums = vec![0.0; (self.needs.len() + 1) * width];
        for (cell, (&need, weight)) in self.needs.iter().zip(&self.weights).enumerate() {
            let (before, after) = sums[cell * width..][..2 * width].split_at_mut(width);
            let weight = if need > 0.0 { *weight } else { 0.0 };
            for ((after, before), &share) in
                after.iter_mut().zip(before).zip(&problem.cells[cell].shares[sounds.clone()])
            {
                *after = *before
                    + weight
                        * if share >= need {
                            PARTIAL_CREDIT * need + 1.0 - PARTIAL_CREDIT
                        } else {
                            PARTIAL_CREDIT * share
                        };
            }
        }
        // For each placement: the worth of the best schedule from it onwards, and that schedule's first placement.
        let mut onwards = vec![(0.0, placements.len()); placements.len() + 1];
        for (index, &placement) in placements.iter().enumerate().rev() {
            let at =
                |cell: u32, sound: u32| sums[cell as usize * width + sound as usize - sounds.start];
            let own: f64 = problem
                .runs(placement)
                .iter()
                .map(|run| at(run.to, run.sound) - at(run.from, run.sound))
                .sum();
            let jitter = 1.0 + 1e-3 * self.random.f64();
            let worth = own * jitter + onwards[successors[index] as usize].0;
            onwards[index] = if own > 0.0 && worth > onwards[index + 1].0 {
                (worth, index)
            } else {
                onwards[index + 1]
            };
        }
        let mut cycles = Vec::new();
        let mut index = onwards[0].1;
        while let Some(&placement) = placements.get(index) {
            cycles.push(placement);
            index = onwards[successors[index] as usize].1;
        }
        if one_alarm && !cycles.is_empty() {
            let kept =
                problem.placement(cycles[self.random.u32(..cycles.len() as u32) as usize]).alarm;
            cycles.retain(|&placement| problem.placement(placement).alarm == kept);
        }
        Ok((onwards[0].0, cycles))
    }

    fn reweigh(&mut self, needs_all: bool, restart: bool) {
        // Where some slots may be given up, hopeless ones must not draw all the weight.
        let ceiling = if needs_all { f64::INFINITY } else { 3.0 };
        let shake = restart || (!needs_all && self.random.u32(..40) == 0);
        for (weight, &need) in self.weights.iter_mut().zip(&self.needs) {
            *weight = if shake {
                1.0
            } else if need > 0.0 {
                (*weight + 0.1).min(ceiling)
            } else {
                *weight
            };
        }
        if restart {
            self.playing.iter_mut().for_each(Vec::clear);
            self.needs = self.problem.needs();
        }
    }
}
