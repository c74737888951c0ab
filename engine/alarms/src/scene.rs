//! One target and everything that can sound against it, reduced to sums of shares.
//!
//! Each masking sound supplies a share of what it takes to mask each sine of the target, and the
//! sine is masked when the shares add up to 1.

use std::ops::Range;

use crate::{
    hearing::{Floor, Hearing, Sine, sines},
    model::{Alarm, Cycle, Micros, Sheet, Tone},
};

/// Shares are rounded up to a multiple of this. Their sums are then exact in any order, and rounding
/// can never hide a masking.
const SHARE_UNIT: f64 = 1.0 / (1u64 << 44) as f64;

/// A tone within a cycle. `sound` is an index into [`Scene::targets`] or [`Room::sounds`].
#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub begin: Micros,
    pub end: Micros,
    pub sound: usize,
}

#[derive(Clone, Debug)]
pub struct Voice {
    pub device: usize,
    pub length: Micros,
    pub notes: Vec<Note>,
}

/// What all targets have in common: the sheet's devices and their distinct sounds.
pub struct Room<'a> {
    pub sheet: &'a Sheet,
    pub hearing: &'a Hearing,
    /// The alarms of each device.
    pub devices: Vec<Vec<usize>>,
    /// One for each alarm of the sheet.
    pub voices: Vec<Voice>,
    pub sounds: Vec<Vec<Sine>>,
}

/// A sine of the target.
pub struct Probe {
    pub sine: Sine,
    pub floor: Floor,
    /// The share that alarms must supply: what the background leaves of 1.
    pub need: f64,
    /// One for each of the room's sounds, at most 1.
    pub shares: Vec<f64>,
}

pub struct Scene<'a> {
    pub room: &'a Room<'a>,
    pub target: usize,
    pub notes: Vec<Note>,
    /// For each distinct tone of the target, the probes that must all be masked.
    pub targets: Vec<Range<usize>>,
    pub probes: Vec<Probe>,
    /// The alarms that may sound, by device. Those of the target's own device never do.
    pub devices: Vec<Vec<usize>>,
}

/// The index of `item` in `items[from..]`, where it is added if new.
fn intern<T: PartialEq>(items: &mut Vec<T>, from: usize, item: T) -> usize {
    items[from..].iter().position(|known| *known == item).map_or_else(
        || {
            items.push(item);
            items.len() - 1
        },
        |found| from + found,
    )
}

fn notes<'a>(alarm: &'a Alarm, mut sound: impl FnMut(&'a Tone) -> usize) -> Vec<Note> {
    alarm
        .pulses()
        .map(|pulse| Note { begin: pulse.begin, end: pulse.end, sound: sound(pulse.tone) })
        .collect()
}

impl<'a> Room<'a> {
    pub fn new(sheet: &'a Sheet, hearing: &'a Hearing) -> Self {
        let mut names = Vec::new();
        let voice = |alarm: &'a Alarm| Voice {
            device: intern(&mut names, 0, &alarm.device),
            length: alarm.length(),
            notes: Vec::new(),
        };
        let mut voices: Vec<Voice> = sheet.alarms.iter().map(voice).collect();
        let (mut devices, mut sounds) = (Vec::new(), Vec::new());
        for device in 0..names.len() {
            let alarms: Vec<usize> =
                (0..voices.len()).filter(|&alarm| voices[alarm].device == device).collect();
            let first = sounds.len();
            for &index in &alarms {
                let alarm = &sheet.alarms[index];
                voices[index].notes =
                    notes(alarm, |tone| intern(&mut sounds, first, sines(alarm, tone).collect()));
            }
            devices.push(alarms);
        }
        Self { sheet, hearing, devices, voices, sounds }
    }

    pub fn scene(&'a self, target: usize) -> Scene<'a> {
        let (alarm, mut tones) = (&self.sheet.alarms[target], Vec::new());
        let notes = notes(alarm, |tone| intern(&mut tones, 0, tone));
        let (mut targets, mut probes) = (Vec::new(), Vec::new());
        for tone in tones {
            let first = probes.len();
            probes.extend(
                self.hearing.listened_for(alarm, tone).into_iter().map(|sine| self.probe(sine)),
            );
            targets.push(first..probes.len());
        }
        let devices =
            self.devices.iter().filter(|alarms| !alarms.contains(&target)).cloned().collect();
        Scene { room: self, target, notes, targets, probes, devices }
    }

    fn probe(&self, sine: Sine) -> Probe {
        let floor = self.hearing.floor(sine);
        let share = self.hearing.share_of(sine, floor);
        let rounded = |share: f64| (share.min(1.0) / SHARE_UNIT).ceil() * SHARE_UNIT;
        let of_sound = |sound: &Vec<Sine>| {
            rounded(sound.iter().map(|&masker| share(self.hearing.curve(masker, sine))).sum())
        };
        let background = share(floor.noise_curve_db.unwrap_or(f64::NEG_INFINITY));
        Probe {
            sine,
            floor,
            need: 1.0 - rounded(background),
            shares: self.sounds.iter().map(of_sound).collect(),
        }
    }
}

impl Scene<'_> {
    pub fn alarm(&self) -> &Alarm {
        &self.room.sheet.alarms[self.target]
    }

    pub fn maskers(&self) -> impl Iterator<Item = usize> {
        self.devices.iter().flatten().copied()
    }

    /// Lets only `alarms` sound, which must not be of the target's device.
    pub fn allow(&mut self, alarms: &[usize]) {
        let allowed = |device: &Vec<usize>| {
            device.iter().copied().filter(|alarm| alarms.contains(alarm)).collect()
        };
        self.devices = self
            .room
            .devices
            .iter()
            .map(allowed)
            .filter(|device: &Vec<usize>| !device.is_empty())
            .collect();
    }

    /// How much of the target's sounding time `schedule` masks.
    pub fn masked_time(&self, schedule: &[Cycle]) -> Micros {
        let (mut masked, mut heard, mut cuts) = (0, Vec::new(), Vec::new());
        for note in &self.notes {
            heard.clear();
            for cycle in schedule {
                let (notes, begin, end) = (
                    &self.room.voices[cycle.alarm].notes,
                    note.begin - cycle.start,
                    note.end - cycle.start,
                );
                let overlapping = notes[notes.partition_point(|other| other.end <= begin)..]
                    .iter()
                    .take_while(|other| other.begin < end);
                heard.extend(overlapping.map(|other| Note {
                    begin: other.begin + cycle.start,
                    end: other.end + cycle.start,
                    ..*other
                }));
            }
            cuts.clear();
            cuts.extend(
                heard
                    .iter()
                    .chain([note])
                    .flat_map(|other| [other.begin.max(note.begin), other.end.min(note.end)]),
            );
            cuts.sort_unstable();
            cuts.dedup();
            for pair in cuts.windows(2) {
                let now =
                    || heard.iter().filter(|other| (other.begin..other.end).contains(&pair[0]));
                let is_masked = |probe: &Probe| {
                    now().map(|other| probe.shares[other.sound]).sum::<f64>() >= probe.need
                };
                if self.probes[self.targets[note.sound].clone()].iter().all(is_masked) {
                    masked += pair[1] - pair[0];
                }
            }
        }
        masked
    }

    /// `schedule` in order of time, without the alarms and cycles that add nothing.
    pub fn tidied(&self, mut schedule: Vec<Cycle>) -> Vec<Cycle> {
        let masked = self.masked_time(&schedule);
        let try_without = |schedule: &mut Vec<Cycle>, dropped: &dyn Fn(&Cycle) -> bool| {
            let rest: Vec<Cycle> =
                schedule.iter().copied().filter(|cycle| !dropped(cycle)).collect();
            if rest.len() < schedule.len() && self.masked_time(&rest) == masked {
                *schedule = rest;
            }
        };
        let alarms = crate::model::alarms_in(&schedule);
        for &alarm in &alarms {
            try_without(&mut schedule, &|cycle| cycle.alarm == alarm);
        }
        // Each try replays the whole schedule, so a very long one is left as it is.
        if (alarms.len() + 1..200).contains(&schedule.len()) {
            for single in schedule.clone() {
                try_without(&mut schedule, &|cycle| *cycle == single);
            }
        }
        schedule.sort_unstable();
        schedule
    }
}
