//! Values for constants, sizes for sets, and limits: from `// auscult: NAME = VALUE` lines and from options.

use std::collections::BTreeMap;

use auscult_core::{Diagnostic, Place, wording};

pub const MARKER: &str = "auscult:";
pub const MAX_STATES: &str = "max_states";
pub const MAX_INT: &str = "max_int";
const DEFAULT_MAX_INT: u32 = 16;

#[derive(Clone)]
pub struct Setting {
    pub value: String,
    file: String,
    place: Option<Place>,
}

#[derive(Clone, Default)]
pub struct Settings {
    pub values: BTreeMap<String, Setting>,
    /// The carrier sets that have been replaced by a set expression, with that expression.
    pub instantiated: BTreeMap<String, String>,
}

impl Setting {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            place: self.place.clone().map(Box::new),
            ..Diagnostic::error(&self.file, message)
        }
    }
}

impl Settings {
    pub fn insert(&mut self, name: &str, value: &str, file: &str, place: Option<Place>) {
        self.values.insert(
            name.trim().to_owned(),
            Setting { value: value.trim().to_owned(), file: file.to_owned(), place },
        );
    }

    fn obey(&mut self, directive: &str, file: &str, place: Option<Place>) {
        let (name, value) = directive.split_once('=').unwrap_or((directive, ""));
        self.insert(name, value, file, place);
    }

    pub fn scan_text(&mut self, text: &str, file: &str) {
        for (index, line) in text.lines().enumerate() {
            let comment = line.split_once("//").map_or("", |(_, comment)| comment);
            if let Some(directive) = comment.trim_start().strip_prefix(MARKER) {
                let length = line.chars().count() as u32;
                self.obey(
                    directive,
                    file,
                    Some(Place { line: index as u32 + 1, column: 1, length, cell: None }),
                );
            }
        }
    }

    /// XML can turn a comment's line ends into spaces, so a directive also ends where the next begins.
    pub fn scan_rodin_comment(&mut self, comment: &str, file: &str) {
        for directive in comment.split(MARKER).skip(1).filter_map(|rest| rest.lines().next()) {
            self.obey(directive, file, None);
        }
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.values.get(name)?.value.parse().ok()
    }

    pub fn max_int(&self) -> i64 {
        self.number(MAX_INT).unwrap_or(DEFAULT_MAX_INT).into()
    }

    /// Complains of names that mean nothing, and of limits that are not numbers.
    pub fn check(&self, known: &[&str]) -> Vec<Diagnostic> {
        let complaint = |(name, setting): (&String, &Setting)| match name.as_str() {
            name if known.contains(&name) => None,
            MAX_STATES | MAX_INT => self
                .number(name)
                .is_none_or(|number| number == 0)
                .then(|| setting.error(format!("{name} must be a whole number above 0."))),
            _ => {
                let error = setting.error(format!(
                    "There is no constant, set or limit {} to set.",
                    wording::quote(name)
                ));
                Some(
                    match wording::closest(name, known.iter().copied().chain([MAX_STATES, MAX_INT]))
                    {
                        Some(near) => error.hint(format!("Did you mean {near}?")),
                        None => error,
                    },
                )
            }
        };
        self.values.iter().filter_map(complaint).collect()
    }
}
