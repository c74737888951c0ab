//! Breadth-first search that remembers a shortest path to every state.

use std::fmt;

use auscult_core::Budget;

use crate::{Added, StateId, Store};

const STATES_BETWEEN_LOOKS: StateId = 1024;

/// Why a search ended before it had seen every state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
        })
    }
}

pub struct Search<'budget> {
    store: Store,
    /// The state from which each was first reached. An initial state is its own parent.
    parents: Vec<StateId>,
    /// The store is the queue too: the states from this one on are still to be expanded.
    expanded: StateId,
    elsewhere_bytes: usize,
    budget: &'budget Budget<'budget>,
}

impl<'budget> Search<'budget> {
    pub fn new(fields: usize, budget: &'budget Budget<'budget>) -> Self {
        let store = Store::new(fields, budget.memory_bytes());
        Self { store, parents: Vec::new(), expanded: 0, elsewhere_bytes: 0, budget }
    }

    /// Adds a successor of the state that [`Self::next`] gave last, or before that an initial state.
    #[inline]
    pub fn add(&mut self, state: &[u64]) -> Result<Added, Stop> {
        if self.parents.len() == self.parents.capacity() {
            self.parents.reserve_exact(self.parents.len() / 4 + 64);
            self.share_memory(self.elsewhere_bytes)?;
        }
        let added = self.store.add(state)?;
        if added.is_new {
            self.parents.push(self.expanded.checked_sub(1).unwrap_or(added.id));
        }
        Ok(added)
    }

    /// Writes the nearest state not yet expanded to `state`. `None` means that the search is complete.
    #[inline]
    pub fn next(&mut self, state: &mut [u64]) -> Result<Option<StateId>, Stop> {
        let id = self.expanded;
        if id as usize == self.store.len() {
            return Ok(None);
        }
        if id % STATES_BETWEEN_LOOKS == STATES_BETWEEN_LOOKS - 1 {
            self.look()?;
        }
        self.store.read(id, state);
        self.expanded += 1;
        Ok(Some(id))
    }

    /// Reads the clock and reports progress. `next` does so too; call it as well where single states are slow.
    pub fn look(&self) -> Result<(), Stop> {
        self.budget.progress(None, || format!("Exploring: {} states", self.store.len()));
        if self.budget.is_spent() { Err(Stop::Time) } else { Ok(()) }
    }

    /// Counts `bytes`, all that the caller now keeps beside the search, against the memory limit.
    pub fn share_memory(&mut self, bytes: usize) -> Result<(), Stop> {
        self.elsewhere_bytes = bytes;
        let left = self.budget.memory_bytes().saturating_sub(bytes + self.parents.capacity() * 4);
        self.store.limit_memory(left);
        if self.store.bytes() > left { Err(Stop::Memory) } else { Ok(()) }
    }

    pub fn states(&self) -> &Store {
        &self.store
    }

    /// The memory reserved for states and paths.
    pub fn bytes(&self) -> usize {
        self.store.bytes() + self.parents.capacity() * 4
    }

    /// A shortest run from an initial state to `id`, both included.
    pub fn path_to(&self, id: StateId) -> Vec<StateId> {
        let earlier =
            |&id: &StateId| Some(self.parents[id as usize]).filter(|&parent| parent != id);
        let mut path: Vec<StateId> = std::iter::successors(Some(id), earlier).collect();
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From 1, by adding one or doubling, up to `last`.
    fn count_up<'a>(last: u64, budget: &'a Budget) -> Result<Search<'a>, Stop> {
        let (mut search, mut state) = (Search::new(1, budget), [0]);
        search.add(&[1])?;
        while search.next(&mut state)?.is_some() {
            for next in [state[0] + 1, state[0] * 2].into_iter().filter(|&next| next <= last) {
                search.add(&[next])?;
            }
        }
        Ok(search)
    }

    #[test]
    fn paths_are_shortest() {
        let budget = Budget::unlimited();
        let mut search = count_up(100, &budget).unwrap();
        let goal = search.add(&[100]).unwrap().id;
        let value = |id| {
            let mut state = [0];
            search.states().read(id, &mut state);
            state[0]
        };
        let path: Vec<u64> = search.path_to(goal).into_iter().map(value).collect();
        assert_eq!(path, [1, 2, 3, 6, 12, 24, 25, 50, 100]);
        assert_eq!(search.states().len(), 100);
    }

    #[test]
    fn an_endless_search_says_which_limit_ended_it() {
        let last = u64::MAX / 4;
        assert_eq!(count_up(last, &Budget::of_looks(9)).err(), Some(Stop::Time));
        assert_eq!(
            count_up(last, &Budget::unlimited().with_memory(1 << 20)).err(),
            Some(Stop::Memory)
        );
    }
}
