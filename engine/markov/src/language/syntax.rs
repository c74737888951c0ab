//! A model as it is written.

use super::{Span, lex::Token};
use crate::property::{Filter, Optimum, Relation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Bool,
    Int,
    Double,
}

pub struct Term<'a> {
    pub form: Form<'a>,
    pub span: Span,
    pub depth: u32,
}

pub enum Form<'a> {
    Literal(f64, Type),
    Name(&'a str),
    Label(&'a str),
    /// An operator or a function, as it is spelt.
    Apply(&'a str, Vec<Term<'a>>),
}

pub struct Constant<'a> {
    pub name: Token<'a>,
    pub kind: Type,
    pub value: Option<Term<'a>>,
}

pub struct Variable<'a> {
    pub name: Token<'a>,
    /// Absent for a Boolean.
    pub range: Option<(Term<'a>, Term<'a>)>,
    pub initial: Option<Term<'a>>,
}

pub struct Update<'a> {
    pub probability: Option<Term<'a>>,
    pub assignments: Vec<(Token<'a>, Term<'a>)>,
}

pub struct Command<'a> {
    pub action: &'a str,
    pub guard: Term<'a>,
    pub updates: Vec<Update<'a>>,
    pub span: Span,
}

pub struct Module<'a> {
    pub name: Token<'a>,
    pub variables: Vec<Variable<'a>>,
    pub commands: Vec<Command<'a>>,
    /// The module that this one copies, with `renames`.
    pub base: Option<Token<'a>>,
    pub renames: Vec<(&'a str, &'a str)>,
}

pub struct Reward<'a> {
    /// Absent for a state's reward, and empty for commands without an action.
    pub action: Option<Token<'a>>,
    pub guard: Term<'a>,
    pub value: Term<'a>,
}

pub enum Subject<'a> {
    Until {
        stay: Option<Term<'a>>,
        target: Term<'a>,
        steps: Option<(Term<'a>, bool)>,
        always: bool,
    },
    Reward {
        name: Option<Token<'a>>,
        target: Term<'a>,
    },
    State(Term<'a>),
}

pub struct Property<'a> {
    pub name: Option<&'a str>,
    pub subject: Subject<'a>,
    pub optimum: Option<Optimum>,
    pub bound: Option<(Relation, Term<'a>)>,
    pub filter: Option<(Filter, Option<Term<'a>>)>,
    pub span: Span,
}

#[derive(Default)]
pub struct Program<'a> {
    pub is_chain: Option<bool>,
    pub constants: Vec<Constant<'a>>,
    pub formulas: Vec<(Token<'a>, Term<'a>)>,
    pub labels: Vec<(Token<'a>, Term<'a>)>,
    pub globals: Vec<Variable<'a>>,
    pub modules: Vec<Module<'a>>,
    pub initial: Option<Term<'a>>,
    pub rewards: Vec<(&'a str, Vec<Reward<'a>>)>,
    pub properties: Vec<Property<'a>>,
}
