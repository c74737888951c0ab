//! The proof obligations, under Rodin's names. The prover and the explorer answer the same sequents.

mod event;

use auscult_core::Place;
use event::Generator;

use super::model::{Context, Event, Labelled, Machine, Project};
use crate::math::{Op, Term, Variable, well_defined};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// INV: its goal is an invariant in the next state.
    Invariant,
    /// VAR, NAT and FIN, on which no other proof rests.
    Convergence,
    Other,
}

/// Where an obligation can be false.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// In the constants alone.
    Constants,
    State,
    /// In a state, for parameters that have passed some of an event's guards.
    Guards(usize),
    /// In a state where the event is enabled, before it acts.
    Enabled(usize),
    /// In a step of the event.
    Step(usize),
    /// In a state where no event is enabled.
    Stuck,
}

pub struct Obligation {
    /// Without the component's name.
    pub name: String,
    pub kind: Kind,
    pub stage: Stage,
    /// How many of the chain's invariants are hypotheses; for a context, how many of the axioms in scope.
    pub assumes: usize,
    /// The parameters and primed names that the formulas below mention.
    pub locals: Vec<Variable>,
    pub hypotheses: Vec<Term>,
    pub goal: Term,
    /// The formula to show with a counterexample.
    pub shown: Term,
    /// What it says, and what its failure says, as clauses.
    pub wording: [String; 2],
    pub place: Option<Place>,
}

impl Obligation {
    pub fn event(&self) -> Option<usize> {
        match self.stage {
            Stage::Guards(event) | Stage::Enabled(event) | Stage::Step(event) => Some(event),
            _ => None,
        }
    }
}

/// Collects obligations that share a stage and hypotheses.
#[derive(Clone)]
struct Setting {
    prefix: String,
    stage: Stage,
    assumes: usize,
    locals: Vec<Variable>,
    hypotheses: Vec<Term>,
}

impl Setting {
    fn of_state(stage: Stage, assumes: usize) -> Self {
        Self { prefix: String::new(), stage, assumes, locals: Vec::new(), hypotheses: Vec::new() }
    }

    fn oblige(
        &self,
        name: &str,
        goal: Term,
        place: &Option<Place>,
        wording: [String; 2],
    ) -> Obligation {
        let is_mentioned = |local: &&Variable| {
            self.hypotheses.iter().chain([&goal]).any(|term| term.mentions(&local.name))
        };
        Obligation {
            name: format!("{}{name}", self.prefix),
            kind: Kind::Other,
            stage: self.stage,
            assumes: self.assumes,
            locals: self.locals.iter().filter(is_mentioned).cloned().collect(),
            hypotheses: self.hypotheses.clone(),
            shown: goal.clone(),
            goal,
            wording,
            place: place.clone(),
        }
    }

    fn defined(&self, name: &str, what: &str, item: &Labelled, term: &Term) -> Option<Obligation> {
        let goal = Some(well_defined(term)).filter(|goal| !goal.is_true() && !item.is_inherited)?;
        Some(self.oblige(
            name,
            goal,
            &item.place,
            [format!("{what} is well defined"), format!("{what} can be undefined")],
        ))
    }

    /// WD, and THM for a theorem.
    fn of_predicate(&self, noun: &str, item: &Labelled) -> Vec<Obligation> {
        let label = &item.label;
        let theorem = (item.is_theorem && !item.is_inherited).then(|| {
            let wording =
                [format!("Theorem {label} is true"), format!("Theorem {label} can be false")];
            self.oblige(&format!("{label}/THM"), item.term.clone(), &item.place, wording)
        });
        self.defined(&format!("{label}/WD"), &format!("{noun} {label}"), item, &item.term)
            .into_iter()
            .chain(theorem)
            .collect()
    }
}

pub fn of_context(project: &Project, context: &Context) -> Vec<Obligation> {
    let inherited = project.axioms(&context.component).count() - context.axioms.len();
    let each = |(index, axiom)| {
        Setting::of_state(Stage::Constants, inherited + index).of_predicate("Axiom", axiom)
    };
    context.axioms.iter().enumerate().flat_map(each).collect()
}

pub fn of_machine(project: &Project, machine: &Machine) -> Vec<Obligation> {
    let all = project.invariants(machine).len();
    let inherited = all - machine.invariants.len();
    let each = |(index, invariant)| {
        Setting::of_state(Stage::State, inherited + index).of_predicate("Invariant", invariant)
    };
    let mut found: Vec<Obligation> = machine.invariants.iter().enumerate().flat_map(each).collect();
    let state = Setting::of_state(Stage::State, all);
    for variant in &machine.variants {
        let name = |kind: &str| {
            if machine.variants.len() > 1 {
                format!("{}/{kind}", variant.label)
            } else {
                kind.to_owned()
            }
        };
        found.extend(state.defined(&name("VWD"), "The variant", variant, &variant.term));
        if variant.term.ty().is_set() {
            let wording =
                ["The variant is a finite set".into(), "The variant can be an infinite set".into()];
            found.push(Obligation {
                kind: Kind::Convergence,
                ..state.oblige(
                    &name("FIN"),
                    variant.term.under(Op::Finite),
                    &variant.place,
                    wording,
                )
            });
        }
    }
    for index in 0..machine.events.len() {
        found.extend(Generator::new(project, machine, index, all).generate());
    }

    let can_go_on =
        |machine: &Machine| Term::any(machine.events[1..].iter().map(Event::is_enabled));
    let (stuck, name, place) =
        (Setting::of_state(Stage::Stuck, all), &machine.component.name, &machine.component.place);
    let wording = [
        format!("Some event of {name} is always enabled"),
        format!("{name} can reach a state where no event is enabled"),
    ];
    found.push(stuck.oblige("deadlock-free", can_go_on(machine), place, wording));
    if let Some(above) = project.abstraction(machine) {
        let other = &above.component.name;
        let wording = [
            format!("{name} can go on wherever {other} can"),
            format!("{name} can be stuck where {other} could go on"),
        ];
        found.push(stuck.oblige(
            "relative-deadlock-free",
            can_go_on(above).implies(&can_go_on(machine)),
            place,
            wording,
        ));
    }
    // An extension may reuse a label that it has inherited.
    for index in 1..found.len() {
        while found[..index].iter().any(|earlier| earlier.name == found[index].name) {
            found[index].name.push('\'');
        }
    }
    found
}
