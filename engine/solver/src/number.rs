//! Exact rationals: machine words while they fit, big integers after.

use std::{
    cmp::Ordering,
    fmt,
    ops::{Add, Div, Mul, Neg, Sub},
    str::FromStr,
};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

const LONGEST_NUMERAL: usize = 400;

/// A rational number. Arithmetic never rounds or overflows; dividing by zero panics.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Form);

/// In lowest terms with a positive denominator, and `Small` whenever it fits, so that equal numbers have one form.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Small(i64, i64),
    Big(Box<BigRational>),
}

use Form::{Big, Small};

impl Number {
    pub const ZERO: Self = Self(Small(0, 1));
    pub const ONE: Self = Self(Small(1, 1));

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(top, _) => *top < 0,
            Big(big) => big.is_negative(),
        }
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, bottom) => *bottom == 1,
            Big(big) => big.is_integer(),
        }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(top, bottom) => top.div_euclid(*bottom).into(),
            Big(big) => Self::from_big(big.floor()),
        }
    }

    pub fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn denominator(&self) -> Self {
        match &self.0 {
            Small(_, bottom) => (*bottom).into(),
            Big(big) => Self::from_big(big.denom().clone().into()),
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        if let Small(top, 1) = self.0 { Some(top) } else { None }
    }

    /// The nearest float, for drawing only.
    pub fn to_f64(&self) -> f64 {
        self.big().to_f64().unwrap_or(f64::NAN)
    }

    /// An upper limit on the bits that the numerator or the denominator takes.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(..) => 64,
            Big(big) => big.numer().bits().max(big.denom().bits()),
        }
    }

    /// The greatest number of which both are whole multiples.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.abs(), other.abs());
        while !b.is_zero() {
            let rest = &a - &(&(&a / &b).floor() * &b);
            (a, b) = (b, rest);
        }
        a
    }

    fn big(&self) -> BigRational {
        match &self.0 {
            Small(top, bottom) => BigRational::new_raw((*top).into(), (*bottom).into()),
            Big(big) => (**big).clone(),
        }
    }

    fn from_big(big: BigRational) -> Self {
        match (big.numer().to_i64(), big.denom().to_i64()) {
            (Some(top), Some(bottom)) => Self(Small(top, bottom)),
            _ => Self(Big(Box::new(big))),
        }
    }

    fn reduced(top: i64, bottom: i64) -> Option<Self> {
        if bottom == 1 {
            return Some(Self(Small(top, 1)));
        }
        let (mut a, mut b) = (top.checked_abs()?, bottom.checked_abs()?);
        assert!(b != 0, "division by zero");
        while b != 0 {
            (a, b) = (b, a % b);
        }
        let divisor = a * bottom.signum();
        Some(Self(Small(top / divisor, bottom / divisor)))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $b:ident, $c:ident, $d:ident| $top:expr, $bottom:expr) => {
        impl $name for &Number {
            type Output = Number;

            fn $method(self, other: Self) -> Number {
                let small = || match (&self.0, &other.0) {
                    (&Small($a, $b), &Small($c, $d)) => Number::reduced($top?, $bottom?),
                    _ => None,
                };
                small().unwrap_or_else(|| Number::from_big(self.big().$method(other.big())))
            }
        }
    };
}

operator!(
    Add,
    add,
    |a, b, c, d| a.checked_mul(d)?.checked_add(c.checked_mul(b)?),
    b.checked_mul(d)
);
operator!(
    Sub,
    sub,
    |a, b, c, d| a.checked_mul(d)?.checked_sub(c.checked_mul(b)?),
    b.checked_mul(d)
);
operator!(Mul, mul, |a, b, c, d| a.checked_mul(c), b.checked_mul(d));
operator!(Div, div, |a, b, c, d| a.checked_mul(d), b.checked_mul(c));

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) if b == d => a.cmp(c),
            (&Small(a, b), &Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self(Small(value, 1))
    }
}

/// Reads `-12`, `40.01`, `1.5e-3` or `1/3`.
impl FromStr for Number {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.len() > LONGEST_NUMERAL {
            return Err("too many digits");
        }
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        let (top, bottom) = decimal(top).zip(decimal(bottom)).ok_or("not a number")?;
        if bottom.is_zero() { Err("division by zero") } else { Ok(Self::from_big(top / bottom)) }
    }
}

fn decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{}{fraction}", whole.strip_prefix(['+', '-']).unwrap_or(whole));
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - fraction.len() as i32;
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) || exponent.abs() > LONGEST_NUMERAL as i32
    {
        return None;
    }
    let size = BigRational::from(digits.parse::<BigInt>().ok()?)
        * BigRational::from(BigInt::from(10)).pow(exponent);
    Some(if whole.starts_with('-') { -size } else { size })
}

/// A decimal where that is exact and short, and otherwise a fraction.
impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(integer) = self.to_i64() {
            return write!(out, "{integer}");
        }
        let big = self.big();
        let mut scale = BigInt::one();
        for places in 0..=24 {
            if (&scale % big.denom()).is_zero() {
                let digits = (big.numer().abs() * &scale / big.denom()).to_string();
                let digits = format!("{digits:0>width$}", width = places + 1);
                let (whole, fraction) = digits.split_at(digits.len() - places);
                let sign = if big.is_negative() { "-" } else { "" };
                return write!(out, "{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" });
            }
            scale *= 10;
        }
        write!(out, "{big}")
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{self}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_arithmetic_agrees_with_big_integers_at_the_edges() {
        let edges = [i64::MIN, i64::MIN + 1, -(1 << 32), -6, -1, 0, 1, 4, 1 << 32, i64::MAX];
        let pairs = edges.iter().flat_map(|&a| edges.map(|b| (a, b))).filter(|&(_, b)| b != 0);
        let all: Vec<BigRational> =
            pairs.map(|(a, b)| BigRational::new(a.into(), b.into())).collect();
        let number = Number::from_big;
        for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            let (x, y) = (&number(a.clone()), &number(b.clone()));
            assert_eq!([x + y, x - y, x * y], [a + b, a - b, a * b].map(number));
            assert_eq!([x.floor(), x.ceil()], [a.floor(), a.ceil()].map(number));
            assert_eq!(x.cmp(y), a.cmp(b));
            assert!(b.is_zero() || x / y == number(a / b));
        }
    }

    #[test]
    fn numerals_read_and_print_exactly() {
        for text in ["0", "-12", "40.01", "-0.005", "1/3", "123456789012345678901234567890"] {
            assert_eq!(text.parse::<Number>().unwrap().to_string(), text);
        }
        assert_eq!("1.5e-3".parse::<Number>().unwrap().to_string(), "0.0015");
        for text in ["", "-", ".", "1/0", "1e9999", "1_0", "--1", "1.-2", "NaN"] {
            assert!(text.parse::<Number>().is_err(), "{text}");
        }
    }
}
