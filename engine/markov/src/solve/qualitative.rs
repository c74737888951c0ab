//! Where a goal is impossible and where it is certain, from the graph alone.

use crate::{property::Optimum, space::Matrix};

/// The matrix read backwards.
pub struct Predecessors<'a> {
    pub(super) matrix: &'a Matrix,
    first: Vec<u32>,
    /// The choices that lead to each state.
    choices: Vec<u32>,
    owners: Vec<u32>,
}

impl<'a> Predecessors<'a> {
    pub fn new(matrix: &'a Matrix) -> Self {
        let mut first = vec![0; matrix.states() + 1];
        matrix.targets.iter().for_each(|&to| first[to as usize] += 1);
        (1..first.len()).for_each(|state| first[state] += first[state - 1]);
        let (mut choices, mut owners) = (vec![0; matrix.targets.len()], Vec::new());
        for state in 0..matrix.states() {
            for choice in matrix.choices(state) {
                owners.push(state as u32);
                for (to, _) in matrix.entries(choice) {
                    first[to] -= 1;
                    choices[first[to] as usize] = choice as u32;
                }
            }
        }
        Self { matrix, first, choices, owners }
    }

    /// Grows `set` backwards. `joins` is asked about a state outside it and a choice of that state that enters it.
    fn grow(&self, mut set: Vec<bool>, mut joins: impl FnMut(usize, usize) -> bool) -> Vec<bool> {
        let mut stack: Vec<usize> = (0..set.len()).filter(|&state| set[state]).collect();
        while let Some(state) = stack.pop() {
            for &choice in &self.choices[self.first[state] as usize..self.first[state + 1] as usize]
            {
                let owner = self.owners[choice as usize] as usize;
                if !set[owner] && joins(owner, choice as usize) {
                    set[owner] = true;
                    stack.push(owner);
                }
            }
        }
        set
    }

    /// The states where the optimal probability is above 0, and those where it is 1.
    pub(super) fn possible_and_certain(
        &self,
        outcomes: &[Option<bool>],
        optimum: Optimum,
    ) -> (Vec<bool>, Vec<bool>) {
        let matrix = self.matrix;
        let goal: Vec<bool> = outcomes.iter().map(|outcome| *outcome == Some(true)).collect();
        let open = |state: usize| outcomes[state].is_none();
        let inverse = |set: &[bool]| set.iter().map(|inside| !inside).collect::<Vec<bool>>();
        if optimum == Optimum::Least || matrix.choice_count() == matrix.states() {
            let mut counted = vec![false; matrix.choice_count()];
            let mut left: Vec<usize> =
                (0..matrix.states()).map(|state| matrix.choices(state).len()).collect();
            let possible = self.grow(goal, |state, choice| {
                left[state] -= usize::from(!std::mem::replace(&mut counted[choice], true));
                open(state) && left[state] == 0
            });
            let can_miss = self.grow(inverse(&possible), |state, _| open(state));
            return (possible, inverse(&can_miss));
        }
        let possible = self.grow(goal.clone(), |state, _| open(state));
        let mut certain = possible.clone();
        loop {
            // First drop every state all of whose choices can leave, which saves most rounds.
            let mut leaves = vec![false; matrix.choice_count()];
            let mut left: Vec<usize> =
                (0..matrix.states()).map(|state| matrix.choices(state).len()).collect();
            let outside = self.grow(inverse(&certain), |state, choice| {
                left[state] -= usize::from(!std::mem::replace(&mut leaves[choice], true));
                open(state) && left[state] == 0
            });
            let smaller = self.grow(goal.clone(), |state, choice| {
                open(state) && !outside[state] && !leaves[choice]
            });
            if smaller == certain {
                return (possible, certain);
            }
            certain = smaller;
        }
    }
}
