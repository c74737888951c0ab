//! Masking as a covering problem: place cycles so that their shares fill as many slots as possible.

mod bound;
mod branch;
mod climb;
mod problem;

use auscult_core::Budget;
pub use branch::search;
pub use climb::climb;
pub use problem::{Grid, Problem, Rounding};

use crate::model::Cycle;

const WORK_BETWEEN_LOOKS: u64 = 200_000;

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// Schedules that cover fewer slots are of no interest.
    pub slots: usize,
    pub most_alarms: usize,
}

#[derive(Debug)]
pub struct Answer {
    /// The best schedule found that meets the goal.
    pub schedule: Option<Vec<Cycle>>,
    /// No schedule that meets the goal covers more slots than this.
    pub most_slots: usize,
    /// Whether `schedule` is the best there is.
    pub is_exhaustive: bool,
}

/// An allowance of work, counted in steps rather than time so that results do not depend on the machine.
pub struct Effort<'a> {
    left: u64,
    until_look: u64,
    budget: &'a Budget<'a>,
}

pub struct Spent;

impl<'a> Effort<'a> {
    pub fn new(work: u64, budget: &'a Budget<'a>) -> Self {
        Self { left: work, until_look: WORK_BETWEEN_LOOKS, budget }
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Spent> {
        self.left = self.left.saturating_sub(work as u64);
        self.until_look = self.until_look.saturating_sub(work as u64);
        if self.until_look == 0 {
            self.until_look = WORK_BETWEEN_LOOKS;
            if self.budget.is_spent() {
                self.left = 0;
            }
        }
        if self.left == 0 { Err(Spent) } else { Ok(()) }
    }
}
