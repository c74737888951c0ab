//! From terms to code, for one instance of the constants.

use std::{cell::OnceCell, collections::HashMap};

use super::{Code, Fault, Frame, Plan, Value, code::Collection, sets};
use crate::math::{Binder, Comprehension, Form, Name, Op, Term, Type, Variable, unfold};

const MAX_DEPTH: u32 = 400;
const MAX_NODES: u32 = 200_000;

/// What carrier sets and constants stand for.
#[derive(Clone, Default)]
pub struct World {
    pub carriers: HashMap<Name, Value>,
    /// The name of each [`Value::Element`].
    pub elements: Vec<Name>,
    pub constants: HashMap<Name, Value>,
    /// Sets that stay formulas, as they may be infinite. None mentions another.
    pub definitions: Vec<(Name, Term)>,
    /// How far an integer with no bound of its own is followed.
    pub reach: i64,
}

/// Gives each name that is not a constant one slot, which all the code from one compiler shares.
pub struct Compiler<'world> {
    pub world: &'world World,
    slots: HashMap<Name, usize>,
    depth: u32,
    nodes: u32,
}

impl<'world> Compiler<'world> {
    pub fn new(world: &'world World) -> Self {
        Self { world, slots: HashMap::new(), depth: 0, nodes: 0 }
    }

    pub fn slot(&mut self, name: &Name) -> usize {
        let next = self.slots.len();
        *self.slots.entry(name.clone()).or_insert(next)
    }

    /// A frame for the code compiled so far.
    pub fn frame(&self, fuel: u64) -> Frame {
        Frame {
            slots: vec![Value::Int(0); self.slots.len()],
            fuel,
            reach: self.world.reach,
            preferred: None,
        }
    }

    pub fn compile(&mut self, term: &Term) -> Code {
        self.nodes = 0;
        self.code(&term.substitute(&self.world.definitions))
    }

    /// A search for the values of `unknowns` that satisfy all of `conditions`.
    pub fn plan<'a>(
        &mut self,
        unknowns: &[Variable],
        conditions: impl IntoIterator<Item = &'a Term>,
    ) -> Plan {
        self.nodes = 0;
        let whole = Term::all(conditions.into_iter().cloned());
        self.search(unknowns.to_vec(), &whole.substitute(&self.world.definitions))
    }

    /// Runs `work` one level deeper, unless the formula has grown past all reason.
    pub(super) fn nested<T>(
        &mut self,
        term: &Term,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        self.nodes += 1;
        if self.depth + term.depth() > MAX_DEPTH || self.nodes > MAX_NODES {
            return None;
        }
        self.depth += 1;
        let done = work(self);
        self.depth -= 1;
        Some(done)
    }

    pub(super) fn code(&mut self, term: &Term) -> Code {
        let code = self
            .nested(term, |compiler| compiler.translate(term))
            .unwrap_or(Code::Fail(Fault::TooIntricate));
        let is_closed = term.free().iter().all(|name| self.world.constants.contains_key(name));
        match code {
            Code::Constant(_) | Code::Fail(_) => code,
            _ if is_closed => Code::Once(OnceCell::new(), Box::new(code)),
            _ => code,
        }
    }

    fn translate(&mut self, term: &Term) -> Code {
        match term.form() {
            Form::Int(value) => Code::Constant(Value::Int(*value)),
            Form::Bool(value) => Code::Constant(Value::Bool(*value)),
            Form::Name(name) => match self.world.constants.get(name) {
                Some(value) => Code::Constant(value.clone()),
                None => Code::Slot(self.slot(name)),
            },
            Form::Bind(Binder::Exists, _) => {
                let (variables, parts) = term.open();
                Code::Exists(Box::new(self.search(variables, &parts[0])))
            }
            Form::Bind(Binder::ForAll, _) => {
                let (variables, parts) = term.open();
                Code::Not(Box::new(Code::Exists(Box::new(
                    self.search(variables, &parts[0].negated()),
                ))))
            }
            Form::Op(op)
                if !term.ty().is_set() || matches!(op, Op::Apply | Op::First | Op::Second) =>
            {
                self.operator(*op, term)
            }
            _ => self.set(term),
        }
    }

    fn each(&mut self, parts: &[Term]) -> Vec<Code> {
        parts.iter().map(|part| self.code(part)).collect()
    }

    fn operator(&mut self, op: Op, term: &Term) -> Code {
        let parts = term.parts();
        match op {
            Op::Huge(_) => Code::Fail(Fault::Overflow),
            Op::BoolOf => self.code(&parts[0]),
            Op::Not => Code::Not(Box::new(self.code(&parts[0]))),
            Op::And => Code::All(self.each(parts)),
            Op::Or => Code::Any(self.each(parts)),
            Op::Implies => Code::Any(self.each(&[parts[0].negated(), parts[1].clone()])),
            Op::Iff => Code::Strict(Op::Equal, self.each(parts)),
            Op::Equal | Op::Less | Op::AtMost | Op::Greater | Op::AtLeast
                if !parts[0].ty().is_set() =>
            {
                comparison(op, parts[0].ty(), [self.code(&parts[0]), self.code(&parts[1])])
            }
            Op::Negate => self.code(&Term::int(0).with(Op::Subtract, &parts[0])),
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo | Op::Power => {
                self.arithmetic(op, parts)
            }
            Op::Min | Op::Max if parts[0].is(Op::Extension) => {
                self.arithmetic(op, parts[0].parts())
            }
            Op::Apply if !is_listable(&parts[0]) => self.call(&parts[0], &parts[1]),
            Op::Finite if is_endless(&parts[0]) => Code::Constant(Value::Bool(false)),
            Op::Finite if is_listable(&parts[0]) => Code::Constant(Value::Bool(true)),
            Op::In | Op::Subset | Op::Equal | Op::IsFunction | Op::ProperSubset | Op::Partition => {
                let by_value = match op {
                    Op::In => is_listable(&parts[1]) && !is_tested_by_parts(&parts[1]),
                    Op::Subset => parts.iter().all(is_listable) && !is_tested_by_parts(&parts[1]),
                    Op::Equal | Op::IsFunction => parts.iter().all(is_listable),
                    _ => false,
                };
                match (!by_value).then(|| unfold(term)).flatten() {
                    Some(definition) => self.code(&definition),
                    None => Code::Strict(op, self.each(parts)),
                }
            }
            _ => Code::Strict(op, self.each(parts)),
        }
    }

    /// A long sum is grouped evenly, so that it runs on little stack.
    fn arithmetic(&mut self, op: Op, parts: &[Term]) -> Code {
        match parts {
            [] => Code::Fail(Fault::Undefined),
            [only] => self.code(only),
            _ => {
                let (left, right) = parts.split_at(parts.len().div_ceil(2));
                Code::Arithmetic(
                    op,
                    Box::new([self.arithmetic(op, left), self.arithmetic(op, right)]),
                )
            }
        }
    }

    /// Applies a function that may be infinite, without writing it out.
    fn call(&mut self, function: &Term, argument: &Term) -> Code {
        let held = Variable::fresh("x", argument.ty());
        match Comprehension::apply(function, &held.term()) {
            Some((defined, result)) => {
                let parts = [argument, &defined, &result].map(|part| self.code(part));
                Code::Call(self.slot(&held.name), Box::new(parts))
            }
            None => Code::Only(Box::new(
                self.code(&function.with(Op::Image, &argument.under(Op::Extension))),
            )),
        }
    }

    fn set(&mut self, set: &Term) -> Code {
        let operands_listable =
            || set.parts().iter().all(|part| !part.ty().is_set() || is_listable(part));
        match (set.operator(), set.ty().element()) {
            (Some(Op::Universe), Type::Bool) => {
                Code::Constant(Value::set([false, true].map(Value::Bool)))
            }
            (Some(Op::Universe), Type::Carrier(name)) => {
                Code::Constant(self.world.carriers[name].clone())
            }
            _ if is_endless(set) => Code::Fail(Fault::Infinite),
            (Some(op @ (Op::Extension | Op::IntersectionAll | Op::Union)), _) => {
                Code::Strict(op, self.each(set.parts()))
            }
            (Some(op), _) if sets::is_direct(op) && operands_listable() => {
                Code::Strict(op, self.each(set.parts()))
            }
            _ => Code::Collect(Box::new(self.collection(set))),
        }
    }

    pub(super) fn collection(&mut self, set: &Term) -> Collection {
        let Comprehension { variables, condition, element } = Comprehension::of_any(set);
        Collection { plan: self.search(variables, &condition), element: self.code(&element) }
    }
}

fn comparison(op: Op, ty: &Type, sides: [Code; 2]) -> Code {
    let (slot, value, op) = match (&sides, op) {
        ([Code::Slot(slot), Code::Constant(value)], _) => (*slot, value, op),
        ([Code::Constant(value), Code::Slot(slot)], _) => (*slot, value, mirrored(op)),
        _ if *ty == Type::Int => return Code::Compare(op, Box::new(sides)),
        _ => return Code::Strict(op, sides.into()),
    };
    match (op, value) {
        (Op::Equal, &Value::Int(number)) => Code::SlotWithin(slot, number, number),
        (Op::Equal, _) => Code::SlotIs(slot, value.clone()),
        (Op::AtMost, _) => Code::SlotWithin(slot, i64::MIN, value.int()),
        (Op::AtLeast, _) => Code::SlotWithin(slot, value.int(), i64::MAX),
        (_, Value::Int(i64::MIN | i64::MAX)) => {
            Code::Compare(op, Box::new([Code::Slot(slot), Code::Constant(value.clone())]))
        }
        (Op::Less, _) => Code::SlotWithin(slot, i64::MIN, value.int() - 1),
        _ => Code::SlotWithin(slot, value.int() + 1, i64::MAX),
    }
}

/// The comparison that says the same with its sides exchanged.
pub(super) fn mirrored(op: Op) -> Op {
    match op {
        Op::Less => Op::Greater,
        Op::AtMost => Op::AtLeast,
        Op::Greater => Op::Less,
        Op::AtLeast => Op::AtMost,
        _ => op,
    }
}

/// Whether the form of `set` shows that it is finite in an instance.
pub fn is_listable(set: &Term) -> bool {
    match set.form() {
        Form::Bind(..) | Form::Op(Op::Naturals | Op::Naturals1) => false,
        Form::Op(Op::Universe) => set.ty().is_finite(),
        Form::Op(_) => set.parts().iter().all(lists_its_sets),
        _ => true,
    }
}

fn lists_its_sets(part: &Term) -> bool {
    match part.ty() {
        Type::Set(_) => is_listable(part),
        Type::Pair(_) => part.parts().iter().all(lists_its_sets),
        _ => true,
    }
}

fn is_endless(set: &Term) -> bool {
    matches!(set.operator(), Some(Op::Naturals | Op::Naturals1))
        || (set.is_type() && !set.ty().is_finite())
}

/// Whether it is quicker to test for membership by the definition than to write the set out.
pub fn is_tested_by_parts(set: &Term) -> bool {
    use Op::*;
    match set.operator() {
        Some(Extension) => set.parts().len() <= 4,
        Some(
            Universe | Range | Union | Intersection | Difference | Product | Powerset | Powerset1
            | Arrow(_),
        ) => true,
        _ => false,
    }
}
