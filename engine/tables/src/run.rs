//! The plain evaluator. It knows nothing of the solver, so it can confirm what the solver finds.

use std::{
    cell::RefCell,
    collections::{BTreeSet, BinaryHeap},
    rc::Rc,
};

use auscult_core::{Binding, FormulaPart, Step, Trace};
use auscult_solver::Number;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::spec::{Formula, Goal, Id, Op, Part, RowId, Spec, Table};

#[derive(Clone, Copy, PartialEq)]
pub enum Flaw {
    Gap,
    Overlap,
    OutOfRange,
}

impl Flaw {
    pub fn sentence(self, variable: &str) -> String {
        match self {
            Self::Gap => format!("No row of {variable} applies."),
            Self::Overlap => format!("Several rows of {variable} apply."),
            Self::OutOfRange => format!("The value of {variable} is outside its type."),
        }
    }
}

#[derive(Clone, Default)]
pub struct Moment {
    /// In the order of the scope's variables.
    pub values: Vec<Number>,
    /// The rows that gave the values.
    pub rows: Vec<RowId>,
    /// The tables that did not settle their variable.
    pub flaws: Vec<(Id, Flaw)>,
}

/// The values of some variables from tick 0 on.
#[derive(Clone)]
pub struct Run {
    pub spec: Rc<Spec>,
    pub scope: Rc<Part>,
    pub moments: Vec<Moment>,
    /// Where tick 0 lies. It is the first moment, except in a window onto a made-up past.
    origin: usize,
    order: Vec<Id>,
    /// For each condition of a `held_for`: how many ticks in a row it has held, at each tick.
    streaks: RefCell<FxHashMap<Id, Vec<usize>>>,
}

impl Run {
    pub fn new(spec: &Rc<Spec>, scope: &Rc<Part>) -> Self {
        let mut order = scope.variables.clone();
        order.sort_by_key(|&variable| spec.variables[variable].rank);
        Self {
            spec: Rc::clone(spec),
            scope: Rc::clone(scope),
            moments: Vec::new(),
            origin: 0,
            order,
            streaks: RefCell::default(),
        }
    }

    /// A past that need not obey the tables: `value(variable, back)` for `reach` ticks before `tick`.
    pub fn window(
        spec: &Rc<Spec>,
        scope: &Rc<Part>,
        reach: usize,
        tick: usize,
        value: impl Fn(Id, usize) -> Number,
    ) -> Self {
        let moment = |back| Moment {
            values: scope.variables.iter().map(|&variable| value(variable, back)).collect(),
            ..Moment::default()
        };
        Self {
            moments: (0..=reach).rev().map(moment).collect(),
            origin: reach.saturating_sub(tick),
            ..Self::new(spec, scope)
        }
    }

    pub fn last(&self) -> usize {
        self.moments.len() - 1
    }

    pub fn rewind(&mut self, ticks: usize) {
        self.moments.truncate(ticks);
        self.streaks.get_mut().values_mut().for_each(|streaks| streaks.truncate(ticks));
    }

    /// Adds a tick. An input without a proposal keeps its value. A table's variable takes its proposal
    /// only where the table leaves a choice: any value of the type in a gap, any applicable row in an overlap.
    pub fn step(&mut self, proposal: impl Fn(Id) -> Option<Number>) {
        let spec = Rc::clone(&self.spec);
        let initial = || {
            self.scope
                .variables
                .iter()
                .map(|&variable| spec.variables[variable].initial.clone())
                .collect()
        };
        let values = self.moments.last().map_or_else(initial, |before| before.values.clone());
        self.moments.push(Moment { values, ..Moment::default() });
        let tick = self.last();
        for index in 0..self.order.len() {
            let variable = self.order[index];
            let value = match spec.table_of(variable) {
                None => proposal(variable),
                Some(_) if tick == 0 => None,
                Some(table) => self.apply(table, proposal(variable)),
            };
            if let Some(value) = value {
                let slot = self.slot(variable);
                self.moments[tick].values[slot] = value;
            }
        }
    }

    fn apply(&mut self, table: &Table, proposal: Option<Number>) -> Option<Number> {
        let (tick, ty) = (self.last(), &self.spec.variables[table.variable].ty);
        let (mut results, mut flaw, mut has_gap) = (Vec::new(), None, false);
        let mut levels = vec![&table.top];
        while let Some(siblings) = levels.pop() {
            let applying: Vec<RowId> = siblings
                .iter()
                .copied()
                .filter(|&row| self.holds(self.spec.rows[row].guard, tick))
                .collect();
            has_gap |= applying.is_empty();
            if applying.len() != 1 {
                flaw = flaw.or(Some(if has_gap { Flaw::Gap } else { Flaw::Overlap }));
            }
            for row in applying {
                match &self.spec.rows[row].result {
                    Some(result) => results.push((row, self.value(result.value, tick))),
                    None => levels.push(&self.spec.rows[row].children),
                }
            }
        }
        let proposed = results.iter().position(|(_, value)| Some(value) == proposal.as_ref());
        let free = proposal.filter(|value| has_gap && proposed.is_none() && ty.contains(value));
        let moment = &mut self.moments[tick];
        let value = free.or_else(|| {
            let (row, value) = results.into_iter().nth(proposed.unwrap_or(0))?;
            moment.rows.push(row);
            flaw = flaw.or((!ty.contains(&value)).then_some(Flaw::OutOfRange));
            Some(value)
        });
        moment.flaws.extend(flaw.map(|flaw| (table.variable, flaw)));
        // In a gap the old value stays, if it is of the type.
        let old = &self.moments[tick].values[self.slot(table.variable)];
        value.or_else(|| {
            (!ty.contains(old)).then(|| self.spec.variables[table.variable].initial.clone())
        })
    }

    fn slot(&self, variable: Id) -> usize {
        self.scope
            .variables
            .binary_search(&variable)
            .expect("a scope holds all that its formulas read")
    }

    pub fn holds(&self, formula: Id, tick: usize) -> bool {
        !self.value(formula, tick).is_zero()
    }

    pub fn meets(&self, goal: &Goal) -> bool {
        goal.iter().all(|&(formula, wanted)| self.holds(formula, self.last()) == wanted)
    }

    pub fn value(&self, node: Id, tick: usize) -> Number {
        let value = |operand: &Id| self.value(*operand, tick);
        let truth = match &self.spec.nodes[node].op {
            Op::Variable(variable) => {
                return self.moments[tick].values[self.slot(*variable)].clone();
            }
            Op::Number(number) => return number.clone(),
            Op::Sum(terms) => {
                return terms
                    .iter()
                    .fold(Number::ZERO, |total, (factor, term)| &total + &(factor * &value(term)));
            }
            Op::Max(options) => return options.iter().map(value).max().unwrap_or_default(),
            Op::Floor(operand) => return value(operand).floor(),
            Op::Prev(operand, back) => return self.value(*operand, tick.saturating_sub(*back)),
            Op::Truth(truth) => *truth,
            Op::Not(operand) => value(operand).is_zero(),
            Op::And(operands) => operands.iter().all(|&operand| self.holds(operand, tick)),
            Op::Equal(left, right) => value(left) == value(right),
            Op::AtMost(left, right) => value(left) <= value(right),
            Op::Held(condition, back) => {
                tick >= self.origin + back && self.streak(*condition, tick) > *back
            }
        };
        i64::from(truth).into()
    }

    /// For how many ticks up to `tick` the condition has held without a break.
    pub fn streak(&self, condition: Id, tick: usize) -> usize {
        let known = self.streaks.borrow().get(&condition).map_or(0, Vec::len);
        for next in known..=tick {
            let holds = self.holds(condition, next);
            let mut all = self.streaks.borrow_mut();
            let streaks = all.entry(condition).or_default();
            streaks.push(if holds { streaks.last().unwrap_or(&0) + 1 } else { 0 });
        }
        self.streaks.borrow()[&condition][tick]
    }

    pub fn broken_assumptions(&self, tick: usize) -> impl Iterator<Item = usize> {
        let assumptions = self.scope.assumptions.iter().copied();
        assumptions.filter(move |&index| {
            tick > 0 && !self.holds(self.spec.assumptions[index].formula.node, tick)
        })
    }

    /// Whether the environment kept to the types and the assumptions throughout.
    pub fn is_allowed(&self) -> bool {
        let fits = |(&variable, value): (&Id, &Number)| {
            !self.spec.is_input(variable) || self.spec.variables[variable].ty.contains(value)
        };
        self.moments.iter().enumerate().all(|(tick, moment)| {
            self.scope.variables.iter().zip(&moment.values).all(fits)
                && self.broken_assumptions(tick).next().is_none()
        })
    }

    /// The rows that gave `formula` its value at the last tick.
    pub fn causes(&self, formula: Id) -> BTreeSet<RowId> {
        let (mut rows, mut seen) = (BTreeSet::new(), FxHashSet::default());
        // Later ticks come first, so that overlapping windows of a `held_for` are walked once.
        let mut pending = BinaryHeap::from([(self.last(), formula)]);
        let mut walked_from = FxHashMap::default();
        while let Some((tick, node)) = pending.pop() {
            match &self.spec.nodes[node].op {
                _ if !seen.insert((tick, node)) => {}
                Op::Variable(variable) => {
                    let table = self.spec.variables[*variable].table;
                    for &row in self.moments[tick]
                        .rows
                        .iter()
                        .filter(|&&row| Some(self.spec.rows[row].table) == table)
                    {
                        rows.insert(row);
                        pending.extend(
                            self.spec.path(Some(row)).into_iter().map(|(guard, _)| (tick, guard)),
                        );
                        pending.extend(
                            self.spec.rows[row].result.iter().map(|result| (tick, result.value)),
                        );
                    }
                }
                Op::Prev(operand, back) => pending.push((tick.saturating_sub(*back), *operand)),
                Op::Held(condition, back) => {
                    let first = tick.saturating_sub(self.streak(*condition, tick).min(*back));
                    let walked = walked_from.entry(node).or_insert(usize::MAX);
                    pending.extend(
                        (first..(tick + 1).min(*walked)).map(|earlier| (earlier, *condition)),
                    );
                    *walked = first.min(*walked);
                }
                Op::And(operands) if !self.holds(node, tick) => {
                    let culprit = operands.iter().find(|&&operand| !self.holds(operand, tick));
                    pending.extend(culprit.map(|&operand| (tick, operand)));
                }
                op => pending.extend(op.operands().into_iter().map(|operand| (tick, operand))),
            }
        }
        rows
    }

    pub fn show(&self, variable: Id, tick: usize) -> String {
        self.spec.variables[variable].ty.sort.show(&self.value(variable, tick))
    }

    pub fn trace(&self, failed: Option<&Formula>) -> Trace {
        let name = |variable: Id| &self.spec.variables[variable].name;
        let step = |(tick, moment): (usize, &Moment)| {
            let flaws: Vec<String> = moment
                .flaws
                .iter()
                .map(|&(variable, flaw)| flaw.sentence(name(variable)))
                .collect();
            Step {
                label: format!("tick {tick}"),
                parameters: Vec::new(),
                state: self
                    .scope
                    .variables
                    .iter()
                    .map(|&variable| Binding::new(name(variable), self.show(variable, tick)))
                    .collect(),
                note: (!flaws.is_empty()).then(|| flaws.join(" ")),
            }
        };
        let formula = failed.iter().flat_map(|formula| &formula.pieces).map(|piece| FormulaPart {
            depth: piece.depth,
            text: self.spec.text.words(piece.span),
            value: piece.sort.show(&self.value(piece.node, self.last())),
        });
        Trace {
            steps: self.moments.iter().enumerate().map(step).collect(),
            loops_to: None,
            formula: formula.collect(),
        }
    }
}
