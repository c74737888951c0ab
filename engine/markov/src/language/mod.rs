//! From text to a [`Model`] with its properties.

mod build;
mod expression;
mod lex;
mod parse;
mod queries;
mod scope;
mod syntax;

use std::collections::BTreeMap;

use auscult_core::{Diagnostic, Place};

use crate::Model;

/// One of the files that together make a model.
#[derive(Clone, Debug)]
pub struct Text {
    pub name: String,
    pub text: String,
}

/// A range of bytes in one of a model's texts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    file: usize,
    start: usize,
    end: usize,
}

impl Span {
    fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.start), ..self }
    }

    pub fn place(self, texts: &[Text]) -> Place {
        Place::in_text(&texts[self.file].text, self.start..self.end)
    }

    pub fn error(self, texts: &[Text], message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(&texts[self.file].name, message).at(self.place(texts))
    }

    fn text(self, texts: &[Text]) -> &str {
        &texts[self.file].text[self.start..self.end]
    }
}

/// Reads declarations and properties from `texts`. `constants` gives the values that they leave open.
pub fn read(
    texts: Vec<Text>,
    constants: &BTreeMap<String, String>,
) -> Result<Model, Vec<Diagnostic>> {
    let mut program = syntax::Program::default();
    let errors: Vec<Diagnostic> =
        (0..texts.len()).filter_map(|file| parse::file(&texts, file, &mut program).err()).collect();
    if !errors.is_empty() {
        return Err(errors);
    }
    let model = build::model(&program, &texts, constants)?;
    Ok(Model { texts, ..model })
}
