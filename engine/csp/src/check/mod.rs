//! The checks, and their findings in words.

mod loops;
pub mod machine;
pub mod normal;
mod replay;
mod search;

use auscult_core::{Basis, Check, Place, Trace, Verdict, wording};
use search::{Flaw, Question};

use crate::{
    eval::Evaluator,
    fault::Outcome,
    syntax::{Assertion, Claim, Model},
    system::{Run, System},
    term::Event,
};

const MOST_EVENTS_NAMED: usize = 6;

pub fn undecided(id: &str, subject: &str, reason: &str) -> Check {
    Check::new(
        id,
        Verdict::Undecided,
        Basis::Bounded,
        format!("No verdict on {subject}: {reason}."),
    )
}

pub fn assertion(evaluator: &mut Evaluator, id: &str, assertion: &Assertion) -> Outcome<Check> {
    let mut check = match assertion.claim {
        Claim::IsTrue => {
            let (truth, text) = (
                evaluator.truth(assertion.subject, &Vec::new())?,
                evaluator.script.source(assertion.subject),
            );
            Check::new(
                id,
                if truth { Verdict::Holds } else { Verdict::Fails },
                Basis::Instance,
                format!("{text} is {truth}."),
            )
        }
        _ => behaviour(evaluator, id, assertion)?,
    };
    let (verdict, remark) = match check.verdict {
        Verdict::Holds if assertion.is_negated => (Verdict::Fails, "Contrary to the assertion"),
        Verdict::Fails if assertion.is_negated => (Verdict::Holds, "As asserted"),
        _ => return Ok(check),
    };
    (check.verdict, check.summary) = (verdict, format!("{remark}: {}", check.summary));
    Ok(check)
}

pub fn place_of(evaluator: &Evaluator, assertion: &Assertion) -> Place {
    Place::in_text(&evaluator.script.text, assertion.span.clone())
}

fn behaviour(evaluator: &mut Evaluator, id: &str, assertion: &Assertion) -> Outcome<Check> {
    let &Assertion { subject, claim, model, .. } = assertion;
    let (name, process) =
        (evaluator.script.source(subject), evaluator.process(subject, &Vec::new())?);
    let (reference, against) = match claim {
        Claim::Refines(it) => {
            (Some(evaluator.process(it, &Vec::new())?), evaluator.script.source(it))
        }
        _ => ((claim == Claim::Deterministic).then_some(process), String::new()),
    };
    let (question, mut system) =
        (Question { claim, model, reference }, System::new(evaluator, process)?);
    let answer = search::answer(evaluator, &mut system, &question)?;
    let check = match answer.flaw {
        Err(fault @ crate::fault::Fault::Wrong(_)) => return Err(fault),
        Err(fault) => undecided(id, &name, fault.reason()),
        Ok(None) => {
            let summary = match (claim, model) {
                (Claim::DeadlockFree, _) => format!("{name} never deadlocks."),
                (Claim::DivergenceFree, _) => format!("{name} never runs on unseen for ever."),
                (Claim::Deterministic, _) => format!("{name} is deterministic."),
                (_, Model::Traces) => format!("{name} does only what {against} allows."),
                (_, Model::Failures) => {
                    format!("{name} does and refuses only what {against} allows.")
                }
                _ => format!("{name} does, refuses and diverges only as {against} allows."),
            };
            let mut check = Check::new(id, Verdict::Holds, Basis::Instance, summary);
            if claim == Claim::DivergenceFree && !answer.has_hidden_steps {
                check.notes.push(
                    "This says little: the process has no hidden step, so it could not diverge."
                        .into(),
                );
            }
            if claim == Claim::DeadlockFree {
                check.notes.extend(system.idler(evaluator).map(|idler| {
                    format!("This says little: {idler} can always move on its own, even if all the rest is stuck.")
                }));
            }
            check
        }
        Ok(Some((flaw, run)))
            if replay::confirms(evaluator, &system.network, &question, &flaw, &run)? =>
        {
            let (summary, trace) = describe(evaluator, &system, (&name, &against), &flaw, &run);
            let check = Check::new(id, Verdict::Fails, Basis::Instance, summary);
            Check { trace: Some(trace), ..check.figure("depth", run.steps.len() as f64) }
        }
        Ok(Some(_)) => Check::internal_error(id, "a counterexample did not replay"),
    };
    Ok(check
        .figure("states", answer.states as f64)
        .figure("transitions", answer.transitions as f64))
}

/// "at the start", or "after a, b".
fn moment(mut events: Vec<String>) -> String {
    match events.len() {
        0 => "at the start".into(),
        1..=MOST_EVENTS_NAMED => format!("after {}", events.join(", ")),
        count => format!("after {count} events, ending with {}", events.swap_remove(count - 1)),
    }
}

fn describe(
    evaluator: &mut Evaluator,
    system: &System,
    (name, against): (&str, &str),
    flaw: &Flaw,
    run: &Run,
) -> (String, Trace) {
    let mut trace = system.trace(evaluator, run);
    let show = |event: &Event| evaluator.show_event(*event);
    let mut seen: Vec<String> =
        run.steps.iter().map(|step| &step.event).filter(|it| !it.is_hidden()).map(show).collect();
    let (summary, note) = match flaw {
        Flaw::Forbidden => {
            let last = seen.pop().unwrap_or_default();
            (
                format!("{name} can do {last} {}, which {against} does not allow.", moment(seen)),
                format!("{against} does not allow this event."),
            )
        }
        Flaw::Refuses(offered) => {
            let mut events: Vec<String> =
                offered.iter().take(MOST_EVENTS_NAMED).map(show).collect();
            events.extend(
                (offered.len() > events.len())
                    .then(|| format!("{} more", offered.len() - events.len())),
            );
            let refused = if events.is_empty() {
                "everything".into()
            } else {
                format!("everything but {}", wording::list(events))
            };
            (
                format!("{name} can refuse {refused} {}, which {against} cannot.", moment(seen)),
                format!("Refuses {refused}."),
            )
        }
        Flaw::Wavers(event) => (
            format!("{name} may either do or refuse {} {}.", show(event), moment(seen)),
            format!("Refuses {}, which another run with the same events accepts.", show(event)),
        ),
        Flaw::Deadlocks => (
            format!("{name} can deadlock {}.", moment(seen)),
            "Deadlock: refuses everything.".into(),
        ),
        Flaw::Diverges(before) => {
            trace.loops_to = Some(before + 1);
            let steps = wording::count(run.steps.len() - before, "hidden step");
            (
                format!("{name} can repeat {steps} for ever {}.", moment(seen)),
                "The hidden steps repeat from here.".into(),
            )
        }
    };
    trace.steps.last_mut().into_iter().for_each(|step| step.note = Some(note.clone()));
    (summary, trace)
}
