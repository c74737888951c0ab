//! A machine's events, compiled: what exploration, animation and the pump analysis all step through.

use auscult_core::{Binding, Step};

use crate::{
    eval::{Compiler, Ended, Fault, Flow, Frame, Plan, Value, World},
    eventb::{Machine, Project, Transition},
    math::{Name, Variable},
};

/// The cases that may be tried for all the events of one state.
pub const STATE_FUEL: u64 = 20_000_000;

pub struct Runner<'a> {
    pub machine: &'a Machine,
    pub world: &'a World,
    /// The machine's own variables, then the hidden ones.
    pub variables: Vec<Variable>,
    pub slots: Vec<usize>,
    pub events: Vec<Compiled>,
}

pub struct Compiled {
    pub transition: Transition,
    guard: Plan,
    effect: Plan,
    glue: Plan,
    /// For each variable that changes: its index, and the slot of its next value.
    pub writes: Vec<(usize, usize)>,
    /// The slots of its own parameters, then of the abstract ones.
    parameters: Vec<usize>,
}

/// What is known after all of an event's steps have been visited.
#[derive(Clone, Copy, Default)]
pub struct Fired {
    pub is_enabled: bool,
    /// An unbounded integer was followed only so far.
    pub is_clipped: bool,
    /// Some step has no witness, and so was left out.
    pub is_stranded: bool,
}

/// One step, with the state that it leads to.
#[derive(Clone, PartialEq)]
pub struct Move {
    pub event: usize,
    /// Its own parameters, then the abstract ones.
    pub parameters: Vec<Value>,
    pub state: Vec<Value>,
}

impl<'a> Runner<'a> {
    pub fn new(project: &Project, machine: &'a Machine, compiler: &mut Compiler<'a>) -> Self {
        let variables = machine.joint_variables();
        let slots = variables.iter().map(|variable| compiler.slot(&variable.name)).collect();
        let events = machine.events.iter().map(|event| {
            let transition = Transition::new(project, machine, event);
            let primed: Vec<Variable> = transition.assigned.iter().map(Variable::primed).collect();
            let changed = variables
                .iter()
                .enumerate()
                .filter(|(_, variable)| transition.changed().any(|other| other == *variable));
            Compiled {
                guard: compiler.plan(&event.parameters, event.conditions()),
                effect: compiler.plan(&primed, &transition.effects),
                glue: compiler.plan(&transition.glued(), &transition.glue),
                writes: changed
                    .map(|(index, variable)| (index, compiler.slot(&variable.primed().name)))
                    .collect(),
                parameters: event
                    .parameters
                    .iter()
                    .chain(&transition.abstract_parameters)
                    .map(|parameter| compiler.slot(&parameter.name))
                    .collect(),
                transition,
            }
        });
        let events = events.collect();
        Self { machine, world: compiler.world, variables, slots, events }
    }

    /// Puts a state in the frame, with fresh fuel. Before the initialisation the state is empty.
    pub fn load(&self, state: &[Value], frame: &mut Frame) {
        frame.fuel = STATE_FUEL;
        for (&slot, value) in self.slots.iter().zip(state) {
            frame.slots[slot] = value.clone();
        }
    }

    /// Visits the steps of `event` from `state` until `visit` has had enough.
    pub fn moves(
        &self,
        event: usize,
        state: &[Value],
        frame: &mut Frame,
        mut visit: impl FnMut(Move) -> Flow,
    ) -> Result<Fired, Fault> {
        self.load(state, frame);
        let compiled = &self.events[event];
        compiled.fire(frame, &mut |frame, _| {
            let mut next: Vec<Value> =
                self.slots.iter().map(|&slot| frame.slots[slot].clone()).collect();
            for &(index, slot) in &compiled.writes {
                next[index] = frame.slots[slot].clone();
            }
            let parameters =
                compiled.parameters.iter().map(|&slot| frame.slots[slot].clone()).collect();
            visit(Move { event, parameters, state: next })
        })
    }

    pub fn binding(&self, name: &Name, value: &Value) -> Binding {
        Binding::new(&**name, value.show(&self.world.elements))
    }

    /// A move as traces show it.
    pub fn step(&self, made: &Move) -> Step {
        let bindings = |names: &[Variable], values: &[Value]| {
            names
                .iter()
                .zip(values)
                .map(|(variable, value)| self.binding(&variable.name, value))
                .collect()
        };
        let event = &self.machine.events[made.event];
        Step {
            label: event.name.clone(),
            parameters: bindings(&event.parameters, &made.parameters),
            state: bindings(&self.variables, &made.state),
            note: None,
        }
    }
}

impl Compiled {
    /// Visits each step from the state in `frame`, saying whether it is the first witness for the concrete step.
    #[inline]
    pub fn fire(
        &self,
        frame: &mut Frame,
        visit: &mut impl FnMut(&mut Frame, bool) -> Flow,
    ) -> Result<Fired, Fault> {
        let mut fired = Fired::default();
        let ended = self.guard.solve(frame, &mut |frame| {
            fired.is_enabled = true;
            let ended = self.effect.solve(frame, &mut |frame| {
                let mut is_first = true;
                let ended = self
                    .glue
                    .solve(frame, &mut |frame| Ok(visit(frame, std::mem::take(&mut is_first))))?;
                fired.is_stranded |= is_first;
                Ok(ended.pass_on(&mut fired.is_clipped))
            })?;
            Ok(ended.pass_on(&mut fired.is_clipped))
        })?;
        fired.is_clipped |= ended == Ended::Clipped;
        Ok(fired)
    }
}
