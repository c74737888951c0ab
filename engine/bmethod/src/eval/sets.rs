//! Operators on values that are written out in full.

use super::{Fault, Frame, Value, code::MAX_MEMBERS};
use crate::math::Op;

/// Whether [`apply`] computes `op` from its operands' values. The other operators go by their definitions.
pub fn is_direct(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        Extension
            | Range
            | Union
            | Intersection
            | Difference
            | Product
            | UnionAll
            | IntersectionAll
            | Domain
            | Codomain
            | Inverse
            | Image
            | Override
            | KeepDomain
            | DropDomain
            | KeepCodomain
            | DropCodomain
    )
}

pub fn apply(op: Op, operands: &[Value], frame: &mut Frame) -> Result<Value, Fault> {
    let members = |index: usize| operands[index].members();
    Ok(match op {
        Op::Equal => Value::Bool(operands[0] == operands[1]),
        Op::In => Value::Bool(operands[1].contains(&operands[0])),
        Op::Subset => {
            frame.spend(members(0).len())?;
            Value::Bool(members(0).iter().all(|member| operands[1].contains(member)))
        }
        Op::IsFunction => {
            frame.spend(members(0).len())?;
            Value::Bool(members(0).windows(2).all(|two| two[0].parts().0 != two[1].parts().0))
        }
        Op::Finite => Value::Bool(true),
        Op::Card => Value::Int(members(0).len() as i64),
        Op::Min => members(0).first().ok_or(Fault::Undefined)?.clone(),
        Op::Max => members(0).last().ok_or(Fault::Undefined)?.clone(),
        Op::Pair => Value::pair(operands[0].clone(), operands[1].clone()),
        Op::First => operands[0].parts().0.clone(),
        Op::Second => operands[0].parts().1.clone(),
        Op::Apply => match starting_at(members(0), &operands[1]) {
            [only] => only.parts().1.clone(),
            _ => return Err(Fault::Undefined),
        },
        _ => {
            let made = set_members(op, operands, frame)?;
            frame.spend(made.len())?;
            fits(made.len() as i128)?;
            Value::set(made)
        }
    })
}

fn fits(members: i128) -> Result<(), Fault> {
    if members > MAX_MEMBERS as i128 { Err(Fault::TooLarge) } else { Ok(()) }
}

/// The pairs of `relation` whose first part is `first`.
fn starting_at<'a>(relation: &'a [Value], first: &Value) -> &'a [Value] {
    let rest = &relation[relation.partition_point(|pair| pair.parts().0 < *first)..];
    &rest[..rest.partition_point(|pair| pair.parts().0 == *first)]
}

fn set_members(op: Op, operands: &[Value], frame: &mut Frame) -> Result<Vec<Value>, Fault> {
    let members = |index: usize| operands[index].members();
    let pairs = |index: usize| members(index).iter().map(Value::parts);
    let mut keep = |set: &Value, wanted: &dyn Fn(&Value) -> bool| {
        frame.spend(set.members().len())?;
        Ok(set.members().iter().filter(|member| wanted(member)).cloned().collect::<Vec<_>>())
    };
    Ok(match op {
        Op::Extension => operands.to_vec(),
        Op::Range => {
            let (low, high) = (operands[0].int(), operands[1].int());
            fits(i128::from(high) - i128::from(low))?;
            (low..=high).map(Value::Int).collect()
        }
        Op::Union | Op::UnionAll => {
            let sets = if op == Op::Union { operands } else { members(0) };
            fits(sets.iter().map(|set| set.members().len() as i128).sum::<i128>() / 2)?;
            sets.iter().flat_map(Value::members).cloned().collect()
        }
        Op::Intersection | Op::IntersectionAll => {
            let sets = if op == Op::Intersection { operands } else { members(0) };
            let (first, rest) = sets.split_first().ok_or(Fault::Undefined)?;
            keep(first, &|member| rest.iter().all(|set| set.contains(member)))?
        }
        Op::Difference => keep(&operands[0], &|member| !operands[1].contains(member))?,
        Op::Product => {
            fits(members(0).len() as i128 * members(1).len() as i128)?;
            let row = |first: &Value| {
                members(1)
                    .iter()
                    .map(|second| Value::pair(first.clone(), second.clone()))
                    .collect::<Vec<_>>()
            };
            members(0).iter().flat_map(row).collect()
        }
        Op::Domain => pairs(0).map(|pair| pair.0.clone()).collect(),
        Op::Codomain => pairs(0).map(|pair| pair.1.clone()).collect(),
        Op::Inverse => pairs(0).map(|pair| Value::pair(pair.1.clone(), pair.0.clone())).collect(),
        Op::Image => {
            let related = members(1).iter().flat_map(|first| starting_at(members(0), first));
            related.map(|pair| pair.parts().1.clone()).collect()
        }
        Op::Override => {
            let kept =
                keep(&operands[0], &|pair| starting_at(members(1), &pair.parts().0).is_empty())?;
            [kept.as_slice(), members(1)].concat()
        }
        Op::KeepDomain | Op::DropDomain => keep(&operands[1], &|pair| {
            operands[0].contains(&pair.parts().0) == (op == Op::KeepDomain)
        })?,
        Op::KeepCodomain | Op::DropCodomain => keep(&operands[0], &|pair| {
            operands[1].contains(&pair.parts().1) == (op == Op::KeepCodomain)
        })?,
        _ => unreachable!("the compiler unfolds every other operator"),
    })
}
