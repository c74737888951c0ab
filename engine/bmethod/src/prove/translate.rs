//! Terms as linear arithmetic and Booleans. What has no translation becomes an unknown of its own.

use std::collections::HashMap;

use auscult_solver::{Linear, Lit, Model, Number, Solver};

use super::quantifiers::Quantifiers;
use crate::math::{Comprehension, Enumeration, Form, Name, Op, Term, Type, Variable, unfold};

const MAX_DEPTH: u32 = 300;
const MAX_STEPS: u32 = 60_000;
/// Only so many uses of one function or set are related to each other, as the cost is quadratic.
const MAX_RELATED_USES: usize = 80;

/// The truth values of a formula that can help to satisfy the whole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Polarity {
    pub as_true: bool,
    pub as_false: bool,
}

impl Polarity {
    pub const POSITIVE: Self = Self { as_true: true, as_false: false };
    const BOTH: Self = Self { as_true: true, as_false: true };

    pub fn flipped(self) -> Self {
        Self { as_true: self.as_false, as_false: self.as_true }
    }
}

#[derive(Clone)]
enum Symbolic {
    Bool(Lit),
    /// An integer, or a member of a carrier set of unknown size.
    Number(Linear),
    /// A member of an enumerated set: exactly one literal is true.
    OneOf(Vec<Lit>),
    Pair(Box<[Symbolic; 2]>),
    Set(Term),
}

pub struct Translator {
    pub solver: Solver,
    pub(super) listed: Vec<Enumeration>,
    pub(super) quantifiers: Quantifiers,
    formulas: HashMap<(Term, Polarity), Lit>,
    values: HashMap<Term, Symbolic>,
    /// Unfolding makes fresh names, so each term is unfolded once to stay recognisable.
    unfolded: HashMap<Term, Option<Term>>,
    uses: HashMap<(Op, Term), Vec<(Symbolic, Symbolic)>>,
    names: Vec<Term>,
    side_facts: Vec<Term>,
    depth: u32,
    steps: u32,
}

impl Translator {
    pub fn new(listed: Vec<Enumeration>) -> Self {
        let mut values = HashMap::new();
        for enumeration in &listed {
            let count = enumeration.members.len();
            for (index, member) in member_terms(enumeration).into_iter().enumerate() {
                values.insert(
                    member,
                    Symbolic::OneOf((0..count).map(|other| Lit::from(other == index)).collect()),
                );
            }
        }
        Self {
            solver: Solver::new(),
            listed,
            quantifiers: Quantifiers::default(),
            formulas: HashMap::new(),
            values,
            unfolded: HashMap::new(),
            uses: HashMap::new(),
            names: Vec::new(),
            side_facts: Vec::new(),
            depth: 0,
            steps: 0,
        }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.steps > MAX_STEPS
    }

    pub(super) fn members_of(&self, carrier: &Name) -> Option<Vec<Term>> {
        self.listed.iter().find(|listed| listed.carrier == *carrier).map(member_terms)
    }

    pub fn assert_side_facts(&mut self) {
        while let Some(fact) = self.side_facts.pop() {
            let literal = self.formula(&fact, Polarity::POSITIVE);
            self.solver.assert(literal);
        }
    }

    pub fn hints(&self, model: &Model) -> Vec<Term> {
        let hint = |name: &Term| {
            let value = match (&self.values[name], name.ty()) {
                (Symbolic::Bool(literal), _) => Term::bool(model.holds(*literal)),
                (Symbolic::Number(number), Type::Int) => Term::int(model.value(number).to_i64()?),
                (Symbolic::OneOf(literals), Type::Carrier(carrier)) => self
                    .members_of(carrier)?
                    .swap_remove(literals.iter().position(|&literal| model.holds(literal))?),
                _ => return None,
            };
            Some(name.with(Op::Equal, &value))
        };
        self.names.iter().filter_map(hint).collect()
    }

    /// Runs `work` one level deeper, unless the translation has grown too large.
    fn nested<T>(&mut self, term: &Term, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.steps += 1;
        if self.depth + term.depth() > MAX_DEPTH || self.is_exhausted() {
            return None;
        }
        self.depth += 1;
        let done = work(self);
        self.depth -= 1;
        done
    }

    pub fn formula(&mut self, term: &Term, polarity: Polarity) -> Lit {
        if let Some(&literal) = self.formulas.get(&(term.clone(), polarity)) {
            return literal;
        }
        let literal = self
            .nested(term, |this| this.connective(term, polarity))
            .unwrap_or_else(|| self.truth(term));
        self.formulas.insert((term.clone(), polarity), literal);
        literal
    }

    fn connective(&mut self, term: &Term, polarity: Polarity) -> Option<Lit> {
        let parts = term.parts();
        let op = match term.form() {
            Form::Bool(value) => return Some(Lit::from(*value)),
            Form::Bind(..) => return Some(self.quantifier(term, polarity)),
            Form::Op(op) => *op,
            _ => return None,
        };
        Some(match op {
            Op::BoolOf => self.formula(&parts[0], polarity),
            Op::Not => !self.formula(&parts[0], polarity.flipped()),
            Op::And | Op::Or => {
                let each: Vec<Lit> =
                    parts.iter().map(|part| self.formula(part, polarity)).collect();
                if op == Op::And { self.solver.and(each) } else { self.solver.or(each) }
            }
            Op::Implies => {
                let premise = self.formula(&parts[0], polarity.flipped());
                let conclusion = self.formula(&parts[1], polarity);
                self.solver.implies(premise, conclusion)
            }
            Op::Less | Op::AtMost | Op::Greater | Op::AtLeast => {
                let (left, right) = (self.number(&parts[0]), self.number(&parts[1]));
                match op {
                    Op::Less => self.solver.less(&left, &right),
                    Op::AtMost => self.solver.at_most(&left, &right),
                    Op::Greater => self.solver.less(&right, &left),
                    _ => self.solver.at_most(&right, &left),
                }
            }
            Op::Equal | Op::Subset if parts[0] == parts[1] => Lit::from(true),
            Op::Equal | Op::Iff if !matches!(parts[0].ty(), Type::Set(_) | Type::Pair(_)) => {
                let (left, right) = (self.value(&parts[0]), self.value(&parts[1]));
                self.same(&left, &right)?
            }
            Op::Finite if parts[0].is(Op::Extension) || parts[0].is(Op::Range) => Lit::from(true),
            _ => match self.unfolded.entry(term.clone()).or_insert_with(|| unfold(term)).clone() {
                Some(definition) => self.formula(&definition, polarity),
                None if op == Op::In => match self.related(Op::In, &parts[1], &parts[0], term) {
                    Symbolic::Bool(literal) => literal,
                    _ => return None,
                },
                None => return None,
            },
        })
    }

    /// A Boolean term that is no connective: a name, an application, or something out of reach.
    fn truth(&mut self, term: &Term) -> Lit {
        match self.atom(term) {
            Symbolic::Bool(literal) => literal,
            _ => unreachable!("terms are type-checked, so this is a Boolean"),
        }
    }

    fn number(&mut self, term: &Term) -> Linear {
        match self.value(term) {
            Symbolic::Number(number) => number,
            _ => unreachable!("terms are type-checked, so this is an integer"),
        }
    }

    fn value(&mut self, term: &Term) -> Symbolic {
        if *term.ty() == Type::Bool {
            Symbolic::Bool(self.formula(term, Polarity::BOTH))
        } else {
            self.atom(term)
        }
    }

    fn atom(&mut self, term: &Term) -> Symbolic {
        if let Some(known) = self.values.get(term) {
            return known.clone();
        }
        let value =
            self.nested(term, |this| this.interpret(term)).unwrap_or_else(|| self.unknown(term));
        self.names.extend(term.name().map(|_| term.clone()));
        self.values.insert(term.clone(), value.clone());
        value
    }

    fn interpret(&mut self, term: &Term) -> Option<Symbolic> {
        let parts = term.parts();
        match term.form() {
            _ if term.ty().is_set() => None,
            Form::Int(value) => Some(Symbolic::Number(Linear::from(*value))),
            Form::Op(Op::Pair) => {
                Some(Symbolic::Pair(Box::new([self.value(&parts[0]), self.value(&parts[1])])))
            }
            Form::Op(end @ (Op::First | Op::Second)) => match self.value(&parts[0]) {
                Symbolic::Pair(ends) => Some(ends[usize::from(*end == Op::Second)].clone()),
                _ => None,
            },
            Form::Op(Op::Apply) => Some(match Comprehension::apply(&parts[0], &parts[1]) {
                Some((_, result)) => self.value(&result),
                None => {
                    let is_defined = parts[1].with(Op::In, &parts[0].under(Op::Domain));
                    self.side_facts.push(
                        is_defined.implies(&parts[1].with(Op::Pair, term).with(Op::In, &parts[0])),
                    );
                    self.related(Op::Apply, &parts[0], &parts[1], term)
                }
            }),
            Form::Op(op) if *term.ty() == Type::Int => {
                self.arithmetic(*op, term).map(Symbolic::Number)
            }
            _ => None,
        }
    }

    fn arithmetic(&mut self, op: Op, term: &Term) -> Option<Linear> {
        let operands = match op {
            Op::Min | Op::Max if term.parts()[0].is(Op::Extension) => term.parts()[0].parts(),
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo | Op::Negate => {
                term.parts()
            }
            Op::Card => {
                self.side_facts.push(term.with(Op::AtLeast, &Term::int(0)));
                return None;
            }
            _ => return None,
        };
        let numbers: Vec<Linear> = operands.iter().map(|operand| self.number(operand)).collect();
        let (first, rest) = numbers.split_first()?;
        if op == Op::Negate {
            return Some(-first);
        }
        rest.iter().try_fold(first.clone(), |left, right| self.combine(op, &left, right))
    }

    fn combine(&mut self, op: Op, left: &Linear, right: &Linear) -> Option<Linear> {
        let is_small = |number: &&Number| number.to_i64().is_some();
        let factor = |sum: &Linear| sum.as_constant().filter(is_small).cloned();
        Some(match op {
            Op::Add => left + right,
            Op::Subtract => left - right,
            Op::Multiply => {
                factor(right).map(|by| left * &by).or_else(|| factor(left).map(|by| right * &by))?
            }
            Op::Min | Op::Max => {
                let ascending = self.solver.at_most(left, right);
                self.solver.choose(if op == Op::Min { ascending } else { !ascending }, left, right)
            }
            _ => {
                let divisor = factor(right).filter(|divisor| !divisor.is_zero())?;
                let exact = left * &(&Number::ONE / &divisor);
                let down = self.solver.floor(&exact);
                if op == Op::Modulo {
                    return Some(left - &(&down * &divisor));
                }
                // Event-B's division rounds towards zero.
                let up = -&self.solver.floor(&-&exact);
                let is_negative = self.solver.less(&exact, &Linear::from(0));
                self.solver.choose(is_negative, &up, &down)
            }
        })
    }

    /// An unknown for `whole`, which is `head` used on `argument`: equal arguments give equal results.
    fn related(&mut self, op: Op, head: &Term, argument: &Term, whole: &Term) -> Symbolic {
        self.quantifiers.notice(argument);
        let (argument, result) = (self.value(argument), self.unknown(whole));
        let mut uses = self.uses.remove(&(op, head.clone())).unwrap_or_default();
        for (other_argument, other_result) in uses.iter().take(MAX_RELATED_USES) {
            if let Some((alike, agree)) =
                self.same(&argument, other_argument).zip(self.same(&result, other_result))
            {
                self.solver.assert_any([!alike, agree]);
            }
        }
        uses.push((argument, result.clone()));
        self.uses.insert((op, head.clone()), uses);
        result
    }

    fn unknown(&mut self, term: &Term) -> Symbolic {
        match term.ty() {
            Type::Bool => Symbolic::Bool(self.solver.boolean()),
            Type::Int => Symbolic::Number(self.solver.integer()),
            Type::Set(_) => Symbolic::Set(term.clone()),
            Type::Pair(_) => Symbolic::Pair(Box::new(
                [Op::First, Op::Second].map(|end| self.unknown(&term.under(end))),
            )),
            Type::Carrier(carrier) => {
                match self.listed.iter().find(|listed| listed.carrier == *carrier) {
                    None => Symbolic::Number(self.solver.integer()),
                    Some(listed) => {
                        let literals: Vec<Lit> =
                            (0..listed.members.len()).map(|_| self.solver.boolean()).collect();
                        let mut earlier = Lit::from(false);
                        for &literal in &literals {
                            self.solver.assert_any([!earlier, !literal]);
                            earlier = self.solver.or([earlier, literal]);
                        }
                        self.solver.assert(earlier);
                        Symbolic::OneOf(literals)
                    }
                }
            }
        }
    }

    /// Equality, unless it rests on two different sets.
    fn same(&mut self, left: &Symbolic, right: &Symbolic) -> Option<Lit> {
        Some(match (left, right) {
            (Symbolic::Bool(left), Symbolic::Bool(right)) => self.solver.iff(*left, *right),
            (Symbolic::Number(left), Symbolic::Number(right)) => self.solver.equal(left, right),
            (Symbolic::OneOf(left), Symbolic::OneOf(right)) => {
                let both: Vec<Lit> =
                    left.iter().zip(right).map(|(&a, &b)| self.solver.and([a, b])).collect();
                self.solver.or(both)
            }
            (Symbolic::Pair(left), Symbolic::Pair(right)) => {
                let ends = [self.same(&left[0], &right[0])?, self.same(&left[1], &right[1])?];
                self.solver.and(ends)
            }
            (Symbolic::Set(left), Symbolic::Set(right)) if left == right => Lit::from(true),
            _ => return None,
        })
    }
}

fn member_terms(listed: &Enumeration) -> Vec<Term> {
    let ty = Type::Carrier(listed.carrier.clone());
    listed
        .members
        .iter()
        .map(|name| Variable { name: name.clone(), ty: ty.clone() }.term())
        .collect()
}
