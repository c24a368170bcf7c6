//! The heads `#disjoint`, `#cumulative` and `#distinct`, as the goal that they are violated.
//!
//! The goal lists each element once, so its size is linear where that of the pairs is quadratic.

use acsolver_ir::global::Kind;
use acsolver_ir::hybrid::{Expression, Global, Goal, Pattern, Task};
use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Interrupted, Number, Span, Term};
use rustc_hash::FxHashMap;

use super::Collector;
use super::aggregates::bind;
use super::goals::{self, Formula};
use super::tuples::Item;

/// An element of one instance of the rule.
struct Element {
    present: Goal,
    /// The leading terms of its tuple, as [`Kind::fields`] names them.
    fields: Vec<Pattern>,
    origin: Span,
}

impl Collector<'_> {
    /// Says that some items violate a global constraint. `arguments` are the values of the
    /// existential variables that they share with their rule.
    pub(super) fn violation(
        &mut self,
        kind: Kind,
        items: &[Item<'_>],
        capacity: Option<Pattern>,
        arguments: &[Expression],
        origin: Span,
    ) -> Result<Formula, Interrupted> {
        let element = |item: &Item<'_>| {
            let present = bind(&item.active, arguments)?.pop();
            let mut fields = item.tuple[..kind.fields().len()].to_vec();
            fields.iter_mut().for_each(|field| goals::substitute(field, arguments));
            let present = present.unwrap_or(Goal::Regular(acsolver_ir::ground::Literal::TRUE));
            Some(Element { present, fields, origin: item.origin })
        };
        let mut elements: Vec<_> = items.iter().filter_map(element).collect();
        let is_number =
            |element: &Element| goals::as_number(&element.fields[0], self.terms).is_some();
        if kind == Kind::Distinct && !elements.iter().all(is_number) {
            if !elements.iter().all(|element| matches!(element.fields[0], Pattern::Ground(_))) {
                return self.some_pair_is_equal(&elements);
            }
            self.number_values(&mut elements);
        }
        let tasks: Vec<_> = elements.into_iter().filter_map(|it| self.task(kind, it)).collect();
        let capacity = match capacity {
            Some(bound) => self.capacity(&bound, origin),
            None => (tasks.len() > 1).then_some(Expression::Number(Number::ONE)),
        };
        Ok(capacity
            .filter(|_| !tasks.is_empty())
            .map(|capacity| vec![Goal::Violated(Box::new(Global { kind, tasks, capacity }))]))
    }

    /// The task of an element, unless one of its fields is no number.
    fn task(&mut self, kind: Kind, element: Element) -> Option<Task> {
        let mut numbers = [const { Expression::Number(Number::ONE) }; 3];
        for ((number, field), name) in numbers.iter_mut().zip(&element.fields).zip(kind.fields()) {
            let Some(value) = goals::as_number(field, self.terms) else {
                let message = format!("some elements are ignored: their {name} is not a number");
                let fields = kind.fields().join(", ");
                let help = format!("a tuple of `{}` starts with: {fields}", kind.keyword());
                self.warn_once(Diagnostic::warning(element.origin, message).with_help(help));
                return None;
            };
            *number = value;
        }
        let [start, duration, demand] = numbers;
        Some(Task { present: element.present, start, duration, demand })
    }

    /// The bound of a `#cumulative`, unless no sum exceeds it in the order of terms.
    fn capacity(&mut self, bound: &Pattern, origin: Span) -> Option<Expression> {
        if *bound == Pattern::Ground(Term::INFIMUM) {
            return Some(Expression::Number(Number::ZERO));
        }
        let number = goals::as_number(bound, self.terms);
        if number.is_none() && *bound != Pattern::Ground(Term::SUPREMUM) {
            let message = "the capacity is not a number, so it limits nothing";
            let help = "if it is a constant, give it a value with `#const`";
            self.warn_once(Diagnostic::warning(origin, message).with_help(help));
        }
        number
    }

    fn warn_once(&mut self, warning: Diagnostic) {
        if self.warned.insert(warning.span) {
            self.diagnostics.push(warning);
        }
    }

    /// Replaces ground values by integers, which are equal exactly where the values are.
    fn number_values(&mut self, elements: &mut [Element]) {
        let mut numbers = FxHashMap::default();
        for element in elements {
            let next = numbers.len() as i64;
            let number = *numbers.entry(element.fields[0].clone()).or_insert(next);
            element.fields[0] = Pattern::Ground(self.terms.integer(number));
        }
    }

    /// The violation of a `#distinct` over compound terms with constraint variables in them.
    fn some_pair_is_equal(&self, elements: &[Element]) -> Result<Formula, Interrupted> {
        let mut pairs = Vec::new();
        for (index, second) in elements.iter().enumerate() {
            self.interrupt.check()?;
            pairs.extend(elements[..index].iter().map(|first| {
                let [a, b] = [first, second].map(|element| element.fields[0].clone());
                let [p, q] = [first, second].map(|element| goals::single(element.present.clone()));
                goals::all([p, q, goals::compare(a, Relation::Equal, b, self.terms)])
            }));
        }
        Ok(goals::any(pairs))
    }
}
