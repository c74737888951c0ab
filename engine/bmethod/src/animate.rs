//! Runs one machine by hand, with its abstraction stepping alongside.

use auscult_core::{Binding, Budget, Diagnostic, Options, Source, Step, Trace, wording};
use serde::{Deserialize, Serialize};

use crate::{
    check::Replayer,
    eval::{Compiler, Flow, Frame, Value},
    eventb::{self, Instance, Machine, Project},
    math::{Op, Term},
    pump,
    runner::{Move, Runner, STATE_FUEL},
};

const MAX_CHOICES: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Command {
    /// The first step of that event that agrees with the parameters and the state given.
    Step(Step),
    /// A key of a pump's panel. One that the machine does not accept does nothing.
    Key(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scene {
    pub machine: String,
    /// The steps so far. A step's note says what it breaks.
    pub history: Trace,
    /// The commands that were keys which the machine did not accept.
    pub ignored: Vec<usize>,
    /// Whether the guards of every event are certainly false.
    pub is_deadlocked: bool,
    /// The command that could not be followed, if there was one.
    pub refused: Option<usize>,
    /// The machine's own variables now.
    pub state: Vec<Binding>,
    pub abstraction: Option<String>,
    /// For each step, the abstraction's step; `skip` for a new event.
    pub abstract_steps: Vec<Step>,
    pub events: Vec<EventView>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EventView {
    pub name: String,
    pub choices: Vec<Choice>,
    /// Whether it has other steps than these.
    pub has_more: bool,
    /// Why there is no choice.
    pub obstacle: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    /// Its parameters, and those values after it that are chosen freely.
    pub label: String,
    pub step: Step,
}

impl Command {
    /// The key that this stands for on a pump's panel.
    pub fn key(&self) -> Option<String> {
        match self {
            Self::Key(key) => Some(key.clone()),
            Self::Step(step) => {
                pump::key_name(&step.label, || Some(step.parameters.first()?.value.clone()))
            }
        }
    }
}

pub struct Animator {
    project: Project,
    machine: usize,
    instance: Instance,
}

impl Animator {
    pub fn new(
        sources: &[Source],
        options: &Options,
        machine: &str,
        budget: &Budget,
    ) -> Result<Self, Vec<Diagnostic>> {
        let (project, machine, instance) = eventb::load_machine(sources, options, machine, budget)?;
        Ok(Self { project, machine, instance })
    }

    /// Where `commands` lead. An initialisation with only one outcome needs no command, nor does one before a key.
    pub fn run(&self, commands: &[Command]) -> Scene {
        let machine = &self.project.machines[self.machine];
        let mut compiler = Compiler::new(&self.instance.world);
        let runner = Runner::new(&self.project, machine, &mut compiler);
        let abstraction = self.project.abstraction(machine);
        let scene = Scene {
            machine: machine.component.name.clone(),
            abstraction: abstraction.map(|above| above.component.name.clone()),
            ..Scene::default()
        };
        let replayer = Replayer::new(&runner, compiler.frame(STATE_FUEL));
        let mut run = Run {
            project: &self.project,
            abstraction,
            runner: &runner,
            frame: compiler.frame(STATE_FUEL),
            replayer,
            state: None,
            scene,
        };

        let starts_itself = match commands.first() {
            Some(Command::Step(first)) => first.label != machine.events[0].name,
            Some(Command::Key(_)) => true,
            None => run.view(0).choices.len() == 1 || pump::has_keys(machine),
        };
        if starts_itself && let Some(start) = run.find(0, |_| true) {
            run.take(start);
        }
        for (index, command) in commands.iter().enumerate() {
            match (run.obey(command), command) {
                (true, _) => {}
                (false, Command::Key(_)) => run.scene.ignored.push(index),
                (false, Command::Step(_)) => {
                    run.scene.refused = Some(index);
                    break;
                }
            }
        }
        run.scene.is_deadlocked = run.state.is_some();
        run.scene.events = run.possible().map(|event| run.view(event)).collect();
        run.scene
    }
}

struct Run<'a> {
    project: &'a Project,
    abstraction: Option<&'a Machine>,
    runner: &'a Runner<'a>,
    frame: Frame,
    replayer: Replayer<'a>,
    state: Option<Vec<Value>>,
    scene: Scene,
}

impl Run<'_> {
    fn possible(&self) -> std::ops::Range<usize> {
        if self.state.is_some() { 1..self.runner.events.len() } else { 0..1 }
    }

    fn find(&mut self, event: usize, is_wanted: impl Fn(&Move) -> bool) -> Option<Move> {
        let mut found = None;
        _ = self.runner.moves(
            event,
            self.state.as_deref().unwrap_or_default(),
            &mut self.frame,
            |made| {
                found = is_wanted(&made).then_some(made);
                if found.is_some() { Flow::Enough } else { Flow::More }
            },
        );
        found
    }

    fn obey(&mut self, command: &Command) -> bool {
        let (runner, events) = (self.runner, &self.runner.machine.events);
        let found = self.possible().find_map(|event| match command {
            Command::Key(key) if pump::key_stem(&events[event]).is_some() => {
                self.find(event, |made| pump::key_of(runner.machine, made).as_ref() == Some(key))
            }
            Command::Step(wanted) if wanted.label == events[event].name => {
                // The last step of a counterexample may leave the hidden variables behind.
                let agrees = |made: &Move, variables: usize| {
                    let step = runner.step(made);
                    let fits = |found: &Binding| {
                        wanted
                            .parameters
                            .iter()
                            .chain(&wanted.state)
                            .all(|given| given.name != found.name || given == found)
                    };
                    step.parameters.iter().chain(&step.state[..variables]).all(fits)
                };
                [runner.variables.len(), runner.machine.variables.len()]
                    .into_iter()
                    .find_map(|variables| self.find(event, |made| agrees(made, variables)))
            }
            _ => None,
        });
        found.map(|made| self.take(made)).is_some()
    }

    fn take(&mut self, made: Move) {
        let (runner, before) = (self.runner, self.state.take().unwrap_or_default());
        let mut step = runner.step(&made);
        let (after, both) =
            (self.replayer.named(&made.state), self.replayer.step_bindings(&before, &made));
        let invariants =
            self.project.visible_invariants(runner.machine).map(|(_, invariant)| invariant);
        let broken: Vec<&String> = invariants
            .filter(|invariant| {
                self.replayer.evaluate(&invariant.term, &after) == Ok(Value::Bool(false))
            })
            .map(|invariant| &invariant.label)
            .collect();
        let mut problems: Vec<String> = (!broken.is_empty())
            .then(|| format!("Breaks {}.", wording::list(broken)))
            .into_iter()
            .collect();
        if let Some(above) = self.abstraction {
            let targets: Vec<_> = runner.machine.events[made.event]
                .refines
                .iter()
                .map(|&index| &above.events[index])
                .collect();
            let kept = above
                .variables
                .iter()
                .filter(|variable| !targets.first().is_some_and(|target| target.assigns(variable)));
            let kept =
                kept.map(|variable| variable.primed().term().with(Op::Equal, &variable.term()));
            let allowed = targets.iter().map(|target| {
                Term::all(
                    target
                        .conditions()
                        .chain(target.actions.iter().map(|action| &action.relation.term))
                        .cloned(),
                )
            });
            let follows = Term::all(kept.chain((!targets.is_empty()).then(|| Term::any(allowed))));
            if self.replayer.evaluate(&follows, &both) == Ok(Value::Bool(false)) {
                problems.push(format!("{} cannot follow this step.", above.component.name));
            }
            let shown = |names: &[crate::math::Variable], values: &[(crate::math::Name, Value)]| {
                values
                    .iter()
                    .filter(|(name, _)| names.iter().any(|variable| variable.name == *name))
                    .map(|(name, value)| runner.binding(name, value))
                    .collect()
            };
            self.scene.abstract_steps.push(Step {
                label: if targets.is_empty() {
                    "skip".to_owned()
                } else {
                    targets
                        .iter()
                        .map(|target| target.name.as_str())
                        .collect::<Vec<_>>()
                        .join(" or ")
                },
                parameters: shown(targets.first().map_or(&[], |target| &target.parameters), &both),
                state: shown(&above.variables, &after),
                note: None,
            });
        }
        step.note = (!problems.is_empty()).then(|| problems.join(" "));
        self.scene.state = step.state[..runner.machine.variables.len()].to_vec();
        self.scene.history.steps.push(step);
        self.state = Some(made.state);
    }

    fn view(&mut self, index: usize) -> EventView {
        let (runner, event) = (self.runner, &self.runner.machine.events[index]);
        let state = self.state.as_deref().unwrap_or_default();
        let mut moves = Vec::new();
        let fired = runner.moves(index, state, &mut self.frame, |made| {
            moves.push(made);
            if moves.len() > MAX_CHOICES { Flow::Enough } else { Flow::More }
        });
        let has_more = moves.len() > MAX_CHOICES || fired.is_ok_and(|fired| fired.is_clipped);
        self.scene.is_deadlocked &= fired.is_ok_and(|fired| !fired.is_enabled && !fired.is_clipped);
        moves.truncate(MAX_CHOICES);
        let is_computed = |variable| {
            event
                .actions
                .iter()
                .any(|action| action.is_deterministic && action.targets.contains(variable))
        };
        let is_free = |index: usize| {
            let variable = &runner.variables[index];
            !is_computed(variable)
                && moves.iter().any(|other| other.state[index] != moves[0].state[index])
        };
        let free: Vec<usize> =
            (0..runner.variables.len()).filter(|&index| is_free(index)).collect();
        let choice = |made: &Move| {
            let step = runner.step(made);
            let parameters = step
                .parameters
                .iter()
                .map(|binding| format!("{} = {}", binding.name, binding.value));
            let values = free
                .iter()
                .map(|&index| format!("{}' = {}", step.state[index].name, step.state[index].value));
            Choice { label: parameters.chain(values).collect::<Vec<_>>().join(", "), step }
        };
        let obstacle = moves.is_empty().then(|| match fired {
            Err(fault) => format!("It cannot be evaluated: {fault}."),
            Ok(fired) if fired.is_enabled => {
                "Its guards hold, but an action or a witness has no value to choose.".to_owned()
            }
            Ok(fired) if fired.is_clipped => "None of the integers tried enables it.".to_owned(),
            Ok(_) => {
                format!("Needs {}", self.replayer.obstacle(index, &self.replayer.named(state)))
            }
        });
        EventView {
            name: event.name.clone(),
            choices: moves.iter().map(choice).collect(),
            has_more,
            obstacle,
        }
    }
}
