//! How the small page of a first visit gives way to the whole one. app/glue/boot.ts does the loading.

use std::collections::BTreeMap;

use auscult_bridge::{from_js, to_js};
use auscult_core::Source;
use gloo::{events::EventListener, utils::window};
use js_sys::Reflect;
use serde::{Deserialize, Serialize};
use yew::prelude::*;

use super::{Work, offline::signal, opening::Opened, session::Projects};
use crate::widgets::FileIntake;

const PROPERTY: &str = "auscultHandover";

/// All that the whole page needs to go on, even where nothing could be saved.
#[derive(Serialize, Deserialize)]
pub struct Handover {
    pub projects: Projects,
    pub stored: Projects,
    pub revisions: BTreeMap<String, f64>,
    pub open: String,
    pub files: Vec<Source>,
}

impl Handover {
    pub fn take() -> Option<Self> {
        from_js(Reflect::get(&window(), &PROPERTY.into()).ok()?).ok()
    }
}

/// Hands over once the whole page has loaded and no write is under way.
#[hook]
pub fn use_handover(
    opened: &Opened,
    projects: &Projects,
    stored: &Projects,
    open: &str,
    is_saving: bool,
) {
    let is_loaded = use_state_eq(|| false);
    let set = is_loaded.setter();
    use_memo((), |()| {
        EventListener::new(&window(), "auscult:whole-loaded", move |_| set.set(true))
    });
    let is_due = *is_loaded && !is_saving;
    let handover = is_due.then(|| Handover {
        projects: projects.clone(),
        stored: stored.clone(),
        revisions: opened.store.as_ref().map(|store| store.revisions()).unwrap_or_default(),
        open: open.to_owned(),
        files: Vec::new(),
    });
    use_effect_with(is_due, |_| {
        let value = handover.and_then(|handover| {
            to_js(&Handover { files: FileIntake::take_waiting(), ..handover }).ok()
        });
        if value.is_some_and(|value| Reflect::set(&window(), &PROPERTY.into(), &value).is_ok()) {
            crate::stop();
            signal("auscult:handed-over");
        }
    });
}

/// Stands in for the view of a tool that only the whole page has.
pub fn awaiting_whole(_: Work) -> Html {
    html! { <AwaitingWhole /> }
}

#[component]
fn AwaitingWhole() -> Html {
    use_effect_with((), |()| signal("auscult:whole-wanted"));
    html! { <p class="loading" role="status">{ "Loading this tool…" }</p> }
}
