//! Proof by the solver. The translation only ever forgets facts, so "no counterexample" is a proof.

mod quantifiers;
mod translate;

use auscult_core::Budget;
use auscult_solver::Answer;
use translate::{Polarity, Translator};

use crate::math::{Term, enumerations, take_definitions};

const SECONDS_A_PROOF: f64 = 2.0;
const ROUNDS_OF_INSTANCES: usize = 3;

pub enum Attempt {
    Proved,
    /// Equations `name = value` that may lead to a counterexample.
    Open(Vec<Term>),
}

impl Attempt {
    pub fn is_proved(&self) -> bool {
        matches!(self, Self::Proved)
    }
}

/// Whether `goal` follows from `hypotheses`, all of them being well defined.
pub fn prove<'a>(
    hypotheses: impl IntoIterator<Item = &'a Term>,
    goal: &Term,
    budget: &Budget,
) -> Attempt {
    if budget.is_spent() {
        return Attempt::Open(Vec::new());
    }
    let budget =
        budget.portion((SECONDS_A_PROOF / budget.seconds_left()).clamp(f64::MIN_POSITIVE, 1.0));
    let mut facts: Vec<Term> = hypotheses.into_iter().flat_map(Term::conjuncts).collect();
    let mut listed = enumerations(&facts);
    listed.retain(|enumeration| enumeration.are_distinct);
    facts.retain(|fact| listed.iter().all(|enumeration| enumeration.conjunct != *fact));
    let definitions = take_definitions(&mut facts, |_, _| true);

    let mut translator = Translator::new(listed);
    for fact in [goal.negated()].iter().chain(&facts) {
        let literal = translator.formula(&fact.substitute(&definitions), Polarity::POSITIVE);
        translator.solver.assert(literal);
    }
    let mut hints = Vec::new();
    for round in 0..=ROUNDS_OF_INSTANCES {
        translator.assert_side_facts();
        match translator.solver.solve(&[], &budget) {
            Answer::Unsat(_) => return Attempt::Proved,
            Answer::Sat(model) => hints = translator.hints(&model),
            _ => break,
        }
        if round == ROUNDS_OF_INSTANCES || !translator.instantiate() {
            break;
        }
    }
    Attempt::Open(hints)
}
