//! The grammar of declarations, tables and scenarios.

use auscult_core::wording::{closest, quote};

use super::{
    Problem, Span,
    formula::{Cursor, Parsed},
    lex::{self, DECLARATIONS, Line, Token},
    syntax::{Claim, Definition, Expr, File, Form, Row, Scenario, Step, Table, TypeForm, Variable},
};
use crate::view::Role;

const DEEPEST_ROW: usize = 16;
const MOST_ROWS: usize = 2_000;

/// Whatever parses, and the problems of the rest.
pub fn parse(text: &str) -> (File<'_>, Vec<Problem>) {
    let lines = lex::lines(text);
    let mut parser = Parser::default();
    let mut rest = &lines[..];
    while let Some((head, after)) = rest.split_first() {
        let belongs =
            |line: &&Line| line.indent > head.indent && !line.tokens[0].starts_declaration();
        let body;
        (body, rest) = after.split_at(after.iter().take_while(belongs).count());
        if let Err(problem) = parser.declaration(head, body) {
            parser.problems.push(problem);
        }
    }
    (parser.file, parser.problems)
}

#[derive(Default)]
struct Parser<'a> {
    file: File<'a>,
    problems: Vec<Problem>,
}

impl<'a> Parser<'a> {
    fn declaration(&mut self, head: &Line<'a>, body: &[Line<'a>]) -> Parsed<()> {
        let keyword = head.tokens[0];
        if !keyword.starts_declaration() {
            let is_row = head.tokens.iter().any(|token| token.is("->"));
            let hint = match is_row {
                true => "Indent a table's rows under its first line.".to_owned(),
                false => format!("A declaration starts with one of: {}.", DECLARATIONS.join(", ")),
            };
            let problem = Problem::new(
                keyword.span,
                format!("{} does not start a declaration.", quote(keyword.text)),
            );
            let meant =
                (!is_row && self.problems.len() < 100).then(|| closest(keyword.text, DECLARATIONS));
            return Err(problem.hint(hint).suggest(meant.flatten()));
        }
        let continued = if keyword.is("table") || keyword.is("scenario") { &[] } else { body };
        let tokens: Vec<Token> = head.tokens[1..]
            .iter()
            .chain(continued.iter().flat_map(|line| &line.tokens))
            .copied()
            .collect();
        let cursor = &mut Cursor::new(&tokens, keyword.span);
        let is_repeated = match keyword.text {
            "spec" => self.file.name.replace(cursor.name()?).is_some(),
            "tick" => self.file.tick.replace(cursor.quantity()?).is_some(),
            _ => self.named(keyword.text, cursor, body).map(|()| false)?,
        };
        if is_repeated {
            return Err(Problem::new(
                keyword.span,
                format!("A file has only one {} line.", keyword.text),
            ));
        }
        cursor.finish()
    }

    fn named(
        &mut self,
        keyword: &str,
        cursor: &mut Cursor<'_, 'a>,
        body: &[Line<'a>],
    ) -> Parsed<()> {
        let name = cursor.name()?;
        match keyword {
            "type" => {
                cursor.expect("=")?;
                self.file.types.push((name, type_form(cursor)?));
            }
            "const" | "define" => {
                cursor.expect("=")?;
                self.file.definitions.push(Definition {
                    name,
                    is_constant: keyword == "const",
                    value: cursor.quantity()?,
                });
            }
            "assume" | "requirement" => {
                let title = cursor.quoted().unwrap_or_default();
                cursor.expect(":")?;
                let claims = if keyword == "assume" {
                    &mut self.file.assumptions
                } else {
                    &mut self.file.requirements
                };
                claims.push(Claim { name, title, formula: cursor.formula()? });
            }
            "table" => {
                let rows = self.rows(body)?;
                self.file.tables.push(Table { name, rows });
            }
            "scenario" => {
                let title = cursor.quoted().unwrap_or_default();
                let steps = body
                    .iter()
                    .filter_map(|line| {
                        step(line).map_err(|problem| self.problems.push(problem)).ok()
                    })
                    .collect();
                self.file.scenarios.push(Scenario { name, title, steps });
            }
            _ => {
                let role = match keyword {
                    "monitored" => Role::Monitored,
                    "controlled" => Role::Controlled,
                    _ => Role::Internal,
                };
                cursor.expect(":")?;
                let mut variable = Variable {
                    name,
                    role,
                    ty: type_form(cursor)?,
                    initially: None,
                    unit: "",
                    title: "",
                };
                while !cursor.is_at_end() {
                    if variable.initially.is_none() && cursor.eat("initially") {
                        variable.initially = Some(cursor.sum()?);
                    } else if cursor.eat("unit") {
                        variable.unit = cursor
                            .quoted()
                            .ok_or_else(|| cursor.expected("a unit in quotation marks"))?;
                    } else {
                        variable.title = cursor.quoted().ok_or_else(|| {
                            cursor
                                .expected("“initially”, “unit” or a description in quotation marks")
                        })?;
                    }
                }
                self.file.variables.push(variable);
            }
        }
        Ok(())
    }

    fn rows(&mut self, lines: &[Line<'a>]) -> Parsed<Vec<Row<'a>>> {
        let mut rows: Vec<Row> = Vec::new();
        // The previous row and the rows that it lies under.
        let mut open: Vec<usize> = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            let start = line.tokens[0].span;
            let mut sibling = None;
            while let Some(closed) = open.pop_if(|&mut row| lines[row].indent >= line.indent) {
                sibling = Some(closed);
            }
            if open.len() == DEEPEST_ROW || index == MOST_ROWS {
                return Err(Problem::new(
                    start,
                    format!("A table is limited to {MOST_ROWS} rows, nested {DEEPEST_ROW} deep."),
                ));
            }
            let parent = open.last().copied();
            if sibling.is_some_and(|row| lines[row].indent != line.indent) {
                let problem = Problem::new(start, "This row lines up with no row above it.");
                self.problems.push(problem.hint("Rows of one level have the same indentation."));
            } else if parent.is_some_and(|row| rows[row].result.is_some()) {
                self.problems.push(Problem::new(
                    start,
                    "This row is indented under a row that already has a result.",
                ));
            }
            let arrow = line.tokens.iter().position(|token| token.is("->"));
            let guard = self.cell(&line.tokens[..arrow.unwrap_or(line.tokens.len())], start);
            let result =
                arrow.map(|arrow| self.cell(&line.tokens[arrow + 1..], line.tokens[arrow].span));
            let has_children = lines.get(index + 1).is_some_and(|next| next.indent > line.indent);
            if result.is_none() && !has_children && !matches!(guard.form, Form::Broken) {
                let problem = Problem::new(guard.span, "This row has no result.");
                self.problems.push(
                    problem.hint("End it with -> and a value, or indent further rows under it."),
                );
            }
            rows.push(Row { guard, result, parent });
            open.push(index);
        }
        Ok(rows)
    }

    fn cell(&mut self, tokens: &[Token<'a>], before: Span) -> Expr<'a> {
        let mut cursor = Cursor::new(tokens, before);
        cursor.formula().and_then(|cell| cursor.finish().map(|()| cell)).unwrap_or_else(|problem| {
            self.problems.push(problem);
            let written =
                tokens.first().zip(tokens.last()).map(|(first, last)| first.span.to(last.span));
            Expr {
                form: Form::Broken,
                span: written.unwrap_or(Span { start: before.end, end: before.end }),
            }
        })
    }
}

fn type_form<'a>(cursor: &mut Cursor<'_, 'a>) -> Parsed<TypeForm<'a>> {
    if cursor.eat("{") {
        return Ok(TypeForm::Enumeration(cursor.list("}", Cursor::name)?));
    }
    let name = cursor.name().map_err(|_| cursor.expected("a type"))?;
    Ok(match name.text {
        "bool" => TypeForm::Bool,
        "int" | "real" => {
            let mut ranges = Vec::new();
            let mut has_more = !cursor.is_at_clause();
            while has_more {
                ranges.push(range(cursor)?);
                has_more = cursor.eat("|");
            }
            TypeForm::Number { is_integer: name.text == "int", ranges }
        }
        _ => TypeForm::Named(name),
    })
}

fn range<'a>(cursor: &mut Cursor<'_, 'a>) -> Parsed<(Expr<'a>, Option<Expr<'a>>)> {
    Ok((cursor.sum()?, cursor.eat("..").then(|| cursor.sum()).transpose()?))
}

fn step<'a>(line: &Line<'a>) -> Parsed<Step<'a>> {
    let cursor = &mut Cursor::new(&line.tokens, line.tokens[0].span);
    cursor.expect("at")?;
    let (first, last) = range(cursor)?;
    let is_given = cursor.eat("given");
    if !is_given && !cursor.eat("expect") {
        return Err(cursor.expected("“given” or “expect”"));
    }
    let formula = cursor.formula()?;
    cursor.finish().map(|()| Step { first, last, is_given, formula })
}
