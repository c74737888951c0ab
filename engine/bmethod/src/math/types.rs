//! The types of terms.

use std::{fmt, rc::Rc};

use super::Name;

/// Predicates have the type `Bool`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Int,
    Carrier(Name),
    Set(Rc<Type>),
    Pair(Rc<(Type, Type)>),
}

impl Type {
    pub fn set(&self) -> Self {
        Self::Set(Rc::new(self.clone()))
    }

    pub fn pair(&self, second: &Self) -> Self {
        Self::Pair(Rc::new((self.clone(), second.clone())))
    }

    pub fn is_set(&self) -> bool {
        matches!(self, Self::Set(_))
    }

    pub fn element(&self) -> &Self {
        match self {
            Self::Set(element) => element,
            _ => unreachable!("terms are type-checked, so this is a set"),
        }
    }

    pub fn parts(&self) -> &(Self, Self) {
        match self {
            Self::Pair(parts) => parts,
            _ => unreachable!("terms are type-checked, so this is a pair"),
        }
    }

    /// Whether an instance has only so many values of this type.
    pub fn is_finite(&self) -> bool {
        match self {
            Self::Int => false,
            Self::Bool | Self::Carrier(_) => true,
            Self::Set(element) => element.is_finite(),
            Self::Pair(parts) => parts.0.is_finite() && parts.1.is_finite(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bool => out.write_str("BOOL"),
            Self::Int => out.write_str("ℤ"),
            Self::Carrier(name) => out.write_str(name),
            Self::Set(element) => write!(out, "ℙ({element})"),
            Self::Pair(parts) => match &**parts {
                (first, second @ Self::Pair(_)) => write!(out, "{first} × ({second})"),
                (first, second) => write!(out, "{first} × {second}"),
            },
        }
    }
}
