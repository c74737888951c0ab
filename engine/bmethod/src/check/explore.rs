//! Visits a machine's reachable states, and tries the open obligations in each.

use auscult_core::Budget;
use auscult_explore::{Search, StateId, Stop, Store};

use super::probe::{Bindings, FUEL, Probe};
use crate::{
    eval::{Code, Fault, Flow, Frame, Packer, Value},
    eventb::{Obligation, Stage},
    runner::{Fired, Runner, STATE_FUEL},
};

/// With nothing left to decide, a search only counts states, and stops here unless told otherwise.
const IDLE_STATES: usize = 2_000_000;
/// A limit on states also allows this many transitions for each.
const TRANSITIONS_A_STATE: usize = 20;
const CASES_BETWEEN_LOOKS: u64 = 200_000;

/// An obligation that was not proved, and what the search learns of it.
pub struct Open<'a> {
    pub obligation: &'a Obligation,
    pub probe: Probe,
    /// The nearest state where it is false; none, if that is before the initialisation.
    pub failure: Option<(Option<StateId>, Bindings)>,
    /// Why it could not be decided in some state.
    pub doubt: Option<Fault>,
}

pub struct Explorer<'a> {
    runner: &'a Runner<'a>,
    frame: Frame,
    /// Invariants to evaluate in each state, with their places in the chain's list.
    watched: Vec<(usize, Code)>,
    pub open: Vec<Open<'a>>,
    pub states: States<'a>,
    fired: Vec<Option<Fired>>,
    cases: u64,
    pub transitions: usize,
    pub was_enabled: Vec<bool>,
    /// Why some reachable states may not have been seen.
    pub gap: Option<String>,
    /// How many states were not gone on from, because they break an invariant or lack a witness.
    pub pruned: usize,
}

pub struct States<'a> {
    pub search: Search<'a>,
    packer: Packer,
    /// Where there are hidden variables: the values of the machine's own, each with whether it has been expanded.
    own: Option<(Store, Vec<bool>)>,
    own_fields: usize,
    current: Vec<u64>,
    next: Vec<u64>,
    counted_bytes: usize,
}

impl States<'_> {
    pub fn count(&self) -> usize {
        self.own.as_ref().map_or(self.search.states(), |(own, _)| own).len()
    }

    pub fn bytes(&self) -> usize {
        self.search.bytes() + self.other_bytes()
    }

    fn other_bytes(&self) -> usize {
        self.packer.bytes()
            + self.own.as_ref().map_or(0, |(own, expanded)| own.bytes() + expanded.len())
    }

    pub fn values(&self, id: StateId) -> Vec<Value> {
        let mut fields = self.current.clone();
        self.search.states().read(id, &mut fields);
        fields.into_iter().map(|field| self.packer.unpack(field)).collect()
    }

    #[inline]
    fn add(&mut self, writes: &[(usize, usize)], frame: &Frame) -> Result<(), Stop> {
        self.next.copy_from_slice(&self.current);
        for &(index, slot) in writes {
            self.next[index] = self.packer.pack(&frame.slots[slot]);
        }
        if self.search.add(&self.next)?.is_new {
            if let Some((own, expanded)) = &mut self.own {
                own.add(&self.next[..self.own_fields])?;
                expanded.resize(own.len(), false);
            }
            if self.other_bytes() != self.counted_bytes {
                self.counted_bytes = self.other_bytes();
                self.search.share_memory(self.counted_bytes)?;
            }
        }
        Ok(())
    }

    /// Whether no state expanded before had the same values for the machine's own variables.
    fn is_first_of_its_kind(&mut self) -> Result<bool, Stop> {
        let Some((own, expanded)) = &mut self.own else { return Ok(true) };
        Ok(!std::mem::replace(
            &mut expanded[own.add(&self.current[..self.own_fields])?.id as usize],
            true,
        ))
    }
}

impl Open<'_> {
    fn is_live(&self) -> bool {
        self.failure.is_none() && self.doubt != Some(Fault::TooLong)
    }

    /// Gives the number of cases tried.
    fn try_in(&mut self, state: Option<StateId>, frame: &mut Frame) -> u64 {
        frame.fuel = FUEL;
        match self.probe.refute(frame) {
            Ok(found) => self.failure = found.map(|bindings| (state, bindings)),
            Err(fault) => self.doubt = Some(fault),
        }
        FUEL - frame.fuel
    }
}

impl<'a> Explorer<'a> {
    pub fn new(
        runner: &'a Runner<'a>,
        frame: Frame,
        watched: Vec<(usize, Code)>,
        open: Vec<Open<'a>>,
        budget: &'a Budget,
    ) -> Self {
        let (fields, own_fields) = (runner.variables.len(), runner.machine.variables.len());
        let states = States {
            search: Search::new(fields, budget),
            packer: Packer::default(),
            own: (own_fields < fields)
                .then(|| (Store::new(own_fields, budget.memory_bytes()), Vec::new())),
            own_fields,
            current: vec![0; fields],
            next: vec![0; fields],
            counted_bytes: 0,
        };
        let events = runner.events.len();
        Self {
            runner,
            frame,
            watched,
            open,
            states,
            fired: vec![None; events],
            cases: 0,
            transitions: 0,
            was_enabled: vec![false; events],
            gap: None,
            pruned: 0,
        }
    }

    pub fn run(&mut self, max_states: Option<usize>) {
        if let Err(reason) = self.search(max_states) {
            self.gap = Some(reason);
        }
    }

    fn search(&mut self, max_states: Option<usize>) -> Result<(), String> {
        let stopped = |stop: Stop| stop.to_string();
        for open in self.open.iter_mut().filter(|open| open.obligation.event() == Some(0)) {
            open.try_in(None, &mut self.frame);
        }
        self.frame.fuel = STATE_FUEL;
        self.fire(0, false)?;
        while let Some(id) = self.states.search.next(&mut self.states.current).map_err(stopped)? {
            let seen = self.states.search.states().len();
            let limit = max_states.unwrap_or(IDLE_STATES);
            let is_past = seen > limit || self.transitions / TRANSITIONS_A_STATE > limit;
            if is_past && (max_states.is_some() || self.is_idle()) {
                return Err(format!("the search stopped at the limit max_states = {limit}"));
            }
            for (&slot, &field) in self.runner.slots.iter().zip(&self.states.current) {
                self.frame.slots[slot] = self.states.packer.unpack(field);
            }
            self.expand(id)?;
            if self.cases > CASES_BETWEEN_LOOKS {
                self.cases = 0;
                self.states.search.look().map_err(stopped)?;
            }
        }
        Ok(())
    }

    fn is_idle(&self) -> bool {
        self.was_enabled.iter().all(|&was| was)
            && !self.open.iter().any(|open| open.is_live() && open.obligation.event() != Some(0))
    }

    fn expand(&mut self, id: StateId) -> Result<(), String> {
        let broken = self.first_broken();
        self.frame.fuel = STATE_FUEL;
        if broken.is_some() {
            self.pruned += 1;
        } else {
            let counts = self.states.is_first_of_its_kind().map_err(|stop| stop.to_string())?;
            for event in 1..self.runner.events.len() {
                self.fire(event, counts)?;
            }
        }
        self.cases += STATE_FUEL - self.frame.fuel;
        for open in self.open.iter_mut().filter(|open| {
            open.is_live() && open.obligation.assumes <= broken.unwrap_or(usize::MAX)
        }) {
            let may_fail = match open.obligation.stage {
                Stage::State => true,
                _ if broken.is_some() => false,
                Stage::Stuck => !self.fired[1..].iter().flatten().any(|fired| fired.is_enabled),
                Stage::Guards(1..) => true,
                Stage::Enabled(event @ 1..) | Stage::Step(event @ 1..) => {
                    self.fired[event].is_none_or(|fired| fired.is_enabled || fired.is_clipped)
                }
                _ => false,
            };
            if may_fail {
                self.cases += open.try_in(Some(id), &mut self.frame);
            }
        }
        Ok(())
    }

    /// An invariant that cannot be evaluated counts as true, so that the other checks can go on.
    fn first_broken(&mut self) -> Option<usize> {
        let (frame, cases) = (&mut self.frame, &mut self.cases);
        let is_broken = |(_, invariant): &mut (usize, Code)| {
            frame.fuel = FUEL;
            let truth = invariant.truth(frame);
            *cases += FUEL - frame.fuel;
            if truth == Err(Fault::TooLong) {
                *invariant = Code::Fail(Fault::TooLarge);
            }
            matches!(truth, Ok(false) | Err(Fault::Undefined))
        };
        self.watched.iter_mut().position(is_broken).map(|index| self.watched[index].0)
    }

    #[inline]
    fn fire(&mut self, event: usize, counts: bool) -> Result<(), String> {
        let compiled = &self.runner.events[event];
        let mut stop = None;
        let fired = compiled.fire(&mut self.frame, &mut |frame, is_first| {
            self.was_enabled[event] = true;
            self.cases += 1;
            self.transitions += usize::from(counts && is_first);
            stop = self.states.add(&compiled.writes, frame).err();
            if stop.is_some() { Flow::Enough } else { Flow::More }
        });
        self.fired[event] = fired.ok();
        match (fired, stop) {
            (Ok(Fired { is_enabled: false, is_clipped: false, .. }), _) => Ok(()),
            (_, Some(stop)) => Err(stop.to_string()),
            (fired, None) => self.record(event, fired),
        }
    }

    fn record(&mut self, event: usize, fired: Result<Fired, Fault>) -> Result<(), String> {
        let name = &self.runner.machine.events[event].name;
        match fired {
            Err(fault @ Fault::TooLong) => return Err(format!("in {name}, {fault}")),
            Err(fault) => _ = self.gap.get_or_insert_with(|| format!("in {name}, {fault}")),
            Ok(fired) => {
                self.was_enabled[event] |= fired.is_enabled;
                self.pruned += usize::from(fired.is_stranded);
                if fired.is_clipped {
                    let reach = self.frame.reach;
                    self.gap.get_or_insert_with(|| format!("{name} chooses from an infinite set of integers, of which only a range of about {reach} was tried (max_int)"));
                }
            }
        }
        Ok(())
    }
}
