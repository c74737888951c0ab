//! Tokens.

use crate::fault::{Fault, Outcome, Span};

/// Longer signs come before their beginnings.
const SIGNS: &[&str] = &[
    "[FD=", "[T=", "[F=", "|~|", "|||", "<->", "[|", "|]", "|>", "{|", "|}", "[[", "[]", "[>",
    "/\\", "->", "<-", "..", "==", "!=", "<=", ">=", "||", "::", ":[", "@@", "(", ")", "{", "}",
    "[", "]", "<", ">", ",", ".", "?", "!", "$", ":", ";", "&", "@", "|", "\\", "=", "+", "-", "*",
    "/", "%", "^", "#",
];
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "if", "then", "else", "let", "within", "and", "or", "not", "true", "false", "channel",
    "datatype", "nametype", "subtype", "assert", "transparent", "external", "print", "include",
    "module", "instance", "Timed",
];

pub const NAME: &str = "a name";
pub const NUMBER: &str = "a number";
pub const TEXT: &str = "a string";
pub const END: &str = "the end of the file";

#[derive(Clone)]
pub struct Token {
    /// A sign or keyword itself, or one of the constants above.
    pub kind: &'static str,
    pub span: Span,
    pub starts_line: bool,
}

pub fn tokens(text: &str) -> Outcome<Vec<Token>> {
    let (mut found, mut at, mut starts_line) = (Vec::new(), 0, true);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let run = |keeps: fn(char) -> bool| rest.find(|c| !keeps(c)).unwrap_or(rest.len());
        let (kind, length) = if first.is_whitespace() {
            (None, first.len_utf8())
        } else if rest.starts_with("--") {
            (None, run(|c| c != '\n'))
        } else if rest.starts_with("{-") && !rest[2..].starts_with(|c: char| c.is_ascii_digit()) {
            let unclosed = || Fault::wrong(&(at..at + 2), "This comment never closes.");
            (None, comment_length(rest).ok_or_else(unclosed)?)
        } else if first.is_ascii_digit() {
            (Some(NUMBER), run(|c| c.is_ascii_digit()))
        } else if first.is_alphabetic() || first == '_' {
            let length = run(|c| c.is_alphanumeric() || c == '_' || c == '\'');
            (Some(*KEYWORDS.iter().find(|word| **word == &rest[..length]).unwrap_or(&NAME)), length)
        } else if first == '"' {
            (Some(TEXT), rest[1..].find('"').map_or(1, |end| end + 2))
        } else if rest.starts_with(">==") {
            (Some(">"), 1)
        } else if let Some(sign) = SIGNS.iter().find(|sign| rest.starts_with(**sign)) {
            (Some(*sign), sign.len())
        } else {
            let message = format!("The character {first:?} has no meaning in CSPm.");
            return Err(Fault::wrong(&(at..at + first.len_utf8()), message));
        };
        match kind {
            Some(kind) => {
                found.push(Token { kind, span: at..at + length, starts_line });
                starts_line = false;
            }
            None => starts_line |= rest[..length].contains('\n'),
        }
        at += length;
    }
    let end = text.trim_end().len();
    found.push(Token { kind: END, span: end..end, starts_line: true });
    Ok(found)
}

/// Block comments nest.
fn comment_length(text: &str) -> Option<usize> {
    let (bytes, mut depth, mut at) = (text.as_bytes(), 0, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"{-" if !bytes.get(at + 2).is_some_and(u8::is_ascii_digit) => {
                (depth, at) = (depth + 1, at + 2);
            }
            b"-}" if depth == 1 => return Some(at + 2),
            b"-}" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}
