//! The page's build, and the events that it shares with app/glue/boot.ts.

use gloo::{
    events::EventListener,
    utils::{document, window},
};
use yew::prelude::*;

/// The address of a file of this build, relative to the page.
pub fn asset_url(name: &str) -> String {
    let meta = document().query_selector("meta[name=build]").ok().flatten();
    format!("./{}/{name}", meta.and_then(|meta| meta.get_attribute("content")).unwrap_or_default())
}

pub fn signal(name: &str) {
    // Nothing can be done about a browser that refuses a plain event.
    let _ = Event::new(name).and_then(|event| window().dispatch_event(&event));
}

/// Lets the rest of the site be fetched for use offline.
pub fn announce_result() {
    signal("auscult:result");
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub is_saved: bool,
}

#[component]
pub fn UpdateOffer(props: &Props) -> Html {
    let is_offered = use_state(|| false);
    let offer = is_offered.setter();
    use_memo((), |()| {
        EventListener::new(&window(), "auscult:update-ready", move |_| offer.set(true))
    });
    let later = is_offered.setter();
    html! {
        if *is_offered {
            <div class="banner" role="status">
                <p>{ "A new version of Auscult is ready. Your work carries over." }</p>
                <button class="primary" disabled={!props.is_saved} onclick={|_| signal("auscult:update")}>{ "Update now" }</button>
                <button onclick={move |_| later.set(false)}>{ "Later" }</button>
            </div>
        }
    }
}
