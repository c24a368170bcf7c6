//! Small random systems, in shapes and number ranges that reach each solver.

use acsolver_ir::Number;
use acsolver_ir::linear::{Constraint, Domain, Interval, Linear, Relation, Variable};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer or another run.
pub(crate) fn config(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..Default::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        (config.cases, config.rng_seed) = (cases, RngSeed::Fixed(7));
    }
    config
}

pub(crate) fn var(index: usize) -> Variable {
    Variable::from_index(index)
}

pub(crate) fn integers(low: Option<i64>, high: Option<i64>) -> Domain {
    Domain::Integers([Interval { low: low.map(Into::into), high: high.map(Into::into) }].into())
}

/// The term with these coefficients for the first variables.
pub(crate) fn linear(coefficients: &[i64], constant: i64) -> Linear {
    Linear::new(coefficients.iter().enumerate().map(|(x, &a)| (var(x), a.into())), constant.into())
}

pub(crate) fn compare(coefficients: &[i64], relation: Relation, value: i64) -> Constraint {
    Constraint { linear: linear(coefficients, -value), relation }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Integers,
    Rationals,
    Mixed,
}

#[derive(Clone, Debug)]
pub(crate) struct System {
    /// The integer ones are small.
    pub(crate) domains: Vec<Domain>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) term: Linear,
    /// Whether the solver learns the ends of the integer domains from constraints only.
    unbounded: bool,
}

impl System {
    /// The same domains as the solver is to see them, with the constraints that make up for that.
    pub(crate) fn declared(&self) -> (Vec<Domain>, Vec<Constraint>) {
        let (mut domains, mut ends) = (self.domains.clone(), Vec::new());
        for (index, domain) in domains.iter_mut().enumerate().filter(|_| self.unbounded) {
            let Domain::Integers(parts) = domain else { continue };
            let mut open = parts.to_vec();
            let (low, high) = (open[0].low.take(), open[parts.len() - 1].high.take());
            for (end, relation) in [(low, Relation::GreaterEqual), (high, Relation::LessEqual)] {
                let linear = Linear::new([(var(index), Number::ONE)], -end.unwrap());
                ends.push(Constraint { linear, relation });
            }
            *parts = open.into();
        }
        (domains, ends)
    }

    /// Moves each variable's values by an offset.
    fn shifted(mut self, offsets: &[Number]) -> Self {
        for (domain, offset) in self.domains.iter_mut().zip(offsets) {
            let shift = |Interval { low, high }: &Interval| Interval {
                low: low.as_ref().map(|low| low + offset),
                high: high.as_ref().map(|high| high + offset),
            };
            *domain = match domain {
                Domain::Integers(parts) => Domain::Integers(parts.iter().map(shift).collect()),
                Domain::Rationals(interval) => Domain::Rationals(shift(interval)),
            };
        }
        for Constraint { linear, .. } in &mut self.constraints {
            let gain = linear.evaluate(offsets) - linear.constant();
            *linear = linear.plus(&Number::from(-1), &gain.into());
        }
        self
    }
}

fn domain(kind: Kind, size: i64) -> BoxedStrategy<Domain> {
    let whole =
        (-3..=1i64, vec(prop::bool::weighted(0.85), size as usize)).prop_map(|(low, present)| {
            let mut parts: Vec<[i64; 2]> = vec![[low - 1, low - 1]];
            for (value, _) in (low..).zip(present).filter(|&(_, present)| present) {
                match parts.last_mut() {
                    Some([_, high]) if *high == value - 1 => *high = value,
                    _ => parts.push([value, value]),
                }
            }
            let interval =
                |[l, h]: [i64; 2]| Interval { low: Some(l.into()), high: Some(h.into()) };
            Domain::Integers(parts.into_iter().map(interval).collect())
        });
    let end = |range| prop::option::weighted(0.7, range);
    let rational = (end(-5..=0i64), end(0..=5i64)).prop_map(|(low, high)| {
        Domain::Rationals(Interval { low: low.map(Into::into), high: high.map(Into::into) })
    });
    match kind {
        Kind::Integers => whole.boxed(),
        Kind::Rationals => rational.boxed(),
        Kind::Mixed => prop_oneof![whole, rational].boxed(),
    }
}

/// With a large `scale`, sums have nearly proportional coefficients beyond a machine word's reach.
fn constraint(count: usize, sums: u32, scale: i128) -> impl Strategy<Value = Constraint> {
    use Relation::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    let relations = [[Less, LessEqual, GreaterEqual, Greater]; 2].concat();
    let relation = select([relations, vec![Equal, NotEqual]].concat());
    let halves = (-8..=8i64).prop_map(|n| Number::from(n) / Number::from(2));
    let difference = (0..count, 0..count, halves).prop_map(|(x, y, constant)| {
        let second = (x != y).then_some((var(y), Number::from(-1)));
        Linear::new(second.into_iter().chain([(var(x), Number::ONE)]), constant)
    });
    let number = move |size: i128| {
        (-size..=size, 0..=1i128).prop_map(move |(n, d)| Number::from(n * scale + d))
    };
    let sum = (vec(number(3), count), number(6)).prop_map(|(coefficients, constant)| {
        Linear::new((0..).map(var).zip(coefficients), constant)
    });
    (difference, sum, 0..4u32, relation).prop_map(move |(difference, sum, draw, relation)| {
        Constraint { linear: if draw < sums { sum } else { difference }, relation }
    })
}

fn system(kind: Kind, sums: u32, constraints: usize) -> impl Strategy<Value = System> {
    let offset =
        select(vec![0, 0, 0, 1_000_000_000_000, (1 << 58) - 1, i64::MIN.into(), 1i128 << 100]);
    let scale = select(vec![1, 1, 1, 1, 1 << 20, 1 << 30, 1 << 61, 1i128 << 70]);
    let most = if kind == Kind::Integers { 4usize } else { 3 };
    (2..=most, offset, scale).prop_flat_map(move |(count, offset, scale)| {
        let domains = vec(domain(kind, if count == 4 { 3 } else { 5 }), count);
        let constraints = vec(constraint(count, sums, scale), 1..=constraints);
        let moved = vec(prop::bool::weighted(0.9), count);
        (domains, constraints, vec(-2..=3i64, count), prop::bool::weighted(0.4), moved).prop_map(
            move |(domains, constraints, term, unbounded, moved)| {
                let offsets: Vec<_> =
                    moved.iter().map(|&m| Number::from(offset * i128::from(m))).collect();
                System { domains, constraints, term: linear(&term, 1), unbounded }.shifted(&offsets)
            },
        )
    })
}

/// Systems of all kinds, with up to this many constraints.
pub(crate) fn systems(constraints: usize) -> impl Strategy<Value = System> {
    let kind = select(vec![Kind::Integers, Kind::Integers, Kind::Rationals, Kind::Mixed]);
    (kind, select(vec![0, 1, 3])).prop_flat_map(move |(kind, sums)| system(kind, sums, constraints))
}

/// Mostly disequalities between integers with few values.
pub(crate) fn colourings(constraints: usize) -> impl Strategy<Value = System> {
    system(Kind::Integers, 0, constraints).prop_map(|mut system| {
        for constraint in system.constraints.iter_mut().skip(2) {
            constraint.relation = Relation::NotEqual;
        }
        system
    })
}

/// Difference constraints over integers.
pub(crate) fn differences(constraints: usize) -> impl Strategy<Value = System> {
    system(Kind::Integers, 0, constraints).prop_map(|mut system| {
        system.constraints.retain(|constraint| constraint.relation != Relation::NotEqual);
        system
    })
}
