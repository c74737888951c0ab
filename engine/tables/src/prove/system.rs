//! The part of a spec that some formulas depend on, as a state and a step.

use std::{
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use auscult_solver::{Linear, Lit, Number, Solver};
use rustc_hash::{FxHashMap, FxHashSet};

use super::encode::{Encoder, Past, Term};
use crate::{
    run::Run,
    spec::{Id, Op, Part, RowId, Sort, Spec, Type},
};

/// One thing that the next tick needs to know of the past.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Register {
    /// The value of a variable or a `held_for`, this many ticks before the next one.
    Earlier(Id, usize),
    /// For how many ticks in a row a condition has held.
    Streak(Id),
}

#[derive(Clone)]
pub struct System {
    pub spec: Rc<Spec>,
    /// What a run shows. All its assumptions bind.
    pub scope: Rc<Part>,
    /// In order of evaluation.
    pub variables: Vec<Id>,
    pub registers: Vec<Register>,
    /// Past this length, no `held_for` can tell one streak of a condition from another.
    pub longest_streaks: BTreeMap<Id, usize>,
    /// Every table here is proved complete, disjoint and in range, so each is a function that keeps its type.
    pub is_sound: bool,
}

/// One tick in a solver.
pub struct Tick {
    pub encoder: Encoder,
    /// The registers after it.
    pub state: Vec<Term>,
    /// Whatever is chosen freely belongs to its type.
    pub typed: Lit,
    /// In the order of the scope's assumptions.
    pub assumed: Vec<Lit>,
    /// When each row with a result applies.
    pub applies: Vec<(RowId, Lit)>,
}

impl Tick {
    pub fn allowed(&self, solver: &mut Solver) -> Lit {
        solver.and(self.assumed.iter().copied().chain([self.typed]))
    }
}

impl System {
    pub fn new(spec: &Rc<Spec>, formulas: Vec<Id>, sound_tables: &[bool]) -> Self {
        let scope = Rc::new(spec.scope(formulas.iter().copied()));
        let assumed =
            || scope.assumptions.iter().map(|&index| spec.assumptions[index].formula.node);
        let mut pending: Vec<(Id, usize)> =
            formulas.into_iter().chain(assumed()).map(|formula| (formula, 0)).collect();
        let (mut variables, mut registers, mut longest_streaks) =
            (Vec::new(), BTreeSet::new(), BTreeMap::new());
        let mut seen = FxHashSet::default();
        while let Some((node, back)) = pending.pop() {
            match &spec.nodes[node].op {
                _ if !seen.insert((node, back)) => {}
                Op::Variable(_) | Op::Held(..) if back > 0 => {
                    registers.insert(Register::Earlier(node, back));
                    pending.push((node, back - 1));
                }
                Op::Variable(variable) => {
                    variables.push(*variable);
                    pending.extend(
                        spec.table_of(*variable)
                            .into_iter()
                            .flat_map(|table| spec.formulas_of(table))
                            .map(|formula| (formula, 0)),
                    );
                }
                Op::Held(condition, ticks) => {
                    registers.insert(Register::Streak(*condition));
                    let longest = longest_streaks.entry(*condition).or_insert(0);
                    *longest = *ticks.max(longest);
                    pending.push((*condition, 0));
                }
                Op::Prev(operand, more) => pending.push((*operand, back + more)),
                op => pending.extend(op.operands().into_iter().map(|operand| (operand, back))),
            }
        }
        variables.sort_by_key(|&variable| spec.variables[variable].rank);
        // An assumption on this tick's outputs could have lent a table the very type that its check was to prove.
        let is_sound = variables
            .iter()
            .filter_map(|&variable| spec.variables[variable].table)
            .all(|table| sound_tables[table])
            && spec.reads_now(assumed()).into_iter().all(|variable| spec.is_input(variable));
        Self {
            spec: Rc::clone(spec),
            scope,
            variables,
            registers: registers.into_iter().collect(),
            longest_streaks,
            is_sound,
        }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (&self.variables, &self.registers, &self.scope.assumptions, self.is_sound)
            == (&other.variables, &other.registers, &other.scope.assumptions, other.is_sound)
    }

    pub fn sort(&self, register: Register) -> &Sort {
        match register {
            Register::Streak(_) => &Sort::Int,
            Register::Earlier(node, _) => {
                self.spec.variables.get(node).map_or(&Sort::Bool, |variable| &variable.ty.sort)
            }
        }
    }

    /// Any state that the types allow. A table that is not known to be sound may break its number's range.
    pub fn any_state(&self, solver: &mut Solver) -> Vec<Term> {
        let register = |&register: &Register| {
            let term = Term::fresh(solver, self.sort(register));
            let fits = match register {
                Register::Streak(_) => solver.at_most(&0.into(), term.number()),
                Register::Earlier(node, _) => match self.spec.variables.get(node) {
                    Some(variable)
                        if self.is_sound
                            || variable.table.is_none()
                            || !variable.ty.sort.is_number() =>
                    {
                        term.fits(solver, &variable.ty)
                    }
                    _ => Lit::TRUE,
                },
            };
            solver.assert(fits);
            term
        };
        self.registers.iter().map(register).collect()
    }

    pub fn state_after(&self, run: &Run) -> Vec<Term> {
        let value = |register| match register {
            Register::Earlier(node, back) => {
                run.value(node, run.moments.len().saturating_sub(back))
            }
            Register::Streak(condition) => Number::from(run.streak(condition, run.last()) as i64),
        };
        self.registers
            .iter()
            .map(|&register| Term::constant(self.sort(register), value(register)))
            .collect()
    }

    pub fn start(&self, solver: &mut Solver) -> Tick {
        let mut builder = Builder::new(self, solver, Past::None);
        for &id in &self.variables {
            let variable = &self.spec.variables[id];
            let term = if variable.table.is_some() {
                Term::constant(&variable.ty.sort, variable.initial.clone())
            } else {
                builder.any(&variable.ty)
            };
            builder.encoder.known.insert((id, 0), term);
        }
        let register = |&register: &Register| match register {
            Register::Earlier(node, _) => builder.term(node, 0),
            Register::Streak(condition) => builder.streak(condition, &0.into()),
        };
        let state = self.registers.iter().map(register).collect();
        builder.finish(state, Vec::new())
    }

    pub fn step(&self, solver: &mut Solver, before: &[Term]) -> Tick {
        self.step_with(solver, before, &FxHashMap::default())
    }

    /// A row with a switch gives its result while the switch is on, and any value of the type otherwise.
    pub fn step_with(
        &self,
        solver: &mut Solver,
        before: &[Term],
        switches: &FxHashMap<RowId, Lit>,
    ) -> Tick {
        let (mut streaks, mut known) = (FxHashMap::default(), FxHashMap::default());
        for (&register, term) in self.registers.iter().zip(before) {
            match register {
                Register::Earlier(node, back) => drop(known.insert((node, back), term.clone())),
                Register::Streak(condition) => {
                    drop(streaks.insert(condition, term.number().clone()))
                }
            }
        }
        let mut builder = Builder::new(self, solver, Past::Streaks(streaks));
        builder.encoder.known = known;
        for &variable in &self.variables {
            let ty = &self.spec.variables[variable].ty;
            let term = match self.spec.table_of(variable) {
                Some(table) => {
                    let any = (!self.is_sound || !switches.is_empty()).then(|| builder.any(ty));
                    builder.level(&table.top, Lit::TRUE, any.as_ref(), switches)
                }
                None => builder.any(ty),
            };
            builder.encoder.known.insert((variable, 0), term);
        }
        let register = |(&register, old): (&Register, &Term)| match register {
            Register::Earlier(node, back) => builder.term(node, back - 1),
            Register::Streak(condition) => builder.streak(condition, old.number()),
        };
        let state = self.registers.iter().zip(before).map(register).collect();
        let assumed = self
            .scope
            .assumptions
            .iter()
            .map(|&index| builder.term(self.spec.assumptions[index].formula.node, 0).truth())
            .collect();
        builder.finish(state, assumed)
    }
}

struct Builder<'a> {
    system: &'a System,
    solver: &'a mut Solver,
    encoder: Encoder,
    typed: Vec<Lit>,
    applies: Vec<(RowId, Lit)>,
}

impl<'a> Builder<'a> {
    fn new(system: &'a System, solver: &'a mut Solver, past: Past) -> Self {
        Self { system, solver, encoder: Encoder::new(past), typed: Vec::new(), applies: Vec::new() }
    }

    fn finish(self, state: Vec<Term>, assumed: Vec<Lit>) -> Tick {
        Tick {
            encoder: self.encoder,
            state,
            typed: self.solver.and(self.typed),
            assumed,
            applies: self.applies,
        }
    }

    fn term(&mut self, node: Id, back: usize) -> Term {
        self.encoder.term(&self.system.spec, self.solver, node, back)
    }

    fn any(&mut self, ty: &Type) -> Term {
        let term = Term::fresh(self.solver, &ty.sort);
        self.typed.push(term.fits(self.solver, ty));
        term
    }

    fn streak(&mut self, condition: Id, before: &Linear) -> Term {
        let holds = self.term(condition, 0).truth();
        Term::Number(self.solver.choose(holds, &(before + &1.into()), &0.into()))
    }

    /// The value that sibling rows give. Unless the system is sound, that is any applicable row's, or `any` in a gap.
    fn level(
        &mut self,
        siblings: &[RowId],
        entered: Lit,
        any: Option<&Term>,
        switches: &FxHashMap<RowId, Lit>,
    ) -> Term {
        let system = self.system;
        let mut value = any.filter(|_| !system.is_sound).cloned();
        let mut later_applies = Lit::FALSE;
        for &id in siblings.iter().rev() {
            let row = &system.spec.rows[id];
            let mut taken = self.term(row.guard, 0).truth();
            let applies = self.solver.and([entered, taken]);
            let own = match &row.result {
                None => self.level(&row.children, applies, any, switches),
                Some(result) => {
                    self.applies.push((id, applies));
                    let result = self.term(result.value, 0);
                    switches.get(&id).zip(any).map_or(result.clone(), |(&switch, any)| {
                        result.or_else(self.solver, switch, any)
                    })
                }
            };
            if !system.is_sound {
                let yields = [self.solver.boolean(), later_applies];
                let yields = self.solver.and(yields);
                later_applies = self.solver.or([later_applies, taken]);
                taken = self.solver.and([taken, !yields]);
            }
            value =
                Some(value.map_or(own.clone(), |later| own.or_else(self.solver, taken, &later)));
        }
        value.expect("a level has a row")
    }
}
