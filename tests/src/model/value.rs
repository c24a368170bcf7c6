//! Ground terms and exact fractions, in clingo's order and with acsolver's printing.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::print::{joined, list};
use super::{CONS, Name};

/// A fraction in lowest terms, with a positive denominator.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Ratio(i128, i128);

impl Ratio {
    pub(crate) const ZERO: Self = Self(0, 1);

    pub(crate) fn new(numerator: i128, denominator: i128) -> Self {
        if denominator == 1 {
            return Self(numerator, 1);
        }
        let (mut a, mut b) = (numerator.abs(), denominator.abs());
        while b != 0 {
            (a, b) = (b, a % b);
        }
        let divisor = a * denominator.signum();
        Self(numerator / divisor, denominator / divisor)
    }

    /// Reads `-3`, `2.45` or `1/3`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if let Some((numerator, denominator)) = text.split_once('/') {
            return Some(Self::new(numerator.parse().ok()?, denominator.parse().ok()?));
        }
        let (whole, digits) = text.split_once('.').unwrap_or((text, ""));
        let scale = 10_i128.checked_pow(digits.len() as u32)?;
        Some(Self::new(format!("{whole}{digits}").parse().ok()?, scale))
    }

    pub(crate) fn integer(self) -> Option<i64> {
        (self.1 == 1).then(|| self.0.try_into().ok()).flatten()
    }

    pub(crate) fn truncated(self) -> Self {
        Self(self.0 / self.1, 1)
    }

    pub(crate) fn abs(self) -> Self {
        Self(self.0.abs(), self.1)
    }
}

impl From<i64> for Ratio {
    fn from(integer: i64) -> Self {
        Self(integer.into(), 1)
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0 * other.1).cmp(&(other.0 * self.1))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Ratio {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.0 * other.1 + other.0 * self.1, self.1 * other.1)
    }
}

impl Sub for Ratio {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.0 * other.1 - other.0 * self.1, self.1 * other.1)
    }
}

impl Mul for Ratio {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::new(self.0 * other.0, self.1 * other.1)
    }
}

impl Div for Ratio {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::new(self.0 * other.1, self.1 * other.0)
    }
}

impl Neg for Ratio {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }
}

impl fmt::Debug for Ratio {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Display for Ratio {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (0..24).find(|&places| 10_i128.pow(places) % self.1 == 0) {
            Some(0) => write!(f, "{}", self.0),
            Some(places) => {
                let scale = 10_i128.pow(places);
                let digits = self.0.abs() * (scale / self.1);
                let (sign, width) = (if self.0 < 0 { "-" } else { "" }, places as usize);
                write!(f, "{sign}{}.{:0width$}", digits / scale, digits % scale)
            }
            None => write!(f, "{}/{}", self.0, self.1),
        }
    }
}

/// A ground term or atom. The derived order is the order of terms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    Infimum,
    Number(Ratio),
    Symbol(Name),
    String(Name),
    /// The arity, which is compared first and is not 0, the name and the arguments.
    Function(usize, Name, Vec<Value>),
    Supremum,
}

impl Value {
    pub(crate) fn function(name: Name, arguments: Vec<Self>) -> Self {
        match arguments.len() {
            0 => Self::Symbol(name),
            arity => Self::Function(arity, name, arguments),
        }
    }

    pub(crate) fn number(&self) -> Option<Ratio> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// The name and arguments of an atom.
    pub(crate) fn parts(&self) -> (Name, &[Self]) {
        match self {
            Self::Symbol(name) => (name, &[]),
            Self::Function(_, name, arguments) => (name, arguments),
            _ => ("", &[]),
        }
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Number(integer.into())
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Infimum => f.write_str("#inf"),
            Self::Number(number) => number.fmt(f),
            Self::Symbol(name) => f.write_str(name),
            Self::String(text) => write!(f, "\"{text}\""),
            Self::Function(_, CONS, parts) => f.write_str(&list(parts)),
            Self::Function(_, name, arguments) => write!(f, "{name}({})", joined(arguments, ",")),
            Self::Supremum => f.write_str("#sup"),
        }
    }
}
