//! Any machine, run by hand, with its abstraction alongside.

use std::rc::Rc;

use auscult_bmethod::{Command, EventView, Scene};
use auscult_bridge::Model;
use auscult_core::{Binding, Step};
use yew::prelude::*;

use super::run::{Cue, Script, use_scene};
use crate::widgets::{
    Diagnostics,
    fields::{self, Choice},
};

/// The history lists the latest steps.
const MOST_STEPS: usize = 200;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub model: Rc<Model>,
    pub machines: Vec<String>,
    pub machine: String,
    pub on_machine: Callback<String>,
    pub script: UseReducerHandle<Script>,
}

#[component]
pub fn Animator(props: &Props) -> Html {
    let script = &props.script;
    let staged = use_scene(&props.model, &props.machine, &script.commands[..script.shown]);
    let dispatcher = script.dispatcher();
    let cue = Callback::from(move |cue| dispatcher.dispatch(cue));
    // After an edit, the run goes only as far as the model still allows.
    let refused =
        staged.scene.as_ref().filter(|_| !staged.is_behind).and_then(|scene| scene.refused);
    let (shown, (adder, is_behind)) =
        (refused.unwrap_or(script.shown), (script.dispatcher(), staged.is_behind));
    let on_step = Callback::from(move |step| {
        if !is_behind {
            adder.dispatch(Cue::Show(shown));
            adder.dispatch(Cue::Add(Command::Step(step)));
        }
    });
    html! {
        <div class="stack animator" aria-busy={staged.is_behind.to_string()}>
            <div class="row controls">
                <div class="fields">
                    <Choice label="Machine" value={props.machine.clone()} choices={fields::choices(props.machines.iter().map(|name| (name, name)))} on_change={&props.on_machine} />
                </div>
                <button disabled={shown == 0} onclick={cue.reform(move |_| Cue::Show(shown.saturating_sub(1)))}>{ "Back" }</button>
                <button disabled={shown == script.commands.len() || refused.is_some()} onclick={cue.reform(move |_| Cue::Show(shown + 1))}>{ "Next" }</button>
                <button disabled={script.commands.is_empty()} onclick={cue.reform(|_| Cue::Load(Script::default()))}>{ "Start afresh" }</button>
            </div>
            if !staged.problems.is_empty() { <Diagnostics diagnostics={staged.problems.clone()} /> }
            if let Some(scene) = &staged.scene {
                <p role="status" class="remark fails">{ trouble(scene) }</p>
                <div class="animator-columns">
                    <section class="card padded stack">
                        <h2>{ "Events" }</h2>
                        <ul class="event-list">for event in &scene.events { <EventRow key={&*event.name} event={event.clone()} on_step={&on_step} /> }</ul>
                    </section>
                    <div class="stack">
                        { state(&scene.machine, &scene.state, &scene.history.steps) }
                        if let Some((name, last)) = scene.abstraction.as_ref().zip(scene.abstract_steps.last()) {
                            { state(&format!("{name}, the abstraction"), &last.state, &scene.abstract_steps) }
                        }
                    </div>
                </div>
                { history(scene, shown, &cue) }
            }
        </div>
    }
}

fn trouble(scene: &Scene) -> String {
    let is_stuck = scene.events.iter().all(|event| event.choices.is_empty());
    let stuck = if scene.is_deadlocked {
        "Deadlock: no event is enabled."
    } else {
        "No step can be taken from here."
    };
    let note = scene.history.steps.last().and_then(|step| step.note.as_deref());
    let changed =
        scene.refused.map(|_| "The model has changed, and no longer allows the rest of this run.");
    [changed, note, is_stuck.then_some(stuck)].into_iter().flatten().collect::<Vec<_>>().join(" ")
}

#[derive(PartialEq, Properties)]
struct EventProps {
    event: EventView,
    on_step: Callback<Step>,
}

#[component]
fn EventRow(props: &EventProps) -> Html {
    let (event, wanted) = (&props.event, use_state(String::new));
    let choice =
        event.choices.iter().find(|choice| choice.label == *wanted).or(event.choices.first());
    let (step, chooser) = (choice.map(|choice| choice.step.clone()), wanted.setter());
    let on_step = props.on_step.clone();
    html! {
        <li>
            <button disabled={choice.is_none()} onclick={move |_| step.iter().for_each(|step| on_step.emit(step.clone()))}>{ &event.name }</button>
            if let Some(choice) = choice.filter(|_| event.choices.len() > 1) {
                <Choice label={format!("Choice for {}", event.name)} value={choice.label.clone()} on_change={move |label| chooser.set(label)}
                    choices={fields::choices(event.choices.iter().map(|choice| (&choice.label, &choice.label)))} />
                if event.has_more { <small>{ format!("The first {} choices", event.choices.len()) }</small> }
            } else {
                <small>{ choice.map(|choice| choice.label.clone()).or(event.obstacle.clone()) }</small>
            }
        </li>
    }
}

fn state(title: &str, now: &[Binding], steps: &[Step]) -> Html {
    let before = steps.len().checked_sub(2).map(|index| &steps[index].state);
    let row = |binding: &Binding| {
        let old = before.and_then(|before| {
            before.iter().find(|old| old.name == binding.name && old.value != binding.value)
        });
        html! {
            <tr class={classes!(old.is_some().then_some("changed"))}>
                <th scope="row">{ &binding.name }</th>
                <td>if let Some(old) = old { <del>{ &old.value }</del>{ " " } }<span data-variable={binding.name.clone()}>{ &binding.value }</span></td>
            </tr>
        }
    };
    html! {
        <section class="card padded state">
            <h2>{ title }</h2>
            if steps.is_empty() { <p class="note">{ "Choose an initialisation to begin." }</p> }
            <table class="data"><tbody>{ for now.iter().map(row) }</tbody></table>
        </section>
    }
}

fn call(step: &Step) -> String {
    let parameters: Vec<String> = step
        .parameters
        .iter()
        .map(|binding| format!("{} = {}", binding.name, binding.value))
        .collect();
    if parameters.is_empty() {
        step.label.clone()
    } else {
        format!("{}({})", step.label, parameters.join(", "))
    }
}

fn history(scene: &Scene, commands: usize, cue: &Callback<Cue>) -> Html {
    let steps = &scene.history.steps;
    let row = |(index, step): (usize, &Step)| {
        let count = commands.saturating_sub(steps.len() - 1 - index);
        html! {
            <tr>
                <td class="hint">{ index }</td>
                <td><button class="link" title="Go back to this step" onclick={cue.reform(move |_| Cue::Show(count))}>{ call(step) }</button>
                    if let Some(note) = &step.note { <span class="field-error">{ " " }{ note }</span> }</td>
                if let Some(beside) = scene.abstract_steps.get(index) { <td>{ call(beside) }</td> }
            </tr>
        }
    };
    html! {
        <section class="card padded">
            <h2>{ "History" }</h2>
            <div class="scroll history"><table class="data">
                <thead><tr><th>{ "Step" }</th><th>{ &scene.machine }</th>if let Some(name) = &scene.abstraction { <th>{ name }</th> }</tr></thead>
                <tbody>{ for steps.iter().enumerate().rev().take(MOST_STEPS).map(row) }</tbody>
            </table></div>
        </section>
    }
}
