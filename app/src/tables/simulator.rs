//! Controls for any spec's monitored variables, and the run so far.

use auscult_core::Step;
use auscult_tables::view::{Domain, Role, Variable};
use yew::prelude::*;

use super::bench::{Bench, Motion};
use crate::widgets::{Icon, Timing, dom};

const WINDOW: usize = 24;
const SPEEDS: [u32; 4] = [1, 10, 60, 300];

pub fn view(bench: &Bench) -> Html {
    let state = bench.state();
    if state.outline.variables.is_empty() {
        return html! { <p class="note">{ "The simulator starts once the spec has no errors." }</p> };
    }
    let first = state.at.saturating_sub(WINDOW / 2).min(state.ticks.len().saturating_sub(WINDOW));
    let step = |tick| Step {
        label: format!("tick {tick}"),
        state: state.bindings(tick),
        ..Step::default()
    };
    let steps: Vec<Step> = (first..state.ticks.len().min(first + WINDOW)).map(step).collect();
    let (inputs, outputs): (Vec<&Variable>, Vec<&Variable>) =
        state.outline.variables.iter().partition(|variable| variable.role == Role::Monitored);
    html! {
        <div class="simulator">
            { transport(bench, false) }
            { remarks(bench) }
            <div class="signals">
                <fieldset><legend>{ "Inputs for the next tick" }</legend>{ for inputs.into_iter().map(|variable| control(bench, variable)) }</fieldset>
                <fieldset>
                    <legend>{ format!("Outputs at tick {}", state.at) }</legend>
                    for variable in outputs {
                        <div class="signal">
                            { caption(variable) }
                            <code data-variable={variable.name.clone()}>{ state.value_at(state.at, &variable.name).unwrap_or_default() }</code>
                        </div>
                    }
                </fieldset>
            </div>
            <Timing {steps} {first} at={state.at} on_step={bench.on(Bench::seek)} />
        </div>
    }
}

fn caption(variable: &Variable) -> Html {
    let unit =
        if variable.unit.is_empty() { String::new() } else { format!(" ({})", variable.unit) };
    html! { <span><code>{ &variable.name }</code>{ " " }<small>{ &variable.title }{ unit }</small></span> }
}

fn control(bench: &Bench, variable: &Variable) -> Html {
    let value = bench.state().inputs.get(&variable.name).cloned().unwrap_or_default();
    let name = variable.name.clone();
    let set = bench.on(move |bench, value: String| {
        bench.change(|state| drop(state.inputs.insert(name.clone(), value)))
    });
    let oninput = set.reform(|event: InputEvent| dom::value(&event));
    let input = match &variable.domain {
        Domain::Bool => {
            html! { <input type="checkbox" checked={value == "true"} onchange={set.reform(|event| dom::is_checked(&event).to_string())} /> }
        }
        Domain::Names(names) => html! {
            <select key={value.clone()} onchange={set.reform(|event| dom::value(&event))}>for name in names { <option selected={*name == value}>{ name }</option> }</select>
        },
        Domain::Number { is_integer, limits } => html! {
            <span class="number">
                <input inputmode="decimal" size="5" value={value.clone()} oninput={&oninput} />
                if let Some((low, high)) = limits {
                    <input type="range" aria-label={format!("{} slider", variable.name)} min={low.to_string()} max={high.to_string()}
                        step={if *is_integer { "1" } else if high - low > 5.0 { "0.1" } else { "0.001" }} {value} {oninput} />
                }
            </span>
        },
    };
    html! { <label class="signal">{ caption(variable) }{ input }</label> }
}

/// Run, step, rewind and the timeline.
pub fn transport(bench: &Bench, has_plant: bool) -> Html {
    let state = bench.state();
    let (at, last, is_paused) =
        (state.at, state.ticks.len().saturating_sub(1), state.motion == Motion::Paused);
    let toggle = bench.on(move |bench, _| {
        bench.change(|state| {
            state.motion = if is_paused { Motion::Running { has_plant } } else { Motion::Paused }
        })
    });
    let step = bench.on(move |bench, _| {
        bench.pause();
        bench.step(1, has_plant);
    });
    let set_speed = bench.on(|bench, event: Event| {
        bench.change(|state| state.speed = dom::value(&event).parse().unwrap_or(1.0))
    });
    html! {
        <div class="transport">
            <div class="row">
                <button class="primary" onclick={toggle}>if is_paused { { Icon::Play.view() }{ "Run" } } else { { Icon::Stop.view() }{ "Pause" } }</button>
                <button onclick={step}>{ "Step" }</button>
                <button disabled={at == 0} onclick={bench.on(move |bench, _| bench.seek(at.saturating_sub(1)))}>{ "Back" }</button>
                <button onclick={bench.on(|bench, _| bench.reset())}>{ "Reset" }</button>
                <select aria-label="Speed" onchange={set_speed}>
                    for speed in SPEEDS {
                        <option value={speed.to_string()} selected={f64::from(speed) == state.speed}>{ auscult_core::wording::count(speed as usize, "tick") }{ " a second" }</option>
                    }
                </select>
            </div>
            <label class="timeline">
                <span>{ format!("Tick {at} of {last}") }</span>
                <Timeline {at} {last} on_seek={bench.on(Bench::seek)} />
            </label>
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct TimelineProps {
    at: usize,
    last: usize,
    on_seek: Callback<usize>,
}

/// A slider clips its value to its old maximum, so the value is set after the maximum has been drawn.
#[component]
fn Timeline(props: &TimelineProps) -> Html {
    let (node, at) = (use_node_ref(), props.at);
    let slider = node.clone();
    use_effect(move || {
        slider
            .cast::<web_sys::HtmlInputElement>()
            .iter()
            .for_each(|input| input.set_value(&at.to_string()))
    });
    html! { <input type="range" ref={node} min="0" max={props.last.to_string()} oninput={props.on_seek.reform(|event: InputEvent| dom::value(&event).parse().unwrap_or(0))} /> }
}

/// What is wrong at the current tick.
pub fn remarks(bench: &Bench) -> Html {
    let frame = bench.frame().unwrap_or_default();
    let broken = frame
        .broken
        .iter()
        .map(|name| ("error", format!("The requirement {name} is broken at this tick.")));
    let warnings = frame
        .warnings
        .into_iter()
        .chain(bench.state().problem.clone())
        .map(|warning| ("warning", warning));
    let remarks: Vec<(&str, String)> = broken.chain(warnings).collect();
    html! {
        <div class="remarks" role="status">
            if remarks.is_empty() { <p class="calm">{ "No requirement is broken at this tick." }</p> }
            for (class, text) in remarks { <p {class}>{ Icon::Warning.view() }{ text }</p> }
        </div>
    }
}
