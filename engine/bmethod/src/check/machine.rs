//! From what a search has seen to the verdicts on one machine.

use auscult_core::{Basis, Budget, Check, Verdict, wording};

use super::{
    Checker, Ledger, Replayer, SET_CONSTANTS, check_of,
    explore::{Explorer, Open},
    probe::{Induction, Probe, try_induction},
    with_instance,
};
use crate::{
    eval::Compiler,
    eventb::{Event, Instance, MAX_STATES, Machine, Project, Stage},
    math::Term,
    prove::prove,
    runner::{Runner, STATE_FUEL},
};

const PRUNED: &str =
    "some runs break an invariant or lack a witness, and were not followed further";

impl Checker<'_> {
    pub(super) fn machine_checks(
        &self,
        machine: &Machine,
        ledger: &Ledger,
        budget: &Budget,
    ) -> Vec<Check> {
        let component = &machine.component;
        let proved: Vec<Option<Check>> = ledger
            .obligations
            .iter()
            .map(|(obligation, is_proved)| is_proved.then(|| self.proved(component, obligation)))
            .collect();
        budget.found(proved.iter().flatten().cloned().collect());
        let (answers, overall) = match self.instances.of(component) {
            Ok(instance) => self.explore(machine, ledger, instance, budget),
            Err(missing) => {
                let reason = missing.reason();
                let open = ledger.obligations.iter().filter(|(_, is_proved)| !is_proved);
                let unexplored = |name| {
                    check_of(
                        component,
                        name,
                        Verdict::Undecided,
                        Basis::Bounded,
                        format!("{} was not explored: {reason}.", component.name),
                    )
                    .note(SET_CONSTANTS)
                };
                (
                    open.map(|(obligation, _)| obligation.undecided(component, &reason)).collect(),
                    ["explored", "no-dead-event"].map(unexplored),
                )
            }
        };
        let mut answers = answers.into_iter();
        proved
            .into_iter()
            .filter_map(|check| check.or_else(|| answers.next()))
            .chain(overall)
            .collect()
    }

    /// The verdicts on the open obligations, in order, and the two about the search as a whole.
    fn explore(
        &self,
        machine: &Machine,
        ledger: &Ledger,
        instance: &Instance,
        budget: &Budget,
    ) -> (Vec<Check>, [Check; 2]) {
        let mut compiler = Compiler::new(&instance.world);
        let runner = Runner::new(self.project, machine, &mut compiler);
        let open = ledger.obligations.iter().filter(|(_, is_proved)| !is_proved);
        let open = open
            .map(|(obligation, _)| Open {
                obligation,
                probe: Probe::new(obligation, &[], &[], &mut compiler),
                failure: None,
                doubt: None,
            })
            .collect();
        let watched = match ledger.is_established {
            true => Vec::new(),
            false => self
                .project
                .visible_invariants(machine)
                .map(|(index, invariant)| (index, compiler.compile(&invariant.term)))
                .collect(),
        };
        let searching = budget.portion(0.9);
        let mut explorer =
            Explorer::new(&runner, compiler.frame(STATE_FUEL), watched, open, &searching);
        explorer.run(self.project.settings.number(MAX_STATES).map(|limit| limit as usize));

        let mut judge = Judge {
            project: self.project,
            machine,
            instance,
            explorer: &explorer,
            replayer: Replayer::new(&runner, compiler.frame(STATE_FUEL)),
            budget,
        };
        let answers =
            explorer.open.iter().map(|open| with_instance(judge.verdict(open), instance)).collect();
        (
            answers,
            [judge.explored(), judge.dead_events(ledger.is_established)]
                .map(|check| with_instance(check, instance)),
        )
    }
}

struct Judge<'a> {
    project: &'a Project,
    machine: &'a Machine,
    instance: &'a Instance,
    explorer: &'a Explorer<'a>,
    replayer: Replayer<'a>,
    budget: &'a Budget<'a>,
}

impl Judge<'_> {
    /// Why some reachable state may have been missed, counting those behind a broken invariant.
    fn any_gap(&self) -> Option<&str> {
        self.explorer.gap.as_deref().or((self.explorer.pruned > 0).then_some(PRUNED))
    }

    fn verdict(&mut self, open: &Open) -> Check {
        let (obligation, component) = (open.obligation, &self.machine.component);
        if let Some((state, bindings)) = &open.failure {
            let states = &self.explorer.states;
            let path =
                state.iter().flat_map(|&id| states.search.path_to(id)).map(|id| states.values(id));
            let failed = obligation.fails(component);
            return self
                .replayer
                .attach(failed.clone(), obligation, path, bindings)
                .unwrap_or_else(|cause| Check::internal_error(failed.id, cause));
        }
        let gap = match obligation.stage {
            Stage::Stuck => self.any_gap(),
            _ if obligation.event() == Some(0) => None,
            _ => self.explorer.gap.as_deref(),
        };
        let reason = open.doubt.map(|fault| fault.to_string()).or(gap.map(str::to_owned));
        let induction = match obligation.stage {
            Stage::Stuck => Induction::Unknown,
            _ => try_induction(
                self.project,
                self.machine,
                obligation,
                &self.instance.world,
                self.budget,
            ),
        };
        let mut check = match (&reason, &induction) {
            (None, _) | (_, Induction::Inductive) => obligation.holds(component, Basis::Instance),
            (Some(reason), _) => obligation.undecided(component, reason),
        };
        if reason.is_none()
            && self.explorer.pruned > 0
            && !matches!(induction, Induction::Inductive)
        {
            check.notes.push(format!("This covers the runs explored: {PRUNED}."));
        }
        if let Induction::Counterexample(bindings) = induction {
            let values: Vec<String> = bindings
                .iter()
                .map(|(name, value)| {
                    format!("{name} = {}", value.show(&self.instance.world.elements))
                })
                .collect();
            let (values, whether) = (
                values.join(", "),
                if reason.is_none() {
                    "No run explored reaches"
                } else {
                    "It is not known whether a run reaches"
                },
            );
            check.notes.push(format!("It is not inductive: the invariants allow a state where it is false ({values}). {whether} that state; a stronger invariant may rule it out."));
        }
        check
    }

    fn explored(&self) -> Check {
        let Explorer { states, transitions, gap, pruned, .. } = self.explorer;
        let (name, counts) = (
            &self.machine.component.name,
            format!(
                "{} and {}",
                wording::count(states.count(), "state"),
                wording::count(*transitions, "transition")
            ),
        );
        let (basis, summary) = match gap {
            None => (Basis::Instance, format!("{name} has {counts}.")),
            Some(reason) => (Basis::Bounded, format!("{name} has at least {counts}: {reason}.")),
        };
        let mut check =
            check_of(&self.machine.component, "explored", Verdict::Measured, basis, summary);
        check.notes.extend((*pruned > 0).then(|| format!("There may be more: {PRUNED}.")));
        // Below this, the stores' first blocks are all that the figure would show.
        if states.count() >= 100_000 {
            check = check
                .figure("bytes_per_state", (states.bytes() as f64 / states.count() as f64).round());
        }
        check.figure("states", states.count() as f64).figure("transitions", *transitions as f64)
    }

    fn dead_events(&self, is_established: bool) -> Check {
        let events = self.machine.events.iter().zip(&self.explorer.was_enabled);
        let dead: Vec<_> =
            events.filter(|(_, was_enabled)| !**was_enabled).map(|(event, _)| event).collect();
        let (component, names) =
            (&self.machine.component, wording::list(dead.iter().map(|event| &event.name)));
        let is_impossible = |event: &&&Event| {
            let facts = self
                .project
                .axioms(component)
                .chain(self.project.invariants(self.machine))
                .map(|fact| &fact.term);
            is_established
                && !event.is_initialisation()
                && prove(facts.chain(event.conditions()), &Term::bool(false), self.budget)
                    .is_proved()
        };
        let impossible = wording::list(dead.iter().filter(is_impossible).map(|event| &event.name));
        // An event may be dead only for the values that were picked, which would be no fault of the model.
        let is_picked = self.instance.open.iter().any(|constant| constant.setting.is_none());
        let (verdict, basis, summary) = match self.any_gap() {
            _ if !impossible.is_empty() => {
                (Verdict::Fails, Basis::Proved, format!("{impossible} can never happen."))
            }
            _ if dead.is_empty() => (
                Verdict::Holds,
                Basis::Instance,
                format!("Every event of {} can happen.", component.name),
            ),
            None if is_picked => (
                Verdict::Undecided,
                Basis::Instance,
                format!(
                    "{names} cannot happen with the constants that Auscult picked. Set them to decide."
                ),
            ),
            None => (Verdict::Fails, Basis::Instance, format!("{names} can never happen.")),
            Some(reason) => (
                Verdict::Undecided,
                Basis::Bounded,
                format!("{names} did not happen in the states explored, but {reason}."),
            ),
        };
        let mut check = check_of(component, "no-dead-event", verdict, basis, summary);
        if !dead.is_empty() {
            check.places = dead.iter().filter_map(|event| event.place.clone()).collect();
        }
        check
    }
}
