//! The front panel's audible alarm.

use gloo::timers::callback::Interval;
use wasm_bindgen::JsValue;
use web_sys::AudioContext;
use yew::prelude::*;

use crate::widgets::dom;

const PITCH_HZ: f32 = 880.0;
const PULSE_SECONDS: f64 = 0.25;
const PERIOD_MS: u32 = 700;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub is_on: bool,
}

/// Beeps while it is on, unless the user has turned the sound off.
#[component]
pub fn Buzzer(props: &Props) -> Html {
    let is_audible = use_state(|| true);
    use_effect_with(props.is_on && *is_audible, |&sounds| {
        // Without audio the lamp still shows the alarm.
        let audio = sounds.then(AudioContext::new).and_then(Result::ok);
        let timer = audio.clone().map(|audio| {
            let _ = pulse(&audio);
            Interval::new(PERIOD_MS, move || drop(pulse(&audio)))
        });
        move || {
            drop(timer);
            let _ = audio.as_ref().map(AudioContext::close);
        }
    });
    let checked = *is_audible;
    html! { <label class="inline"><input type="checkbox" {checked} onchange={move |event| is_audible.set(dom::is_checked(&event))} />{ "Sound while running" }</label> }
}

fn pulse(audio: &AudioContext) -> Result<(), JsValue> {
    let (tone, volume, now) =
        (audio.create_oscillator()?, audio.create_gain()?, audio.current_time());
    tone.frequency().set_value(PITCH_HZ);
    volume
        .gain()
        .set_value_at_time(0.0, now)?
        .linear_ramp_to_value_at_time(0.08, now + 0.03)?
        .linear_ramp_to_value_at_time(0.0, now + PULSE_SECONDS)?;
    tone.connect_with_audio_node(&volume)?.connect_with_audio_node(&audio.destination())?;
    tone.start()?;
    tone.stop_with_when(now + PULSE_SECONDS)
}
