//! Seeded random runs, and what they say with 99% confidence.

use auscult_core::{Budget, Diagnostic};
use serde::{Deserialize, Serialize};

use crate::{Graph, Interval, binomial::lower_limit};

pub(crate) const MAX_STEPS: u32 = 100_000;
const RISK_ON_EACH_SIDE: f64 = 0.005;

/// What became of the runs, for one goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    pub runs: u64,
    pub hits: u64,
    /// Runs that were cut off undecided. They count both ways.
    pub unfinished: u64,
}

impl Tally {
    pub fn merge(&mut self, other: Self) {
        self.runs += other.runs;
        self.hits += other.hits;
        self.unfinished += other.unfinished;
    }

    pub fn interval(self) -> Interval {
        let misses = self.runs - self.hits - self.unfinished;
        let limit = |count| lower_limit(count, self.runs, RISK_ON_EACH_SIDE);
        Interval { low: limit(self.hits), high: 1.0 - limit(misses) }
    }
}

/// SplitMix64.
fn random(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ *state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

/// Makes the runs with these numbers, or as many as time allows. Each run has its own stream of
/// random numbers, so the totals do not depend on how the runs are shared out.
pub fn sample(
    graph: &mut Graph,
    seed: u64,
    runs: std::ops::Range<u64>,
    budget: &Budget,
) -> Result<Vec<Tally>, Diagnostic> {
    let mut tallies = vec![Tally::default(); graph.goals()];
    let (base, mut work) = (random(&mut { seed }), 0);
    for run in runs {
        if work > 1 << 18 {
            work = 0;
            if budget.is_spent() {
                break;
            }
        }
        if graph.is_full() {
            graph.clear();
        }
        let mut stream = random(&mut (base ^ run));
        let (mut at, mut hits, mut steps) = (Some(0), 0, 0);
        while let Some(node) = at.filter(|_| steps < MAX_STEPS) {
            if !graph.is_expanded(node) {
                if steps > 0 && graph.is_full() {
                    break;
                }
                graph.expand(node)?;
                work += 30;
            }
            hits |= graph.hits(node);
            let mut left = (random(&mut stream) >> 11) as f64 / (1u64 << 53) as f64;
            at = None;
            for (to, probability) in graph.edges(node) {
                (at, left) = (Some(to), left - probability);
                if left < 0.0 {
                    break;
                }
            }
            steps += 1;
        }
        work += steps;
        let open = at.map_or(0, |node| graph.open(node));
        for (goal, tally) in tallies.iter_mut().enumerate() {
            tally.merge(Tally {
                runs: 1,
                hits: u64::from(hits >> goal & 1),
                unfinished: u64::from(open >> goal & 1),
            });
        }
    }
    Ok(tallies)
}
