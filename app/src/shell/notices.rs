//! What the shell has to tell the user: trouble with storage, and what just happened.

use gloo::timers::callback::Timeout;
use yew::prelude::*;

use super::{
    Action,
    autosave::{Autosave, SaveState},
    use_session,
};
use crate::{storage::StoreError, widgets::Icon};

const SHOWN_MS: u32 = 10_000;

pub fn storage(autosave: &Autosave, is_open_elsewhere: bool, unreadable: usize) -> Html {
    let message = match autosave.state {
        SaveState::Failed(StoreError::Conflict) => {
            "Another tab has changed this project, so your changes here are not saved."
        }
        SaveState::Failed(StoreError::Full) => {
            "The browser's storage is full, so your changes are not saved. Export the project, or free some space."
        }
        SaveState::Failed(StoreError::Unavailable) => {
            "This browser does not let Auscult store anything. Export the project before you leave."
        }
        _ if is_open_elsewhere => {
            "This project is also open in another tab. Edit it in one only: neither will overwrite the other."
        }
        _ if unreadable > 0 => {
            "Some stored work is from a newer version of Auscult, or is damaged. It is left untouched."
        }
        _ => return Html::default(),
    };
    html! {
        <div class="banner warning" role="alert">
            <p>{ message }</p>
            if autosave.state == SaveState::Failed(StoreError::Conflict) {
                <button class="primary" onclick={autosave.reload.reform(|_| true)}>{ "Keep both versions" }</button>
                <button onclick={autosave.reload.reform(|_| false)}>{ "Discard mine" }</button>
            }
        </div>
    }
}

#[component]
pub fn Announcement() -> Html {
    let session = use_session();
    // Undoing a deleted project is offered nowhere else, so that offer stays.
    let passing = session
        .announcement
        .clone()
        .filter(|(_, undo)| !matches!(undo, Some(Action::Open(_))))
        .map(|(text, _)| text);
    let dispatcher = session.dispatcher();
    use_effect_with(passing, |text| {
        let timeout = text
            .as_ref()
            .map(|_| Timeout::new(SHOWN_MS, move || dispatcher.dispatch(Action::Announce(None))));
        move || drop(timeout)
    });
    let on = |action: Action| {
        let session = session.dispatcher();
        move |_| session.dispatch(action.clone())
    };
    html! {
        <div role="status">
            if let Some((text, undo)) = session.announcement.clone() {
                <div class="toast">
                    <span>{ text }</span>
                    if let Some(undo) = undo { <button onclick={on(undo)}>{ "Undo" }</button> }
                    <button class="icon-button" aria-label="Dismiss" onclick={on(Action::Announce(None))}>{ Icon::Close.view() }</button>
                </div>
            }
        </div>
    }
}
