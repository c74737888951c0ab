//! The normal form of a specification: one node for each set of states that a trace can lead to, built on demand.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    rc::Rc,
};

use auscult_explore::{StateId, Store, find_cycle};

use crate::{
    eval::Evaluator,
    fault::Outcome,
    network::Network,
    term::{Event, Process},
};

const UNKNOWN: u32 = u32::MAX;

type Moves = Rc<[(Event, StateId)]>;

pub struct Node {
    /// In order of events, each with the states that it leads to and, once asked for, their node.
    after: Vec<(Event, u32, Vec<StateId>)>,
    /// What its stable states offer.
    acceptances: Vec<Vec<Event>>,
    pub diverges: bool,
}

impl Node {
    pub fn events(&self) -> impl Iterator<Item = Event> {
        self.after.iter().map(|(event, ..)| *event)
    }

    /// Whether the specification may refuse everything that is not in `offered`.
    pub fn may_offer_only(&self, offered: &[Event]) -> bool {
        self.acceptances
            .iter()
            .any(|needed| needed.iter().all(|it| offered.binary_search(it).is_ok()))
    }
}

pub struct Normal {
    network: Network,
    store: Store,
    moves: Vec<Option<Moves>>,
    /// The first is the root.
    pub nodes: Vec<Node>,
    numbers: HashMap<Vec<StateId>, u32>,
}

impl Normal {
    pub fn new(evaluator: &mut Evaluator, process: Process) -> Outcome<Self> {
        let network = Network::new(evaluator, process)?;
        let mut store = Store::new(network.fields(), evaluator.budget.memory_bytes() / 8);
        let first = store.add(&vec![0; network.fields()])?.id;
        let mut normal =
            Self { network, store, moves: vec![None], nodes: Vec::new(), numbers: HashMap::new() };
        normal.node_of(evaluator, vec![first])?;
        Ok(normal)
    }

    /// The node after a visible event, if the specification allows it.
    #[inline]
    pub fn after(
        &mut self,
        evaluator: &mut Evaluator,
        node: usize,
        event: Event,
    ) -> Outcome<Option<u32>> {
        let after = &self.nodes[node].after;
        let Ok(index) = after.binary_search_by_key(&event, |(event, ..)| *event) else {
            return Ok(None);
        };
        if after[index].1 == UNKNOWN {
            let next = self.node_of(evaluator, after[index].2.clone())?;
            self.nodes[node].after[index] = (event, next, Vec::new());
        }
        Ok(Some(self.nodes[node].after[index].1))
    }

    fn moves_of(&mut self, evaluator: &mut Evaluator, id: StateId) -> Outcome<Moves> {
        if let Some(known) = &self.moves[id as usize] {
            return Ok(known.clone());
        }
        let mut state = vec![0; self.network.fields()];
        self.store.read(id, &mut state);
        self.network.expand(evaluator, &state)?;
        let (mut next, mut moves) = (state.clone(), Vec::new());
        for &step in &self.network.moves {
            self.network.follow(step, &state, &mut next);
            moves.push((step.event, self.store.add(&next)?.id));
        }
        evaluator.terms.bytes += 64 + 8 * moves.len();
        self.moves.resize(self.store.len(), None);
        Ok(self.moves[id as usize].insert(moves.into()).clone())
    }

    fn node_of(&mut self, evaluator: &mut Evaluator, seeds: Vec<StateId>) -> Outcome<u32> {
        let mut seen = HashSet::new();
        let mut states: Vec<StateId> = seeds.into_iter().filter(|&id| seen.insert(id)).collect();
        let mut done = 0;
        while let Some(&id) = states.get(done) {
            let moves = self.moves_of(evaluator, id)?;
            evaluator.spend(1 + moves.len())?;
            let hidden = moves.iter().filter(|(event, _)| event.is_hidden()).map(|(_, next)| *next);
            states.extend(hidden.filter(|&next| seen.insert(next)));
            done += 1;
        }
        states.sort_unstable();
        if let Some(&known) = self.numbers.get(&states) {
            return Ok(known);
        }
        let (mut after, mut acceptances, mut hidden) =
            (BTreeMap::<_, Vec<_>>::new(), Vec::new(), Vec::new());
        for &id in &states {
            let (mut offered, mut inner) = (Vec::new(), Vec::new());
            for &(event, next) in &*self.moves_of(evaluator, id)? {
                if event.is_hidden() {
                    inner.push(states.partition_point(|&other| other < next) as StateId);
                } else {
                    after.entry(event).or_default().push(next);
                    offered.push(event);
                }
            }
            evaluator.terms.bytes += 32 + 48 * offered.len();
            offered.sort_unstable();
            acceptances.extend(inner.is_empty().then_some(offered));
            hidden.push(inner);
        }
        acceptances.sort_unstable();
        acceptances.dedup();
        let cycle = find_cycle(states.len(), evaluator.budget, |at, next| {
            next.extend(&hidden[at as usize])
        })?;
        let after = after.into_iter().map(|(event, seeds)| (event, UNKNOWN, seeds)).collect();
        evaluator.terms.bytes += 150;
        self.nodes.push(Node { after, acceptances, diverges: cycle.is_some() });
        self.numbers.insert(states, self.nodes.len() as u32 - 1);
        Ok(self.nodes.len() as u32 - 1)
    }
}
