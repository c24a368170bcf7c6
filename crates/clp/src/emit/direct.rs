//! The fast path: a query that is one linear comparison of value variables becomes a constraint
//! without passing through the formula graph.

#![warn(clippy::wildcard_enum_match_arm)]

use std::cmp::Ordering;

use acsolver_ir::Number;
use acsolver_ir::hybrid::{Expression, Goal, Query};
use acsolver_ir::linear::{Constraint, Interval, Linear, Relation};

use crate::arithmetic::{IntervalExt, LinearExt};
use crate::formula::{Dag, Symbol};
use crate::parameters;

/// Whether a query surely mentions no literal, so that translating it can wait.
pub(super) fn is_shallow(query: &Query) -> bool {
    fn plain(expression: &Expression, depth: usize) -> bool {
        !matches!(
            expression,
            Expression::Conditional(..) | Expression::Local(_) | Expression::Absolute(_)
        ) && expression.children().iter().all(|child| depth > 0 && plain(child, depth - 1))
    }
    query.goals.iter().all(|goal| {
        let mut shallow = matches!(goal, Goal::Compare(..) | Goal::Member(..));
        if shallow {
            goal.visit_terms(&mut |term| shallow &= plain(term, parameters::SHALLOW_DEPTH));
        }
        shallow
    })
}

/// The comparison that a query is, unless it is anything more.
pub(super) fn comparison(dag: &Dag, query: &Query) -> Option<Constraint> {
    let mut goals = query.goals.iter().filter(|goal| {
        let Goal::Member(Expression::Variable(x), domain) = goal else { return true };
        !matches!(dag.symbol(*x), Symbol::Variable(own, _) if own == domain)
    });
    let (Some(Goal::Compare(left, relation, right)), None, []) =
        (goals.next(), goals.next(), &query.locals[..])
    else {
        return None;
    };
    let sides = [(right, Number::from(-1)), (left, Number::ONE)];
    let linear = Expression::linearise(sides, |_| Err(())).ok()?;
    Some(Constraint { linear, relation: *relation })
}

/// A constraint with coprime coefficients, not strict over integers, or its truth if the domains
/// decide that.
pub(super) fn normalise(
    dag: &Dag,
    Constraint { mut linear, mut relation }: Constraint,
) -> Result<Constraint, bool> {
    let terms = linear.terms();
    if !terms.iter().all(|(_, a)| matches!(a.to_i64(), Some(1 | -1))) {
        linear = linear.divided(&linear.content());
    }
    let (terms, constant) = (linear.terms(), linear.constant());
    if terms.iter().all(|(x, _)| dag.is_integer(*x)) {
        let (tight, constant) = match relation {
            Relation::Less => (Relation::LessEqual, constant.floor() + Number::ONE),
            Relation::Greater => (Relation::GreaterEqual, constant.ceil() - Number::ONE),
            _ if constant.is_integer() => (relation, constant.clone()),
            Relation::LessEqual => (relation, constant.ceil()),
            Relation::GreaterEqual => (relation, constant.floor()),
            Relation::Equal | Relation::NotEqual => return Err(relation == Relation::NotEqual),
        };
        if constant != *linear.constant() {
            linear = Linear::new(terms.iter().cloned(), constant);
        }
        relation = tight;
    }
    let start = Interval::point(linear.constant().clone());
    let range = linear.terms().iter().fold(start, |sum, (x, a)| sum.plus(a, dag.symbol_range(*x)));
    let low = range.low.map_or(Ordering::Less, |low| low.cmp(&Number::ZERO));
    let high = range.high.map_or(Ordering::Greater, |high| high.cmp(&Number::ZERO));
    let signs = [Ordering::Less, Ordering::Equal, Ordering::Greater];
    let first = relation.holds(low);
    match signs
        .into_iter()
        .filter(|sign| (low..=high).contains(sign))
        .all(|sign| relation.holds(sign) == first)
    {
        true => Err(first),
        false => Ok(Constraint { linear, relation }),
    }
}
