//! Queries and expressions of a hybrid program as formulas and terms.

#![warn(clippy::wildcard_enum_match_arm)]

mod violation;

use std::convert::Infallible;

use acsolver_ir::hybrid::{Expression, Goal, Query};
use acsolver_ir::linear::{Linear, Relation, Variable};
use acsolver_ir::{Interrupted, Number, unknown_variant};
use rustc_hash::FxHashMap;

use crate::arithmetic::DomainExt;
use crate::formula::{Dag, Formula, PredicateId, deeper};
use crate::project::exists;

/// The predicate of each definition.
#[derive(Clone, Debug, Default)]
pub(crate) struct Callees {
    pub(crate) predicates: Vec<Option<PredicateId>>,
    /// What a definition's own component calls in its place under negation: a copy under an odd
    /// number of negations, and its complement under an even one. Classical simplification would
    /// otherwise hide a negative loop, as in `p :- p. p :- not p.`
    pub(crate) negated: FxHashMap<(usize, bool), PredicateId>,
}

struct Translator<'a> {
    dag: &'a mut Dag,
    callees: &'a Callees,
    locals: Vec<Variable>,
    /// Conditions that rule out division by zero.
    defined: Vec<Formula>,
}

/// A query as a formula over the parameters, which its first locals stand for.
pub(crate) fn query(
    dag: &mut Dag,
    callees: &Callees,
    query: &Query,
    parameters: &[Variable],
) -> Result<Formula, Interrupted> {
    let mut locals = parameters.to_vec();
    let own = query.locals.iter().skip(parameters.len());
    locals.extend(own.map(|local| dag.local(local.domain.clone(), Some(local.name))));
    let sorts = parameters.iter().zip(&query.locals);
    let mut parts: Vec<_> = sorts.map(|(&x, local)| dag.member(&x.into(), &local.domain)).collect();
    let mut bound: Vec<_> = (parameters.len() as u32..locals.len() as u32).collect();
    visit_goals(&query.goals, &mut |goal, _| {
        if let Goal::Not(inner, _) = goal {
            bound.retain(|local| !inner.contains(local));
        }
    });
    let mut translator = Translator { dag, callees, locals, defined: Vec::new() };
    parts.push(translator.scope(&bound, &query.goals, 0)?);
    parts.append(&mut translator.defined);
    Ok(dag.and(parts))
}

/// An expression without locals as a term.
pub(crate) fn expression(dag: &mut Dag, expression: &Expression) -> Linear {
    let callees = &Callees::default();
    Translator { dag, callees, locals: Vec::new(), defined: Vec::new() }.term(expression)
}

/// Visits all goals, each with the number of negations around it.
pub(crate) fn visit_goals<'a>(goals: &'a [Goal], visit: &mut dyn FnMut(&'a Goal, usize)) {
    let mut pending = vec![(goals, 0)];
    while let Some((goals, depth)) = pending.pop() {
        for goal in goals {
            visit(goal, depth);
            if let Goal::Not(_, inner) = goal {
                pending.push((inner, depth + 1));
            } else if let Goal::Violated(global) = goal {
                global.tasks.iter().for_each(|task| visit(&task.present, depth));
            }
        }
    }
}

impl Translator<'_> {
    fn scope(
        &mut self,
        bound: &[u32],
        goals: &[Goal],
        depth: usize,
    ) -> Result<Formula, Interrupted> {
        let bound: Vec<_> = bound.iter().map(|&local| self.locals[local as usize]).collect();
        if bound.iter().any(|&x| self.dag.domain(x).is_empty()) {
            return Ok(Formula::FALSE);
        }
        let mut parts =
            goals.iter().map(|goal| self.goal(goal, depth)).collect::<Result<Vec<_>, _>>()?;
        let dag = &mut *self.dag;
        parts.extend(self.defined.extract_if(.., |f| bound.iter().any(|&x| dag.mentions(*f, x))));
        let body = dag.and(parts);
        exists(dag, &bound, body)
    }

    fn goal(&mut self, goal: &Goal, depth: usize) -> Result<Formula, Interrupted> {
        Ok(match goal {
            Goal::Compare(left, relation, right) => {
                let (left, right) = (self.term(left), self.term(right));
                self.dag.relate(&left, *relation, &right)
            }
            Goal::Member(value, domain) => {
                let value = self.term(value);
                self.dag.member(&value, domain)
            }
            Goal::Regular(literal) => self.dag.regular(*literal),
            Goal::Not(bound, goals) => !deeper(|| self.scope(bound, goals, depth + 1))?,
            Goal::Call(definition, arguments, _) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.term(argument)).collect();
                self.call(*definition, &arguments, depth)
            }
            Goal::Violated(global) => self.violation(global, depth)?,
            _ => unknown_variant(),
        })
    }

    fn call(&mut self, definition: usize, arguments: &[Linear], depth: usize) -> Formula {
        let even = depth.is_multiple_of(2);
        let Some(&stand_in) = self.callees.negated.get(&(definition, even)).filter(|_| depth > 0)
        else {
            let callee =
                self.callees.predicates[definition].expect("callees come before their callers");
            return self.dag.call(callee, arguments);
        };
        let call = self.dag.bare_call(stand_in, arguments.into()).negated_if(even);
        let sorts = self.dag.sorts(stand_in, arguments);
        self.dag.and([sorts, call])
    }

    fn term(&mut self, expression: &Expression) -> Linear {
        let symbol = |part: &Expression| Ok::<_, Infallible>(self.symbol(part));
        let Ok(term) = Expression::linearise([(expression, Number::ONE)], symbol);
        term
    }

    /// An expression that is no linear combination of others, as a term over the graph's symbols.
    fn symbol(&mut self, expression: &Expression) -> Linear {
        match expression {
            Expression::Local(index) => self.locals[*index as usize].into(),
            Expression::Absolute(inner) => {
                let inner = deeper(|| self.term(inner));
                self.dag.absolute(&inner)
            }
            Expression::Binary(operator, operands, span) => {
                let [left, right] =
                    deeper(|| operands.each_ref().map(|operand| self.term(operand)));
                if operator.divides() {
                    self.defined.push(self.dag.compare(&right, Relation::NotEqual));
                }
                self.dag.binary(*operator, &left, &right, *span)
            }
            Expression::Conditional(literal, inner) => {
                let (test, before) = (self.dag.regular(*literal), self.defined.len());
                let inner = deeper(|| self.term(inner));
                for condition in &mut self.defined[before..] {
                    *condition = self.dag.or([!test, *condition]);
                }
                self.dag.choice(test, inner, Linear::default())
            }
            Expression::Number(_)
            | Expression::Variable(_)
            | Expression::Sum(_)
            | Expression::Negation(_) => unreachable!("linear combinations are multiplied out"),
            _ => unknown_variant(),
        }
    }
}
