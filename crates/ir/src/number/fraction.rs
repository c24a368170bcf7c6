//! Arithmetic on fractions of machine words. Common factors are taken out before multiplying
//! (Knuth, section 4.5.1), so every gcd is one of words and results come in lowest terms.

/// In lowest terms. Both parts are at most 2^63, so two products add up within an `i128`.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    negative: bool,
    numerator: u64,
    denominator: u64,
}

impl Fraction {
    /// The denominator is positive.
    #[inline]
    pub(super) fn new(numerator: i64, denominator: i64) -> Self {
        Self {
            negative: numerator < 0,
            numerator: numerator.unsigned_abs(),
            denominator: denominator.unsigned_abs(),
        }
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> (i128, u128) {
        let (common, own, others) = cancel(self.denominator, other.denominator);
        let sum = signed(self.negative, self.numerator, others)
            + signed(other.negative, other.numerator, own);
        if common == 1 {
            return (sum, u128::from(own) * u128::from(others));
        }
        let (sum, factor) = match i64::try_from(sum) {
            Ok(word) => {
                let (factor, size, _) = cancel(word.unsigned_abs(), common);
                (signed(word < 0, size, 1), factor)
            }
            Err(_) => {
                let factor = gcd((sum.unsigned_abs() % u128::from(common)) as u64, common);
                (sum / i128::from(factor), factor)
            }
        };
        (sum, u128::from(own) * u128::from(other.denominator / factor))
    }

    #[inline]
    pub(super) fn minus(self, other: Self) -> (i128, u128) {
        self.plus(Self { negative: !other.negative, ..other })
    }

    #[inline]
    pub(super) fn times(self, other: Self) -> (i128, u128) {
        let (_, a, d) = cancel(self.numerator, other.denominator);
        let (_, c, b) = cancel(other.numerator, self.denominator);
        (signed(self.negative != other.negative, a, c), u128::from(b) * u128::from(d))
    }

    #[inline]
    pub(super) fn over(self, other: Self) -> (i128, u128) {
        assert!(other.numerator != 0, "division by zero");
        self.times(Self { numerator: other.denominator, denominator: other.numerator, ..other })
    }
}

#[inline]
fn signed(negative: bool, a: u64, b: u64) -> i128 {
    let size = i128::from(a) * i128::from(b);
    if negative { -size } else { size }
}

/// The gcd of two numbers, of which the second is not 0, and what is left of each.
#[inline]
fn cancel(a: u64, b: u64) -> (u64, u64, u64) {
    match gcd(a, b) {
        1 => (1, a, b),
        common => (common, a / common, b / common),
    }
}

/// One step of Euclid's algorithm evens out the sizes, and Stein's does the rest.
#[inline]
pub fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { b } else { 1 };
    }
    b %= a;
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}
