//! Partial masking. Devices are independent and one instant is enough, so each just plays its strongest sound.

use auscult_core::Budget;

use crate::{
    cover::{self, Effort, Goal, Problem},
    model::Cycle,
    scene::{Note, Probe, Scene},
};

/// The worst case for one tone of the target.
#[derive(Clone, Debug)]
pub struct Instant {
    /// An index into the target's notes.
    pub note: usize,
    /// How far the tone stands above the highest threshold that the others can raise together.
    /// Where every partial must be masked, each has its own worst case and this is a lower bound.
    pub margin_db: f64,
    pub masking: Masking,
    /// The fewest alarms that mask the tone or, where none do, the closest approach.
    pub schedule: Vec<Cycle>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Masking {
    Impossible,
    /// It takes at least `at_least` alarms, and the schedule's are enough.
    Possible {
        at_least: usize,
    },
    /// Time ran out.
    Unknown {
        at_least: usize,
    },
}

impl Masking {
    pub fn at_least(self) -> Option<usize> {
        match self {
            Self::Impossible => None,
            Self::Possible { at_least } | Self::Unknown { at_least } => Some(at_least),
        }
    }
}

/// One answer for each distinct tone of the target.
pub fn analyse(scene: &Scene, budget: &Budget) -> Vec<Instant> {
    let first_note =
        |tone| scene.notes.iter().position(|note| note.sound == tone).unwrap_or_default();
    (0..scene.targets.len()).map(|tone| worst_case(scene, first_note(tone), budget)).collect()
}

/// Whether any tone can be masked, if that is known.
pub fn verdict(tones: &[Instant]) -> Option<bool> {
    let is_possible = tones.iter().any(|tone| matches!(tone.masking, Masking::Possible { .. }));
    (is_possible || tones.iter().all(|tone| tone.masking == Masking::Impossible))
        .then_some(is_possible)
}

fn worst_case(scene: &Scene, note: usize, budget: &Budget) -> Instant {
    let probes = &scene.probes[scene.targets[scene.notes[note].sound].clone()];
    let each: Vec<Instant> = probes.iter().map(|probe| for_one_sine(scene, note, probe)).collect();
    let at_least = each.iter().try_fold(0, |most, one| Some(one.masking.at_least()?.max(most)));
    let clearest = each
        .into_iter()
        .max_by(|a, b| a.margin_db.total_cmp(&b.margin_db))
        .expect("a tone has a fundamental");
    match at_least {
        Some(at_least) if probes.len() > 1 => for_every_sine(scene, clearest, at_least, budget),
        _ => clearest,
    }
}

fn for_one_sine(scene: &Scene, note: usize, probe: &Probe) -> Instant {
    let room = scene.room;
    let share = |(_, played): &(usize, Note)| probe.shares[played.sound];
    // Shares stop at 1, so equal ones are told apart by the threshold that each raises.
    let margin = |(_, played): &(usize, Note)| {
        room.hearing.margin(probe.sine, probe.floor, room.sounds[played.sound].iter().copied())
    };
    let is_stronger = |a: &(usize, Note), b: &(usize, Note)| {
        share(a) > share(b)
            || (share(a) == share(b) && a.1.sound != b.1.sound && margin(a) < margin(b))
    };
    let strongest_of = |alarms: &Vec<usize>| {
        let notes = alarms
            .iter()
            .flat_map(|&alarm| room.voices[alarm].notes.iter().map(move |&played| (alarm, played)));
        notes.reduce(|best, next| if is_stronger(&next, &best) { next } else { best })
    };
    let mut strongest: Vec<(usize, Note)> = scene.devices.iter().filter_map(strongest_of).collect();
    strongest.sort_by(|a, b| share(b).total_cmp(&share(a)));
    let fewest = (0..=strongest.len())
        .find(|&count| strongest[..count].iter().map(share).sum::<f64>() >= probe.need);
    let noticeable =
        || strongest.iter().skip(1).take_while(|played| share(played) >= 0.01).count() + 1;
    let aligned = |&(alarm, played): &(usize, Note)| Cycle {
        start: scene.notes[note].begin - played.begin,
        alarm,
    };
    let all_sines =
        strongest.iter().flat_map(|(_, played)| room.sounds[played.sound].iter().copied());
    Instant {
        note,
        margin_db: room.hearing.margin(probe.sine, probe.floor, all_sines),
        masking: fewest.map_or(Masking::Impossible, |at_least| Masking::Possible { at_least }),
        schedule: strongest.iter().take(fewest.unwrap_or_else(noticeable)).map(aligned).collect(),
    }
}

/// Each sine can be masked, but one choice of sounds has to mask them all: a cover of a single instant.
fn for_every_sine(
    scene: &Scene,
    clearest: Instant,
    mut at_least: usize,
    budget: &Budget,
) -> Instant {
    let problem = Problem::instant(scene, clearest.note);
    let search = |most_alarms| {
        cover::search(&problem, Goal { slots: 1, most_alarms }, &mut Effort::new(u64::MAX, budget))
    };
    let any = search(usize::MAX);
    let Some(mut schedule) = any.schedule else {
        let masking =
            if any.is_exhaustive { Masking::Impossible } else { Masking::Unknown { at_least } };
        return Instant { masking, ..clearest };
    };
    while at_least < schedule.len() {
        let fewer = search(at_least);
        match fewer.schedule {
            Some(found) => schedule = found,
            None if fewer.is_exhaustive => at_least += 1,
            None => break,
        }
    }
    Instant { masking: Masking::Possible { at_least }, schedule, ..clearest }
}
