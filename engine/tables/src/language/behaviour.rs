//! Gives tables, claims and scenarios their meaning.

use auscult_core::wording::quote;

use super::{
    Problem,
    formula::Parsed,
    syntax::{self, Expr, File, Form},
    typing::Typer,
};
use crate::{
    spec::{Claim, Id, Op, Outcome, Row, Scenario, Sort, Step, Table, Type, Variable},
    view::Role,
};

const LAST_SCENARIO_TICK: usize = 1_000;

impl<'s> Typer<'s> {
    pub fn table(&mut self, syntax::Table { name, rows }: &syntax::Table<'s>) -> Parsed<()> {
        let (variable, sort) = self.lookup(*name, Some(&Sort::Bool))?;
        let refusal =
            |message: &str| Err(Problem::new(name.span, format!("{} {message}", quote(name.text))));
        let index = self.spec.tables.len();
        match self.spec.variables.get_mut(variable).filter(|variable| variable.name == name.text) {
            None => return refusal("is not a variable, so it cannot have a table."),
            Some(Variable { role: Role::Monitored, .. }) => {
                return refusal("is monitored, so it cannot have a table.");
            }
            Some(Variable { table: Some(_), .. }) => return refusal("already has a table."),
            Some(variable) => variable.table = Some(index),
        }
        let base = self.spec.rows.len();
        let mut table =
            Table { variable, span: name.span, top: Vec::new(), rows: base..base + rows.len() };
        let placeholder = self.node(Op::Truth(false));
        for (id, row) in table.rows.clone().zip(rows) {
            let guard = if matches!(row.guard.form, Form::Otherwise) {
                Ok(placeholder)
            } else {
                self.of_sort(&row.guard, &Sort::Bool)
            };
            let guard = self.note(guard).unwrap_or(placeholder);
            self.defining = Some((variable, sort.clone()));
            let result =
                row.result.as_ref().map(|result| self.outcome(variable, result)).transpose();
            self.defining = None;
            let (result, parent) =
                (self.note(result).flatten(), row.parent.map(|parent| base + parent));
            parent.map_or(&mut table.top, |parent| &mut self.spec.rows[parent].children).push(id);
            self.spec.rows.push(Row {
                table: index,
                guard,
                span: row.guard.span,
                parent,
                children: Vec::new(),
                result,
            });
        }
        let levels: Vec<Vec<usize>> =
            self.spec.levels(&table).map(|(_, siblings)| siblings.to_vec()).collect();
        for siblings in levels {
            let (rest, others): (Vec<usize>, Vec<usize>) = siblings
                .iter()
                .partition(|&&row| matches!(rows[row - base].guard.form, Form::Otherwise));
            if let Some(&first) = rest.first() {
                let guards: Vec<Id> = others.iter().map(|&row| self.spec.rows[row].guard).collect();
                self.spec.rows[first].guard = self.none(guards);
            }
            let extras = rest.iter().skip(1).map(|&row| self.spec.rows[row].span);
            self.problems.extend(
                extras.map(|span| Problem::new(span, "A level can have only one “otherwise”.")),
            );
        }
        self.spec.tables.push(table);
        if rows.is_empty() { refusal("has a table with no rows.") } else { Ok(()) }
    }

    fn outcome(&mut self, variable: Id, result: &Expr<'s>) -> Parsed<Outcome> {
        let Type { sort, ranges } = self.spec.variables[variable].ty.clone();
        let value = self.of_sort(result, &sort)?;
        if !sort.is_number() || ranges.is_empty() {
            return Ok(Outcome { value, fits: self.node(Op::Truth(true)) });
        }
        let mut options = Vec::new();
        for (low, high) in ranges {
            let (low, high) = (self.number(low).0, self.number(high).0);
            let within =
                vec![self.node(Op::AtMost(low, value)), self.node(Op::AtMost(value, high))];
            options.push(self.node(Op::And(within)));
        }
        Ok(Outcome { value, fits: self.any(options) })
    }

    pub fn declare_claims(&mut self, file: &File<'s>) {
        self.spec.assumptions =
            file.assumptions.iter().filter_map(|claim| self.claim(claim)).collect();
        self.spec.requirements =
            file.requirements.iter().filter_map(|claim| self.claim(claim)).collect();
        for syntax::Scenario { name, title, steps } in &file.scenarios {
            if steps.is_empty() {
                let problem = Problem::new(name.span, "This scenario has no lines.");
                self.problems.push(
                    problem
                        .hint("Indent lines such as “at 1 given …” and “at 2 expect …” under it."),
                );
            }
            let steps = steps
                .iter()
                .filter_map(|step| {
                    let step = self.step(step);
                    self.note(step)
                })
                .collect();
            self.spec.scenarios.push(Scenario {
                name: name.text.to_owned(),
                title: (*title).to_owned(),
                span: name.span,
                steps,
            });
        }
    }

    fn claim(&mut self, claim: &syntax::Claim<'s>) -> Option<Claim> {
        let formula = self.formula(&claim.formula);
        let formula = self.note(formula)?;
        let premise = match &claim.formula.form {
            Form::Chain(first, rest) if rest[0].0 == "=>" => {
                self.of_sort(first, &Sort::Bool).ok().map(|node| (node, first.span))
            }
            _ => None,
        };
        Some(Claim {
            name: claim.name.text.to_owned(),
            title: claim.title.to_owned(),
            span: claim.name.span,
            formula,
            premise,
        })
    }

    fn step(&mut self, step: &syntax::Step<'s>) -> Parsed<Step> {
        let first = self.count(&step.first, &Sort::Int, LAST_SCENARIO_TICK)?;
        let end = step.last.as_ref().unwrap_or(&step.first);
        let last = self.count(end, &Sort::Int, LAST_SCENARIO_TICK)?;
        if last < first {
            return Err(Problem::new(
                step.first.span.to(end.span),
                "This range of ticks is empty.",
            ));
        }
        Ok(Step {
            ticks: first..last + 1,
            is_given: step.is_given,
            formula: self.formula(&step.formula)?,
        })
    }
}
