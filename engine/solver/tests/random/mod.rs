//! Seeded random formulas, each with a plain evaluator and an SMT-LIB text.

use auscult_solver::{Linear, Lit, Model, Number, Solver};

pub const NUMBERS: usize = 3;
pub const BOOLEANS: usize = 2;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn small(&mut self) -> i64 {
        self.below(9) as i64 - 4
    }

    fn term(&mut self, depth: usize) -> Box<Term> {
        Box::new(match self.below(if depth == 0 { 3 } else { 9 }) {
            0 => Term::Constant(self.small()),
            1 | 2 => Term::Variable(self.below(NUMBERS)),
            3 | 4 => Term::Sum(self.term(depth - 1), self.term(depth - 1)),
            5 | 6 => Term::Scaled(self.small(), 1 + self.below(3) as i64, self.term(depth - 1)),
            7 => Term::Floor(self.term(depth - 1)),
            _ => Term::Choice(self.formula(depth - 1), self.term(depth - 1), self.term(depth - 1)),
        })
    }

    pub fn formula(&mut self, depth: usize) -> Box<Formula> {
        Box::new(match self.below(if depth == 0 { 4 } else { 8 }) {
            0 => Formula::Boolean(self.below(BOOLEANS)),
            kind @ 1..=3 => {
                Formula::Compare(["<", "<=", "="][kind - 1], self.term(depth), self.term(depth))
            }
            4 => Formula::Not(self.formula(depth - 1)),
            kind => Formula::Join(
                ["and", "or", "="][kind - 5],
                self.formula(depth - 1),
                self.formula(depth - 1),
            ),
        })
    }
}

pub enum Term {
    Constant(i64),
    Variable(usize),
    Sum(Box<Term>, Box<Term>),
    Scaled(i64, i64, Box<Term>),
    Floor(Box<Term>),
    Choice(Box<Formula>, Box<Term>, Box<Term>),
}

pub enum Formula {
    Boolean(usize),
    Compare(&'static str, Box<Term>, Box<Term>),
    Not(Box<Formula>),
    Join(&'static str, Box<Formula>, Box<Formula>),
}

pub struct Point(pub [bool; BOOLEANS], pub [Number; NUMBERS]);

pub struct Problem {
    pub solver: Solver,
    pub booleans: [Lit; BOOLEANS],
    pub numbers: [Linear; NUMBERS],
}

impl Problem {
    pub fn new(integers: usize) -> Self {
        let mut solver = Solver::new();
        let booleans = std::array::from_fn(|_| solver.boolean());
        let numbers =
            std::array::from_fn(|i| if i < integers { solver.integer() } else { solver.real() });
        Self { solver, booleans, numbers }
    }

    pub fn point(&self, model: &Model) -> Point {
        Point(
            self.booleans.map(|lit| model.holds(lit)),
            self.numbers.each_ref().map(|x| model.value(x)),
        )
    }

    fn term(&mut self, term: &Term) -> Linear {
        match term {
            Term::Constant(value) => (*value).into(),
            Term::Variable(index) => self.numbers[*index].clone(),
            Term::Sum(a, b) => &self.term(a) + &self.term(b),
            Term::Scaled(top, bottom, a) => {
                &self.term(a) * &(&Number::from(*top) / &Number::from(*bottom))
            }
            Term::Floor(a) => {
                let a = self.term(a);
                self.solver.floor(&a)
            }
            Term::Choice(condition, a, b) => {
                let (condition, a, b) = (self.build(condition), self.term(a), self.term(b));
                self.solver.choose(condition, &a, &b)
            }
        }
    }

    pub fn build(&mut self, formula: &Formula) -> Lit {
        match formula {
            Formula::Boolean(index) => self.booleans[*index],
            Formula::Not(a) => !self.build(a),
            Formula::Compare(operator, a, b) => match (*operator, self.term(a), self.term(b)) {
                ("<", a, b) => self.solver.less(&a, &b),
                ("<=", a, b) => self.solver.at_most(&a, &b),
                (_, a, b) => self.solver.equal(&a, &b),
            },
            Formula::Join(operator, a, b) => match (*operator, self.build(a), self.build(b)) {
                ("and", a, b) => self.solver.and([a, b]),
                ("or", a, b) => self.solver.or([a, b]),
                (_, a, b) => self.solver.iff(a, b),
            },
        }
    }
}

impl Point {
    fn value(&self, term: &Term) -> Number {
        match term {
            Term::Constant(value) => (*value).into(),
            Term::Variable(index) => self.1[*index].clone(),
            Term::Sum(a, b) => &self.value(a) + &self.value(b),
            Term::Scaled(top, bottom, a) => &(&self.value(a) * &(*top).into()) / &(*bottom).into(),
            Term::Floor(a) => self.value(a).floor(),
            Term::Choice(condition, a, b) => self.value(if self.holds(condition) { a } else { b }),
        }
    }

    pub fn holds(&self, formula: &Formula) -> bool {
        match formula {
            Formula::Boolean(index) => self.0[*index],
            Formula::Not(a) => !self.holds(a),
            Formula::Compare("<", a, b) => self.value(a) < self.value(b),
            Formula::Compare("<=", a, b) => self.value(a) <= self.value(b),
            Formula::Compare(_, a, b) => self.value(a) == self.value(b),
            Formula::Join("and", a, b) => self.holds(a) && self.holds(b),
            Formula::Join("or", a, b) => self.holds(a) || self.holds(b),
            Formula::Join(_, a, b) => self.holds(a) == self.holds(b),
        }
    }
}

impl Term {
    fn smt(&self) -> String {
        let real =
            |value: i64| if value < 0 { format!("(- {}.0)", -value) } else { format!("{value}.0") };
        match self {
            Self::Constant(value) => real(*value),
            Self::Variable(index) => format!("x{index}"),
            Self::Sum(a, b) => format!("(+ {} {})", a.smt(), b.smt()),
            Self::Scaled(top, bottom, a) => {
                format!("(* (/ {} {bottom}.0) {})", real(*top), a.smt())
            }
            Self::Floor(a) => format!("(to_real (to_int {}))", a.smt()),
            Self::Choice(condition, a, b) => {
                format!("(ite {} {} {})", condition.smt(), a.smt(), b.smt())
            }
        }
    }
}

impl Formula {
    pub fn smt(&self) -> String {
        match self {
            Self::Boolean(index) => format!("b{index}"),
            Self::Not(a) => format!("(not {})", a.smt()),
            Self::Compare(operator, a, b) => format!("({operator} {} {})", a.smt(), b.smt()),
            Self::Join(operator, a, b) => format!("({operator} {} {})", a.smt(), b.smt()),
        }
    }
}
