//! Solving a conjunction: choose each unknown from the narrowest domain in sight, and test as early as possible.

use super::{Code, Compiler, Fault, Frame, Value, domain::Source, narrow::Narrowing};
use crate::math::{Op, Term, Variable};

/// Each choice runs one level deeper on the stack.
const MAX_CHOICES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    More,
    Enough,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ended {
    /// Every solution was visited.
    Complete,
    /// An unbounded integer was followed only so far: there may be more solutions.
    Clipped,
    /// The visitor had enough.
    Stopped,
}

impl Ended {
    /// Carries the end of an inner search to the outer one.
    pub fn pass_on(self, clipped: &mut bool) -> Flow {
        *clipped |= self == Self::Clipped;
        if self == Self::Stopped { Flow::Enough } else { Flow::More }
    }
}

/// A conjunct that is taken before its turn may be undefined only because an earlier one is false,
/// so there `Undefined` counts as false. Well-definedness is an obligation of its own.
enum Step {
    Test { code: Code, in_turn: bool },
    Let { slot: usize, code: Code, in_turn: bool },
    Choose { slot: usize, source: Source },
}

pub struct Plan {
    steps: Vec<Step>,
}

impl Plan {
    /// Calls `visit` once for each solution, with the unknowns' values in their slots.
    #[inline]
    pub fn solve<V>(&self, frame: &mut Frame, visit: &mut V) -> Result<Ended, Fault>
    where
        V: FnMut(&mut Frame) -> Result<Flow, Fault>,
    {
        run(&self.steps, frame, visit)
    }
}

#[inline]
fn run<V>(steps: &[Step], frame: &mut Frame, visit: &mut V) -> Result<Ended, Fault>
where
    V: FnMut(&mut Frame) -> Result<Flow, Fault> + ?Sized,
{
    for (index, step) in steps.iter().enumerate() {
        let (passed, in_turn) = match step {
            Step::Test { code, in_turn } => (code.truth(frame), in_turn),
            Step::Let { slot, code, in_turn } => {
                (code.value(frame).map(|value| frame.slots[*slot] = value).map(|()| true), in_turn)
            }
            Step::Choose { slot, source } => {
                return choose(*slot, source, &steps[index + 1..], frame, &mut |frame| {
                    visit(frame)
                });
            }
        };
        match passed {
            Ok(true) => {}
            Ok(false) => return Ok(Ended::Complete),
            Err(Fault::Undefined) if !in_turn => return Ok(Ended::Complete),
            Err(fault) => return Err(fault),
        }
    }
    Ok(if visit(frame)? == Flow::Enough { Ended::Stopped } else { Ended::Complete })
}

type Visitor<'a> = dyn FnMut(&mut Frame) -> Result<Flow, Fault> + 'a;

fn choose(
    slot: usize,
    source: &Source,
    rest: &[Step],
    frame: &mut Frame,
    visit: &mut Visitor,
) -> Result<Ended, Fault> {
    let domain = source.domain(frame);
    let mut clipped = domain.is_clipped();
    for value in domain.values(frame)? {
        frame.spend(if let Value::Set(members) = &value { 1 + members.len() } else { 1 })?;
        frame.slots[slot] = value;
        if proceed(rest, frame, visit)?.pass_on(&mut clipped) == Flow::Enough {
            return Ok(Ended::Stopped);
        }
    }
    Ok(if clipped { Ended::Clipped } else { Ended::Complete })
}

fn proceed(steps: &[Step], frame: &mut Frame, visit: &mut Visitor) -> Result<Ended, Fault> {
    run(steps, frame, visit)
}

/// The conjuncts of `term`, with negations pushed inwards where that shows more of them.
fn conjuncts(term: &Term) -> Vec<Term> {
    let inner = term.parts().first().filter(|_| term.is(Op::Not));
    let parts = match inner.map(|inner| (inner.operator(), inner.parts())) {
        Some((Some(Op::Not), [twice])) => vec![twice.clone()],
        Some((Some(Op::Implies), [premise, conclusion])) => {
            vec![premise.clone(), conclusion.negated()]
        }
        Some((Some(Op::Or), parts)) => parts.iter().map(Term::negated).collect(),
        _ if term.is(Op::And) => term.parts().to_vec(),
        _ if term.is_true() => Vec::new(),
        _ => return vec![term.clone()],
    };
    parts.iter().flat_map(conjuncts).collect()
}

impl Compiler<'_> {
    pub(super) fn search(&mut self, mut unknowns: Vec<Variable>, condition: &Term) -> Plan {
        let (mut waiting, mut steps, mut choices) = (conjuncts(condition), Vec::new(), 0);
        loop {
            let is_ready =
                |term: &Term| !unknowns.iter().any(|unknown| term.mentions(&unknown.name));
            let mut in_turn = true;
            waiting.retain(|conjunct| {
                let ready = is_ready(conjunct);
                in_turn &= ready;
                if ready {
                    steps.push(Step::Test { code: self.code(conjunct), in_turn });
                }
                !ready
            });
            let equation = waiting.iter().enumerate().find_map(|(place, conjunct)| {
                let solved = |(index, unknown): (usize, &Variable)| {
                    Some((
                        place,
                        index,
                        conjunct.defines(&unknown.name).filter(|value| is_ready(value))?.clone(),
                    ))
                };
                unknowns.iter().enumerate().find_map(solved)
            });
            if let Some((place, index, value)) = equation {
                waiting.remove(place);
                let slot = self.slot(&unknowns.remove(index).name);
                steps.push(Step::Let { slot, code: self.code(&value), in_turn: place == 0 });
                continue;
            }
            let narrowings =
                unknowns.iter().map(|unknown| Narrowing::of(unknown, &unknowns, &waiting));
            let Some((index, narrowing)) =
                narrowings.enumerate().min_by_key(|(_, narrowing)| narrowing.rank())
            else {
                return Plan { steps };
            };
            choices += 1;
            if choices > MAX_CHOICES {
                return Plan {
                    steps: vec![Step::Test { code: Code::Fail(Fault::TooLong), in_turn: true }],
                };
            }
            let slot = self.slot(&unknowns.remove(index).name);
            steps.push(Step::Choose { slot, source: self.source(&narrowing) });
        }
    }
}
