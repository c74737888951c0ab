//! Tokens, and definitions, which stand for tokens.

use std::{collections::HashMap, ops::Range};

pub type Error = (Range<usize>, String);

#[rustfmt::skip]
const SIGNS: &[&str] = &[
    "-->>", "+->>", ">->>", "/<<:", "<--", "<->", "+->", "-->", ">+>", ">->", "<=>", "|->", "<<|",
    "|>>", "<<:", "/<:", ":=", "::", "==", "=>", "<=", ">=", "/=", "/:", "<:", "\\/", "/\\", "<+",
    "<|", "|>", "><", "||", "..", "**", "<-",
];
/// What B builds in, and B can define.
const PRELUDE: &str = "NAT == 0..MAXINT; NAT1 == 1..MAXINT; INT == MININT..MAXINT; FIN(s) == POW(s);
    FIN1(s) == POW1(s); succ(n) == n + 1; pred(n) == n - 1; size(s) == card(s); first(s) == s(1);
    last(s) == s(card(s)); front(s) == {card(s)} <<| s; id(s) == %i__.(i__ : s | i__);
    tail(s) == %i__.(i__ : 1..card(s) - 1 | s(i__ + 1)); rev(s) == %i__.(i__ : dom(s) | s(card(s) + 1 - i__));
    seq(s) == {q__ | q__ : NATURAL1 +-> s & dom(q__) = 1..card(q__)}";
#[rustfmt::skip]
pub const CLAUSES: &[&str] = &[
    "SETS", "CONSTANTS", "CONCRETE_CONSTANTS", "ABSTRACT_CONSTANTS", "PROPERTIES", "VARIABLES",
    "CONCRETE_VARIABLES", "ABSTRACT_VARIABLES", "INVARIANT", "ASSERTIONS", "INITIALISATION",
    "OPERATIONS", "DEFINITIONS", "SEES", "INCLUDES", "USES", "EXTENDS", "PROMOTES", "CONSTRAINTS",
];

/// The last token is empty.
#[derive(Clone)]
pub struct Token<'t> {
    pub text: &'t str,
    pub span: Range<usize>,
}

/// Parameters and a body, by name.
pub type Definitions<'t> = HashMap<&'t str, (Vec<&'t str>, Vec<Token<'t>>)>;

pub fn tokens(text: &str) -> Result<Vec<Token<'_>>, Error> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").ok_or((at..at + 2, "This comment never closes.".into()))? + 4
        } else if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if first == '"' {
            rest[1..].find('"').map_or(1, |end| end + 2)
        } else if first.is_alphanumeric() {
            rest.find(|c: char| !c.is_alphanumeric() && !"_$".contains(c)).unwrap_or(rest.len())
        } else {
            SIGNS
                .iter()
                .find(|sign| rest.starts_with(**sign))
                .map_or(first.len_utf8(), |it| it.len())
        };
        if !(first.is_whitespace() || rest.starts_with("/*") || rest.starts_with("//")) {
            found.push(Token { text: &rest[..length], span: at..at + length });
        }
        at += length;
    }
    found.push(Token { text: "", span: text.trim_end().len()..text.trim_end().len() });
    Ok(found)
}

/// Takes the clause DEFINITIONS out of `machine`.
pub fn definitions<'t>(machine: &mut Vec<Token<'t>>) -> Result<Definitions<'t>, Error> {
    let mut clause = tokens(PRELUDE)?;
    clause.pop();
    if let Some(start) = machine.iter().position(|token| token.text == "DEFINITIONS") {
        let length = machine[start + 1..].iter().position(|token| CLAUSES.contains(&token.text));
        let end = length.map_or(machine.len() - 2, |length| start + 1 + length).max(start + 1);
        clause.push(Token { text: ";", span: 0..0 });
        clause.extend(machine.drain(start..end).skip(1));
    }
    let mut found = Definitions::new();
    while let Some(sign) = clause.iter().rposition(|token| token.text == "==") {
        let mut body = clause.split_off(sign).split_off(1);
        body.pop_if(|token| token.text == ";");
        let head =
            clause.split_off(clause.iter().rposition(|it| it.text == ";").map_or(0, |at| at + 1));
        let mut names = head.iter().map(|token| token.text).filter(|text| !"(,)".contains(text));
        found.entry(names.next().unwrap_or("==")).or_insert((names.collect(), body));
    }
    Ok(found)
}
