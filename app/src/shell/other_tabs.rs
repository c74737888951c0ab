//! Tells when another tab has the same project open.

use std::collections::BTreeSet;

use gloo::{events::EventListener, utils::window};
use wasm_bindgen::JsCast;
use web_sys::{BroadcastChannel, MessageEvent};
use yew::prelude::*;

/// Tabs say `hello`, `here` in reply, and `bye`, each with their own name, on the project's channel.
#[hook]
pub fn use_open_elsewhere(project: String) -> bool {
    let is_open_elsewhere = use_state_eq(|| false);
    let set = is_open_elsewhere.setter();
    use_effect_with(project, move |project| {
        set.set(false);
        let (channel, me) =
            (BroadcastChannel::new(&format!("auscult {project}")).ok(), js_sys::Math::random());
        let speaker = channel.clone();
        let say = move |word: &str| {
            speaker
                .iter()
                .for_each(|channel| drop(channel.post_message(&format!("{word} {me}").into())))
        };
        let (reply, farewell, mut others) = (say.clone(), say.clone(), BTreeSet::new());
        let on_message = move |event: &Event| {
            let message =
                event.unchecked_ref::<MessageEvent>().data().as_string().unwrap_or_default();
            let (word, tab) = message.split_once(' ').unwrap_or_default();
            if word == "bye" {
                others.remove(tab)
            } else {
                others.insert(tab.to_owned())
            };
            if word == "hello" {
                reply("here");
            }
            set.set(!others.is_empty());
        };
        let listeners = (
            channel.as_ref().map(|channel| EventListener::new(channel, "message", on_message)),
            EventListener::new(&window(), "pagehide", move |_| farewell("bye")),
        );
        say("hello");
        move || {
            say("bye");
            drop(listeners);
            channel.inspect(BroadcastChannel::close);
        }
    });
    *is_open_elsewhere
}
