//! The layout of a tool: its toolbar, the input on the left and the results on the right.

use auscult_core::{Diagnostic, Source};
use gloo::{
    events::{EventListener, EventListenerOptions},
    utils::document,
};
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, HtmlInputElement};
use yew::prelude::*;

use super::{Diagnostics, Icon, Menu, dom, files};
use crate::shell::{Example, Work};

const PICKER: &str = "file-picker";
/// Places that handle typing, pasting and undo themselves, unless they are marked as the model's.
const OWN_EDITING: &str = ":is(input, textarea, [contenteditable], .editor):not([data-model])";

#[derive(PartialEq, Properties)]
pub struct Props {
    pub work: Work,
    /// The endings that the file picker offers, such as `.csv,.xlsx`.
    pub accept: AttrValue,
    /// Files that were chosen, dropped or pasted.
    pub on_files: Callback<Vec<Source>>,
    /// Text that was pasted outside any field.
    #[prop_or_default]
    pub on_paste: Option<Callback<String>>,
    /// What went wrong in opening or exporting. The workspace shows it, adds to it and clears it.
    pub file_problems: UseStateHandle<Vec<Diagnostic>>,
    /// The buttons of the Export menu.
    pub exports: Html,
    /// Further controls for the toolbar.
    #[prop_or_default]
    pub controls: Html,
    /// A short manual, shown on request above the input.
    pub help: Html,
    pub input: Html,
    pub results: Html,
}

#[component]
pub fn Workspace(props: &Props) -> Html {
    let (work, shows_help) = (&props.work, use_state(|| false));
    let (problems, on_files) = (props.file_problems.setter(), props.on_files.clone());
    let on_read = Callback::from(move |read: Result<Vec<Source>, Diagnostic>| match read {
        Ok(sources) => {
            problems.set(Vec::new());
            on_files.emit(sources);
        }
        Err(problem) => problems.set(vec![problem]),
    });
    use_page_events(work.clone(), on_read.clone(), props.on_paste.clone());
    let on_picked = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        input.files().inspect(|list| files::read(list, on_read.clone()));
        // So that choosing the same file again is a change.
        input.set_value("");
    };
    let (undo, redo, help, dismiss) =
        (work.clone(), work.clone(), shows_help.clone(), props.file_problems.setter());
    html! {
        <div class={classes!("workspace", work.tool.route)}>
            <div class="toolbar">
                <h1>{ work.tool.question }</h1>
                <Menu label="Examples" icon={Icon::Examples}>{ for work.tool.examples.iter().map(|example| example_button(props, example)) }</Menu>
                <button onclick={|_| Workspace::pick_files()}>{ Icon::Open.view() }{ "Open" }</button>
                <input type="file" hidden=true multiple=true accept={&props.accept} id={PICKER} onchange={on_picked} />
                <Menu label="Export" icon={Icon::Export}>{ props.exports.clone() }</Menu>
                { props.controls.clone() }
                <button class="icon-button" aria-label="Undo" title="Undo" disabled={!work.can_undo} onclick={move |_| undo.undo()}>{ Icon::Undo.view() }</button>
                <button class="icon-button" aria-label="Redo" title="Redo" disabled={!work.can_redo} onclick={move |_| redo.redo()}>{ Icon::Redo.view() }</button>
                <button class="icon-button" aria-label="Help" title="Help" aria-expanded={shows_help.to_string()} onclick={move |_| help.set(!*help)}>{ Icon::Question.view() }</button>
            </div>
            if !props.file_problems.is_empty() {
                <div class="banner file-problems" role="alert">
                    <div>
                        if props.file_problems.iter().any(Diagnostic::is_error) { <p><strong>{ "That did not work. Your work here is unchanged." }</strong></p> }
                        <Diagnostics diagnostics={(*props.file_problems).clone()} />
                    </div>
                    <button class="icon-button" aria-label="Dismiss" onclick={move |_| dismiss.set(Vec::new())}>{ Icon::Close.view() }</button>
                </div>
            }
            <div class="panes">
                <section class="pane input" aria-label="Input">
                    if *shows_help { <aside class="help card" aria-label="Help">{ props.help.clone() }</aside> }
                    if let Some(example) = work.tool.examples.iter().find(|example| example.is_shown_in(&work.model)) {
                        <p class="about"><strong>{ "Example: " }{ example.title }{ ". " }</strong>{ example.about }</p>
                    }
                    { props.input.clone() }
                </section>
                <section class="pane results" aria-label="Results">{ props.results.clone() }</section>
            </div>
        </div>
    }
}

impl Workspace {
    pub fn pick_files() {
        document()
            .get_element_by_id(PICKER)
            .inspect(|input| input.unchecked_ref::<HtmlInputElement>().click());
    }
}

fn example_button(props: &Props, example: &'static Example) -> Html {
    let (work, problems) = (props.work.clone(), props.file_problems.setter());
    let onclick = move |_| {
        problems.set(Vec::new());
        work.select.emit(None);
        work.replace(example.model(), format!("Opened the example “{}”.", example.title));
    };
    html! { <button {onclick}>{ example.title }</button> }
}

/// Drops, pastes and the keys for undo work anywhere on the page.
#[hook]
fn use_page_events(
    work: Work,
    on_read: Callback<Result<Vec<Source>, Diagnostic>>,
    on_paste: Option<Callback<String>>,
) {
    let latest = use_mut_ref(|| None);
    *latest.borrow_mut() = Some((work, on_read, on_paste));
    use_memo((), |()| {
        ["dragover", "dragleave", "drop", "paste", "keydown"].map(|kind| {
            let latest = latest.clone();
            EventListener::new_with_options(
                &document(),
                kind,
                EventListenerOptions::enable_prevent_default(),
                move |event| {
                    let Some((work, on_read, on_paste)) = latest.borrow().clone() else { return };
                    if let Some(key) = event.dyn_ref::<KeyboardEvent>() {
                        return on_key(key, &work);
                    }
                    let dragged = event.dyn_ref::<DragEvent>().and_then(DragEvent::data_transfer);
                    let Some(data) =
                        dragged.or_else(|| event.dyn_ref::<ClipboardEvent>()?.clipboard_data())
                    else {
                        return;
                    };
                    // A spreadsheet puts a picture of the cells on the clipboard beside their text.
                    let text = data
                        .get_data("text/plain")
                        .ok()
                        .filter(|text| kind == "paste" && !text.is_empty());
                    let has_files = text.is_none() && data.types().includes(&"Files".into(), 0);
                    let _ = gloo::utils::body()
                        .class_list()
                        .toggle_with_force("dropping", has_files && kind == "dragover");
                    if has_files {
                        event.prevent_default();
                        data.files().inspect(|list| files::read(list, on_read));
                    } else if let Some((text, on_paste)) = text.zip(on_paste).filter(|_| {
                        !dom::is_within(event, "input, textarea, [contenteditable], .editor")
                    }) {
                        on_paste.emit(text);
                    }
                },
            )
        })
    });
}

fn on_key(event: &KeyboardEvent, work: &Work) {
    if (event.ctrl_key() || event.meta_key()) && !dom::is_within(event, OWN_EDITING) {
        match (event.key().to_lowercase().as_str(), event.shift_key()) {
            ("z", false) => work.undo(),
            ("z", true) | ("y", _) => work.redo(),
            _ => return,
        }
        event.prevent_default();
    }
}
