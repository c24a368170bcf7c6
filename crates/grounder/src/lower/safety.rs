//! Safety: every variable must get its values from a positive literal, an equation, an interval,
//! an aggregate or bounds. The last two are called on only where the others do not suffice.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Name, Span};
use acsolver_parser::ast::Sign;

use super::Lowering;
use crate::binding::Bounds;
use crate::expression::{Expression, Slot};
use crate::names::{Author, variable_text};
use crate::parameters::NARROWED_INTERVAL;
use crate::rule::{self, Conjunct};

/// Where the variables of a fact could be bound.
const FACT: &str = "a body";

impl Lowering<'_, '_> {
    /// Makes a body bind its variables and the first `in_head`, or reports those that it cannot.
    pub(super) fn secure_body(&mut self, body: &mut Vec<Conjunct>, in_head: Slot) {
        if self.scope.globals == 0 {
            return;
        }
        let mut bound = vec![false; self.scope.origins.len()];
        let mut unbound = self.secure(body, &mut bound, false);
        unbound.extend(0..in_head);
        unbound.retain(|&slot| !bound[slot as usize]);
        let binder = if body.is_empty() { FACT } else { "the body" };
        self.report_unsafe(unbound, binder);
    }

    /// Makes a condition bind its variables and those of `uses`, given the `bound` ones.
    pub(super) fn secure_condition(
        &mut self,
        condition: &mut Vec<Conjunct>,
        uses: &[Expression],
        bound: &mut Vec<bool>,
    ) {
        bound.resize(self.scope.origins.len(), false);
        let mut unbound = self.secure(condition, bound, true);
        rule::variables(uses, &mut |slot| unbound.push(slot));
        unbound.retain(|&slot| !bound[slot as usize]);
        self.report_unsafe(unbound, "its condition");
    }

    /// Gives the variables of the conjuncts that cannot be evaluated.
    fn secure(
        &mut self,
        conjuncts: &mut Vec<Conjunct>,
        bound: &mut Vec<bool>,
        is_local: bool,
    ) -> Vec<Slot> {
        self.narrow_intervals(conjuncts, is_local);
        loop {
            let mut waiting = Vec::new();
            for conjunct in rule::close(&*conjuncts, bound, self.evaluator.terms) {
                conjunct.variables(&mut |slot| waiting.push(slot));
            }
            waiting.retain(|&slot| !bound[slot as usize]);
            if waiting.is_empty() || self.interrupt.is_raised() {
                return Vec::new();
            }
            if !self.assign(conjuncts, bound) && !self.enumerate(conjuncts, &waiting, is_local) {
                return waiting;
            }
        }
    }

    fn bounds(&self, conjuncts: &[Conjunct], is_local: bool) -> Bounds<Slot> {
        let own = rule::inequalities(conjuncts, self.evaluator.terms);
        Bounds::infer(own.iter().chain(self.scope.inequalities.iter().filter(|_| is_local)))
    }

    fn narrow_intervals(&mut self, conjuncts: &mut [Conjunct], is_local: bool) {
        let is_long = |this: &Self, conjunct: &Conjunct| {
            let Conjunct::Range(_, ends, _) = conjunct else { return false };
            let end = |at: usize| this.evaluator.terms.as_integer(ends[at].constant()?);
            end(0)
                .zip(end(1))
                .is_some_and(|(low, high)| high.saturating_sub(low) > NARROWED_INTERVAL)
        };
        if conjuncts.len() < 2 || !conjuncts.iter().any(|conjunct| is_long(self, conjunct)) {
            return;
        }
        let bounds = self.bounds(conjuncts, is_local);
        for conjunct in conjuncts {
            if is_long(self, conjunct)
                && let Conjunct::Range(slot, ends, _) = conjunct
                && let Some(range) = bounds.range(*slot)
            {
                **ends = range.map(|end| Expression::Constant(self.evaluator.terms.integer(end)));
            }
        }
    }

    /// Lets one aggregate bind the variables of its guard. Its value gets a variable of its own,
    /// and the guards become comparisons with that.
    fn assign(&mut self, conjuncts: &mut Vec<Conjunct>, bound: &mut Vec<bool>) -> bool {
        let terms = &*self.evaluator.terms;
        let binds = |(relation, guard): &(Relation, Expression)| {
            *relation == Relation::Equal
                && !guard.is_bound(bound)
                && guard.is_matchable(bound, terms)
        };
        let found = conjuncts.iter_mut().find_map(|conjunct| {
            let Conjunct::Aggregate(aggregate) = conjunct else { return None };
            (aggregate.sign == Sign::Positive
                && aggregate.globals.iter().all(|&slot| bound[slot as usize])
                && aggregate.guards.iter().any(binds))
            .then_some(aggregate)
        });
        let Some(aggregate) = found else { return false };
        let slot = self.scope.fresh(None, aggregate.span);
        bound.resize(self.scope.origins.len(), false);
        let value = Expression::Variable(slot);
        aggregate.assigns = Some(slot);
        let guards =
            std::mem::replace(&mut aggregate.guards, vec![(Relation::Equal, value.clone())]);
        let comparison = |(relation, guard)| Conjunct::Compare((value.clone(), relation, guard));
        conjuncts.extend(guards.into_iter().map(comparison));
        true
    }

    /// Gives one variable the integers between its bounds. One that an equation could compute
    /// is the last choice, since its value need not be whole.
    fn enumerate(
        &mut self,
        conjuncts: &mut Vec<Conjunct>,
        waiting: &[Slot],
        is_local: bool,
    ) -> bool {
        let bounds = self.bounds(conjuncts, is_local);
        let mut is_computed = vec![false; self.scope.origins.len()];
        for conjunct in &*conjuncts {
            match conjunct {
                Conjunct::Compare((Expression::Variable(slot), Relation::Equal, _))
                | Conjunct::Compare((_, Relation::Equal, Expression::Variable(slot)))
                | Conjunct::Range(slot, ..) => is_computed[*slot as usize] = true,
                Conjunct::Atom(_)
                | Conjunct::Free(..)
                | Conjunct::Test(..)
                | Conjunct::Compare(_)
                | Conjunct::Any(_)
                | Conjunct::Aggregate(_)
                | Conjunct::Semijoin(_) => {}
            }
        }
        let ranges = waiting.iter().filter_map(|&slot| Some((slot, bounds.range(slot)?)));
        let best = ranges.min_by_key(|&(slot, [low, high])| {
            (is_computed[slot as usize], high.saturating_sub(low))
        });
        let Some((slot, range)) = best else { return false };
        let ends = range.map(|end| Expression::Constant(self.evaluator.terms.integer(end)));
        conjuncts.push(Conjunct::Range(slot, Box::new(ends), self.scope.origins[slot as usize].1));
        true
    }

    fn report_unsafe(&mut self, mut slots: Vec<Slot>, binder: &str) {
        if slots.is_empty() {
            return;
        }
        slots.sort_unstable();
        slots.dedup();
        let terms = &*self.evaluator.terms;
        let origins = slots.iter().map(|&slot| self.scope.origins[slot as usize]);
        let mut named: Vec<(Name, Span)> =
            origins.filter_map(|(name, at)| Some((name?, at))).collect();
        let is_written = |(name, _): &(Name, Span)| Author::of(*name, terms) != Author::Rewriting;
        if named.iter().any(is_written) {
            named.retain(is_written);
        }
        named.sort_by_key(|&(_, span)| span);
        let names: Vec<_> =
            named.iter().map(|&(name, _)| format!("`{}`", variable_text(name, terms))).collect();
        let (noun, pronoun) =
            if names.len() > 1 { ("variables", "each") } else { ("variable", "it") };
        let span = named.first().map_or(self.span, |&(_, span)| span);
        let error = Diagnostic::error(span, format!("unsafe {noun} {}", names.join(", ")));
        let mut help = format!(
            "bind {pronoun} in {binder}: by a positive literal, by an equation, or between two numbers"
        );
        if binder == FACT {
            help += "; a fact for all values needs its predicate declared by `#defined`";
        }
        self.evaluator.report.fail(error.with_help(help));
    }
}
