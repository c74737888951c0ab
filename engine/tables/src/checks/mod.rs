//! Every question about a spec, in the order in which answers are most wanted.

mod assumptions;
pub mod log;
mod obligations;
mod requirements;
mod rows;
mod scenarios;
mod unrolling;
mod window;

use std::{collections::BTreeSet, rc::Rc};

use auscult_core::{Basis, Budget, Check, Report, Verdict, wording};

pub use rows::covering_runs;

use crate::{
    prove::{Prover, Reach, Stuck},
    run::Run,
    spec::{Goal, RowId, Spec},
};

/// What a first try at a requirement, or a question that only adds a remark, may ask of the solver.
const QUICK_QUERIES: usize = 4_000;

struct Checker<'a> {
    spec: Rc<Spec>,
    budget: &'a Budget<'a>,
    prover: Prover,
    report: Report,
    /// For each row: whether some run is known to use it.
    reached: Vec<bool>,
    /// The tick that no run reaches, if the assumptions are contradictory.
    dead_end: Option<usize>,
}

pub fn analyse<'a>(spec: &Rc<Spec>, budget: &'a Budget<'a>) -> Report {
    let mut checker = Checker::new(spec, budget);
    checker.check_assumptions();
    let flawed = checker.check_tables();
    budget.found(checker.report.checks.clone());
    let first_claim = checker.report.checks.len();
    let open = checker.check_requirements_quickly();
    checker.check_scenarios();
    budget.found(checker.report.checks[first_claim..].to_vec());
    checker.check_requirements_fully(&open);
    checker.trace_defects(flawed);
    checker.find_vacuous_requirements(first_claim);
    checker.find_dead_rows();
    checker.report
}

impl<'a> Checker<'a> {
    fn new(spec: &Rc<Spec>, budget: &'a Budget<'a>) -> Self {
        let reached = vec![false; spec.rows.len()];
        Self {
            spec: Rc::clone(spec),
            budget,
            prover: Prover::new(spec),
            report: Report::default(),
            reached,
            dead_end: None,
        }
    }

    /// Time for one of `left` questions. Most are quick, so each may take much more than an equal share.
    fn share(&self, left: usize) -> Budget<'a> {
        self.budget.portion(1.0 / (left.min(3) as f64 + 0.25))
    }

    /// Whether any run meets `goal`, however long. A brief search comes first, and one of `queries` last.
    fn can_happen(&mut self, goal: &Goal, also: Option<usize>, queries: usize) -> Reach {
        let budget = self.share(2);
        match self.prover.reach(goal, also, QUICK_QUERIES, &budget) {
            open @ Reach::Unknown(_, Stuck::Limit) => match self
                .prover
                .reach_by_waiting(goal, also, &budget)
            {
                Some(run) => Reach::By(run),
                None if queries > QUICK_QUERIES => self.prover.reach(goal, also, queries, &budget),
                None => open,
            },
            settled => settled,
        }
    }

    fn note_rows(&mut self, run: &Run) {
        run.moments
            .iter()
            .flat_map(|moment| &moment.rows)
            .for_each(|&row| self.reached[row] = true);
    }

    /// Names `rows` in the check. Its places are its column of the traceability matrix.
    fn rely(&self, mut check: Check, verb: &str, rows: &BTreeSet<RowId>) -> Check {
        let spec = &self.spec;
        let rows: Vec<RowId> = rows.iter().copied().collect();
        let groups =
            rows.chunk_by(|&a, &b| spec.rows[a].table == spec.rows[b].table).map(|group| {
                let name = &spec.variables[spec.tables[spec.rows[group[0]].table].variable].name;
                format!("{name} ({})", lines(spec, group))
            });
        if !rows.is_empty() {
            check = check.note(format!("{verb} {}.", wording::list(groups)));
        }
        check.places.extend(rows.iter().map(|&row| spec.row_place(row)));
        check
    }
}

/// "line 4", "lines 4 and 7".
fn lines(spec: &Spec, rows: &[RowId]) -> String {
    let numbers = wording::list(rows.iter().map(|&row| spec.row_line(row).to_string()));
    format!("{} {numbers}", if rows.len() == 1 { "line" } else { "lines" })
}

fn undecided(id: &str, stuck: Stuck) -> Check {
    match stuck {
        Stuck::Limit => Check::new(
            id,
            Verdict::Undecided,
            Basis::Bounded,
            "The limit on time or size was reached before an answer.",
        ),
        Stuck::Unconfirmed(cause) => Check::internal_error(id, cause),
    }
}

/// For a claim that is true only because the assumptions leave nothing to check.
fn hollow(id: &str) -> Check {
    Check::new(
        id,
        Verdict::Undecided,
        Basis::Bounded,
        "Nothing contradicts it, but that proves nothing while the assumptions are contradictory.",
    )
}

/// A sentence about a claim, led by its title if it has one.
fn titled(title: &str, sentence: &str) -> String {
    let subject = if title.is_empty() { "It".to_owned() } else { format!("“{title}”") };
    format!("{subject} {sentence}")
}
