//! Routes live in the fragment, `#/TOOL/FINDING`, so that the site works under any path.

use gloo::{events::EventListener, utils::window};
use wasm_bindgen::JsValue;
use yew::prelude::*;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Route {
    /// A tool's route, or one of the shell's own pages. Empty for the start.
    pub page: AttrValue,
    /// The id of the selected finding.
    pub finding: Option<AttrValue>,
}

impl Route {
    fn current() -> Self {
        let hash = window().location().hash().unwrap_or_default();
        let path = hash.trim_start_matches(['#', '/']);
        let (page, finding) = path.split_once('/').unwrap_or((path, ""));
        let finding = js_sys::decode_uri_component(finding)
            .ok()
            .map(String::from)
            .filter(|id| !id.is_empty());
        Self { page: page.to_owned().into(), finding: finding.map(AttrValue::from) }
    }

    pub fn href(&self) -> String {
        let finding = self
            .finding
            .as_ref()
            .map(|id| format!("/{}", String::from(js_sys::encode_uri_component(id))));
        format!("#/{}{}", self.page, finding.unwrap_or_default())
    }
}

/// Goes to another page. A link that brought the user here leaves the history, or Back would open it again.
pub fn go_to(page: &str, finding: Option<String>) {
    let (href, location) = (
        Route { page: page.to_owned().into(), finding: finding.map(AttrValue::from) }.href(),
        window().location(),
    );
    // A fragment is always a valid address.
    let _ = if Route::current().page == crate::projects::LINK_ROUTE {
        location.replace(&href)
    } else {
        location.assign(&href)
    };
}

/// The route, and a way to change it without adding to the browser's history.
#[hook]
pub fn use_route() -> (Route, Callback<Route>) {
    let route = use_state_eq(Route::current);
    let set = route.setter();
    use_memo((), |()| {
        EventListener::new(&window(), "hashchange", move |_| set.set(Route::current()))
    });
    let replace = use_callback(route.setter(), |next: Route, set| {
        // The address only mirrors the state, so a browser that limits such changes does no harm.
        let _ = window().history().and_then(|history| {
            history.replace_state_with_url(&JsValue::NULL, "", Some(&next.href()))
        });
        set.set(next);
    });
    ((*route).clone(), replace)
}
