//! Compiled formulas, and how they run.

use std::{cell::OnceCell, fmt};

use super::{Ended, Flow, Plan, Value, sets};
use crate::math::Op;

/// The most members that a set may have when it is written out.
pub const MAX_MEMBERS: usize = 1 << 20;

/// Why a formula has no value here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Undefined,
    Overflow,
    Infinite,
    TooLarge,
    TooLong,
    TooIntricate,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Undefined => "a formula is not well defined",
            Self::Overflow => "an integer overflows 64 bits",
            Self::Infinite => "a formula ranges over an infinite set, or one with no visible bound",
            Self::TooLarge => "a set has more than a million members",
            Self::TooLong => "a formula has too many cases to try",
            Self::TooIntricate => "a formula is too large once its definitions are unfolded",
        })
    }
}

/// The values of names, and the limits under which code runs.
pub struct Frame {
    pub slots: Vec<Value>,
    /// How many more cases may be tried before [`Fault::TooLong`].
    pub fuel: u64,
    /// How far an integer with no bound of its own is followed.
    pub reach: i64,
    /// The integer to try first, where any solution will do.
    pub preferred: Option<i64>,
}

impl Frame {
    #[inline]
    pub fn spend(&mut self, cases: usize) -> Result<(), Fault> {
        let left = self.fuel.checked_sub(cases as u64);
        self.fuel = left.unwrap_or(0);
        left.map(|_| ()).ok_or(Fault::TooLong)
    }
}

pub enum Code {
    Constant(Value),
    Slot(usize),
    Fail(Fault),
    /// A term without variables, evaluated when it is first needed.
    Once(OnceCell<Value>, Box<Code>),
    /// The commonest tests, without a call for each operand.
    SlotIs(usize, Value),
    SlotWithin(usize, i64, i64),
    Not(Box<Code>),
    All(Vec<Code>),
    Any(Vec<Code>),
    Compare(Op, Box<[Code; 2]>),
    Arithmetic(Op, Box<[Code; 2]>),
    /// An operator on the values of all its operands.
    Strict(Op, Vec<Code>),
    Exists(Box<Plan>),
    Collect(Box<Collection>),
    /// Puts the first value in the slot; then, if the second is true, gives the third.
    Call(usize, Box<[Code; 3]>),
    /// The only member of a set.
    Only(Box<Code>),
}

/// The values of an expression over the solutions of a plan.
pub struct Collection {
    pub plan: Plan,
    pub element: Code,
}

impl Collection {
    /// The values in the order found, and whether they are all.
    pub fn gather(&self, frame: &mut Frame) -> Result<(Vec<Value>, Ended), Fault> {
        let mut members = Vec::new();
        let ended = self.plan.solve(frame, &mut |frame| {
            members.push(self.element.value(frame)?);
            if members.len() > MAX_MEMBERS { Err(Fault::TooLarge) } else { Ok(Flow::More) }
        })?;
        Ok((members, ended))
    }
}

impl Code {
    #[inline]
    pub fn truth(&self, frame: &mut Frame) -> Result<bool, Fault> {
        match self {
            Self::SlotIs(slot, value) => Ok(match (&frame.slots[*slot], value) {
                (Value::Element(found), Value::Element(wanted)) => found == wanted,
                (Value::Bool(found), Value::Bool(wanted)) => found == wanted,
                (found, wanted) => found == wanted,
            }),
            Self::SlotWithin(slot, low, high) => {
                Ok((*low..=*high).contains(&frame.slots[*slot].int()))
            }
            _ => self.compound_truth(frame),
        }
    }

    fn compound_truth(&self, frame: &mut Frame) -> Result<bool, Fault> {
        Ok(match self {
            Self::Not(part) => !part.truth(frame)?,
            Self::All(parts) | Self::Any(parts) => {
                let decisive = matches!(self, Self::Any(_));
                // An operand that decides the whole does so even if an earlier one was out of reach.
                let mut doubt = None;
                for part in parts {
                    match part.truth(frame) {
                        Ok(truth) if truth == decisive => return Ok(decisive),
                        Ok(_) => {}
                        Err(Fault::Undefined) => return Err(doubt.unwrap_or(Fault::Undefined)),
                        Err(fault) => doubt = doubt.or(Some(fault)),
                    }
                }
                return doubt.map_or(Ok(!decisive), Err);
            }
            Self::Compare(op, sides) => {
                let (left, right) = (sides[0].int(frame)?, sides[1].int(frame)?);
                match op {
                    Op::Equal => left == right,
                    Op::Less => left < right,
                    Op::AtMost => left <= right,
                    Op::Greater => left > right,
                    _ => left >= right,
                }
            }
            Self::Exists(plan) => match plan.solve(frame, &mut |_| Ok(Flow::Enough))? {
                Ended::Stopped => true,
                Ended::Complete => false,
                Ended::Clipped => return Err(Fault::Infinite),
            },
            _ => matches!(self.value(frame)?, Value::Bool(true)),
        })
    }

    #[inline]
    pub fn int(&self, frame: &mut Frame) -> Result<i64, Fault> {
        match self {
            Self::Constant(value) => Ok(value.int()),
            Self::Slot(slot) => Ok(frame.slots[*slot].int()),
            _ => self.compound_int(frame),
        }
    }

    fn compound_int(&self, frame: &mut Frame) -> Result<i64, Fault> {
        let Self::Arithmetic(op, sides) = self else { return Ok(self.value(frame)?.int()) };
        let (left, right) = (sides[0].int(frame)?, sides[1].int(frame)?);
        match op {
            Op::Add => left.checked_add(right),
            Op::Subtract => left.checked_sub(right),
            Op::Multiply => left.checked_mul(right),
            Op::Min => Some(left.min(right)),
            Op::Max => Some(left.max(right)),
            Op::Divide if right != 0 => left.checked_div(right),
            Op::Modulo if left >= 0 && right > 0 => Some(left % right),
            Op::Power if left >= 0 && right >= 0 => left.checked_pow(right.min(64) as u32),
            _ => return Err(Fault::Undefined),
        }
        .ok_or(Fault::Overflow)
    }

    #[inline]
    pub fn value(&self, frame: &mut Frame) -> Result<Value, Fault> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Slot(slot) => Ok(frame.slots[*slot].clone()),
            Self::Arithmetic(..) => self.compound_int(frame).map(Value::Int),
            _ => self.compound_value(frame),
        }
    }

    fn compound_value(&self, frame: &mut Frame) -> Result<Value, Fault> {
        match self {
            Self::Fail(fault) => Err(*fault),
            Self::Once(cell, code) => match cell.get() {
                Some(value) => Ok(value.clone()),
                None => code.value(frame).map(|value| cell.get_or_init(|| value).clone()),
            },
            Self::Strict(op, parts) => match parts.as_slice() {
                [only] => sets::apply(*op, &[only.value(frame)?], frame),
                [left, right] => {
                    sets::apply(*op, &[left.value(frame)?, right.value(frame)?], frame)
                }
                _ => {
                    let values: Result<Vec<_>, _> =
                        parts.iter().map(|part| part.value(frame)).collect();
                    sets::apply(*op, &values?, frame)
                }
            },
            Self::Collect(collection) => match collection.gather(frame)? {
                (members, Ended::Complete) => Ok(Value::set(members)),
                _ => Err(Fault::Infinite),
            },
            Self::Call(slot, parts) => {
                frame.slots[*slot] = parts[0].value(frame)?;
                if parts[1].truth(frame)? { parts[2].value(frame) } else { Err(Fault::Undefined) }
            }
            Self::Only(set) => match set.value(frame)?.members() {
                [only] => Ok(only.clone()),
                _ => Err(Fault::Undefined),
            },
            _ => self.truth(frame).map(Value::Bool),
        }
    }
}
