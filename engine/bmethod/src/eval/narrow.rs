//! Reads off a predicate a set of candidates for one unknown. The set may be too wide, never too narrow.

use super::compile::{is_listable, is_tested_by_parts, mirrored};
use crate::math::{Arrow, Binder, Form, Op, Term, Type, Variable, unfold};

const MAX_STEPS: u32 = 2_000;
const MAX_DEPTH: u32 = 60;

/// Candidates, in terms that mention no unknown.
pub enum Narrowing {
    Anything,
    /// Anything if the predicate is true, else nothing.
    Provided(Term),
    Exactly(Term),
    /// The integers that stand in this comparison to the term.
    Compared(Op, Term),
    Members(Term),
    Subsets(Term),
    Functions(Arrow, Term, Term),
    Meet(Vec<Narrowing>),
    Join(Vec<Narrowing>),
    /// The first, or else every value of the type.
    OrType(Box<Narrowing>, Type),
}

impl Narrowing {
    pub fn of(unknown: &Variable, unknowns: &[Variable], conjuncts: &[Term]) -> Self {
        let mut reader = Reader { unknown, unknowns: unknowns.to_vec(), steps: 0, depth: 0 };
        let relevant = conjuncts.iter().filter(|conjunct| conjunct.mentions(&unknown.name));
        let found = Self::Meet(relevant.map(|conjunct| reader.read(conjunct, true)).collect());
        Self::OrType(Box::new(found), unknown.ty.clone())
    }

    /// Every value of a type.
    pub fn whole(ty: &Type) -> Self {
        match ty {
            Type::Int => Self::Anything,
            Type::Set(element) => Self::Subsets(Term::universe(element)),
            Type::Pair(parts) => {
                Self::Members(Term::universe(&parts.0).with(Op::Product, &Term::universe(&parts.1)))
            }
            _ => Self::Members(Term::universe(ty)),
        }
    }

    /// Unknowns of lower rank are chosen first.
    pub fn rank(&self) -> u8 {
        match (self.bounds(), self) {
            ([true, true], _) => 0,
            (_, Self::OrType(_, Type::Bool | Type::Carrier(_))) => 1,
            (_, Self::OrType(found, _)) if found.names_a_set() => 2,
            (_, Self::OrType(_, ty)) if ty.is_finite() => 3,
            ([false, false], _) => 5,
            _ => 4,
        }
    }

    fn names_a_set(&self) -> bool {
        match self {
            Self::Meet(parts) | Self::Join(parts) => parts.iter().any(Self::names_a_set),
            _ => matches!(
                self,
                Self::Exactly(_) | Self::Members(_) | Self::Subsets(_) | Self::Functions(..)
            ),
        }
    }

    /// Whether the candidates surely have a least and a greatest.
    fn bounds(&self) -> [bool; 2] {
        let sides = |parts: &[Self]| parts.iter().map(Self::bounds).collect::<Vec<_>>();
        match self {
            Self::Anything | Self::Provided(_) => [false; 2],
            Self::Exactly(_) => [true; 2],
            Self::Compared(op, _) => {
                [matches!(op, Op::Greater | Op::AtLeast), matches!(op, Op::Less | Op::AtMost)]
            }
            Self::Members(set) | Self::Subsets(set) => [is_listable(set); 2],
            Self::Functions(_, from, to) => [is_listable(from) && is_listable(to); 2],
            Self::Meet(parts) => {
                sides(parts).iter().fold([false; 2], |a, b| [a[0] || b[0], a[1] || b[1]])
            }
            Self::Join(parts) => {
                sides(parts).iter().fold([true; 2], |a, b| [a[0] && b[0], a[1] && b[1]])
            }
            Self::OrType(found, _) => found.bounds(),
        }
    }
}

struct Reader<'a> {
    unknown: &'a Variable,
    unknowns: Vec<Variable>,
    steps: u32,
    depth: u32,
}

impl Reader<'_> {
    fn is_ready(&self, term: &Term) -> bool {
        !self.unknowns.iter().any(|unknown| term.mentions(&unknown.name))
    }

    fn is_unknown(&self, term: &Term) -> bool {
        term.name() == Some(&self.unknown.name)
    }

    /// The candidates for which `term` can have the value `truth`.
    fn read(&mut self, term: &Term, truth: bool) -> Narrowing {
        if self.is_ready(term) {
            return Narrowing::Provided(if truth { term.clone() } else { term.negated() });
        }
        self.steps += 1;
        if !term.mentions(&self.unknown.name) || self.steps > MAX_STEPS || self.depth > MAX_DEPTH {
            return Narrowing::Anything;
        }
        self.depth += 1;
        let found = self.read_parts(term, truth);
        self.depth -= 1;
        found.unwrap_or(Narrowing::Anything)
    }

    fn read_parts(&mut self, term: &Term, truth: bool) -> Option<Narrowing> {
        let parts = term.parts();
        let op = match term.form() {
            Form::Bind(binder, _) if (*binder == Binder::Exists) == truth => {
                let (variables, parts) = term.open();
                self.unknowns.extend(variables);
                return Some(self.read(&parts[0], truth));
            }
            Form::Op(op) => *op,
            _ => return None,
        };
        match (op, truth) {
            (Op::Not, _) => Some(self.read(&parts[0], !truth)),
            (Op::Implies, _) => {
                Some(self.read(&Term::any([parts[0].negated(), parts[1].clone()]), truth))
            }
            (Op::And | Op::Or, _) => {
                let each = parts.iter().map(|part| self.read(part, truth)).collect();
                Some(if (op == Op::And) == truth {
                    Narrowing::Meet(each)
                } else {
                    Narrowing::Join(each)
                })
            }
            (Op::Equal, true)
                if parts.iter().any(|side| side.is(Op::Pair))
                    && !parts.iter().any(|side| self.is_unknown(side)) =>
            {
                Some(self.read(&unfold(term)?, true))
            }
            (Op::Equal | Op::Less | Op::AtMost | Op::Greater | Op::AtLeast, true) => {
                self.isolate(&parts[0], op, &parts[1])
            }
            (Op::Less, false) => self.isolate(&parts[0], Op::AtLeast, &parts[1]),
            (Op::AtMost, false) => self.isolate(&parts[0], Op::Greater, &parts[1]),
            (Op::Greater, false) => self.isolate(&parts[0], Op::AtMost, &parts[1]),
            (Op::AtLeast, false) => self.isolate(&parts[0], Op::Less, &parts[1]),
            (Op::Subset | Op::ProperSubset, true)
                if self.is_unknown(&parts[0]) && self.is_ready(&parts[1]) =>
            {
                Some(Narrowing::Subsets(parts[1].clone()))
            }
            (Op::Partition, true)
                if self.is_ready(&parts[0]) && parts.iter().any(|part| self.is_unknown(part)) =>
            {
                Some(Narrowing::Subsets(parts[0].clone()))
            }
            (Op::Partition, true) if self.is_unknown(&parts[0]) => {
                Some(self.read(&unfold(term)?, true))
            }
            (Op::In, true) => self.member(term, &parts[0], &parts[1]),
            _ => None,
        }
    }

    /// Moves everything but the unknown to the right of a comparison.
    fn isolate(&self, left: &Term, op: Op, right: &Term) -> Option<Narrowing> {
        if !self.is_ready(right) {
            return self.is_ready(left).then(|| self.isolate(right, mirrored(op), left))?;
        }
        if self.is_unknown(left) {
            return Some(if op == Op::Equal {
                Narrowing::Exactly(right.clone())
            } else {
                Narrowing::Compared(op, right.clone())
            });
        }
        let (known, open): (Vec<Term>, Vec<Term>) =
            left.parts().iter().cloned().partition(|part| self.is_ready(part));
        let [open] = open.as_slice() else { return None };
        match left.operator()? {
            Op::Add if !known.is_empty() => {
                self.isolate(open, op, &right.with(Op::Subtract, &Term::op(Op::Add, known)))
            }
            Op::Subtract if *open == left.parts()[0] => {
                self.isolate(open, op, &right.with(Op::Add, &known[0]))
            }
            Op::Subtract => self.isolate(open, mirrored(op), &known[0].with(Op::Subtract, right)),
            // Division rounds towards zero, so a bound that allows equality loses no solution.
            Op::Multiply if matches!(known.as_slice(), [factor] if matches!(factor.form(), Form::Int(1..))) =>
            {
                let op = if op == Op::Less {
                    Op::AtMost
                } else if op == Op::Greater {
                    Op::AtLeast
                } else {
                    op
                };
                self.isolate(open, op, &right.with(Op::Divide, &known[0]))
            }
            _ => None,
        }
    }

    fn member(&mut self, whole: &Term, element: &Term, set: &Term) -> Option<Narrowing> {
        let parts = set.parts();
        let is_plain = is_listable(set) && !is_tested_by_parts(set);
        if self.is_ready(set) && self.is_unknown(element) {
            match set.operator() {
                _ if set.is_type() => return None,
                Some(Op::Powerset | Op::Powerset1) => {
                    return Some(Narrowing::Subsets(parts[0].clone()));
                }
                Some(Op::Arrow(arrow)) if arrow.functional => {
                    return Some(Narrowing::Functions(arrow, parts[0].clone(), parts[1].clone()));
                }
                Some(Op::Arrow(_)) => {
                    return Some(Narrowing::Subsets(parts[0].with(Op::Product, &parts[1])));
                }
                Some(
                    Op::Naturals
                    | Op::Naturals1
                    | Op::Range
                    | Op::Union
                    | Op::Intersection
                    | Op::Difference
                    | Op::Override,
                ) => {}
                _ => return Some(Narrowing::Members(set.clone())),
            }
        } else if self.is_ready(set) && is_plain && element.is(Op::Pair) {
            let (first, second) = (&element.parts()[0], &element.parts()[1]);
            let narrower = match first {
                _ if first.mentions(&self.unknown.name) => {
                    first.with(Op::In, &set.under(Op::Domain))
                }
                _ if self.is_ready(first) => {
                    second.with(Op::In, &set.with(Op::Image, &first.under(Op::Extension)))
                }
                _ => second.with(Op::In, &set.under(Op::Codomain)),
            };
            return Some(self.read(&narrower, true));
        }
        Some(self.read(&unfold(whole)?, true))
    }
}
