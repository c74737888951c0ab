//! Prints seeded random queries as SMT-LIB, each after an `echo` of our answer, for another solver to confirm.

#[path = "../tests/random/mod.rs"]
mod random;

use auscult_core::Budget;
use auscult_solver::Answer;
use random::{BOOLEANS, NUMBERS, Problem, Random};

fn main() {
    let problems: u64 =
        std::env::args().nth(1).and_then(|count| count.parse().ok()).unwrap_or(1_000);
    for seed in 0..problems {
        let (mut random, integers) = (Random(seed), seed as usize % (NUMBERS + 1));
        let mut problem = Problem::new(integers);
        println!("(push)");
        (0..BOOLEANS).for_each(|index| println!("(declare-const b{index} Bool)"));
        for index in 0..NUMBERS {
            let (sort, cast) =
                if index < integers { ("Int", "to_real") } else { ("Real", "+ 0.0") };
            println!(
                "(declare-const n{index} {sort}) (define-fun x{index} () Real ({cast} n{index}))"
            );
        }
        let mut formulas = Vec::new();
        for _ in 0..4 {
            for formula in [random.formula(2), random.formula(2)] {
                let lit = problem.build(&formula);
                problem.solver.assert(lit);
                println!("(assert {})", formula.smt());
                formulas.push(formula);
            }
            let answer = match problem.solver.solve(&[], &Budget::of_looks(2_000)) {
                Answer::Sat(model) => {
                    assert!(formulas.iter().all(|formula| problem.point(&model).holds(formula)));
                    "sat"
                }
                Answer::Unsat(_) => "unsat",
                Answer::Unknown => "unknown",
            };
            println!("(echo \"{seed} {answer}\") (check-sat)");
            if answer != "sat" {
                break;
            }
        }
        println!("(pop)");
    }
}
