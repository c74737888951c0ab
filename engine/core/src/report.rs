//! The one shape in which every engine answers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Diagnostic, Place, Trace};

/// Ordered as findings are listed: the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Fails,
    /// A limit or an unsupported construct stopped the check. Never read it as "holds".
    Undecided,
    /// The answer is a number.
    Measured,
    Holds,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fails => "fails",
            Self::Undecided => "undecided",
            Self::Measured => "measured",
            Self::Holds => "holds",
        }
    }
}

/// How far a verdict goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    /// For every run and every constant.
    Proved,
    /// Exhaustive for these constants.
    Instance,
    /// Only as far as a limit let the search go.
    Bounded,
    Statistical,
}

impl Basis {
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Instance => "instance",
            Self::Bounded => "bounded",
            Self::Statistical => "statistical",
        }
    }
}

/// One cycle of an alarm, starting `start` seconds after the alarm under test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Play {
    pub alarm: String,
    pub start: f64,
}

/// One question and its answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub id: String,
    /// In a project's report, the tool that the check is from. Ids are unique only within a tool.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tool: Option<String>,
    pub verdict: Verdict,
    pub basis: Basis,
    /// The answer as one plain sentence.
    pub summary: String,
    #[serde(default)]
    pub figures: BTreeMap<String, f64>,
    /// Further sentences: assumptions, caveats, the instance used.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The file that `places` point into, where a model has several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The rows or lines concerned.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub places: Vec<Place>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schedule: Option<Vec<Play>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace>,
}

impl Check {
    pub fn new(
        id: impl Into<String>,
        verdict: Verdict,
        basis: Basis,
        summary: impl Into<String>,
    ) -> Self {
        Self {
            id: id.into(),
            tool: None,
            verdict,
            basis,
            summary: summary.into(),
            figures: BTreeMap::new(),
            notes: Vec::new(),
            file: None,
            places: Vec::new(),
            schedule: None,
            trace: None,
        }
    }

    /// For a counterexample that the plain evaluator did not confirm: neither verdict can be trusted.
    pub fn internal_error(id: impl Into<String>, cause: &str) -> Self {
        let summary = format!("Internal error: {cause}. Please report this, with the input.");
        Self::new(id, Verdict::Undecided, Basis::Bounded, summary)
    }

    /// Adds a figure. JSON has no infinity, so one that is not finite is left out.
    pub fn figure(mut self, name: &str, value: f64) -> Self {
        if value.is_finite() {
            self.figures.insert(name.to_owned(), value);
        }
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn at(mut self, place: Place) -> Self {
        self.places.push(place);
        self
    }
}

/// A report in one word. The values are the command line's exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    NothingFails = 0,
    Fails = 1,
    BadInput = 2,
    Undecided = 3,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub format: u32,
    pub checks: Vec<Check>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Default for Report {
    fn default() -> Self {
        Self::new(Vec::new(), Vec::new())
    }
}

impl Report {
    pub fn new(checks: Vec<Check>, diagnostics: Vec<Diagnostic>) -> Self {
        Self { format: 1, checks, diagnostics }
    }

    /// The report on input that could not be checked.
    pub fn refused(diagnostics: impl Into<Vec<Diagnostic>>) -> Self {
        Self::new(Vec::new(), diagnostics.into())
    }

    pub fn check(&self, id: &str) -> Option<&Check> {
        self.checks.iter().find(|check| check.id == id)
    }

    /// Puts `check` in place of the one with its id, or at the end.
    pub fn update(&mut self, check: Check) {
        match self.checks.iter_mut().find(|old| old.id == check.id) {
            Some(old) => *old = check,
            None => self.checks.push(check),
        }
    }

    pub fn outcome(&self) -> Outcome {
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            return Outcome::BadInput;
        }
        match self.checks.iter().map(|check| check.verdict).min() {
            Some(Verdict::Fails) => Outcome::Fails,
            Some(Verdict::Undecided) => Outcome::Undecided,
            _ => Outcome::NothingFails,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(verdicts: &[Verdict]) -> Report {
        Report::new(
            verdicts.iter().map(|&v| Check::new(v.name(), v, Basis::Proved, "")).collect(),
            Vec::new(),
        )
    }

    #[test]
    fn the_worst_verdict_decides_the_outcome() {
        use Verdict::*;
        assert_eq!(report(&[Holds, Measured]).outcome(), Outcome::NothingFails);
        assert_eq!(report(&[Holds, Undecided]).outcome(), Outcome::Undecided);
        assert_eq!(report(&[Undecided, Fails, Holds]).outcome(), Outcome::Fails);
        assert_eq!(Report::refused(Diagnostic::error("a", "bad")).outcome(), Outcome::BadInput);
    }

    #[test]
    fn json_has_the_documented_fields() {
        let check =
            Check::new("A/total", Verdict::Fails, Basis::Proved, "Hidden.").figure("fewest", 2.0);
        let json =
            serde_json::to_value(Report::new(vec![check.figure("far", f64::INFINITY)], Vec::new()))
                .unwrap();
        let expected = serde_json::json!({ "format": 1, "diagnostics": [], "checks": [
            { "id": "A/total", "verdict": "fails", "basis": "proved", "summary": "Hidden.", "figures": { "fewest": 2.0 } }
        ] });
        assert_eq!(json, expected);
    }
}
