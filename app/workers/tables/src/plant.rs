//! The air in an isolette. It closes the loop around the tables, and decides nothing itself.

use auscult_core::Binding;
use serde::{Deserialize, Serialize};

const ROOM: f64 = 70.0;
/// °F a minute: the most that a closed isolette warms or cools.
const CLOSED_RATE: f64 = 1.0;
/// Minutes for the air to close most of its distance to the room's temperature, lid closed and lid open.
const SETTLING: [f64; 2] = [35.0, 7.0];
const HEATER_RATE: f64 = 1.3;
const SENSOR_RANGE: (f64, f64) = (68.0, 105.0);
const STEPS_PER_MINUTE: f64 = 60.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plant {
    /// The true temperature, in °F.
    pub air: f64,
    pub sensor_failed: bool,
    pub lid_open: bool,
    pub heater_stuck: bool,
}

impl Default for Plant {
    fn default() -> Self {
        Self { air: 96.0, sensor_failed: false, lid_open: false, heater_stuck: false }
    }
}

impl Plant {
    pub fn advance(&mut self, seconds: f64, is_heating: bool) {
        // After a day nothing moves any more.
        let minutes = (seconds / 60.0).min(24.0 * 60.0);
        let steps = (minutes * STEPS_PER_MINUTE).ceil().max(1.0);
        for _ in 0..steps as u32 {
            let gain = if is_heating || self.heater_stuck { HEATER_RATE } else { 0.0 };
            let rate = gain - (self.air - ROOM) / SETTLING[usize::from(self.lid_open)];
            self.air += minutes / steps
                * if self.lid_open { rate } else { rate.clamp(-CLOSED_RATE, CLOSED_RATE) };
        }
    }

    /// What the controller senses. A failed sensor says so, and its reading freezes.
    pub fn readings(&self) -> Vec<Binding> {
        if self.sensor_failed {
            return vec![Binding::new("m_st", "invalid")];
        }
        let reading = format!("{:.2}", self.air.clamp(SENSOR_RANGE.0, SENSOR_RANGE.1));
        vec![Binding::new("m_st", "valid"), Binding::new("m_tm", reading)]
    }
}
