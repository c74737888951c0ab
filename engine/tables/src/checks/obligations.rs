//! Completeness, disjointness and range, over all well-typed values that meet the assumptions.

use std::rc::Rc;

use auscult_core::{Basis, Budget, Check, FormulaPart, Verdict, wording};
use auscult_solver::{Linear, Lit, Model, Solver};

use super::{Checker, QUICK_QUERIES, hollow, lines, undecided};
use crate::{
    prove::{
        Reach, Stuck,
        encode::{Encoder, Past},
        solve, witness,
    },
    run::{Flaw, Run},
    spec::{Goal, Id, Op, Part, RowId, Spec, Table},
};

const MOST_DEFECTS: usize = 12;
const MOST_GAPS_IN_A_LEVEL: usize = 3;

#[derive(Clone)]
pub struct Defect {
    flaw: Flaw,
    rows: Vec<RowId>,
    goal: Goal,
    witness: String,
}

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

/// The values that the rows read, at the run's last tick.
fn describe(run: &Run, rows: &[RowId], flaw: Flaw) -> String {
    let spec = &run.spec;
    let result = spec.rows[rows[0]]
        .result
        .as_ref()
        .filter(|_| flaw == Flaw::OutOfRange)
        .map(|result| result.value);
    let guards = result.map_or_else(
        || rows.iter().map(|&row| spec.rows[row].guard).collect(),
        |value| vec![value, spec.rows[rows[0]].guard],
    );
    let binding = |node: Id| match &spec.nodes[node].written {
        _ if node < spec.variables.len() => {
            format!("{} = {}", spec.variables[node].name, run.show(node, run.last()))
        }
        Some((span, sort)) => {
            let written = spec.text.words(*span);
            let text = match spec.nodes[node].op {
                Op::Prev(variable, 1) if variable < spec.variables.len() => {
                    format!("prev({})", spec.variables[variable].name)
                }
                _ => written,
            };
            format!("{text} = {}", sort.show(&run.value(node, run.last())))
        }
        None => String::new(),
    };
    let read =
        spec.frontier(guards, |op| matches!(op, Op::Variable(_) | Op::Prev(..) | Op::Held(..)));
    let values = wording::list(read.into_iter().map(binding));
    match result.map(|value| run.value(value, run.last())) {
        Some(value) if !values.is_empty() => format!("{values}, giving {value}"),
        _ => values,
    }
}

/// One table in a solver, with every variable free at every tick that it reads.
struct Window<'a> {
    spec: &'a Rc<Spec>,
    table: &'a Table,
    solver: Solver,
    encoder: Encoder,
    tick: Linear,
    formulas: Vec<Id>,
}

impl<'a> Window<'a> {
    fn new(spec: &'a Rc<Spec>, table: &'a Table) -> Self {
        let mut solver = Solver::new();
        let tick = solver.integer();
        let mut encoder = Encoder::new(Past::Window(tick.clone()));
        let has_begun = solver.at_most(&1.into(), &tick);
        solver.assert(has_begun);
        let mut formulas = spec.formulas_of(table);
        for assumed in spec.assumed_for(table) {
            let holds = encoder.truth(spec, &mut solver, assumed);
            solver.assert(holds);
            formulas.push(assumed);
        }
        Self { spec, table, solver, encoder, tick, formulas }
    }

    fn encode(&mut self, goal: &Goal) -> Lit {
        self.encoder.goal(self.spec, &mut self.solver, goal)
    }

    fn solve(&mut self, query: &[Lit], budget: &Budget) -> Result<Option<Model>, Stuck> {
        if self.encoder.gave_up() {
            Err(Stuck::Limit)
        } else {
            Ok(solve(&mut self.solver, query, budget)?.ok())
        }
    }

    fn search(
        &mut self,
        flaw: Flaw,
        defects: &mut Vec<Defect>,
        budget: &Budget,
    ) -> Result<(), Stuck> {
        let (spec, table) = (self.spec, self.table);
        if flaw == Flaw::OutOfRange {
            for (row, result) in spec
                .leaves(table)
                .filter(|(_, result)| spec.nodes[result.fits].op != Op::Truth(true))
            {
                let goal = [spec.path(Some(row)), vec![(result.fits, false)]].concat();
                let query = [self.encode(&goal)];
                if defects.len() < MOST_DEFECTS
                    && let Some(model) = self.solve(&query, budget)?
                {
                    defects.push(self.confirm(flaw, vec![row], goal, &model)?);
                }
            }
            return Ok(());
        }
        for (parent, siblings) in spec.levels(table) {
            if flaw == Flaw::Gap {
                self.gaps(parent, siblings, defects, budget)?
            } else {
                self.overlaps(parent, siblings, defects, budget)?
            }
        }
        Ok(())
    }

    fn gaps(
        &mut self,
        parent: Option<RowId>,
        siblings: &[RowId],
        defects: &mut Vec<Defect>,
        budget: &Budget,
    ) -> Result<(), Stuck> {
        let none: Goal = siblings.iter().map(|&row| (self.spec.rows[row].guard, false)).collect();
        let goal = [self.spec.path(parent), none.clone()].concat();
        let (mut query, uncovered) = (vec![self.encode(&goal)], self.encode(&none));
        while query.len() <= MOST_GAPS_IN_A_LEVEL
            && defects.len() < MOST_DEFECTS
            && let Some(model) = self.solve(&query, budget)?
        {
            defects.push(self.confirm(Flaw::Gap, siblings.to_vec(), goal.clone(), &model)?);
            let region = self.solver.project(&model, &[uncovered], |_| true);
            let mut inside = region.booleans;
            for bound in region.inequalities {
                let zero = &Linear::default();
                inside.push(if bound.is_strict {
                    self.solver.less(&bound.sum, zero)
                } else {
                    self.solver.at_most(&bound.sum, zero)
                });
            }
            query.push(!self.solver.and(inside));
        }
        Ok(())
    }

    fn overlaps(
        &mut self,
        parent: Option<RowId>,
        siblings: &[RowId],
        defects: &mut Vec<Defect>,
        budget: &Budget,
    ) -> Result<(), Stuck> {
        let path = self.spec.path(parent);
        let entered = self.encode(&path);
        let guard = |row: RowId| (self.spec.rows[row].guard, true);
        let goals: Vec<(Id, bool)> = siblings.iter().map(|&row| guard(row)).collect();
        let guards: Vec<Lit> = goals.iter().map(|&goal| self.encode(&vec![goal])).collect();
        for second in 1..siblings.len() {
            let mut earlier: Vec<usize> = (0..second).collect();
            while defects.len() < MOST_DEFECTS {
                let query = [
                    entered,
                    guards[second],
                    self.solver.or(earlier.iter().map(|&first| guards[first])),
                ];
                let Some(model) = self.solve(&query, budget)? else { break };
                let found = earlier.iter().position(|&first| model.holds(guards[first]));
                let first = earlier
                    .remove(found.ok_or(Stuck::Unconfirmed("an overlap has no second row"))?);
                let goal = [&path[..], &[goals[first], goals[second]]].concat();
                defects.push(self.confirm(
                    Flaw::Overlap,
                    vec![siblings[first], siblings[second]],
                    goal,
                    &model,
                )?);
            }
        }
        Ok(())
    }

    fn confirm(
        &self,
        flaw: Flaw,
        rows: Vec<RowId>,
        goal: Goal,
        model: &Model,
    ) -> Result<Defect, Stuck> {
        let spec = self.spec;
        let mut variables = spec.reads(self.formulas.iter().copied());
        variables.sort_unstable();
        let reach =
            self.formulas.iter().map(|&formula| spec.nodes[formula].reach).max().unwrap_or(0);
        if reach.saturating_mul(variables.len()) > 2_000_000 {
            return Err(Stuck::Limit);
        }
        let tick =
            model.value(&self.tick).to_i64().map_or(reach, |tick| tick.min(reach as i64) as usize);
        let value = |variable: Id, back| match self.encoder.known.get(&(variable, back)) {
            Some(term) => term.value(model),
            None => spec.variables[variable].initial.clone(),
        };
        let run = Run::window(
            spec,
            &Rc::new(Part { variables, assumptions: Vec::new() }),
            reach,
            tick,
            value,
        );
        if !run.meets(&goal)
            || !spec.assumed_for(self.table).all(|assumed| run.holds(assumed, run.last()))
        {
            return Err(Stuck::Unconfirmed("the values that were found do not show the fault"));
        }
        Ok(Defect { witness: describe(&run, &rows, flaw), flaw, rows, goal })
    }
}
