//! Listening through Web Audio. One sound plays at a time, and the volume starts low.

use std::{cell::RefCell, ops::Range, rc::Rc};

use auscult_alarms::{
    model::{Cycle, Micros},
    synth,
};
use auscult_core::Source;
use gloo::events::EventListener;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{AudioContext, AudioScheduledSourceNode, GainNode};
use yew::prelude::*;

use super::Room;
use crate::widgets::{Icon, dom, files};

/// 24 dB below full scale.
const FIRST_VOLUME: f32 = 0.25;

#[derive(Clone, PartialEq)]
pub struct Sound {
    pub room: Rc<Room>,
    pub cycles: Vec<Cycle>,
    /// The mix that sets the scale, so that a part is as loud alone as it is in the mix.
    pub scale_of: Vec<Cycle>,
    pub window: Range<Micros>,
}

struct Speaker {
    output: Option<(AudioContext, GainNode)>,
    playing: Option<AudioScheduledSourceNode>,
    volume: f32,
}

thread_local! {
    static SPEAKER: RefCell<Speaker> = const { RefCell::new(Speaker { output: None, playing: None, volume: FIRST_VOLUME }) };
}

impl Speaker {
    fn set_volume(&mut self, volume: f32) {
        self.volume = volume;
        self.output.iter().for_each(|(_, gain)| gain.gain().set_value(volume * volume));
    }

    fn play(&mut self, sound: &Sound) -> Result<AudioScheduledSourceNode, JsValue> {
        self.playing.take().map(|source| source.stop());
        let (context, gain) = match self.output.clone() {
            Some(output) => output,
            None => {
                let context = AudioContext::new()?;
                let gain = context.create_gain()?;
                gain.connect_with_audio_node(&context.destination())?;
                self.output.insert((context, gain)).clone()
            }
        };
        self.set_volume(self.volume);
        let (sheet, rate) = (&sound.room.sheet, context.sample_rate());
        let samples = synth::render(
            sheet,
            &sound.cycles,
            sound.window.clone(),
            rate.into(),
            synth::full_scale(sheet, &sound.scale_of),
        );
        let buffer = context.create_buffer(1, samples.len() as u32, rate)?;
        buffer.copy_to_channel(&samples, 0)?;
        let source = context.create_buffer_source()?;
        source.set_buffer(Some(&buffer));
        source.connect_with_audio_node(&gain)?;
        source.start()?;
        Ok(self.playing.insert(source.unchecked_into()).clone())
    }
}

/// Dropping it stops the sound.
struct Playing {
    source: AudioScheduledSourceNode,
    _on_end: EventListener,
}

impl Drop for Playing {
    fn drop(&mut self) {
        // A sound that has ended already needs no stopping.
        let _ = self.source.stop();
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub sound: Sound,
    pub label: AttrValue,
    /// Shows the icon alone.
    #[prop_or_default]
    pub is_compact: bool,
}

#[component]
pub fn Listen(props: &Props) -> Html {
    let (playing, is_playing, has_failed) =
        (use_mut_ref(|| None), use_state_eq(|| false), use_state_eq(|| false));
    let onclick = {
        let (sound, is_playing, has_failed) =
            (props.sound.clone(), is_playing.clone(), has_failed.setter());
        move |_| {
            *playing.borrow_mut() = None;
            let started =
                (!*is_playing).then(|| SPEAKER.with_borrow_mut(|speaker| speaker.play(&sound)));
            has_failed.set(matches!(started, Some(Err(_))));
            is_playing.set(matches!(started, Some(Ok(_))));
            if let Some(Ok(source)) = started {
                let ended = is_playing.setter();
                *playing.borrow_mut() = Some(Playing {
                    _on_end: EventListener::new(&source, "ended", move |_| ended.set(false)),
                    source,
                });
            }
        }
    };
    html! {
        <>
            <button class={classes!(props.is_compact.then_some("icon-button"))} {onclick} aria-pressed={is_playing.to_string()}
                aria-label={props.is_compact.then(|| props.label.clone())} title={props.is_compact.then(|| props.label.clone())}>
                { if *is_playing { Icon::Stop } else { Icon::Play }.view() }
                if !props.is_compact { { &props.label } }
            </button>
            if *has_failed { <small class="field-error" role="alert">{ "This browser cannot play sound." }</small> }
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct SaveProps {
    pub sound: Sound,
    /// Of the file, without its ending.
    pub name: AttrValue,
}

#[component]
pub fn Save(props: &SaveProps) -> Html {
    let (sound, name) = (props.sound.clone(), format!("{}.wav", props.name));
    let onclick = move |_| {
        files::download(&Source::new(
            &name,
            synth::wav(&sound.room.sheet, &sound.cycles, sound.window.clone()),
        ))
    };
    html! { <button {onclick} title="Save as a sound file">{ Icon::Export.view() }{ "WAV" }</button> }
}

#[component]
pub fn Volume() -> Html {
    let oninput = |event: InputEvent| {
        let volume = dom::value(&event).parse::<f32>().map_or(0.0, |percent| percent / 100.0);
        SPEAKER.with_borrow_mut(|speaker| speaker.set_volume(volume));
    };
    let value = SPEAKER.with_borrow(|speaker| (speaker.volume * 100.0).round().to_string());
    html! { <label class="inline">{ "Volume" }<input type="range" {value} {oninput} /></label> }
}
