//! An outcome over every condition sum, and sampling in shares for a pool of workers.

use std::ops::Range;

use auscult_core::{Budget, Diagnostic, Options, Source};
use auscult_markov::{Bracket, Graph, Interval, Tally};
use serde::{Deserialize, Serialize};

use crate::{cream::SUMS, study::Inputs};

const MAX_STATES: usize = 40_000;
const RUNS: u64 = 4_000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub sum: i32,
    pub range: Interval,
    /// Whether the range is a 99% confidence interval, and not a guarantee.
    pub is_sampled: bool,
}

/// The value of the check with this id at each sum, bracketed coarsely or, where that is narrower, sampled.
pub fn sweep(
    sources: &[Source],
    options: &Options,
    id: &str,
    budget: &Budget,
) -> Result<Vec<Point>, Vec<Diagnostic>> {
    let (inputs, mut options, mut points) = (Inputs::read(sources)?, options.clone(), Vec::new());
    for sum in SUMS {
        budget.progress(Some(points.len() as f64 / SUMS.count() as f64), || {
            format!("Condition sum {sum}")
        });
        let budget = budget.portion(1.0 / f64::from(SUMS.end() - sum + 1));
        options.set.insert("cpcsum".into(), sum.to_string());
        let (design, index) = inputs.find(&options, id)?;
        let (human, property, goal) = design.question(index);
        let mut bracket = Bracket::new(Graph::new(&human.lazy, vec![goal], budget.memory_bytes()));
        let (bracketing, is_wide) =
            (budget.portion(0.5), |range: Interval| range.width() > 0.05 * range.low + 1e-9);
        while is_wide(bracket.bounds()[0])
            && bracket.graph.expanded() < MAX_STATES
            && !bracket.is_exhausted()
        {
            if bracket.round(&bracketing).map_err(|fault| design.locate(fault))?.is_some() {
                break;
            }
        }
        let bounds = bracket.bounds()[0];
        let runs = if is_wide(bounds) { RUNS } else { 0 };
        let tallies =
            auscult_markov::sample(&mut bracket.graph, design.settings.seed, 0..runs, &budget);
        let sampled = tallies.map_err(|fault| design.locate(fault))?[0].interval();
        let is_sampled = sampled.width() < bounds.width();
        points.push(Point {
            sum,
            range: property.value(if is_sampled { sampled } else { bounds }),
            is_sampled,
        });
    }
    Ok(points)
}

/// Makes the runs with these numbers for the check with this id. A hit is a run that satisfies its path formula.
pub fn sample(
    sources: &[Source],
    options: &Options,
    id: &str,
    runs: Range<u64>,
    budget: &Budget,
) -> Result<Tally, Vec<Diagnostic>> {
    let (design, index) = Inputs::read(sources)?.find(options, id)?;
    let (human, property, goal) = design.question(index);
    let mut graph = Graph::new(&human.lazy, vec![goal], budget.memory_bytes() / 4);
    let tally = auscult_markov::sample(&mut graph, design.settings.seed, runs, budget)
        .map_err(|fault| design.locate(fault))?[0];
    Ok(if property.avoids() {
        Tally { hits: tally.runs - tally.hits - tally.unfinished, ..tally }
    } else {
        tally
    })
}
