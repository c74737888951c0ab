//! The melodies of IEC 60601-1-8 from before its 2020 amendment, with timings inside the screening limits.

use crate::{
    model::{Alarm, Micros, Partial, Priority, SECOND, Step, Tone},
    sheet::note_hz,
};

/// Each category's five notes at high priority. Medium priority plays the first three.
pub const CATEGORIES: [(&str, [&str; 5]); 8] = [
    ("General", ["C4", "C4", "C4", "C4", "C4"]),
    ("Cardiac", ["C4", "E4", "G4", "G4", "C5"]),
    ("Perfusion", ["C4", "F#4", "C4", "C4", "F#4"]),
    ("Ventilation", ["C4", "A4", "F4", "A4", "F4"]),
    ("Oxygen", ["C5", "B4", "A4", "G4", "F4"]),
    ("Temperature", ["C4", "D4", "E4", "F4", "G4"]),
    ("Drug delivery", ["C5", "D4", "G4", "C5", "D4"]),
    ("Power failure", ["C5", "C4", "C4", "C5", "C4"]),
];
/// Low priority sounds the same in every category.
const LOW: [&str; 2] = ["E4", "C4"];
const MILLISECOND: Micros = SECOND / 1000;

/// The melody of the `category`-th of [`CATEGORIES`], with four harmonics and an assumed level.
pub fn melody(category: usize, priority: Priority) -> Alarm {
    let (category, five) = CATEGORIES[category];
    let (notes, db, pulse, pauses): (Vec<&str>, f64, Micros, &[Micros]) = match priority {
        Priority::High => {
            (five.repeat(2), 80.0, 100, &[100, 100, 300, 100, 1000, 100, 100, 300, 100, 5000])
        }
        Priority::Medium => (five[..3].to_vec(), 74.0, 200, &[200, 200, 10_000]),
        Priority::Low => (LOW.to_vec(), 68.0, 200, &[200, 20_000]),
    };
    let partials: Vec<Partial> = (2..=5)
        .map(|multiple| Partial {
            multiple: multiple.into(),
            relative_db: f64::from(3 - 3 * multiple),
        })
        .collect();
    let steps = notes.iter().zip(pauses).flat_map(|(note, pause)| {
        let tone = note_hz(note).map(|hz| Tone { hz, db, partials: partials.clone() });
        [Step::new(tone, pulse * MILLISECOND), Step::new(None, pause * MILLISECOND)]
    });
    let alarm = Alarm::new(&format!("{category} {}", priority.name()), steps.collect());
    Alarm { device: category.to_owned(), priority: Some(priority), ..alarm }
}
