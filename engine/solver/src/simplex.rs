//! The general simplex with bounds that can be taken back, on exact numbers.

use std::collections::BTreeSet;

use crate::{Linear, Lit, Number, Variable};

/// After this many pivots in one check, Bland's rule takes over: it is slower, and cannot cycle.
const GREEDY_PIVOTS: usize = 64;

/// `real + delta·δ` for an infinitesimal δ, which turns strict bounds into weak ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value {
    pub real: Number,
    pub delta: Number,
}

impl Value {
    fn plus_multiple(&self, factor: &Number, other: &Self) -> Self {
        Self {
            real: &self.real + &(factor * &other.real),
            delta: &self.delta + &(factor * &other.delta),
        }
    }

    fn minus(&self, other: &Self) -> Self {
        Self { real: &self.real - &other.real, delta: &self.delta - &other.delta }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    fn flipped_if(self, flip: bool) -> Self {
        if (self == Self::Lower) == flip { Self::Upper } else { Self::Lower }
    }

    fn is_broken(self, value: &Value, bound: &Value) -> bool {
        if self == Self::Lower { value < bound } else { value > bound }
    }
}

struct Bound {
    value: Value,
    reason: Lit,
}

#[derive(Default)]
struct Column {
    value: Value,
    bounds: [Option<Bound>; 2],
    /// For a basic variable: its value in terms of the others.
    row: Option<Linear>,
    /// For any other: the basic variables whose rows mention it.
    users: Vec<Variable>,
}

pub enum Failure {
    /// These literals cannot all be true.
    Conflict(Vec<Lit>),
    Stopped,
}

/// Every variable that is not basic lies within its bounds, and every row's equation holds.
#[derive(Default)]
pub struct Simplex {
    columns: Vec<Column>,
    /// Includes every basic variable that is out of bounds.
    suspects: BTreeSet<Variable>,
    undo: Vec<(Variable, Side, Option<Bound>)>,
    pub entries: usize,
}

impl Simplex {
    pub fn add_variable(&mut self) -> Variable {
        self.columns.push(Column::default());
        Variable(self.columns.len() - 1)
    }

    /// Makes the new variable `basic` stand for `sum`, which has no constant.
    pub fn define(&mut self, basic: Variable, sum: &Linear) {
        let (mut row, mut value) = (Linear::default(), Value::default());
        for (variable, factor) in &sum.terms {
            let column = &self.columns[variable.0];
            row = row.plus_multiple(factor, column.row.as_ref().unwrap_or(&(*variable).into()));
            value = value.plus_multiple(factor, &column.value);
        }
        self.columns[basic.0].value = value;
        self.set_row(basic, Some(row));
    }

    pub fn row(&self, variable: Variable) -> Option<&Linear> {
        self.columns[variable.0].row.as_ref()
    }

    pub fn is_fixed(&self, variable: Variable) -> bool {
        matches!(&self.columns[variable.0].bounds, [Some(low), Some(high)] if low.value == high.value)
    }

    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    pub fn rewind(&mut self, mark: usize) {
        for (variable, side, bound) in self.undo.drain(mark..).rev() {
            self.columns[variable.0].bounds[side as usize] = bound;
        }
    }

    pub fn restrict(
        &mut self,
        variable: Variable,
        side: Side,
        value: &Value,
        reason: Lit,
    ) -> Result<(), Failure> {
        if self.bound(variable, side).is_some_and(|old| !side.is_broken(&old.value, value)) {
            return Ok(());
        }
        if let Some(opposite) = self.bound(variable, side.flipped_if(true))
            && side.is_broken(&opposite.value, value)
        {
            return Err(Failure::Conflict(vec![reason, opposite.reason]));
        }
        let column = &mut self.columns[variable.0];
        let old = column.bounds[side as usize].replace(Bound { value: value.clone(), reason });
        self.undo.push((variable, side, old));
        if side.is_broken(&column.value, value) {
            if column.row.is_some() {
                self.suspects.insert(variable);
            } else {
                let change = value.minus(&column.value);
                self.shift(variable, &Number::ONE, &change);
            }
        }
        Ok(())
    }

    /// Moves every variable within its bounds. `stop` is asked at each pivot, with the size of the tableau.
    pub fn check(&mut self, mut stop: impl FnMut(usize) -> bool) -> Result<(), Failure> {
        let mut pivots = 0;
        while let Some(&basic) = self.suspects.first() {
            let column = &self.columns[basic.0];
            let broken = [Side::Lower, Side::Upper].into_iter().find_map(|side| {
                let bound = self.bound(basic, side)?;
                side.is_broken(&column.value, &bound.value).then_some((side, bound))
            });
            let (Some((side, bound)), Some(row)) = (broken, &column.row) else {
                self.suspects.pop_first();
                continue;
            };
            // The bound, if any, that keeps a variable of the row from moving the way that would help.
            let obstacle = |(variable, factor): &(Variable, Number)| {
                self.bound(*variable, side.flipped_if(!factor.is_negative()))
                    .filter(|limit| limit.value == self.columns[variable.0].value)
            };
            let mut free = row.terms.iter().filter(|term| obstacle(term).is_none());
            let entering = if pivots < GREEDY_PIVOTS {
                free.min_by_key(|(variable, _)| self.columns[variable.0].users.len())
            } else {
                free.next()
            };
            let Some((entering, factor)) = entering else {
                let limits = row.terms.iter().filter_map(obstacle).chain([bound]);
                return Err(Failure::Conflict(limits.map(|limit| limit.reason).collect()));
            };
            if stop(self.entries) {
                return Err(Failure::Stopped);
            }
            let (entering, inverse) = (*entering, &Number::ONE / factor);
            let change = bound.value.minus(&column.value);
            let solved = Linear::from(entering).plus_multiple(&inverse, &(&basic.into() - row));
            self.shift(entering, &inverse, &change);
            self.pivot(basic, entering, solved);
            pivots += 1;
        }
        Ok(())
    }

    /// Every variable's value, with a short decimal for δ that keeps all bounds.
    pub fn solution(&self) -> Vec<Number> {
        let mut delta = &Number::ONE / &Number::from(2);
        let mut finer = Number::ONE;
        for column in &self.columns {
            let [low, high] = &column.bounds;
            let below = low.iter().map(|low| (&low.value, &column.value));
            for (less, more) in below.chain(high.iter().map(|high| (&column.value, &high.value))) {
                if less.real < more.real && less.delta > more.delta {
                    let most = &(&more.real - &less.real) / &(&less.delta - &more.delta);
                    while delta > most {
                        finer = &finer / &Number::from(10);
                        delta = finer.clone();
                    }
                }
            }
        }
        let concrete = |Value { real, delta: times }: &Value| {
            if times.is_zero() { real.clone() } else { real + &(times * &delta) }
        };
        self.columns.iter().map(|column| concrete(&column.value)).collect()
    }

    fn bound(&self, variable: Variable, side: Side) -> Option<&Bound> {
        self.columns[variable.0].bounds[side as usize].as_ref()
    }

    /// Adds `factor * change` to a variable that is not basic.
    fn shift(&mut self, variable: Variable, factor: &Number, change: &Value) {
        let column = &mut self.columns[variable.0];
        column.value = column.value.plus_multiple(factor, change);
        for index in 0..column.users.len() {
            let user = self.columns[variable.0].users[index];
            let column = &mut self.columns[user.0];
            let weight = column.row.as_ref().and_then(|row| row.coefficient(variable));
            let weight = weight.expect("a user's row mentions the variable") * factor;
            column.value = column.value.plus_multiple(&weight, change);
            self.suspects.insert(user);
        }
    }

    fn pivot(&mut self, leaving: Variable, entering: Variable, solved: Linear) {
        self.set_row(leaving, None);
        let difference = &solved - &entering.into();
        for user in std::mem::take(&mut self.columns[entering.0].users) {
            let row = self.row(user).expect("a user is basic");
            let factor = row.coefficient(entering).expect("a user's row mentions the variable");
            self.set_row(user, Some(row.plus_multiple(factor, &difference)));
        }
        self.set_row(entering, Some(solved));
        self.suspects.insert(entering);
    }

    fn set_row(&mut self, basic: Variable, row: Option<Linear>) {
        let none = Linear::default();
        let old = self.columns[basic.0].row.take().unwrap_or_default();
        let new = row.as_ref().unwrap_or(&none);
        for (gone, _) in old.terms.iter().filter(|term| new.coefficient(term.0).is_none()) {
            self.columns[gone.0].users.retain(|&user| user != basic);
        }
        for (come, _) in new.terms.iter().filter(|term| old.coefficient(term.0).is_none()) {
            self.columns[come.0].users.push(basic);
        }
        self.entries = self.entries + new.terms.len() - old.terms.len();
        self.columns[basic.0].row = row;
    }
}
