//! Slow answers from the definitions: integers are enumerated, and rationals are eliminated.

use acsolver_constraints::Extreme;
use acsolver_ir::Number;
use acsolver_ir::linear::{Constraint, Domain, Linear, Relation, Variable};

/// `linear < 0` if the flag is set, and else `linear <= 0`.
type Inequality = (Linear, bool);

fn minus(linear: &Linear) -> Linear {
    linear.scaled(&Number::from(-1))
}

fn difference(a: impl Into<Linear>, b: impl Into<Linear>) -> Linear {
    a.into().plus(&Number::from(-1), &b.into())
}

/// All values of the integer variables, with 0 for the rational ones.
pub(crate) fn points(domains: &[Domain]) -> Vec<Vec<Number>> {
    domains.iter().fold(vec![Vec::new()], |points, domain| {
        let mut values = Vec::new();
        match domain {
            Domain::Rationals(_) => values.push(Number::ZERO),
            Domain::Integers(parts) => {
                for part in parts.iter() {
                    let next = |value: &Number| Some(value + Number::ONE);
                    let all = std::iter::successors(part.low.clone(), next);
                    values.extend(all.take_while(|value| part.contains(value)));
                }
            }
        }
        let extend = |point: &Vec<Number>, value| [&point[..], &[value]].concat();
        points.iter().flat_map(|point| values.iter().map(|v| extend(point, v.clone()))).collect()
    })
}

/// A term with the values of the integer variables put in.
fn substitute(linear: &Linear, domains: &[Domain], point: &[Number]) -> Linear {
    let is_rational = |x: &Variable| matches!(domains[x.index()], Domain::Rationals(_));
    let rest = linear.terms().iter().filter(|(x, _)| is_rational(x)).cloned();
    Linear::new(rest, linear.evaluate(point))
}

/// The convex cases of the constraints at a point, over the rational variables.
fn cases(domains: &[Domain], constraints: &[Constraint], point: &[Number]) -> Vec<Vec<Inequality>> {
    let mut ends = Vec::new();
    for (index, domain) in domains.iter().enumerate() {
        if let (Domain::Rationals(interval), x) = (domain, Variable::from_index(index)) {
            ends.extend(interval.low.clone().map(|low| (difference(low, x), false)));
            ends.extend(interval.high.clone().map(|high| (difference(x, high), false)));
        }
    }
    let mut cases = vec![ends];
    for Constraint { linear, relation } in constraints {
        let term = substitute(linear, domains, point);
        if term.terms().is_empty() {
            if relation.holds(term.constant().cmp(&Number::ZERO)) {
                continue;
            }
            return Vec::new();
        }
        let options = match relation {
            Relation::Less => vec![vec![(term, true)]],
            Relation::LessEqual => vec![vec![(term, false)]],
            Relation::Greater => vec![vec![(minus(&term), true)]],
            Relation::GreaterEqual => vec![vec![(minus(&term), false)]],
            Relation::Equal => vec![vec![(minus(&term), false), (term, false)]],
            Relation::NotEqual => vec![vec![(minus(&term), true)], vec![(term, true)]],
        };
        let combine =
            |case: &Vec<_>| options.iter().map(|o| [&case[..], o].concat()).collect::<Vec<_>>();
        cases = cases.iter().flat_map(combine).collect();
    }
    cases
}

/// Eliminates the first `count` variables. `None` if that shows a contradiction.
fn eliminate(mut system: Vec<Inequality>, count: usize) -> Option<Vec<Inequality>> {
    for x in (0..count).map(Variable::from_index) {
        let (mut upper, mut lower, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for (linear, strict) in system {
            match linear.terms().iter().find(|(y, _)| *y == x).map(|(_, a)| a.clone()) {
                Some(a) => if a.is_positive() { &mut upper } else { &mut lower }
                    .push((linear.scaled(&(Number::ONE / a.abs())), strict)),
                None => rest.push((linear, strict)),
            }
        }
        for (a, s) in &upper {
            rest.extend(lower.iter().map(|(b, t)| (a.plus(&Number::ONE, b), s | t)));
        }
        rest.sort();
        rest.dedup();
        system = rest;
    }
    let (constants, rest): (Vec<_>, _) =
        system.into_iter().partition(|(l, _)| l.terms().is_empty());
    let holds =
        |(l, strict): &Inequality| l.constant().is_negative() || !strict && l.constant().is_zero();
    constants.iter().all(holds).then_some(rest)
}

pub(crate) fn is_feasible(domains: &[Domain], constraints: &[Constraint]) -> bool {
    let mut cases = points(domains).into_iter().flat_map(|p| cases(domains, constraints, &p));
    cases.any(|case| eliminate(case, domains.len()).is_some())
}

/// The least value of a term, unless there is no solution.
pub(crate) fn minimum(
    domains: &[Domain],
    constraints: &[Constraint],
    term: &Linear,
) -> Option<Extreme> {
    let ceiling = Variable::from_index(domains.len());
    let mut minima = Vec::new();
    for point in points(domains) {
        for mut case in cases(domains, constraints, &point) {
            case.push((difference(substitute(term, domains, &point), ceiling), false));
            let floor = |(l, strict): Inequality| (-l.constant() / &l.terms()[0].1, strict);
            minima.extend(
                eliminate(case, domains.len()).map(|rest| rest.into_iter().map(floor).max()),
            );
        }
    }
    Some(match minima.into_iter().min()? {
        None => Extreme::Unbounded,
        Some((value, false)) => Extreme::Attained(value),
        Some((value, true)) => Extreme::Limit(value),
    })
}

#[track_caller]
pub(crate) fn assert_solution(domains: &[Domain], constraints: &[Constraint], values: &[Number]) {
    assert_eq!(domains.len(), values.len());
    assert!(domains.iter().zip(values).all(|(domain, value)| domain.contains(value)), "{values:?}");
    for constraint in constraints {
        assert!(constraint.holds(values), "{constraint:?} fails for {values:?}");
    }
}
