//! Concrete runs, built one tick at a time and confirmed by the evaluator.

use auscult_core::Budget;
use auscult_solver::{Lit, Model, Solver};

use super::{
    Stuck,
    cube::Cube,
    encode::Term,
    inside, solve,
    system::{System, Tick},
};
use crate::{run::Run, spec::Goal};

/// Calming replays the run once for each input at each tick.
const MOST_CALMED_VALUES: usize = 600;

pub fn follow(system: &System, path: &[Cube], goal: &Goal, budget: &Budget) -> Result<Run, Stuck> {
    let mut run = Run::new(&system.spec, &system.scope);
    let mut is_whole = true;
    for cube in path {
        is_whole = is_whole
            && extend(system, &mut run, |solver, tick| inside(solver, cube, &tick.state), budget)?;
    }
    is_whole = is_whole
        && extend(
            system,
            &mut run,
            |solver, tick| tick.encoder.goal(&system.spec, solver, goal),
            budget,
        )?;
    if is_whole && run.is_allowed() && run.meets(goal) {
        Ok(run)
    } else {
        Err(Stuck::Unconfirmed("the run that was found does not replay"))
    }
}

/// Adds a tick that meets `target` and changes few inputs. False if there is none.
pub fn extend(
    system: &System,
    run: &mut Run,
    target: impl FnOnce(&mut Solver, &mut Tick) -> Lit,
    budget: &Budget,
) -> Result<bool, Stuck> {
    let (spec, solver) = (&system.spec, &mut Solver::new());
    let mut tick = if run.moments.is_empty() {
        system.start(solver)
    } else {
        system.step(solver, &system.state_after(run))
    };
    let needs = [tick.allowed(solver), target(solver, &mut tick)];
    let mut wishes = Vec::new();
    for &id in system.variables.iter().filter(|&&variable| spec.is_input(variable)) {
        let old = if run.moments.is_empty() {
            spec.variables[id].initial.clone()
        } else {
            run.value(id, run.last())
        };
        wishes.push(
            tick.encoder.known[&(id, 0)]
                .equals(solver, &Term::constant(&spec.variables[id].ty.sort, old)),
        );
    }
    loop {
        match solve(solver, &[&needs[..], &wishes].concat(), budget)? {
            Ok(model) => {
                replay(run, &tick, &model);
                return Ok(true);
            }
            Err(core) => match wishes.iter().position(|wish| core.contains(wish)) {
                Some(index) => drop(wishes.remove(index)),
                None => return Ok(false),
            },
        }
    }
}

/// Steps the evaluator with the choices of a solution.
pub fn replay(run: &mut Run, tick: &Tick, model: &Model) {
    run.step(|variable| tick.encoder.known.get(&(variable, 0)).map(|term| term.value(model)));
}

/// Gives inputs their later values early wherever `still_shows` allows, so that only the changes that matter remain.
pub fn calm(mut run: Run, still_shows: impl Fn(&Run) -> bool, budget: &Budget) -> Run {
    let inputs: Vec<usize> = run
        .scope
        .variables
        .iter()
        .copied()
        .filter(|&variable| run.spec.is_input(variable))
        .collect();
    if inputs.len() * run.moments.len() > MOST_CALMED_VALUES {
        return run;
    }
    for tick in (0..run.last()).rev().take_while(|_| !budget.is_spent()) {
        for &input in &inputs {
            if run.value(input, tick) == run.value(input, tick + 1) {
                continue;
            }
            let mut trial = run.clone();
            trial.rewind(tick);
            for now in tick..=run.last() {
                trial.step(|variable| {
                    Some(run.value(
                        variable,
                        if (variable, now) == (input, tick) { tick + 1 } else { now },
                    ))
                });
            }
            if trial.is_allowed() && still_shows(&trial) {
                run = trial;
            }
        }
    }
    run
}
