//! Model-based projection: from one solution to a whole region of solutions over chosen variables.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::{
    Linear, Lit, Model, Number, Solver, Variable,
    formula::{Gate, Meaning},
};

/// `sum < 0` or `sum <= 0`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Inequality {
    pub sum: Linear,
    pub is_strict: bool,
}

/// A conjunction.
#[derive(Clone, Debug, Default)]
pub struct Projection {
    /// Literals of [`Solver::boolean`]s.
    pub booleans: Vec<Lit>,
    pub inequalities: Vec<Inequality>,
}

impl Solver {
    /// A region around `model`, over Booleans and the numbers that `keep` accepts, in every point of
    /// which the other numbers have values that make all `formulas` true. Assertions play no part.
    pub fn project(
        &self,
        model: &Model,
        formulas: &[Lit],
        keep: impl Fn(Variable) -> bool,
    ) -> Projection {
        let Projection { booleans, mut inequalities } = self.implicant(model, formulas);
        let variables = inequalities.iter().flat_map(|inequality| &inequality.sum.terms);
        let reals_first: BTreeSet<(bool, Variable)> = variables
            .filter(|term| !keep(term.0))
            .map(|term| (self.unknowns[term.0.0].is_integer, term.0))
            .collect();
        for (_, variable) in reals_first {
            inequalities = self.eliminate(variable, self.tidy(inequalities), model);
        }
        Projection { booleans, inequalities: self.tidy(inequalities) }
    }

    /// Enough of the model's Booleans and comparisons to make `formulas` true, with choices resolved.
    fn implicant(&self, model: &Model, formulas: &[Lit]) -> Projection {
        let mut found = Projection::default();
        let (mut pending, mut visited) = (formulas.to_vec(), FxHashSet::default());
        let mut floors = FxHashSet::default();
        while let Some(lit) = pending.pop() {
            if !visited.insert(lit) {
                continue;
            }
            let mut raw = Vec::new();
            match &self.gates[lit.index()] {
                Gate::Free => found.booleans.push(lit),
                Gate::And(parts) if lit.is_positive() => pending.extend(parts),
                Gate::And(parts) => {
                    let reasons = parts.iter().map(|&part| !part).filter(|&part| model.holds(part));
                    pending.extend(reasons.min_by_key(|reason| !visited.contains(reason)));
                }
                Gate::Bound { variable, upper, lower } => {
                    let limit = if lit.is_positive() { upper } else { lower };
                    let excess = &self.expanded(*variable) - &limit.real.clone().into();
                    let sum = if lit.is_positive() { excess } else { -&excess };
                    raw.push(Inequality { sum, is_strict: !limit.delta.is_zero() });
                }
            }
            while let Some(Inequality { mut sum, is_strict }) = raw.pop() {
                while let Some((variable, Meaning::Choice(condition, then, otherwise))) =
                    (sum.terms.iter().rev())
                        .map(|term| (term.0, &self.unknowns[term.0.0].meaning))
                        .find(|(_, meaning)| matches!(meaning, Meaning::Choice(..)))
                {
                    let taken = model.holds(*condition);
                    pending.push(if taken { *condition } else { !*condition });
                    sum = sum.substitute(variable, if taken { then } else { otherwise });
                }
                for &(variable, _) in &sum.terms {
                    if let Meaning::Floor(value) = &self.unknowns[variable.0].meaning
                        && floors.insert(variable)
                    {
                        let rest = value - &variable.into();
                        raw.push(Inequality { sum: -&rest, is_strict: false });
                        raw.push(Inequality { sum: &rest - &1.into(), is_strict: true });
                    }
                }
                found.inequalities.push(Inequality { sum, is_strict });
            }
        }
        found
    }

    /// Scales to coprime coefficients, rounds where all variables are integers, and keeps the tightest of parallels.
    fn tidy(&self, mut inequalities: Vec<Inequality>) -> Vec<Inequality> {
        inequalities.retain(|inequality| !inequality.sum.terms.is_empty());
        for Inequality { sum, is_strict } in &mut inequalities {
            *sum = &*sum * &(&Number::ONE / &sum.content());
            if self.is_over_integers(sum) {
                let was_strict = std::mem::take(is_strict);
                sum.constant = if was_strict {
                    &sum.constant.floor() + &Number::ONE
                } else {
                    sum.constant.ceil()
                };
            }
        }
        inequalities.sort_by(|a, b| b.cmp(a));
        inequalities.dedup_by(|a, b| a.sum.terms == b.sum.terms);
        inequalities
    }

    /// Puts `variable` at its greatest lower bound in the model, or at its value where integers forbid that.
    fn eliminate(
        &self,
        variable: Variable,
        all: Vec<Inequality>,
        model: &Model,
    ) -> Vec<Inequality> {
        let (bounds, mut rest): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|inequality| inequality.sum.coefficient(variable).is_some());
        let factor =
            |bound: &Inequality| bound.sum.coefficient(variable).cloned().unwrap_or_default();
        let (lower, upper): (Vec<_>, Vec<_>) =
            bounds.iter().partition(|bound| factor(bound).is_negative());
        let limit = |bound: &Inequality| {
            Linear::from(variable).plus_multiple(&(&Number::from(-1) / &factor(bound)), &bound.sum)
        };
        let greatest =
            lower.iter().max_by_key(|bound| (model.value(&limit(bound)), bound.is_strict));
        let Some(greatest) = greatest.filter(|_| !upper.is_empty()) else { return rest };
        let (value, is_open) = match limit(greatest) {
            value if !self.unknowns[variable.0].is_integer => (value, greatest.is_strict),
            value if self.is_integer(&value) && !greatest.is_strict => (value, false),
            _ => (model.value(&variable.into()).into(), false),
        };
        rest.extend(bounds.iter().map(|bound| Inequality {
            sum: bound.sum.substitute(variable, &value),
            is_strict: if is_open { !factor(bound).is_negative() } else { bound.is_strict },
        }));
        rest
    }
}
