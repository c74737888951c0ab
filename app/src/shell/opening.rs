//! Opens the store before anything is shown, and remembers which project was open.

use std::rc::Rc;

use gloo::{timers::callback::Timeout, utils::window};
use web_sys::Storage;
use yew::{platform::spawn_local, prelude::*};

use super::{frame::Frame, handover::Handover, session::Projects};
use crate::{
    storage::{Store, StoreError},
    widgets::FileIntake,
};

const KEY: &str = "auscult-project";
/// A blocked store may never answer.
const PATIENCE_MS: u32 = 10_000;

#[derive(Clone, Default, Properties)]
pub struct Opened {
    pub store: Option<Rc<Store>>,
    pub projects: Projects,
    /// The projects as the store has them.
    pub stored: Projects,
    pub open: Option<String>,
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

fn remembered() -> Option<String> {
    memories().find_map(|memory| memory.get_item(KEY).ok()?)
}

pub fn remember(id: &str) {
    // Without it, the newest project opens.
    memories().for_each(|memory| drop(memory.set_item(KEY, id)));
}

async fn open() -> Result<Opened, StoreError> {
    let store = Store::open().await?;
    let contents = store.read().await?;
    let projects: Projects = contents
        .projects
        .into_iter()
        .map(|project| (project.id.clone(), Rc::new(project)))
        .collect();
    Ok(Opened {
        store: Some(Rc::new(store)),
        stored: projects.clone(),
        projects,
        open: remembered(),
        unreadable: contents.unreadable,
    })
}

/// The page before this one knew the store at an earlier time, and its edits rest on that.
fn taking_over(opened: Opened) -> Opened {
    let Some(Handover { projects, stored, revisions, open, files }) = Handover::take() else {
        return opened;
    };
    opened.store.iter().for_each(|store| store.set_revisions(revisions.clone()));
    FileIntake::leave_waiting(files);
    Opened { projects, stored, open: Some(open), ..opened }
}

#[component]
pub fn App() -> Html {
    let (opened, redraw) = (use_mut_ref(|| None), use_force_update());
    let first = opened.clone();
    let settle = move |outcome: Opened| {
        first.borrow_mut().get_or_insert_with(|| taking_over(outcome));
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
