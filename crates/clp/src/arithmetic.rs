//! Shorthands on linear terms, intervals and domains.

use acsolver_ir::Number;
use acsolver_ir::linear::{Domain, Interval, Linear, Variable};

pub(crate) trait LinearExt {
    fn as_constant(&self) -> Option<&Number>;
    fn coefficient(&self, variable: Variable) -> Number;
    fn without(&self, variable: Variable) -> Linear;
    fn minus(&self, other: &Linear) -> Linear;
    fn offset(&self, constant: &Number) -> Linear;
    fn negated(&self) -> Linear;
    fn divided(&self, divisor: &Number) -> Linear;
    /// The greatest rational of which all coefficients are whole multiples.
    fn content(&self) -> Number;
}

impl LinearExt for Linear {
    fn as_constant(&self) -> Option<&Number> {
        self.terms().is_empty().then(|| self.constant())
    }

    fn coefficient(&self, variable: Variable) -> Number {
        let found = self.terms().binary_search_by_key(&variable, |&(x, _)| x);
        found.map_or(Number::ZERO, |at| self.terms()[at].1.clone())
    }

    fn without(&self, variable: Variable) -> Linear {
        let others = self.terms().iter().filter(|(x, _)| *x != variable);
        Linear::new(others.cloned(), self.constant().clone())
    }

    fn minus(&self, other: &Linear) -> Linear {
        self.plus(&Number::from(-1), other)
    }

    fn offset(&self, constant: &Number) -> Linear {
        Linear::new(self.terms().iter().cloned(), self.constant() + constant)
    }

    fn negated(&self) -> Linear {
        self.scaled(&Number::from(-1))
    }

    fn divided(&self, divisor: &Number) -> Linear {
        Linear::new(self.terms().iter().map(|(x, a)| (*x, a / divisor)), self.constant() / divisor)
    }

    fn content(&self) -> Number {
        self.terms().iter().fold(Number::ZERO, |content, (_, a)| content.gcd(a))
    }
}

pub(crate) trait IntervalExt {
    fn point(value: Number) -> Interval;
    fn as_point(&self) -> Option<&Number>;
    fn is_empty(&self) -> bool;
    fn width(&self) -> Option<Number>;
    /// The values of `x + factor * y`, for `x` in this interval and `y` in the other.
    fn plus(&self, factor: &Number, other: &Interval) -> Interval;
    fn meet(&self, other: &Interval) -> Interval;
    fn join(&self, other: &Interval) -> Interval;
    /// The least interval with the same integers.
    fn whole(&self) -> Interval;
}

impl IntervalExt for Interval {
    fn point(value: Number) -> Interval {
        Interval { low: Some(value.clone()), high: Some(value) }
    }

    fn as_point(&self) -> Option<&Number> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    fn is_empty(&self) -> bool {
        matches!((&self.low, &self.high), (Some(low), Some(high)) if low > high)
    }

    fn width(&self) -> Option<Number> {
        Some(self.high.as_ref()? - self.low.as_ref()?)
    }

    fn plus(&self, factor: &Number, other: &Interval) -> Interval {
        let add = |x: &Option<Number>, y: &Option<Number>| Some(x.as_ref()? + factor * y.as_ref()?);
        let (low, high) = if factor.is_negative() {
            (&other.high, &other.low)
        } else {
            (&other.low, &other.high)
        };
        Interval { low: add(&self.low, low), high: add(&self.high, high) }
    }

    fn meet(&self, other: &Interval) -> Interval {
        let low = self.low.iter().chain(&other.low).max().cloned();
        Interval { low, high: self.high.iter().chain(&other.high).min().cloned() }
    }

    fn join(&self, other: &Interval) -> Interval {
        let low = self.low.as_ref().zip(other.low.as_ref()).map(|(a, b)| a.min(b).clone());
        let high = self.high.as_ref().zip(other.high.as_ref()).map(|(a, b)| a.max(b).clone());
        Interval { low, high }
    }

    fn whole(&self) -> Interval {
        let low = self.low.as_ref().map(Number::ceil);
        Interval { low, high: self.high.as_ref().map(Number::floor) }
    }
}

pub(crate) trait DomainExt {
    fn of(range: Interval, integer: bool) -> Domain;
    fn parts(&self) -> &[Interval];
    fn is_empty(&self) -> bool;
    fn is_integer(&self) -> bool;
    /// The least interval around a domain that is not empty.
    fn hull(&self) -> Interval;
}

impl DomainExt for Domain {
    fn of(range: Interval, integer: bool) -> Domain {
        if !integer {
            return Domain::Rationals(range);
        }
        Domain::Integers(Some(range.whole()).into_iter().filter(|part| !part.is_empty()).collect())
    }

    fn parts(&self) -> &[Interval] {
        match self {
            Domain::Integers(parts) => parts,
            Domain::Rationals(interval) => std::slice::from_ref(interval),
        }
    }

    fn is_empty(&self) -> bool {
        self.parts().iter().all(IntervalExt::is_empty)
    }

    fn is_integer(&self) -> bool {
        matches!(self, Domain::Integers(_))
    }

    fn hull(&self) -> Interval {
        match self.parts() {
            [first, .., last] => first.join(last),
            [only] if !only.is_empty() => only.clone(),
            _ => Interval::default(),
        }
    }
}

/// The integers of the intervals in their order, unless there are more than `most`.
pub(crate) fn integers(parts: &[Interval], most: usize) -> Option<Vec<Number>> {
    let mut values = Vec::new();
    for part in parts.iter().map(IntervalExt::whole) {
        let count = usize::try_from(part.width()?.to_i64()?.saturating_add(1)).unwrap_or(0);
        if count > most - values.len() {
            return None;
        }
        let low = part.low?;
        values.extend((0..count as i64).map(|step| &low + Number::from(step)));
    }
    Some(values)
}
