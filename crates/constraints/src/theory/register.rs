//! Taking in variables and constraints, before the search or during it.
//!
//! A clause may be false when it is added. The engine records that conflict, and the work here
//! goes on, so that a constraint is never half registered.

use acsolver_engine::{Context, Lit, Stop};
use acsolver_ir::Number;
use acsolver_ir::linear::{Constraint, Domain, Variable};

use super::{ATOM, Combination};
use crate::atoms::{Atom, Place, Source};
use crate::components::Traits;
use crate::domain;
use crate::forms::{Bound, Normal, Shape, Term};
use crate::parameters::SPLITTABLE_RANGE;
use crate::propagation::{COEFFICIENT_LIMIT, TAG_BITS, View, word};

impl Combination {
    pub(crate) fn add_variable(&mut self, domain: Domain, cx: &mut Context<'_>) -> Variable {
        let variable = self.forms.add_variable(domain::is_integer(&domain));
        let (parts, [low, high]) = (domain::parts(&domain), domain::ends(&domain));
        // The ends of the inner intervals lie between these.
        let outer = parts.first().into_iter().chain(parts.get(1));
        let outer = outer.chain(parts.iter().rev().take(2));
        let in_words = domain::is_integer(&domain)
            && outer.flat_map(|part| [&part.low, &part.high]).flatten().all(|n| word(n).is_some());
        self.in_words.push(in_words);
        if in_words {
            self.words.add_variable(variable);
        } else {
            self.exact.add_variable(variable);
        }
        let small =
            in_words && low.zip(high).is_some_and(|(l, h)| h - l < Number::from(SPLITTABLE_RANGE));
        self.components.add_variable(variable, if small { Traits::NONE } else { Traits::LARGE });
        if parts.len() > 1 {
            self.with_holes.push(variable);
        }
        let side = self.forms.side_of(variable);
        for (side, value) in [(side, low.cloned()), (!side, high.map(|high| -high))] {
            if let Some(value) = value {
                self.add_atom(
                    Lit::TRUE,
                    Bound { side, value, strict: false },
                    Source::Domain,
                    false,
                    cx,
                );
            }
        }
        if parts.is_empty() {
            // Unlike a clause, crossing bounds need no answer to the engine at this point.
            for side in [side, !side] {
                let bound = Bound { side, value: Number::ONE, strict: false };
                self.add_atom(Lit::TRUE, bound, Source::Domain, false, cx);
            }
        }
        self.domains.push(domain);
        variable
    }

    /// Demands a constraint wherever a literal is true.
    pub(crate) fn imply(
        &mut self,
        guard: Lit,
        constraint: &Constraint,
        source: Source,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        if cx.is_fixed(!guard) {
            return Ok(());
        }
        let guard = if cx.is_fixed(guard) { Lit::TRUE } else { guard };
        match self.forms.normalize(constraint) {
            Normal::Constant(true) => {}
            Normal::Constant(false) => return cx.add_clause(&[!guard]),
            Normal::One(bound) => self.add_atom(guard, bound, source, false, cx),
            Normal::Both(bounds) => {
                bounds.into_iter().for_each(|bound| self.add_atom(guard, bound, source, false, cx));
            }
            Normal::Either(bounds) => return self.imply_either(guard, bounds, source, cx),
        }
        Ok(())
    }

    /// A literal that is true exactly where a constraint holds.
    pub(crate) fn literal(
        &mut self,
        constraint: &Constraint,
        source: Source,
        cx: &mut Context<'_>,
    ) -> Lit {
        match self.forms.normalize(constraint) {
            Normal::Constant(true) => Lit::TRUE,
            Normal::Constant(false) => Lit::FALSE,
            Normal::One(bound) => self.bound_literal(bound, source, cx),
            Normal::Both(bounds) => {
                let lits = bounds.map(|bound| self.bound_literal(bound, source, cx));
                self.conjunction(lits, cx)
            }
            Normal::Either(bounds) => {
                let lits = bounds.map(|bound| !self.bound_literal(bound, source, cx));
                !self.conjunction(lits, cx)
            }
        }
    }

    /// A literal that is true exactly where a bound holds.
    pub(super) fn bound_literal(
        &mut self,
        bound: Bound,
        source: Source,
        cx: &mut Context<'_>,
    ) -> Lit {
        let complement = self.forms.complement(&bound);
        let negated = bound.side.is_negated();
        let (above, below) = if negated { (complement, bound) } else { (bound, complement) };
        let key = (above, source);
        let lit = self.literals.get(&key).copied().unwrap_or_else(|| {
            let lit = cx.new_var(source != Source::Dive).positive();
            self.add_atom(lit, key.0.clone(), source, true, cx);
            self.add_atom(!lit, below, source, true, cx);
            self.literals.insert(key, lit);
            lit
        });
        if negated { !lit } else { lit }
    }

    pub(super) fn conjunction(&mut self, mut lits: [Lit; 2], cx: &mut Context<'_>) -> Lit {
        lits.sort_unstable();
        *self.conjunctions.entry(lits).or_insert_with(|| {
            let (both, [a, b]) = (cx.new_var(true).positive(), lits);
            let defined = add_clauses(&[&[!both, a], &[!both, b], &[both, !a, !b]], cx);
            debug_assert!(defined.is_ok(), "a definition of a fresh variable cannot be false");
            both
        })
    }

    /// With `exact`, the complement of the guard gets the complement of the bound too.
    pub(crate) fn add_atom(
        &mut self,
        guard: Lit,
        bound: Bound,
        source: Source,
        exact: bool,
        cx: &mut Context<'_>,
    ) {
        let terms = self.forms.terms(bound.side.form());
        let (first, single) = (terms[0].0, terms.len() == 1);
        terms[1..].iter().for_each(|&(other, _)| self.components.join(first, other));
        let (place, traits) =
            self.place(guard, &bound, exact).unwrap_or((Place::Nowhere, Traits::GENERAL));
        self.components.add_traits(self.components.component_of(first), traits);
        // Propagation relates the bounds of one variable by itself.
        let listed = !single || matches!(place, Place::Nowhere);
        let atom = self.atoms.push(Atom { guard, bound, source, place }, listed);
        cx.watch(guard, atom << TAG_BITS | ATOM);
    }

    /// Whether a bound only limits a positive sum of variables that have least values. If any
    /// solution of some differences satisfies it, the earliest does, so propagation decides it.
    pub(super) fn is_monotone(&self, bound: &Bound) -> bool {
        let rises =
            |(x, a): &Term| a.is_positive() && domain::ends(&self.domains[x.index()])[0].is_some();
        bound.side.is_negated() && self.forms.terms(bound.side.form()).iter().all(rises)
    }

    /// Adds a guarded bound to the propagation that can take it.
    fn place(&mut self, guard: Lit, bound: &Bound, exact: bool) -> Option<(Place, Traits)> {
        let negated = bound.side.is_negated();
        let in_words = |x: Variable| self.in_words[x.index()];
        let place = match self.forms.shape(bound.side.form()) {
            Shape::Single(x) if in_words(x) => {
                let value = word(&bound.value)?;
                Place::Words(self.words.add_bound(View::new(x, negated), value, guard, exact))
            }
            Shape::Single(x) => {
                let value = bound.least().into();
                Place::Exact(self.exact.add_bound(View::new(x, negated), value, guard, exact))
            }
            Shape::Difference(x, y) => {
                let [to, from] = if negated { [y, x] } else { [x, y] }.map(|v| View::new(v, false));
                let alike = self.forms.is_integer(x) == self.forms.is_integer(y);
                match (in_words(x), in_words(y)) {
                    (true, true) => {
                        let weight =
                            word(&bound.value).filter(|&w| self.words.admit_edge(from, w))?;
                        Place::Words(self.words.add_edge(from, to, weight, guard))
                    }
                    (false, false) if alike => {
                        Place::Exact(self.exact.add_edge(from, to, bound.least().into(), guard))
                    }
                    _ => return None,
                }
            }
            Shape::Sum => {
                let terms = self.forms.terms(bound.side.form()).iter().map(|(x, a)| {
                    let a = word(a).filter(|a| in_words(*x) && a.abs() <= COEFFICIENT_LIMIT)?;
                    Some((View::new(*x, (a < 0) == negated), a.abs()))
                });
                let (terms, limit) = (terms.collect::<Option<_>>()?, -word(&bound.value)?);
                let traits = if self.is_monotone(bound) { Traits::NONE } else { Traits::SUM };
                return Some((Place::Words(self.words.add_sum(terms, limit, guard)), traits));
            }
        };
        Some((place, Traits::NONE))
    }
}

/// Adds all the clauses, even after one that is false.
pub(super) fn add_clauses(clauses: &[&[Lit]], cx: &mut Context<'_>) -> Result<(), Stop> {
    let mut result = Ok(());
    for clause in clauses {
        result = result.and(cx.add_clause(clause));
    }
    result
}
