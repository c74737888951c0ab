//! Proposes a small change that protects chosen alarms. A heuristic looks for it; the exact engine has the last word.

mod anneal;
mod change;
mod wishes;

use auscult_core::Budget;
pub use change::Change;
use serde::{Deserialize, Serialize};
pub use wishes::Wishes;

use crate::{
    hearing::Hearing,
    model::{Extent, Sheet},
    partial,
    scene::Room,
    total::Total,
};

/// The rest of the time is kept for confirming.
const SEARCH_SHARE: f64 = 0.7;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proposal {
    /// The sheet with the changes made.
    pub sheet: Sheet,
    pub changes: Vec<(String, Change)>,
    /// The chosen alarms that are not proved safe in it. It is a cure only if there are none.
    pub unprotected: Vec<String>,
    /// The checks that held before, and are not proved to hold after.
    pub side_effects: Vec<String>,
}

pub fn propose(sheet: &Sheet, hearing: &Hearing, wishes: &Wishes, budget: &Budget) -> Proposal {
    let strict = Hearing { safety_db: hearing.safety_db + wishes.headroom_db, ..hearing.clone() };
    let changes = anneal::search(sheet, &strict, wishes, &budget.portion(SEARCH_SHARE));
    let changed = change::apply(sheet, &changes).unwrap_or_else(|| sheet.clone());
    budget.progress(Some(1.0), || "Confirming with the exact engine".into());
    let name = |alarm: usize| sheet.alarms[alarm].name.clone();
    let (strictly, before, after) =
        (Room::new(&changed, &strict), Room::new(sheet, hearing), Room::new(&changed, hearing));
    let unprotected = wishes.protect.iter().filter(|&&alarm| {
        can_be_masked(&strictly, alarm, wishes.extent, &budget.portion(0.5)) != Some(false)
    });
    let unprotected = unprotected.map(|&alarm| name(alarm)).collect();
    let is_worse = |&(alarm, extent): &(usize, Extent)| {
        let verdict = |room| can_be_masked(room, alarm, extent, &budget.portion(0.2));
        changed != *sheet && verdict(&after) != Some(false) && verdict(&before) == Some(false)
    };
    let questions =
        (0..sheet.alarms.len()).flat_map(|alarm| Extent::BOTH.map(|extent| (alarm, extent)));
    Proposal {
        side_effects: questions
            .filter(is_worse)
            .map(|(alarm, extent)| format!("{}/{}", name(alarm), extent.name()))
            .collect(),
        changes: changes
            .into_iter()
            .enumerate()
            .filter(|(_, change)| *change != Change::default())
            .map(|(alarm, change)| (name(alarm), change))
            .collect(),
        unprotected,
        sheet: changed,
    }
}

fn can_be_masked(room: &Room, target: usize, extent: Extent, budget: &Budget) -> Option<bool> {
    let scene = room.scene(target);
    let tones = partial::analyse(&scene, budget);
    match extent {
        Extent::Partial => partial::verdict(&tones),
        Extent::Total => Total::new(&scene, &tones).decide(&scene, u64::MAX, budget),
    }
}
