//! What a cure must achieve, and what it may touch.

use std::ops::RangeInclusive;

use auscult_core::{Diagnostic, Options};
use serde::{Deserialize, Serialize};

use crate::{
    hearing::bad_setting,
    model::{Extent, Sheet},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wishes {
    pub protect: Vec<usize>,
    /// The masking to rule out.
    pub extent: Extent,
    /// A protected alarm stays safe even if it is this much quieter than its sheet says.
    pub headroom_db: f64,
    pub may_change: Vec<usize>,
    /// Each of these contains 0.
    pub db: RangeInclusive<i32>,
    pub semitones: RangeInclusive<i32>,
    pub gap_ms: RangeInclusive<i32>,
}

impl Wishes {
    pub const MOST_DB: i32 = 40;
    pub const MOST_SEMITONES: i32 = 24;
    pub const MOST_GAP_MS: i32 = 1000;

    /// Protects every alarm from total masking, and may change every alarm.
    pub fn new(sheet: &Sheet) -> Self {
        let all: Vec<usize> = (0..sheet.alarms.len()).collect();
        Self {
            protect: all.clone(),
            extent: Extent::Total,
            headroom_db: 1.0,
            may_change: all,
            db: -10..=10,
            semitones: -7..=7,
            gap_ms: -100..=100,
        }
    }

    /// [`Wishes::new`] with the settings `cure.NAME` in place of its defaults.
    pub fn from_options(sheet: &Sheet, options: &Options) -> Result<Self, Vec<Diagnostic>> {
        let mut wishes = Self::new(sheet);
        let refusals = options.set.iter().filter_map(|(name, value)| {
            wishes
                .set(sheet, name.strip_prefix("cure.")?, value)
                .err()
                .map(|expected| bad_setting(name, value, expected))
        });
        let errors: Vec<Diagnostic> = refusals.collect();
        if errors.is_empty() { Ok(wishes) } else { Err(errors) }
    }

    fn set(&mut self, sheet: &Sheet, name: &str, value: &str) -> Result<(), String> {
        let alarms = || {
            let found: Option<Vec<usize>> =
                value.split(';').map(|name| sheet.position(name.trim())).collect();
            found.ok_or("Give the names of alarms in the sheet, with ; between them.")
        };
        let range = |most: i32| {
            let ends = value.split_once("..").and_then(|(low, high)| {
                Some((low.trim().parse().ok()?, high.trim().parse().ok()?))
            });
            let range = ends
                .filter(|(low, high)| (-most..=0).contains(low) && (0..=most).contains(high))
                .map(|(low, high)| low..=high);
            range.ok_or(format!("Write LOW..HIGH in whole numbers, with LOW from -{most} to 0 and HIGH from 0 to {most}."))
        };
        match name {
            "protect" => self.protect = alarms()?,
            "change" => self.may_change = alarms()?,
            "against" => {
                self.extent = Extent::BOTH
                    .into_iter()
                    .find(|extent| extent.name() == value)
                    .ok_or("Write partial or total.")?
            }
            "headroom" => {
                self.headroom_db = value
                    .parse()
                    .ok()
                    .filter(|db| (0.0..=20.0).contains(db))
                    .ok_or("Give 0 to 20 (dB).")?
            }
            "level" => self.db = range(Self::MOST_DB)?,
            "pitch" => self.semitones = range(Self::MOST_SEMITONES)?,
            "gaps" => self.gap_ms = range(Self::MOST_GAP_MS)?,
            _ => {
                return Err(
                    "After cure. comes protect, against, headroom, change, level, pitch or gaps."
                        .into(),
                );
            }
        }
        Ok(())
    }
}
