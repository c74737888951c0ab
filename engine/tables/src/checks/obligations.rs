//! Completeness, disjointness and range, over all well-typed values that meet the assumptions.

use std::rc::Rc;

use auscult_core::{Basis, Check, FormulaPart, Verdict, wording};

use super::{
    Checker, QUICK_QUERIES, hollow, lines, undecided,
    window::{Defect, Window, describe},
};
use crate::{
    prove::{Reach, Stuck, witness},
    run::{Flaw, Run},
    spec::{RowId, Spec},
};

/// A failed check, by its place in the report, with its defects.
pub struct Flawed(usize, Vec<Defect>);

impl Checker<'_> {
    pub(super) fn check_tables(&mut self) -> Vec<Flawed> {
        let (spec, mut flawed) = (Rc::clone(&self.spec), Vec::new());
        for (index, table) in spec.tables.iter().enumerate() {
            let budget = self.share(spec.tables.len() - index + 1);
            let variable = &spec.variables[table.variable];
            let mut window = (!budget.is_spent()).then(|| Window::new(&spec, table));
            let questions = [
                ("complete", Flaw::Gap, format!("Some row of {} always applies.", variable.name)),
                (
                    "disjoint",
                    Flaw::Overlap,
                    format!("No two rows of {} apply together.", variable.name),
                ),
                (
                    "in-range",
                    Flaw::OutOfRange,
                    format!("Every result of {} fits its type.", variable.name),
                ),
            ];
            let mut is_sound = true;
            for (question, flaw, success) in questions {
                let id = format!("{}/{question}", variable.name);
                let mut defects = Vec::new();
                let finished = window
                    .as_mut()
                    .map_or(Err(Stuck::Limit), |window| window.search(flaw, &mut defects, &budget));
                is_sound &= finished.is_ok() && defects.is_empty();
                let check = match finished {
                    _ if !defects.is_empty() => {
                        let check = failure(&spec, &id, &defects);
                        flawed.push(Flawed(self.report.checks.len(), defects));
                        check
                    }
                    Err(stuck) => undecided(&id, stuck).at(spec.text.place(table.span)),
                    Ok(()) if self.dead_end == Some(1) => {
                        hollow(&id).at(spec.text.place(table.span))
                    }
                    Ok(()) => Check::new(id, Verdict::Holds, Basis::Proved, success)
                        .at(spec.text.place(table.span)),
                };
                self.report.checks.push(check);
            }
            self.prover.sound_tables[index] = is_sound;
        }
        flawed
    }

    /// Says of each defect whether a run reaches it, and shows the shortest run that does.
    pub(super) fn trace_defects(&mut self, flawed: Vec<Flawed>) {
        let spec = Rc::clone(&self.spec);
        for Flawed(position, mut defects) in flawed {
            let variable = spec.tables[spec.rows[defects[0].rows[0]].table].variable;
            let (mut shortest, mut is_unreachable) = (None::<(Run, usize)>, true);
            for index in 0..defects.len() {
                if defects[..index].iter().any(|earlier| earlier.goal == defects[index].goal) {
                    continue;
                }
                match self.prover.reach(
                    &defects[index].goal,
                    Some(variable),
                    QUICK_QUERIES,
                    &self.share(3),
                ) {
                    Reach::By(run)
                        if shortest.as_ref().is_none_or(|(best, _)| run.last() < best.last()) =>
                    {
                        shortest = Some((run, index))
                    }
                    Reach::Never(_) => {}
                    _ => is_unreachable = false,
                }
            }
            let id = self.report.checks[position].id.clone();
            self.report.checks[position] = match shortest {
                Some((run, index)) => {
                    let mut first = defects.remove(index);
                    let run = witness::calm(run, |run| run.meets(&first.goal), self.budget);
                    let found = std::mem::replace(
                        &mut first.witness,
                        describe(&run, &first.rows, first.flaw),
                    );
                    // Other gaps of the same level stay listed, unless the run happens to show one of them.
                    if let Some(twin) = defects
                        .iter_mut()
                        .find(|other| other.goal == first.goal && other.witness == first.witness)
                    {
                        twin.witness = found;
                    }
                    let mut trace = run.trace(None);
                    let guard = |&row: &RowId| {
                        let value = run.holds(spec.rows[row].guard, run.last()).to_string();
                        FormulaPart { depth: 0, text: spec.text.words(spec.rows[row].span), value }
                    };
                    trace.formula = first.rows.iter().map(guard).collect();
                    defects.insert(0, first);
                    let check = failure(&spec, &id, &defects)
                        .note(format!("A run reaches this at tick {}.", run.last()));
                    Check { trace: Some(trace), ..check.figure("depth", run.last() as f64) }
                }
                None if is_unreachable => failure(&spec, &id, &defects).note(
                    "No run reaches this: the other tables never give these values together.",
                ),
                None => failure(&spec, &id, &defects)
                    .note("Whether a run reaches this was not settled."),
            };
        }
    }
}

fn failure(spec: &Spec, id: &str, defects: &[Defect]) -> Check {
    let sentence = |defect: &Defect| {
        let first = &spec.rows[defect.rows[0]];
        let variable = &spec.variables[spec.tables[first.table].variable];
        let (name, rows) = (&variable.name, lines(spec, &defect.rows));
        let when = if defect.witness.is_empty() {
            String::new()
        } else {
            format!(" when {}", defect.witness)
        };
        match (defect.flaw, first.parent) {
            (Flaw::Gap, None) => format!("No row of {name} applies{when}."),
            (Flaw::Gap, Some(parent)) => format!(
                "No row of {name} under {} applies{when}.",
                wording::quote(&spec.text.words(spec.rows[parent].span))
            ),
            (Flaw::Overlap, _) => format!("Two rows of {name} ({rows}) apply{when}."),
            _ => format!(
                "The row of {name} on {rows} leaves the type {}{when}.",
                variable.ty.describe()
            ),
        }
    };
    let mut check = Check::new(id, Verdict::Fails, Basis::Proved, sentence(&defects[0]));
    check.notes.extend(defects[1..].iter().map(sentence));
    let mut rows: Vec<RowId> = defects.iter().flat_map(|defect| defect.rows.clone()).collect();
    rows.sort_unstable();
    rows.dedup();
    check.places = rows.into_iter().map(|row| spec.row_place(row)).collect();
    check
}
