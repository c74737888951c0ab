//! What an event does, as predicates: its own step, and the abstraction's step beside it.

use super::model::{Event, Machine, Project};
use crate::math::{Name, Term, Variable};

pub struct Transition {
    /// The machine's own variables that the event assigns.
    pub assigned: Vec<Variable>,
    pub effects: Vec<Term>,
    /// The hidden variables that the abstract event assigns.
    pub followed: Vec<Variable>,
    /// The abstract parameters that are gone.
    pub abstract_parameters: Vec<Variable>,
    /// The witnesses, then the abstract event's equations for hidden variables.
    pub glue: Vec<Term>,
    /// From the primed name of each variable that stays as it is to its plain name.
    unchanged: Vec<(Name, Term)>,
}

impl Transition {
    pub fn new(project: &Project, machine: &Machine, event: &Event) -> Self {
        let target = project
            .abstraction(machine)
            .zip(event.refines.first())
            .map(|(above, &index)| &above.events[index]);
        let assigned: Vec<Variable> =
            machine.variables.iter().filter(|variable| event.assigns(variable)).cloned().collect();
        let followed: Vec<Variable> = machine
            .hidden
            .iter()
            .filter(|variable| target.is_some_and(|target| target.assigns(variable)))
            .cloned()
            .collect();
        let stays =
            |variable: &Variable| !assigned.contains(variable) && !followed.contains(variable);
        let unchanged: Vec<_> = machine
            .joint_variables()
            .into_iter()
            .filter(stays)
            .map(|variable| (variable.primed().name, variable.term()))
            .collect();

        let mut glue: Vec<Term> = event
            .witnesses
            .iter()
            .map(|(_, witness)| witness.term.substitute(&unchanged))
            .collect();
        for action in target
            .iter()
            .flat_map(|target| &target.actions)
            .filter(|action| action.is_deterministic)
        {
            let equations = action.targets.iter().zip(action.relation.term.conjuncts());
            glue.extend(
                equations
                    .filter(|(variable, _)| followed.contains(variable))
                    .map(|(_, equation)| equation),
            );
        }
        let witnessed = event.witnesses.iter().map(|(variable, _)| variable);
        let abstract_parameters =
            witnessed.filter(|variable| !variable.name.ends_with('\'')).cloned().collect();
        let effects = event.actions.iter().map(|action| action.relation.term.clone()).collect();
        Self { assigned, effects, followed, abstract_parameters, glue, unchanged }
    }

    pub fn changed(&self) -> impl Iterator<Item = &Variable> {
        self.assigned.iter().chain(&self.followed)
    }

    /// What `glue` chooses.
    pub fn glued(&self) -> Vec<Variable> {
        self.abstract_parameters
            .iter()
            .cloned()
            .chain(self.followed.iter().map(Variable::primed))
            .collect()
    }

    /// A formula about one state, read in the state after the event.
    pub fn afterwards(&self, term: &Term) -> Term {
        term.substitute(
            &self
                .changed()
                .map(|variable| (variable.name.clone(), variable.primed().term()))
                .collect::<Vec<_>>(),
        )
    }

    /// A formula about both states, without the primes on variables that do not change.
    pub fn resolve(&self, term: &Term) -> Term {
        term.substitute(&self.unchanged)
    }
}
