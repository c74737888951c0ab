//! The operational semantics, rule by rule. It runs the sequential parts of a network, and replays counterexamples.

use crate::{
    eval::Evaluator,
    fault::{Fault, Outcome},
    term::{DONE, Event, Process, STOP, Term, Transitions, Wiring},
};

const MAX_ALIASES: usize = 1000;

type Moves = Vec<(Event, Process)>;

impl Evaluator<'_> {
    /// Evaluates a process that was put off. A call is no step of its own.
    pub fn force(&mut self, mut process: Process) -> Outcome<Process> {
        for _ in 0..MAX_ALIASES {
            match &*self.terms.get(process) {
                Term::Later(id, scope) => process = self.process(*id, scope)?,
                _ => return Ok(process),
            }
        }
        Err(Fault::limit("a process is defined as itself, with no event before the recursion"))
    }

    /// In order of events, hidden ones last.
    pub fn transitions(&mut self, process: Process) -> Outcome<Transitions> {
        if let Some(known) = &self.terms.transitions[process as usize] {
            return Ok(known.clone());
        }
        let mut moves = self.nested(|this| this.derive(process))?;
        for (_, next) in &mut moves {
            *next = self.force(*next)?;
        }
        moves.sort_unstable();
        moves.dedup();
        self.terms.bytes += 16 * moves.len();
        self.spend(moves.len())?;
        Ok(self.terms.transitions[process as usize].insert(moves.into()).clone())
    }

    /// The transitions of `inner`, each changed by `rule`. Termination ends the whole.
    fn lift(
        &mut self,
        inner: Process,
        mut rule: impl FnMut(&mut Self, Event, Process) -> (Event, Process),
    ) -> Outcome<Moves> {
        let moves = self.transitions(inner)?;
        let lifted = |&(event, next): &_| {
            if event == Event::TICK { (event, DONE) } else { rule(self, event, next) }
        };
        Ok(moves.iter().map(lifted).collect())
    }

    #[inline(never)]
    fn derive(&mut self, process: Process) -> Outcome<Moves> {
        let mut moves = Moves::new();
        match *self.terms.get(process) {
            Term::Stop | Term::Done => {}
            Term::Skip => moves.push((Event::TICK, DONE)),
            Term::Diverge => moves.push((Event::TAU, process)),
            Term::Run(ref set) => moves.extend(set.iter().map(|event| (event, process))),
            Term::Chaos(ref set) => {
                moves.extend(set.iter().map(|event| (event, process)).chain([(Event::TAU, STOP)]));
            }
            Term::Prefix(id, ref scope) => moves = self.offers(id, scope)?,
            Term::Later(..) => {
                let evaluated = self.force(process)?;
                moves = self.transitions(evaluated)?.to_vec();
            }
            Term::Internal(ref options) => moves.extend(options.iter().map(|&it| (Event::TAU, it))),
            Term::External(ref options) => {
                for (index, &option) in options.iter().enumerate() {
                    moves.extend(self.lift(option, |this, event, next| {
                        if !event.is_hidden() {
                            return (event, next);
                        }
                        let mut options = options.clone();
                        options[index] = next;
                        (event, this.terms.external(options))
                    })?);
                }
            }
            Term::Sequence(first, second) => {
                for &(event, next) in &*self.transitions(first)? {
                    moves.push(match event {
                        Event::TICK => (Event::TAU, second),
                        _ => (event, self.terms.add(Term::Sequence(next, second))),
                    });
                }
            }
            Term::Interrupt(main, other) => {
                moves = self.lift(main, |this, event, next| {
                    (event, this.terms.add(Term::Interrupt(next, other)))
                })?;
                moves.extend(self.lift(other, |this, event, next| {
                    (
                        event,
                        if event.is_hidden() {
                            this.terms.add(Term::Interrupt(main, next))
                        } else {
                            next
                        },
                    )
                })?);
            }
            Term::Timeout(first, second) => {
                moves = self.lift(first, |this, event, next| {
                    (
                        event,
                        if event.is_hidden() {
                            this.terms.add(Term::Timeout(next, second))
                        } else {
                            next
                        },
                    )
                })?;
                moves.push((Event::TAU, second));
            }
            Term::Exception(main, ref set, handler) => {
                moves = self.lift(main, |this, event, next| match set.has(event) {
                    true => (event, handler),
                    false => (event, this.terms.add(Term::Exception(next, set.clone(), handler))),
                })?;
            }
            Term::Hide(inner, ref set) => {
                moves = self.lift(inner, |this, event, next| {
                    (
                        if set.has(event) { event.hidden() } else { event },
                        this.terms.hide(next, set),
                    )
                })?;
            }
            Term::Rename(inner, ref relation) => {
                for &(event, next) in &*self.transitions(inner)? {
                    let next = self.terms.rename(next, relation);
                    moves.extend(relation.renames(event).map(|event| (event, next)));
                }
            }
            Term::Parallel(left, ref wiring, right) => {
                moves = self.in_parallel(left, wiring, right)?
            }
        }
        Ok(moves)
    }

    #[inline(never)]
    fn in_parallel(&mut self, left: Process, wiring: &Wiring, right: Process) -> Outcome<Moves> {
        let (ours, theirs) = (self.transitions(left)?, self.transitions(right)?);
        let alone = |event: Event, is_left: bool| match wiring {
            _ if event == Event::TICK => Some(Event::TAU),
            _ if event.is_hidden() => Some(event),
            Wiring::Shared(set) => (!set.has(event)).then_some(event),
            Wiring::Alphabets(a, b) => {
                (a.has(event) == is_left && b.has(event) != is_left).then_some(event)
            }
            Wiring::Linked(links) => {
                (!(if is_left { &links.from } else { &links.to }).has(event)).then_some(event)
            }
        };
        let together = |event: Event, other: Event| match wiring {
            Wiring::Shared(set) => (event == other && set.has(event)).then_some(event),
            Wiring::Alphabets(a, b) => {
                (event == other && a.has(event) && b.has(event)).then_some(event)
            }
            Wiring::Linked(links) => {
                links.images(event).any(|it| it == other).then_some(event.hidden())
            }
        };
        let mut steps = Vec::new();
        steps.extend(
            theirs.iter().filter_map(|&(event, next)| Some((alone(event, false)?, left, next))),
        );
        for &(event, next) in &*ours {
            self.spend(theirs.len() / 16)?;
            steps.extend(alone(event, true).map(|event| (event, next, right)));
            steps.extend(
                theirs
                    .iter()
                    .filter_map(|&(other, after)| Some((together(event, other)?, next, after))),
            );
        }
        Ok(steps
            .into_iter()
            .map(|(event, left, right)| (event, self.terms.parallel(left, wiring, right)))
            .collect())
    }
}
