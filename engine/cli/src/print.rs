//! Reports as text for a terminal, or as JSON.

use auscult_core::{Binding, Check, Diagnostic, Report, Trace, Verdict};

const INDENT: &str = "           ";

pub fn json(report: &Report) -> String {
    serde_json::to_string_pretty(report).expect("a report has only text keys") + "\n"
}

pub fn diagnostics(diagnostics: &[Diagnostic]) -> String {
    terminal_text(diagnostics.iter().map(Diagnostic::to_string))
}

/// Every check with its evidence, failures first, then a count of the verdicts.
pub fn checks(report: &Report) -> String {
    let mut checks: Vec<&Check> = report.checks.iter().collect();
    checks.sort_by_key(|check| check.verdict);
    let mut lines = Vec::new();
    for check in &checks {
        let tool = check.tool.as_ref().map(|tool| format!("{tool}: ")).unwrap_or_default();
        lines.push(format!(
            "{:<10} {tool}{} ({})",
            check.verdict.name(),
            check.id,
            check.basis.name()
        ));
        lines.extend(evidence(check).into_iter().map(|line| format!("{INDENT}{line}")));
    }
    let tally = |group: &[&Check]| match (group[0].verdict, group.len()) {
        (Verdict::Fails, many @ 2..) => format!("{many} fail"),
        (Verdict::Holds, many @ 2..) => format!("{many} hold"),
        (verdict, number) => format!("{number} {}", verdict.name()),
    };
    if !checks.is_empty() {
        let tallies: Vec<String> =
            checks.chunk_by(|a, b| a.verdict == b.verdict).map(tally).collect();
        lines.push(format!("\n{}", tallies.join(", ")));
    }
    terminal_text(lines)
}

fn evidence(check: &Check) -> Vec<String> {
    let mut lines = vec![check.summary.clone()];
    lines.extend(check.notes.iter().cloned());
    if !check.figures.is_empty() {
        let figures: Vec<String> =
            check.figures.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        lines.push(figures.join(", "));
    }
    lines.extend(
        check
            .schedule
            .iter()
            .flatten()
            .map(|play| format!("{:>9.3} s  start {}", play.start, play.alarm)),
    );
    lines.extend(check.trace.iter().flat_map(trace));
    lines
}

fn trace(trace: &Trace) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, step) in trace.steps.iter().enumerate() {
        let parameters = match bindings(step.parameters.iter()) {
            none if none.is_empty() => none,
            some => format!("({some})"),
        };
        let line =
            format!("{index:>3}. {}{parameters}  {}", step.label, bindings(trace.changes(index)));
        lines.push(line.trim_end().to_owned());
        lines.extend(step.note.iter().map(|note| format!("     {note}")));
    }
    lines.extend(trace.loops_to.map(|index| format!("     and again from step {index}, for ever")));
    let parts = trace.formula.iter();
    lines.extend(parts.map(|part| {
        format!("{}{}  is {}", "  ".repeat(part.depth as usize), part.text, part.value)
    }));
    lines
}

fn bindings<'a>(bindings: impl Iterator<Item = &'a Binding>) -> String {
    bindings
        .map(|binding| format!("{} = {}", binding.name, binding.value))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Joins lines. Control characters in a model's names are spelt out, so they cannot redraw the terminal.
fn terminal_text(lines: impl IntoIterator<Item = String>) -> String {
    let mut text = String::new();
    for character in
        lines.into_iter().flat_map(|line| line.chars().chain(['\n']).collect::<Vec<_>>())
    {
        if character.is_control() && character != '\n' {
            text.extend(character.escape_default());
        } else {
            text.push(character);
        }
    }
    text
}
