//! Confirms a counterexample with the plain semantics, apart from the network and the normal form.

use std::collections::BTreeSet;

use super::search::{Flaw, Question};
use crate::{
    eval::Evaluator,
    fault::Outcome,
    network::Network,
    syntax::{Claim, Model},
    system::Run,
    term::{DONE, Event, Process, SKIP},
};

/// The process at the end of `run`, if each step is one that it can take.
pub fn follow(evaluator: &mut Evaluator, network: &Network, run: &Run) -> Outcome<Option<Process>> {
    let mut now = network.term(evaluator, &run.start);
    for step in &run.steps {
        let (next, moves) = (network.term(evaluator, &step.state), evaluator.transitions(now)?);
        let is_it = |&(event, after): &(Event, Process)| {
            after == next && (event == step.event || (event.is_hidden() && step.event.is_hidden()))
        };
        // In a network, a component's termination is a hidden step, which a term may not need.
        let has_ended =
            step.parties.iter().any(|&it| network.process_of(it, step.state[it]) == DONE);
        let settles =
            has_ended && (next == now || (next == SKIP && moves.contains(&(Event::TICK, DONE))));
        if !(moves.iter().any(is_it) || (step.event == Event::TAU && settles)) {
            return Ok(None);
        }
        now = next;
    }
    Ok(Some(now))
}

/// `states`, and all that hidden steps lead to.
fn closure(evaluator: &mut Evaluator, mut waiting: Vec<Process>) -> Outcome<BTreeSet<Process>> {
    let mut seen = BTreeSet::new();
    while let Some(process) = waiting.pop() {
        if seen.insert(process) {
            let moves = evaluator.transitions(process)?;
            waiting
                .extend(moves.iter().filter(|(event, _)| event.is_hidden()).map(|(_, next)| next));
        }
    }
    Ok(seen)
}

/// Whether a set that is closed under hidden steps has an endless run of them.
fn diverges(evaluator: &mut Evaluator, mut states: BTreeSet<Process>) -> Outcome<bool> {
    loop {
        let before = states.len();
        for process in states.clone().into_iter().rev() {
            evaluator.spend(1)?;
            if !evaluator
                .transitions(process)?
                .iter()
                .any(|(event, next)| event.is_hidden() && states.contains(next))
            {
                states.remove(&process);
            }
        }
        if states.len() == before {
            return Ok(before > 0);
        }
    }
}

/// Whether `process` can refuse every event outside `offered`.
fn may_offer_only(evaluator: &mut Evaluator, process: Process, offered: &[Event]) -> Outcome<bool> {
    let moves = evaluator.transitions(process)?;
    Ok(moves.iter().all(|(event, _)| offered.contains(event))
        || (offered.contains(&Event::TICK) && moves.contains(&(Event::TICK, DONE))))
}

pub fn confirms(
    evaluator: &mut Evaluator,
    network: &Network,
    question: &Question,
    flaw: &Flaw,
    run: &Run,
) -> Outcome<bool> {
    let Some(last) = follow(evaluator, network, run)? else { return Ok(false) };
    let mut allowed = closure(evaluator, Vec::from_iter(question.reference))?;
    let may_be_excused =
        question.model == Model::Divergences && matches!(question.claim, Claim::Refines(_));
    let mut trace = run.steps.iter().map(|step| step.event).filter(|event| !event.is_hidden());
    loop {
        if may_be_excused && diverges(evaluator, allowed.clone())? {
            return Ok(false);
        }
        let Some(event) = trace.next() else { break };
        let mut after = Vec::new();
        for process in allowed {
            after.extend(
                evaluator.transitions(process)?.iter().filter(|it| it.0 == event).map(|it| it.1),
            );
        }
        allowed = closure(evaluator, after)?;
    }
    let mut any_allowed = |test: &dyn Fn(&mut Evaluator, Process) -> Outcome<bool>| {
        allowed.iter().try_fold(false, |found, &process| -> Outcome<bool> {
            Ok(found || test(evaluator, process)?)
        })
    };
    Ok(match flaw {
        Flaw::Forbidden => allowed.is_empty(),
        Flaw::Deadlocks => last != DONE && evaluator.transitions(last)?.is_empty(),
        Flaw::Refuses(offered) => {
            !any_allowed(&|evaluator, process| may_offer_only(evaluator, process, offered))?
                && may_offer_only(evaluator, last, offered)?
        }
        Flaw::Wavers(event) => {
            any_allowed(&|evaluator, process| {
                Ok(evaluator.transitions(process)?.iter().any(|it| it.0 == *event))
            })? && evaluator.transitions(last)?.iter().all(|it| it.0 != *event && !it.0.is_hidden())
        }
        &Flaw::Diverges(before) => {
            let entry = before.checked_sub(1).map_or(&run.start, |index| &run.steps[index].state);
            run.steps.len() > before
                && run.steps[before..].iter().all(|step| step.event.is_hidden())
                && network.term(evaluator, entry) == last
        }
    })
}
