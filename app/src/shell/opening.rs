//! Opens the store before anything is shown, and remembers which project was open.

use std::rc::Rc;

use gloo::{timers::callback::Timeout, utils::window};
use web_sys::Storage;
use yew::{platform::spawn_local, prelude::*};

use super::{frame::Frame, session::Projects};
use crate::storage::{Store, StoreError};

const KEY: &str = "auscult-project";
/// A blocked store may never answer.
const PATIENCE_MS: u32 = 10_000;

#[derive(Clone, Default, Properties)]
pub struct Opened {
    pub store: Option<Rc<Store>>,
    pub projects: Projects,
    pub unreadable: usize,
}

/// There is only ever one.
impl PartialEq for Opened {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// This tab's own memory comes first, so that a reload keeps its project.
fn memories() -> impl Iterator<Item = Storage> {
    [window().session_storage(), window().local_storage()].into_iter().flatten().flatten()
}

pub fn remembered() -> Option<String> {
    memories().find_map(|memory| memory.get_item(KEY).ok()?)
}

pub fn remember(id: &str) {
    // Without it, the newest project opens.
    memories().for_each(|memory| drop(memory.set_item(KEY, id)));
}

async fn open() -> Result<Opened, StoreError> {
    let store = Store::open().await?;
    let contents = store.read().await?;
    let projects = contents
        .projects
        .into_iter()
        .map(|project| (project.id.clone(), Rc::new(project)))
        .collect();
    Ok(Opened { store: Some(Rc::new(store)), projects, unreadable: contents.unreadable })
}

#[component]
pub fn App() -> Html {
    let (opened, redraw) = (use_mut_ref(|| None), use_force_update());
    let first = opened.clone();
    let settle = move |outcome: Opened| {
        first.borrow_mut().get_or_insert(outcome);
        redraw.force_update();
    };
    use_effect_with((), |()| {
        let give_up = settle.clone();
        let waiting = Timeout::new(PATIENCE_MS, move || give_up(Opened::default()));
        spawn_local(async move {
            settle(open().await.unwrap_or_default());
            drop(waiting);
        });
    });
    let opened = opened.borrow().clone();
    opened.map_or_else(
        || html! { <p class="loading" role="status">{ "Loading Auscult…" }</p> },
        |opened| html! { <Frame ..opened /> },
    )
}
