//! Set theory in terms of logic. The evaluator and the prover both take their definitions from here.

use super::{Binder, Form, Name, Op, Term, Type, Variable};

/// `{variables · condition ∣ element}`, with fresh variables.
pub struct Comprehension {
    pub variables: Vec<Variable>,
    pub condition: Term,
    pub element: Term,
}

impl Comprehension {
    /// `set` as a comprehension, if it is one or its operator is defined by one.
    pub fn of(set: &Term) -> Option<Self> {
        let op = match set.form() {
            Form::Bind(..) => {
                let (variables, parts) = set.open();
                return Some(Self {
                    variables,
                    condition: parts[0].clone(),
                    element: parts[1].clone(),
                });
            }
            Form::Op(op) => *op,
            _ => return None,
        };
        let parts = set.parts();
        let mut variables = Vec::new();
        let mut any = |ty: &Type| {
            let variable = Variable::fresh("x", ty);
            variables.push(variable.clone());
            variable.term()
        };
        let ends = |relation: &Term| relation.ty().element().parts().clone();
        let pair = |first: &Term, second: &Term| first.with(Op::Pair, second);
        let relates = |first: &Term, second: &Term, relation: &Term| {
            pair(first, second).with(Op::In, relation)
        };
        let (conditions, element) = match op {
            Op::Product => {
                let (a, b) = (any(parts[0].ty().element()), any(parts[1].ty().element()));
                (vec![a.with(Op::In, &parts[0]), b.with(Op::In, &parts[1])], pair(&a, &b))
            }
            Op::UnionAll => {
                let (member, a) = (any(set.ty()), any(set.ty().element()));
                (vec![member.with(Op::In, &parts[0]), a.with(Op::In, &member)], a)
            }
            Op::Domain
            | Op::Codomain
            | Op::Inverse
            | Op::Image
            | Op::KeepDomain
            | Op::DropDomain
            | Op::KeepCodomain
            | Op::DropCodomain => {
                let relation = &parts[usize::from(matches!(op, Op::KeepDomain | Op::DropDomain))];
                if let (Op::Domain | Op::Codomain, Form::Bind(..)) = (op, relation.form()) {
                    let inner = Self::of(relation)?;
                    let end = if op == Op::Domain { Op::First } else { Op::Second };
                    return Some(Self { element: inner.element.under(end), ..inner });
                }
                let (a, b) = (any(&ends(relation).0), any(&ends(relation).1));
                let related = relates(&a, &b, relation);
                match op {
                    Op::Domain => (vec![related], a),
                    Op::Codomain => (vec![related], b),
                    Op::Inverse => (vec![related], pair(&b, &a)),
                    Op::Image => (vec![a.with(Op::In, &parts[1]), related], b),
                    Op::KeepDomain => (vec![a.with(Op::In, &parts[0]), related], pair(&a, &b)),
                    Op::DropDomain => {
                        (vec![a.with(Op::In, &parts[0]).negated(), related], pair(&a, &b))
                    }
                    Op::KeepCodomain => (vec![related, b.with(Op::In, &parts[1])], pair(&a, &b)),
                    _ => (vec![related, b.with(Op::In, &parts[1]).negated()], pair(&a, &b)),
                }
            }
            Op::Compose | Op::Direct | Op::Parallel => {
                let (a, b, d) =
                    (any(&ends(&parts[0]).0), any(&ends(&parts[0]).1), any(&ends(&parts[1]).1));
                let (c, element) = match op {
                    Op::Compose => (b.clone(), pair(&a, &d)),
                    Op::Direct => (a.clone(), pair(&a, &pair(&b, &d))),
                    _ => {
                        let c = any(&ends(&parts[1]).0);
                        (c.clone(), pair(&pair(&a, &c), &pair(&b, &d)))
                    }
                };
                (vec![relates(&a, &b, &parts[0]), relates(&c, &d, &parts[1])], element)
            }
            _ => return None,
        };
        Some(Self { variables, condition: Term::all(conditions), element })
    }

    /// `{x · x ∈ set ∣ x}`, or what `of` gives.
    pub fn of_any(set: &Term) -> Self {
        Self::of(set).unwrap_or_else(|| {
            let variable = Variable::fresh("x", set.ty().element());
            let element = variable.term();
            Self { variables: vec![variable], condition: element.with(Op::In, set), element }
        })
    }

    /// For a λ-abstraction `function`: when it is defined at `argument`, and its value there.
    pub fn apply(function: &Term, argument: &Term) -> Option<(Term, Term)> {
        let Form::Bind(..) = function.form() else { return None };
        let mut lambda = Self::of(function)?;
        let (values, rest) = lambda.match_pattern(&lambda.element.under(Op::First), argument);
        let result = lambda.element.under(Op::Second);
        (lambda.variables.is_empty() && rest.is_empty())
            .then(|| (lambda.condition.substitute(&values), result.substitute(&values)))
    }

    fn contains(mut self, member: &Term) -> Term {
        let (values, rest) = self.match_pattern(&self.element.clone(), member);
        let body = Term::all([self.condition].into_iter().chain(rest)).substitute(&values);
        Term::quantify(Binder::Exists, self.variables, body)
    }

    /// Takes out the variables that `pattern = value` fixes. Gives their values, and the equations left over.
    fn match_pattern(&mut self, pattern: &Term, value: &Term) -> (Vec<(Name, Term)>, Vec<Term>) {
        if pattern.is(Op::Pair) {
            let (mut values, mut rest) =
                self.match_pattern(&pattern.parts()[0], &value.under(Op::First));
            let (more_values, more_rest) =
                self.match_pattern(&pattern.parts()[1], &value.under(Op::Second));
            values.extend(more_values);
            rest.extend(more_rest);
            return (values, rest);
        }
        match self.variables.iter().position(|variable| Some(&variable.name) == pattern.name()) {
            Some(index) => (vec![(self.variables.remove(index).name, value.clone())], Vec::new()),
            None => (Vec::new(), vec![pattern.with(Op::Equal, value)]),
        }
    }
}

/// One step towards plain logic: a term that means the same, if the outermost operator has a definition.
pub fn unfold(term: &Term) -> Option<Term> {
    let parts = term.parts();
    Some(match term.operator()? {
        Op::In => member(&parts[0], &parts[1])?,
        Op::Subset => subset(&parts[0], &parts[1]),
        Op::ProperSubset => Term::all([
            parts[0].with(Op::Subset, &parts[1]),
            parts[1].with(Op::Subset, &parts[0]).negated(),
        ]),
        Op::Equal => match parts[0].ty() {
            Type::Set(_) => Term::all([
                parts[0].with(Op::Subset, &parts[1]),
                parts[1].with(Op::Subset, &parts[0]),
            ]),
            Type::Pair(_) => Term::all(
                [Op::First, Op::Second]
                    .map(|end| parts[0].under(end).with(Op::Equal, &parts[1].under(end))),
            ),
            _ => return None,
        },
        Op::Partition => partition(&parts[0], &parts[1..]),
        Op::IsFunction => is_function(&parts[0]),
        Op::Override => {
            let kept = parts[1].under(Op::Domain).with(Op::DropDomain, &parts[0]);
            kept.with(Op::Union, &parts[1])
        }
        _ => return None,
    })
}

fn member(element: &Term, set: &Term) -> Option<Term> {
    if set.is_type() {
        return Some(Term::bool(true));
    }
    let parts = set.parts();
    let within = |part: &Term| element.with(Op::In, part);
    Some(match set.operator() {
        Some(Op::Naturals) => Term::int(0).with(Op::AtMost, element),
        Some(Op::Naturals1) => Term::int(1).with(Op::AtMost, element),
        Some(Op::Range) => {
            Term::all([parts[0].with(Op::AtMost, element), element.with(Op::AtMost, &parts[1])])
        }
        Some(Op::Extension) => Term::any(parts.iter().map(|part| element.with(Op::Equal, part))),
        Some(Op::Domain) if parts[0].is(Op::Extension) => Term::any(
            parts[0].parts().iter().map(|pair| element.with(Op::Equal, &pair.under(Op::First))),
        ),
        Some(Op::Union) => Term::any(parts.iter().map(within)),
        Some(Op::Intersection) => Term::all(parts.iter().map(within)),
        Some(Op::Difference) => Term::all([within(&parts[0]), within(&parts[1]).negated()]),
        Some(Op::Override) => within(&unfold(set)?),
        Some(Op::Powerset) => element.with(Op::Subset, &parts[0]),
        Some(Op::Powerset1) => {
            let empty = Term::extension(element.ty().element(), Vec::new());
            Term::all([
                element.with(Op::Subset, &parts[0]),
                element.with(Op::Equal, &empty).negated(),
            ])
        }
        Some(Op::IntersectionAll) => for_each(&parts[0], within),
        Some(Op::Arrow(arrow)) => {
            let asked = [
                (true, element.with(Op::Subset, &parts[0].with(Op::Product, &parts[1]))),
                (arrow.functional, element.under(Op::IsFunction)),
                (arrow.injective, element.under(Op::Inverse).under(Op::IsFunction)),
                (arrow.total, parts[0].with(Op::Subset, &element.under(Op::Domain))),
                (arrow.surjective, parts[1].with(Op::Subset, &element.under(Op::Codomain))),
            ];
            Term::all(
                asked.into_iter().filter(|(is_asked, _)| *is_asked).map(|(_, property)| property),
            )
        }
        _ => Comprehension::of(set)?.contains(element),
    })
}

fn for_each(set: &Term, property: impl Fn(&Term) -> Term) -> Term {
    if set.is(Op::Extension) {
        return Term::all(set.parts().iter().map(property));
    }
    let Comprehension { variables, condition, element } = Comprehension::of_any(set);
    Term::quantify(Binder::ForAll, variables, condition.implies(&property(&element)))
}

fn subset(small: &Term, large: &Term) -> Term {
    if large.is_type() {
        Term::bool(true)
    } else {
        for_each(small, |element| element.with(Op::In, large))
    }
}

fn partition(whole: &Term, parts: &[Term]) -> Term {
    let union = match parts {
        [] => Term::extension(whole.ty().element(), Vec::new()),
        _ => Term::op(Op::Union, parts),
    };
    let apart = (1..parts.len()).map(|index| {
        let earlier = Term::op(Op::Union, &parts[..index]);
        for_each(&parts[index], |element| element.with(Op::In, &earlier).negated())
    });
    Term::all([whole.with(Op::Equal, &union)].into_iter().chain(apart))
}

fn is_function(relation: &Term) -> Term {
    let (from, to) = relation.ty().element().parts();
    let variables = [from, to, to].map(|ty| Variable::fresh("x", ty));
    let [a, b, c] = variables.each_ref().map(Variable::term);
    if Comprehension::apply(relation, &a).is_some() {
        return Term::bool(true);
    }
    if relation.is(Op::Extension) {
        let agree = |one: &Term, other: &Term| {
            let [left, right] = [Op::First, Op::Second]
                .map(|end| one.under(end).with(Op::Equal, &other.under(end)));
            left.implies(&right)
        };
        let pairs = relation.parts();
        return Term::all(
            (0..pairs.len()).flat_map(|i| (0..i).map(move |j| agree(&pairs[i], &pairs[j]))),
        );
    }
    let both = Term::all([&b, &c].map(|image| a.with(Op::Pair, image).with(Op::In, relation)));
    Term::quantify(Binder::ForAll, variables.into(), both.implies(&b.with(Op::Equal, &c)))
}
