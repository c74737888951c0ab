//! A spec's text, and places in it.

use auscult_core::{Diagnostic, Place};

const MOST_BYTES: usize = 1 << 20;
const MOST_PROBLEMS: usize = 50;

/// A range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

#[derive(Debug)]
pub struct Problem {
    span: Span,
    message: String,
    hint: Option<String>,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), hint: None }
    }

    /// Stands for a failure whose cause is reported elsewhere.
    pub fn reported() -> Self {
        Self::new(Span::default(), "")
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn suggest(self, name: Option<&str>) -> Self {
        Self { hint: name.map(|name| format!("Did you mean {name}?")).or(self.hint), ..self }
    }
}

#[derive(Clone)]
pub struct Text {
    pub file: String,
    pub content: String,
    line_starts: Vec<usize>,
}

impl Text {
    pub fn new(file: &str, content: &str) -> Result<Self, Diagnostic> {
        if content.len() > MOST_BYTES {
            return Err(Diagnostic::error(file, "The spec is larger than the limit of 1 MB."));
        }
        let line_starts =
            [0].into_iter().chain(content.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Ok(Self { file: file.to_owned(), content: content.to_owned(), line_starts })
    }

    pub fn line(&self, span: Span) -> u32 {
        self.line_starts.partition_point(|&start| start <= span.start) as u32
    }

    pub fn place(&self, span: Span) -> Place {
        let line = self.line(span);
        let start = self.line_starts[line as usize - 1];
        Place {
            line,
            ..Place::in_text(&self.content[start..], span.start - start..span.end - start)
        }
    }

    /// The words of a formula on one line, without comments.
    pub fn words(&self, span: Span) -> String {
        let code =
            self.content[span.start..span.end].lines().filter_map(|line| line.split('#').next());
        code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    pub fn errors(&self, mut problems: Vec<Problem>) -> Vec<Diagnostic> {
        problems.retain(|problem| !problem.message.is_empty());
        problems.sort_by_key(|problem| problem.span.start);
        let is_cut = problems.len() > MOST_PROBLEMS;
        let shown =
            problems.into_iter().take(MOST_PROBLEMS).map(|Problem { span, message, hint }| {
                Diagnostic { hint, ..Diagnostic::error(&self.file, message).at(self.place(span)) }
            });
        let more = format!("There are more errors than these {MOST_PROBLEMS}.");
        shown.chain(is_cut.then(|| Diagnostic::error(&self.file, more))).collect()
    }
}
