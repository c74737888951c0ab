//! Predicates and expressions, as one kind of shared, typed tree.

use std::{
    cell::Cell,
    hash::{DefaultHasher, Hash, Hasher},
    rc::Rc,
};

use super::Type;

pub type Name = Rc<str>;

/// What a set of relations, such as `A ↣ B`, asks of its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arrow {
    pub functional: bool,
    pub total: bool,
    pub injective: bool,
    pub surjective: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Op {
    Not, And, Or, Implies, Iff, BoolOf,
    Equal, Less, AtMost, Greater, AtLeast,
    In, Subset, ProperSubset, Finite, Partition, IsFunction,
    Add, Subtract, Multiply, Divide, Modulo, Power, Negate, Card, Min, Max,
    Pair, First, Second, Apply,
    /// Every value of a type.
    Universe,
    Naturals, Naturals1, Extension, Range,
    Union, Intersection, Difference, Product, Powerset, Powerset1, UnionAll, IntersectionAll,
    Domain, Codomain, Inverse, Image, Compose, Override, Direct, Parallel,
    KeepDomain, DropDomain, KeepCodomain, DropCodomain,
    Arrow(Arrow),
    /// An integer too large to compute with.
    Huge(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    ForAll,
    Exists,
    /// Its parts are a predicate and an expression.
    Set,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub name: Name,
    pub ty: Type,
}

impl Variable {
    /// A variable whose name is in no other term. What follows `#` in a name is never shown.
    pub fn fresh(stem: &str, ty: &Type) -> Self {
        thread_local!(static COUNT: Cell<u64> = const { Cell::new(0) });
        let stem = stem.split('#').next().unwrap_or(stem);
        Self { name: format!("{stem}#f{}", COUNT.replace(COUNT.get() + 1)).into(), ty: ty.clone() }
    }

    /// This variable after an event.
    pub fn primed(&self) -> Self {
        Self { name: format!("{}'", self.name).into(), ty: self.ty.clone() }
    }

    pub fn term(&self) -> Term {
        Term::new(Form::Name(self.name.clone()), Vec::new(), self.ty.clone())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Int(i64),
    Bool(bool),
    Name(Name),
    Op(Op),
    Bind(Binder, Vec<Variable>),
}

#[derive(Debug, PartialEq, Eq)]
struct Node {
    hash: u64,
    form: Form,
    parts: Vec<Term>,
    ty: Type,
    /// In order, without repeats.
    free: Vec<Name>,
    depth: u32,
}

/// Bound names contain `#`, and a binder is opened only with fresh names, so substitution never captures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term(Rc<Node>);

impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.hash);
    }
}

impl Term {
    fn new(form: Form, parts: Vec<Self>, ty: Type) -> Self {
        let mut free: Vec<Name> = parts.iter().flat_map(Self::free).cloned().collect();
        free.sort_unstable();
        free.dedup();
        match &form {
            Form::Name(name) => free.push(name.clone()),
            Form::Bind(_, bound) => free.retain(|name| bound.iter().all(|b| b.name != *name)),
            _ => {}
        }
        let mut hasher = DefaultHasher::new();
        (&form, &parts).hash(&mut hasher);
        let depth = parts.iter().map(|part| part.depth() + 1).max().unwrap_or(0);
        Self(Rc::new(Node { hash: hasher.finish(), form, parts, ty, free, depth }))
    }

    pub fn int(value: i64) -> Self {
        Self::new(Form::Int(value), Vec::new(), Type::Int)
    }

    pub fn bool(value: bool) -> Self {
        Self::new(Form::Bool(value), Vec::new(), Type::Bool)
    }

    pub fn universe(element: &Type) -> Self {
        Self::new(Form::Op(Op::Universe), Vec::new(), element.set())
    }

    pub fn extension(element: &Type, members: Vec<Self>) -> Self {
        Self::new(Form::Op(Op::Extension), members, element.set())
    }

    /// Any operator but `Universe`, on well-typed parts. An extension needs at least one.
    pub fn op(op: Op, parts: impl Into<Vec<Self>>) -> Self {
        use Op::*;
        let mut parts: Vec<Self> = parts.into();
        if matches!(op, First | Second) && parts[0].is(Pair) {
            return parts[0].parts()[usize::from(op == Second)].clone();
        }
        if matches!(op, And | Or) {
            parts.retain(|part| part.form() != &Form::Bool(op == And));
            if parts.len() < 2 {
                return parts.pop().unwrap_or_else(|| Self::bool(op == And));
            }
        }
        let element = |index: usize| parts[index].ty().element();
        let ends = |index: usize| element(index).parts();
        let ty = match op {
            Not | And | Or | Implies | Iff | BoolOf | Equal | Less | AtMost | Greater | AtLeast
            | In | Subset | ProperSubset | Finite | Partition | IsFunction => Type::Bool,
            Add | Subtract | Multiply | Divide | Modulo | Power | Negate | Card | Min | Max
            | Huge(_) => Type::Int,
            Pair => parts[0].ty().pair(parts[1].ty()),
            First => parts[0].ty().parts().0.clone(),
            Second => parts[0].ty().parts().1.clone(),
            Apply => ends(0).1.clone(),
            Naturals | Naturals1 | Range => Type::Int.set(),
            Universe | Extension | Powerset | Powerset1 => parts[0].ty().set(),
            Union | Intersection | Difference | Override | KeepCodomain | DropCodomain => {
                parts[0].ty().clone()
            }
            KeepDomain | DropDomain => parts[1].ty().clone(),
            Product => element(0).pair(element(1)).set(),
            Arrow(_) => element(0).pair(element(1)).set().set(),
            UnionAll | IntersectionAll => element(0).clone(),
            Domain => ends(0).0.set(),
            Codomain | Image => ends(0).1.set(),
            Inverse => ends(0).1.pair(&ends(0).0).set(),
            Compose => ends(0).0.pair(&ends(1).1).set(),
            Direct => ends(0).0.pair(&ends(0).1.pair(&ends(1).1)).set(),
            Parallel => ends(0).0.pair(&ends(1).0).pair(&ends(0).1.pair(&ends(1).1)).set(),
        };
        Self::new(Form::Op(op), parts, ty)
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::op(Op::And, Vec::from_iter(parts))
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::op(Op::Or, Vec::from_iter(parts))
    }

    /// `binder` is a quantifier. Variables that `body` does not mention are left out: no type is empty.
    pub fn quantify(binder: Binder, mut variables: Vec<Variable>, body: Self) -> Self {
        variables.retain(|variable| body.mentions(&variable.name));
        if variables.is_empty() {
            body
        } else {
            Self::new(Form::Bind(binder, variables), vec![body], Type::Bool)
        }
    }

    /// `∃ variables · body`, for variables that are free in `body` under their own names.
    pub fn exists(variables: &[Variable], body: &Self) -> Self {
        let bound: Vec<Variable> =
            variables.iter().map(|old| Variable::fresh(&old.name, &old.ty)).collect();
        let renaming: Vec<_> =
            variables.iter().zip(&bound).map(|(old, new)| (old.name.clone(), new.term())).collect();
        Self::quantify(Binder::Exists, bound, body.substitute(&renaming))
    }

    pub fn set_of(variables: Vec<Variable>, condition: Self, element: Self) -> Self {
        let ty = element.ty().set();
        Self::new(Form::Bind(Binder::Set, variables), vec![condition, element], ty)
    }

    pub fn with(&self, op: Op, other: &Self) -> Self {
        Self::op(op, [self.clone(), other.clone()])
    }

    pub fn under(&self, op: Op) -> Self {
        Self::op(op, [self.clone()])
    }

    pub fn negated(&self) -> Self {
        self.under(Op::Not)
    }

    pub fn implies(&self, conclusion: &Self) -> Self {
        if self.is_true() || conclusion.is_true() {
            conclusion.clone()
        } else {
            self.with(Op::Implies, conclusion)
        }
    }

    pub fn form(&self) -> &Form {
        &self.0.form
    }

    pub fn parts(&self) -> &[Self] {
        &self.0.parts
    }

    pub fn ty(&self) -> &Type {
        &self.0.ty
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    pub fn operator(&self) -> Option<Op> {
        if let Form::Op(op) = self.form() { Some(*op) } else { None }
    }

    pub fn name(&self) -> Option<&Name> {
        if let Form::Name(name) = self.form() { Some(name) } else { None }
    }

    pub fn is(&self, op: Op) -> bool {
        self.operator() == Some(op)
    }

    pub fn is_true(&self) -> bool {
        self.form() == &Form::Bool(true)
    }

    pub fn free(&self) -> &[Name] {
        &self.0.free
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.free().binary_search_by(|free| (**free).cmp(name)).is_ok()
    }

    /// The operands of a conjunction, however it is bracketed; otherwise the term itself.
    pub fn conjuncts(&self) -> Vec<Self> {
        if self.is(Op::And) {
            self.parts().iter().flat_map(Self::conjuncts).collect()
        } else {
            vec![self.clone()]
        }
    }

    /// For `name = value` or `value = name`, the value, if it does not mention the name.
    pub fn defines(&self, name: &str) -> Option<&Self> {
        let sides = if self.is(Op::Equal) { [(0, 1), (1, 0)] } else { return None };
        let sides = sides.map(|(named, value)| (&self.parts()[named], &self.parts()[value]));
        let fits = |(named, value): &(&Self, &Self)| {
            named.name().is_some_and(|n| **n == *name) && !value.mentions(name)
        };
        sides.into_iter().find(fits).map(|(_, value)| value)
    }

    /// Replaces free names, all at once.
    pub fn substitute(&self, values: &[(Name, Self)]) -> Self {
        let mut relevant: Vec<_> =
            values.iter().filter(|(name, _)| self.mentions(name)).cloned().collect();
        if relevant.is_empty() {
            return self.clone();
        }
        if self.name().is_some() {
            return relevant.swap_remove(0).1;
        }
        let parts: Vec<Self> = self.parts().iter().map(|part| part.substitute(&relevant)).collect();
        match self.form() {
            Form::Op(op) => Self::op(*op, parts),
            form => Self::new(form.clone(), parts, self.ty().clone()),
        }
    }

    /// A binder's variables under fresh names, and its parts in terms of them.
    pub fn open(&self) -> (Vec<Variable>, Vec<Self>) {
        let Form::Bind(_, bound) = self.form() else { return (Vec::new(), self.parts().to_vec()) };
        let fresh: Vec<Variable> =
            bound.iter().map(|old| Variable::fresh(&old.name, &old.ty)).collect();
        let renaming: Vec<_> =
            bound.iter().zip(&fresh).map(|(old, new)| (old.name.clone(), new.term())).collect();
        (fresh, self.parts().iter().map(|part| part.substitute(&renaming)).collect())
    }

    /// Whether this set has every value of its type.
    pub fn is_type(&self) -> bool {
        match self.operator() {
            Some(Op::Universe) => true,
            Some(Op::Powerset | Op::Product) => self.parts().iter().all(Self::is_type),
            _ => false,
        }
    }
}
