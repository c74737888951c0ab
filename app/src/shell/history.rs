//! Undo and redo for one tool's model.

use std::rc::Rc;

use auscult_bridge::Model;

const UNDO_STEPS: usize = 200;

/// `None` while the project has no model of its own for the tool.
type State = Option<Rc<Model>>;

#[derive(Clone, Default)]
pub struct History {
    pub past: Vec<State>,
    pub future: Vec<State>,
    typing_in: Option<String>,
}

impl History {
    /// Notes a change from `current`, and returns `next`. Changes in one `field` make one step.
    pub fn record(&mut self, current: State, next: State, field: Option<String>) -> State {
        if field.is_none() || field != self.typing_in {
            self.past.push(current);
            self.past.drain(..self.past.len().saturating_sub(UNDO_STEPS));
        }
        self.future.clear();
        self.typing_in = field;
        next
    }

    pub fn step(&mut self, current: State, back: bool) -> State {
        self.typing_in = None;
        let (from, to) = if back {
            (&mut self.past, &mut self.future)
        } else {
            (&mut self.future, &mut self.past)
        };
        from.pop().inspect(|_| to.push(current.clone())).unwrap_or(current)
    }
}
