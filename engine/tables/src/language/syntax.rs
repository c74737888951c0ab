//! A spec as it is written.

use auscult_solver::Number;

use super::Span;
use crate::view::Role;

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub struct Expr<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

pub enum Form<'a> {
    Number(Number),
    Truth(bool),
    Name(&'a str),
    Otherwise,
    Unchanged,
    Not(Box<Expr<'a>>),
    Negative(Box<Expr<'a>>),
    /// Operands joined by operators of one strength.
    Chain(Box<Expr<'a>>, Vec<(&'a str, Expr<'a>)>),
    Member {
        element: Box<Expr<'a>>,
        members: Vec<Expr<'a>>,
        is_negated: bool,
    },
    Call(Name<'a>, Vec<Expr<'a>>),
    Duration(Box<Expr<'a>>, Unit),
    /// A cell that does not parse. It keeps its place, so that the table can still be drawn.
    Broken,
}

#[derive(Clone, Copy)]
pub enum Unit {
    Milliseconds(i64),
    Ticks,
}

pub enum TypeForm<'a> {
    Bool,
    Number { is_integer: bool, ranges: Vec<(Expr<'a>, Option<Expr<'a>>)> },
    Enumeration(Vec<Name<'a>>),
    Named(Name<'a>),
}

pub struct Variable<'a> {
    pub name: Name<'a>,
    pub role: Role,
    pub ty: TypeForm<'a>,
    pub initially: Option<Expr<'a>>,
    pub unit: &'a str,
    pub title: &'a str,
}

pub struct Row<'a> {
    pub guard: Expr<'a>,
    pub result: Option<Expr<'a>>,
    /// An index into the table's rows, which are in the order of the text.
    pub parent: Option<usize>,
}

pub struct Table<'a> {
    pub name: Name<'a>,
    pub rows: Vec<Row<'a>>,
}

/// An assumption or a requirement.
pub struct Claim<'a> {
    pub name: Name<'a>,
    pub title: &'a str,
    pub formula: Expr<'a>,
}

pub struct Step<'a> {
    pub first: Expr<'a>,
    pub last: Option<Expr<'a>>,
    pub is_given: bool,
    pub formula: Expr<'a>,
}

pub struct Scenario<'a> {
    pub name: Name<'a>,
    pub title: &'a str,
    pub steps: Vec<Step<'a>>,
}

pub struct Definition<'a> {
    pub name: Name<'a>,
    pub is_constant: bool,
    pub value: Expr<'a>,
}

#[derive(Default)]
pub struct File<'a> {
    pub name: Option<Name<'a>>,
    pub tick: Option<Expr<'a>>,
    pub types: Vec<(Name<'a>, TypeForm<'a>)>,
    pub definitions: Vec<Definition<'a>>,
    pub variables: Vec<Variable<'a>>,
    pub tables: Vec<Table<'a>>,
    pub assumptions: Vec<Claim<'a>>,
    pub requirements: Vec<Claim<'a>>,
    pub scenarios: Vec<Scenario<'a>>,
}
