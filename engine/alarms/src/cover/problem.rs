//! A scene laid on a grid of time.
//!
//! When the grid divides every length, starts on it are enough: a real schedule sampled at one phase
//! of the grid is a grid schedule, and its masked time is the average over all phases. On any other
//! grid the lengths are rounded, for or against the maskers.

use std::ops::Range;

use crate::{
    model::{Cycle, Micros},
    scene::{Probe, Scene},
};

const MAX_CELLS: usize = 20_000;
/// Of cells times sounds, which is the size of the search's tables.
const MAX_TABLE: usize = 2_000_000;
const MAX_RUNS: usize = 1_500_000;
/// Of starts times notes, which is the work of laying out.
const MAX_LAYOUT: i64 = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rounding {
    /// Maskers grow and the target shrinks: what cannot be masked here cannot be in real time.
    ForMaskers,
    /// Maskers shrink and the target grows: what is masked here is masked in real time.
    ForTarget,
}

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub step: Micros,
    pub rounding: Rounding,
}

/// A sound heard through a range of cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    pub from: u32,
    pub to: u32,
    pub sound: u32,
}

/// One cycle at one start, in steps of the grid.
#[derive(Clone, Debug)]
pub struct Placement {
    pub alarm: usize,
    pub start: i64,
    pub end: i64,
    runs: Range<u32>,
}

pub struct Problem<'a> {
    step: Micros,
    /// One for each sine of the target in each slot, in order of time.
    pub cells: Vec<&'a Probe>,
    /// The cells of each slot in which the target sounds.
    pub slots: Vec<Range<usize>>,
    pub placements: Vec<Placement>,
    /// The placements of each device, in order of their starts.
    pub devices: Vec<Range<u32>>,
    pub sounds: usize,
    pub alarms: usize,
    runs: Vec<Run>,
}

impl Run {
    pub fn cells(self) -> Range<usize> {
        self.from as usize..self.to as usize
    }
}

impl Grid {
    /// The coarsest step that divides every length that matters.
    pub fn exact_step(scene: &Scene) -> Micros {
        let voices = || scene.maskers().map(|alarm| &scene.room.voices[alarm]);
        let edges = voices()
            .flat_map(|voice| &voice.notes)
            .chain(&scene.notes)
            .flat_map(|note| [note.begin, note.end]);
        edges.chain(voices().map(|voice| voice.length)).fold(0, |mut divisor, mut rest| {
            while rest != 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
            divisor
        })
    }

    /// The steps that an interval touches, or those that it fills.
    fn steps(self, begin: Micros, end: Micros, touched: bool) -> Range<i64> {
        let (down, up) =
            (|time: Micros| time / self.step, |time: Micros| (time + self.step - 1) / self.step);
        if touched { down(begin)..up(end) } else { up(begin)..down(end) }
    }
}

impl<'a> Problem<'a> {
    fn empty(scene: &Scene, step: Micros) -> Self {
        let (sounds, alarms) = (scene.room.sounds.len(), scene.room.voices.len());
        Self {
            step,
            cells: vec![],
            slots: vec![],
            placements: vec![],
            devices: vec![],
            sounds,
            alarms,
            runs: vec![],
        }
    }

    /// `None` if the grid is too fine to hold in memory.
    pub fn on_grid(scene: &'a Scene, grid: Grid) -> Option<Self> {
        let favours_maskers = grid.rounding == Rounding::ForMaskers;
        let span = grid.steps(0, scene.alarm().burst_end(), true).end;
        let reach =
            |alarm: usize| grid.steps(0, scene.room.sheet.alarms[alarm].burst_end(), true).end;
        let layout =
            |alarm: usize| (span + reach(alarm)) * scene.room.voices[alarm].notes.len() as i64;
        if span > MAX_LAYOUT / 8 || scene.maskers().map(layout).sum::<i64>() > MAX_LAYOUT {
            return None;
        }
        let mut problem = Self::empty(scene, grid.step);
        let cells_before = problem.lay_target(scene, grid, span)?;
        let cell_at = |step: i64| cells_before[step.clamp(0, span) as usize];
        for device in &scene.devices {
            let first = problem.placements.len();
            for &alarm in device {
                let voice = &scene.room.voices[alarm];
                let length = grid.steps(0, voice.length, !favours_maskers).end.max(1);
                let notes: Vec<_> = voice
                    .notes
                    .iter()
                    .map(|note| (grid.steps(note.begin, note.end, favours_maskers), note.sound))
                    .collect();
                for start in 1 - reach(alarm)..span {
                    let run = |(steps, sound): &(Range<i64>, usize)| Run {
                        from: cell_at(start + steps.start),
                        to: cell_at(start + steps.end),
                        sound: *sound as u32,
                    };
                    problem.place(alarm, start..start + length, notes.iter().map(run));
                    if problem.runs.len() > MAX_RUNS {
                        return None;
                    }
                }
            }
            problem.close_device(first);
        }
        Some(problem)
    }

    /// The first instant of one note, against every sound of every device.
    pub fn instant(scene: &'a Scene, note: usize) -> Self {
        let (note, mut problem) = (scene.notes[note], Self::empty(scene, 1));
        problem.cells.extend(&scene.probes[scene.targets[note.sound].clone()]);
        problem.slots.push(0..problem.cells.len());
        for device in &scene.devices {
            let first = problem.placements.len();
            for &alarm in device {
                let voice = &scene.room.voices[alarm];
                for other in &voice.notes {
                    let (start, to) = (note.begin - other.begin, problem.cells.len() as u32);
                    problem.place(
                        alarm,
                        start..start + voice.length,
                        [Run { from: 0, to, sound: other.sound as u32 }],
                    );
                }
            }
            problem.close_device(first);
        }
        problem
    }

    /// Adds the cells and slots, and returns how many cells precede each step.
    fn lay_target(&mut self, scene: &'a Scene, grid: Grid, span: i64) -> Option<Vec<u32>> {
        let mut cells_before = Vec::new();
        for note in &scene.notes {
            for step in grid.steps(note.begin, note.end, grid.rounding == Rounding::ForTarget) {
                // Two notes that grew can share a step, and then share its slot.
                if cells_before.len() <= step as usize {
                    cells_before.resize(step as usize + 1, self.cells.len() as u32);
                    self.slots.push(self.cells.len()..self.cells.len());
                }
                self.cells.extend(&scene.probes[scene.targets[note.sound].clone()]);
                self.slots.last_mut()?.end = self.cells.len();
                if self.cells.len() > MAX_CELLS || self.cells.len() * self.sounds > MAX_TABLE {
                    return None;
                }
            }
        }
        cells_before.resize(span as usize + 1, self.cells.len() as u32);
        Some(cells_before)
    }

    fn place(&mut self, alarm: usize, steps: Range<i64>, runs: impl IntoIterator<Item = Run>) {
        let first = self.runs.len();
        for run in runs.into_iter().filter(|run| run.from < run.to) {
            match self.runs[first..].last_mut() {
                Some(last) if last.sound == run.sound && last.to >= run.from => last.to = run.to,
                _ => self.runs.push(run),
            }
        }
        if self.runs.len() > first {
            let runs = first as u32..self.runs.len() as u32;
            self.placements.push(Placement { alarm, start: steps.start, end: steps.end, runs });
        }
    }

    fn close_device(&mut self, first: usize) {
        self.placements[first..].sort_by_key(|placement| placement.start);
        self.devices.push(first as u32..self.placements.len() as u32);
    }

    pub fn placement(&self, index: u32) -> &Placement {
        &self.placements[index as usize]
    }

    pub fn runs(&self, placement: u32) -> &[Run] {
        let runs = &self.placement(placement).runs;
        &self.runs[runs.start as usize..runs.end as usize]
    }

    /// Adds `sign` times a placement's shares to each cell of `amounts`.
    pub fn add_shares(&self, placement: u32, sign: f64, amounts: &mut [f64]) {
        for run in self.runs(placement) {
            for (amount, probe) in amounts[run.cells()].iter_mut().zip(&self.cells[run.cells()]) {
                *amount += sign * probe.shares[run.sound as usize];
            }
        }
    }

    pub fn needs(&self) -> Vec<f64> {
        self.cells.iter().map(|probe| probe.need).collect()
    }

    /// The slots in which nothing more is needed.
    pub fn covered(&self, needs: &[f64]) -> usize {
        if self.slots.len() == needs.len() {
            return needs.iter().filter(|&&need| need <= 0.0).count();
        }
        self.slots
            .iter()
            .filter(|&cells| needs[cells.clone()].iter().all(|&need| need <= 0.0))
            .count()
    }

    pub fn schedule(&self, placements: &[u32]) -> Vec<Cycle> {
        let cycle = |&index: &u32| Cycle {
            start: self.placement(index).start * self.step,
            alarm: self.placement(index).alarm,
        };
        placements.iter().map(cycle).collect()
    }

    /// For each of one device's placements, the position in the list of the first that can follow it.
    pub fn successors(&self, list: &[u32], successors: &mut Vec<u32>) {
        let last_start = list.last().map_or(0, |&last| self.placement(last).start);
        successors.extend(list.iter().map(|&index| match self.placement(index).end {
            end if end > last_start => list.len() as u32,
            end => list.partition_point(|&other| self.placement(other).start < end) as u32,
        }));
    }
}
