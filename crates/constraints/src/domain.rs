//! Questions about domains, in time logarithmic in their number of intervals.

use acsolver_ir::Number;
use acsolver_ir::linear::{Domain, Interval};

use crate::delta::Delta;

/// The intervals, in ascending order.
pub(crate) fn parts(domain: &Domain) -> &[Interval] {
    match domain {
        Domain::Integers(parts) => parts,
        Domain::Rationals(interval) => std::slice::from_ref(interval),
    }
}

pub(crate) fn is_integer(domain: &Domain) -> bool {
    matches!(domain, Domain::Integers(_))
}

/// The least and the greatest value, where they exist.
pub(crate) fn ends(domain: &Domain) -> [Option<&Number>; 2] {
    let parts = parts(domain);
    [parts.first().and_then(|p| p.low.as_ref()), parts.last().and_then(|p| p.high.as_ref())]
}

/// The index of the first interval that does not end below a value.
pub(crate) fn part_from(domain: &Domain, value: &Number) -> usize {
    parts(domain).partition_point(|part| part.high.as_ref().is_some_and(|high| high < value))
}

/// The values of the domain next to a number that lies between two of its intervals.
pub(crate) fn hole_around<'a>(domain: &'a Domain, value: &Number) -> Option<[&'a Number; 2]> {
    let (parts, next) = (parts(domain), part_from(domain, value));
    let above = parts.get(next)?.low.as_ref().filter(|low| *low > value)?;
    Some([parts[next.checked_sub(1)?].high.as_ref()?, above])
}

/// The least value at or above `value` that is of the right kind and in no hole; with `negated`,
/// of the negated domain.
pub(crate) fn round_up(domain: &Domain, negated: bool, value: Delta) -> Delta {
    if !is_integer(domain) {
        return value;
    }
    let whole = value.ceil();
    Delta::from(match negated {
        false => hole_around(domain, &whole).map_or(whole, |[_, above]| above.clone()),
        true => hole_around(domain, &-&whole).map_or(whole, |[below, _]| -below),
    })
}
