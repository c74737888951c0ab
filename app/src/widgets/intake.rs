//! Takes files for a page, by picker, drop or paste, and shows what went wrong with them.

use std::cell::Cell;

use auscult_core::{Diagnostic, Source};
use gloo::{
    events::{EventListener, EventListenerOptions},
    utils::document,
};
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, HtmlInputElement};
use yew::prelude::*;

use super::{Diagnostics, Icon, dom, files};

const PICKER: &str = "file-picker";

thread_local! {
    static WAITING: Cell<Vec<Source>> = const { Cell::new(Vec::new()) };
}

#[derive(PartialEq, Properties)]
pub struct Props {
    /// The endings that the picker offers, such as `.csv,.xlsx`.
    pub accept: AttrValue,
    /// Gets at least one file.
    pub on_files: Callback<Vec<Source>>,
    /// Text that was pasted outside any field.
    #[prop_or_default]
    pub on_paste: Option<Callback<String>>,
    pub problems: UseStateHandle<Vec<Diagnostic>>,
}

/// A page has at most one.
#[component]
pub fn FileIntake(props: &Props) -> Html {
    let (problems, on_files, dismiss) =
        (props.problems.setter(), props.on_files.clone(), props.problems.setter());
    let on_read = Callback::from(move |read: Result<Vec<Source>, Diagnostic>| {
        problems.set(read.as_ref().err().cloned().into_iter().collect());
        read.into_iter()
            .filter(|sources| !sources.is_empty())
            .for_each(|sources| on_files.emit(sources));
    });
    let latest = use_mut_ref(|| None);
    latest.replace(Some((on_read.clone(), props.on_paste.clone())));
    use_memo((), |()| {
        ["dragover", "dragleave", "drop", "paste"].map(|kind| {
            let latest = latest.clone();
            EventListener::new_with_options(
                &document(),
                kind,
                EventListenerOptions::enable_prevent_default(),
                move |event| {
                    let handlers = latest.borrow().clone();
                    handlers
                        .into_iter()
                        .for_each(|(on_read, on_paste)| on_transfer(event, on_read, on_paste));
                },
            )
        })
    });
    let on_arrival = on_read.clone();
    use_effect_with((), move |()| on_arrival.emit(Ok(FileIntake::take_waiting())));
    let on_picked = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        input.files().inspect(|list| files::read(list, on_read.clone()));
        // So that choosing the same file again is a change.
        input.set_value("");
    };
    html! {
        <>
            <input id={PICKER} type="file" hidden=true multiple=true accept={&props.accept} onchange={on_picked} />
            if !props.problems.is_empty() {
                <div class="banner file-problems" role="alert">
                    <div>
                        if props.problems.iter().any(Diagnostic::is_error) { <p><strong>{ "That did not work. Your work here is unchanged." }</strong></p> }
                        <Diagnostics diagnostics={(*props.problems).clone()} />
                    </div>
                    <button class="icon-button" aria-label="Dismiss" onclick={move |_| dismiss.set(Vec::new())}>{ Icon::Close.view() }</button>
                </div>
            }
        </>
    }
}

impl FileIntake {
    pub fn pick() {
        document()
            .get_element_by_id(PICKER)
            .inspect(|input| input.unchecked_ref::<HtmlInputElement>().click());
    }

    /// Leaves files for the page that opens next.
    pub fn leave_waiting(sources: Vec<Source>) {
        WAITING.set(sources);
    }

    pub fn take_waiting() -> Vec<Source> {
        WAITING.take()
    }
}

fn on_transfer(
    event: &Event,
    on_read: Callback<Result<Vec<Source>, Diagnostic>>,
    on_paste: Option<Callback<String>>,
) {
    let dragged = event.dyn_ref::<DragEvent>().and_then(DragEvent::data_transfer);
    let Some(data) = dragged.or_else(|| event.dyn_ref::<ClipboardEvent>()?.clipboard_data()) else {
        return;
    };
    // A spreadsheet puts a picture of the cells on the clipboard beside their text.
    let text = data
        .get_data("text/plain")
        .ok()
        .filter(|text| event.type_() == "paste" && !text.is_empty());
    let has_files = text.is_none() && data.types().includes(&"Files".into(), 0);
    let _ = gloo::utils::body()
        .class_list()
        .toggle_with_force("dropping", has_files && event.type_() == "dragover");
    if has_files {
        event.prevent_default();
        data.files().inspect(|list| files::read(list, on_read));
    } else if let Some((text, on_paste)) = text
        .zip(on_paste)
        .filter(|_| !dom::is_within(event, "input, textarea, [contenteditable], .editor"))
    {
        on_paste.emit(text);
    }
}
