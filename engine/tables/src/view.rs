//! Plain data for a page to draw. A row is known by its line.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{
    language::{Text, syntax},
    spec::{Sort, Spec},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Monitored,
    Controlled,
    Internal,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub text: String,
    pub bytes: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub line: u32,
    /// 0 at the top level.
    pub depth: usize,
    pub guard: Cell,
    pub result: Option<Cell>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub name: String,
    pub title: String,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Domain {
    Bool,
    Names(Vec<String>),
    /// `limits` are the least and the greatest value, near enough for a slider.
    Number {
        is_integer: bool,
        limits: Option<(f64, f64)>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub role: Role,
    pub domain: Domain,
    pub unit: String,
    pub title: String,
}

/// What a spec declares. A text with errors still has its tables, but no variables.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    pub name: String,
    pub tick_seconds: f64,
    pub variables: Vec<Variable>,
    pub tables: Vec<Table>,
}

impl Outline {
    pub(crate) fn new(text: &Text, file: &syntax::File, spec: Option<&Spec>) -> Self {
        let cell = |expr: &syntax::Expr| Cell {
            text: text.words(expr.span),
            bytes: expr.span.start..expr.span.end,
        };
        let titles: rustc_hash::FxHashMap<&str, &str> =
            file.variables.iter().map(|variable| (variable.name.text, variable.title)).collect();
        let table = |syntax::Table { name, rows }: &syntax::Table| {
            let row = |row: &syntax::Row| Row {
                line: text.line(row.guard.span),
                depth: std::iter::successors(row.parent, |&parent| rows[parent].parent).count(),
                guard: cell(&row.guard),
                result: row.result.as_ref().map(cell),
            };
            let title = titles.get(name.text).copied().unwrap_or_default().to_owned();
            Table { name: name.text.to_owned(), title, rows: rows.iter().map(row).collect() }
        };
        let variables = spec.iter().flat_map(|spec| &spec.variables).map(|variable| {
            let ends = || variable.ty.ranges.iter().flat_map(|(low, high)| [low, high]);
            let domain = match &variable.ty.sort {
                Sort::Bool => Domain::Bool,
                Sort::Enumeration(names) => Domain::Names(names.to_vec()),
                sort => Domain::Number {
                    is_integer: *sort == Sort::Int,
                    limits: ends()
                        .min()
                        .zip(ends().max())
                        .map(|(low, high)| (low.to_f64(), high.to_f64())),
                },
            };
            Variable {
                name: variable.name.clone(),
                role: variable.role,
                domain,
                unit: variable.unit.clone(),
                title: variable.title.clone(),
            }
        });
        Self {
            name: spec.map(|spec| spec.name.clone()).unwrap_or_default(),
            tick_seconds: spec.map_or(1.0, |spec| spec.tick_seconds.to_f64()),
            variables: variables.collect(),
            tables: file.tables.iter().map(table).collect(),
        }
    }
}

/// One tick of a simulation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    /// In the order of [`Outline::variables`].
    pub values: Vec<String>,
    /// The rows that apply, with the rows that they lie under.
    pub lines: Vec<u32>,
    /// The requirements that are false at this tick.
    pub broken: Vec<String>,
    /// Broken assumptions, and tables that did not settle their variable.
    pub warnings: Vec<String>,
}
