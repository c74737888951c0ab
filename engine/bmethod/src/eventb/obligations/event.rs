//! The obligations of one event.

use auscult_core::Place;

use super::{Kind, Obligation, Setting, Stage};
use crate::{
    eventb::{
        Transition,
        model::{Event, Labelled, Machine, Project, Status},
    },
    math::{Form, Op, Term, Type, Variable},
};

pub struct Generator<'a> {
    machine: &'a Machine,
    event: &'a Event,
    index: usize,
    targets: Vec<&'a Event>,
    above: Option<&'a Machine>,
    transition: Transition,
    setting: Setting,
    found: Vec<Obligation>,
}

impl<'a> Generator<'a> {
    pub fn new(
        project: &'a Project,
        machine: &'a Machine,
        index: usize,
        invariants: usize,
    ) -> Self {
        let (event, above) = (&machine.events[index], project.abstraction(machine));
        let transition = Transition::new(project, machine, event);
        let primed = transition.assigned.iter().map(Variable::primed);
        let setting = Setting {
            prefix: format!("{}/", event.name),
            locals: event
                .parameters
                .iter()
                .cloned()
                .chain(primed)
                .chain(transition.glued())
                .collect(),
            ..Setting::of_state(
                Stage::Guards(index),
                if event.is_initialisation() { 0 } else { invariants },
            )
        };
        let targets = above
            .iter()
            .flat_map(|above| event.refines.iter().map(|&target| &above.events[target]))
            .collect();
        Self { machine, event, index, targets, above, transition, setting, found: Vec::new() }
    }

    fn add(
        &mut self,
        name: &str,
        goal: Term,
        place: &Option<Place>,
        [holds, fails]: [String; 2],
    ) -> &mut Obligation {
        let event =
            if self.event.is_initialisation() { "The initialisation" } else { &self.event.name };
        let place = place.clone().or(self.event.place.clone());
        self.found.push(self.setting.oblige(
            name,
            goal,
            &place,
            [format!("{event} {holds}"), format!("{event} {fails}")],
        ));
        self.found.last_mut().expect("one was just added")
    }

    /// Each part leaves more hypotheses in the setting for the next.
    pub fn generate(mut self) -> Vec<Obligation> {
        for guard in &self.event.guards {
            self.found.extend(self.setting.of_predicate("Guard", guard));
            self.setting.hypotheses.extend((!guard.is_theorem).then(|| guard.term.clone()));
        }
        self.setting.stage = Stage::Enabled(self.index);
        self.actions();
        self.convergence(false);
        self.setting.stage = Stage::Step(self.index);
        self.setting.hypotheses.extend(self.transition.effects.clone());
        self.convergence(true);
        self.kept_variables();
        self.witnesses();
        let witnesses = self.event.witnesses.len();
        self.setting.hypotheses.extend_from_slice(&self.transition.glue[..witnesses]);
        self.abstract_guards();
        self.abstract_actions();
        self.setting.hypotheses.extend_from_slice(&self.transition.glue[witnesses..]);
        self.invariants();
        self.found
    }

    fn actions(&mut self) {
        for action in self.event.actions.iter().filter(|action| !action.relation.is_inherited) {
            let Labelled { label, term, place, .. } = &action.relation;
            self.found.extend(self.setting.defined(
                &format!("{label}/WD"),
                &format!("Action {label}"),
                &action.relation,
                term,
            ));
            if !action.is_deterministic {
                let goal = Term::exists(
                    &action.targets.iter().map(Variable::primed).collect::<Vec<_>>(),
                    term,
                );
                let wording = [
                    format!("always has a value to choose in {label}"),
                    format!("can have no value to choose in {label}"),
                ];
                self.add(&format!("{label}/FIS"), goal, place, wording);
            }
        }
    }

    /// NAT before the step, VAR after it. Several variants are ordered lexicographically.
    fn convergence(&mut self, is_after: bool) {
        let variants: Vec<(Term, Term)> = self
            .machine
            .variants
            .iter()
            .map(|variant| (variant.term.clone(), self.transition.afterwards(&variant.term)))
            .collect();
        let is_settled = !self.targets.is_empty()
            && self.targets.iter().all(|target| target.status == Status::Convergent);
        let must_fall = self.event.status == Status::Convergent;
        if self.event.status == Status::Ordinary
            || is_settled
            || (!must_fall && variants.iter().all(|(old, new)| old == new))
        {
            return;
        }
        let (name, goal, wording) = if is_after {
            let goal = variants.iter().rev().fold(Term::bool(!must_fall), |rest, (old, new)| {
                let (below, within) = if old.ty().is_set() {
                    (Op::ProperSubset, Op::Subset)
                } else {
                    (Op::Less, Op::AtMost)
                };
                match rest.form() {
                    Form::Bool(may_stay) => new.with(if *may_stay { within } else { below }, old),
                    _ => Term::any([
                        new.with(below, old),
                        Term::all([new.with(Op::Equal, old), rest]),
                    ]),
                }
            });
            (
                "VAR",
                goal,
                match must_fall {
                    _ if variants.is_empty() => {
                        ["never happens", "is convergent, but the machine has no variant"]
                    }
                    true => ["lowers the variant", "can fail to lower the variant"],
                    false => ["does not raise the variant", "can raise the variant"],
                },
            )
        } else {
            let numbers = variants.iter().filter(|(old, _)| *old.ty() == Type::Int);
            let goal =
                Term::all(numbers.map(|(old, _)| old.with(Op::In, &Term::op(Op::Naturals, []))));
            (
                "NAT",
                goal,
                [
                    "is enabled only where the variant is not negative",
                    "can be enabled where the variant is negative",
                ],
            )
        };
        if !goal.is_true() {
            self.add(name, goal, &None, wording.map(str::to_owned)).kind = Kind::Convergence;
        }
    }

    fn kept_variables(&mut self) {
        let Some(above) = self.above else { return };
        for action in &self.event.actions {
            for variable in
                action.targets.iter().filter(|variable| above.variables.contains(variable))
            {
                if !self.targets.first().is_some_and(|target| target.assigns(variable)) {
                    let (name, other) = (&variable.name, &above.component.name);
                    let wording = [
                        format!("leaves {name} as it is, as {other} does"),
                        format!("can change {name}, which {other} leaves as it is"),
                    ];
                    self.add(
                        &format!("{name}/EQL"),
                        variable.primed().term().with(Op::Equal, &variable.term()),
                        &action.relation.place,
                        wording,
                    );
                }
            }
        }
    }

    fn witnesses(&mut self) {
        for ((variable, witness), term) in
            self.event.witnesses.iter().zip(self.transition.glue.clone())
        {
            let name = &variable.name;
            self.found.extend(self.setting.defined(
                &format!("{name}/WWD"),
                &format!("The witness for {name}"),
                witness,
                &term,
            ));
            if !term.is_true() && term.defines(name).is_none() {
                let wording = [
                    format!("always has a witness for {name}"),
                    format!("can have no witness for {name}"),
                ];
                self.add(
                    &format!("{name}/WFIS"),
                    Term::exists(std::slice::from_ref(variable), &term),
                    &witness.place,
                    wording,
                );
            }
        }
    }

    fn abstract_guards(&mut self) {
        let event = self.event;
        let is_repeated = |term: &Term| event.conditions().any(|own| own == term);
        match self.targets.clone().as_slice() {
            [] => {}
            [target] => {
                for guard in target.guards.iter().filter(|guard| {
                    !guard.is_theorem && !is_repeated(&guard.term) && !only_types(&guard.term)
                }) {
                    let (label, other) = (&guard.label, &target.name);
                    let wording = [
                        format!(
                            "happens only where guard {label} of the abstract {other} allows it"
                        ),
                        format!(
                            "can happen where guard {label} of the abstract {other} forbids it"
                        ),
                    ];
                    self.add(&format!("{label}/GRD"), guard.term.clone(), &None, wording);
                }
            }
            merged => {
                let goal =
                    Term::any(merged.iter().map(|target| Term::all(target.conditions().cloned())));
                let wording = [
                    "happens only where one of the events it merges can",
                    "can happen where none of the events it merges can",
                ];
                self.add("MRG", goal, &None, wording.map(str::to_owned));
            }
        }
    }

    fn abstract_actions(&mut self) {
        let Some(&target) = self.targets.first() else { return };
        for action in &target.actions {
            let Labelled { label, term, .. } = &action.relation;
            let mut duties = term.conjuncts();
            // An equation for a hidden variable defines its next value, and so asks for nothing.
            duties.retain(|duty| {
                !(action.is_deterministic
                    && self.transition.glue[self.event.witnesses.len()..].contains(duty))
            });
            let goal = Term::all(duties);
            if !goal.is_true() && !self.transition.effects.contains(term) {
                let other = &target.name;
                let wording = [
                    format!("does what action {label} of the abstract {other} allows"),
                    format!("can differ from action {label} of the abstract {other}"),
                ];
                self.add(&format!("{label}/SIM"), self.transition.resolve(&goal), &None, wording);
            }
        }
    }

    fn invariants(&mut self) {
        for invariant in self
            .machine
            .invariants
            .iter()
            .filter(|invariant| !invariant.is_theorem && !only_types(&invariant.term))
        {
            let (label, goal) = (&invariant.label, self.transition.afterwards(&invariant.term));
            if goal != invariant.term || self.event.is_initialisation() {
                let verb = if self.event.is_initialisation() { "establishes" } else { "keeps" };
                let added = self.add(
                    &format!("{label}/INV"),
                    goal,
                    &invariant.place,
                    [format!("{verb} invariant {label}"), format!("can break invariant {label}")],
                );
                (added.kind, added.shown) = (Kind::Invariant, invariant.term.clone());
            }
        }
    }
}

/// Whether a predicate only gives a name its type, as `x ∈ BOOL` does.
fn only_types(term: &Term) -> bool {
    (term.is(Op::In) || term.is(Op::Subset))
        && term.parts()[0].name().is_some()
        && term.parts()[1].is_type()
}
