//! A pump that can be pressed, and that plays a run key by key.

use std::rc::Rc;

use auscult_bmethod::{Command, Pump};
use auscult_bridge::Model;
use gloo::timers::callback::Interval;
use yew::prelude::*;

use super::{
    device,
    run::{Cue, Script, use_scene},
};
use crate::widgets::{Diagnostics, Icon};

/// A long run plays faster, down to the shortest pause.
const PLAY_MS: usize = 12_000;
const PAUSE_MS: (usize, usize) = (70, 700);

#[derive(PartialEq, Properties)]
pub struct Props {
    pub model: Rc<Model>,
    pub pump: Pump,
    /// Loaded whenever it changes. The user's own presses carry on from the step shown.
    pub script: Script,
}

#[component]
pub fn Panel(props: &Props) -> Html {
    let script = use_reducer_eq(|| props.script.clone());
    let (loader, ticker) = (script.dispatcher(), script.dispatcher());
    use_effect_with((props.script.clone(), props.pump.machine.clone()), move |(given, _)| {
        loader.dispatch(Cue::Load(given.clone()))
    });
    use_effect_with((script.is_playing, script.commands.len()), move |&(is_playing, length)| {
        let pause = (PLAY_MS / length.max(1)).clamp(PAUSE_MS.0, PAUSE_MS.1) as u32;
        let timer = is_playing.then(|| Interval::new(pause, move || ticker.dispatch(Cue::Tick)));
        move || drop(timer)
    });
    let staged = use_scene(&props.model, &props.pump.machine, &script.commands[..script.shown]);
    let scene = staged.scene.as_deref();
    let cue = |make: fn(&Script) -> Cue| {
        let script = script.clone();
        Callback::from(move |_: MouseEvent| script.dispatch(make(&script)))
    };
    let presser = script.dispatcher();
    let on_key = Callback::from(move |key| presser.dispatch(Cue::Add(Command::Key(key))));
    let last = script.shown.checked_sub(1);
    let last_key = last.and_then(|index| script.commands[index].key());
    let remark = scene.filter(|_| !staged.is_behind).and_then(|scene| match last {
        _ if scene.refused.is_some() => {
            Some(("fails", "The model has changed, and no longer allows this run.".to_owned()))
        }
        Some(index) if scene.ignored.contains(&index) => {
            Some(("", format!("The pump ignores {} here.", device::spoken(last_key.as_deref()?))))
        }
        _ => Some(("fails", scene.history.steps.last()?.note.clone()?)),
    });
    html! {
        <div class="panel" aria-busy={staged.is_behind.to_string()}>
            { device::view(&props.pump, scene, last_key.as_deref(), &on_key) }
            <div class="panel-run stack">
                <div class="row">
                    if script.is_playing {
                        <button onclick={cue(|script| Cue::Show(script.shown))}>{ Icon::Stop.view() }{ "Pause" }</button>
                    } else {
                        <button class="primary" disabled={script.commands.is_empty()} onclick={cue(|_| Cue::Play)}>{ Icon::Play.view() }{ "Play" }</button>
                    }
                    <button disabled={script.shown == 0} onclick={cue(|script| Cue::Show(script.shown.saturating_sub(1)))}>{ "Back" }</button>
                    <button disabled={script.shown == script.commands.len()} onclick={cue(|script| Cue::Show(script.shown + 1))}>{ "Next" }</button>
                    <button disabled={script.commands.is_empty()} onclick={cue(|_| Cue::Load(Script::default()))}>{ "Start afresh" }</button>
                </div>
                { strip(&script) }
                <p role="status" class={classes!("remark", remark.as_ref().map(|(class, _)| *class))}>{ remark.map(|(_, text)| text) }</p>
                <p class="hint">{ "Click the keys, or click the pump and type: digits, arrows, Page Up and Down, Enter to confirm, Esc to cancel, Delete to clear, P for power." }</p>
                if !staged.problems.is_empty() { <Diagnostics diagnostics={staged.problems.clone()} /> }
            </div>
        </div>
    }
}

/// The run's keys, with repeats folded into one button.
fn strip(script: &UseReducerHandle<Script>) -> Html {
    let keys: Vec<(usize, String)> = script
        .commands
        .iter()
        .enumerate()
        .filter_map(|(index, command)| Some((index, command.key()?)))
        .collect();
    let group = |same: &[(usize, String)]| {
        let (first, count, key) = (same[0].0, same.len(), &same[0].1);
        let (done, dispatcher) =
            (script.shown.saturating_sub(first).min(count), script.dispatcher());
        let times = match done {
            _ if count == 1 => String::new(),
            done if done > 0 && done < count => format!("{done} of {count}"),
            _ => format!("× {count}"),
        };
        html! {
            <li><button class={classes!((done == 0).then_some("ahead"))} aria-current={(done > 0 && script.shown <= first + count).then_some("step")}
                onclick={move |_| dispatcher.dispatch(Cue::Show(first + count))}>{ device::face(key) }{ times }</button></li>
        }
    };
    let repeats =
        |a: &(usize, String), b: &(usize, String)| a.1 == b.1 && a.1.parse::<u8>().is_err();
    html! { <ol class="key-strip" aria-label="Keys of the run">{ for keys.chunk_by(repeats).map(group) }</ol> }
}
