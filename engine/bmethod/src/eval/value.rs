//! Finite mathematical values.

use std::rc::Rc;

use crate::math::Name;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Int(i64),
    Bool(bool),
    /// A member of a carrier set, numbered across all of an instance's sets.
    Element(u32),
    Pair(Rc<(Value, Value)>),
    /// In order, without repeats.
    Set(Rc<Vec<Value>>),
}

impl Value {
    pub fn pair(first: Self, second: Self) -> Self {
        Self::Pair(Rc::new((first, second)))
    }

    pub fn set(members: impl IntoIterator<Item = Self>) -> Self {
        let mut members: Vec<Self> = members.into_iter().collect();
        members.sort();
        members.dedup();
        Self::Set(Rc::new(members))
    }

    #[inline]
    pub fn int(&self) -> i64 {
        match self {
            Self::Int(value) => *value,
            _ => unreachable!("terms are type-checked, so this is an integer"),
        }
    }

    pub fn parts(&self) -> &(Self, Self) {
        match self {
            Self::Pair(parts) => parts,
            _ => unreachable!("terms are type-checked, so this is a pair"),
        }
    }

    pub fn members(&self) -> &[Self] {
        match self {
            Self::Set(members) => members,
            _ => unreachable!("terms are type-checked, so this is a set"),
        }
    }

    pub fn contains(&self, member: &Self) -> bool {
        self.members().binary_search(member).is_ok()
    }

    /// The value in Event-B's notation, given the names of the carrier sets' members.
    pub fn show(&self, elements: &[Name]) -> String {
        match self {
            Self::Int(value) => value.to_string(),
            Self::Bool(value) => (if *value { "TRUE" } else { "FALSE" }).to_owned(),
            Self::Element(index) => elements[*index as usize].to_string(),
            Self::Pair(parts) => match &**parts {
                (first, second @ Self::Pair(_)) => {
                    format!("{} ↦ ({})", first.show(elements), second.show(elements))
                }
                (first, second) => format!("{} ↦ {}", first.show(elements), second.show(elements)),
            },
            Self::Set(members) if members.is_empty() => "∅".to_owned(),
            Self::Set(members) => {
                format!(
                    "{{{}}}",
                    members
                        .iter()
                        .map(|member| member.show(elements))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
        }
    }

    /// About how much memory the value takes if it shares nothing.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Pair(parts) => 16 + parts.0.bytes() + parts.1.bytes(),
                Self::Set(members) => 40 + members.iter().map(Self::bytes).sum::<usize>(),
                _ => 0,
            }
    }
}
