//! A run of a model, in the form that the trace viewer and the command line show.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    pub steps: Vec<Step>,
    /// For an endless run: the index of the step that follows the last one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loops_to: Option<usize>,
    /// The failed formula and its parts, outermost first, with their values at the last step.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub formula: Vec<FormulaPart>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The tick, event or action that led here.
    pub label: String,
    /// What the environment chose: an event's parameters.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<Binding>,
    /// The whole state after the step.
    pub state: Vec<Binding>,
    /// Why this step matters, such as a use error or a refusal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// A name with its value, written as the model's language writes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FormulaPart {
    /// 0 for the whole formula, 1 for its operands, and so on.
    pub depth: u32,
    pub text: String,
    pub value: String,
}

impl Binding {
    pub fn new(name: impl Into<String>, value: impl ToString) -> Self {
        Self { name: name.into(), value: value.to_string() }
    }
}

impl Trace {
    /// The part of a step's state that differs from the step before.
    pub fn changes(&self, index: usize) -> impl Iterator<Item = &Binding> {
        let before = index.checked_sub(1).map(|earlier| &self.steps[earlier].state);
        self.steps[index]
            .state
            .iter()
            .filter(move |binding| !before.is_some_and(|state| state.contains(binding)))
    }
}
