//! The evidence report: one HTML file that needs nothing else, runs no script, and prints well.

mod assumptions;
mod pictures;

use auscult_core::{Check, Source, Trace, Verdict};
use sha2::{Digest, Sha256};

use crate::{
    Checked,
    markup::{Text, all},
};

const VERDICTS: [Verdict; 4] =
    [Verdict::Fails, Verdict::Undecided, Verdict::Measured, Verdict::Holds];
/// Of a longer trace, the beginning and the end are printed.
const MOST_STEPS: usize = 120;

/// The same inputs and results give the same bytes: the report carries no date.
pub fn html(name: &str, results: &[Checked]) -> String {
    let (name, version, style) =
        (Text(name), env!("CARGO_PKG_VERSION"), include_str!("report.css"));
    let (titles, summaries) =
        (all(VERDICTS, |verdict| format!("<th>{}</th>", verdict.name())), all(results, summary));
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Evidence report: {name}</title><style>{style}</style></head><body><main>
<h1>Evidence report: {name}</h1>
<p>Made by Auscult {version}, an engineering aid and not a certified medical device. Each verdict is about the model as given, not about the device.</p>
<table><thead><tr><th>Question</th>{titles}</tr></thead><tbody>{summaries}</tbody></table>
<p class="small">Each verdict has a basis. <b>Proved</b>: for every run and every constant. <b>Instance</b>: exhaustive for the constants given.
<b>Bounded</b>: only as far as a limit let the search go. <b>Statistical</b>: estimated by seeded sampling. An <b>undecided</b> check is no evidence either way.</p>
{}</main></body></html>
"#,
        all(results, section)
    )
}

fn summary(Checked { part, report }: &Checked) -> String {
    let count =
        |verdict| match report.checks.iter().filter(|check| check.verdict == verdict).count() {
            0 => "<td>0</td>".to_owned(),
            count => format!("<td class=\"{}\">{count}</td>", Verdict::name(verdict)),
        };
    let is_refused = report.diagnostics.iter().any(|found| found.is_error());
    let counts = if is_refused {
        "<td class=\"fails\" colspan=\"4\">Not checked: the input has errors</td>".into()
    } else {
        all(VERDICTS, count)
    };
    format!("<tr><td>{}</td>{counts}</tr>", Text(assumptions::of(&part.tool).0))
}

fn section(checked: &Checked) -> String {
    let Checked { part, report } = checked;
    let (question, assumed) = assumptions::of(&part.tool);
    let mut checks: Vec<&Check> = report.checks.iter().collect();
    checks.sort_by_key(|check| check.verdict);
    let sheet = pictures::sheet_of(part);
    let counterexample = |check: &&Check| {
        let picture = sheet
            .as_ref()
            .and_then(|sheet| pictures::timeline(sheet, part, check))
            .or_else(|| check.trace.as_ref().map(trace))?;
        Some(format!(
            "<article><h4>{}</h4><p>{}</p>{picture}</article>\n",
            Text(&check.id),
            Text(&check.summary)
        ))
    };
    let has_evidence =
        |check: &&&Check| matches!(check.verdict, Verdict::Fails | Verdict::Measured);
    let titled = |title: &str, open: &str, body: String, close: &str| {
        if body.is_empty() { body } else { format!("<h3>{title}</h3>{open}{body}{close}\n") }
    };
    [
        format!("<section><h2>{}</h2>\n", Text(question)),
        titled("Inputs", "<table><thead><tr><th>File</th><th>Bytes</th><th>SHA-256</th></tr></thead><tbody>", all(&part.sources, input), "</tbody></table>"),
        format!("<p>Options: <code>{}</code>. Seeds are fixed, and stand among the figures of the checks that sample.</p>\n", Text(options(part))),
        titled("Assumptions and limits", "<ul>", all(assumed, |sentence| format!("<li>{sentence}</li>")), "</ul>"),
        titled("Remarks on the input", "<ul>", all(&report.diagnostics, |found| format!("<li>{}</li>", Text(found))), "</ul>"),
        titled("Checks", "<table class=\"checks\"><thead><tr><th>Check</th><th>Verdict</th><th>Basis</th><th>Finding</th></tr></thead><tbody>", all(&checks, |check| row(check)), "</tbody></table>"),
        titled("Counterexamples", "", checks.iter().filter(has_evidence).filter_map(counterexample).collect(), ""),
        "</section>\n".to_owned(),
    ]
    .concat()
}

fn input(source: &Source) -> String {
    let digest = all(Sha256::digest(&source.bytes), |byte| format!("{byte:02x}"));
    format!(
        "<tr><td>{}</td><td>{}</td><td><code>{digest}</code></td></tr>",
        Text(&source.name),
        source.bytes.len()
    )
}

/// The options that differ from the defaults.
fn options(part: &crate::Part) -> String {
    let fields = serde_json::to_value(&part.options)
        .ok()
        .and_then(|value| value.as_object().cloned())
        .unwrap_or_default();
    let is_set = |value: &serde_json::Value| {
        !value.is_null() && *value != false && value.as_object().is_none_or(|map| !map.is_empty())
    };
    let given: Vec<String> = fields
        .iter()
        .filter(|(_, value)| is_set(value))
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    if given.is_empty() { "all at their defaults".into() } else { given.join(", ") }
}

fn row(check: &Check) -> String {
    let figures: Vec<String> =
        check.figures.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let small = all(
        check.notes.iter().chain([&figures.join(", ")]).filter(|line| !line.is_empty()),
        |line| format!("<div class=\"small\">{}</div>", Text(line)),
    );
    let (id, verdict, basis, summary) =
        (Text(&check.id), check.verdict.name(), check.basis.name(), Text(&check.summary));
    format!(
        "<tr><td><code>{id}</code></td><td class=\"{verdict}\">{verdict}</td><td>{basis}</td><td>{summary}{small}</td></tr>\n"
    )
}

fn trace(trace: &Trace) -> String {
    let left_out = MOST_STEPS / 2..trace.steps.len().saturating_sub(MOST_STEPS / 2);
    let step = |(index, step): (usize, &auscult_core::Step)| {
        if left_out.contains(&index) {
            let gap = format!(
                "<tr><td colspan=\"3\">{} steps are left out here.</td></tr>",
                left_out.len()
            );
            return if index == left_out.start { gap } else { String::new() };
        }
        let bindings = |bindings: Vec<&auscult_core::Binding>| {
            Text(
                bindings
                    .iter()
                    .map(|one| format!("{} = {}", one.name, one.value))
                    .collect::<Vec<_>>()
                    .join(", "),
            )
        };
        let note = all(&step.note, |note| format!("<div class=\"fails\">{}</div>", Text(note)));
        let (parameters, changes) =
            (bindings(step.parameters.iter().collect()), bindings(trace.changes(index).collect()));
        format!(
            "<tr><td>{index}</td><td>{} <code>{parameters}</code>{note}</td><td><code>{changes}</code></td></tr>\n",
            Text(&step.label)
        )
    };
    let formula = all(&trace.formula, |part| {
        format!(
            "{}{}   is {}\n",
            "  ".repeat(part.depth as usize),
            Text(&part.text),
            Text(&part.value)
        )
    });
    format!(
        "{}<table><thead><tr><th>Step</th><th>What happens</th><th>What changes</th></tr></thead><tbody>{}</tbody></table>{}{}",
        pictures::timing(trace).unwrap_or_default(),
        all(trace.steps.iter().enumerate(), step),
        all(trace.loops_to, |index| format!("<p>The run goes on from step {index}, for ever.</p>")),
        if formula.is_empty() { formula } else { format!("<pre>{formula}</pre>") },
    )
}
