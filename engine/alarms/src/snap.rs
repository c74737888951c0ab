//! Turns a schedule from a rounded grid into one that works in real time.

use auscult_core::Budget;

use crate::{
    model::{Cycle, Micros},
    scene::Scene,
};

const PASSES: usize = 4;

/// Moves each cycle by a few steps at most, until its edges meet others.
pub fn snapped(
    scene: &Scene,
    mut schedule: Vec<Cycle>,
    step: Micros,
    budget: &Budget,
) -> Vec<Cycle> {
    let voices = &scene.room.voices;
    let edges = |cycle: Cycle| {
        let voice = &voices[cycle.alarm];
        voice
            .notes
            .iter()
            .flat_map(|note| [note.begin, note.end])
            .chain([voice.length])
            .map(move |edge| cycle.start + edge)
    };
    // Rounding shortened the cycles, so a later one may have to wait, and again whenever an earlier one moves.
    let spaced = |mut schedule: Vec<Cycle>| {
        let mut free_from = vec![Micros::MIN; scene.room.devices.len()];
        for cycle in &mut schedule {
            let voice = &voices[cycle.alarm];
            cycle.start = cycle.start.max(free_from[voice.device]);
            free_from[voice.device] = cycle.start + voice.length;
        }
        (scene.masked_time(&schedule), schedule)
    };
    schedule.sort_unstable();
    let mut best = spaced(schedule);
    let count = best.1.len();
    for (pass, index) in (0..PASSES).flat_map(|pass| (0..count).map(move |index| (pass, index))) {
        let (current, moving) = (best.1.clone(), best.1[index]);
        let others = current
            .iter()
            .copied()
            .filter(|&cycle| cycle != moving)
            .chain([Cycle { start: 0, alarm: scene.target }]);
        let shifts =
            others.flat_map(edges).flat_map(|fixed| edges(moving).map(move |edge| fixed - edge));
        let mut shifts: Vec<Micros> = shifts.filter(|shift| shift.abs() <= 3 * step).collect();
        // Of equal moves the last is kept, so that cycles drift one way and then the other, making room for each other.
        shifts.sort_unstable_by_key(|&shift| if pass % 2 == 0 { shift } else { -shift });
        shifts.dedup();
        for shift in shifts.into_iter().take_while(|_| !budget.is_spent()) {
            let mut moved = current.clone();
            moved[index].start += shift;
            best = Some(spaced(moved)).filter(|moved| moved.0 >= best.0).unwrap_or(best);
        }
        if budget.is_spent() {
            break;
        }
    }
    best.1
}
