//! The hidden steps that a search has seen, and the nearest loop among them.

use std::collections::{HashMap, VecDeque};

use auscult_explore::StateId;

#[derive(Default)]
pub struct HiddenSteps {
    /// Where the targets of each expanded state begin.
    starts: Vec<u32>,
    targets: Vec<StateId>,
}

impl HiddenSteps {
    /// States are begun in the order of their numbers.
    pub fn begin_state(&mut self) {
        self.starts.push(self.targets.len() as u32);
    }

    pub fn add(&mut self, target: StateId) {
        self.targets.push(target);
    }

    /// With what the search for a loop will need.
    pub fn bytes(&self) -> usize {
        4 * self.targets.capacity() + 16 * self.starts.capacity()
    }

    fn from(&self, state: usize) -> &[StateId] {
        let start =
            |state| self.starts.get(state).map_or(self.targets.len(), |&at: &u32| at as usize);
        &self.targets[start(state)..start(state + 1)]
    }

    /// The lowest state on any loop, by Tarjan's strongly connected components.
    fn first_on_a_loop(&self) -> Option<usize> {
        const CLOSED: u32 = u32::MAX;
        let (mut low, mut open, mut first) = (vec![0; self.starts.len()], Vec::new(), None);
        for root in 0..low.len() {
            // A state, its height in `open`, and how many of its targets are done.
            let mut path = Vec::from_iter((low[root] == 0).then_some((root, 0, 0)));
            while let Some((state, height, done)) = path.pop() {
                if low[state] == 0 {
                    open.push(state);
                    low[state] = open.len() as u32;
                }
                if let Some(&target) = self.from(state).get(done) {
                    match low.get(target as usize).copied().unwrap_or(CLOSED) {
                        0 => path.extend([(state, height, done), (target as usize, open.len(), 0)]),
                        reached => {
                            low[state] = low[state].min(reached);
                            path.push((state, height, done + 1));
                        }
                    }
                } else if low[state] as usize == height + 1 {
                    let loops =
                        open.len() > height + 1 || self.from(state).contains(&(state as StateId));
                    for member in open.drain(height..) {
                        low[member] = CLOSED;
                        if loops && first.is_none_or(|first| member < first) {
                            first = Some(member);
                        }
                    }
                }
            }
        }
        first
    }

    /// A shortest loop through the lowest state that has one. It begins and ends with that state.
    pub fn nearest_loop(&self) -> Option<Vec<StateId>> {
        let start = (!self.targets.is_empty()).then(|| self.first_on_a_loop())?? as StateId;
        let (mut parents, mut queue) = (HashMap::new(), VecDeque::from([start]));
        while !parents.contains_key(&start) {
            let state = queue.pop_front()?;
            for &target in self.from(state as usize) {
                parents.entry(target).or_insert_with(|| {
                    queue.push_back(target);
                    state
                });
            }
        }
        let mut path = vec![start, parents[&start]];
        while path[path.len() - 1] != start {
            path.push(parents[&path[path.len() - 1]]);
        }
        path.reverse();
        Some(path)
    }
}
