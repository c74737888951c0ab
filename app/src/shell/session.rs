//! The open project, with each tool's undo history.

use std::{collections::BTreeMap, rc::Rc};

use auscult_bridge::Model;
use yew::Reducible;

use super::Tool;
use crate::storage::Project;

const UNDO_STEPS: usize = 200;

#[derive(Clone, Default)]
pub struct History {
    pub past: Vec<Rc<Model>>,
    pub future: Vec<Rc<Model>>,
    typing_in: Option<String>,
}

#[derive(Clone)]
pub struct Session {
    pub project: Rc<Project>,
    pub histories: BTreeMap<&'static str, History>,
    /// The last change, if it took something away.
    pub announcement: Option<(&'static Tool, String)>,
}

pub enum Change {
    Edit { model: Model, field: Option<String> },
    Replace { model: Model, announcement: String },
    Undo,
    Redo,
}

pub enum Action {
    Model(&'static Tool, Change),
    Open(Rc<Project>),
    Dismiss,
}

impl Session {
    pub fn new(project: Rc<Project>) -> Self {
        Self { project, histories: BTreeMap::new(), announcement: None }
    }

    pub fn model(&self, tool: &Tool) -> Rc<Model> {
        self.project
            .models
            .get(tool.route)
            .cloned()
            .unwrap_or_else(|| Rc::new(tool.examples[0].model()))
    }

    fn change(&mut self, tool: &'static Tool, change: Change) {
        let current = self.model(tool);
        let history = self.histories.entry(tool.route).or_default();
        self.announcement = None;
        let next = match change {
            Change::Undo => history.step(current, true),
            Change::Redo => history.step(current, false),
            Change::Edit { model, field } => history.record(current, model, field),
            Change::Replace { model, announcement } => {
                self.announcement = Some((tool, announcement)).filter(|_| *current != model);
                history.record(current, model, None)
            }
        };
        Rc::make_mut(&mut self.project).models.insert(tool.route.to_owned(), next);
    }
}

impl History {
    fn record(&mut self, current: Rc<Model>, next: Model, field: Option<String>) -> Rc<Model> {
        if *current == next {
            return current;
        }
        if field.is_none() || field != self.typing_in {
            self.past.push(current);
            self.past.drain(..self.past.len().saturating_sub(UNDO_STEPS));
        }
        self.future.clear();
        self.typing_in = field;
        Rc::new(next)
    }

    fn step(&mut self, current: Rc<Model>, back: bool) -> Rc<Model> {
        self.typing_in = None;
        let (from, to) = if back {
            (&mut self.past, &mut self.future)
        } else {
            (&mut self.future, &mut self.past)
        };
        from.pop().inspect(|_| to.push(current.clone())).unwrap_or(current)
    }
}

impl Reducible for Session {
    type Action = Action;

    fn reduce(self: Rc<Self>, action: Action) -> Rc<Self> {
        let mut session = Rc::unwrap_or_clone(self);
        match action {
            Action::Model(tool, change) => session.change(tool, change),
            Action::Open(project) => session = Self::new(project),
            Action::Dismiss => session.announcement = None,
        }
        Rc::new(session)
    }
}
