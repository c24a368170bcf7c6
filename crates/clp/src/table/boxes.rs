//! Bounds on the arguments of a goal, which make an infinite relation finite: the Fibonacci
//! numbers up to 128 answer whether 100 is one.

use std::sync::LazyLock;

use acsolver_ir::Number;
use acsolver_ir::hybrid::Operator;
use acsolver_ir::linear::{Interval, Linear, Relation, Variable};
use rustc_hash::FxHashMap;

use super::Key;
use crate::arithmetic::{IntervalExt, LinearExt};
use crate::formula::{Dag, Formula, PredicateId, Substitution, Symbol, deeper};
use crate::parameters;

/// 2^8192 ends any recursion, which could otherwise square its way out of memory.
static HUGE: LazyLock<Number> = LazyLock::new(|| squared(13));
/// 2^512 ends the growth of an answer in rounds. No box reaches it.
static LARGE: LazyLock<Number> = LazyLock::new(|| squared(9));

fn squared(times: u32) -> Number {
    (0..times).fold(Number::from(2), |power, _| &power * &power)
}

fn reaches(number: &Number, limit: &Number) -> bool {
    number.to_i64().is_none() && (number.abs() >= *limit || number.denominator() >= *limit)
}

pub(super) fn is_huge(arguments: &[Interval]) -> bool {
    arguments
        .iter()
        .flat_map(|range| range.low.iter().chain(&range.high))
        .any(|x| reaches(x, &HUGE))
}

pub(super) fn has_huge_bound(dag: &Dag, formula: Formula) -> bool {
    has_bound(dag, formula, &HUGE)
}

pub(super) fn has_large_bound(dag: &Dag, formula: Formula) -> bool {
    has_bound(dag, formula, &LARGE)
}

fn has_bound(dag: &Dag, formula: Formula, limit: &Number) -> bool {
    formula.as_constant().is_none()
        && dag.leaves(formula, &|_| true).filter_map(|leaf| dag.as_atom(leaf)).any(|atom| {
            reaches(&atom.bound, limit)
                || dag.form(atom.form).terms().iter().any(|t| reaches(&t.1, limit))
        })
}

/// The least box around a number.
pub(crate) fn around(value: &Number) -> Interval {
    Interval {
        low: power_above(&-value).map(|power| -power),
        high: power_above(&(value + Number::ONE)),
    }
}

/// A formula over the parameters of a goal's predicate, for the arguments of the goal.
pub(super) fn restrict(dag: &mut Dag, key: &Key, formula: Formula) -> Formula {
    let parameters = dag.predicate(key.predicate).parameters.clone();
    let pairs = || parameters.iter().copied().zip(&key.arguments);
    let fixed = pairs().filter_map(|(x, range)| Some((x, range.as_point()?.clone().into())));
    let mut parts = vec![dag.substitute(formula, &mut Substitution::new(dag, fixed))];
    parts.extend(
        pairs()
            .filter(|(_, range)| range.as_point().is_none())
            .map(|(x, range)| dag.between(&x.into(), range)),
    );
    dag.and(parts)
}

/// A goal that covers a call in a context, with bounds rounded outward so that calls share goals.
/// `None` if the context leaves an argument no value.
pub(super) fn bounded(
    dag: &Dag,
    predicate: PredicateId,
    arguments: &[Linear],
    context: Formula,
) -> Option<Key> {
    let ranges = Ranges::new(dag, context);
    let arguments = dag.predicate(predicate).parameters.iter().zip(arguments).map(|(&x, term)| {
        let hull = dag.symbol_range(x);
        let range = ranges.of_term(dag, term).meet(hull);
        let range = if dag.is_integer(x) { range.whole() } else { range };
        if range.is_empty() || range.as_point().is_some() {
            return Some(range).filter(|range| !range.is_empty());
        }
        let low = range.low.and_then(|low| power_above(&-low)).map(|power| -power);
        let high = range.high.and_then(|high| power_above(&high));
        let low = low.filter(|low| hull.low.as_ref().is_none_or(|end| end < low));
        Some(Interval {
            low,
            high: high.filter(|high| hull.high.as_ref().is_none_or(|end| high < end)),
        })
    });
    Some(Key { predicate, arguments: arguments.collect::<Option<_>>()? })
}

/// 0, or a power of two, that is not below a number.
fn power_above(number: &Number) -> Option<Number> {
    let powers = std::iter::successors(Some(Number::from(4)), |power| Some(power + power));
    [Number::ZERO].into_iter().chain(powers).take(500).find(|power| power >= number)
}

/// Intervals for symbols, propagated through the comparisons of a conjunction.
pub(super) struct Ranges(FxHashMap<Variable, Interval>);

impl Ranges {
    pub(super) fn new(dag: &Dag, context: Formula) -> Self {
        let mut ranges = Self(FxHashMap::default());
        let atoms: Vec<_> =
            dag.conjuncts(context).into_iter().filter_map(|f| dag.as_atom(f)).collect();
        for atom in std::iter::repeat_n(&atoms, parameters::BOUND_PASSES).flatten() {
            let form = dag.form(atom.form);
            let mut range = ranges.of_term(dag, form);
            let end = || Some(atom.bound.clone());
            range = range.meet(&match atom.relation {
                Relation::Less | Relation::LessEqual => Interval { low: None, high: end() },
                Relation::Greater | Relation::GreaterEqual => Interval { low: end(), high: None },
                Relation::Equal => Interval { low: end(), high: end() },
                Relation::NotEqual => Interval::default(),
            });
            ranges.narrow(dag, form, &range);
        }
        ranges
    }

    pub(super) fn of_symbol(&self, dag: &Dag, symbol: Variable) -> Interval {
        let own = self.0.get(&symbol).unwrap_or(dag.symbol_range(symbol));
        let Symbol::Floor(inner) = dag.symbol(symbol) else { return own.clone() };
        let Interval { low, high } = deeper(|| self.of_term(dag, inner));
        own.meet(&Interval { low: low.map(|x| x.floor()), high: high.map(|x| x.floor()) })
    }

    fn of_term(&self, dag: &Dag, term: &Linear) -> Interval {
        let start = Interval::point(term.constant().clone());
        term.terms()
            .iter()
            .fold(start, |sum, (x, a)| sum.plus(a, &self.of_symbol(dag, *x)))
            .meet(&dag.range(term))
    }

    fn narrow(&mut self, dag: &Dag, term: &Linear, range: &Interval) {
        for (x, factor) in term.terms() {
            let share = range.plus(&Number::from(-1), &self.of_term(dag, &term.without(*x)));
            let own = Interval::point(Number::ZERO).plus(&(Number::ONE / factor), &share);
            let own = own.meet(&self.of_symbol(dag, *x));
            let own = if dag.is_integer(*x) { own.whole() } else { own };
            // Each factor of a product is at most the product over the least of the other.
            if let (Symbol::Nonlinear(Operator::Product, left, right, _), Some(high)) =
                (dag.symbol(*x), &own.high)
            {
                for (one, other) in [(left, right), (right, left)] {
                    if let Some(least) = self.of_term(dag, other).low.filter(Number::is_positive) {
                        self.narrow(
                            dag,
                            one,
                            &Interval { low: None, high: Some((high / least).max(Number::ZERO)) },
                        );
                    }
                }
            }
            self.0.insert(*x, own);
        }
    }
}
