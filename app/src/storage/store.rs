//! IndexedDB. Each record carries a revision, so that one tab never overwrites another's work unseen.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
};

use auscult_bridge::{from_js, to_js};
use gloo::utils::window;
use idb::{Database, DatabaseEvent, Factory, KeyPath, ObjectStoreParams, TransactionMode};
use js_sys::Reflect;
use wasm_bindgen::JsValue;

use super::{Project, project::FORMAT};

const PROJECTS: &str = "projects";
const REVISION: &str = "revision";

#[derive(Clone, Debug, PartialEq)]
pub enum StoreError {
    /// Another tab changed or deleted the project since this one read it.
    Conflict,
    Full,
    Unavailable,
}

impl From<idb::Error> for StoreError {
    fn from(error: idb::Error) -> Self {
        if error.to_string().contains("Quota") { Self::Full } else { Self::Unavailable }
    }
}

pub struct Store {
    database: Database,
    /// The revision of each project as this tab last read or wrote it.
    revisions: RefCell<BTreeMap<String, f64>>,
    has_asked_to_persist: Cell<bool>,
}

pub struct Contents {
    /// The oldest first.
    pub projects: Vec<Project>,
    /// Records of a later format, or damaged ones. They are left as they are.
    pub unreadable: usize,
}

fn revision(record: &JsValue) -> f64 {
    Reflect::get(record, &REVISION.into()).ok().and_then(|value| value.as_f64()).unwrap_or_default()
}

impl Store {
    pub async fn open() -> Result<Self, StoreError> {
        let mut request = Factory::new()?.open("auscult", Some(1))?;
        request.on_upgrade_needed(|event| {
            let mut parameters = ObjectStoreParams::new();
            parameters.key_path(Some(KeyPath::new_single("id")));
            // A failure here shows as an unavailable store at the first read.
            let _ = event
                .database()
                .and_then(|database| database.create_object_store(PROJECTS, parameters));
        });
        Ok(Self {
            database: request.await?,
            revisions: RefCell::default(),
            has_asked_to_persist: Cell::new(false),
        })
    }

    pub async fn read(&self) -> Result<Contents, StoreError> {
        let transaction = self.database.transaction(&[PROJECTS], TransactionMode::ReadOnly)?;
        let mut contents = Contents { projects: Vec::new(), unreadable: 0 };
        for record in transaction.object_store(PROJECTS)?.get_all(None, None)?.await? {
            match from_js::<Project>(record.clone()) {
                Ok(project) if project.format == FORMAT => {
                    self.revisions.borrow_mut().insert(project.id.clone(), revision(&record));
                    contents.projects.push(project);
                }
                _ => contents.unreadable += 1,
            }
        }
        Ok(contents)
    }

    pub fn revisions(&self) -> BTreeMap<String, f64> {
        self.revisions.borrow().clone()
    }

    pub fn set_revisions(&self, revisions: BTreeMap<String, f64>) {
        self.revisions.replace(revisions);
    }

    /// Stores `project` under `id`, or deletes what is there.
    pub async fn write(&self, id: &str, project: Option<&Project>) -> Result<(), StoreError> {
        let transaction = self.database.transaction(&[PROJECTS], TransactionMode::ReadWrite)?;
        let projects = transaction.object_store(PROJECTS)?;
        let stored = projects.get(JsValue::from(id))?.await?.map(|record| revision(&record));
        if stored != self.revisions.borrow().get(id).copied() {
            return Err(StoreError::Conflict);
        }
        let next = stored.unwrap_or_default() + 1.0;
        match project {
            Some(project) => {
                let record = to_js(project).map_err(|_| StoreError::Unavailable)?;
                Reflect::set(&record, &REVISION.into(), &next.into())
                    .map_err(|_| StoreError::Unavailable)?;
                projects.put(&record, None)?.await?;
            }
            None => projects.delete(JsValue::from(id))?.await?,
        }
        // A browser that runs out of room accepts the write, and then aborts the transaction.
        if !transaction.await?.is_committed() {
            return Err(StoreError::Full);
        }
        if !self.has_asked_to_persist.replace(true) && window().is_secure_context() {
            // The project page shows the answer.
            let _ = window().navigator().storage().persist();
        }
        let mut revisions = self.revisions.borrow_mut();
        if project.is_some() {
            revisions.insert(id.to_owned(), next)
        } else {
            revisions.remove(id)
        };
        Ok(())
    }
}
