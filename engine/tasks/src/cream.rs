//! CREAM's conditions and error probabilities, in the revised form that Bolton et al. (2021) use.

use std::ops::RangeInclusive;

use auscult_core::{Options, wording::quote};

pub const SUMS: RangeInclusive<i32> = -9..=7;
pub const FUNCTIONS: [&str; 4] = ["observation", "interpretation", "planning", "execution"];
/// For each function: the logarithm of its nominal probability, and the regression's three coefficients.
const FIT: [[f64; 4]; 4] = [
    [-2.0775, 0.0055, -0.2458, 0.2840],
    [-1.3495, 0.0041, -0.2046, 0.2244],
    [-2.0, 0.0052, -0.2828, 0.4019],
    [-2.412, 0.0065, -0.2860, 0.4079],
];

/// A condition's setting, its title, and each answer with its effect on the sum.
pub type Condition = (&'static str, &'static str, &'static [(&'static str, i32)]);

pub const CONDITIONS: [Condition; 9] = [
    (
        "organisation",
        "Organisation",
        &[("very-efficient", 1), ("efficient", 0), ("inefficient", -1), ("deficient", -1)],
    ),
    (
        "workplace",
        "Working conditions",
        &[("advantageous", 1), ("compatible", 0), ("incompatible", -1)],
    ),
    (
        "interface",
        "Interface and support",
        &[("supportive", 1), ("adequate", 0), ("tolerable", 0), ("inappropriate", -1)],
    ),
    ("procedures", "Procedures", &[("appropriate", 1), ("acceptable", 0), ("inappropriate", -1)]),
    ("goals", "Simultaneous goals", &[("within-capacity", 0), ("beyond-capacity", -1)]),
    (
        "time",
        "Available time",
        &[("adequate", 1), ("temporarily-inadequate", 0), ("continuously-inadequate", -1)],
    ),
    ("shift", "Time of day", &[("day", 0), ("night", -1)]),
    (
        "training",
        "Training",
        &[("much-experience", 1), ("little-experience", 0), ("inadequate", -1)],
    ),
    (
        "collaboration",
        "Collaboration",
        &[("very-efficient", 1), ("efficient", 0), ("inefficient", 0), ("deficient", -1)],
    ),
];

/// Without a sum, a function fails with its nominal probability.
pub fn probability(function: usize, sum: Option<i32>) -> f64 {
    let [nominal, a, b, c] = FIT[function];
    let shift = sum.map(f64::from).map_or(0.0, |sum| a * sum * sum + b * sum + c);
    libm::pow(10.0, nominal + shift).min(1.0)
}

/// The sum that the settings put in place of the task's own: `cpcsum`, or else the conditions answered.
pub fn sum(options: &Options) -> Result<Option<i32>, String> {
    let mut sum = None;
    for (name, _, answers) in CONDITIONS {
        let Some(given) = options.set.get(name) else { continue };
        let known = || answers.iter().map(|answer| answer.0).collect::<Vec<_>>().join(", ");
        let answer = answers.iter().find(|answer| answer.0 == given);
        *sum.get_or_insert(0) += answer
            .ok_or_else(|| {
                format!("The setting {name} is {}, but must be one of {}.", quote(given), known())
            })?
            .1;
    }
    let Some(given) = options.set.get("cpcsum") else { return Ok(sum) };
    let sum = given.parse().ok().filter(|sum| SUMS.contains(sum));
    sum.map(Some).ok_or_else(|| {
        format!("The setting cpcsum is {}, but must be a whole number from -9 to 7.", quote(given))
    })
}
