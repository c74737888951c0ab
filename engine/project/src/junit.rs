//! Results as JUnit XML, for continuous integration. An undecided check is an error, so it never shows green.

use auscult_core::{Check, Verdict};

use crate::{
    Checked,
    markup::{Text, all},
};

pub fn xml(name: &str, results: &[Checked]) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"{}\">\n{}</testsuites>\n",
        Text(name),
        all(results, suite)
    )
}

fn suite(Checked { part, report }: &Checked) -> String {
    let (tool, refusals) = (
        Text(&part.tool),
        report.diagnostics.iter().filter(|found| found.is_error()).collect::<Vec<_>>(),
    );
    let count = |verdict| report.checks.iter().filter(|check| check.verdict == verdict).count();
    let case = |name: &str, body: String| {
        format!("    <testcase classname=\"{tool}\" name=\"{}\">{body}</testcase>\n", Text(name))
    };
    format!(
        "  <testsuite name=\"{tool}\" tests=\"{}\" failures=\"{}\" errors=\"{}\">\n{}{}  </testsuite>\n",
        report.checks.len() + refusals.len(),
        count(Verdict::Fails),
        count(Verdict::Undecided) + refusals.len(),
        all(&refusals, |refusal| case(
            &refusal.file,
            format!("<error type=\"bad input\" message=\"{}\"/>", Text(refusal))
        )),
        all(&report.checks, |check| case(&check.id, outcome(check))),
    )
}

fn outcome(check: &Check) -> String {
    let (summary, notes) = (Text(&check.summary), Text(check.notes.join("\n")));
    match check.verdict {
        Verdict::Fails => {
            format!("<failure type=\"fails\" message=\"{summary}\">{notes}</failure>")
        }
        Verdict::Undecided => {
            format!("<error type=\"undecided\" message=\"{summary}\">{notes}</error>")
        }
        Verdict::Holds | Verdict::Measured => {
            format!("<system-out>{summary} ({})</system-out>", check.basis.name())
        }
    }
}
