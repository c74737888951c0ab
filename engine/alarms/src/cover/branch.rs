//! The exact search: branch on a device's next cycle, and drop what the bounds rule out.

use super::{
    Answer, Effort, Goal, Problem, Spent,
    bound::{Node, Relaxation},
};

/// Far above the rounding error of a bound, so that no schedule is lost to it.
const TOLERANCE: f64 = 1e-6;
/// These keep the search within the stack and the memory of a browser tab.
const MAX_DEPTH: usize = 1_000;
const MAX_HELD_BYTES: usize = 96 << 20;
/// How many earlier siblings a choice is compared with, from each end.
const RIVALS: usize = 32;

/// Rounds of moving weight at the root and at other nodes, the first step, and its decay.
const ROOT_ROUNDS: usize = 12;
const NODE_ROUNDS: usize = 6;
const FIRST_PACE: f64 = 0.25;
const PACE_DECAY: f64 = 0.9;
/// A node is tightened again if less than this part of its placements is left.
const WORTH_REPEATING: f64 = 0.7;

struct Search<'a, 'e> {
    problem: &'a Problem<'a>,
    effort: &'a mut Effort<'e>,
    /// The slots that a schedule must cover to be an improvement.
    wanted: usize,
    best: Option<Vec<u32>>,
    root_bound: usize,
    chosen: Vec<u32>,
    /// How many cycles of each alarm are chosen.
    played: Vec<u32>,
    held_bytes: usize,
    relaxation: Relaxation,
    supplied: Vec<f64>,
    keep: Vec<bool>,
}

/// A device's next cycle.
struct Choice {
    placement: u32,
    bound: f64,
    /// The part of [`Node::open`] that the device may play afterwards.
    following: std::ops::Range<usize>,
}

/// A choice already made at this node, and what it left each cell needing.
struct Rival {
    placement: u32,
    following: usize,
    needs: Vec<f64>,
}

/// Finds the schedule that covers the most slots, among those that meet `goal`.
pub fn search(problem: &Problem, goal: Goal, effort: &mut Effort) -> Answer {
    let mut search = Search {
        problem,
        effort,
        wanted: goal.slots,
        best: None,
        root_bound: problem.slots.len(),
        chosen: Vec::new(),
        played: vec![0; problem.alarms],
        held_bytes: 0,
        relaxation: Relaxation::default(),
        supplied: Vec::new(),
        keep: Vec::new(),
    };
    let open = (0..problem.placements.len() as u32).collect();
    let root = Node {
        needs: problem.needs(),
        weights: vec![1.0; problem.cells.len()],
        open,
        alarms_left: goal.most_alarms,
    };
    let is_exhaustive = search.explore(root, 0).is_ok();
    let reached = search.wanted.saturating_sub(1);
    Answer {
        schedule: search.best.map(|placements| problem.schedule(&placements)),
        most_slots: if is_exhaustive { reached } else { search.root_bound.max(reached) },
        is_exhaustive,
    }
}

impl Search<'_, '_> {
    fn needed(&self) -> f64 {
        self.wanted as f64 - TOLERANCE
    }

    fn explore(&mut self, mut node: Node, depth: usize) -> Result<(), Spent> {
        // Each pass rules one device's further cycles in; the next goes on without that device.
        for pass in 0.. {
            let is_root = depth == 0 && pass == 0;
            let Some(bound) = self.narrow(&mut node, is_root)? else { break };
            if is_root {
                self.root_bound = self.root_bound.min((bound + TOLERANCE) as usize);
            }
            let (device, choices) = self.choices(&node);
            let held =
                (2 * RIVALS + 3) * 8 * node.needs.len() + 4 * node.open.len() + 32 * choices.len();
            self.held_bytes += held;
            if depth == MAX_DEPTH || self.held_bytes > MAX_HELD_BYTES {
                return Err(Spent);
            }
            // A cycle that costs no alarm can only help, so leaving the device silent needs no look of its own.
            let is_limited = node.alarms_left < self.problem.alarms;
            let can_play_freely =
                !is_limited || node.open[device.clone()].iter().any(|&open| self.has_played(open));
            self.branch(&node, device.clone(), choices, depth)?;
            self.held_bytes -= held;
            if can_play_freely {
                break;
            }
            node.open.drain(device);
        }
        Ok(())
    }

    fn has_played(&self, placement: u32) -> bool {
        self.played[self.problem.placement(placement).alarm] > 0
    }

    /// Tightens the node until little more goes. Returns its bound, or `None` if it holds no improvement.
    fn narrow(&mut self, node: &mut Node, is_root: bool) -> Result<Option<f64>, Spent> {
        if node.alarms_left == 0 {
            node.open.retain(|&placement| self.has_played(placement));
        }
        loop {
            self.relaxation.prepare(self.problem, node, &self.played);
            self.effort.spend(3 * self.relaxation.size())?;
            self.record(self.relaxation.covered, false);
            let Some(bound) =
                self.tune_weights(node, if is_root { ROOT_ROUNDS } else { NODE_ROUNDS })?
            else {
                return Ok(None);
            };
            let kept = self.keep.iter().filter(|&&keep| keep).count();
            if kept as f64 > WORTH_REPEATING * node.open.len() as f64 {
                return Ok(Some(bound));
            }
            let mut keep = self.keep.iter();
            node.open.retain(|_| keep.next() == Some(&true));
        }
    }

    /// Looks for weights that rule the node out, and marks in `keep` the placements that none of them did.
    fn tune_weights(&mut self, node: &mut Node, rounds: usize) -> Result<Option<f64>, Spent> {
        let reachable = self.relaxation.covered + self.relaxation.in_reach;
        let (mut least, mut pace) = (reachable as f64, FIRST_PACE);
        if reachable < self.wanted {
            return Ok(None);
        }
        self.keep.clear();
        self.keep.resize(node.open.len(), true);
        for round in 0..rounds {
            self.fit_weights(node, reachable == self.wanted);
            least = least.min(self.relaxation.evaluate(self.problem, node));
            self.effort.spend(self.relaxation.size())?;
            if least < self.needed() {
                return Ok(None);
            }
            self.relaxation.trace(self.problem, node, &mut self.supplied);
            self.try_best_schedules(node);
            if least < self.needed() {
                return Ok(None);
            }
            self.relaxation.drop_unpromising(self.needed(), &mut self.keep);
            if round + 1 < rounds {
                for (weight, supplied) in node.weights.iter_mut().zip(&self.supplied) {
                    *weight *= 1.0 + pace * (1.0 - supplied).max(-1.0);
                }
                pace *= PACE_DECAY;
            }
        }
        Ok(Some(least))
    }

    /// Brings the weights within their caps. If no slot may be lost, only their proportions matter.
    fn fit_weights(&self, node: &mut Node, needs_all: bool) {
        let capped =
            || node.weights.iter().zip(&self.relaxation.caps).filter(|&(_, &cap)| cap > 0.0);
        let scale = if needs_all {
            1.0 / capped().map(|(weight, cap)| weight / cap).fold(1e-9, f64::max)
        } else {
            1.0
        };
        for (weight, &cap) in node.weights.iter_mut().zip(&self.relaxation.caps) {
            *weight = (*weight * scale).max(1e-3).min(cap);
        }
    }

    /// The schedules behind the bound are often good ones.
    fn try_best_schedules(&mut self, node: &Node) {
        let filled = self.supplied.iter().filter(|&&part| part >= 1.0 - TOLERANCE).count();
        if self.relaxation.covered + filled < self.wanted {
            return;
        }
        let (mut needs, mut new_alarms) = (node.needs.clone(), Vec::new());
        for &placement in &self.relaxation.best {
            self.problem.add_shares(placement, -1.0, &mut needs);
            let alarm = self.problem.placement(placement).alarm;
            if self.played[alarm] == 0 && !new_alarms.contains(&alarm) {
                new_alarms.push(alarm);
            }
        }
        if new_alarms.len() <= node.alarms_left {
            self.record(self.problem.covered(&needs), true);
        }
    }

    fn record(&mut self, covered: usize, with_best_schedules: bool) {
        if covered >= self.wanted {
            let added = if with_best_schedules { &self.relaxation.best[..] } else { &[] };
            self.best = Some([&self.chosen, added].concat());
            self.wanted = covered + 1;
        }
    }

    /// The open placements of the device to branch on, and its next cycles with the most promising first.
    fn choices(&self, node: &Node) -> (std::ops::Range<usize>, Vec<Choice>) {
        let relaxation = &self.relaxation;
        let player = relaxation
            .players
            .iter()
            .max_by(|a, b| a.worth.total_cmp(&b.worth))
            .expect("a slot is in reach");
        let choice = |index: usize| Choice {
            placement: node.open[index],
            bound: relaxation.bound_with_next(player, index),
            following: relaxation.following(player, index),
        };
        let mut choices: Vec<Choice> =
            player.open.clone().filter(|&index| self.keep[index]).map(choice).collect();
        choices.retain(|choice| choice.bound >= self.needed());
        choices.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        (player.open.clone(), choices)
    }

    fn branch(
        &mut self,
        node: &Node,
        device: std::ops::Range<usize>,
        choices: Vec<Choice>,
        depth: usize,
    ) -> Result<(), Spent> {
        let keep = self.keep.clone();
        // A cell out of reach is made to need more than any schedule supplies, so that it tells no choices apart.
        let in_play = |(&need, &cap): (&f64, &f64)| {
            if need <= 0.0 {
                0.0
            } else if cap > 0.0 {
                need
            } else {
                f64::INFINITY
            }
        };
        let needs: Vec<f64> = node.needs.iter().zip(&self.relaxation.caps).map(in_play).collect();
        let mut rivals: Vec<Rival> = Vec::new();
        for choice in choices {
            if choice.bound < self.needed() {
                break;
            }
            self.effort.spend(needs.len() + 4 * rivals.len())?;
            let mut left = needs.clone();
            self.problem.add_shares(choice.placement, -1.0, &mut left);
            left.iter_mut().for_each(|need| *need = if *need > 0.0 { *need } else { 0.0 });
            if rivals.iter().rev().any(|rival| self.is_as_good(rival, &choice, &left, node)) {
                continue;
            }
            let open = (0..device.start)
                .chain(choice.following.clone())
                .chain(device.end..node.open.len());
            let ratio = |((weight, &now), &before): ((&f64, &f64), &f64)| {
                if now < before { weight * now / before } else { *weight }
            };
            let child = Node {
                weights: node.weights.iter().zip(&left).zip(&needs).map(ratio).collect(),
                needs: left.clone(),
                open: open.filter(|&index| keep[index]).map(|index| node.open[index]).collect(),
                alarms_left: node.alarms_left - usize::from(!self.has_played(choice.placement)),
            };
            let alarm = self.problem.placement(choice.placement).alarm;
            self.chosen.push(choice.placement);
            self.played[alarm] += 1;
            self.explore(child, depth + 1)?;
            self.played[alarm] -= 1;
            self.chosen.pop();
            if rivals.len() == 2 * RIVALS {
                rivals.remove(RIVALS);
            }
            rivals.push(Rival {
                placement: choice.placement,
                following: choice.following.len(),
                needs: left,
            });
        }
        Ok(())
    }

    /// Whether every schedule that goes on from `choice` does as well with `rival` in its place.
    fn is_as_good(&self, rival: &Rival, choice: &Choice, needs: &[f64], node: &Node) -> bool {
        let alarm = |placement: u32| self.problem.placement(placement).alarm;
        let costs_no_more = || {
            node.alarms_left >= self.problem.alarms
                || alarm(rival.placement) == alarm(choice.placement)
                || self.has_played(rival.placement)
                || (choice.following.is_empty() && !self.has_played(choice.placement))
        };
        rival.following >= choice.following.len()
            && rival.needs.iter().zip(needs).all(|(a, b)| a <= b)
            && costs_no_more()
    }
}
