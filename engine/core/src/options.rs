//! The choices that go with a set of sources.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Each engine reads the fields that concern it; `None` is that engine's default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The time limit, which the host turns into a [`crate::Budget`].
    pub seconds: Option<f64>,
    /// Values for a model's constants and for an engine's named settings.
    pub set: BTreeMap<String, String>,
    /// The exponent of additive masking.
    pub alpha: Option<f64>,
    /// The measured level of a recorded alarm, in dB SPL.
    pub level: Option<f64>,
    /// Whether to screen alarms against IEC 60601-1-8.
    pub iec: bool,
    /// Whether to estimate how often alarms are masked.
    pub likelihood: bool,
    /// Whether to list every minimal set of alarms that masks.
    pub every_case: bool,
    /// Which reading of the erroneous transitions a task model follows: `paper` or `translator`.
    pub rules: Option<String>,
    /// The width to which a probability is bracketed.
    pub precision: Option<f64>,
}
