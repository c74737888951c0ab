//! The stored form of a user's work. Every released format must keep opening.

use std::{collections::BTreeMap, rc::Rc};

use auscult_bridge::Model;
use serde::{Deserialize, Serialize};

pub const FORMAT: u32 = 1;

/// The models of one device.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Project {
    pub format: u32,
    pub id: String,
    pub name: String,
    /// By the route of the tool. A tool that has none shows its first example.
    pub models: BTreeMap<String, Rc<Model>>,
}

impl Project {
    pub const FIRST_NAME: &str = "My device";

    pub fn new(name: &str) -> Self {
        // Ids sort by age, and the random part keeps two tabs apart.
        let id = format!(
            "{:013}-{:08x}",
            js_sys::Date::now() as u64,
            (js_sys::Math::random() * 4e9) as u32
        );
        Self { format: FORMAT, id, name: name.to_owned(), models: BTreeMap::new() }
    }

    pub fn title(&self) -> &str {
        Some(self.name.trim()).filter(|name| !name.is_empty()).unwrap_or("Untitled")
    }

    pub fn copy(&self) -> Self {
        Self { models: self.models.clone(), ..Self::new(&format!("{} (copy)", self.title())) }
    }

    /// Whether this is the project of a first visit, with nothing in it worth storing.
    pub fn is_blank(&self) -> bool {
        self.models.is_empty() && self.name == Self::FIRST_NAME
    }
}
