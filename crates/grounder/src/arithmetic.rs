//! The operators on numbers: those of clingo on integers, and exact ones on rationals.

use acsolver_ir::{Number, unknown_variant};
use acsolver_parser::ast::{BinaryOperator, UnaryOperator};

use crate::parameters::DENOMINATOR_BITS;

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Undefined,
    /// The whole part does not fit in 64 bits.
    Overflow,
    /// The denominator has too many digits.
    Precision,
}

/// A number within a computation.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub(crate) value: Number,
    /// Whether a decimal literal or a fraction went into it, which makes a division exact.
    pub(crate) exact: bool,
}

impl Operand {
    pub(crate) fn new(value: Number, decimal: bool) -> Self {
        Self { exact: decimal || !value.is_integer(), value }
    }
}

/// An operation on integers, unless it is undefined or overflows.
#[inline]
pub(crate) fn integer_unary(operator: UnaryOperator, operand: i64) -> Option<i64> {
    match operator {
        UnaryOperator::Minus => operand.checked_neg(),
        UnaryOperator::Complement => Some(!operand),
        UnaryOperator::Absolute => operand.checked_abs(),
        _ => unknown_variant(),
    }
}

/// An operation on integers, unless it is undefined or overflows.
#[inline]
pub(crate) fn integer_binary(operator: BinaryOperator, left: i64, right: i64) -> Option<i64> {
    match operator {
        BinaryOperator::Add => left.checked_add(right),
        BinaryOperator::Subtract => left.checked_sub(right),
        BinaryOperator::Multiply => left.checked_mul(right),
        BinaryOperator::Divide => left.checked_div(right),
        BinaryOperator::Remainder => (right != 0).then(|| left.wrapping_rem(right)),
        BinaryOperator::Power if right < 0 => (left != 0).then_some(0),
        // Beyond 64, only the parity of the exponent matters for a result that fits.
        BinaryOperator::Power => left.checked_pow(right.min(64 + right % 2) as u32),
        BinaryOperator::And => Some(left & right),
        BinaryOperator::Or => Some(left | right),
        BinaryOperator::Xor => Some(left ^ right),
        BinaryOperator::Max => Some(left.max(right)),
        BinaryOperator::Min => Some(left.min(right)),
        _ => unknown_variant(),
    }
}

pub(crate) fn unary(operator: UnaryOperator, operand: Operand) -> Result<Operand, Fault> {
    let value = match operator {
        UnaryOperator::Minus => -operand.value,
        UnaryOperator::Absolute => operand.value.abs(),
        UnaryOperator::Complement => {
            let word = operand.value.to_i64().and_then(|word| integer_unary(operator, word));
            word.ok_or(Fault::Undefined)?.into()
        }
        _ => unknown_variant(),
    };
    Ok(Operand { value: within_limits(value)?, exact: operand.exact })
}

pub(crate) fn binary(
    operator: BinaryOperator,
    left: &Operand,
    right: &Operand,
) -> Result<Operand, Fault> {
    let (exact, left, right) = (left.exact || right.exact, &left.value, &right.value);
    let value = match operator {
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => left * right,
        BinaryOperator::Max => left.max(right).clone(),
        BinaryOperator::Min => left.min(right).clone(),
        BinaryOperator::Divide | BinaryOperator::Remainder if right.is_zero() => {
            return Err(Fault::Undefined);
        }
        BinaryOperator::Divide if exact => left / right,
        BinaryOperator::Divide => (left / right).trunc(),
        BinaryOperator::Remainder => left - (left / right).trunc() * right,
        BinaryOperator::Power => power(left, right.to_i64().ok_or(Fault::Undefined)?, exact)?,
        BinaryOperator::And | BinaryOperator::Or | BinaryOperator::Xor => {
            let words = left.to_i64().zip(right.to_i64());
            words.and_then(|(a, b)| integer_binary(operator, a, b)).ok_or(Fault::Undefined)?.into()
        }
        _ => unknown_variant(),
    };
    Ok(Operand { value: within_limits(value)?, exact })
}

fn power(base: &Number, exponent: i64, exact: bool) -> Result<Number, Fault> {
    let base = match exponent {
        0.. => base.clone(),
        _ if base.is_zero() => return Err(Fault::Undefined),
        _ if exact => Number::ONE / base,
        _ => return Ok(Number::ZERO),
    };
    let exponent = exponent.unsigned_abs();
    (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(Number::ONE, |result, bit| {
        let square = &result * &result;
        within_limits(if exponent >> bit & 1 == 1 { square * &base } else { square })
    })
}

pub(crate) fn within_limits(value: Number) -> Result<Number, Fault> {
    if value.to_i64().is_some() {
        return Ok(value);
    }
    value.trunc().to_i64().ok_or(Fault::Overflow)?;
    let denominator = value.denominator();
    if denominator.to_f64().is_infinite() {
        let limit = (0..DENOMINATOR_BITS.ilog2()).fold(Number::from(2), |power, _| &power * &power);
        if denominator >= limit {
            return Err(Fault::Precision);
        }
    }
    Ok(value)
}
