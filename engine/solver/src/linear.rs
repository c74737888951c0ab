//! Sums of multiples of variables.

use std::ops::{Add, Mul, Neg, Sub};

use crate::Number;

/// A real or integer unknown of one [`crate::Solver`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) usize);

/// A constant plus multiples of variables. Combine references with `+`, `-` and `* &Number`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// Ordered by variable, with no zero coefficient.
    pub(crate) terms: Vec<(Variable, Number)>,
    pub(crate) constant: Number,
}

impl Linear {
    pub fn terms(&self) -> &[(Variable, Number)] {
        &self.terms
    }

    pub fn constant(&self) -> &Number {
        &self.constant
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<&Number> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// `self + factor * other`.
    pub fn plus_multiple(&self, factor: &Number, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = self.terms.iter().peekable();
        for (variable, coefficient) in &other.terms {
            while let Some(term) = own.next_if(|(earlier, _)| earlier < variable) {
                terms.push(term.clone());
            }
            let mut sum = factor * coefficient;
            if let Some((_, same)) = own.next_if(|(next, _)| next == variable) {
                sum = &sum + same;
            }
            if !sum.is_zero() {
                terms.push((*variable, sum));
            }
        }
        terms.extend(own.cloned());
        Self { terms, constant: &self.constant + &(factor * &other.constant) }
    }

    pub(crate) fn coefficient(&self, variable: Variable) -> Option<&Number> {
        let index = self.terms.binary_search_by_key(&variable, |term| term.0).ok()?;
        Some(&self.terms[index].1)
    }

    pub(crate) fn substitute(&self, variable: Variable, value: &Self) -> Self {
        match self.coefficient(variable) {
            Some(factor) => self.plus_multiple(factor, &(value - &variable.into())),
            None => self.clone(),
        }
    }

    /// The positive number that, divided out, leaves coprime integer coefficients.
    pub(crate) fn content(&self) -> Number {
        self.terms.iter().fold(Number::ZERO, |gcd, (_, coefficient)| coefficient.gcd(&gcd))
    }
}

impl From<Number> for Linear {
    fn from(constant: Number) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<i64> for Linear {
    fn from(constant: i64) -> Self {
        Number::from(constant).into()
    }
}

impl From<Variable> for Linear {
    fn from(variable: Variable) -> Self {
        Self { terms: vec![(variable, Number::ONE)], constant: Number::ZERO }
    }
}

impl Add for &Linear {
    type Output = Linear;

    fn add(self, other: Self) -> Linear {
        self.plus_multiple(&Number::ONE, other)
    }
}

impl Sub for &Linear {
    type Output = Linear;

    fn sub(self, other: Self) -> Linear {
        self.plus_multiple(&Number::from(-1), other)
    }
}

impl Mul<&Number> for &Linear {
    type Output = Linear;

    fn mul(self, factor: &Number) -> Linear {
        Linear::default().plus_multiple(factor, self)
    }
}

impl Neg for &Linear {
    type Output = Linear;

    fn neg(self) -> Linear {
        self * &Number::from(-1)
    }
}
