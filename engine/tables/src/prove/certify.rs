//! Checks a proof apart from the search that found it, and finds the rows that it needs.

use std::collections::BTreeSet;

use auscult_core::Budget;
use auscult_solver::{Lit, Solver};
use rustc_hash::FxHashMap;

use super::{Stuck, cube::Cube, inside, minimal_core, solve, system::System};
use crate::spec::{Goal, RowId};

/// Confirms that no run starts in one of `lemmas`, steps into one, or meets the goal outside them.
/// The proof would stand even if every row not returned gave any value of its type.
pub fn rows_needed(
    system: &System,
    lemmas: &[Cube],
    goal: &Goal,
    budget: &Budget,
) -> Result<BTreeSet<RowId>, Stuck> {
    let (spec, solver) = (&system.spec, &mut Solver::new());
    let tables = system.variables.iter().filter_map(|&variable| spec.table_of(variable));
    let rows: Vec<(RowId, Lit)> = tables
        .flat_map(|table| spec.leaves(table))
        .map(|(row, _)| (row, solver.boolean()))
        .collect();
    let switches: Vec<Lit> = rows.iter().map(|row| row.1).collect();
    let before = system.any_state(solver);
    let mut step =
        system.step_with(solver, &before, &rows.iter().copied().collect::<FxHashMap<_, _>>());
    let outside: Vec<Lit> = lemmas.iter().map(|cube| !inside(solver, cube, &before)).collect();
    let allowed = step.allowed(solver);

    // Each round takes in the lemmas that the last one leant on, until the proof is closed.
    let mut faults = vec![step.encoder.goal(spec, solver, goal)];
    let (mut used, mut proved) = (Vec::<usize>::new(), 0);
    while proved < faults.len() {
        let mut fixed = vec![allowed, solver.or(faults[proved..].iter().copied())];
        fixed.extend(used.iter().map(|&index| outside[index]).chain(switches.iter().copied()));
        proved = faults.len();
        let unused: Vec<Lit> = outside.iter().copied().filter(|lit| !fixed.contains(lit)).collect();
        let core = solve(solver, &[&fixed[..], &unused].concat(), budget)?
            .err()
            .ok_or(Stuck::Unconfirmed("the invariant is not kept by a step"))?;
        for lit in minimal_core(solver, &fixed, &unused, &core, budget) {
            used.extend(outside.iter().position(|&other| other == lit));
        }
        faults.extend(
            used[proved - 1..].iter().map(|&index| inside(solver, &lemmas[index], &step.state)),
        );
    }

    let start = system.start(solver);
    let initial: Vec<Lit> =
        used.iter().map(|&index| inside(solver, &lemmas[index], &start.state)).collect();
    let starts_inside = solver.or(initial);
    solve(solver, &[start.typed, starts_inside], budget)?
        .err()
        .ok_or(Stuck::Unconfirmed("the invariant is false at tick 0"))?;
    let mut fixed = vec![allowed, solver.or(faults)];
    fixed.extend(used.iter().map(|&index| outside[index]));
    let core = solve(solver, &[&fixed[..], &switches].concat(), budget)?
        .err()
        .ok_or(Stuck::Unconfirmed("the invariant is not inductive"))?;
    let needed = minimal_core(solver, &fixed, &switches, &core, budget);
    Ok(rows.into_iter().filter(|(_, switch)| needed.contains(switch)).map(|(row, _)| row).collect())
}
