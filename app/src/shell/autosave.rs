//! Saves the open project after every change, one write at a time.

use std::{cell::RefCell, rc::Rc};

use gloo::{
    events::{EventListener, EventListenerOptions},
    utils::window,
};
use yew::{platform::spawn_local, prelude::*};

use crate::storage::{Project, Store, StoreError};

#[derive(Clone, Debug, PartialEq)]
pub enum SaveState {
    Saved,
    Saving,
    Failed(StoreError),
}

struct Writer {
    wanted: Rc<Project>,
    stored: Rc<Project>,
    is_writing: bool,
    error: Option<StoreError>,
}

async fn catch_up(writer: &RefCell<Writer>, store: Option<&Store>) {
    loop {
        let project = writer.borrow().wanted.clone();
        let written = match store {
            Some(store) => store.write(&project.id, Some(&project)).await,
            None => Err(StoreError::Unavailable),
        };
        let mut writer = writer.borrow_mut();
        writer.error = written.err();
        if writer.error.is_none() {
            writer.stored = project.clone();
        }
        if Rc::ptr_eq(&project, &writer.wanted) {
            return writer.is_writing = false;
        }
    }
}

#[hook]
pub fn use_autosave(store: Option<Rc<Store>>, project: Rc<Project>) -> SaveState {
    let error = store.is_none().then_some(StoreError::Unavailable);
    let writer = use_mut_ref(|| Writer {
        wanted: project.clone(),
        stored: project.clone(),
        is_writing: false,
        error,
    });
    let redraw = use_force_update();
    let leaving = writer.clone();
    use_memo((), |()| {
        EventListener::new_with_options(
            &window(),
            "beforeunload",
            EventListenerOptions::enable_prevent_default(),
            move |event| {
                let writer = leaving.borrow();
                if writer.error.is_some() && writer.wanted != writer.stored {
                    event.prevent_default();
                }
            },
        )
    });
    let saving = writer.clone();
    use_effect_with(project.clone(), move |project| {
        let mut writer = saving.borrow_mut();
        writer.wanted = project.clone();
        if !writer.is_writing && writer.wanted != writer.stored {
            writer.is_writing = true;
            drop(writer);
            spawn_local(async move {
                catch_up(&saving, store.as_deref()).await;
                redraw.force_update();
            });
        }
    });
    let writer = writer.borrow();
    let progress = if writer.stored == project { SaveState::Saved } else { SaveState::Saving };
    writer.error.clone().map_or(progress, SaveState::Failed)
}
