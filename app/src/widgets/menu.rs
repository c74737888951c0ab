//! A button that opens a list of buttons.

use gloo::{events::EventListener, utils::document};
use wasm_bindgen::JsCast;
use web_sys::{HtmlDetailsElement, HtmlElement, Node};
use yew::prelude::*;

use super::{Icon, dom};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    pub icon: Icon,
    /// Buttons or links. Using one closes the menu.
    pub children: Html,
}

#[component]
pub fn Menu(props: &Props) -> Html {
    let node = use_node_ref();
    use_effect_with(node.clone(), |node| {
        let listen = |kind: &'static str| {
            let node = node.clone();
            EventListener::new(&document(), kind, move |event| {
                let Some(menu) = node.cast::<HtmlDetailsElement>().filter(HtmlDetailsElement::open)
                else {
                    return;
                };
                let is_inside =
                    menu.contains(event.target().as_ref().and_then(JsCast::dyn_ref::<Node>));
                let is_done = match event.dyn_ref::<KeyboardEvent>() {
                    Some(key) => key.key() == "Escape",
                    None => kind == "click" && dom::is_within(event, ".menu-items :is(button, a)"),
                };
                if is_done || !is_inside {
                    menu.set_open(false);
                }
                if let Some(summary) = menu.first_element_child().filter(|_| is_done && is_inside) {
                    let _ = summary.unchecked_into::<HtmlElement>().focus();
                }
            })
        };
        let listeners = ["click", "keydown", "focusin"].map(listen);
        move || drop(listeners)
    });
    html! {
        <details class="menu" ref={node}>
            <summary class="button">{ props.icon.view() }<span>{ &props.label }</span>{ Icon::Chevron.view() }</summary>
            <div class="menu-items">{ props.children.clone() }</div>
        </details>
    }
}
