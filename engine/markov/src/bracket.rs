//! Anytime bounds: probability flows forward from the start, through the heaviest states first.

use std::collections::VecDeque;

use auscult_core::{Budget, Diagnostic};
use auscult_explore::Stop;

use crate::{Graph, Interval, MAX_GOALS};

/// Each round lowers the threshold by this factor.
const STEP: f64 = 0.6;
/// Pushing through a known node is cheaper than expanding a new one, so less mass justifies it.
const PUSH_SHARE: f64 = 0.125;
const PUSHES_BETWEEN_LOOKS: u64 = 1 << 14;

pub struct Bracket<'a> {
    pub graph: Graph<'a>,
    /// If counted, the probability that has passed through each node.
    pub visits: Option<Vec<f64>>,
    /// The probability that waits at each node.
    mass: Vec<f64>,
    reached: [f64; MAX_GOALS],
    threshold: f64,
    pushes: u64,
    next_search_for_traps: u64,
}

impl<'a> Bracket<'a> {
    pub fn new(graph: Graph<'a>) -> Self {
        Self {
            graph,
            visits: None,
            mass: vec![1.0],
            reached: [0.0; MAX_GOALS],
            threshold: 1e-3,
            pushes: 0,
            next_search_for_traps: 0,
        }
    }

    pub fn counting_visits(self) -> Self {
        Self { visits: Some(Vec::new()), ..self }
    }

    /// Bounds on the probability of reaching each goal, true at any time.
    pub fn bounds(&self) -> Vec<Interval> {
        let mut waiting = [0.0; 1 << MAX_GOALS];
        self.mass
            .iter()
            .enumerate()
            .for_each(|(node, mass)| waiting[self.graph.open(node) as usize] += mass);
        let bounds = |goal: usize| {
            let open: f64 =
                (0..waiting.len()).filter(|set| set >> goal & 1 == 1).map(|set| waiting[set]).sum();
            let low = self.reached[goal];
            Interval { low, high: low + open }
                .widened((self.pushes + self.graph.edge_count() as u64) as f64, 1.0)
        };
        (0..self.graph.goals()).map(bounds).collect()
    }

    /// Whether no further round can narrow the bounds.
    pub fn is_exhausted(&self) -> bool {
        self.threshold < 1e-290
    }

    /// Moves on all mass above a threshold, then lowers the threshold.
    pub fn round(&mut self, budget: &Budget) -> Result<Option<Stop>, Diagnostic> {
        let (to_expand, to_push) = (self.threshold, self.threshold * PUSH_SHARE);
        let mut queue: VecDeque<u32> = (0..self.mass.len() as u32)
            .filter(|&node| self.mass[node as usize] >= to_push)
            .collect();
        // Mass that circles for long must let the caller see the bounds.
        let last_push = self.pushes + (1 << 22) + 20 * self.graph.size() as u64;
        while let Some(node) = queue.pop_front() {
            let (node, mass) = (node as usize, self.mass[node as usize]);
            if mass < to_push {
                continue;
            }
            if !self.graph.is_expanded(node) {
                if mass < to_expand {
                    continue;
                } else if self.graph.is_full() {
                    return Ok(Some(Stop::Memory));
                }
                self.graph.expand(node)?;
                self.mass.resize(self.graph.size(), 0.0);
            }
            self.mass[node] = 0.0;
            if let Some(visits) = &mut self.visits {
                visits.resize(self.mass.len(), 0.0);
                visits[node] += mass;
            }
            let mut hits = self.graph.hits(node);
            while hits != 0 {
                self.reached[hits.trailing_zeros() as usize] += mass;
                hits &= hits - 1;
            }
            for (to, probability) in self.graph.edges(node) {
                let before = self.mass[to];
                let after = before + mass * probability;
                self.mass[to] = after;
                if (before < to_push && after >= to_push)
                    || (before < to_expand && after >= to_expand)
                {
                    queue.push_back(to as u32);
                }
            }
            self.pushes += 1;
            if self.pushes.is_multiple_of(PUSHES_BETWEEN_LOOKS) {
                if budget.is_spent() {
                    return Ok(Some(Stop::Time));
                }
                if self.pushes > self.next_search_for_traps.max(100 * self.graph.expanded() as u64)
                {
                    self.graph.close_hopeless(|| budget.is_spent());
                    self.next_search_for_traps = 2 * self.pushes;
                }
                if self.pushes > last_push {
                    break;
                }
            }
        }
        self.threshold *= STEP;
        Ok(budget.is_spent().then_some(Stop::Time))
    }
}
