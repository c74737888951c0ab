//! What can be asked of a model.

use auscult_core::Place;

use crate::{Interval, expr::Expr};

/// Which way the choices of a decision process are resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimum {
    Least,
    Greatest,
}

impl Optimum {
    pub fn opposite(self) -> Self {
        if self == Self::Least { Self::Greatest } else { Self::Least }
    }

    #[inline]
    pub fn of(self, values: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::Least => values.fold(f64::INFINITY, f64::min),
            Self::Greatest => values.fold(0.0, f64::max),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Below,
    AtMost,
    Above,
    AtLeast,
}

impl Relation {
    pub const ALL: [Self; 4] = [Self::Below, Self::AtMost, Self::Above, Self::AtLeast];

    pub fn sign(self) -> &'static str {
        ["<", "<=", ">", ">="][self as usize]
    }

    pub fn words(self) -> &'static str {
        ["below", "at most", "above", "at least"][self as usize]
    }

    pub fn worst_case(self) -> Optimum {
        if matches!(self, Self::Below | Self::AtMost) { Optimum::Greatest } else { Optimum::Least }
    }

    /// The answer, if it is the same for every value in `range`.
    pub fn decide(self, range: Interval, bound: f64) -> Option<bool> {
        let on = |value: f64| {
            [value < bound, value <= bound, value > bound, value >= bound][self as usize]
        };
        (on(range.low) == on(range.high)).then(|| on(range.low))
    }
}

/// How the values in several states become one answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    Least,
    Greatest,
    Mean,
    Sum,
    Count,
    All,
    Any,
    Only,
    Range,
}

/// To reach `target`, through states where `stay` holds.
#[derive(Clone, Debug)]
pub struct Goal {
    pub(crate) stay: Expr,
    pub(crate) target: Expr,
}

impl Goal {
    /// Whether a run that comes to `state` has reached the goal, or has missed it for good.
    #[inline]
    pub fn outcome(&self, state: &[u64]) -> Option<bool> {
        if self.target.holds(state) {
            Some(true)
        } else {
            (!self.stay.holds(state)).then_some(false)
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Question {
    /// The probability of reaching the goal or, with `avoid`, of not reaching it.
    Reach {
        goal: Goal,
        steps: Option<u64>,
        avoid: bool,
    },
    Reward {
        structure: usize,
        target: Expr,
    },
    Truth(Expr),
    Value(Expr),
}

#[derive(Clone, Debug)]
pub struct Property {
    pub name: String,
    pub text: String,
    pub(crate) file: String,
    pub(crate) place: Place,
    pub(crate) question: Question,
    pub(crate) optimum: Optimum,
    pub(crate) bound: Option<(Relation, f64)>,
    pub(crate) filter: Filter,
    /// The states that the filter covers; without it, the initial ones.
    pub(crate) among: Option<Expr>,
}

impl Property {
    /// The goal, if the property only asks whether runs from the start ever reach it.
    pub fn goal(&self) -> Option<&Goal> {
        match &self.question {
            Question::Reach { goal, steps: None, .. } if self.among.is_none() => Some(goal),
            _ => None,
        }
    }

    /// The property's value, given the probability of reaching its goal.
    pub fn value(&self, reach: Interval) -> Interval {
        if self.avoids() { reach.complement() } else { reach }
    }

    /// Whether it asks that the goal is never reached.
    pub fn avoids(&self) -> bool {
        matches!(self.question, Question::Reach { avoid: true, .. })
    }
}
