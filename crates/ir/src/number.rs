//! Exact rationals: machine words while they fit, big numbers after that.

mod fraction;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroI64;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use self::fraction::Fraction;
pub use self::fraction::gcd;

/// An exact rational number. No operation wraps or rounds.
///
/// It prints as an integer if it is whole, else as a finite decimal, else as `1/3`.
/// Division by zero panics.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// Canonical, so that the derived equality is numeric: in lowest terms with a positive
/// denominator, and `Big` only if `Small` cannot hold the value.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, NonZeroI64),
    Big(Box<RBig>),
}

const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

impl Number {
    /// 0.
    pub const ZERO: Self = Self(Repr::Small(0, UNIT));
    /// 1.
    pub const ONE: Self = Self(Repr::Small(1, UNIT));

    /// Reads unsigned digits with an optional fractional part, such as `7` or `2.45`.
    pub fn from_decimal(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits = format!("{whole}{fraction}");
        if !digits.bytes().all(|b| b.is_ascii_digit()) {
            return None;
        }
        let scale = UBig::from(10u8).pow(fraction.len());
        Some(Self::from_big(RBig::from_parts(digits.parse().ok()?, scale)))
    }

    /// The value, if it is an integer of 64 bits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(value, UNIT) => Some(value),
            _ => None,
        }
    }

    /// A nearby float, for drawing and for heuristics.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(n, d) => *n as f64 / d.get() as f64,
            Repr::Big(big) => big.to_f64().value(),
        }
    }

    /// Whether the number is whole.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, d) => *d == UNIT,
            Repr::Big(big) => big.denominator().is_one(),
        }
    }

    /// Whether the number is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether the number is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n, _) => *n < 0,
            Repr::Big(big) => *big.numerator() < IBig::ZERO,
        }
    }

    /// Whether the number is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The greatest integer that is not above the number.
    pub fn floor(&self) -> Self {
        match &self.0 {
            Repr::Small(n, UNIT) => (*n).into(),
            Repr::Small(n, d) => n.div_euclid(d.get()).into(),
            Repr::Big(big) => Self::from_big(big.floor().into()),
        }
    }

    /// The least integer that is not below the number.
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The number rounded toward zero.
    pub fn trunc(&self) -> Self {
        if self.is_negative() { self.ceil() } else { self.floor() }
    }

    /// The denominator in lowest terms, which is positive.
    pub fn denominator(&self) -> Self {
        match &self.0 {
            Repr::Small(_, d) => d.get().into(),
            Repr::Big(big) => Self::from_big(big.denominator().clone().into()),
        }
    }

    /// The greatest rational of which both numbers are whole multiples; 0 if both are 0.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).abs();
        }
        if let (Some(a), Some(b)) = (self.to_i64(), other.to_i64()) {
            return i128::from(gcd(a.unsigned_abs(), b.unsigned_abs())).into();
        }
        (other / (self / other).denominator()).abs()
    }

    /// The least positive whole multiple of both numbers; 0 if either is 0.
    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() { Self::ZERO } else { (self / self.gcd(other) * other).abs() }
    }

    fn to_big(&self) -> Cow<'_, RBig> {
        match &self.0 {
            Repr::Small(n, UNIT) => Cow::Owned((*n).into()),
            Repr::Small(n, d) => {
                Cow::Owned(RBig::from_parts((*n).into(), d.get().unsigned_abs().into()))
            }
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    #[cold]
    fn cmp_big(&self, other: &Self) -> Ordering {
        self.to_big().cmp(&other.to_big())
    }

    fn from_big(big: RBig) -> Self {
        let denominator = i64::try_from(big.denominator()).ok().and_then(NonZeroI64::new);
        match (i64::try_from(big.numerator()), denominator) {
            (Ok(n), Some(d)) => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Box::new(big))),
        }
    }

    /// From a numerator and a positive denominator without a common factor.
    #[inline]
    fn from_lowest_terms((n, d): (i128, u128)) -> Self {
        match (i64::try_from(n), i64::try_from(d).ok().and_then(NonZeroI64::new)) {
            (Ok(n), Some(d)) => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Box::new(RBig::from_parts(n.into(), d.into())))),
        }
    }

    #[inline]
    fn fraction(&self) -> Option<Fraction> {
        match self.0 {
            Repr::Small(n, d) => Some(Fraction::new(n, d.get())),
            Repr::Big(_) => None,
        }
    }
}

macro_rules! arithmetic {
    ($op:ident, $method:ident, $word:expr, $ratio:expr) => {
        impl $op<&Number> for &Number {
            type Output = Number;
            #[inline]
            fn $method(self, other: &Number) -> Number {
                fn general(x: &Number, y: &Number) -> Number {
                    match x.fraction().zip(y.fraction()) {
                        Some((x, y)) => Number::from_lowest_terms($ratio(x, y)),
                        None => Number::from_big((&*x.to_big()).$method(&*y.to_big())),
                    }
                }
                match self.to_i64().zip(other.to_i64()).and_then(|(a, b)| $word(a, b)) {
                    Some(word) => word.into(),
                    None => general(self, other),
                }
            }
        }
        arithmetic!(@owned $op, $method, Number, Number);
        arithmetic!(@owned $op, $method, Number, &Number);
        arithmetic!(@owned $op, $method, &Number, Number);
    };
    (@owned $op:ident, $method:ident, $left:ty, $right:ty) => {
        impl $op<$right> for $left {
            type Output = Number;
            #[inline]
            fn $method(self, other: $right) -> Number {
                <&Number as $op<&Number>>::$method(&self, &other)
            }
        }
    };
    (@assign $op:ident, $assign:ident, $method:ident) => {
        impl<T: std::borrow::Borrow<Number>> $op<T> for Number {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = (&*self).$method(other.borrow());
            }
        }
    };
}

#[inline]
fn exact_quotient(a: i64, b: i64) -> Option<i64> {
    if b == 1 { Some(a) } else { (a.checked_rem(b)? == 0).then(|| a / b) }
}

arithmetic!(Add, add, i64::checked_add, Fraction::plus);
arithmetic!(Sub, sub, i64::checked_sub, Fraction::minus);
arithmetic!(Mul, mul, i64::checked_mul, Fraction::times);
arithmetic!(Div, div, exact_quotient, Fraction::over);
arithmetic!(@assign AddAssign, add_assign, add);
arithmetic!(@assign SubAssign, sub_assign, sub);
arithmetic!(@assign MulAssign, mul_assign, mul);

impl Neg for &Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        match self.0 {
            Repr::Small(n, d) if n != i64::MIN => Number(Repr::Small(-n, d)),
            _ => Number::from_big(-&*self.to_big()),
        }
    }
}

impl Neg for Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        -&self
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let product = |n: i64, d: NonZeroI64| i128::from(n) * i128::from(d.get());
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) => product(*a, *d).cmp(&product(*c, *b)),
            _ => self.cmp_big(other),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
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
    #[inline]
    fn from(value: i64) -> Self {
        Self(Repr::Small(value, UNIT))
    }
}

impl From<i32> for Number {
    #[inline]
    fn from(value: i32) -> Self {
        i64::from(value).into()
    }
}

impl From<i128> for Number {
    fn from(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| Self::from_big(value.into()), Self::from)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(value) = self.to_i64() {
            return value.fmt(f);
        }
        let (numerator, denominator) = self.to_big().into_owned().into_parts();
        if denominator.is_one() {
            return numerator.fmt(f);
        }
        let mut rest = denominator.clone();
        let places = [2u8, 5].map(|prime| rest.remove(&prime.into()).unwrap_or(0));
        if !rest.is_one() {
            return write!(f, "{numerator}/{denominator}");
        }
        let places = places[0].max(places[1]);
        let scaled = numerator.into_parts().1 * UBig::from(10u8).pow(places) / denominator;
        let digits = scaled.to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        write!(f, "{}{whole}.{fraction}", if self.is_negative() { "-" } else { "" })
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
