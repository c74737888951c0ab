//! How easy a pump's keys are to use, and how badly one slip can end.

use std::collections::BTreeMap;

use auscult_core::Budget;
use auscult_explore::{StateId, Stop};
use serde::{Deserialize, Serialize};

use super::graph::Graph;

const OPPOSITES: [(&str, &str); 4] = [("up", "dn"), ("dn", "up"), ("UP", "DN"), ("DN", "UP")];
const MAX_LISTED: usize = 12;
const SLIPS: [&str; 3] = ["missed", "repeated", "wrong"];

/// Volumes are in the machine's own units, and presses do not count the power and confirm keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// Each volume that can be set, in order, with the fewest presses that set it.
    pub presses: Vec<(i64, u32)>,
    pub unreversed: Vec<Unreversed>,
    /// For each kind of slip, the one that gives the largest difference.
    pub largest_errors: Vec<Slip>,
    /// For each kind of slip, the one that multiplies the dose most.
    pub largest_overdoses: Vec<Slip>,
}

/// The displays at which `first` and then `second` do not bring the display back.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unreversed {
    pub first: String,
    pub second: String,
    pub count: usize,
    /// The lowest few, each with the keys that lead to it.
    pub examples: Vec<(i64, Vec<String>)>,
}

/// One slip in a shortest way to set a volume, after which the user presses on without looking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slip {
    /// `missed`, `repeated` or `wrong`.
    pub kind: String,
    pub intended: i64,
    pub result: i64,
    pub meant: Vec<String>,
    pub pressed: Vec<String>,
    /// The index in `meant` of the key that slipped.
    pub at: usize,
}

#[derive(Clone, Copy)]
struct Candidate {
    intended: i64,
    result: i64,
    at: usize,
    /// The key pressed at `at`, and how many times.
    instead: (usize, usize),
}

impl Entry {
    pub(super) fn of(graph: &Graph, budget: &Budget) -> Result<Self, String> {
        let (mut presses, mut worst) = (Vec::new(), [[None::<(f64, Candidate)>; 3]; 2]);
        for (count, (&intended, &state)) in graph.settable.iter().enumerate() {
            if count % 32 == 0 && budget.is_spent() {
                return Err(Stop::Time.to_string());
            }
            budget.progress(Some(count as f64 / graph.settable.len() as f64), || {
                "Trying every slip".to_owned()
            });
            let route = graph.route(state);
            presses.push((intended, route.len() as u32));
            for (at, &(before, meant)) in route.iter().enumerate() {
                let wrong =
                    (0..graph.keys.len()).filter(|&key| key != meant).map(|key| (2, (key, 1)));
                for (kind, instead) in [(0, (meant, 0)), (1, (meant, 2))].into_iter().chain(wrong) {
                    let keys = std::iter::repeat_n(instead.0, instead.1)
                        .chain(route[at + 1..].iter().map(|&(_, key)| key));
                    let result = graph.nodes
                        [keys.fold(before, |state, key| graph.after(state, key)) as usize]
                        .dose;
                    let excess =
                        if intended > 0 { result as f64 / intended as f64 - 1.0 } else { 0.0 };
                    for (measure, size) in
                        [result.abs_diff(intended) as f64, excess].into_iter().enumerate()
                    {
                        if size > worst[measure][kind].map_or(0.0, |(largest, _)| largest) {
                            worst[measure][kind] =
                                Some((size, Candidate { intended, result, at, instead }));
                        }
                    }
                }
            }
        }
        let [largest_errors, largest_overdoses] = worst.map(|by_kind| {
            by_kind
                .into_iter()
                .zip(SLIPS)
                .filter_map(|(found, kind)| Some(found?.1.describe(kind, graph)))
                .collect()
        });
        Ok(Self {
            presses,
            unreversed: OPPOSITES.into_iter().filter_map(|pair| unreversed(graph, pair)).collect(),
            largest_errors,
            largest_overdoses,
        })
    }
}

impl Candidate {
    fn describe(self, kind: &str, graph: &Graph) -> Slip {
        let meant = graph.keys_to(graph.settable[&self.intended]);
        let mut pressed = meant.clone();
        pressed.splice(
            self.at..=self.at,
            graph.names(std::iter::repeat_n(self.instead.0, self.instead.1)),
        );
        Slip {
            kind: kind.to_owned(),
            intended: self.intended,
            result: self.result,
            meant,
            pressed,
            at: self.at,
        }
    }
}

fn unreversed(graph: &Graph, (first, second): (&str, &str)) -> Option<Unreversed> {
    let index = |name: &str| graph.keys.iter().position(|key| key == name);
    let keys = [index(first)?, index(second)?];
    let mut found = BTreeMap::new();
    for (state, node) in graph.nodes.iter().enumerate() {
        let end = keys.into_iter().fold(state as StateId, |state, key| graph.after(state, key));
        if graph.nodes[end as usize].display != node.display {
            found.entry(node.display).or_insert(state as StateId);
        }
    }
    let examples = found
        .iter()
        .take(MAX_LISTED)
        .map(|(&display, &state)| (display, graph.keys_to(state)))
        .collect();
    Some(Unreversed {
        first: first.to_owned(),
        second: second.to_owned(),
        count: found.len(),
        examples,
    })
}
