//! A model step by step, its network as a diagram, and its traces as an automaton.

use std::collections::{BTreeMap, HashSet};

use auscult_core::{Binding, Budget, Diagnostic, Options, Source, Trace};
use serde::{Deserialize, Serialize};

use crate::{
    check::normal::Normal,
    eval::Evaluator,
    fault::{Fault, Outcome},
    load::{GUIDE, Model},
    syntax::Claim,
    system::{Run, System},
};

const STATES_FOR_A_DIAGRAM: usize = 3000;
const MOST_OFFERS: usize = 500;

/// A channel, and the processes that meet on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    pub channel: String,
    /// As in a step of a trace: `from`, `to`, `with` or `runs`, each with a name.
    pub roles: Vec<Binding>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scene {
    /// All that can be animated, and the one that is.
    pub subjects: Vec<String>,
    pub subject: String,
    pub components: Vec<String>,
    pub links: Vec<Link>,
    /// Whether `links` comes from every state, or only from the nearest.
    pub has_all_links: bool,
    pub trace: Trace,
    /// The choices that were taken, as indices into the offers of each state.
    pub choices: Vec<usize>,
    pub offers: Vec<String>,
}

/// How to reach the state to show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Route {
    Choices(Vec<usize>),
    /// As far along a counterexample as it goes.
    Along(Trace),
}

/// The state of `subject`, or else of the first process, at the end of `route`.
pub fn animate(
    sources: &[Source],
    options: &Options,
    subject: &str,
    route: &Route,
    budget: &Budget,
) -> Result<Scene, Vec<Diagnostic>> {
    let model = Model::load(sources, options)?;
    scene(&model, subject, route, budget).map_err(|fault| model.diagnostic(&fault).into())
}

fn scene(model: &Model, wanted: &str, route: &Route, budget: &Budget) -> Outcome<Scene> {
    let (script, mut subjects) = (&model.script, Vec::new());
    let own = model.machine_subject().or(script.symbol(GUIDE).map(|_| GUIDE.to_owned()));
    let asserted = script.assertions.iter().filter(|it| it.claim != Claim::IsTrue);
    for (name, id) in own
        .map(|name| (name, None))
        .into_iter()
        .chain(asserted.map(|it| (script.source(it.subject), Some(it.subject))))
    {
        if subjects.iter().all(|(known, _)| *known != name) {
            subjects.push((name, id));
        }
    }
    let Some((subject, id)) =
        subjects.iter().find(|(name, _)| name == wanted).or(subjects.first()).cloned()
    else {
        return Ok(Scene::default());
    };
    let evaluator = &mut Evaluator::new(script, budget);
    let mut system = match id {
        Some(id) => evaluator
            .process(id, &Vec::new())
            .and_then(|process| System::new(evaluator, process))?,
        None => model.system(evaluator)?,
    };
    let (links, has_all_links) = links(evaluator, &mut system)?;
    let (run, choices, mut offers) = walk(evaluator, &mut system, route)?;
    offers.truncate(MOST_OFFERS);
    let mut components = system.names(evaluator);
    components.extend(system.machine.as_ref().map(|machine| machine.name().to_owned()));
    let trace = run.map(|run| system.trace(evaluator, &run)).unwrap_or_default();
    let subjects = subjects.into_iter().map(|(name, _)| name).collect();
    Ok(Scene { subjects, subject, components, links, has_all_links, trace, choices, offers })
}

/// The run, its choices, and the next offers. With several initial states, the first choice is among them.
fn walk(
    evaluator: &mut Evaluator,
    system: &mut System,
    route: &Route,
) -> Outcome<(Option<Run>, Vec<usize>, Vec<String>)> {
    let (mut starts, mut choices) = (system.starts(), Vec::new());
    let state_of = |system: &System, evaluator: &Evaluator, state: &[u64]| {
        system
            .trace(evaluator, &Run { start: state.to_vec(), steps: Vec::new() })
            .steps
            .remove(0)
            .state
    };
    if starts.len() != 1 {
        let states: Vec<_> =
            starts.iter().map(|start| state_of(system, evaluator, start)).collect();
        let choice = match route {
            Route::Choices(wanted) => wanted.first().copied().filter(|&it| it < starts.len()),
            Route::Along(trace) => states
                .iter()
                .position(|it| trace.steps.first().is_some_and(|step| step.state == *it)),
        };
        let Some(choice) = choice else {
            let show = |state: &Vec<Binding>| {
                Vec::from_iter(state.iter().map(|it| format!("{} = {}", it.name, it.value)))
                    .join(", ")
            };
            return Ok((None, choices, states.iter().map(show).collect()));
        };
        starts.swap(0, choice);
        choices.push(choice);
    }
    let mut run = Run { start: starts.swap_remove(0), steps: Vec::new() };
    loop {
        let mut steps = match system.broken_invariant(run.end())? {
            Some(_) => Vec::new(),
            None => system.successors(evaluator, run.end())?,
        };
        let labels: Vec<String> = steps.iter().map(|step| system.label(evaluator, step)).collect();
        let choice = match route {
            Route::Choices(wanted) => {
                wanted.get(choices.len()).copied().filter(|&it| it < steps.len())
            }
            Route::Along(trace) => trace.steps.get(run.steps.len() + 1).and_then(|wanted| {
                let alike = || (0..steps.len()).filter(|&it| labels[it] == wanted.label);
                alike()
                    .find(|&it| state_of(system, evaluator, &steps[it].state) == wanted.state)
                    .or(alike().next())
            }),
        };
        let Some(choice) = choice else { return Ok((Some(run), choices, labels)) };
        choices.push(choice);
        run.steps.push(steps.swap_remove(choice));
    }
}

fn links(evaluator: &mut Evaluator, system: &mut System) -> Outcome<(Vec<Link>, bool)> {
    let (names, mut found) = (system.names(evaluator), BTreeMap::new());
    // Depth first, which reaches the far end of a pipeline soonest. The machine's state adds little.
    let (mut waiting, mut seen) = (system.starts(), HashSet::new());
    while let Some(state) = waiting.pop_if(|_| seen.len() < STATES_FOR_A_DIAGRAM) {
        if !seen.insert(state[..state.len() - 1].to_vec())
            || system.broken_invariant(&state)?.is_some()
        {
            continue;
        }
        for step in system.successors(evaluator, &state)? {
            if let Some(value) = evaluator.terms.value_of(step.event) {
                let key = (value.atoms()[0].clone(), step.parties.clone());
                found.entry(key).or_insert_with(|| system.roles(evaluator, &names, &state, &step));
            }
            waiting.push(step.state);
        }
    }
    let links = found
        .into_iter()
        .map(|((channel, _), roles)| Link { channel: channel.show(evaluator.script), roles });
    Ok((links.collect(), waiting.is_empty()))
}

/// The traces of a process: for each state, the events that it allows and where they lead. The first is initial.
pub type Automaton = Vec<Vec<(String, usize)>>;

/// The automaton of the process called `name`.
pub fn automaton(
    source: &Source,
    name: &str,
    budget: &Budget,
) -> Result<Automaton, Vec<Diagnostic>> {
    let model = Model::load(std::slice::from_ref(source), &Options::default())?;
    let evaluator = &mut Evaluator::new(&model.script, budget);
    let mut build = || {
        let symbol = model
            .script
            .symbol(name)
            .ok_or_else(|| Fault::here(format!("There is no process {name}.")))?;
        let process = evaluator.global(symbol)?.process()?;
        let (mut normal, mut states) = (Normal::new(evaluator, process)?, Automaton::new());
        while let Some(node) = normal.nodes.get(states.len()) {
            let mut allowed = Vec::new();
            for event in node.events().collect::<Vec<_>>() {
                let next = normal.after(evaluator, states.len(), event)?;
                allowed.extend(next.map(|next| (evaluator.show_event(event), next as usize)));
            }
            states.push(allowed);
        }
        Ok(states)
    };
    build().map_err(|fault| model.diagnostic(&fault).into())
}
