//! Light or dark: the system's choice, until the user makes one.

use gloo::{
    events::EventListener,
    utils::{document_element, window},
};
use yew::prelude::*;

const KEY: &str = "auscult-theme";

/// Provided as a context, for what is drawn outside the reach of the style sheet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Theme {
    pub is_dark: bool,
}

#[hook]
pub fn use_theme() -> (Theme, Callback<MouseEvent>) {
    let storage = || window().local_storage().ok().flatten();
    let chosen = use_state(|| {
        storage().and_then(|storage| storage.get_item(KEY).ok()?).map(|name| name == "dark")
    });
    let redraw = use_force_update();
    let system = use_memo((), |()| {
        let query = window().match_media("(prefers-color-scheme: dark)").ok()??;
        Some((EventListener::new(&query, "change", move |_| redraw.force_update()), query))
    });
    let is_dark = chosen
        .unwrap_or_else(|| system.as_ref().as_ref().is_some_and(|(_, query)| query.matches()));
    let name = |is_dark| if is_dark { "dark" } else { "light" };
    use_effect_with(is_dark, move |&is_dark| {
        drop(document_element().set_attribute("data-theme", name(is_dark)))
    });
    let toggle = move |_| {
        // Where storage is blocked, the choice lasts for this visit.
        let _ = storage().map(|storage| storage.set_item(KEY, name(!is_dark)));
        chosen.set(Some(!is_dark));
    };
    (Theme { is_dark }, toggle.into())
}
