//! Bounds, and how they read as a finding.

use std::fmt;

use auscult_core::{Basis, Check, Verdict};
use serde::{Deserialize, Serialize};

use crate::{
    Property,
    property::{Filter, Question},
    solve::Values,
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// Allows for this many roundings in sums and products of positive numbers, and for underflow.
    pub(crate) fn widened(self, roundings: f64, ceiling: f64) -> Self {
        let margin = 1e-12 + 2.0 * f64::EPSILON * roundings;
        Self {
            low: (self.low * (1.0 - margin)).clamp(0.0, ceiling),
            high: (self.high * (1.0 + margin) + 1e-300).min(ceiling),
        }
    }

    pub(crate) fn complement(self) -> Self {
        let from_one = |value: f64, outwards: fn(f64) -> f64| {
            if value == 0.0 || value == 1.0 {
                1.0 - value
            } else {
                outwards(1.0 - value).clamp(0.0, 1.0)
            }
        };
        Self { low: from_one(self.high, f64::next_down), high: from_one(self.low, f64::next_up) }
    }
}

/// `value` to at most `digits` significant digits, rounded by `round`.
pub fn number(value: f64, digits: i32, round: fn(f64) -> f64) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value.is_infinite() { "infinity".into() } else { value.to_string() };
    }
    let exponent = (libm::log10(value.abs()).floor() as i32).max(-300) - digits + 1;
    let leading = round(value * libm::pow(10.0, f64::from(-exponent)));
    let rounded: f64 = format!("{leading}e{exponent}").parse().unwrap_or(value);
    if (1e-5..1e12).contains(&rounded.abs()) || rounded == 0.0 {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// Rounds outwards, and shows no more digits than the width warrants.
impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.low == self.high {
            return out.write_str(&number(self.low, 12, f64::round));
        }
        let digits =
            (libm::log10(self.high.abs() / self.width()).ceil().clamp(1.0, 6.0) as i32).max(1) + 1;
        write!(
            out,
            "between {} and {}",
            number(self.low, digits, f64::floor),
            number(self.high, digits, f64::ceil)
        )
    }
}

/// What is known about a property.
pub(crate) struct Answer {
    pub range: Interval,
    /// For a claim: whether it is true, if that is known.
    pub truth: Option<bool>,
    /// Whether the range is as narrow as was asked.
    pub finished: bool,
}

impl Property {
    pub(crate) fn is_claim(&self) -> bool {
        (self.bound.is_some() || matches!(self.question, Question::Truth(_)))
            && self.filter != Filter::Count
    }

    /// The finding, for a caller who has shown that no run reaches the goal.
    pub fn never_reached(&self) -> Check {
        self.finding(&self.answer(Interval::point(0.0), true), Basis::Instance)
    }

    /// The answer from bounds on reaching the goal from the start.
    pub(crate) fn answer(&self, reach: Interval, finished: bool) -> Answer {
        let range = self.value(reach);
        Answer {
            range,
            truth: self.bound.and_then(|(relation, bound)| relation.decide(range, bound)),
            finished,
        }
    }

    /// The answer from the values in `states`, of which there is at least one.
    pub(crate) fn filtered(&self, values: &Values, states: &[usize]) -> Answer {
        let truth = |&state: &usize| match self.bound {
            Some((relation, bound))
                if values.strictly_between[state] && (bound == 0.0 || bound == 1.0) =>
            {
                relation.decide(Interval::point(0.5), bound)
            }
            Some((relation, bound)) => relation.decide(values.ranges[state], bound),
            None => Some(values.ranges[state].low != 0.0),
        };
        let count =
            |wanted: Option<bool>| states.iter().filter(|state| truth(state) == wanted).count();
        let fold = |low: fn(f64, f64) -> f64, high: fn(f64, f64) -> f64| {
            let ranges = states.iter().map(|&state| values.ranges[state]);
            let range = ranges
                .reduce(|a, b| Interval { low: low(a.low, b.low), high: high(a.high, b.high) });
            range.expect("there is a state")
        };
        let range = match self.filter {
            Filter::Least => fold(f64::min, f64::min),
            Filter::Greatest => fold(f64::max, f64::max),
            Filter::Sum | Filter::Mean => {
                let sum = fold(|a, b| (a + b).next_down(), |a, b| (a + b).next_up());
                let divisor = if self.filter == Filter::Mean { states.len() as f64 } else { 1.0 };
                Interval {
                    low: (sum.low / divisor).next_down(),
                    high: (sum.high / divisor).next_up(),
                }
            }
            Filter::Count => Interval {
                low: count(Some(true)) as f64,
                high: (states.len() - count(Some(false))) as f64,
            },
            Filter::All | Filter::Any | Filter::Only | Filter::Range => fold(f64::min, f64::max),
        };
        // One state decides "all" by being false, and "any" by being true.
        let decisive = self.filter == Filter::Any;
        let truth = if count(Some(decisive)) > 0 {
            Some(decisive)
        } else {
            (count(None) == 0).then_some(!decisive)
        };
        Answer { range, truth: truth.filter(|_| self.is_claim()), finished: values.finished }
    }

    pub(crate) fn open_check(&self, summary: impl Into<String>) -> Check {
        let check = Check::new(&self.name, Verdict::Undecided, Basis::Bounded, summary);
        Check { file: Some(self.file.clone()), ..check.at(self.place.clone()) }
    }

    pub(crate) fn finding(&self, answer: &Answer, basis: Basis) -> Check {
        let noun = match (&self.question, self.filter) {
            (_, Filter::Count) => "number of states",
            (_, Filter::Sum) => "sum",
            (Question::Reach { .. }, _) => "probability",
            (Question::Reward { .. }, _) => "expected reward",
            _ => "value",
        };
        let stated = match basis {
            Basis::Statistical => format!("With 99% confidence, the {noun} is {}", answer.range),
            _ => format!("The {noun} is {}", answer.range),
        };
        let verdict = match answer.truth {
            Some(true) => Verdict::Holds,
            Some(false) => Verdict::Fails,
            None if answer.finished && !self.is_claim() => Verdict::Measured,
            None => Verdict::Undecided,
        };
        let summary = match (self.bound.filter(|_| self.is_claim()), answer.truth) {
            (Some((relation, bound)), Some(true)) => {
                format!("{stated}: {} {bound}, as required.", relation.words())
            }
            (Some((relation, bound)), Some(false)) => {
                format!("{stated}, but must be {} {bound}.", relation.words())
            }
            (Some((relation, bound)), None) => {
                format!("{stated}, which leaves open whether it is {} {bound}.", relation.words())
            }
            (None, Some(truth)) => format!("The claim is {truth}."),
            (None, None) if answer.finished => format!("{stated}."),
            (None, None) => format!("{stated}, so far."),
        };
        let basis = if verdict == Verdict::Undecided && basis != Basis::Statistical {
            Basis::Bounded
        } else {
            basis
        };
        let check = Check { verdict, basis, ..self.open_check(summary) };
        if matches!(self.question, Question::Truth(_)) && self.is_claim() {
            return check;
        }
        check.figure("low", answer.range.low).figure("high", answer.range.high)
    }
}
