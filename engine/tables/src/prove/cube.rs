//! Sets of states, as conjunctions of facts about registers.

use auscult_solver::{Linear, Lit, Model, Number, Solver};

use super::{
    encode::Term,
    system::{Register, System},
};

/// Pairs of registers are guessed at only while there are this few.
const MOST_PAIRED: usize = 8;

pub type Cube = Vec<Fact>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Is(usize, bool),
    /// The sum of multiples of registers is at most the limit, or below it.
    Below {
        terms: Vec<(usize, Number)>,
        limit: Number,
        is_strict: bool,
    },
}

impl Fact {
    pub fn encode(&self, solver: &mut Solver, state: &[Term]) -> Lit {
        match self {
            Self::Is(register, true) => state[*register].truth(),
            Self::Is(register, false) => !state[*register].truth(),
            Self::Below { terms, limit, is_strict } => {
                let sum = terms.iter().fold(Linear::default(), |sum, (register, factor)| {
                    sum.plus_multiple(factor, state[*register].number())
                });
                let limit = limit.clone().into();
                if *is_strict { solver.less(&sum, &limit) } else { solver.at_most(&sum, &limit) }
            }
        }
    }

    pub fn holds(&self, state: &[Number]) -> bool {
        match self {
            Self::Is(register, truth) => state[*register].is_zero() != *truth,
            Self::Below { terms, limit, is_strict } => {
                let sum = terms.iter().fold(Number::ZERO, |sum, (register, factor)| {
                    &sum + &(factor * &state[*register])
                });
                if *is_strict { sum < *limit } else { sum <= *limit }
            }
        }
    }

    fn implies(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Self::Below { terms, limit, is_strict },
                Self::Below { terms: same, limit: wider, is_strict: open },
            ) => terms == same && (limit, !is_strict) <= (wider, !open),
            _ => self == other,
        }
    }
}

/// True only if `inner` lies within `outer`; it may miss cases.
pub fn lies_within(inner: &Cube, outer: &Cube) -> bool {
    outer.iter().all(|wide| inner.iter().any(|narrow| narrow.implies(wide)))
}

/// States around the model's from each of which the free choices can make `formulas` true.
pub fn region(solver: &Solver, model: &Model, formulas: &[Lit], state: &[Term]) -> Cube {
    let register_of = |variable| {
        state
            .iter()
            .position(|term| matches!(term, Term::Number(sum) if sum.terms()[0].0 == variable))
    };
    let projection = solver.project(model, formulas, |variable| register_of(variable).is_some());
    let flags = state.iter().enumerate().filter_map(|(register, term)| match term {
        Term::Truth(lit) if projection.booleans.contains(lit) => Some(Fact::Is(register, true)),
        Term::Truth(lit) if projection.booleans.contains(&!*lit) => Some(Fact::Is(register, false)),
        _ => None,
    });
    let bounds = projection.inequalities.iter().map(|inequality| Fact::Below {
        terms: inequality
            .sum
            .terms()
            .iter()
            .filter_map(|(variable, factor)| Some((register_of(*variable)?, factor.clone())))
            .collect(),
        limit: -inequality.sum.constant(),
        is_strict: inequality.is_strict,
    });
    flags.chain(bounds).collect()
}

/// Sets that are often unreachable: a number outside its type or beyond its start, and two numbers
/// whose sum or difference has moved. They are only guesses, and the search proves what it uses.
pub fn guesses(system: &System) -> Vec<Cube> {
    let is_computed = |variable: &&crate::spec::Variable| {
        variable.table.is_some() && variable.ty.sort.is_number()
    };
    let numbers: Vec<_> = (system.registers.iter().enumerate())
        .filter_map(|(index, register)| match register {
            Register::Earlier(node, 1) => {
                Some((index, system.spec.variables.get(*node).filter(is_computed)?))
            }
            _ => None,
        })
        .collect();
    let mut cubes = Vec::new();
    let mut guess = |terms: &[(usize, i64)], limit: &Number, signs: &[i64]| {
        for &sign in signs {
            let terms = terms
                .iter()
                .map(|&(register, factor)| (register, (factor * sign).into()))
                .collect();
            cubes.push(vec![Fact::Below { terms, limit: limit * &sign.into(), is_strict: true }]);
        }
    };
    for (position, &(register, variable)) in numbers.iter().enumerate() {
        guess(&[(register, 1)], &variable.initial, &[1, -1]);
        let ends = || variable.ty.ranges.iter().flat_map(|(low, high)| [low, high]);
        if let Some((low, high)) = ends().min().zip(ends().max()) {
            guess(&[(register, 1)], low, &[1]);
            guess(&[(register, 1)], high, &[-1]);
        }
        for &(earlier, other) in numbers[..position].iter().filter(|_| numbers.len() <= MOST_PAIRED)
        {
            guess(&[(earlier, 1), (register, -1)], &(&other.initial - &variable.initial), &[1, -1]);
            guess(&[(earlier, 1), (register, 1)], &(&other.initial + &variable.initial), &[1, -1]);
        }
    }
    cubes
}
