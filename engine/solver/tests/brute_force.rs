mod random;

use auscult_core::Budget;
use auscult_solver::{Answer, Linear, Lit, Number, Solver};
use random::{NUMBERS, Point, Problem, Random};

fn solve(solver: &mut Solver, assumptions: &[Lit]) -> Answer {
    solver.solve(assumptions, &Budget::unlimited())
}

/// Every point with numbers from -2 to 2, in steps of one `parts`-th.
fn grid(parts: i64) -> Vec<Point> {
    let side = 4 * parts + 1;
    let point = |code: i64| {
        let number =
            |i: u32| &Number::from(code / 4 / side.pow(i) % side - 2 * parts) / &parts.into();
        Point([code & 1 == 1, code & 2 == 2], [0, 1, 2].map(number))
    };
    (0..4 * side.pow(3)).map(point).collect()
}

fn boxed(integers: usize) -> Problem {
    let mut problem = Problem::new(integers);
    for x in &problem.numbers {
        for side in [x.clone(), -x] {
            let within = problem.solver.at_most(&side, &2.into());
            problem.solver.assert(within);
        }
    }
    problem
}

#[test]
fn answers_models_and_cores_agree_with_enumeration() {
    let mut counts = [0, 0];
    for (integers, points, seeds) in [(NUMBERS, grid(1), 0..1_000), (0, grid(2), 1_000..1_200)] {
        for seed in seeds {
            let (mut random, mut problem) = (Random(seed), boxed(integers));
            for _ in 0..4 {
                let formulas: Vec<_> = (0..4).map(|_| random.formula(3)).collect();
                let lits: Vec<Lit> =
                    formulas.iter().map(|formula| problem.build(formula)).collect();
                match solve(&mut problem.solver, &lits) {
                    Answer::Sat(model) => {
                        let point = problem.point(&model);
                        assert!(point.1[..integers].iter().all(Number::is_integer));
                        assert!(point.1.iter().all(|x| x.abs() <= 2.into()));
                        assert!(formulas.iter().all(|formula| point.holds(formula)), "seed {seed}");
                        counts[0] += 1;
                    }
                    Answer::Unsat(core) => {
                        assert!(core.iter().all(|lit| lits.contains(lit)));
                        let blamed =
                            || formulas.iter().zip(&lits).filter(|(_, lit)| core.contains(lit));
                        let solution = points
                            .iter()
                            .any(|point| blamed().all(|(formula, _)| point.holds(formula)));
                        assert!(
                            !solution,
                            "seed {seed}: {:?}",
                            blamed().map(|(formula, _)| formula.smt()).collect::<Vec<_>>()
                        );
                        counts[1] += 1;
                    }
                    Answer::Unknown => panic!("seed {seed} is bounded, yet undecided"),
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 1_000), "{counts:?}");
}

#[test]
fn every_point_of_a_projection_extends_to_a_solution() {
    let mut other_points = 0;
    for seed in 0..600 {
        let (mut random, mut problem) = (Random(seed), Problem::new(seed as usize % 4));
        let lits = [random.formula(2), random.formula(2)].map(|formula| problem.build(&formula));
        let Answer::Sat(model) = solve(&mut problem.solver, &lits) else { continue };
        let (x, solver) = (problem.numbers[0].clone(), &mut problem.solver);
        let region = solver.project(&model, &lits, |variable| variable == x.terms()[0].0);
        let contains = |value: &Number| {
            region.inequalities.iter().all(|inequality| {
                let [(_, factor)] = inequality.sum.terms() else {
                    panic!("seed {seed}: not projected")
                };
                let total = &(factor * value) + inequality.sum.constant();
                total.is_negative() || (total.is_zero() && !inequality.is_strict)
            })
        };
        assert!(contains(&model.value(&x)), "seed {seed}");
        for value in (-3..=3).map(Number::from).filter(contains) {
            let at = solver.equal(&x, &value.into());
            let query = [&lits[..], &region.booleans, &[at]].concat();
            assert!(!matches!(solve(solver, &query), Answer::Unsat(_)), "seed {seed}");
            other_points += 1;
        }
    }
    assert!(other_points > 1_000);
}

#[test]
fn no_unbounded_integer_is_both_even_and_odd() {
    let mut solver = Solver::new();
    let [x, y, z] = [(); 3].map(|()| solver.integer());
    let even = solver.equal(&x, &(&y + &y));
    let odd = solver.equal(&x, &(&(&z + &z) + &1.into()));
    assert!(matches!(solve(&mut solver, &[even, odd]), Answer::Unsat(_)));
}

#[test]
fn a_long_chain_of_choices_keeps_its_meaning() {
    let mut solver = Solver::new();
    let mut count = Linear::from(0);
    let steps: Vec<Lit> = (0..60).map(|_| solver.boolean()).collect();
    for &step in &steps {
        count = solver.choose(step, &(&count + &1.into()), &count);
    }
    let all = solver.equal(&count, &60.into());
    assert!(
        matches!(solve(&mut solver, &[all]), Answer::Sat(model) if steps.iter().all(|&step| model.holds(step)))
    );
    assert!(matches!(solve(&mut solver, &[all, !steps[3]]), Answer::Unsat(_)));
}

#[test]
fn a_spent_budget_gives_unknown_and_the_solver_goes_on() {
    let mut solver = Solver::new();
    let pigeons: Vec<Linear> = (0..6).map(|_| solver.integer()).collect();
    let mut rules = Vec::new();
    for (index, pigeon) in pigeons.iter().enumerate() {
        rules.extend([solver.at_most(&1.into(), pigeon), solver.at_most(pigeon, &5.into())]);
        rules.extend(pigeons[..index].iter().map(|other| !solver.equal(pigeon, other)));
    }
    assert!(matches!(solver.solve(&rules, &Budget::of_looks(3)), Answer::Unknown));
    assert!(matches!(solver.solve(&rules, &Budget::unlimited().with_memory(100)), Answer::Unknown));
    assert!(matches!(solve(&mut solver, &rules[1..]), Answer::Sat(_)));
    assert!(matches!(solve(&mut solver, &rules), Answer::Unsat(_)));
}
