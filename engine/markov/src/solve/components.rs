//! Strongly connected components and end components.

use crate::space::Matrix;

const NONE: u32 = u32::MAX;

/// Numbers the components, so that no edge leads to a higher number, and lists the states in that order.
/// `follows` is asked about each entry of the matrix. This is Tarjan's algorithm, without recursion.
pub fn components(matrix: &Matrix, follows: impl Fn(usize) -> bool) -> (Vec<u32>, Vec<u32>) {
    let states = matrix.states();
    let (mut component, mut lowest) = (vec![NONE; states], vec![NONE; states]);
    let (mut order, mut stack, mut path) = (Vec::with_capacity(states), Vec::new(), Vec::new());
    let mut count = 0;
    for root in 0..states {
        let mut enter = (lowest[root] == NONE).then_some(root);
        loop {
            if let Some(state) = enter.take() {
                lowest[state] = stack.len() as u32;
                path.push((state, stack.len(), matrix.entry_range(matrix.choices(state))));
                stack.push(state as u32);
            }
            let Some((state, depth, entries)) = path.last_mut() else { break };
            while entries.start < entries.end {
                let to = matrix.targets[entries.start] as usize;
                if follows(entries.start) && component[to] == NONE {
                    if lowest[to] == NONE {
                        enter = Some(to);
                        break;
                    }
                    lowest[*state] = lowest[*state].min(lowest[to]);
                }
                entries.start += 1;
            }
            if enter.is_none() {
                if lowest[*state] as usize == *depth {
                    for member in stack.drain(*depth..).rev() {
                        component[member as usize] = count;
                        order.push(member);
                    }
                    count += 1;
                }
                path.pop();
            }
        }
    }
    (component, order)
}

/// Narrows `inner` to the choices that can keep a run inside an end component for ever.
/// Returns a number for each state, shared within each such component.
pub fn end_components(matrix: &Matrix, inner: &mut [bool]) -> Vec<u32> {
    loop {
        let mut followed = vec![false; matrix.targets.len()];
        for choice in (0..inner.len()).filter(|&choice| inner[choice]) {
            followed[matrix.entry_range(choice..choice + 1)].fill(true);
        }
        let (component, _) = components(matrix, |entry| followed[entry]);
        let mut changed = false;
        for state in 0..matrix.states() {
            for choice in matrix.choices(state) {
                if inner[choice]
                    && matrix.entries(choice).any(|(to, _)| component[to] != component[state])
                {
                    (inner[choice], changed) = (false, true);
                }
            }
        }
        if !changed {
            return component;
        }
    }
}
