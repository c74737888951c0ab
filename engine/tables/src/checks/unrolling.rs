//! All runs of a fixed length, in one solver.

use auscult_core::Budget;
use auscult_solver::{Lit, Model, Solver};

use crate::{
    prove::{
        Stuck,
        system::{System, Tick},
        witness,
    },
    run::Run,
};

const LARGEST: usize = 1_000_000;

pub struct Unrolling {
    pub system: System,
    pub solver: Solver,
    pub ticks: Vec<Tick>,
    /// For each assumption of the scope: a switch that makes it bind at every tick.
    pub switches: Vec<Lit>,
}

impl Unrolling {
    pub fn new(system: System) -> Self {
        let mut solver = Solver::new();
        let start = system.start(&mut solver);
        solver.assert(start.typed);
        let switches = system.scope.assumptions.iter().map(|_| solver.boolean()).collect();
        Self { system, solver, ticks: vec![start], switches }
    }

    pub fn grow_to(&mut self, last: usize, budget: &Budget) -> Result<(), Stuck> {
        for next in self.ticks.len()..=last {
            if budget.is_spent() || self.solver.size() > LARGEST {
                return Err(Stuck::Limit);
            }
            let tick = self.system.step(&mut self.solver, &self.ticks[next - 1].state);
            self.solver.assert(tick.typed);
            for (&switch, &holds) in self.switches.iter().zip(&tick.assumed) {
                self.solver.assert_any([!switch, holds]);
            }
            self.ticks.push(tick);
        }
        Ok(())
    }

    /// The assumptions whose switches are in `core`.
    pub fn assumptions_in(&self, core: &[Lit]) -> Vec<usize> {
        let all = self.system.scope.assumptions.iter().zip(&self.switches);
        all.filter(|(_, switch)| core.contains(switch)).map(|(&index, _)| index).collect()
    }

    pub fn replay(&self, model: &Model) -> Result<Run, Stuck> {
        let mut run = Run::new(&self.system.spec, &self.system.scope);
        self.ticks.iter().for_each(|tick| witness::replay(&mut run, tick, model));
        if run.is_allowed() {
            Ok(run)
        } else {
            Err(Stuck::Unconfirmed("the run that was found breaks an assumption"))
        }
    }
}
