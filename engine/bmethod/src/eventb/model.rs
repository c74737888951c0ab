//! A project that has passed the static checks. Components come after those they refer to.

use auscult_core::{Diagnostic, Place};

use super::settings::Settings;
use crate::math::{Name, Term, Variable};

pub const INITIALISATION: &str = "INITIALISATION";

pub struct Project {
    pub contexts: Vec<Context>,
    pub machines: Vec<Machine>,
    pub settings: Settings,
}

#[derive(Clone)]
pub struct Labelled {
    pub label: String,
    pub term: Term,
    pub is_theorem: bool,
    /// Whether an event has it by extension, so that the abstraction answers for it.
    pub is_inherited: bool,
    pub place: Option<Place>,
}

/// What contexts and machines have in common.
pub struct Component {
    pub name: String,
    pub file: String,
    pub place: Option<Place>,
    /// The contexts that it names in `sees` or `extends`.
    pub uses: Vec<usize>,
    /// All the contexts in force, ancestors first. A context is the last of its own.
    pub scope: Vec<usize>,
    /// The equations that the user has set for constants in scope.
    pub choices: Vec<(Name, Term)>,
}

pub struct Context {
    pub component: Component,
    pub sets: Vec<Name>,
    pub constants: Vec<Variable>,
    pub axioms: Vec<Labelled>,
}

pub struct Machine {
    pub component: Component,
    pub refines: Option<usize>,
    pub variables: Vec<Variable>,
    /// The abstraction's variables that this machine does not keep.
    pub hidden: Vec<Variable>,
    pub invariants: Vec<Labelled>,
    pub variants: Vec<Labelled>,
    /// The initialisation comes first.
    pub events: Vec<Event>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Ordinary,
    Convergent,
    Anticipated,
}

#[derive(Clone)]
pub struct Event {
    pub name: String,
    pub place: Option<Place>,
    pub status: Status,
    /// Indices of the abstraction's events.
    pub refines: Vec<usize>,
    pub parameters: Vec<Variable>,
    pub guards: Vec<Labelled>,
    /// One for each abstract parameter or choice that is gone: the name it stands for, and its predicate.
    pub witnesses: Vec<(Variable, Labelled)>,
    pub actions: Vec<Action>,
}

#[derive(Clone)]
pub struct Action {
    pub targets: Vec<Variable>,
    /// Relates the state before to the targets' primed names.
    pub relation: Labelled,
    /// If so, the relation has one conjunct `x' = E` for each target, in order.
    pub is_deterministic: bool,
}

impl Component {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            place: self.place.clone().map(Box::new),
            ..Diagnostic::error(&self.file, message)
        }
    }
}

impl Machine {
    /// The machine's own variables, then the hidden ones: what a state of an exploration holds.
    pub fn joint_variables(&self) -> Vec<Variable> {
        [self.variables.as_slice(), &self.hidden].concat()
    }
}

impl Event {
    pub fn is_initialisation(&self) -> bool {
        self.name == INITIALISATION
    }

    pub fn assigns(&self, variable: &Variable) -> bool {
        self.is_initialisation()
            || self.actions.iter().any(|action| action.targets.contains(variable))
    }

    /// The guards that are not theorems.
    pub fn conditions(&self) -> impl Iterator<Item = &Term> {
        self.guards.iter().filter(|guard| !guard.is_theorem).map(|guard| &guard.term)
    }

    pub fn is_enabled(&self) -> Term {
        Term::exists(&self.parameters, &Term::all(self.conditions().cloned()))
    }
}

impl Project {
    pub fn abstraction(&self, machine: &Machine) -> Option<&Machine> {
        machine.refines.map(|index| &self.machines[index])
    }

    /// The most abstract machine first, and `machine` last.
    pub fn chain<'a>(&'a self, machine: &'a Machine) -> Vec<&'a Machine> {
        let mut chain: Vec<_> =
            std::iter::successors(Some(machine), |machine| self.abstraction(machine)).collect();
        chain.reverse();
        chain
    }

    /// The invariants of the whole chain, in order.
    pub fn invariants<'a>(&'a self, machine: &'a Machine) -> Vec<&'a Labelled> {
        self.chain(machine).into_iter().flat_map(|machine| &machine.invariants).collect()
    }

    /// Those of `invariants`, with their indices, that are no theorems and can be evaluated in an explored state.
    pub fn visible_invariants<'a>(
        &'a self,
        machine: &'a Machine,
    ) -> impl Iterator<Item = (usize, &'a Labelled)> {
        let ancestors =
            self.abstraction(machine).map(|above| self.chain(above)).unwrap_or_default();
        let gone: Vec<&Variable> =
            ancestors.into_iter().flat_map(|ancestor| &ancestor.hidden).collect();
        let is_visible = move |invariant: &Labelled| {
            !invariant.is_theorem
                && !gone.iter().any(|variable| invariant.term.mentions(&variable.name))
        };
        self.invariants(machine)
            .into_iter()
            .enumerate()
            .filter(move |(_, invariant)| is_visible(invariant))
    }

    pub fn contexts_of<'a>(
        &'a self,
        component: &'a Component,
    ) -> impl Iterator<Item = &'a Context> {
        component.scope.iter().map(|&index| &self.contexts[index])
    }

    pub fn axioms<'a>(&'a self, component: &'a Component) -> impl Iterator<Item = &'a Labelled> {
        self.contexts_of(component).flat_map(|context| &context.axioms)
    }

    pub fn components(&self) -> impl Iterator<Item = &Component> {
        let contexts = self.contexts.iter().map(|context| &context.component);
        contexts.chain(self.machines.iter().map(|machine| &machine.component))
    }
}
