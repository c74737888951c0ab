//! A source editor for any tool's language. CodeMirror is fetched when the first one is shown.

use std::{cell::Cell, rc::Rc};

use auscult_bridge::to_js;
use auscult_core::{Diagnostic, Place, Report, Verdict};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::Element;
use yew::{platform::spawn_local, prelude::*};

use super::dom;

// The other side is app/glue/editor.ts.
#[wasm_bindgen]
extern "C" {
    /// The address counts from the page's own module, which lies in the build's folder.
    #[wasm_bindgen(js_name = import)]
    fn import_module(url: &str) -> js_sys::Promise;

    type Module;
    #[wasm_bindgen(method)]
    fn create(
        this: &Module,
        host: &Element,
        label: &str,
        language: JsValue,
        text: &str,
        on_change: JsValue,
    ) -> View;

    type View;
    #[wasm_bindgen(method, js_name = setText)]
    fn set_text(this: &View, text: &str);
    #[wasm_bindgen(method, js_name = setProblems)]
    fn set_problems(this: &View, problems: JsValue);
    #[wasm_bindgen(method)]
    fn reveal(this: &View, place: JsValue);
    #[wasm_bindgen(method)]
    fn destroy(this: &View);
}

/// Enough of a language to colour it.
#[derive(PartialEq, Serialize)]
pub struct Language {
    pub keywords: &'static [&'static str],
    /// Types, functions, constants and single signs.
    pub builtins: &'static [&'static str],
    pub line_comment: &'static str,
    pub block_comment: Option<(&'static str, &'static str)>,
    /// ASCII spellings, and the signs that are shown for them.
    pub symbols: &'static [(&'static str, &'static str)],
}

/// A request to select a place. Each new one is obeyed once, even if the place is the same.
#[derive(Clone)]
pub struct Reveal(Rc<Cell<Option<Place>>>);

impl Reveal {
    pub fn new(place: Place) -> Self {
        Self(Rc::new(Cell::new(Some(place))))
    }
}

impl PartialEq for Reveal {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    /// The file's name. Another name gives a fresh editor, with its own undo history.
    pub file: AttrValue,
    pub text: AttrValue,
    pub language: &'static Language,
    pub on_change: Callback<String>,
    /// The report on this very text. Its diagnostics, and the first place of each failure, are underlined.
    #[prop_or_default]
    pub report: Option<Rc<Report>>,
    #[prop_or_default]
    pub reveal: Option<Reveal>,
}

#[component]
pub fn Editor(props: &Props) -> Html {
    let (host, redraw, has_failed) = (use_node_ref(), use_force_update(), use_state(|| false));
    let view = use_mut_ref(|| None::<View>);
    let latest = use_mut_ref(|| (AttrValue::default(), Callback::noop()));
    *latest.borrow_mut() = (props.text.clone(), props.on_change.clone());
    {
        let (host, view, has_failed) = (host.clone(), view.clone(), has_failed.setter());
        use_effect_with((props.file.clone(), props.language), move |(file, language)| {
            let (file, language, slot) =
                (file.clone(), to_js(language).unwrap_or_default(), view.clone());
            let is_wanted = Rc::new(Cell::new(true));
            let leaving = is_wanted.clone();
            spawn_local(async move {
                let Ok(module) = JsFuture::from(import_module("./editor.js")).await else {
                    return has_failed.set(true);
                };
                let Some(host) = host.cast::<Element>().filter(|_| is_wanted.get()) else { return };
                let text = latest.borrow().0.clone();
                let on_change = Closure::<dyn Fn(String)>::new(move |text| {
                    let listener = latest.borrow().1.clone();
                    listener.emit(text);
                });
                *slot.borrow_mut() = Some(module.unchecked_into::<Module>().create(
                    &host,
                    &file,
                    language,
                    &text,
                    on_change.into_js_value(),
                ));
                redraw.force_update();
            });
            move || {
                leaving.set(false);
                view.take().inspect(View::destroy);
            }
        });
    }
    let shown = (
        props.file.clone(),
        props.text.clone(),
        props.report.clone(),
        props.reveal.clone(),
        view.borrow().is_some(),
    );
    use_effect_with(shown, move |(file, text, report, reveal, _)| {
        let Some(view) = &*view.borrow() else { return };
        view.set_text(text);
        view.set_problems(
            to_js(&report.as_deref().map(|report| problems(report, file)).unwrap_or_default())
                .unwrap_or_default(),
        );
        if let Some(place) = reveal.as_ref().and_then(|reveal| reveal.0.take()) {
            view.reveal(to_js(&place).unwrap_or_default());
        }
    });
    html! {
        if *has_failed {
            <textarea class="editor" aria-label={&props.file} spellcheck="false" value={&props.text}
                oninput={props.on_change.reform(|event: InputEvent| dom::value(&event))} />
        } else {
            <div class="editor" ref={host} />
        }
    }
}

fn problems(report: &Report, file: &str) -> Vec<Diagnostic> {
    let failures = report.checks.iter().filter(|check| {
        check.verdict == Verdict::Fails && check.file.as_deref().is_none_or(|name| name == file)
    });
    let failures = failures.filter_map(|check| {
        Some(Diagnostic::error(file, &check.summary).at(check.places.first()?.clone()))
    });
    report
        .diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.file == file)
        .cloned()
        .chain(failures)
        .collect()
}
