//! What is wrong with the input.

use auscult_core::{Diagnostic, Place};
use yew::prelude::*;

use super::Icon;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub diagnostics: Vec<Diagnostic>,
    /// Shows a place of a file in the editor. Without it, places are plain text.
    #[prop_or_default]
    pub on_place: Option<Callback<(Option<String>, Place)>>,
}

pub(super) fn place_name(place: &Place) -> String {
    place
        .cell
        .as_ref()
        .map_or_else(|| format!("line {}", place.line), |cell| format!("cell {cell}"))
}

#[component]
pub fn Diagnostics(props: &Props) -> Html {
    let item = |diagnostic: &Diagnostic| {
        let name = diagnostic
            .place
            .iter()
            .fold(diagnostic.file.clone(), |file, place| format!("{file}, {}", place_name(place)));
        let place = match (&props.on_place, diagnostic.place.clone()) {
            (Some(on_place), Some(place)) => {
                let file = diagnostic.file.clone();
                html! { <button class="link" onclick={on_place.reform(move |_| (Some(file.clone()), (*place).clone()))}>{ name }</button> }
            }
            _ => html! { <strong>{ name }</strong> },
        };
        let (class, icon) =
            if diagnostic.is_error() { ("error", Icon::Close) } else { ("warning", Icon::Warning) };
        html! {
            <li {class}>
                { icon.view() }
                <div>
                    <span class="visually-hidden">{ class }{ " in " }</span>{ place }{ ": " }{ &diagnostic.message }
                    if let Some(hint) = &diagnostic.hint { <div class="hint">{ hint }</div> }
                </div>
            </li>
        }
    };
    html! {
        if !props.diagnostics.is_empty() {
            <ul class="diagnostics">{ for props.diagnostics.iter().map(item) }</ul>
        }
    }
}
