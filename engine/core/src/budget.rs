//! An engine's only link to the world while it runs: time, memory and progress.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use crate::Check;

const DEFAULT_MEMORY_BYTES: usize = 1 << 30;
const SECONDS_BETWEEN_PROGRESS: f64 = 0.1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub message: String,
    /// From 0 to 1, where the engine can tell.
    pub fraction: Option<f64>,
}

/// What an engine tells its host before the report is ready.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Event {
    Progress(Progress),
    /// Answers so far. A later check with the same id replaces the earlier one.
    Found(Vec<Check>),
}

pub struct Budget<'host> {
    clock: Box<dyn Fn() -> f64 + 'host>,
    listener: Box<dyn Fn(Event) + 'host>,
    began: f64,
    seconds: f64,
    memory_bytes: usize,
    last_progress: Cell<f64>,
}

impl<'host> Budget<'host> {
    /// Allows `seconds` from now by `clock`, which counts seconds from any origin.
    pub fn new(seconds: f64, clock: impl Fn() -> f64 + 'host) -> Self {
        Self {
            began: clock(),
            clock: Box::new(clock),
            listener: Box::new(|_| {}),
            seconds,
            memory_bytes: DEFAULT_MEMORY_BYTES,
            last_progress: Cell::new(0.0),
        }
    }

    pub fn unlimited() -> Self {
        Self::new(f64::INFINITY, || 0.0)
    }

    /// Runs out at the `looks`-th look at the clock, so that tests of limits do not depend on speed.
    pub fn of_looks(looks: u32) -> Self {
        let now = Cell::new(0.0);
        Self::new(f64::from(looks), move || now.replace(now.get() + 1.0))
    }

    pub fn with_listener(self, listener: impl Fn(Event) + 'host) -> Self {
        Self { listener: Box::new(listener), ..self }
    }

    pub fn with_memory(self, memory_bytes: usize) -> Self {
        Self { memory_bytes, ..self }
    }

    /// A budget for one part of the work: `share` of the time that is left, with the same listener.
    pub fn portion(&self, share: f64) -> Budget<'_> {
        Budget::new(self.seconds_left() * share, &*self.clock)
            .with_listener(&*self.listener)
            .with_memory(self.memory_bytes)
    }

    /// A budget with the same end whose events go nowhere, for checks that the user did not ask for.
    pub fn silent(&self) -> Budget<'_> {
        Budget::new(self.seconds_left(), &*self.clock).with_memory(self.memory_bytes)
    }

    /// Reads the clock, which is slow in a browser: ask every few thousand steps, not at each.
    pub fn is_spent(&self) -> bool {
        self.elapsed() >= self.seconds
    }

    pub fn elapsed(&self) -> f64 {
        (self.clock)() - self.began
    }

    pub fn seconds_left(&self) -> f64 {
        (self.seconds - self.elapsed()).max(0.0)
    }

    /// The most that an engine's growing stores may take.
    pub fn memory_bytes(&self) -> usize {
        self.memory_bytes
    }

    /// Tells the host how the work goes, at most ten times a second.
    pub fn progress(&self, fraction: Option<f64>, message: impl FnOnce() -> String) {
        let now = self.elapsed();
        if now - self.last_progress.get() >= SECONDS_BETWEEN_PROGRESS {
            self.last_progress.set(now);
            (self.listener)(Event::Progress(Progress { message: message(), fraction }));
        }
    }

    /// Hands over answers early. They stay on the page if the user cancels.
    pub fn found(&self, checks: Vec<Check>) {
        (self.listener)(Event::Found(checks));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_portion_ends_before_the_whole() {
        let now = Cell::new(100.0);
        let whole = Budget::new(10.0, || now.get());
        now.set(102.0);
        let half = whole.portion(0.5);
        now.set(105.9);
        assert!(!half.is_spent());
        now.set(106.0);
        assert!(half.is_spent() && !whole.is_spent());
        now.set(110.0);
        assert!(whole.is_spent());
    }

    #[test]
    fn progress_is_throttled() {
        let (now, heard) = (Cell::new(0.0), Cell::new(0));
        let budget = Budget::new(10.0, || now.get()).with_listener(|_| heard.set(heard.get() + 1));
        for step in 0..=64 {
            now.set(f64::from(step) / 64.0);
            budget.progress(None, String::new);
        }
        assert_eq!(heard.get(), 9);
    }
}
