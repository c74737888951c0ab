//! Which rows some run reaches.

use std::rc::Rc;

use auscult_core::{Budget, Diagnostic};

use super::{Checker, QUICK_QUERIES, lines};
use crate::{
    prove::{Prover, Reach},
    run::Run,
    spec::{RowId, Spec},
};

impl Checker<'_> {
    /// Looks for a run to each row that none has used yet. Gives the dead rows and the unsettled ones.
    fn visit_rows(&mut self, queries: usize, mut keep: impl FnMut(Run)) -> [Vec<RowId>; 2] {
        let spec = Rc::clone(&self.spec);
        let (mut dead, mut unsettled) = (Vec::new(), Vec::new());
        for table in &spec.tables {
            for (row, _) in spec.leaves(table) {
                if self.reached[row] {
                    continue;
                }
                match self.can_happen(&spec.path(Some(row)), Some(table.variable), queries) {
                    Reach::By(run) => {
                        self.note_rows(&run);
                        keep(run);
                    }
                    Reach::Never(_) => dead.push(row),
                    Reach::Unknown(..) => unsettled.push(row),
                }
            }
        }
        unsettled.retain(|&row| !self.reached[row]);
        [dead, unsettled]
    }

    pub(super) fn find_dead_rows(&mut self) {
        if self.dead_end == Some(1) {
            return;
        }
        let [dead, unsettled] = self.visit_rows(QUICK_QUERIES, drop);
        let spec = &self.spec;
        for row in dead {
            let name = &spec.variables[spec.tables[spec.rows[row].table].variable].name;
            self.report.diagnostics.push(
                spec.warning(spec.rows[row].span, format!("No run reaches this row of {name}.")),
            );
        }
        self.report.diagnostics.extend(unsettled_warning(spec, &unsettled));
    }
}

fn unsettled_warning(spec: &Spec, rows: &[RowId]) -> Option<Diagnostic> {
    let which =
        if rows.len() > 10 { format!("{} of the rows", rows.len()) } else { lines(spec, rows) };
    Some(spec.warning(
        spec.rows[*rows.first()?].span,
        format!("Whether a run reaches {which} was not settled within the limit."),
    ))
}

/// Runs that together use every reachable row, and the prover that found them.
pub fn covering_runs<'a>(
    spec: &Rc<Spec>,
    budget: &'a Budget<'a>,
) -> Result<(Vec<Run>, Prover), Diagnostic> {
    let mut checker = Checker::new(spec, budget);
    let _ = checker.check_tables();
    let refusal = |message: &str| Diagnostic::error(&spec.text.file, message);
    if !checker.prover.sound_tables.iter().all(|&is_sound| is_sound) {
        let refusal =
            refusal("Test vectors need tables that are proved complete, disjoint and in range.");
        return Err(refusal.hint("Run the checks, and mend the tables that fail."));
    }
    let mut runs: Vec<Run> = Vec::new();
    let [_, unsettled] = checker.visit_rows(usize::MAX, |run| runs.push(run));
    if let Some(warning) = unsettled_warning(spec, &unsettled) {
        return Err(Diagnostic { place: warning.place, ..refusal(&warning.message) }
            .hint("Allow more time."));
    }
    // A long run often covers what a short one was made for.
    runs.sort_by_key(|run| std::cmp::Reverse(run.last()));
    let mut covered = vec![false; spec.rows.len()];
    runs.retain(|run| {
        run.moments
            .iter()
            .flat_map(|moment| &moment.rows)
            .filter(|&&row| !std::mem::replace(&mut covered[row], true))
            .count()
            > 0
    });
    runs.reverse();
    Ok((runs, checker.prover))
}
