//! Total masking: what is known about one target, and the rounds of search that improve it.

use auscult_core::Budget;

use crate::{
    cover::{self, Effort, Goal, Grid, Problem, Rounding},
    model::{Cycle, Micros, alarms_in},
    partial::Instant,
    scene::Scene,
    snap::snapped,
};

/// Steps of search in the first round. Each round starts afresh with more, so little is done twice.
pub const FIRST_WORK: u64 = 20_000_000;
pub const GROWTH: u64 = 4;
/// A grid with more slots than this is tried coarser first.
const FIRST_SLOTS: Micros = 500;
const REFINEMENT: Micros = 4;
/// A local search gets this fraction of the exact search's work.
const CLIMB_DIVISOR: u64 = 3;

pub struct Total {
    /// The schedule that masks the most, with the fewest alarms found if it masks everything.
    pub schedule: Vec<Cycle>,
    pub masked: Micros,
    /// No schedule masks more than this.
    pub at_most: Micros,
    pub sounding: Micros,
    /// Masking everything takes at least this many alarms.
    pub at_least: usize,
    /// The grid in use, or `None` once every grid that fits in memory has given all that it can.
    step: Option<Micros>,
    exact_step: Micros,
}

/// The question that is open, in the order in which they are asked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    Verdict,
    Fewest,
    MostMasked,
}

impl Total {
    /// What follows from the tones alone.
    pub fn new(scene: &Scene, tones: &[Instant]) -> Self {
        let maskable =
            scene.notes.iter().filter(|note| tones[note.sound].masking.at_least().is_some());
        let mut total = Self {
            schedule: Vec::new(),
            masked: scene.masked_time(&[]),
            at_most: maskable.map(|note| note.end - note.begin).sum(),
            sounding: scene.alarm().sounding_time(),
            at_least: tones
                .iter()
                .filter_map(|tone| tone.masking.at_least())
                .max()
                .unwrap_or_default(),
            step: None,
            exact_step: Grid::exact_step(scene),
        };
        total.step = Some(total.first_step());
        for tone in tones {
            total.offer(scene, tone.schedule.clone());
        }
        total
    }

    fn first_step(&self) -> Micros {
        let mut step = self.exact_step;
        while self.sounding / step > FIRST_SLOTS {
            step *= REFINEMENT;
        }
        step
    }

    pub fn open_question(&self) -> Option<Question> {
        if self.masked == self.sounding {
            (self.at_least < alarms_in(&self.schedule).len()).then_some(Question::Fewest)
        } else if self.at_most == self.sounding {
            Some(Question::Verdict)
        } else {
            (self.masked < self.at_most).then_some(Question::MostMasked)
        }
    }

    /// The open question, unless no more work can help with it.
    pub fn workable_question(&self) -> Option<Question> {
        self.step.and(self.open_question())
    }

    /// Whether all of the target can be masked, if that is known.
    pub fn verdict(&self) -> Option<bool> {
        (self.open_question() != Some(Question::Verdict)).then_some(self.masked == self.sounding)
    }

    /// Works on the verdict alone, in rounds of growing work up to `most_work`.
    pub fn decide(&mut self, scene: &Scene, most_work: u64, budget: &Budget) -> Option<bool> {
        let mut work = FIRST_WORK.min(most_work);
        while self.workable_question() == Some(Question::Verdict)
            && work <= most_work
            && !budget.is_spent()
        {
            self.improve(scene, work, budget);
            work = work.saturating_mul(GROWTH);
        }
        self.verdict()
    }

    fn offer(&mut self, scene: &Scene, schedule: Vec<Cycle>) {
        let masked = scene.masked_time(&schedule);
        if masked > self.masked || masked == self.sounding {
            let schedule = scene.tidied(schedule);
            if masked > self.masked || alarms_in(&schedule).len() < alarms_in(&self.schedule).len()
            {
                (self.schedule, self.masked) = (schedule, masked);
            }
        }
    }

    /// Works on the open question for about `work` steps of each kind of search.
    pub fn improve(&mut self, scene: &Scene, work: u64, budget: &Budget) {
        let question = self.open_question();
        while let Some(step) = self.step.filter(|_| question.is_some() && !budget.is_spent()) {
            let Some((step, problem)) = coarsened_to_fit(scene, step) else {
                return self.step = None;
            };
            let is_finished = self.work_on(scene, &problem, step, work, budget);
            if self.open_question() != question {
                return self.step = Some(self.first_step());
            }
            if !is_finished {
                return;
            }
            let could_be_finer = Some(step) == self.step && step > self.exact_step;
            self.step = could_be_finer.then_some(step / REFINEMENT);
        }
    }

    /// Returns whether this grid has nothing more to give.
    fn work_on(
        &mut self,
        scene: &Scene,
        problem: &Problem,
        step: Micros,
        work: u64,
        budget: &Budget,
    ) -> bool {
        let question = self.open_question();
        let mut effort = Effort::new(work, budget);
        let mut is_finished;
        loop {
            let goal = self.goal(problem, step, self.at_least);
            let answer = cover::search(problem, goal, &mut effort);
            is_finished = answer.is_exhaustive;
            let is_refuted = answer.is_exhaustive && answer.schedule.is_none();
            if question == Some(Question::Fewest) {
                self.at_least += usize::from(is_refuted);
            } else {
                let spared = problem.slots.len().saturating_sub(answer.most_slots) as Micros;
                self.at_most = self.at_most.min(self.sounding - spared * step);
            }
            if let Some(schedule) = answer.schedule {
                self.offer(
                    scene,
                    if step == self.exact_step {
                        schedule
                    } else {
                        snapped(scene, schedule, step, budget)
                    },
                );
            }
            if !(is_refuted && self.open_question() == Some(Question::Fewest)) {
                break;
            }
        }
        if self.open_question() != question {
            return true;
        }
        let cautious = (step != self.exact_step)
            .then(|| Problem::on_grid(scene, Grid { step, rounding: Rounding::ForTarget }));
        self.look_for_schedules(
            scene,
            cautious.flatten().as_ref().unwrap_or(problem),
            step,
            work,
            budget,
        );
        is_finished
    }

    fn look_for_schedules(
        &mut self,
        scene: &Scene,
        problem: &Problem,
        step: Micros,
        work: u64,
        budget: &Budget,
    ) {
        let question = self.open_question();
        let mut effort = Effort::new(work / CLIMB_DIVISOR, budget);
        while self.open_question() == question {
            let before = alarms_in(&self.schedule).len();
            let goal = self.goal(problem, step, before.saturating_sub(1));
            cover::climb(problem, goal, work, &mut effort)
                .into_iter()
                .for_each(|schedule| self.offer(scene, schedule));
            if step != self.exact_step && self.open_question() == question {
                let found =
                    cover::search(problem, goal, &mut Effort::new(work / CLIMB_DIVISOR, budget))
                        .schedule;
                found.into_iter().for_each(|schedule| self.offer(scene, schedule));
            }
            if question != Some(Question::Fewest) || alarms_in(&self.schedule).len() == before {
                break;
            }
        }
    }

    /// What a schedule must do to bear on the open question.
    fn goal(&self, problem: &Problem, step: Micros, most_alarms: usize) -> Goal {
        let slots = problem.slots.len();
        match self.open_question() {
            Some(Question::Fewest) => Goal { slots, most_alarms },
            Some(Question::MostMasked) => {
                // It has to spare less time than the best one so far.
                let may_spare = (self.sounding - self.masked - 1) / step;
                Goal { slots: slots.saturating_sub(may_spare as usize), most_alarms: usize::MAX }
            }
            _ => Goal { slots, most_alarms: usize::MAX },
        }
    }
}

/// The problem on the first grid from `step` up that fits in memory.
fn coarsened_to_fit<'a>(scene: &'a Scene, step: Micros) -> Option<(Micros, Problem<'a>)> {
    let mut steps = std::iter::successors(Some(step), |step| Some(step * REFINEMENT)).take(8);
    steps.find_map(|step| {
        Some((step, Problem::on_grid(scene, Grid { step, rounding: Rounding::ForMaskers })?))
    })
}
