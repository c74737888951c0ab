//! Everything that the entry keys can do to a pump that has just been switched on.

use std::collections::BTreeMap;

use auscult_core::Budget;
use auscult_explore::{Search, StateId};

use super::{CONFIRM, integer_variable, key_of, key_stem};
use crate::{
    eval::{Compiler, Flow, Frame, Packer, Value},
    runner::{Move, Runner, STATE_FUEL},
};

const POWER: &str = "power";
const COMMAND_KEYS: [&str; 4] = [POWER, CONFIRM, "cancel", "clear"];
const MAX_STATES: usize = 1_000_000;
const MAX_KEYS: usize = 24;

pub struct Node {
    pub display: i64,
    /// The volume in force after pressing confirm here.
    pub dose: i64,
    /// The state and key from which it is first reached.
    came_by: Option<(StateId, usize)>,
    /// Where each key leads. A key past the end does nothing.
    edges: Vec<StateId>,
}

/// State 0 is the start, and the states are in order of their distance from it.
pub struct Graph {
    pub keys: Vec<String>,
    pub nodes: Vec<Node>,
    /// For each volume that can be set, the nearest state that sets it.
    pub settable: BTreeMap<i64, StateId>,
}

/// Presses keys on a machine, which must answer each in one way.
pub struct Presser<'a> {
    runner: &'a Runner<'a>,
    frame: Frame,
}

impl<'a> Presser<'a> {
    pub fn new(runner: &'a Runner<'a>, compiler: &Compiler) -> Self {
        Self { runner, frame: compiler.frame(STATE_FUEL) }
    }

    /// The step for each key that is accepted, among those whose stem is wanted.
    fn presses(
        &mut self,
        state: &[Value],
        is_wanted: impl Fn(Option<&str>, usize) -> bool,
    ) -> Result<Vec<(String, Move)>, String> {
        let (machine, mut presses) = (self.runner.machine, Vec::<(String, Move)>::new());
        for (index, event) in machine
            .events
            .iter()
            .enumerate()
            .filter(|(index, event)| is_wanted(key_stem(event), *index))
        {
            let mut is_ambiguous = false;
            let fired = self.runner.moves(index, state, &mut self.frame, |made| {
                let key = key_of(machine, &made).unwrap_or_default();
                match presses.iter().find(|(earlier, _)| *earlier == key) {
                    Some((_, earlier)) => is_ambiguous = earlier.state != made.state,
                    None => presses.push((key, made)),
                }
                if is_ambiguous || presses.len() > MAX_KEYS { Flow::Enough } else { Flow::More }
            });
            let fired = fired.map_err(|fault| format!("in {}, {fault}", event.name))?;
            if is_ambiguous || fired.is_clipped || fired.is_stranded || presses.len() > MAX_KEYS {
                return Err(format!("{} does not have exactly one outcome", event.name));
            }
        }
        Ok(presses)
    }

    pub fn press(&mut self, state: &[Value], key: &str) -> Result<Option<Move>, String> {
        let is_wanted = |stem: Option<&str>, _| {
            stem.is_some_and(|stem| stem == key || (stem == "digit" && key.parse::<i64>().is_ok()))
        };
        Ok(self
            .presses(state, is_wanted)?
            .into_iter()
            .find(|(pressed, _)| pressed == key)
            .map(|(_, made)| made))
    }

    /// The initialisation, and the power key if no entry key works without it.
    pub fn switch_on(&mut self) -> Result<Vec<Move>, String> {
        let (_, first) =
            self.presses(&[], |_, index| index == 0)?.pop().ok_or("it has no initial state")?;
        let is_off = self.presses(&first.state, is_entry_key)?.is_empty();
        let power = self.press(&first.state, POWER)?.filter(|_| is_off);
        Ok([first].into_iter().chain(power).collect())
    }
}

fn is_entry_key(stem: Option<&str>, _: usize) -> bool {
    stem.is_some_and(|stem| !COMMAND_KEYS.contains(&stem))
}

impl Graph {
    pub fn build(runner: &Runner, compiler: &Compiler, budget: &Budget) -> Result<Self, String> {
        let [display, vtbi] = ["display", "vtbi"]
            .map(|name| integer_variable(runner.machine, name).expect("a pump has these"));
        let (mut presser, mut packer) = (Presser::new(runner, compiler), Packer::default());
        let mut fields = vec![0; runner.variables.len()];
        let mut search = Search::new(fields.len(), budget);
        let add = |state: &[Value], packer: &mut Packer, search: &mut Search| {
            search
                .add(&state.iter().map(|value| packer.pack(value)).collect::<Vec<_>>())
                .map_err(|stop| stop.to_string())
        };
        let start = presser.switch_on()?.pop().expect("there is an initialisation").state;
        add(&start, &mut packer, &mut search)?;
        let mut graph = Self { keys: Vec::new(), nodes: Vec::new(), settable: BTreeMap::new() };
        let mut came_by = vec![None];
        while let Some(id) = search.next(&mut fields).map_err(|stop| stop.to_string())? {
            if came_by.len() > MAX_STATES {
                return Err("the entry keys alone reach more than a million states".to_owned());
            }
            let state: Vec<Value> = fields.iter().map(|&field| packer.unpack(field)).collect();
            let mut edges = Vec::new();
            for (key, made) in presser.presses(&state, is_entry_key)? {
                let key = graph.keys.iter().position(|known| *known == key).unwrap_or_else(|| {
                    graph.keys.push(key);
                    graph.keys.len() - 1
                });
                let added = add(&made.state, &mut packer, &mut search)?;
                came_by.extend(added.is_new.then_some(Some((id, key))));
                edges.resize(edges.len().max(key + 1), id);
                edges[key] = added.id;
            }
            if graph.keys.len() > MAX_KEYS {
                return Err(format!("it has more than {MAX_KEYS} keys"));
            }
            let dose = presser
                .press(&state, CONFIRM)?
                .map_or(state[vtbi].int(), |confirmed| confirmed.state[vtbi].int());
            graph.settable.entry(dose).or_insert(id);
            graph.nodes.push(Node {
                display: state[display].int(),
                dose,
                came_by: came_by[id as usize],
                edges,
            });
        }
        Ok(graph)
    }

    #[inline]
    pub fn after(&self, state: StateId, key: usize) -> StateId {
        self.nodes[state as usize].edges.get(key).copied().unwrap_or(state)
    }

    /// The fewest presses that reach `state`, each with the state before it.
    pub fn route(&self, state: StateId) -> Vec<(StateId, usize)> {
        let came_by = |state: StateId| self.nodes[state as usize].came_by;
        let mut route: Vec<_> =
            std::iter::successors(came_by(state), |&(earlier, _)| came_by(earlier)).collect();
        route.reverse();
        route
    }

    pub fn names(&self, keys: impl IntoIterator<Item = usize>) -> Vec<String> {
        keys.into_iter().map(|key| self.keys[key].clone()).collect()
    }

    pub fn keys_to(&self, state: StateId) -> Vec<String> {
        self.names(self.route(state).into_iter().map(|(_, key)| key))
    }
}
