//! Turns a path of states into a trace, after checking each step against the formulas as they were written.

use auscult_core::{Check, FormulaPart, Trace};

use super::probe::{Bindings, FUEL};
use crate::{
    eval::{Code, Compiler, Fault, Flow, Frame, Value},
    eventb::{Kind, Obligation, Stage},
    math::{Form, Name, Op, Term, Type},
    runner::{Move, Runner},
};

const MAX_SHOWN_STEPS: usize = 5_000;
const MAX_PARTS: usize = 40;
const MAX_PART_DEPTH: u32 = 4;
const LONGEST_TEXT: usize = 400;

pub struct Replayer<'a> {
    runner: &'a Runner<'a>,
    frame: Frame,
    /// Apart from the runner's: it only tests formulas, on values that it is given.
    plain: Compiler<'a>,
    /// For each event, one predicate that is true of exactly its steps.
    relations: Vec<Code>,
}

impl<'a> Replayer<'a> {
    pub fn new(runner: &'a Runner<'a>, frame: Frame) -> Self {
        let mut plain = Compiler::new(runner.world);
        let relations =
            runner.machine.events.iter().zip(&runner.events).map(|(event, compiled)| {
                let transition = &compiled.transition;
                let kept = runner
                    .variables
                    .iter()
                    .filter(|variable| !transition.changed().any(|changed| changed == *variable));
                let kept =
                    kept.map(|variable| variable.primed().term().with(Op::Equal, &variable.term()));
                plain.compile(&Term::all(
                    event
                        .conditions()
                        .chain(&transition.effects)
                        .chain(&transition.glue)
                        .cloned()
                        .chain(kept),
                ))
            });
        Self { runner, frame, relations: relations.collect(), plain }
    }

    fn frame_with(&mut self, bindings: &[(Name, Value)]) -> Frame {
        let slots: Vec<usize> = bindings.iter().map(|(name, _)| self.plain.slot(name)).collect();
        let mut frame = self.plain.frame(FUEL);
        for (slot, (_, value)) in slots.into_iter().zip(bindings) {
            frame.slots[slot] = value.clone();
        }
        frame
    }

    pub fn evaluate(&mut self, term: &Term, bindings: &[(Name, Value)]) -> Result<Value, Fault> {
        let code = self.plain.compile(term);
        code.value(&mut self.frame_with(bindings))
    }

    pub fn named(&self, state: &[Value]) -> Bindings {
        self.runner
            .variables
            .iter()
            .map(|variable| variable.name.clone())
            .zip(state.iter().cloned())
            .collect()
    }

    /// Every name that a step gives a value: the state before, the parameters, and the state after with primes.
    pub fn step_bindings(&self, before: &[Value], made: &Move) -> Bindings {
        let runner = self.runner;
        let parameters = runner.machine.events[made.event]
            .parameters
            .iter()
            .chain(&runner.events[made.event].transition.abstract_parameters);
        let parameters =
            parameters.map(|parameter| parameter.name.clone()).zip(made.parameters.iter().cloned());
        let after = runner
            .variables
            .iter()
            .map(|variable| variable.primed().name)
            .zip(made.state.iter().cloned());
        self.named(before).into_iter().chain(parameters).chain(after).collect()
    }

    pub fn confirms(&mut self, before: &[Value], made: &Move) -> bool {
        let mut frame = self.frame_with(&self.step_bindings(before, made));
        self.relations[made.event].truth(&mut frame) == Ok(true)
    }

    /// `before` is `None` for the initialisation.
    fn find_move(&mut self, before: Option<&[Value]>, after: &[Value]) -> Option<Move> {
        let mut events = if before.is_some() { 1..self.runner.events.len() } else { 0..1 };
        let before = before.unwrap_or_default();
        let found = events.find_map(|event| {
            let mut found = None;
            let visit = |made: Move| {
                found = (made.state == after).then_some(made);
                if found.is_some() { Flow::Enough } else { Flow::More }
            };
            // A fault in a later step does not undo the steps before it.
            _ = self.runner.moves(event, before, &mut self.frame, visit);
            found
        });
        found.filter(|made| self.confirms(before, made))
    }

    /// Adds to `check` the run along `path` that ends where `locals` make the obligation false.
    pub fn attach(
        &mut self,
        mut check: Check,
        obligation: &Obligation,
        path: impl Iterator<Item = Vec<Value>>,
        locals: &Bindings,
    ) -> Result<Check, &'static str> {
        let (mut trace, mut state, mut length) = (Trace::default(), None::<Vec<Value>>, 0);
        for next in path {
            let made = self
                .find_move(state.as_deref(), &next)
                .ok_or("a step of the counterexample could not be replayed")?;
            trace.steps.extend((length < MAX_SHOWN_STEPS).then(|| self.runner.step(&made)));
            (state, length) = (Some(next), length + 1);
        }
        let mut bindings = [self.named(&state.unwrap_or_default()), locals.clone()].concat();
        let violation =
            Term::all(obligation.hypotheses.iter().cloned().chain([obligation.goal.negated()]));
        if self.evaluate(&violation, &bindings) != Ok(Value::Bool(true)) {
            return Err("the counterexample does not falsify the obligation");
        }
        match obligation.stage {
            Stage::Step(event) => {
                let find = |name: &Name| {
                    bindings.iter().find(|(bound, _)| bound == name).map(|(_, value)| value.clone())
                };
                let after = self.runner.variables.iter().filter_map(|variable| {
                    Some((
                        variable.name.clone(),
                        find(&variable.primed().name).or_else(|| find(&variable.name))?,
                    ))
                });
                let after: Bindings = after.collect();
                let event = &self.runner.machine.events[event];
                let parameters = event
                    .parameters
                    .iter()
                    .filter_map(|parameter| {
                        Some(self.runner.binding(&parameter.name, &find(&parameter.name)?))
                    })
                    .collect();
                let state =
                    after.iter().map(|(name, value)| self.runner.binding(name, value)).collect();
                trace.steps.push(auscult_core::Step {
                    label: event.name.clone(),
                    parameters,
                    state,
                    note: None,
                });
                length += 1;
                if obligation.kind == Kind::Invariant {
                    bindings = after;
                }
            }
            _ if locals.is_empty() => {}
            _ => {
                let values: Vec<String> = locals
                    .iter()
                    .map(|(name, value)| {
                        format!("{name} = {}", value.show(&self.runner.world.elements))
                    })
                    .collect();
                check.notes.push(format!("In the last state, with {}.", values.join(", ")));
            }
        }
        if obligation.stage == Stage::Stuck {
            self.explain_deadlock(&bindings, &mut trace.formula);
        } else {
            self.explain(&obligation.shown, 0, &bindings, &mut trace.formula);
        }
        if length > MAX_SHOWN_STEPS {
            check.notes.push(format!(
                "The run is too long to show: the limit is {MAX_SHOWN_STEPS} steps."
            ));
        } else {
            check.trace = Some(trace);
        }
        Ok(check.figure("depth", length.saturating_sub(1) as f64))
    }

    /// What keeps `event` from happening: its first false guard, or all of them if it has parameters.
    pub fn obstacle(&mut self, event: usize, state: &[(Name, Value)]) -> String {
        let event = &self.runner.machine.events[event];
        let mut plain = event.conditions().filter(|guard| {
            !event.parameters.iter().any(|parameter| guard.mentions(&parameter.name))
        });
        let guard = plain.find(|guard| self.evaluate(guard, state) == Ok(Value::Bool(false)));
        shortened(guard.cloned().unwrap_or_else(|| event.is_enabled()).to_string())
    }

    fn explain_deadlock(&mut self, state: &[(Name, Value)], parts: &mut Vec<FormulaPart>) {
        parts.push(FormulaPart {
            depth: 0,
            text: "some event is enabled".to_owned(),
            value: "FALSE".to_owned(),
        });
        for (index, event) in self.runner.machine.events.iter().enumerate().skip(1) {
            parts.push(FormulaPart {
                depth: 1,
                text: format!("{}: {}", event.name, self.obstacle(index, state)),
                value: "FALSE".to_owned(),
            });
        }
    }

    fn explain(
        &mut self,
        term: &Term,
        depth: u32,
        bindings: &[(Name, Value)],
        parts: &mut Vec<FormulaPart>,
    ) {
        let text = shortened(term.to_string());
        let value = match self.evaluate(term, bindings) {
            Ok(value) => shortened(value.show(&self.runner.world.elements)),
            Err(Fault::Undefined) => "undefined".to_owned(),
            Err(_) => return,
        };
        if (depth > 0 && (value == text || term.is(Op::Range) || term.free().is_empty()))
            || parts.len() >= MAX_PARTS
        {
            return;
        }
        parts.push(FormulaPart { depth, text, value });
        if depth < MAX_PART_DEPTH && matches!(term.form(), Form::Op(_)) {
            let operands =
                if term.crossed_out().is_some() { term.parts()[0].parts() } else { term.parts() };
            for operand in operands
                .iter()
                .filter(|operand| !matches!(operand.ty(), Type::Set(element) if element.is_set()))
            {
                self.explain(operand, depth + 1, bindings, parts);
            }
        }
    }
}

fn shortened(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
