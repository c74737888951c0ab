//! Answering a query: the SAT search with the simplex as its theory, and case splits for integers.

use std::{cell::Cell, rc::Rc};

use auscult_core::Budget;
use batsat::{SolverInterface, TheoryArg, lbool};

use crate::{
    Linear, Lit, Number, Solver, Variable,
    formula::{Gate, Meaning},
    simplex::{Failure, Side, Simplex},
};

/// Splitting need not end on unbounded integers, so one query gets this many rounds.
const MOST_SPLIT_ROUNDS: usize = 1_000;
const PLAIN_SPLIT_ROUNDS: usize = 4;
const STEPS_BETWEEN_LOOKS: u32 = 256;
const BYTES_PER_ENTRY: usize = 64;
const BYTES_PER_GATE: usize = 400;

#[derive(Clone, Debug)]
pub enum Answer {
    Sat(Model),
    /// With some of the assumptions that already cannot hold together, not always the fewest.
    Unsat(Vec<Lit>),
    /// Out of time or memory, or the integers took too many case splits.
    Unknown,
}

/// Values for everything that was built before the query. Asking for anything newer panics.
#[derive(Clone, Debug)]
pub struct Model {
    truths: Vec<bool>,
    numbers: Vec<Number>,
}

impl Model {
    pub fn holds(&self, formula: Lit) -> bool {
        self.truths[formula.index()] == formula.is_positive()
    }

    pub fn value(&self, sum: &Linear) -> Number {
        sum.terms.iter().fold(sum.constant.clone(), |total, (variable, factor)| {
            &total + &(factor * &self.numbers[variable.0])
        })
    }
}

#[derive(Default)]
pub(crate) struct Stop(Rc<Cell<bool>>);

impl batsat::Callbacks for Stop {
    fn stop(&self) -> bool {
        self.0.get()
    }
}

impl Solver {
    /// Can everything asserted hold together with `assumptions`? They count for this query only.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Answer {
        let assumptions: Vec<batsat::Lit> = assumptions.iter().map(|lit| lit.to_sat()).collect();
        for round in 0..MOST_SPLIT_ROUNDS {
            let gate_bytes = self.size().saturating_mul(BYTES_PER_GATE);
            if budget.is_spent() || gate_bytes > budget.memory_bytes() {
                break;
            }
            let stopped = Rc::clone(&self.sat.cb().0);
            stopped.set(false);
            let mut theory = Arithmetic {
                simplex: &mut self.simplex,
                gates: &self.gates,
                seen: &mut self.seen,
                levels: Vec::new(),
                watch: Watch { budget, stopped: &stopped, steps: 0 },
            };
            let found = self.sat.solve_limited_preserving_trail_th(&mut theory, &assumptions);
            let is_sat = found == lbool::TRUE && !stopped.get();
            let numbers = if is_sat { theory.simplex.solution() } else { Vec::new() };
            let is_fractional = |&index: &usize| {
                let unknown = &self.unknowns[index];
                unknown.is_integer
                    && !matches!(unknown.meaning, Meaning::Sum(_))
                    && !numbers[index].is_integer()
            };
            // Every second round splits along a row of the tableau, which ends searches that plain splits cannot.
            let along_rows = round >= PLAIN_SPLIT_ROUNDS && round % 2 == 0;
            let splits: Vec<(Variable, Linear)> = (0..numbers.len())
                .filter(is_fractional)
                .map(Variable)
                .map(|variable| {
                    let row = theory.simplex.row(variable).filter(|_| along_rows);
                    let mut movable = row.cloned().unwrap_or_default();
                    movable.terms.retain(|term| !theory.simplex.is_fixed(term.0));
                    (variable, movable)
                })
                .collect();
            self.sat.pop_model(&mut theory);
            if found == lbool::FALSE {
                return Answer::Unsat(
                    self.sat.unsat_core().iter().map(|&lit| !Lit::from_sat(lit)).collect(),
                );
            }
            if !is_sat {
                break;
            }
            let truths = self.sat.get_model().iter().map(|&value| value == lbool::TRUE).collect();
            let model = Model { truths, numbers };
            if splits.is_empty() {
                return Answer::Sat(self.with_dormant_values(model));
            }
            for (variable, row) in splits {
                let sum = self.without_whole_parts(variable, &row);
                let sum = if model.value(&sum).is_integer() { variable.into() } else { sum };
                self.split(&sum, model.value(&sum).floor());
            }
        }
        Answer::Unknown
    }

    /// `variable` less the nearest integer combination to `row`. A split on any sum is sound: it asserts nothing.
    fn without_whole_parts(&self, variable: Variable, row: &Linear) -> Linear {
        let half = &Number::ONE / &2.into();
        let integers = row.terms.iter().filter(|term| self.unknowns[term.0.0].is_integer);
        integers.fold(variable.into(), |sum: Linear, (other, factor)| {
            sum.plus_multiple(&-&(factor + &half).floor(), &self.expanded(*other))
        })
    }

    pub(crate) fn expanded(&self, variable: Variable) -> Linear {
        match &self.unknowns[variable.0].meaning {
            Meaning::Sum(sum) => sum.clone(),
            _ => variable.into(),
        }
    }

    fn with_dormant_values(&self, mut model: Model) -> Model {
        for (index, unknown) in self.unknowns.iter().enumerate() {
            if let (true, Meaning::Choice(condition, then, otherwise)) =
                (unknown.is_dormant, &unknown.meaning)
            {
                model.numbers[index] =
                    model.value(if model.holds(*condition) { then } else { otherwise });
            }
        }
        model
    }
}

struct Watch<'a> {
    budget: &'a Budget<'a>,
    stopped: &'a Cell<bool>,
    steps: u32,
}

impl Watch<'_> {
    fn must_stop(&mut self, entries: usize) -> bool {
        // A pivot of a large tableau is slow enough to be worth a look at the clock each time.
        self.steps += 1 + (entries / 256) as u32;
        if self.steps >= STEPS_BETWEEN_LOOKS {
            self.steps = 0;
            if self.budget.is_spent() || entries > self.budget.memory_bytes() / BYTES_PER_ENTRY {
                self.stopped.set(true);
            }
        }
        self.stopped.get()
    }
}

struct Arithmetic<'a> {
    simplex: &'a mut Simplex,
    gates: &'a [Gate],
    seen: &'a mut usize,
    /// For each decision: `seen` and the simplex's mark just before it.
    levels: Vec<(usize, usize)>,
    watch: Watch<'a>,
}

impl Arithmetic<'_> {
    fn catch_up(&mut self, trail: &[batsat::Lit]) -> Result<(), Failure> {
        self.watch.must_stop(0);
        while let Some(&lit) = trail.get(*self.seen) {
            let lit = Lit::from_sat(lit);
            if let Gate::Bound { variable, upper, lower } = &self.gates[lit.index()] {
                let (side, value) =
                    if lit.is_positive() { (Side::Upper, upper) } else { (Side::Lower, lower) };
                self.simplex.restrict(*variable, side, value, lit)?;
            }
            *self.seen += 1;
        }
        self.simplex.check(|entries| self.watch.must_stop(entries))
    }
}

impl batsat::Theory for Arithmetic<'_> {
    fn partial_check(&mut self, sat: &mut TheoryArg) {
        if let Err(Failure::Conflict(reasons)) = self.catch_up(sat.model()) {
            // batsat learns a one-literal conflict without looking at its level; the false literal avoids that path.
            let clause: Vec<batsat::Lit> =
                reasons.into_iter().chain([Lit::TRUE]).map(|lit| (!lit).to_sat()).collect();
            sat.raise_conflict(&clause, false);
        }
    }

    fn final_check(&mut self, sat: &mut TheoryArg) {
        self.partial_check(sat);
    }

    fn create_level(&mut self) {
        self.levels.push((*self.seen, self.simplex.mark()));
    }

    fn pop_levels(&mut self, count: usize) {
        if let Some((seen, mark)) = self.levels.drain(self.levels.len() - count..).next() {
            *self.seen = seen;
            self.simplex.rewind(mark);
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: batsat::Lit) -> &[batsat::Lit] {
        unreachable!("the theory propagates nothing")
    }
}
