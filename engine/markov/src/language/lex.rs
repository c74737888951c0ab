//! Tokens, and a cursor over them.

use auscult_core::{Diagnostic, wording::quote};

use super::{Span, Text};

const SIGNS: [&str; 30] = [
    "<=>", "->", "=>", "<=", ">=", "!=", "..", "(", ")", "[", "]", "{", "}", ";", ":", ",", "'",
    "=", "<", ">", "!", "&", "|", "+", "-", "*", "/", "?", "^", "@",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    Number,
    Quoted,
    Sign,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

pub struct Cursor<'a> {
    pub texts: &'a [Text],
    tokens: Vec<Token<'a>>,
    next: usize,
    pub nesting: u32,
}

fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits =
        |from: usize| from + bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let mut end = digits(0);
    if bytes.get(end) == Some(&b'.') && digits(end + 1) > end + 1 {
        end = digits(end + 1);
    }
    if end > 0 && matches!(bytes.get(end), Some(b'e' | b'E')) {
        let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if digits(exponent) > exponent {
            end = digits(exponent);
        }
    }
    end
}

impl<'a> Cursor<'a> {
    pub fn new(texts: &'a [Text], file: usize) -> Result<Self, Diagnostic> {
        let whole = texts[file].text.as_str();
        let (mut rest, mut tokens) = (whole.trim_start(), Vec::new());
        while let Some(first) = rest.chars().next() {
            if rest.starts_with("//") {
                rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
                continue;
            }
            let start = whole.len() - rest.len();
            let span = |length: usize| Span { file, start, end: start + length };
            let in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
            let (kind, length) = if number_length(rest) > 0 {
                (Kind::Number, number_length(rest))
            } else if in_name(first) {
                (Kind::Name, rest.find(|c| !in_name(c)).unwrap_or(rest.len()))
            } else if first == '"' {
                match rest[1..].find(['"', '\n']) {
                    Some(end) if rest[1 + end..].starts_with('"') => (Kind::Quoted, end + 2),
                    _ => return Err(span(1).error(texts, "This quotation mark is never closed.")),
                }
            } else if let Some(sign) = SIGNS.iter().find(|sign| rest.starts_with(**sign)) {
                (Kind::Sign, sign.len())
            } else {
                let message =
                    format!("The character {} has no meaning here.", quote(&first.to_string()));
                return Err(span(first.len_utf8()).error(texts, message));
            };
            tokens.push(Token { kind, text: &rest[..length], span: span(length) });
            rest = rest[length..].trim_start();
        }
        let end = whole.trim_end().len();
        tokens.push(Token { kind: Kind::End, text: "", span: Span { file, start: end, end } });
        Ok(Self { texts, tokens, next: 0, nesting: 0 })
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        token
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].span)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat(text) { Ok(()) } else { Err(self.wanted(&quote(text))) }
    }

    /// A name, or the inside of a quotation.
    pub fn take(&mut self, kind: Kind) -> Result<Token<'a>, Diagnostic> {
        if self.peek().kind != kind {
            return Err(self.wanted(if kind == Kind::Name {
                "a name"
            } else {
                "a name in quotation marks"
            }));
        }
        let token = self.advance();
        Ok(Token { text: token.text.trim_matches('"'), ..token })
    }

    pub fn wanted(&self, what: &str) -> Diagnostic {
        self.error(match self.peek() {
            Token { kind: Kind::End, .. } => format!("Expected {what}, but the file ends."),
            token => format!("Expected {what}, but found {}.", quote(token.text)),
        })
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.peek().span.error(self.texts, message)
    }

    pub fn unsupported(&self, what: &str) -> Diagnostic {
        self.error(format!("{what} {} is not supported.", quote(self.peek().text)))
    }
}
