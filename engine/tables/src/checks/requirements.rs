//! Requirements: proved for all time, or refuted by a shortest run.

use std::rc::Rc;

use auscult_core::{Basis, Budget, Check, Verdict, wording};

use super::{Checker, QUICK_QUERIES, hollow, titled, undecided};
use crate::{
    prove::{Reach, Stuck, witness},
    run::Run,
    spec::Claim,
};

/// Once some run breaks a requirement, the search for a shortest one gets only this much more.
const QUERIES_TO_SHORTEN: usize = 10_000;

impl Checker<'_> {
    /// Tries each requirement briefly. Gives those left open, each with its place in the report.
    pub(super) fn check_requirements_quickly(&mut self) -> Vec<(usize, usize)> {
        let (spec, mut open) = (Rc::clone(&self.spec), Vec::new());
        for (index, claim) in spec.requirements.iter().enumerate() {
            let (check, hit_limit) = self.requirement(claim, QUICK_QUERIES, &self.share(3));
            if hit_limit {
                open.push((index, self.report.checks.len()));
            }
            self.report.checks.push(check);
        }
        open
    }

    pub(super) fn check_requirements_fully(&mut self, open: &[(usize, usize)]) {
        let spec = Rc::clone(&self.spec);
        for (done, &(index, position)) in
            open.iter().enumerate().take_while(|_| !self.budget.is_spent())
        {
            let budget = self.budget.portion(1.0 / ((open.len() - done) as f64 + 0.1));
            let claim = &spec.requirements[index];
            let long = self.prover.reach_by_waiting(
                &vec![(claim.formula.node, false)],
                None,
                &budget.portion(0.5),
            );
            let queries = if long.is_some() { QUERIES_TO_SHORTEN } else { usize::MAX };
            let check = match (self.requirement(claim, queries, &budget), long) {
                ((_, true), Some(run)) => {
                    let sentence =
                        format!("can fail at tick {}. There may be a shorter run.", run.last());
                    self.refuted(claim, &run, &sentence).figure("depth_high", run.last() as f64)
                }
                ((check, _), _) => check,
            };
            self.budget.found(vec![check.clone()]);
            self.report.checks[position] = check;
        }
    }

    fn requirement(&mut self, claim: &Claim, queries: usize, budget: &Budget) -> (Check, bool) {
        let (id, formula) = (&claim.name, claim.formula.node);
        let goal = vec![(formula, false)];
        let reach = self.prover.reach(&goal, None, queries, budget);
        let hit_limit = matches!(reach, Reach::Unknown(_, Stuck::Limit));
        let mut check = match reach {
            Reach::By(run) => {
                let run = witness::calm(run, |run| run.meets(&goal), self.budget);
                let sentence = format!("can fail, first at tick {}.", run.last());
                return (
                    self.refuted(claim, &run, &sentence).figure("depth", run.last() as f64),
                    false,
                );
            }
            Reach::Never(_) if self.dead_end.is_some() => hollow(id),
            Reach::Never(rows) => {
                let check = Check::new(
                    id,
                    Verdict::Holds,
                    Basis::Proved,
                    titled(&claim.title, "holds at every tick of every run."),
                );
                let check = self.rely(check, "The proof rests on", &rows);
                self.with_caveats(check, formula)
            }
            Reach::Unknown(cleared @ 1.., Stuck::Limit) => {
                let check = undecided(id, Stuck::Limit)
                    .note(format!("No run breaks it up to tick {cleared}."));
                check.figure("cleared", cleared as f64)
            }
            Reach::Unknown(_, stuck) => undecided(id, stuck),
        };
        check.places.insert(0, self.spec.text.place(claim.span));
        (check, hit_limit)
    }

    fn refuted(&mut self, claim: &Claim, run: &Run, sentence: &str) -> Check {
        self.note_rows(run);
        let mut check =
            Check::new(&claim.name, Verdict::Fails, Basis::Proved, titled(&claim.title, sentence));
        check.trace = Some(run.trace(Some(&claim.formula)));
        self.rely(
            check.at(self.spec.text.place(claim.span)),
            "The failure comes through",
            &run.causes(claim.formula.node),
        )
    }

    fn with_caveats(&self, mut check: Check, formula: usize) -> Check {
        let (spec, system) = (&self.spec, self.prover.system([formula]));
        let variables = system.variables.iter().map(|&variable| &spec.variables[variable]);
        let flawed = wording::list(
            variables
                .filter(|variable| {
                    variable.table.is_some_and(|table| !self.prover.sound_tables[table])
                })
                .map(|variable| &variable.name),
        );
        if !flawed.is_empty() {
            check = check.note(format!("Not every check of {flawed} holds. The proof allows any value of the type in a gap, and either row in an overlap."));
        }
        match wording::list(
            system.scope.assumptions.iter().map(|&index| &spec.assumptions[index].name),
        ) {
            none if none.is_empty() => check,
            names => check.note(format!("It assumes {names}.")),
        }
    }

    /// The requirements' checks stand together in the report, from `first` on.
    pub(super) fn find_vacuous_requirements(&mut self, first: usize) {
        let spec = Rc::clone(&self.spec);
        for (position, claim) in (first..).zip(&spec.requirements) {
            let Some((premise, span)) =
                claim.premise.filter(|_| self.report.checks[position].verdict == Verdict::Holds)
            else {
                continue;
            };
            let remark = match self.can_happen(&vec![(premise, true)], None, QUICK_QUERIES) {
                Reach::By(run) => {
                    self.note_rows(&run);
                    continue;
                }
                Reach::Never(_) => {
                    let warning = spec.warning(
                        span,
                        format!(
                            "The premise of {} never occurs, so the requirement says nothing.",
                            claim.name
                        ),
                    );
                    self.report.diagnostics.push(warning);
                    "It is vacuous: no run meets its premise."
                }
                Reach::Unknown(..) => "Whether any run meets its premise was not settled.",
            };
            self.report.checks[position].notes.insert(0, remark.to_owned());
        }
    }
}
