//! Why work on a model cannot go on.

use std::ops::Range;

use auscult_explore::Stop;

pub type Span = Range<usize>;
pub type Outcome<T> = Result<T, Fault>;

#[derive(Clone, Debug)]
pub enum Fault {
    /// The script is wrong at this place.
    Wrong(Box<(Span, String)>),
    /// The model may be right, but lies past a limit. The text completes "Undecided: …".
    Limit(Box<str>),
}

impl Fault {
    pub fn wrong(span: &Span, message: impl Into<String>) -> Self {
        Self::Wrong(Box::new((span.clone(), message.into())))
    }

    /// A mistake whose place the evaluator adds on the way out.
    pub fn here(message: impl Into<String>) -> Self {
        Self::wrong(&(0..0), message)
    }

    pub fn limit(reason: impl Into<String>) -> Self {
        Self::Limit(reason.into().into())
    }

    pub fn or_at(mut self, span: &Span) -> Self {
        if let Self::Wrong(mistake) = &mut self
            && mistake.0 == (0..0)
        {
            mistake.0 = span.clone();
        }
        self
    }

    pub fn reason(&self) -> &str {
        match self {
            Self::Wrong(_) => "the script has an error",
            Self::Limit(reason) => reason,
        }
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::limit(stop.to_string())
    }
}
