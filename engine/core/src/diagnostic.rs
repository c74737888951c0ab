//! What is wrong with an input, and where.

use std::{fmt, ops::Range};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The input cannot be checked.
    Error,
    Warning,
}

/// A place in a text or a sheet. Lines and columns count from 1, columns in characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub line: u32,
    pub column: u32,
    /// How many characters are meant.
    #[serde(default)]
    pub length: u32,
    /// The spreadsheet name of a cell, such as `C4`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cell: Option<String>,
}

impl Place {
    /// The place of a range of bytes in `text`.
    pub fn in_text(text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let end = text.floor_char_boundary(span.end).max(start);
        let before = &text[..start];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Self {
            line: before.bytes().filter(|&byte| byte == b'\n').count() as u32 + 1,
            column: before[line_start..].chars().count() as u32 + 1,
            length: text[start..end].chars().count() as u32,
            cell: None,
        }
    }

    /// The place of a cell, from indices that count from 0.
    pub fn in_sheet(row: usize, column: usize) -> Self {
        let mut letters = Vec::new();
        let mut rest = column + 1;
        while rest > 0 {
            letters.push(char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        let cell = format!("{}{}", letters.iter().rev().collect::<String>(), row + 1);
        Self { line: row as u32 + 1, column: column as u32 + 1, length: 0, cell: Some(cell) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    pub file: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<Box<Place>>,
    pub message: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
}

impl Diagnostic {
    pub fn error(file: &str, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            file: file.to_owned(),
            place: None,
            message: message.into(),
            hint: None,
        }
    }

    pub fn warning(file: &str, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(file, message) }
    }

    pub fn at(self, place: Place) -> Self {
        Self { place: Some(Box::new(place)), ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.file)?;
        match self.place.as_deref() {
            Some(Place { cell: Some(cell), .. }) => write!(out, ", cell {cell}")?,
            Some(Place { line, column, .. }) => write!(out, ":{line}:{column}")?,
            None => {}
        }
        write!(out, ": {}: {}", if self.is_error() { "error" } else { "warning" }, self.message)?;
        self.hint.iter().try_for_each(|hint| write!(out, "\n  hint: {hint}"))
    }
}

impl From<Diagnostic> for Vec<Diagnostic> {
    fn from(diagnostic: Diagnostic) -> Self {
        vec![diagnostic]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_have_their_spreadsheet_names() {
        let names = [(0, 0), (3, 25), (9, 26), (0, 701), (0, 702)]
            .map(|(r, c)| Place::in_sheet(r, c).cell.unwrap());
        assert_eq!(names, ["A1", "Z4", "AA10", "ZZ1", "AAA1"]);
    }

    #[test]
    fn columns_count_characters() {
        let place = Place::in_text("a\n∀x·bad", 8..11);
        assert_eq!((place.line, place.column, place.length), (2, 4, 3));
    }
}
