//! Steps a spec by hand, on the evaluator that confirms counterexamples.

use std::rc::Rc;

use auscult_core::{Binding, Diagnostic, Options, wording::quote};
use rustc_hash::FxHashMap;

use crate::{
    run::Run,
    spec::{Id, Spec},
    view::Frame,
};

const MOST_BITS: u64 = 4_096;

pub struct Simulator {
    run: Run,
    variables: FxHashMap<String, Id>,
}

impl Simulator {
    pub fn new(file: &str, text: &str) -> Result<Self, Vec<Diagnostic>> {
        let spec = Rc::new(Spec::read(file, text, &Options::default())?);
        let variables =
            spec.variables.iter().map(|variable| variable.name.clone()).zip(0..).collect();
        Ok(Self { run: Run::new(&spec, &Rc::new(spec.scope(0..spec.variables.len()))), variables })
    }

    /// How many ticks there are, tick 0 included.
    pub fn ticks(&self) -> usize {
        self.run.moments.len()
    }

    /// Keeps the first `ticks` ticks.
    pub fn rewind(&mut self, ticks: usize) {
        self.run.rewind(ticks);
    }

    /// A variable's value at the latest tick.
    pub fn value(&self, name: &str) -> Option<String> {
        Some(self.run.show(*self.variables.get(name)?, self.ticks().checked_sub(1)?))
    }

    /// Adds a tick. Inputs that are not given keep their values, and unknown names are passed over.
    /// A value for a table's variable counts only where the table has a gap or an overlap.
    pub fn step(&mut self, given: &[Binding]) -> Result<Frame, String> {
        let spec = Rc::clone(&self.run.spec);
        let mut proposals = FxHashMap::default();
        for Binding { name, value } in given {
            let Some(&id) = self.variables.get(name) else { continue };
            let ty = &spec.variables[id].ty;
            match ty.sort.read(value).filter(|value| ty.contains(value)) {
                Some(value) => drop(proposals.insert(id, value)),
                None if spec.is_input(id) => {
                    return Err(format!(
                        "{name} cannot be {}: its type is {}.",
                        quote(value),
                        ty.describe()
                    ));
                }
                None => {}
            }
        }
        if self
            .run
            .moments
            .last()
            .is_some_and(|moment| moment.values.iter().any(|value| value.bits() > MOST_BITS))
        {
            return Err("An exact value has grown past 1200 digits, so the simulation stops here."
                .to_owned());
        }
        self.run.step(|variable| proposals.get(&variable).cloned());
        let (run, tick) = (&self.run, self.run.last());
        let moment = &run.moments[tick];
        let rows = moment
            .rows
            .iter()
            .flat_map(|&row| std::iter::successors(Some(row), |&row| spec.rows[row].parent));
        let broken = spec
            .requirements
            .iter()
            .filter(|claim| tick > 0 && !run.holds(claim.formula.node, tick));
        let assumptions = run
            .broken_assumptions(tick)
            .map(|index| format!("The assumption {} does not hold.", spec.assumptions[index].name));
        let flaws = moment
            .flaws
            .iter()
            .map(|&(variable, flaw)| flaw.sentence(&spec.variables[variable].name));
        Ok(Frame {
            values: (0..spec.variables.len()).map(|variable| run.show(variable, tick)).collect(),
            lines: rows.map(|row| spec.row_line(row)).collect(),
            broken: broken.map(|claim| claim.name.clone()).collect(),
            warnings: assumptions.chain(flaws).collect(),
        })
    }
}
