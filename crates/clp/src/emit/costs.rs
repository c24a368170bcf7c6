//! Costs over constraint variables.
//!
//! A weight that is paid exactly where it is positive, such as the tardiness
//! `W*(E-D) : E > D`, is `W * max(E-D, 0)`. Its helper variable is bounded below by both `E-D` and 0
//! before the condition is decided, and by difference constraints, since `W` stays outside.

use acsolver_ir::ground::{self, Atom, Body, Head, Literal};
use acsolver_ir::hybrid::{self, Expression};
use acsolver_ir::linear::{Linear, Relation};
use acsolver_ir::{Failure, Interrupted, Number};
use rustc_hash::FxHashMap;

use super::Emitter;
use super::conditions::Conditions;
use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Formula, Symbol};
use crate::translate;

/// The weight of each cost of a program, over the graph's symbols.
pub(super) fn weights(
    dag: &mut Dag,
    source: &hybrid::Program,
    ground: &ground::Program,
    conditions: &mut Conditions<'_>,
) -> Result<Vec<Linear>, Interrupted> {
    let bodies = only_bodies(source, ground);
    let mut weights = Vec::with_capacity(source.costs.len());
    for cost in &source.costs {
        dag.poll()?;
        let Expression::Conditional(paid, inner) = &cost.weight else {
            weights.push(translate::expression(dag, &cost.weight));
            continue;
        };
        let term = translate::expression(dag, inner);
        if term.terms().is_empty() {
            weights.push(translate::expression(dag, &cost.weight));
            continue;
        }
        let factor = term.content().gcd(term.constant());
        let factor = if term.terms()[0].1.is_negative() { -factor } else { factor };
        let term = term.divided(&factor);
        let body = bodies.get(&paid.atom()).copied().flatten().filter(|_| !paid.is_negative());
        let body = body.unwrap_or(std::slice::from_ref(paid));
        let mut clamped = None;
        for (position, &literal) in body.iter().enumerate() {
            if let Some(test) = conditions.of_literal(dag, literal)?
                && let Some(part) = signed_part(dag, &term, test)
            {
                clamped = Some((part, [&body[..position], &body[position + 1..]].concat()));
                break;
            }
        }
        let (term, tests) = clamped.unwrap_or((term, vec![*paid]));
        let tests: Vec<_> = tests.into_iter().map(|literal| dag.regular(literal)).collect();
        let test = dag.and(tests);
        weights.push(dag.choice(test, term, Linear::default()).scaled(&factor));
    }
    Ok(weights)
}

/// For the atom that says when a cost is paid, the body of its rule if it has one normal rule and no
/// other. The atom is then true exactly where that body is.
fn only_bodies<'a>(
    source: &hybrid::Program,
    ground: &'a ground::Program,
) -> FxHashMap<Atom, Option<&'a [Literal]>> {
    let mut rules = FxHashMap::<Atom, Vec<_>>::default();
    for cost in &source.costs {
        if let Expression::Conditional(paid, _) = &cost.weight {
            rules.entry(paid.atom()).or_default();
        }
    }
    if !rules.is_empty() {
        for rule in ground.rules() {
            for atom in rule.head.atoms() {
                rules.get_mut(atom).into_iter().for_each(|own| own.push((rule.head, rule.body)));
            }
        }
    }
    let only_body = |(atom, own): (Atom, Vec<_>)| match own[..] {
        [(Head::Disjunction([_]), Body::Conjunction(body))] => (atom, Some(body)),
        _ => (atom, None),
    };
    rules.into_iter().map(only_body).collect()
}

/// "The term where the test holds, and else 0" as a maximum or a minimum, if the test only asks for
/// the term's sign. The order of the operands makes the symbol's own test the same formula.
fn signed_part(dag: &mut Dag, term: &Linear, test: Formula) -> Option<Linear> {
    let zero = Linear::from(Number::ZERO);
    [Relation::GreaterEqual, Relation::LessEqual].into_iter().find_map(|side| {
        if dag.relate(term, side, &zero) == test {
            Some(dag.extremum(side, term, &zero))
        } else {
            (dag.relate(&zero, side, term) == !test).then(|| dag.extremum(side, &zero, term))
        }
    })
}

impl Emitter<'_> {
    /// Adds a cost. The constant weights of conditions go to the ground program.
    pub(super) fn add_cost(&mut self, priority: i64, weight: &Linear) -> Result<(), Failure> {
        let mut rest = Vec::new();
        for (symbol, factor) in weight.terms() {
            match self.dag.symbol(*symbol) {
                Symbol::Choice(test, then, otherwise)
                    if then.as_constant().is_some() && *otherwise == Linear::default() =>
                {
                    let weight = then.constant() * factor;
                    let condition = self.exact_literal(*test);
                    self.program.ground.costs.push(ground::Cost { priority, weight, condition });
                }
                _ => rest.push((*symbol, factor.clone())),
            }
        }
        let term = self.output_term(&Linear::new(rest, weight.constant().clone()))?;
        self.program.costs.push((priority, term));
        self.run()
    }
}
