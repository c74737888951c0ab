//! The candidates for one unknown in one state.

use super::{
    Code, Compiler, Ended, Fault, Frame, Value,
    code::{Collection, MAX_MEMBERS},
    compile::is_listable,
    narrow::Narrowing,
};
use crate::math::{Op, Term, Type};

/// A compiled [`Narrowing`].
pub enum Source {
    Anything,
    Provided(Code),
    Exactly(Code),
    Compared(Op, Code),
    Members(Box<Members>),
    Subsets(Box<Members>),
    Functions { total: bool, ends: Box<[Members; 2]> },
    Meet(Vec<Source>),
    Join(Vec<Source>),
    OrIntegers(Box<Source>),
    Or(Box<[Source; 2]>),
}

pub enum Members {
    Listed(Code),
    /// A set that may be infinite, of which a part is better than nothing.
    Searched(Collection),
}

pub enum Domain {
    /// No information; with the reason, if evaluation failed.
    Anything(Option<Fault>),
    Interval(Option<i64>, Option<i64>),
    Listed {
        values: Vec<Value>,
        clipped: bool,
    },
    /// Sets, each made by taking one option from every row. `None` adds no member.
    Choices {
        rows: Vec<Vec<Option<Value>>>,
        clipped: bool,
    },
}

impl Compiler<'_> {
    pub(super) fn source(&mut self, narrowing: &Narrowing) -> Source {
        match narrowing {
            Narrowing::Anything => Source::Anything,
            Narrowing::Provided(condition) => Source::Provided(self.code(condition)),
            Narrowing::Exactly(value) => Source::Exactly(self.code(value)),
            Narrowing::Compared(op, bound) => Source::Compared(*op, self.code(bound)),
            Narrowing::Members(set) => Source::Members(Box::new(self.members(set))),
            Narrowing::Subsets(set) => Source::Subsets(Box::new(self.members(set))),
            Narrowing::Functions(arrow, from, to) => Source::Functions {
                total: arrow.total,
                ends: Box::new([self.members(from), self.members(to)]),
            },
            Narrowing::Meet(parts) => {
                Source::Meet(parts.iter().map(|part| self.source(part)).collect())
            }
            Narrowing::Join(parts) => {
                Source::Join(parts.iter().map(|part| self.source(part)).collect())
            }
            Narrowing::OrType(found, Type::Int) => Source::OrIntegers(Box::new(self.source(found))),
            Narrowing::OrType(found, ty) => {
                Source::Or(Box::new([self.source(found), self.source(&Narrowing::whole(ty))]))
            }
        }
    }

    fn members(&mut self, set: &Term) -> Members {
        let has_no_definition = matches!(
            set.operator(),
            Some(Op::Apply | Op::First | Op::Second | Op::Extension | Op::IntersectionAll)
        );
        if has_no_definition || is_listable(set) {
            return Members::Listed(self.code(set));
        }
        let searched = self.nested(set, |compiler| compiler.collection(set));
        searched.map_or(Members::Listed(Code::Fail(Fault::TooIntricate)), Members::Searched)
    }
}

impl Members {
    fn list(&self, frame: &mut Frame) -> Result<(Vec<Value>, bool), Fault> {
        match self {
            Self::Listed(code) => {
                let members = code.value(frame)?.members().to_vec();
                frame.spend(members.len() / 8)?;
                Ok((members, false))
            }
            Self::Searched(collection) => {
                let (mut values, ended) = collection.gather(frame)?;
                let mut seen = std::collections::BTreeSet::new();
                values.retain(|value| seen.insert(value.clone()));
                Ok((values, ended == Ended::Clipped))
            }
        }
    }
}

impl Source {
    pub fn domain(&self, frame: &mut Frame) -> Domain {
        self.evaluate(frame).unwrap_or_else(|fault| match fault {
            // In a well-defined formula, what guards this part is false.
            Fault::Undefined => Domain::NOTHING,
            _ => Domain::Anything(Some(fault)),
        })
    }

    fn evaluate(&self, frame: &mut Frame) -> Result<Domain, Fault> {
        Ok(match self {
            Self::Anything => Domain::Anything(None),
            Self::Provided(condition) => {
                if condition.truth(frame)? {
                    Domain::Anything(None)
                } else {
                    Domain::NOTHING
                }
            }
            Self::Exactly(value) => {
                Domain::Listed { values: vec![value.value(frame)?], clipped: false }
            }
            Self::Compared(op, bound) => {
                let bound = bound.int(frame)?;
                match op {
                    Op::Less => {
                        Domain::Interval(None, Some(bound.checked_sub(1).ok_or(Fault::Overflow)?))
                    }
                    Op::AtMost => Domain::Interval(None, Some(bound)),
                    Op::Greater => {
                        Domain::Interval(Some(bound.checked_add(1).ok_or(Fault::Overflow)?), None)
                    }
                    _ => Domain::Interval(Some(bound), None),
                }
            }
            Self::Members(members) => {
                let (values, clipped) = members.list(frame)?;
                Domain::Listed { values, clipped }
            }
            Self::Subsets(members) => {
                let (values, clipped) = members.list(frame)?;
                Domain::Choices {
                    rows: values.into_iter().map(|value| vec![Some(value), None]).collect(),
                    clipped,
                }
            }
            Self::Functions { total, ends } => {
                let ((from, from_clipped), (to, to_clipped)) =
                    (ends[0].list(frame)?, ends[1].list(frame)?);
                if from.len().saturating_mul(to.len()) > MAX_MEMBERS {
                    return Err(Fault::TooLarge);
                }
                frame.spend(from.len() * to.len())?;
                // Each row starts one further on, so that the first function tried is not constant.
                let row = |(index, first): (usize, &Value)| {
                    let seconds = to.iter().cycle().skip(index % to.len().max(1)).take(to.len());
                    let pairs =
                        seconds.map(|second| Some(Value::pair(first.clone(), second.clone())));
                    pairs.chain((!total).then_some(None)).collect()
                };
                Domain::Choices {
                    rows: from.iter().enumerate().map(row).collect(),
                    clipped: from_clipped || to_clipped,
                }
            }
            Self::Meet(parts) => {
                let mut domain = Domain::Anything(None);
                for part in parts {
                    if domain.size() > 1.0 {
                        domain = domain.meet(part.domain(frame));
                    }
                }
                domain
            }
            Self::Join(parts) => {
                parts.iter().fold(Domain::NOTHING, |domain, part| domain.join(part.domain(frame)))
            }
            Self::OrIntegers(found) => match found.domain(frame) {
                Domain::Anything(None | Some(Fault::Infinite)) => Domain::Interval(None, None),
                domain => domain,
            },
            Self::Or(sources) => match sources[0].domain(frame) {
                Domain::Anything(None | Some(Fault::Infinite)) => sources[1].domain(frame),
                domain => domain,
            },
        })
    }
}

impl Domain {
    const NOTHING: Self = Self::Listed { values: Vec::new(), clipped: false };
    /// Intervals up to this size are written out when they are joined with others.
    const SHORT: f64 = 100_000.0;

    pub fn is_clipped(&self) -> bool {
        match self {
            Self::Anything(_) => true,
            Self::Interval(low, high) => low.is_none() || high.is_none(),
            Self::Listed { clipped, .. } | Self::Choices { clipped, .. } => *clipped,
        }
    }

    fn size(&self) -> f64 {
        match self {
            _ if self.is_clipped() => f64::INFINITY,
            Self::Interval(Some(low), Some(high)) => {
                (i128::from(*high) - i128::from(*low) + 1).max(0) as f64
            }
            Self::Listed { values, .. } => values.len() as f64,
            Self::Choices { rows, .. } => {
                rows.iter().fold(1.0, |size, row| (size * row.len() as f64).min(1e300))
            }
            _ => f64::INFINITY,
        }
    }

    fn meet(self, other: Self) -> Self {
        match (self, other) {
            (Self::Anything(one), Self::Anything(other)) => Self::Anything(one.or(other)),
            (Self::Anything(_), known) | (known, Self::Anything(_)) => known,
            (Self::Interval(a, b), Self::Interval(c, d)) => {
                Self::Interval(a.max(c), b.into_iter().chain(d).min())
            }
            (one, other) => {
                if other.size() < one.size() {
                    other
                } else {
                    one
                }
            }
        }
    }

    fn join(self, other: Self) -> Self {
        match (self.written_out(), other.written_out()) {
            (empty, domain) | (domain, empty) if empty.size() == 0.0 => domain,
            (Self::Listed { values, clipped }, Self::Listed { values: more, clipped: also }) => {
                let values = Value::set(values.into_iter().chain(more)).members().to_vec();
                Self::Listed { values, clipped: clipped || also }
            }
            (one, other) => match one.hull().zip(other.hull()) {
                Some(((a, b), (c, d))) => Self::Interval(a.min(c), b.zip(d).map(|(b, d)| b.max(d))),
                None => Self::Anything(None),
            },
        }
    }

    fn written_out(self) -> Self {
        match self {
            Self::Interval(Some(low), Some(high)) if self.size() <= Self::SHORT => {
                Self::Listed { values: (low..=high).map(Value::Int).collect(), clipped: false }
            }
            _ => self,
        }
    }

    fn hull(&self) -> Option<(Option<i64>, Option<i64>)> {
        match self {
            Self::Interval(low, high) => Some((*low, *high)),
            Self::Listed { values, clipped: false }
                if matches!(values.first(), Some(Value::Int(_))) =>
            {
                Some((values.iter().map(Value::int).min(), values.iter().map(Value::int).max()))
            }
            _ => None,
        }
    }

    pub fn values(self, frame: &Frame) -> Result<Box<dyn Iterator<Item = Value>>, Fault> {
        Ok(match self {
            Self::Anything(fault) => return Err(fault.unwrap_or(Fault::Infinite)),
            Self::Interval(low, high) => {
                let first = low.unwrap_or(high.unwrap_or(0).min(0).saturating_sub(frame.reach));
                let last = high.unwrap_or(first.max(0).saturating_add(frame.reach));
                let start =
                    frame.preferred.map_or(first, |preferred| preferred.min(last).max(first));
                Box::new((start..=last).chain((first..start).rev()).map(Value::Int))
            }
            Self::Listed { values, .. } => Box::new(values.into_iter()),
            Self::Choices { rows, .. } if rows.len() > MAX_ROWS && frame.preferred.is_none() => {
                return Err(Fault::TooLong);
            }
            Self::Choices { rows, .. } => {
                let mut picks = rows.iter().all(|row| !row.is_empty()).then(|| vec![0; rows.len()]);
                Box::new(std::iter::from_fn(move || {
                    let now = picks.as_mut()?;
                    let set = Value::set(
                        rows.iter().zip(now.iter()).filter_map(|(row, &pick)| row[pick].clone()),
                    );
                    let moved = rows.iter().zip(now).any(|(row, pick)| {
                        *pick = (*pick + 1) % row.len();
                        *pick != 0
                    });
                    picks.take_if(|_| !moved);
                    Some(set)
                }))
            }
        })
    }
}

/// Choosing among the subsets of a larger set would never end.
const MAX_ROWS: usize = 256;
