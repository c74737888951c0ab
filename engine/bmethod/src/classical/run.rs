//! Runs a machine. A state holds its constants and variables, and is known by its number.

use std::{collections::BTreeSet, ops::Range, rc::Rc};

use auscult_core::{Binding, Budget, Place, wording};
use auscult_explore::{StateId, Store};

use super::{
    Machine,
    substitution::{Located, Substitution, plain},
};
use crate::{
    eval::{Code, Compiler, Ended, Fault, Flow, Frame, Packer, Plan, Value},
    math::{Form, Op, Term, Variable, well_defined},
};

const FUEL: u64 = 2_000_000;

/// A broken invariant or precondition, or a formula with no meaning.
#[derive(Clone)]
pub struct Breach {
    pub what: String,
    pub place: Place,
}

#[derive(Default)]
pub struct Calls {
    /// Each call as B writes it, and the state after it.
    pub steps: Vec<(Rc<str>, StateId)>,
    pub breach: Option<Breach>,
}

/// What went wrong at a place: a fault, or else a false condition.
type Halt = (Option<Fault>, Range<usize>);
type Writes = Vec<(usize, Value)>;

/// A search passes over undefined cases, so `defined` is tested first.
struct Guarded<T> {
    defined: Code,
    inner: T,
    span: Range<usize>,
}

impl<T> Guarded<T> {
    fn run<R>(
        &self,
        frame: &mut Frame,
        work: impl FnOnce(&T, &mut Frame) -> Result<R, Fault>,
    ) -> Result<R, Halt> {
        let defined =
            self.defined.truth(frame).and_then(|it| it.then_some(()).ok_or(Fault::Undefined));
        defined
            .and_then(|()| work(&self.inner, frame))
            .map_err(|fault| (Some(fault), self.span.clone()))
    }
}

enum Action {
    Assign(usize, Guarded<Code>),
    Any(Vec<usize>, Guarded<Plan>, Box<Self>),
    Require(Guarded<Code>, Box<Self>),
    Choice(Vec<Self>),
    Parallel(Vec<Self>),
    Sequence(Vec<Self>),
}

fn binds(term: &Term) -> bool {
    matches!(term.form(), Form::Bind(..)) || term.parts().iter().any(binds)
}

fn code(compiler: &mut Compiler, (term, span): &Located) -> Guarded<Code> {
    let defined = if binds(term) { well_defined(term) } else { Term::bool(true) };
    Guarded {
        defined: compiler.compile(&defined),
        inner: compiler.compile(term),
        span: span.clone(),
    }
}

fn slots(compiler: &mut Compiler, variables: &[Variable]) -> Vec<usize> {
    variables.iter().map(|it| compiler.slot(&it.name)).collect()
}

fn any(
    compiler: &mut Compiler,
    unknowns: &[Variable],
    (term, span): &Located,
    body: Action,
) -> Action {
    // One search for each conjunct, so that those before it narrow the unknowns.
    let conjuncts = if unknowns.is_empty() && !binds(term) { Vec::new() } else { term.conjuncts() };
    let needs = conjuncts.iter().map(well_defined).enumerate().filter(|(_, need)| !need.is_true());
    let defined = Term::all(needs.map(|(index, need)| {
        let undefined = Term::all(conjuncts[..index].iter().cloned().chain([need.negated()]));
        Term::exists(unknowns, &undefined).negated()
    }));
    let plan = Guarded {
        defined: compiler.compile(&defined),
        inner: compiler.plan(unknowns, [term]),
        span: span.clone(),
    };
    Action::Any(slots(compiler, unknowns), plan, body.into())
}

fn action(compiler: &mut Compiler, substitution: &Substitution) -> Action {
    let mut each = |parts: &[Substitution]| parts.iter().map(|it| action(compiler, it)).collect();
    match substitution {
        Substitution::Choice(parts) => Action::Choice(each(parts)),
        Substitution::Parallel(parts) => Action::Parallel(each(parts)),
        Substitution::Sequence(parts) => Action::Sequence(each(parts)),
        Substitution::Assign(name, value) => {
            Action::Assign(compiler.slot(name), code(compiler, value))
        }
        Substitution::Require(condition, body) => {
            Action::Require(code(compiler, condition), action(compiler, body).into())
        }
        Substitution::Any(unknowns, condition, body) => {
            let body = action(compiler, body);
            any(compiler, unknowns, condition, body)
        }
    }
}

impl Action {
    /// Runs with `writes` in force, and adds them to each outcome.
    fn after(
        &self,
        writes: &Writes,
        frame: &mut Frame,
        clipped: &mut bool,
    ) -> Result<Vec<Writes>, Halt> {
        let old: Writes = writes
            .iter()
            .map(|(slot, new)| (*slot, std::mem::replace(&mut frame.slots[*slot], new.clone())))
            .collect();
        let outcomes = self.outcomes(frame, clipped);
        old.into_iter().rev().for_each(|(slot, value)| frame.slots[slot] = value);
        Ok(outcomes?.into_iter().map(|more| [&writes[..], &more].concat()).collect())
    }

    fn outcomes(&self, frame: &mut Frame, clipped: &mut bool) -> Result<Vec<Writes>, Halt> {
        let mut all = Vec::new();
        frame.spend(1).map_err(|fault| (Some(fault), 0..0))?;
        match self {
            Self::Assign(slot, value) => all.push(vec![(*slot, value.run(frame, Code::value)?)]),
            Self::Require(condition, body) if condition.run(frame, Code::truth)? => {
                return body.outcomes(frame, clipped);
            }
            Self::Require(condition, _) => return Err((None, condition.span.clone())),
            Self::Any(slots, plan, body) => {
                let mut solutions: Vec<Writes> = Vec::new();
                let mut keep = |frame: &mut Frame| {
                    solutions.push(
                        slots.iter().map(|&slot| (slot, frame.slots[slot].clone())).collect(),
                    );
                    frame.spend(4).map(|()| Flow::More)
                };
                *clipped |=
                    plan.run(frame, |plan, frame| plan.solve(frame, &mut keep))? == Ended::Clipped;
                for solution in &solutions {
                    all.extend(body.after(solution, frame, clipped)?);
                }
            }
            Self::Choice(parts) => {
                for part in parts {
                    all.extend(part.outcomes(frame, clipped)?);
                }
            }
            Self::Parallel(parts) | Self::Sequence(parts) => {
                all.push(Writes::new());
                for part in parts {
                    for writes in std::mem::take(&mut all) {
                        all.extend(match self {
                            Self::Sequence(_) => part.after(&writes, frame, clipped)?,
                            _ => part
                                .outcomes(frame, clipped)?
                                .into_iter()
                                .map(|more| [&writes[..], &more].concat())
                                .collect(),
                        });
                    }
                }
            }
        }
        Ok(all)
    }
}

struct Compiled {
    /// The parameters, then the results.
    slots: Vec<usize>,
    /// With the precondition as a guard, and as a duty of whoever gives the parameters.
    free: Action,
    called: Action,
    has_run: bool,
}

pub struct Runner<'m> {
    machine: &'m Machine,
    budget: &'m Budget<'m>,
    frame: Frame,
    /// The slots of a state.
    slots: Vec<usize>,
    invariants: Vec<Guarded<Code>>,
    operations: Vec<Compiled>,
    store: Store,
    packer: Packer,
    starts: usize,
    clipped: bool,
    known_good: Vec<bool>,
}

impl<'m> Runner<'m> {
    /// An error, here and below, is the reason why there can be no verdict.
    pub fn new(machine: &'m Machine, budget: &'m Budget<'m>) -> Result<Self, String> {
        let compiler = &mut Compiler::new(&machine.world);
        let start = action(compiler, &machine.initialisation);
        let start = any(
            compiler,
            &machine.constants,
            &(Term::all(machine.properties.clone()), 0..0),
            start,
        );
        let mut operations = Vec::new();
        for it in &machine.operations {
            let both = (it.precondition.0.with(Op::And, &it.guard.0), it.precondition.1.clone());
            let [free, called] =
                [(&it.parameters[..], &both), (&[][..], &it.guard)].map(|(unknowns, guard)| {
                    let body = action(compiler, &it.body);
                    any(compiler, unknowns, guard, body)
                });
            let called = Action::Require(code(compiler, &it.precondition), called.into());
            let slots = slots(compiler, &[&it.parameters[..], &it.results].concat());
            operations.push(Compiled { slots, free, called, has_run: false });
        }
        let invariants = machine.invariants.iter().map(|it| code(compiler, it)).collect();
        let slots = slots(compiler, &[&machine.constants[..], &machine.variables].concat());
        let (frame, store, packer) = (
            compiler.frame(FUEL),
            Store::new(slots.len() + 1, budget.memory_bytes() / 4),
            Packer::default(),
        );
        let mut runner = Self {
            machine,
            budget,
            frame,
            slots,
            invariants,
            operations,
            store,
            packer,
            starts: 0,
            clipped: false,
            known_good: Vec::new(),
        };
        let outcomes = start.outcomes(&mut runner.frame, &mut runner.clipped);
        for writes in outcomes.map_err(|halt| {
            format!(
                "the machine cannot start, as {}",
                halt.0.map_or("a precondition is false".into(), |it| it.to_string())
            )
        })? {
            runner.starts = runner.starts.max(runner.number(&writes)? as usize + 1);
        }
        if runner.starts == 0 {
            Err("no initial state that satisfies the properties was found".into())
        } else {
            Ok(runner)
        }
    }

    fn number(&mut self, writes: &Writes) -> Result<StateId, String> {
        let value = |slot: usize| {
            writes.iter().rfind(|it| it.0 == slot).map_or(&self.frame.slots[slot], |it| &it.1)
        };
        let state: Vec<u64> =
            self.slots.iter().map(|&slot| self.packer.pack(value(slot))).chain([0]).collect();
        self.store.add(&state).map(|added| added.id).map_err(|stop| stop.to_string())
    }

    fn values(&self, id: StateId) -> Vec<Value> {
        let mut state = vec![0; self.slots.len() + 1];
        self.store.read(id, &mut state);
        state.into_iter().map(|field| self.packer.unpack(field)).collect()
    }

    fn load(&mut self, id: StateId) -> Result<(), String> {
        if self.frame.fuel < FUEL - 5000 && self.budget.is_spent() {
            return Err(auscult_explore::Stop::Time.to_string());
        }
        self.frame.fuel = FUEL;
        self.values(id)
            .into_iter()
            .zip(&self.slots)
            .for_each(|(value, &slot)| self.frame.slots[slot] = value);
        Ok(())
    }

    fn blame(&self, (fault, span): Halt, false_means: &str) -> Result<Breach, String> {
        let text = self.machine.text.get(span.clone()).unwrap_or_default();
        let text = wording::quote(&Vec::from_iter(text.split_whitespace()).join(" "));
        let what = match fault {
            None => format!("{false_means} {text}"),
            Some(Fault::Undefined) => format!("{text} is not well defined"),
            Some(fault) => return Err(fault.to_string()),
        };
        Ok(Breach { what, place: Place::in_text(&self.machine.text, span) })
    }

    /// The first invariant that does not hold in a state.
    pub fn breach(&mut self, id: StateId) -> Result<Option<Breach>, String> {
        self.known_good.resize(self.store.len(), false);
        if !self.known_good[id as usize] {
            self.load(id)?;
            for invariant in &self.invariants {
                match invariant.run(&mut self.frame, Code::truth) {
                    Ok(true) => {}
                    other => {
                        return self
                            .blame(
                                other.err().unwrap_or((None, invariant.span.clone())),
                                "The machine breaks",
                            )
                            .map(Some);
                    }
                }
            }
            self.known_good[id as usize] = true;
        }
        Ok(None)
    }

    /// Every way to run an operation; or, given `fields`, those with these parameters and results.
    pub fn call(
        &mut self,
        id: StateId,
        operation: usize,
        fields: Option<&[String]>,
    ) -> Result<Calls, String> {
        self.load(id)?;
        let (declared, world) = (&self.machine.operations[operation], &self.machine.world);
        let (compiled, count, mut given) =
            (&self.operations[operation], declared.parameters.len(), Writes::new());
        if let Some(fields) = fields {
            let misfit = || {
                format!(
                    "the fields of the channel {} do not fit the parameters and results of that operation",
                    declared.name
                )
            };
            if !(count..=compiled.slots.len()).contains(&fields.len()) {
                return Err(misfit());
            }
            for ((text, variable), slot) in fields
                .iter()
                .zip(declared.parameters.iter().chain(&declared.results))
                .zip(&compiled.slots)
            {
                let value = match &variable.ty {
                    crate::math::Type::Int => text.parse().ok().map(Value::Int),
                    crate::math::Type::Bool => text.to_lowercase().parse().ok().map(Value::Bool),
                    crate::math::Type::Carrier(set) => world
                        .constants
                        .get(&**text)
                        .filter(|it| world.carriers[set].contains(it))
                        .cloned(),
                    _ => None,
                };
                given.push((*slot, value.ok_or_else(misfit)?));
            }
        }
        let (wanted, slots) = (given.split_off(count.min(given.len())), compiled.slots.clone());
        let action = if fields.is_some() { &compiled.called } else { &compiled.free };
        let outcomes = match action.after(&given, &mut self.frame, &mut self.clipped) {
            Ok(outcomes) => outcomes,
            Err(halt) => {
                let call = [std::slice::from_ref(&declared.name), fields.unwrap_or_default()]
                    .concat()
                    .join(".");
                return Ok(Calls {
                    breach: Some(
                        self.blame(halt, &format!("{call} can run outside its precondition"))?,
                    ),
                    ..Calls::default()
                });
            }
        };
        let mut steps = BTreeSet::new();
        for writes in &outcomes {
            let value = |slot: &usize| writes.iter().rfind(|it| it.0 == *slot).map(|it| &it.1);
            if wanted.iter().all(|(slot, wanted)| value(slot) == Some(wanted)) {
                let show = |slots: &[usize]| {
                    Vec::from_iter(
                        slots.iter().filter_map(value).map(|it| it.show(&world.elements)),
                    )
                    .join(", ")
                };
                let parameters =
                    if count == 0 { String::new() } else { format!("({})", show(&slots[..count])) };
                let results = if count == slots.len() {
                    String::new()
                } else {
                    format!(" → {}", show(&slots[count..]))
                };
                steps.insert((
                    format!("{}{parameters}{results}", declared.name).into(),
                    self.number(writes)?,
                ));
            }
        }
        self.operations[operation].has_run |= !steps.is_empty();
        Ok(Calls { steps: steps.into_iter().collect(), breach: None })
    }

    pub fn name(&self) -> &str {
        &self.machine.name
    }

    /// The initial states have the numbers below this.
    pub fn starts(&self) -> usize {
        self.starts
    }

    pub fn operations(&self) -> usize {
        self.operations.len()
    }

    pub fn operation(&self, name: &str) -> Option<usize> {
        self.machine.operation_names().position(|it| it == name)
    }

    pub fn idle_operations(&self) -> Vec<&str> {
        self.machine
            .operation_names()
            .zip(&self.operations)
            .filter(|(_, it)| !it.has_run)
            .map(|(name, _)| name)
            .collect()
    }

    pub fn notes(&self) -> &[String] {
        &self.machine.notes
    }

    /// Why some states may have been missed.
    pub fn gap(&self) -> Option<&str> {
        self.clipped.then_some("an integer with no bound was followed only a short way")
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes() + self.packer.bytes()
    }

    pub fn bindings(&self, id: StateId) -> Vec<Binding> {
        let names = self.machine.constants.iter().chain(&self.machine.variables);
        names
            .zip(self.values(id))
            .map(|(it, value)| {
                Binding::new(plain(&it.name), value.show(&self.machine.world.elements))
            })
            .collect()
    }
}
