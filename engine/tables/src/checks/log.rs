//! Checks a recorded log of a controller against the tables.

use std::rc::Rc;

use auscult_core::{
    Basis, Budget, Check, Diagnostic, Options, Place, Source, Verdict, cells,
    wording::{self, closest, quote},
};
use auscult_solver::Number;

use crate::{
    language::TOLERANCE,
    run::Run,
    spec::{Id, Sort, Spec},
    view::Role,
};

const MOST_ERRORS: usize = 20;
const LONGEST_TRACE: usize = 2_000;
/// The columns of test vectors that are not variables. No variable can have these names.
pub const TEST: &str = "test #";
pub const TICK: &str = "tick";
pub const ROWS: &str = "rows used";

struct Entry {
    /// Its row in the sheet, from 0.
    row: usize,
    /// Whether a new run starts here, and whether this is its tick 0.
    starts: Option<bool>,
    /// In the order of the variables. A blank output is not compared.
    values: Vec<Option<Number>>,
}

struct Log {
    /// Each variable's column.
    columns: Vec<Option<usize>>,
    entries: Vec<Entry>,
}

/// The check, and warnings about the log.
pub fn check(
    spec: &Rc<Spec>,
    source: &Source,
    options: &Options,
    budget: &Budget,
) -> Result<(Check, Vec<Diagnostic>), Vec<Diagnostic>> {
    let tolerance = options.set.get(TOLERANCE).map_or(Some(Number::ZERO), |text| text.parse().ok());
    let tolerance = tolerance.filter(|tolerance| !tolerance.is_negative());
    let tolerance = tolerance.ok_or_else(|| {
        Diagnostic::error(&source.name, format!("{TOLERANCE} must be a number of at least 0."))
    })?;
    let mut warnings = Vec::new();
    let log = read(spec, source, &mut warnings)?;
    let name = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let mut check = compare(spec, &log, &format!("log/{name}"), &tolerance, budget);
    check.file = Some(source.name.clone());
    let absent = spec
        .variables
        .iter()
        .zip(&log.columns)
        .filter(|(variable, column)| variable.role == Role::Controlled && column.is_none());
    match wording::list(absent.map(|(variable, _)| &variable.name)) {
        none if none.is_empty() => {}
        names => check.notes.push(format!("Not compared, for want of a column: {names}.")),
    }
    Ok((check, warnings))
}

fn compare(spec: &Rc<Spec>, log: &Log, id: &str, tolerance: &Number, budget: &Budget) -> Check {
    let mut run = Run::new(spec, &Rc::new(spec.scope(0..spec.variables.len())));
    let mut compared = 0;
    for (done, entry) in log.entries.iter().enumerate() {
        let logged = |variable: Id| entry.values[variable].clone();
        if let Some(is_tick_zero) = entry.starts {
            run.rewind(0);
            if !is_tick_zero {
                run.step(logged);
            }
        }
        run.step(logged);
        let tick = run.last();
        let stop = |verdict, variable: Option<Id>, sentence: String| {
            let basis = if verdict == Verdict::Fails { Basis::Instance } else { Basis::Bounded };
            let check = Check::new(
                id,
                verdict,
                basis,
                format!("At tick {tick} (row {}), {sentence}", entry.row + 1),
            );
            let place = Place::in_sheet(
                entry.row,
                variable.and_then(|variable| log.columns[variable]).unwrap_or(0),
            );
            Check {
                trace: (tick <= LONGEST_TRACE).then(|| run.trace(None)),
                ..check.figure("depth", tick as f64).at(place)
            }
        };
        let ill_typed = (0..spec.variables.len())
            .find(|&id| spec.is_input(id) && !spec.variables[id].ty.contains(&run.value(id, tick)));
        if let Some(id) = ill_typed {
            let variable = &spec.variables[id];
            let sentence = format!(
                "{} is {}, outside its type {}, so the tables say nothing from here on.",
                variable.name,
                run.show(id, tick),
                variable.ty.describe()
            );
            return stop(Verdict::Undecided, Some(id), sentence);
        }
        if let Some(index) = run.broken_assumptions(tick).next() {
            return stop(
                Verdict::Undecided,
                None,
                format!(
                    "the log breaks the assumption {}, so the tables say nothing from here on.",
                    spec.assumptions[index].name
                ),
            );
        }
        if let Some(&(id, flaw)) = run.moments[tick].flaws.first() {
            return stop(
                Verdict::Undecided,
                Some(id),
                format!(
                    "the tables do not settle what is right. {}",
                    flaw.sentence(&spec.variables[id].name)
                ),
            );
        }
        let outputs = || {
            (0..spec.variables.len())
                .filter(|&id| !spec.is_input(id))
                .filter_map(|id| Some((id, logged(id)?)))
        };
        compared += outputs().count();
        let differs = |(id, value): &(Id, Number)| {
            let allowed =
                if spec.variables[*id].ty.sort == Sort::Real { tolerance } else { &Number::ZERO };
            (value - &run.value(*id, tick)).abs() > *allowed
        };
        if let Some((id, value)) =
            outputs().filter(differs).min_by_key(|(id, _)| spec.variables[*id].rank)
        {
            let variable = &spec.variables[id];
            let row = run.moments[tick]
                .rows
                .iter()
                .find(|&&row| Some(spec.rows[row].table) == variable.table);
            let source = row.map_or("its initial value is".to_owned(), |&row| {
                format!("the row on line {} gives", spec.row_line(row))
            });
            return stop(
                Verdict::Fails,
                Some(id),
                format!(
                    "the log has {} = {}, but {source} {}.",
                    variable.name,
                    variable.ty.sort.show(&value),
                    run.show(id, tick)
                ),
            );
        }
        if done + 1 < log.entries.len() && budget.is_spent() {
            return stop(
                Verdict::Undecided,
                None,
                "time ran out. The log agrees with the tables that far.".to_owned(),
            );
        }
    }
    if compared == 0 {
        return Check::new(
            id,
            Verdict::Undecided,
            Basis::Bounded,
            "The log records no output, so there is nothing to compare.",
        );
    }
    let summary = format!(
        "The log agrees with the tables in all {}.",
        wording::count(log.entries.len(), "row")
    );
    Check::new(id, Verdict::Holds, Basis::Instance, summary)
        .figure("rows", log.entries.len() as f64)
        .figure("compared", compared as f64)
}

fn read(
    spec: &Spec,
    source: &Source,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Log, Vec<Diagnostic>> {
    let file = &source.name;
    let sheet = cells::read(file, &source.text()?)?;
    let error = |row, column, message: String| {
        Diagnostic::error(file, message).at(Place::in_sheet(row, column))
    };
    let is_filled = |row: &Vec<String>| row.iter().any(|cell| !cell.trim().is_empty());
    let variable_named = |heading: &str| {
        let names = || spec.variables.iter().map(|variable| variable.name.as_str());
        names()
            .position(|name| name == heading)
            .or_else(|| names().position(|name| name.eq_ignore_ascii_case(heading)))
    };
    // A title may stand above the header.
    let top = sheet
        .iter()
        .take(20)
        .position(|row| row.iter().any(|cell| variable_named(cell.trim()).is_some()));
    let top = top.ok_or_else(|| {
        Diagnostic::error(file, "The log has no header that names the spec's variables.")
    })?;
    let (mut columns, mut errors) = (vec![None; spec.variables.len()], Vec::new());
    let (mut test_column, mut tick_column) = (None, None);
    for (column, heading) in sheet[top].iter().map(|cell| cell.trim()).enumerate() {
        let slot = match (variable_named(heading), heading.to_lowercase().as_str()) {
            (Some(variable), _) => &mut columns[variable],
            (_, TEST) => &mut test_column,
            (_, TICK) => &mut tick_column,
            (_, ROWS | "") => continue,
            _ => {
                let hint =
                    closest(heading, spec.variables.iter().map(|variable| variable.name.as_str()))
                        .map(|meant| format!("Did you mean {meant}?"));
                let warning = Diagnostic::warning(
                    file,
                    format!("{} is not a variable, so its column is passed over.", quote(heading)),
                );
                warnings.push(Diagnostic { hint, ..warning.at(Place::in_sheet(top, column)) });
                continue;
            }
        };
        if slot.replace(column).is_some() {
            errors.push(error(
                top,
                column,
                format!("There are two columns for {}.", quote(heading)),
            ));
        }
    }
    let missing = (0..columns.len()).filter(|&id| spec.is_input(id) && columns[id].is_none());
    errors.extend(missing.map(|id| {
        error(
            top,
            0,
            format!(
                "The log has no column for the monitored variable {}.",
                spec.variables[id].name
            ),
        )
    }));
    if sheet.len().saturating_mul(columns.len()) > 5_000_000 {
        errors.push(Diagnostic::error(file, "The log is past the limit of five million values."));
    }
    if !errors.is_empty() {
        return Err([errors, std::mem::take(warnings)].concat());
    }

    let mut entries = Vec::new();
    let (mut test, mut next_tick) = (None, 0);
    let width = sheet[top].len();
    for (row, cells) in sheet.iter().enumerate().skip(top + 1).filter(|(_, cells)| is_filled(cells))
    {
        let cell = |column: Option<usize>| {
            column.and_then(|column| cells.get(column)).map_or("", |cell| cell.trim())
        };
        if cells.iter().skip(width).any(|cell| !cell.trim().is_empty()) {
            errors.push(error(row, width, "This row has more cells than the header.".to_owned()));
        }
        let is_new = test.replace(cell(test_column)) != Some(cell(test_column));
        let tick =
            Sort::Int.read(&cell(tick_column).replace(',', ".")).and_then(|tick| tick.to_i64());
        if is_new {
            next_tick = i64::from(tick != Some(0));
        }
        if let Some(column) = tick_column.filter(|_| tick != Some(next_tick)) {
            let refusal = error(
                row,
                column,
                format!("Expected tick {next_tick}, but found {}.", quote(cell(tick_column))),
            );
            errors.push(refusal.hint("A log has one row for every tick, from tick 0 or 1."));
        }
        next_tick = tick.unwrap_or(next_tick).saturating_add(1);
        let mut values = Vec::new();
        for (variable, &column) in spec.variables.iter().zip(&columns) {
            let value = variable.ty.sort.read(&cell(column).replace(',', "."));
            if let Some(index) = column.filter(|_| {
                value.is_none() && (variable.role == Role::Monitored || !cell(column).is_empty())
            }) {
                errors.push(error(
                    row,
                    index,
                    format!(
                        "{} is not a value of {}, whose type is {}.",
                        quote(cell(column)),
                        variable.name,
                        variable.ty.describe()
                    ),
                ));
            }
            values.push(value);
        }
        entries.push(Entry { row, starts: is_new.then_some(tick == Some(0)), values });
        if errors.len() >= MOST_ERRORS {
            break;
        }
    }
    if entries.is_empty() {
        errors.push(error(top, 0, "The log has no rows under its header.".to_owned()));
    }
    if errors.is_empty() { Ok(Log { columns, entries }) } else { Err(errors) }
}
