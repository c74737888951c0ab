//! Goals behind long timers: reach a row quickly, then keep the inputs still and let time pass.

use auscult_core::Budget;

use super::{Prover, Reach};
use crate::{run::Run, spec::Goal};

const MOST_STARTS: usize = 48;
const QUERIES_FOR_A_START: usize = 200;
const MOST_VALUES: usize = 1_000_000;
const MOST_BITS: u64 = 256;

impl Prover {
    /// A run that meets `goal`, not always a shortest. Finding none proves nothing.
    pub fn reach_by_waiting(
        &mut self,
        goal: &Goal,
        also: Option<usize>,
        budget: &Budget,
    ) -> Option<Run> {
        if budget.is_spent() {
            return None;
        }
        let system = self.system(goal.iter().map(|&(formula, _)| formula).chain(also));
        let spec = &system.spec;
        let conditions = system.longest_streaks.keys().map(|&condition| vec![(condition, true)]);
        let tables = || system.variables.iter().filter_map(|&variable| spec.table_of(variable));
        let rows =
            tables().flat_map(|table| spec.leaves(table)).map(|(row, _)| spec.path(Some(row)));
        let memory = system.registers.len() + system.longest_streaks.values().sum::<usize>();
        for start in conditions.chain(rows).take(MOST_STARTS) {
            let Reach::By(lead) = self.reach(&start, None, QUERIES_FOR_A_START, budget) else {
                continue;
            };
            let mut run = Run::new(spec, &system.scope);
            let mut still = 0;
            while still <= memory + lead.last()
                && run.moments.len() * system.scope.variables.len().max(1) < MOST_VALUES
            {
                let tick = run.moments.len();
                let is_led = |variable: &usize| {
                    tick <= lead.last() && lead.scope.variables.contains(variable)
                };
                run.step(|variable| is_led(&variable).then(|| lead.value(variable, tick)));
                let values = &run.moments[tick].values;
                let is_too_much = tick % 64 == 63 && budget.is_spent()
                    || values.iter().any(|value| value.bits() > MOST_BITS);
                if is_too_much || run.broken_assumptions(tick).next().is_some() {
                    break;
                }
                if tick > 0 && run.meets(goal) {
                    return Some(run).filter(Run::is_allowed);
                }
                still =
                    if tick > 0 && *values == run.moments[tick - 1].values { still + 1 } else { 0 };
            }
        }
        None
    }
}
