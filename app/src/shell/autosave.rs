//! Brings the store up to date after every change, one write at a time.

use std::{cell::RefCell, rc::Rc};

use gloo::{
    events::{EventListener, EventListenerOptions},
    utils::window,
};
use yew::{platform::spawn_local, prelude::*};

use super::session::Projects;
use crate::storage::{Project, Store, StoreError};

#[derive(Clone, Debug, PartialEq)]
pub enum SaveState {
    Saved,
    Saving,
    Failed(StoreError),
}

#[derive(Default)]
struct Writer {
    wanted: Projects,
    stored: Projects,
    is_writing: bool,
    error: Option<StoreError>,
    is_leaving: bool,
}

#[derive(Clone)]
pub struct Autosave {
    pub state: SaveState,
    pub stored: Projects,
    /// Ends a conflict by loading what the other tab stored; with `true`, this tab's versions become copies first.
    pub reload: Callback<bool>,
}

impl Writer {
    /// Each project that differs from the store, or `None` for one to delete.
    fn differences(&self) -> Vec<(String, Option<Rc<Project>>)> {
        let is_unsaved = |(id, project): &(&String, &Rc<Project>)| {
            self.stored.get(*id).map_or(!project.is_blank(), |stored| stored != *project)
        };
        let changed = self
            .wanted
            .iter()
            .filter(is_unsaved)
            .map(|(id, project)| (id.clone(), Some(project.clone())));
        changed
            .chain(
                self.stored
                    .keys()
                    .filter(|id| !self.wanted.contains_key(*id))
                    .map(|id| (id.clone(), None)),
            )
            .collect()
    }
}

async fn catch_up(writer: &RefCell<Writer>, store: Option<&Store>) {
    let mut tried = Vec::new();
    loop {
        let differences = writer.borrow().differences();
        if differences.iter().all(|difference| tried.contains(difference)) {
            return writer.borrow_mut().is_writing = false;
        }
        let mut error = None;
        for (id, project) in &differences {
            let written = match store {
                Some(store) => store.write(id, project.as_deref()).await,
                None => Err(StoreError::Unavailable),
            };
            match (written, project) {
                (Ok(()), Some(project)) => {
                    drop(writer.borrow_mut().stored.insert(id.clone(), project.clone()))
                }
                (Ok(()), None) => drop(writer.borrow_mut().stored.remove(id)),
                (Err(failure), _) => error = Some(failure),
            }
        }
        writer.borrow_mut().error = error;
        tried = differences;
    }
}

async fn reload(
    writer: &RefCell<Writer>,
    store: &Store,
    keeps_copies: bool,
) -> Result<(), StoreError> {
    let differences = writer.borrow().differences();
    for project in
        differences.into_iter().filter_map(|(_, project)| project).filter(|_| keeps_copies)
    {
        let copy = project.copy();
        store.write(&copy.id, Some(&copy)).await?;
        super::opening::remember(&copy.id);
    }
    writer.borrow_mut().is_leaving = true;
    window().location().reload().map_err(|_| StoreError::Conflict)
}

#[hook]
pub fn use_autosave(store: Option<Rc<Store>>, stored: &Projects, wanted: &Projects) -> Autosave {
    let (writer, redraw) = (
        use_mut_ref(|| Writer { stored: stored.clone(), ..Writer::default() }),
        use_force_update(),
    );
    writer.borrow_mut().wanted = wanted.clone();
    let leaving = writer.clone();
    use_memo((), |()| {
        EventListener::new_with_options(
            &window(),
            "beforeunload",
            EventListenerOptions::enable_prevent_default(),
            move |event| {
                let writer = leaving.borrow();
                if writer.error.is_some() && !writer.is_leaving && !writer.differences().is_empty()
                {
                    event.prevent_default();
                }
            },
        )
    });
    let (saving, target, saved) = (writer.clone(), store.clone(), redraw.clone());
    use_effect_with(wanted.clone(), move |_| {
        if !saving.borrow().differences().is_empty()
            && !std::mem::replace(&mut saving.borrow_mut().is_writing, true)
        {
            spawn_local(async move {
                catch_up(&saving, target.as_deref()).await;
                saved.force_update();
            });
        }
    });
    let state =
        match (&store, writer.borrow().differences().is_empty(), writer.borrow().error.clone()) {
            (None, ..) => SaveState::Failed(StoreError::Unavailable),
            (_, true, _) => SaveState::Saved,
            (_, false, error) => error.map_or(SaveState::Saving, SaveState::Failed),
        };
    let stored = writer.borrow().stored.clone();
    let reload = move |keeps_copies| {
        let (writer, store, redraw) = (writer.clone(), store.clone(), redraw.clone());
        spawn_local(async move {
            let Some(store) = store else { return };
            let outcome = reload(&writer, &store, keeps_copies).await;
            writer.borrow_mut().error = outcome.err();
            redraw.force_update();
        });
    };
    Autosave { state, stored, reload: reload.into() }
}
