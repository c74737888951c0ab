//! Every minimal set of alarms that can mask a given one.
//!
//! Any other minimal set lacks a member of a set already found, so the search branches on which one.

use auscult_core::{Basis, Budget, Check, Verdict, wording};
use serde::{Deserialize, Serialize};

use crate::{
    findings,
    hearing::Hearing,
    model::{Cycle, Extent, Sheet, alarms_in},
    partial::{self, Masking},
    scene::{Room, Scene},
    total::Total,
};

pub const MOST_CASES: usize = 2_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Cases {
    /// For each set, a schedule of exactly its alarms. The smallest sets come first.
    pub schedules: Vec<Vec<Cycle>>,
    /// Whether there is provably no other minimal set.
    pub is_complete: bool,
}

/// A limit stopped the search.
struct Cut;

struct Lister<'a> {
    scene: Scene<'a>,
    extent: Extent,
    budget: &'a Budget<'a>,
    found: Vec<(Vec<usize>, Vec<Cycle>)>,
    harmless: Vec<Vec<usize>>,
}

fn is_subset(small: &[usize], large: &[usize]) -> bool {
    let mut large = large.iter();
    small.iter().all(|alarm| large.any(|other| other == alarm))
}

fn without(alarms: &[usize], left_out: usize) -> Vec<usize> {
    alarms.iter().copied().filter(|&alarm| alarm != left_out).collect()
}

pub fn list(
    sheet: &Sheet,
    hearing: &Hearing,
    target: usize,
    extent: Extent,
    budget: &Budget,
) -> Cases {
    let room = Room::new(sheet, hearing);
    let mut lister = Lister {
        scene: room.scene(target),
        extent,
        budget,
        found: Vec::new(),
        harmless: Vec::new(),
    };
    let mut everyone: Vec<usize> = lister.scene.maskers().collect();
    everyone.sort_unstable();
    let is_complete = lister.within(&everyone, Vec::new()).is_ok();
    lister.found.sort_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0)));
    Cases {
        schedules: lister.found.into_iter().map(|(_, schedule)| schedule).collect(),
        is_complete,
    }
}

impl Lister<'_> {
    /// Finds the minimal sets that lie within `allowed` and hold all of `kept`.
    fn within(&mut self, allowed: &[usize], mut kept: Vec<usize>) -> Result<(), Cut> {
        if self.budget.is_spent() {
            return Err(Cut);
        }
        let branches = |set: &Vec<usize>| set.iter().filter(|alarm| !kept.contains(alarm)).count();
        let known = self
            .found
            .iter()
            .map(|(set, _)| set)
            .filter(|set| is_subset(set, allowed))
            .min_by_key(|set| branches(set));
        let set = match known.cloned() {
            Some(set) => set,
            None => match self.masking(allowed)? {
                Some(schedule) => self.shrink(schedule)?,
                None => return Ok(()),
            },
        };
        for alarm in set {
            if !kept.contains(&alarm) {
                self.within(&without(allowed, alarm), kept.clone())?;
                kept.push(alarm);
            }
        }
        Ok(())
    }

    /// Drops alarms from a masking schedule until each that is left is needed, and records the set.
    fn shrink(&mut self, mut schedule: Vec<Cycle>) -> Result<Vec<usize>, Cut> {
        for alarm in alarms_in(&schedule) {
            let set = alarms_in(&schedule);
            if set.contains(&alarm) {
                schedule = self.masking(&without(&set, alarm))?.unwrap_or(schedule);
            }
        }
        let needed =
            if self.extent == Extent::Total { self.scene.alarm().sounding_time() } else { 1 };
        if self.found.len() == MOST_CASES
            || findings::replayed(&self.scene, &schedule).is_none_or(|masked| masked < needed)
        {
            return Err(Cut);
        }
        let set = alarms_in(&schedule);
        self.found.push((set.clone(), schedule));
        self.budget
            .progress(None, || format!("{} so far", wording::count(self.found.len(), "set")));
        Ok(set)
    }

    /// A schedule of `allowed` that masks the target, if there is one.
    fn masking(&mut self, allowed: &[usize]) -> Result<Option<Vec<Cycle>>, Cut> {
        if self
            .harmless
            .iter()
            .rev()
            .take(4 * MOST_CASES)
            .any(|harmless| is_subset(allowed, harmless))
        {
            return Ok(None);
        }
        self.scene.allow(allowed);
        let tones = partial::analyse(&self.scene, self.budget);
        let schedule = if self.extent == Extent::Partial {
            partial::verdict(&tones).ok_or(Cut)?;
            let masked =
                tones.into_iter().filter(|tone| matches!(tone.masking, Masking::Possible { .. }));
            masked.map(|tone| tone.schedule).min_by_key(Vec::len)
        } else {
            let mut total = Total::new(&self.scene, &tones);
            total.decide(&self.scene, u64::MAX, self.budget).ok_or(Cut)?.then_some(total.schedule)
        };
        if schedule.is_none() {
            self.harmless.push(allowed.to_vec());
        }
        Ok(schedule)
    }
}

impl Cases {
    pub fn describe(&self, name: &str, extent: Extent) -> String {
        let (sets, how) = (
            wording::count(self.schedules.len(), "minimal set"),
            if extent == Extent::Total { "all" } else { "part" },
        );
        match (self.is_complete, self.schedules.first()) {
            (true, None) => format!("No set of alarms can hide {how} of {name}."),
            (_, Some(alone)) if alone.is_empty() => {
                format!("No other alarm is needed: {how} of {name} is inaudible by itself.")
            }
            (true, _) => format!("Exactly {sets} of alarms can hide {how} of {name}."),
            (false, _) => format!(
                "{sets} of alarms that can hide {how} of {name} turned up before a limit was reached. There may be more."
            ),
        }
    }
}

pub(crate) fn checks(sheet: &Sheet, hearing: &Hearing, budget: &Budget) -> Vec<Check> {
    let questions: Vec<_> = Extent::BOTH
        .into_iter()
        .flat_map(|extent| (0..sheet.alarms.len()).map(move |target| (target, extent)))
        .collect();
    let check = |(index, &(target, extent)): (usize, &(usize, Extent))| {
        let (alarm, portion) =
            (&sheet.alarms[target], budget.portion(1.0 / (questions.len() - index) as f64));
        let cases = if budget.is_spent() {
            Cases::default()
        } else {
            list(sheet, hearing, target, extent, &portion)
        };
        let (verdict, basis, figure) = if cases.is_complete {
            (Verdict::Measured, Basis::Proved, "sets")
        } else {
            (Verdict::Undecided, Basis::Bounded, "sets_low")
        };
        let check = Check::new(
            findings::id(alarm, &format!("{}-sets", extent.name())),
            verdict,
            basis,
            cases.describe(&alarm.name, extent),
        );
        let names = |schedule: &Vec<Cycle>| {
            wording::list(alarms_in(schedule).into_iter().map(|alarm| &sheet.alarms[alarm].name))
        };
        let notes =
            cases.schedules.iter().filter(|schedule| !schedule.is_empty()).map(names).collect();
        Check { notes, ..check.figure(figure, cases.schedules.len() as f64) }
    };
    questions.iter().enumerate().map(check).collect()
}
