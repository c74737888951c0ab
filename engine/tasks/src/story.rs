//! A run in words, replayed on the exported model before it is shown.

use auscult_core::{Binding, Diagnostic, Step, Trace};
use auscult_markov::{Goal, Moves, Process};

use crate::{
    study::{Design, Human},
    task::Type,
};

/// A step of the lazy model, from a state whose undrawn flags count as no error.
#[derive(Clone)]
pub struct Move {
    pub from: Vec<u64>,
    pub command: usize,
    pub to: Vec<u64>,
}

fn bindings(human: &Human, state: &[u64]) -> Vec<Binding> {
    let is_machinery = |name: &str| {
        ["submitted", "ready", &human.lazy.drawn.name].contains(&name)
            || human.lazy.flags.iter().any(|flag| flag.0.name == name)
    };
    let shown = human.lazy.model.variables.iter().filter(|variable| !is_machinery(&variable.name));
    shown
        .map(|variable| {
            let index = variable.get(state) as usize;
            let name = match human.task.variable(&variable.name).map(|declared| &declared.kind) {
                Some(Type::Named(names)) => names.get(index).map(String::as_str),
                _ if human.task.acts.iter().any(|act| act.name == variable.name) => {
                    Some(["Ready", "Executing", "Done"][index])
                }
                _ => None,
            };
            Binding::new(&variable.name, name.map_or_else(|| variable.show(state), str::to_owned))
        })
        .collect()
}

/// The run as a trace, or nothing if the exported model does not confirm it.
pub fn tell(
    design: &Design,
    human: &Human,
    goal: &Goal,
    run: &[Move],
) -> Result<Option<Trace>, Diagnostic> {
    let (lazy, full) = (&human.lazy, &design.model);
    let converted = |state: &[u64], with_flags: bool| {
        let mut other = full.start();
        for variable in full
            .variables
            .iter()
            .filter(|it| with_flags || !lazy.flags.iter().any(|flag| flag.0.name == it.name))
        {
            lazy.model
                .variable(&variable.name)
                .into_iter()
                .for_each(|own| variable.set(&mut other, own.get(state)));
        }
        other
    };
    let (mut at, mut moves) = (lazy.model.start(), Moves::default());
    let mut steps =
        vec![Step { label: "At the start".into(), state: bindings(human, &at), ..Step::default() }];
    for step in run {
        full.moves(&converted(&step.from, true), &mut moves)?;
        let wanted = converted(&step.to, false);
        let arrives = |index: usize| {
            let is_flag = |name: &str| lazy.flags.iter().any(|flag| flag.0.name == name);
            full.variables
                .iter()
                .all(|it| is_flag(&it.name) || it.get(moves.state(index)) == it.get(&wanted))
        };
        let rule = human.rules.get(step.command);
        let possible = moves.choices.iter().any(|choice| {
            (rule.is_none() || choice.command == step.command) && choice.moves.clone().any(arrives)
        });
        if !possible
            || converted(&at, false) != converted(&step.from, false)
            || goal.outcome(&at) == Some(false)
        {
            return Ok(None);
        }
        at.clone_from(&step.to);
        let (state, last) = (bindings(human, &at), steps.len() - 1);
        let label = rule.map_or("The device responds", |rule| &rule.words).to_owned();
        if rule.is_none() && steps[last].label == label {
            steps[last].state = state;
        } else if rule.is_some() || state != steps[last].state {
            let note = rule
                .and_then(|rule| rule.error)
                .map(|kind| format!("Use error: {}.", kind.to_lowercase()));
            steps.push(Step { label, state, note, parameters: Vec::new() });
        }
    }
    Ok((goal.outcome(&at) == Some(true)).then(|| Trace { steps, ..Trace::default() }))
}
