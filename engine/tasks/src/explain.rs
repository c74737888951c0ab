//! Which errors bring an outcome about, estimated on the likeliest part of the chain.
//!
//! An error's weight is how often it happens, times how much it raises the outcome's probability.

use std::collections::BTreeMap;

use auscult_core::{Budget, Check, Diagnostic, Options, Source, Trace};
use auscult_markov::{Bracket, Goal, Graph, Moves, Process};
use serde::{Deserialize, Serialize};

use crate::{
    story::{Move, tell},
    study::{Design, Human, Inputs},
};

const WAYS: usize = 5;
const MAX_STATES: usize = 150_000;
const MAX_SWEEPS: usize = 200;

/// The likeliest run through one error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Way {
    pub error: String,
    pub share: f64,
    pub trace: Trace,
}

/// Shares of the risk that errors add. Each list has the largest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    pub acts: Vec<(String, f64)>,
    pub kinds: Vec<(String, f64)>,
    pub ways: Vec<Way>,
}

/// Explains the check with this id.
pub fn explain(
    sources: &[Source],
    options: &Options,
    id: &str,
    budget: &Budget,
) -> Result<Explanation, Vec<Diagnostic>> {
    let (design, index) = Inputs::read(sources)?.find(options, id)?;
    let (human, _, goal) = design.question(index);
    of_goal(&design, human, goal, budget).map_err(|fault| design.locate(fault).into())
}

/// The probability of the best path to or from a node, and the neighbour on it.
type Best = Vec<(f64, Option<usize>)>;

/// For each node: the chance of the goal, and the best paths from the start and to the goal.
fn sweep(graph: &Graph, budget: &Budget) -> (Vec<f64>, Best, Best) {
    let mut risk: Vec<f64> = (0..graph.size()).map(|node| f64::from(graph.hits(node))).collect();
    let mut onward: Best = risk.iter().map(|&hit| (hit, None)).collect();
    let mut hither: Best = (0..graph.size()).map(|node| (f64::from(node == 0), None)).collect();
    let inner: Vec<usize> =
        (0..graph.size()).filter(|&node| graph.edges(node).next().is_some()).collect();
    for _ in 0..MAX_SWEEPS {
        let before = risk[0];
        for (&early, &late) in inner.iter().zip(inner.iter().rev()) {
            for (to, probability) in graph.edges(early) {
                if hither[early].0 * probability > hither[to].0 {
                    hither[to] = (hither[early].0 * probability, Some(early));
                }
            }
            risk[late] = graph.edges(late).map(|(to, probability)| probability * risk[to]).sum();
            for (to, probability) in graph.edges(late) {
                if probability * onward[to].0 > onward[late].0 {
                    onward[late] = (probability * onward[to].0, Some(to));
                }
            }
        }
        if risk[0] - before < 1e-3 * before || budget.is_spent() {
            break;
        }
    }
    (risk, hither, onward)
}

/// Each step of the model from a node: its command, the node that it leads to, and its probability.
fn steps(
    human: &Human,
    graph: &Graph,
    node: usize,
    moves: &mut Moves,
) -> Result<Vec<(usize, usize, f64)>, Diagnostic> {
    let state = graph.state(node);
    human.lazy.moves(&state, moves)?;
    let commands = moves
        .choices
        .iter()
        .flat_map(|choice| choice.moves.clone().map(|index| (choice.command, index)));
    let leaving = commands.filter(|&(_, index)| moves.state(index) != state);
    Ok(leaving
        .zip(graph.edges(node))
        .map(|((command, _), (to, probability))| (command, to, probability))
        .collect())
}

pub fn of_goal(
    design: &Design,
    human: &Human,
    goal: &Goal,
    budget: &Budget,
) -> Result<Explanation, Diagnostic> {
    let mut bracket =
        Bracket::new(Graph::new(&human.lazy, vec![goal], budget.memory_bytes())).counting_visits();
    while bracket.round(budget)?.is_none()
        && bracket.graph.expanded() < MAX_STATES
        && !bracket.is_exhausted()
    {
        let bounds = bracket.bounds()[0];
        if bounds.width() < 0.05 * bounds.low + 1e-12 {
            break;
        }
    }
    let (graph, mut moves) = (&bracket.graph, Moves::default());
    let (risk, hither, onward) = sweep(graph, budget);
    let mut weights = vec![0.0; human.rules.len()];
    let mut best = vec![(0.0, 0, 0); human.rules.len()];
    for (node, &visits) in
        bracket.visits.iter().flatten().enumerate().filter(|&(node, _)| risk[node] > 0.0)
    {
        let state = graph.state(node);
        if !human.lazy.flags.iter().any(|(flag, _)| flag.get(&state) == 1) {
            continue;
        }
        let steps = steps(human, graph, node, &mut moves)?;
        let waiting =
            steps.iter().find(|step| step.0 == human.rules.len()).map_or(0.0, |step| risk[step.1]);
        for (rule, to, probability) in steps
            .into_iter()
            .filter(|step| human.rules.get(step.0).is_some_and(|rule| rule.error.is_some()))
        {
            weights[rule] += visits * probability * (risk[to] - waiting).max(0.0);
            let through = hither[node].0 * probability * onward[to].0;
            if through > best[rule].0 && risk[to] > waiting {
                best[rule] = (through, node, to);
            }
        }
    }
    let total: f64 = weights.iter().sum();
    let ranked = |key: &dyn Fn(usize) -> String| {
        let mut shares: BTreeMap<String, f64> = BTreeMap::new();
        (0..weights.len())
            .filter(|&rule| weights[rule] > 0.0)
            .for_each(|rule| *shares.entry(key(rule)).or_default() += weights[rule] / total);
        let mut shares = Vec::from_iter(shares);
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    };
    let mut order: Vec<usize> =
        (0..weights.len()).filter(|&rule| best[rule].0 > 0.0 && weights[rule] > 0.0).collect();
    order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let mut ways = Vec::new();
    for &rule in order.iter().take(WAYS) {
        let (_, from, to) = best[rule];
        let mut path: Vec<usize> =
            std::iter::successors(Some(from), |&node| hither[node].1).collect();
        path.reverse();
        path.extend(std::iter::successors(Some(to), |&node| onward[node].1));
        let mut run = Vec::new();
        for pair in path.windows(2) {
            let fits = |step: &&(usize, usize, f64)| {
                step.1 == pair[1] && (pair != [from, to] || step.0 == rule)
            };
            let command =
                steps(human, graph, pair[0], &mut moves)?.iter().find(fits).map(|step| step.0);
            run.extend(command.map(|command| Move {
                from: graph.state(pair[0]),
                command,
                to: graph.state(pair[1]),
            }));
        }
        let way = |trace| Way {
            error: human.rules[rule].words.clone(),
            share: weights[rule] / total,
            trace,
        };
        ways.extend(tell(design, human, goal, &run)?.map(way));
    }
    let acts = ranked(&|rule| human.task.acts[human.rules[rule].act].name.clone());
    Ok(Explanation {
        acts,
        kinds: ranked(&|rule| human.rules[rule].error.unwrap_or_default().into()),
        ways,
    })
}

impl Explanation {
    pub(crate) fn add_to(&self, check: &mut Check) {
        let ways: Vec<_> = self.ways.iter().map(|way| (way.error.clone(), way.share)).collect();
        for (title, shares) in [("error", &ways), ("act", &self.acts), ("kind", &self.kinds)] {
            let largest: Vec<String> = shares
                .iter()
                .take(3)
                .map(|(name, share)| format!("{name} ({:.0}%)", share * 100.0))
                .collect();
            check.notes.extend((!largest.is_empty()).then(|| {
                format!("Estimated share of the risk, by {title}: {}.", largest.join("; "))
            }));
        }
    }
}
