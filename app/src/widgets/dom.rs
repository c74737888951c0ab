//! Small conveniences over the DOM.

use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlElement, HtmlInputElement, ScrollIntoViewOptions, ScrollLogicalPosition};

/// The value of the input, select or text area that an event came from.
pub fn value(event: &Event) -> String {
    let value =
        event.target().and_then(|target| js_sys::Reflect::get(&target, &"value".into()).ok());
    value.and_then(|value| value.as_string()).unwrap_or_default()
}

pub fn is_checked(event: &Event) -> bool {
    let input = event.target().and_then(|target| target.dyn_into::<HtmlInputElement>().ok());
    input.is_some_and(|input| input.checked())
}

/// Moves the focus to the element with this id, and selects its text. Returns whether there is one.
pub fn focus(id: &str) -> bool {
    let Some(element) = gloo::utils::document().get_element_by_id(id) else { return false };
    let options = ScrollIntoViewOptions::new();
    options.set_block(ScrollLogicalPosition::Nearest);
    element.scroll_into_view_with_scroll_into_view_options(&options);
    element.dyn_ref().map(HtmlInputElement::select);
    element.dyn_ref::<HtmlElement>().is_some_and(|element| element.focus().is_ok())
}

/// Whether an event came from inside an element that matches `selector`.
pub fn is_within(event: &Event, selector: &str) -> bool {
    let element = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
    element.is_some_and(|element| element.closest(selector).is_ok_and(|found| found.is_some()))
}

/// The words of the label around the field that has the focus.
pub fn focused_label() -> String {
    let label =
        gloo::utils::document().active_element().and_then(|field| field.closest("label").ok()?);
    label.and_then(|label| label.first_child()?.text_content()).unwrap_or_default()
}
