//! Endless runs in a graph of numbered states.

use auscult_core::Budget;

use crate::{StateId, Stop};

const STEPS_BETWEEN_LOOKS: u32 = 4096;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    OnPath,
    Done,
}

/// A cycle among the states `0..states`, if there is one: each state leads to the next, and the last to the first.
///
/// `successors` appends the targets of the edges that count, such as hidden events. It is asked once a state.
pub fn find_cycle(
    states: usize,
    budget: &Budget,
    mut successors: impl FnMut(StateId, &mut Vec<StateId>),
) -> Result<Option<Vec<StateId>>, Stop> {
    let mut marks = vec![Mark::Unseen; states];
    // The path lives on the heap, as it can be far deeper than the stack. Each entry has its state
    // and the length of `waiting` below that state's own successors.
    let mut path: Vec<(StateId, usize)> = Vec::new();
    let mut waiting: Vec<StateId> = (0..states as StateId).rev().collect();
    let mut steps = 0u32;
    while let Some(state) = waiting.pop() {
        steps = steps.wrapping_add(1);
        if steps.is_multiple_of(STEPS_BETWEEN_LOOKS) && budget.is_spent() {
            return Err(Stop::Time);
        }
        match marks[state as usize] {
            Mark::Done => {}
            Mark::OnPath => {
                return Ok(Some(
                    path.iter().map(|&(on, _)| on).skip_while(|&on| on != state).collect(),
                ));
            }
            Mark::Unseen => {
                marks[state as usize] = Mark::OnPath;
                path.push((state, waiting.len()));
                successors(state, &mut waiting);
            }
        }
        while let Some((finished, _)) = path.pop_if(|(_, below)| *below == waiting.len()) {
            marks[finished as usize] = Mark::Done;
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_cycle_is_found_exactly_when_some_state_reaches_itself(
            edges in prop::collection::vec((0..7u32, 0..7u32), 0..10)
        ) {
            let mut closure = edges.clone();
            for via in 0..7 {
                for pair in (0..7).flat_map(|from| (0..7).map(move |to| (from, to))) {
                    if closure.contains(&(pair.0, via)) && closure.contains(&(via, pair.1)) {
                        closure.push(pair);
                    }
                }
            }
            let found = find_cycle(7, &Budget::unlimited(), |state, next| {
                next.extend(edges.iter().filter(|edge| edge.0 == state).map(|edge| edge.1));
            }).unwrap();
            prop_assert_eq!(found.is_some(), closure.iter().any(|(from, to)| from == to));
            let cycle = found.unwrap_or_default();
            for (index, &state) in cycle.iter().enumerate() {
                prop_assert!(edges.contains(&(state, cycle[(index + 1) % cycle.len()])));
            }
        }
    }

    #[test]
    fn a_very_long_cycle_needs_no_stack() {
        let ring = |state, next: &mut Vec<StateId>| next.push((state + 1) % 500_000);
        assert_eq!(
            find_cycle(500_000, &Budget::unlimited(), ring).unwrap().unwrap().len(),
            500_000
        );
        assert_eq!(find_cycle(500_000, &Budget::of_looks(2), ring), Err(Stop::Time));
    }
}
