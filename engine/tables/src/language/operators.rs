//! The sorts and meanings of operators and functions.

use auscult_core::wording::{closest, quote};
use auscult_solver::Number;

use super::{
    Problem,
    formula::Parsed,
    syntax::{Expr, Form, Name},
    typing::{LONGEST_REACH, MOST_BITS, Meaning, Typed, Typer, comparable, mismatch},
};
use crate::spec::{Id, Op, Sort};

const LONGEST_PREV: usize = 1_000;
const FUNCTIONS: [&str; 6] = ["prev", "held_for", "floor", "abs", "min", "max"];

impl<'s> Typer<'s> {
    pub fn numeric(&mut self, expr: &Expr<'s>) -> Parsed<Typed> {
        let (id, sort) = self.typed(expr, None)?;
        if sort.is_number() { Ok((id, sort)) } else { Err(mismatch(expr.span, &Sort::Real, &sort)) }
    }

    pub fn sum(&mut self, terms: Vec<(Number, Typed)>) -> Typed {
        let total = terms.iter().try_fold(Number::ZERO, |total, (factor, (id, _))| {
            Some(&total + &(factor * &self.value_of(*id)?))
        });
        if let Some(total) = total {
            return self.number(total);
        }
        let is_integer =
            terms.iter().all(|(factor, (_, sort))| factor.is_integer() && *sort == Sort::Int);
        let terms = terms.into_iter().map(|(factor, (id, _))| (factor, id)).collect();
        (self.node(Op::Sum(terms)), if is_integer { Sort::Int } else { Sort::Real })
    }

    pub fn chain(&mut self, first: &Expr<'s>, rest: &[(&str, Expr<'s>)]) -> Parsed<Typed> {
        let operator = rest[0].0;
        let all = [(operator, first)]
            .into_iter()
            .chain(rest.iter().map(|(sign, operand)| (*sign, operand)));
        match operator {
            "<=>" if rest.len() > 1 => {
                Err(Problem::new(rest[1].1.span, "A chain of <=> can be read in two ways.")
                    .hint("Add brackets."))
            }
            "<=>" | "=>" | "or" | "and" => {
                // Each operand is checked, so that one mistake does not hide the next.
                let checked: Vec<Option<Id>> = all
                    .map(|(_, operand)| {
                        let checked = self.of_sort(operand, &Sort::Bool);
                        self.note(checked)
                    })
                    .collect();
                let mut parts: Vec<Id> =
                    checked.into_iter().collect::<Option<_>>().ok_or_else(Problem::reported)?;
                let id = match operator {
                    "<=>" => self.node(Op::Equal(parts[0], parts[1])),
                    "or" => self.any(parts),
                    "and" => self.node(Op::And(parts)),
                    _ => {
                        parts[rest.len()] = self.node(Op::Not(parts[rest.len()]));
                        let broken = self.node(Op::And(parts));
                        self.node(Op::Not(broken))
                    }
                };
                Ok((id, Sort::Bool))
            }
            "+" | "-" => {
                let mut terms = Vec::new();
                for (index, (sign, operand)) in all.enumerate() {
                    terms.push((
                        Number::from(if sign == "-" && index > 0 { -1 } else { 1 }),
                        self.numeric(operand)?,
                    ));
                }
                Ok(self.sum(terms))
            }
            "*" | "/" => {
                let start = self.numeric(first)?;
                rest.iter()
                    .try_fold(start, |left, (sign, operand)| self.product(left, sign, operand))
            }
            _ => self.comparisons(first, rest),
        }
    }

    fn product(&mut self, left: Typed, sign: &str, operand: &Expr<'s>) -> Parsed<Typed> {
        let right = self.numeric(operand)?;
        let term = match (sign, self.value_of(left.0), self.value_of(right.0)) {
            (_, Some(value), _) if value.bits() > MOST_BITS => {
                return Err(Problem::new(operand.span, "The product has too many digits."));
            }
            ("*", _, Some(factor)) => (factor, left),
            ("*", Some(factor), _) => (factor, right),
            (_, _, Some(divisor)) if divisor.is_zero() => {
                return Err(Problem::new(operand.span, "This divides by zero."));
            }
            (_, _, Some(divisor)) => (&Number::ONE / &divisor, left),
            _ => {
                let problem = Problem::new(
                    operand.span,
                    "Multiplying or dividing by a variable is not supported.",
                );
                return Err(
                    problem.hint("Arithmetic is linear: a factor or a divisor must be a constant.")
                );
            }
        };
        Ok(self.sum(vec![term]))
    }

    fn comparisons(&mut self, first: &Expr<'s>, rest: &[(&str, Expr<'s>)]) -> Parsed<Typed> {
        // In `off = mode`, the right side says which type's `off` is meant.
        let is_literal = matches!(first.form, Form::Name(name) if matches!(self.names.get(name), Some(Meaning::Literal(_))));
        let hint = is_literal.then(|| self.typed(&rest[0].1, None)).transpose()?;
        let (mut left, sort) = self.typed(first, hint.as_ref().map(|typed| &typed.1))?;
        let mut links = Vec::new();
        for (sign, operand) in rest {
            if !matches!(*sign, "=" | "!=") && !sort.is_number() || sort == Sort::Duration {
                return Err(mismatch(first.span, &Sort::Real, &sort));
            }
            let right = match &hint {
                Some((right, same)) if links.is_empty() && *same == sort => *right,
                Some((_, other)) if links.is_empty() => {
                    return Err(mismatch(first.span, other, &sort));
                }
                _ => self.of_sort(operand, &comparable(&sort))?,
            };
            let link = self.node(match *sign {
                "=" | "!=" => Op::Equal(left, right),
                "<=" | ">" => Op::AtMost(left, right),
                _ => Op::AtMost(right, left),
            });
            links.push(if matches!(*sign, "!=" | "<" | ">") {
                self.node(Op::Not(link))
            } else {
                link
            });
            left = right;
        }
        Ok((if links.len() == 1 { links[0] } else { self.node(Op::And(links)) }, Sort::Bool))
    }

    pub fn call(
        &mut self,
        function: Name,
        arguments: &[Expr<'s>],
        wanted: Option<&Sort>,
    ) -> Parsed<Typed> {
        let usage = match (function.text, arguments) {
            ("prev", [_] | [_, _]) | ("held_for", [_, _]) => {
                // What lies inside has its value at other ticks, so it is not shown as a piece.
                let outer = self.pieces.take();
                let typed = self.past(function.text == "prev", arguments, wanted);
                self.pieces = outer;
                return typed;
            }
            ("floor", [operand]) => {
                let (id, _) = self.numeric(operand)?;
                return Ok(match self.value_of(id) {
                    Some(value) => self.number(value.floor()),
                    None => (self.node(Op::Floor(id)), Sort::Int),
                });
            }
            ("abs", [operand]) => {
                let operand = self.numeric(operand)?;
                let negative = self.sum(vec![(Number::from(-1), operand.clone())]);
                return Ok(self.greatest(vec![operand, negative]));
            }
            ("min" | "max", [_, _, ..]) => {
                let sign = Number::from(if function.text == "min" { -1 } else { 1 });
                let mut options = Vec::new();
                for argument in arguments {
                    let option = self.numeric(argument)?;
                    options.push(self.sum(vec![(sign.clone(), option)]));
                }
                let greatest = self.greatest(options);
                return Ok(self.sum(vec![(sign, greatest)]));
            }
            ("prev", _) => "prev(x) or prev(x, 2)",
            ("held_for", _) => "held_for(condition, 10 s)",
            ("floor" | "abs", _) => &format!("{}(x)", function.text),
            ("min" | "max", _) => &format!("{}(x, y)", function.text),
            (other, _) => {
                let problem =
                    Problem::new(function.span, format!("There is no function {}.", quote(other)));
                return Err(problem
                    .hint(format!("The functions are {}.", FUNCTIONS.join(", ")))
                    .suggest(closest(other, FUNCTIONS)));
            }
        };
        Err(Problem::new(
            function.span,
            format!("{} has the wrong number of arguments.", function.text),
        )
        .hint(format!("Write {usage}.")))
    }

    fn past(
        &mut self,
        is_prev: bool,
        arguments: &[Expr<'s>],
        wanted: Option<&Sort>,
    ) -> Parsed<Typed> {
        let (id, sort) = if is_prev {
            self.typed(&arguments[0], wanted)?
        } else {
            (self.of_sort(&arguments[0], &Sort::Bool)?, Sort::Bool)
        };
        let ticks = match arguments.get(1) {
            None => 1,
            Some(ticks) if is_prev => {
                let is_duration = match ticks.form {
                    Form::Name(text) => {
                        self.lookup(Name { text, span: ticks.span }, None)?.1 == Sort::Duration
                    }
                    _ => matches!(ticks.form, Form::Duration(..)),
                };
                let sort = if is_duration { Sort::Duration } else { Sort::Int };
                self.count(ticks, &sort, LONGEST_PREV)?
            }
            Some(duration) => self.count(duration, &Sort::Duration, LONGEST_REACH)?,
        };
        Ok((
            if ticks == 0 {
                id
            } else {
                self.node(if is_prev { Op::Prev(id, ticks) } else { Op::Held(id, ticks) })
            },
            sort,
        ))
    }

    fn greatest(&mut self, options: Vec<Typed>) -> Typed {
        let values: Option<Vec<Number>> =
            options.iter().map(|option| self.value_of(option.0)).collect();
        if let Some(greatest) = values.and_then(|values| values.into_iter().max()) {
            return self.number(greatest);
        }
        let sort =
            if options.iter().all(|option| option.1 == Sort::Int) { Sort::Int } else { Sort::Real };
        (self.node(Op::Max(options.into_iter().map(|option| option.0).collect())), sort)
    }
}
