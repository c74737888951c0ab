//! Test vectors and the traceability matrix, as CSV.

use std::rc::Rc;

use auscult_core::{Budget, Diagnostic, cells};
use auscult_solver::Lit;

use crate::{checks, log, prove::witness, run::Run, spec::Spec, view::Role};

/// Runs that use every reachable row, in the form that a log has.
pub fn vectors(spec: &Rc<Spec>, budget: &Budget) -> Result<Vec<u8>, Diagnostic> {
    let (runs, prover) = checks::covering_runs(spec, budget)?;
    let mut by_part: Vec<Vec<Run>> = vec![Vec::new(); spec.parts.len()];
    for run in runs {
        by_part[spec.variables[run.scope.variables[0]].part].push(run);
    }
    let mut variables: Vec<usize> = (0..spec.variables.len()).collect();
    variables.sort_by_key(|&variable| spec.variables[variable].role != Role::Monitored);
    let names = variables.iter().map(|&variable| spec.variables[variable].name.as_str());
    let mut sheet: Vec<Vec<String>> = vec![
        [log::TEST, log::TICK]
            .into_iter()
            .chain(names)
            .chain([log::ROWS])
            .map(str::to_owned)
            .collect(),
    ];
    let tests = by_part.iter().map(Vec::len).max().filter(|&tests| tests > 0);
    let tests = tests.ok_or_else(|| {
        Diagnostic::error(&spec.text.file, "No run reaches any row, so there is nothing to test.")
    })?;
    for test in 0..tests {
        // Independent parts are tested side by side; each goes on quietly until the longest is done.
        let length = by_part
            .iter()
            .filter_map(|runs| runs.get(test))
            .map(|run| run.moments.len())
            .max()
            .unwrap_or(0);
        let mut sides = Vec::new();
        for (part, runs) in spec.parts.iter().zip(&by_part) {
            let system = prover.system(part.variables.iter().copied());
            let mut run = runs.get(test).cloned().unwrap_or_else(|| Run::new(spec, &system.scope));
            while run.moments.len() < length {
                if witness::extend(&system, &mut run, |_, _| Lit::TRUE, budget) != Ok(true) {
                    let message = format!(
                        "No run of {length} ticks was found that keeps to the assumptions."
                    );
                    return Err(Diagnostic::error(&spec.text.file, message));
                }
            }
            sides.push(run);
        }
        for tick in 0..length {
            let values = variables
                .iter()
                .map(|&variable| sides[spec.variables[variable].part].show(variable, tick));
            let mut rows: Vec<usize> =
                sides.iter().flat_map(|run| run.moments[tick].rows.clone()).collect();
            rows.sort_unstable();
            let used = rows
                .into_iter()
                .map(|row| format!("L{}", spec.row_line(row)))
                .collect::<Vec<_>>()
                .join(" ");
            sheet.push(
                [(test + 1).to_string(), tick.to_string()]
                    .into_iter()
                    .chain(values)
                    .chain([used])
                    .collect(),
            );
        }
    }
    Ok(cells::write_file(sheet))
}

/// One line for each row with a result, one column for each requirement and scenario.
pub fn matrix(spec: &Rc<Spec>, budget: &Budget) -> Vec<u8> {
    let report = checks::analyse(spec, &budget.silent());
    let claims = spec
        .requirements
        .iter()
        .map(|claim| &claim.name)
        .chain(spec.scenarios.iter().map(|scenario| &scenario.name));
    let mut header = ["table", "line", "condition"].map(str::to_owned).to_vec();
    let mut columns = Vec::new();
    for check in claims.filter_map(|name| report.check(name)) {
        header.push(format!("{} ({})", check.id, check.verdict.name()));
        columns.push(&check.places);
    }
    let mut sheet = vec![header];
    for table in &spec.tables {
        for (row, _) in spec.leaves(table) {
            let upwards = std::iter::successors(Some(row), |&row| spec.rows[row].parent);
            let mut guards: Vec<String> =
                upwards.map(|row| spec.text.words(spec.rows[row].span)).collect();
            guards.reverse();
            let line = spec.row_line(row);
            let marks = columns
                .iter()
                .map(|column| if column.iter().any(|place| place.line == line) { "x" } else { "" });
            let lead =
                [spec.variables[table.variable].name.clone(), line.to_string(), guards.join(" › ")];
            sheet.push(lead.into_iter().chain(marks.map(str::to_owned)).collect());
        }
    }
    cells::write_file(sheet)
}
