//! The ground elements of one instance of an aggregate.

use acsolver_ir::ground::Literal;
use acsolver_ir::{Diagnostic, Number, Span, Term};
use acsolver_parser::ast::AggregateFunction;

use crate::evaluation::Evaluator;
use crate::output::Output;
use crate::report::quote;
use crate::store::Tuples;

/// A set of tuples. Each is called an entry, and goes by its number.
#[derive(Default)]
pub(crate) struct Elements {
    pub(crate) tuples: Tuples,
    pub(crate) conditions: Alternatives,
    /// For a conditional literal or head only.
    pub(crate) consequents: Alternatives,
}

/// A disjunction of conjunctions for each entry.
#[derive(Default)]
pub(crate) struct Alternatives {
    states: Vec<State>,
    /// A conjunction is a range of `literals` and the entry's previous conjunction, if any.
    conjunctions: Vec<(u32, u32, Option<u32>)>,
    literals: Vec<Literal>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Impossible,
    /// With the last conjunction.
    Possible(u32),
    Certain,
}

impl Elements {
    pub(crate) fn new(arity: usize) -> Self {
        Self { tuples: Tuples::new(arity), ..Self::default() }
    }

    pub(crate) fn reset(&mut self, arity: usize) {
        self.tuples.reset(arity);
        for alternatives in [&mut self.conditions, &mut self.consequents] {
            alternatives.states.clear();
            alternatives.conjunctions.clear();
            alternatives.literals.clear();
        }
    }

    /// Adds a tuple under a condition, and tells whether the tuple is certain now.
    #[inline]
    pub(crate) fn add(&mut self, tuple: &[Term], condition: &[Literal]) -> bool {
        self.conditions.add(self.tuples.insert(tuple).0, condition)
    }

    pub(crate) fn entries(&self) -> std::ops::Range<u32> {
        0..self.tuples.len()
    }

    /// Whether an entry's condition is certain, and it has no consequent.
    pub(crate) fn is_bare(&self, entry: u32) -> bool {
        self.conditions.is_certain(entry) && self.consequents.state(entry) == State::Impossible
    }

    pub(crate) fn first_term(&self, entry: u32) -> Term {
        self.tuples.get(entry)[0]
    }

    /// What an entry adds to a count or a sum, unless that is nothing.
    #[inline]
    pub(crate) fn weight(
        &self,
        entry: u32,
        function: AggregateFunction,
        span: Span,
        evaluator: &mut Evaluator<'_>,
    ) -> Option<Number> {
        if function == AggregateFunction::Count {
            return Some(Number::ONE);
        }
        let (term, terms) = (self.first_term(entry), &*evaluator.terms);
        let Some(weight) = terms.as_number(term) else {
            evaluator.report.warn(span, || {
                let message = format!(
                    "a tuple is ignored: its weight `{}` is not a number",
                    quote(term, terms)
                );
                Diagnostic::undefined(span, message)
            });
            return None;
        };
        (weight.is_positive() || weight.is_negative() && function == AggregateFunction::Sum)
            .then_some(weight)
    }
}

impl Alternatives {
    #[inline]
    fn state(&self, entry: u32) -> State {
        self.states.get(entry as usize).copied().unwrap_or(State::Impossible)
    }

    /// Adds a conjunction to an entry, and tells whether the entry is certain now.
    #[inline]
    pub(crate) fn add(&mut self, entry: u32, conjunction: &[Literal]) -> bool {
        while self.states.len() <= entry as usize {
            self.states.push(State::Impossible);
        }
        let state = &mut self.states[entry as usize];
        if conjunction.is_empty() || *state == State::Certain {
            *state = State::Certain;
            return true;
        }
        let previous = if let State::Possible(last) = *state { Some(last) } else { None };
        *state = State::Possible(self.conjunctions.len() as u32);
        let start = self.literals.len() as u32;
        self.literals.extend(conjunction.iter().copied());
        self.conjunctions.push((start, self.literals.len() as u32, previous));
        false
    }

    pub(crate) fn is_certain(&self, entry: u32) -> bool {
        self.state(entry) == State::Certain
    }

    /// The conjunctions of an entry; none if it is certain.
    pub(crate) fn of(&self, entry: u32) -> impl Iterator<Item = &[Literal]> + Clone {
        let last = if let State::Possible(last) = self.state(entry) { Some(last) } else { None };
        std::iter::successors(last, |&at| self.conjunctions[at as usize].2).map(|at| {
            let (start, end, _) = self.conjunctions[at as usize];
            &self.literals[start as usize..end as usize]
        })
    }

    /// Holds where one of the entry's conjunctions does.
    #[inline]
    pub(crate) fn literal(&self, entry: u32, output: &mut Output) -> Literal {
        match self.state(entry) {
            State::Certain => return Literal::TRUE,
            State::Impossible => return Literal::FALSE,
            State::Possible(last) => {
                if let (start, end, None) = self.conjunctions[last as usize]
                    && end == start + 1
                {
                    return self.literals[start as usize];
                }
            }
        }
        let each: smallvec::SmallVec<[Literal; 4]> =
            self.of(entry).map(|conjunction| output.and(conjunction.iter().copied())).collect();
        output.or(each)
    }
}
