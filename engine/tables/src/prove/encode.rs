//! Formulas of a spec as formulas of the solver.

use auscult_solver::{Linear, Lit, Model, Number, Solver};
use rustc_hash::FxHashMap;

use crate::spec::{Goal, Id, Op, Sort, Spec, Type};

/// How many nodes a window may visit. Long `held_for`s inside each other multiply.
const WINDOW_STEPS: usize = 1_000_000;

#[derive(Clone)]
pub enum Term {
    Truth(Lit),
    Number(Linear),
}

impl Term {
    pub fn constant(sort: &Sort, value: Number) -> Self {
        if *sort == Sort::Bool {
            Self::Truth((!value.is_zero()).into())
        } else {
            Self::Number(value.into())
        }
    }

    pub fn fresh(solver: &mut Solver, sort: &Sort) -> Self {
        match sort {
            Sort::Bool => Self::Truth(solver.boolean()),
            Sort::Real => Self::Number(solver.real()),
            _ => Self::Number(solver.integer()),
        }
    }

    pub fn truth(&self) -> Lit {
        let Self::Truth(lit) = self else { unreachable!("the formula was typed") };
        *lit
    }

    pub fn number(&self) -> &Linear {
        let Self::Number(sum) = self else { unreachable!("the formula was typed") };
        sum
    }

    pub fn value(&self, model: &Model) -> Number {
        match self {
            Self::Truth(lit) => i64::from(model.holds(*lit)).into(),
            Self::Number(sum) => model.value(sum),
        }
    }

    pub fn equals(&self, solver: &mut Solver, other: &Self) -> Lit {
        match self {
            Self::Truth(lit) => solver.iff(*lit, other.truth()),
            Self::Number(sum) => solver.equal(sum, other.number()),
        }
    }

    pub fn or_else(&self, solver: &mut Solver, condition: Lit, otherwise: &Self) -> Self {
        match self {
            Self::Truth(lit) => Self::Truth(solver.if_else(condition, *lit, otherwise.truth())),
            Self::Number(sum) => Self::Number(solver.choose(condition, sum, otherwise.number())),
        }
    }

    pub fn fits(&self, solver: &mut Solver, ty: &Type) -> Lit {
        let (Self::Number(sum), false) = (self, ty.ranges.is_empty()) else { return Lit::TRUE };
        let mut options = Vec::new();
        for (low, high) in &ty.ranges {
            let ends = [
                solver.at_most(&low.clone().into(), sum),
                solver.at_most(sum, &high.clone().into()),
            ];
            options.push(solver.and(ends));
        }
        solver.or(options)
    }
}

/// What lies before the tick that is being encoded.
pub enum Past {
    /// Nothing: this is tick 0.
    None,
    /// Earlier values are among the known terms, and this says how long each `held_for` condition had held.
    Streaks(FxHashMap<Id, Linear>),
    /// Any well-typed values at all, before this tick number.
    Window(Linear),
}

pub struct Encoder {
    past: Past,
    /// The term of a node some ticks back.
    pub known: FxHashMap<(Id, usize), Term>,
    steps: usize,
}

impl Encoder {
    pub fn new(past: Past) -> Self {
        Self { past, known: FxHashMap::default(), steps: 0 }
    }

    /// If so, terms are meaningless, and no answer may be drawn from them.
    pub fn gave_up(&self) -> bool {
        self.steps > WINDOW_STEPS
    }

    pub fn truth(&mut self, spec: &Spec, solver: &mut Solver, formula: Id) -> Lit {
        self.term(spec, solver, formula, 0).truth()
    }

    pub fn goal(&mut self, spec: &Spec, solver: &mut Solver, goal: &Goal) -> Lit {
        let signed = |&(formula, wanted): &(Id, bool)| {
            let lit = self.truth(spec, solver, formula);
            if wanted { lit } else { !lit }
        };
        let parts: Vec<Lit> = goal.iter().map(signed).collect();
        solver.and(parts)
    }

    pub fn term(&mut self, spec: &Spec, solver: &mut Solver, node: Id, back: usize) -> Term {
        self.steps += usize::from(matches!(self.past, Past::Window(_)));
        if let Some(known) = self.known.get(&(node, back)) {
            return known.clone();
        }
        let op = &spec.nodes[node].op;
        let term = match op {
            Op::Variable(variable) => {
                assert!(
                    matches!(self.past, Past::Window(_)),
                    "a system holds all that its formulas read"
                );
                let ty = &spec.variables[*variable].ty;
                let term = Term::fresh(solver, &ty.sort);
                let fits = term.fits(solver, ty);
                solver.assert(fits);
                term
            }
            Op::Prev(operand, _) if matches!(self.past, Past::None) => {
                self.term(spec, solver, *operand, 0)
            }
            Op::Prev(operand, more) => self.term(spec, solver, *operand, back + more),
            Op::Held(condition, ticks) => {
                Term::Truth(self.held(spec, solver, *condition, *ticks, back))
            }
            _ => {
                let operands: Vec<Term> = op
                    .operands()
                    .into_iter()
                    .map(|operand| self.term(spec, solver, operand, back))
                    .collect();
                timeless(solver, op, &operands)
            }
        };
        self.known.insert((node, back), term.clone());
        term
    }

    fn held(
        &mut self,
        spec: &Spec,
        solver: &mut Solver,
        condition: Id,
        ticks: usize,
        back: usize,
    ) -> Lit {
        let (long_enough, looks) = match &self.past {
            Past::None => return Lit::FALSE,
            Past::Streaks(streaks) => {
                assert_eq!(back, 0, "earlier values of held_for are in the state");
                (solver.at_most(&(ticks as i64).into(), &streaks[&condition]), 0)
            }
            Past::Window(tick) => (solver.at_most(&((back + ticks) as i64).into(), tick), ticks),
        };
        let mut parts = vec![long_enough];
        for earlier in back..=back + looks {
            if self.gave_up() {
                break;
            }
            parts.push(self.term(spec, solver, condition, earlier).truth());
        }
        solver.and(parts)
    }
}

fn timeless(solver: &mut Solver, op: &Op, operands: &[Term]) -> Term {
    let numbers = operands.iter().map(Term::number);
    match op {
        Op::Truth(truth) => Term::Truth((*truth).into()),
        Op::Number(value) => Term::Number(value.clone().into()),
        Op::Not(_) => Term::Truth(!operands[0].truth()),
        Op::And(_) => Term::Truth(solver.and(operands.iter().map(Term::truth))),
        Op::Equal(..) => Term::Truth(operands[0].equals(solver, &operands[1])),
        Op::AtMost(..) => Term::Truth(solver.at_most(operands[0].number(), operands[1].number())),
        Op::Floor(_) => Term::Number(solver.floor(operands[0].number())),
        Op::Sum(terms) => Term::Number(
            terms
                .iter()
                .zip(numbers)
                .fold(Linear::default(), |total, (term, sum)| total.plus_multiple(&term.0, sum)),
        ),
        Op::Max(_) => {
            Term::Number(numbers.skip(1).fold(operands[0].number().clone(), |greatest, next| {
                let stays = solver.at_most(next, &greatest);
                solver.choose(stays, &greatest, next)
            }))
        }
        Op::Variable(_) | Op::Prev(..) | Op::Held(..) => unreachable!("these depend on time"),
    }
}
