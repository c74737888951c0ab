//! Building formulas: gates become clauses, and comparisons become bounds on simplex variables.

use std::{collections::BTreeMap, ops::Not};

use batsat::{SolverInterface, lbool};
use rustc_hash::FxHashMap;

use crate::{
    Linear, Number, Variable,
    search::Stop,
    simplex::{Simplex, Value},
};

/// How deep and how wide one comparison is pushed into conditional terms before the simplex takes over.
const LIFT_DEPTH: usize = 48;
const LIFT_STEPS: usize = 2_000;

/// A formula of one [`Solver`]. `!lit` is its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub(crate) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub(crate) fn to_sat(self) -> batsat::Lit {
        batsat::Lit::new(batsat::Var::unsafe_from_idx(self.0 >> 1), self.is_positive())
    }

    pub(crate) fn from_sat(lit: batsat::Lit) -> Self {
        Self(lit.var().idx() << 1 | u32::from(!lit.sign()))
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl From<bool> for Lit {
    fn from(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

pub(crate) enum Gate {
    Free,
    And(Vec<Lit>),
    /// True means `variable <= upper`, and false `variable >= lower`.
    Bound {
        variable: Variable,
        upper: Value,
        lower: Value,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Free,
    Sum(Linear),
    Choice(Lit, Linear, Linear),
    Floor(Linear),
}

pub(crate) struct Unknown {
    pub meaning: Meaning,
    pub is_integer: bool,
    /// A choice enters the simplex only when a comparison cannot be pushed into its branches.
    pub is_dormant: bool,
    /// The literal of each `variable <= value`.
    comparisons: BTreeMap<Value, Lit>,
}

/// An incremental solver. Equal formulas get the same literal, and constants are folded.
pub struct Solver {
    pub(crate) sat: batsat::Solver<Stop>,
    pub(crate) simplex: Simplex,
    pub(crate) gates: Vec<Gate>,
    pub(crate) unknowns: Vec<Unknown>,
    /// How much of the SAT solver's trail the simplex has seen.
    pub(crate) seen: usize,
    conjunctions: FxHashMap<Vec<Lit>, Lit>,
    named: FxHashMap<Meaning, Variable>,
    lifted: FxHashMap<(Variable, Number, bool), Lit>,
    waking: Vec<Variable>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    pub fn new() -> Self {
        let mut solver = Self {
            sat: batsat::Solver::default(),
            simplex: Simplex::default(),
            gates: Vec::new(),
            unknowns: Vec::new(),
            seen: 0,
            conjunctions: FxHashMap::default(),
            named: FxHashMap::default(),
            lifted: FxHashMap::default(),
            waking: Vec::new(),
        };
        let truth = solver.gate(Gate::And(Vec::new()), lbool::UNDEF);
        solver.assert(truth);
        solver
    }

    /// How many gates and variables there are. Each costs time in every later query.
    pub fn size(&self) -> usize {
        self.gates.len() + self.unknowns.len()
    }

    pub fn boolean(&mut self) -> Lit {
        self.gate(Gate::Free, lbool::UNDEF)
    }

    pub fn real(&mut self) -> Linear {
        self.unknown(Meaning::Free, false).into()
    }

    pub fn integer(&mut self) -> Linear {
        self.unknown(Meaning::Free, true).into()
    }

    /// Makes `formula` true in every later query.
    pub fn assert(&mut self, formula: Lit) {
        self.assert_any([formula]);
    }

    /// Makes one of `formulas` true in every later query.
    pub fn assert_any(&mut self, formulas: impl IntoIterator<Item = Lit>) {
        self.sat.add_clause_reuse(&mut formulas.into_iter().map(Lit::to_sat).collect());
    }

    pub fn and(&mut self, formulas: impl IntoIterator<Item = Lit>) -> Lit {
        let mut parts: Vec<Lit> = formulas.into_iter().filter(|&lit| lit != Lit::TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => return Lit::TRUE,
            [only] => return only,
            [Lit::FALSE, ..] => return Lit::FALSE,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => return Lit::FALSE,
            _ => {}
        }
        if let Some(&known) = self.conjunctions.get(&parts) {
            return known;
        }
        let all = self.gate(Gate::And(parts.clone()), lbool::UNDEF);
        for &part in &parts {
            self.assert_any([!all, part]);
        }
        self.assert_any(parts.iter().map(|&part| !part).chain([all]));
        self.conjunctions.insert(parts, all);
        all
    }

    pub fn or(&mut self, formulas: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(formulas.into_iter().map(Lit::not))
    }

    pub fn implies(&mut self, premise: Lit, conclusion: Lit) -> Lit {
        self.or([!premise, conclusion])
    }

    pub fn iff(&mut self, left: Lit, right: Lit) -> Lit {
        self.if_else(left, right, !right)
    }

    pub fn if_else(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Lit::TRUE, _) => self.or([condition, otherwise]),
            (_, Lit::TRUE) => self.or([!condition, then]),
            _ => {
                let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
                self.or(cases)
            }
        }
    }

    /// `left <= right`.
    pub fn at_most(&mut self, left: &Linear, right: &Linear) -> Lit {
        let mut steps = LIFT_STEPS;
        let lit = self.compare(&(left - right), false, LIFT_DEPTH, &mut steps);
        self.wake_choices();
        lit
    }

    /// `left < right`.
    pub fn less(&mut self, left: &Linear, right: &Linear) -> Lit {
        !self.at_most(right, left)
    }

    pub fn equal(&mut self, left: &Linear, right: &Linear) -> Lit {
        let both = [self.at_most(left, right), self.at_most(right, left)];
        self.and(both)
    }

    /// The number that is `then` if `condition` holds, and else `otherwise`.
    pub fn choose(&mut self, condition: Lit, then: &Linear, otherwise: &Linear) -> Linear {
        if condition == Lit::TRUE || then == otherwise {
            return then.clone();
        }
        if condition == Lit::FALSE {
            return otherwise.clone();
        }
        let is_integer = self.is_integer(then) && self.is_integer(otherwise);
        self.name(Meaning::Choice(condition, then.clone(), otherwise.clone()), is_integer).0.into()
    }

    /// The greatest integer that is at most `value`.
    pub fn floor(&mut self, value: &Linear) -> Linear {
        if let Some(constant) = value.as_constant() {
            return constant.floor().into();
        }
        if self.is_integer(value) {
            return value.clone();
        }
        let (floor, is_new) = self.name(Meaning::Floor(value.clone()), true);
        let floor = Linear::from(floor);
        if is_new {
            let (below, near) =
                (self.at_most(&floor, value), self.less(value, &(&floor + &1.into())));
            self.assert(below);
            self.assert(near);
        }
        floor
    }

    pub(crate) fn is_integer(&self, sum: &Linear) -> bool {
        sum.constant.is_integer()
            && self.is_over_integers(sum)
            && sum.terms.iter().all(|(_, factor)| factor.is_integer())
    }

    pub(crate) fn is_over_integers(&self, sum: &Linear) -> bool {
        sum.terms.iter().all(|(variable, _)| self.unknowns[variable.0].is_integer)
    }

    /// A case split on an integer `sum` at `floor`, which tries the side nearer to zero first.
    pub(crate) fn split(&mut self, sum: &Linear, floor: Number) {
        let (variable, scale) = self.variable_for(sum);
        let limit = &(&floor + &(&Number::ONE / &2.into())) / &scale;
        let downwards = lbool::new(!limit.is_negative());
        self.bound(variable, limit, false, downwards);
        self.wake_choices();
    }

    /// `sum < 0` or `sum <= 0`. Tables of constants become plain logic, which SAT decides far faster.
    fn compare(&mut self, sum: &Linear, is_strict: bool, depth: usize, steps: &mut usize) -> Lit {
        if let Some(value) = sum.as_constant() {
            return (value.is_negative() || (value.is_zero() && !is_strict)).into();
        }
        let (variable, scale) = self.variable_for(sum);
        let limit = &-&sum.constant / &scale;
        let is_strict = is_strict != scale.is_negative();
        let lit = match &self.unknowns[variable.0].meaning {
            Meaning::Choice(condition, then, otherwise) if depth > 0 && *steps > 0 => {
                let key = (variable, limit.clone(), is_strict);
                if let Some(&known) = self.lifted.get(&key) {
                    known
                } else {
                    *steps -= 1;
                    let (condition, limit) = (*condition, Linear::from(limit));
                    let [then, otherwise] = [then - &limit, otherwise - &limit]
                        .map(|branch| self.compare(&branch, is_strict, depth - 1, steps));
                    let lit = self.if_else(condition, then, otherwise);
                    self.lifted.insert(key, lit);
                    lit
                }
            }
            _ => self.bound(variable, limit, is_strict, lbool::UNDEF),
        };
        if scale.is_negative() { !lit } else { lit }
    }

    /// A variable and a scale whose product is `sum` less its constant.
    fn variable_for(&mut self, sum: &Linear) -> (Variable, Number) {
        if let [only] = &sum.terms[..] {
            return only.clone();
        }
        let content = sum.content();
        let scale = if sum.terms[0].1.is_negative() { -&content } else { content };
        let mut primitive = sum * &(&Number::ONE / &scale);
        primitive.constant = Number::ZERO;
        let (variable, is_new) =
            self.name(Meaning::Sum(primitive.clone()), self.is_over_integers(sum));
        if is_new {
            self.simplex.define(variable, &primitive);
            self.waking.extend(primitive.terms.iter().map(|term| term.0));
        }
        (variable, scale)
    }

    /// `variable < limit` or `variable <= limit`.
    fn bound(&mut self, variable: Variable, limit: Number, is_strict: bool, phase: lbool) -> Lit {
        let value = |real: &Number, delta: i64| Value { real: real.clone(), delta: delta.into() };
        let (upper, lower) = if self.unknowns[variable.0].is_integer {
            let most = if is_strict { &limit.ceil() - &Number::ONE } else { limit.floor() };
            (value(&most, 0), value(&(&most + &Number::ONE), 0))
        } else {
            (value(&limit, -i64::from(is_strict)), value(&limit, i64::from(!is_strict)))
        };
        let known = &self.unknowns[variable.0].comparisons;
        if let Some(&lit) = known.get(&upper) {
            return lit;
        }
        let tighter = known.range(..&upper).next_back().map(|(_, &lit)| lit);
        let looser = known.range(&upper..).next().map(|(_, &lit)| lit);
        let lit = self.gate(Gate::Bound { variable, upper: upper.clone(), lower }, phase);
        self.unknowns[variable.0].comparisons.insert(upper, lit);
        self.assert_any([!tighter.unwrap_or(Lit::FALSE), lit]);
        self.assert_any([!lit, looser.unwrap_or(Lit::TRUE)]);
        self.waking.push(variable);
        lit
    }

    /// Ties each choice that the simplex now mentions to its branches.
    fn wake_choices(&mut self) {
        while let Some(variable) = self.waking.pop() {
            let unknown = &mut self.unknowns[variable.0];
            if std::mem::take(&mut unknown.is_dormant)
                && let Meaning::Choice(condition, then, otherwise) = unknown.meaning.clone()
            {
                for (case, branch) in [(condition, then), (!condition, otherwise)] {
                    let difference = &branch - &variable.into();
                    for sum in [-&difference, difference] {
                        let holds = self.compare(&sum, false, 0, &mut 0);
                        self.assert_any([!case, holds]);
                    }
                }
            }
        }
    }

    fn gate(&mut self, gate: Gate, phase: lbool) -> Lit {
        self.gates.push(gate);
        Lit(self.sat.new_var(phase, true).idx() << 1)
    }

    fn name(&mut self, meaning: Meaning, is_integer: bool) -> (Variable, bool) {
        if let Some(&known) = self.named.get(&meaning) {
            return (known, false);
        }
        let variable = self.unknown(meaning.clone(), is_integer);
        self.named.insert(meaning, variable);
        (variable, true)
    }

    fn unknown(&mut self, meaning: Meaning, is_integer: bool) -> Variable {
        let is_dormant = matches!(meaning, Meaning::Choice(..));
        self.unknowns.push(Unknown {
            meaning,
            is_integer,
            is_dormant,
            comparisons: BTreeMap::new(),
        });
        self.simplex.add_variable()
    }
}
