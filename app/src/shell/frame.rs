//! The header, the banners and the open tool.

use std::rc::Rc;

use yew::{platform::spawn_local, prelude::*};

use super::{
    Theme, Tool, Work,
    autosave::{SaveState, use_autosave},
    offline::UpdateOffer,
    route::{Route, use_route},
    session::{Action, Change, Session},
    theme::use_theme,
};
use crate::{
    TOOLS,
    storage::{Project, Store, StoreError},
    widgets::Icon,
};

#[derive(Clone, Properties)]
struct Opened {
    store: Option<Rc<Store>>,
    project: Rc<Project>,
    unreadable: usize,
}

impl PartialEq for Opened {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.project, &other.project)
    }
}

async fn open() -> Result<Opened, StoreError> {
    let store = Store::open().await?;
    let mut contents = store.read().await?;
    let project = Rc::new(contents.projects.pop().unwrap_or_else(|| Project::new("My device")));
    Ok(Opened { store: Some(Rc::new(store)), project, unreadable: contents.unreadable })
}

#[component]
pub fn App() -> Html {
    let opened = use_state(|| None);
    let set = opened.setter();
    use_effect_with((), |()| {
        let unsaved =
            |_| Opened { store: None, project: Rc::new(Project::new("My device")), unreadable: 0 };
        spawn_local(async move { set.set(Some(open().await.unwrap_or_else(unsaved))) });
    });
    match (*opened).clone() {
        Some(opened) => html! { <Frame ..opened /> },
        None => html! { <p class="loading" role="status">{ "Loading Auscult…" }</p> },
    }
}

#[component]
fn Frame(opened: &Opened) -> Html {
    let session = use_reducer(|| Session::new(opened.project.clone()));
    let saving = use_autosave(opened.store.clone(), session.project.clone());
    let ((route, set_route), (theme, toggle_theme)) = (use_route(), use_theme());
    let tool: &'static Tool =
        TOOLS.iter().find(|tool| tool.route == route.page).unwrap_or(&TOOLS[0]);
    use_effect_with(tool, |tool| {
        gloo::utils::document().set_title(&format!("{} · Auscult", tool.title))
    });
    let history = session.histories.get(tool.route);
    let work = Work {
        tool,
        model: session.model(tool),
        selected: route.finding.clone(),
        select: use_callback(tool, move |finding, tool| {
            set_route.emit(Route { page: tool.route.into(), finding })
        }),
        can_undo: history.is_some_and(|history| !history.past.is_empty()),
        can_redo: history.is_some_and(|history| !history.future.is_empty()),
        session: session.dispatcher(),
    };
    let link = |other: &&Tool| {
        html! { <a href={format!("#/{}", other.route)} aria-current={(*other == tool).then_some("page")}>{ other.title }</a> }
    };
    html! {
        <ContextProvider<Theme> context={theme}>
            <header class="masthead">
                <a class="brand" href="#/"><img src="icons/icon.svg" alt="" />{ "Auscult" }</a>
                <nav aria-label="Tools">{ for TOOLS.iter().map(link) }</nav>
                <span class="save-state">{ match saving { SaveState::Saved => "Saved on this device", SaveState::Saving => "Saving…", SaveState::Failed(_) => "Not saved" } }</span>
                <button class="icon-button" onclick={toggle_theme} aria-label={if theme.is_dark { "Use the light theme" } else { "Use the dark theme" }}>
                    { if theme.is_dark { Icon::Sun } else { Icon::Moon }.view() }
                </button>
            </header>
            <main>
                <UpdateOffer is_saved={saving == SaveState::Saved} />
                { storage_banner(&saving, opened.unreadable, &session) }
                <div key={tool.route}>{ (tool.view)(work) }</div>
                { announcement(&session) }
            </main>
            <footer>{ "Auscult is an engineering aid, not a certified medical device. Nothing that you open here leaves your browser." }</footer>
        </ContextProvider<Theme>>
    }
}

fn storage_banner(
    saving: &SaveState,
    unreadable: usize,
    session: &UseReducerHandle<Session>,
) -> Html {
    let message = match saving {
        SaveState::Failed(StoreError::Conflict) => {
            "This work was changed in another tab, so your changes here are not saved."
        }
        SaveState::Failed(StoreError::Full) => {
            "The browser's storage is full, so your changes are not saved. Export them, or free some space."
        }
        SaveState::Failed(StoreError::Unavailable) => {
            "This browser does not let Auscult store anything. Export your work before you leave."
        }
        _ if unreadable > 0 => {
            "Some stored work is from a newer version of Auscult, or is damaged. It is left untouched."
        }
        _ => return Html::default(),
    };
    let session = session.clone();
    let keep = move |_| {
        session.dispatch(Action::Open(Rc::new(Project {
            models: session.project.models.clone(),
            ..Project::new(&session.project.name)
        })))
    };
    html! {
        <div class="banner warning" role="alert">
            <p>{ message }</p>
            if *saving == SaveState::Failed(StoreError::Conflict) {
                <button onclick={keep}>{ "Keep mine as a copy" }</button>
            }
        </div>
    }
}

fn announcement(session: &UseReducerHandle<Session>) -> Html {
    let (undo, dismiss) = (session.dispatcher(), session.dispatcher());
    html! {
        <div role="status">
            if let Some((tool, text)) = session.announcement.clone() {
                <div class="toast">
                    <span>{ text }</span>
                    <button onclick={move |_| undo.dispatch(Action::Model(tool, Change::Undo))}>{ "Undo" }</button>
                    <button class="icon-button" aria-label="Dismiss" onclick={move |_| dismiss.dispatch(Action::Dismiss)}>{ Icon::Close.view() }</button>
                </div>
            }
        </div>
    }
}
