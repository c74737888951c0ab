//! A quantifier is a Boolean unknown. "For all" implies its instances, and its denial names a counterexample.

use std::collections::{HashMap, HashSet};

use auscult_solver::Lit;

use super::translate::{Polarity, Translator};
use crate::math::{Binder, Form, Name, Op, Term, Type, Variable, unfold};

const MAX_INSTANCES_A_ROUND: usize = 32;
/// Past this size, further instances slow the solver more than they help it.
const MAX_GATES: usize = 700;
const MAX_BOUND_STEPS: u32 = 100;

struct Universal {
    holds: Lit,
    variables: Vec<Variable>,
    body: Term,
    tried: HashSet<Vec<Term>>,
}

#[derive(Default)]
pub struct Quantifiers {
    /// Each quantifier's unknown, and the polarities that have been dealt with.
    known: HashMap<Term, (Lit, Polarity)>,
    universals: Vec<Universal>,
    /// Terms worth trying as instances, oldest first.
    noticed: Vec<Term>,
    /// The size that instances may bring the solver to.
    room: Option<usize>,
}

impl Quantifiers {
    pub fn notice(&mut self, term: &Term) {
        if term.is(Op::Pair) {
            term.parts().iter().for_each(|part| self.notice(part));
        } else if self.noticed.len() < 4 * MAX_INSTANCES_A_ROUND && !self.noticed.contains(term) {
            self.noticed.push(term.clone());
        }
    }
}

impl Translator {
    pub(super) fn quantifier(&mut self, term: &Term, polarity: Polarity) -> Lit {
        let is_universal = matches!(term.form(), Form::Bind(Binder::ForAll, _));
        let wanted = if is_universal { polarity } else { polarity.flipped() };
        let none = Polarity { as_true: false, as_false: false };
        let (holds, done) = self
            .quantifiers
            .known
            .get(term)
            .copied()
            .unwrap_or_else(|| (self.solver.boolean(), none));
        let now = Polarity {
            as_true: done.as_true || wanted.as_true,
            as_false: done.as_false || wanted.as_false,
        };
        self.quantifiers.known.insert(term.clone(), (holds, now));

        let (variables, parts) = term.open();
        let body = if is_universal { parts[0].clone() } else { parts[0].negated() };
        if now.as_false && !done.as_false {
            variables.iter().for_each(|variable| self.quantifiers.notice(&variable.term()));
            let counterexample = self.formula(&body.negated(), Polarity::POSITIVE);
            self.solver.assert_any([holds, counterexample]);
        }
        if now.as_true && !done.as_true {
            self.quantifiers.universals.push(Universal {
                holds,
                variables,
                body,
                tried: HashSet::new(),
            });
        }
        if is_universal { holds } else { !holds }
    }

    /// Adds instances of the universal facts met so far. Says whether any was new.
    pub fn instantiate(&mut self) -> bool {
        let (mut added, room) =
            (false, *self.quantifiers.room.get_or_insert(self.solver.size() + MAX_GATES));
        for index in 0..self.quantifiers.universals.len() {
            let Universal { holds, variables, body, .. } = &self.quantifiers.universals[index];
            let (holds, variables, body) = (*holds, variables.clone(), body.clone());
            let share = (1..)
                .take_while(|&n: &usize| {
                    n.saturating_pow(variables.len() as u32) <= MAX_INSTANCES_A_ROUND
                })
                .count();
            let mut instances = vec![Vec::new()];
            for variable in &variables {
                let candidates = self.candidates(variable, &variables, &body);
                let extend = |chosen: &Vec<Term>| {
                    candidates
                        .iter()
                        .take(share)
                        .map(|next| [chosen.as_slice(), std::slice::from_ref(next)].concat())
                        .collect::<Vec<_>>()
                };
                instances = instances.iter().flat_map(extend).collect();
            }
            for instance in instances {
                if self.solver.size() < room
                    && !self.is_exhausted()
                    && self.quantifiers.universals[index].tried.insert(instance.clone())
                {
                    let values: Vec<(Name, Term)> = variables
                        .iter()
                        .map(|variable| variable.name.clone())
                        .zip(instance)
                        .collect();
                    let fact = self.formula(&body.substitute(&values), Polarity::POSITIVE);
                    self.solver.assert_any([!holds, fact]);
                    added = true;
                }
            }
        }
        added
    }

    fn candidates(&self, variable: &Variable, all: &[Variable], body: &Term) -> Vec<Term> {
        match &variable.ty {
            Type::Bool => return vec![Term::bool(false), Term::bool(true)],
            Type::Carrier(carrier) if let Some(members) = self.members_of(carrier) => {
                return members;
            }
            _ => {}
        }
        let mut found = Vec::new();
        bounds(variable, body, &mut found, &mut 0);
        found.retain(|term| all.iter().all(|other| !term.mentions(&other.name)));
        found.extend(
            self.quantifiers.noticed.iter().filter(|term| *term.ty() == variable.ty).cloned(),
        );
        let mut seen = HashSet::new();
        found.retain(|term| seen.insert(term.clone()));
        if found.is_empty() {
            // No type is empty, so any name will do, and the same one each time.
            found.push(
                Variable { name: format!("#any {}", variable.ty).into(), ty: variable.ty.clone() }
                    .term(),
            );
        }
        found
    }
}

/// The terms that `body` compares `variable` with, outside further quantifiers.
fn bounds(variable: &Variable, body: &Term, found: &mut Vec<Term>, steps: &mut u32) {
    *steps += 1;
    let Some(op) =
        body.operator().filter(|_| body.mentions(&variable.name) && *steps < MAX_BOUND_STEPS)
    else {
        return;
    };
    let parts = body.parts();
    match op {
        Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff => {
            parts.iter().for_each(|part| bounds(variable, part, found, steps))
        }
        Op::Equal | Op::AtMost | Op::AtLeast | Op::Less | Op::Greater => {
            let Some(side) = parts.iter().position(|part| part.name() == Some(&variable.name))
            else {
                return;
            };
            let other = &parts[1 - side];
            found.push(match (op, side) {
                (Op::Less, 0) | (Op::Greater, 1) => other.with(Op::Subtract, &Term::int(1)),
                (Op::Less | Op::Greater, _) => other.with(Op::Add, &Term::int(1)),
                _ => other.clone(),
            });
        }
        Op::In => {
            unfold(body).iter().for_each(|definition| bounds(variable, definition, found, steps))
        }
        Op::Subset if parts[0].name() == Some(&variable.name) => {
            found.extend([parts[1].clone(), Term::extension(variable.ty.element(), Vec::new())]);
        }
        _ => {}
    }
}
