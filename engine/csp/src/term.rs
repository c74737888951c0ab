//! Processes and events, each kept once under a number.

use std::{collections::HashMap, rc::Rc};

use crate::{
    eval::{Scope, Value},
    syntax::Id,
};

pub type Process = u32;
pub const STOP: Process = 0;
pub const SKIP: Process = 1;
/// What is left after termination.
pub const DONE: Process = 2;

const BYTES_A_TERM: usize = 300;
const BYTES_A_PART: usize = 32;

/// A hidden event keeps its number beside a mark, so that a counterexample can name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Event(u32);

impl Event {
    const MARK: u32 = 1 << 31;
    pub const TAU: Self = Self(Self::MARK);
    pub const TICK: Self = Self(1);
    const FIRST_DECLARED: u32 = 2;

    pub fn hidden(self) -> Self {
        Self(self.0 | Self::MARK)
    }

    #[inline]
    pub fn is_hidden(self) -> bool {
        self.0 >= Self::MARK
    }
}

/// A set of declared events, as bits. It never holds a hidden one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EventSet(Rc<[u64]>);

impl EventSet {
    pub fn of(events: impl IntoIterator<Item = Event>) -> Self {
        let mut words = Vec::new();
        for Event(number) in events {
            let word = number as usize / 64;
            words.resize(words.len().max(word + 1), 0);
            words[word] |= 1 << (number % 64);
        }
        Self(words.into())
    }

    #[inline]
    pub fn has(&self, Event(number): Event) -> bool {
        self.0.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = Event> {
        (0..self.0.len() as u32 * 64).map(Event).filter(|&event| self.has(event))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::of(self.iter().chain(other.iter()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Relation {
    pairs: Rc<[(Event, Event)]>,
    pub from: EventSet,
    pub to: EventSet,
}

impl Relation {
    pub fn of(mut pairs: Vec<(Event, Event)>) -> Self {
        pairs.sort_unstable();
        pairs.dedup();
        let (from, to) = (pairs.iter().map(|pair| pair.0), pairs.iter().map(|pair| pair.1));
        Self { from: EventSet::of(from), to: EventSet::of(to), pairs: pairs.into() }
    }

    pub fn images(&self, event: Event) -> impl Iterator<Item = Event> {
        let rest = &self.pairs[self.pairs.partition_point(|pair| pair.0 < event)..];
        rest.iter().take_while(move |pair| pair.0 == event).map(|pair| pair.1)
    }

    /// As a renaming: an event that it does not mention stays as it is.
    pub fn renames(&self, event: Event) -> impl Iterator<Item = Event> {
        self.images(event).chain((!self.from.has(event)).then_some(event))
    }
}

/// How the two sides of a parallel composition meet.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Wiring {
    Shared(EventSet),
    Alphabets(EventSet, EventSet),
    Linked(Relation),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Stop,
    Skip,
    Done,
    Diverge,
    Run(EventSet),
    Chaos(EventSet),
    Prefix(Id, Scope),
    Later(Id, Scope),
    External(Vec<Process>),
    Internal(Vec<Process>),
    Sequence(Process, Process),
    Interrupt(Process, Process),
    Timeout(Process, Process),
    Exception(Process, EventSet, Process),
    Hide(Process, EventSet),
    Rename(Process, Relation),
    Parallel(Process, Wiring, Process),
}

pub type Transitions = Rc<[(Event, Process)]>;

#[derive(Default)]
pub struct Terms {
    terms: Vec<Rc<Term>>,
    numbers: HashMap<Rc<Term>, Process>,
    /// Of each term, once they are known.
    pub transitions: Vec<Option<Transitions>>,
    events: Vec<Value>,
    event_numbers: HashMap<Value, Event>,
    /// An estimate of the memory in use.
    pub bytes: usize,
}

impl Terms {
    pub fn new() -> Self {
        let mut terms = Self::default();
        let first = [Term::Stop, Term::Skip, Term::Done].map(|term| terms.add(term));
        debug_assert_eq!(first, [STOP, SKIP, DONE]);
        terms
    }

    pub fn get(&self, process: Process) -> Rc<Term> {
        self.terms[process as usize].clone()
    }

    pub fn add(&mut self, term: Term) -> Process {
        self.add_weighing(term, 0)
    }

    pub fn add_weighing(&mut self, term: Term, parts: usize) -> Process {
        *self.numbers.entry(Rc::new(term)).or_insert_with_key(|term| {
            self.bytes = self.bytes.saturating_add(BYTES_A_TERM + parts * BYTES_A_PART);
            self.terms.push(term.clone());
            self.transitions.push(None);
            self.terms.len() as Process - 1
        })
    }

    pub fn event_of(&self, value: &Value) -> Option<Event> {
        self.event_numbers.get(value).copied()
    }

    pub fn add_event(&mut self, value: Value) -> Event {
        let event = Event(self.events.len() as u32 + Event::FIRST_DECLARED);
        self.bytes += (value.atoms().len() + 3) * BYTES_A_PART;
        self.events.push(value.clone());
        self.event_numbers.insert(value, event);
        event
    }

    /// The value of an event, hidden or not. Termination and a plain internal step have none.
    pub fn value_of(&self, event: Event) -> Option<&Value> {
        self.events.get((event.0 & !Event::MARK).checked_sub(Event::FIRST_DECLARED)? as usize)
    }

    /// Choice is associative, commutative and idempotent, with `STOP` as its unit.
    pub fn external(&mut self, options: Vec<Process>) -> Process {
        let mut flat = Vec::new();
        for option in options {
            match &*self.get(option) {
                Term::Stop => {}
                Term::External(inner) => flat.extend(inner),
                _ => flat.push(option),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat.len() {
            0 => STOP,
            1 => flat[0],
            count => self.add_weighing(Term::External(flat), count / 8),
        }
    }

    /// Hidings merge, which keeps a recursion through hiding finite.
    pub fn hide(&mut self, process: Process, set: &EventSet) -> Process {
        match &*self.get(process) {
            Term::Stop | Term::Skip | Term::Done => process,
            Term::Hide(inner, hidden) => self.add(Term::Hide(*inner, hidden.union(set))),
            _ => self.add(Term::Hide(process, set.clone())),
        }
    }

    pub fn rename(&mut self, process: Process, relation: &Relation) -> Process {
        if process <= DONE { process } else { self.add(Term::Rename(process, relation.clone())) }
    }

    /// A side that can only terminate has done so; when both have, the whole can.
    pub fn parallel(&mut self, left: Process, wiring: &Wiring, right: Process) -> Process {
        match [left, right].map(|side| if side == SKIP { DONE } else { side }) {
            [DONE, DONE] => SKIP,
            [left, right] => self.add(Term::Parallel(left, wiring.clone(), right)),
        }
    }
}
