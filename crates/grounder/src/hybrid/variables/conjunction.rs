//! The classification of one conjunction: first what is bound, then what is linked to a constraint
//! sort, then what is fixed.

use acsolver_ir::{Name, Span, Terms};
use acsolver_parser::ast::{
    AggregateFunction, Atom, BodyLiteral, Literal, LiteralKind, Sign, Term, TermKind, visit,
};
use rustc_hash::FxHashMap;

use super::{Scope, Source, Variable};
use crate::hybrid::sorts::SortId;
use crate::hybrid::syntax::{self, Names, Variables};
use crate::hybrid::uses::Uses;
use crate::hybrid::vocabulary::{Class, Vocabulary};
use crate::parameters::LARGEST_SUBSTITUTION;

/// How a sort atom of the conjunction bears on a variable.
#[derive(Clone, Copy)]
struct Sorted {
    sort: SortId,
    /// Whether the variable is the whole argument.
    direct: bool,
    span: Span,
}

/// The classification of one conjunction's own variables.
pub(super) struct Analysis<'a> {
    vocabulary: &'a Vocabulary,
    own: Vec<(Name, Span)>,
    literals: &'a [&'a Literal],
    uses: &'a Uses,
    terms: &'a Terms,
    sorted: FxHashMap<Name, Sorted>,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(
        vocabulary: &'a Vocabulary,
        own: Vec<(Name, Span)>,
        literals: &'a [&'a Literal],
        uses: &'a Uses,
        terms: &'a Terms,
    ) -> Self {
        let mut sorted = FxHashMap::<Name, Sorted>::default();
        let sorts = &vocabulary.sorts;
        for atom in literals.iter().filter_map(|literal| syntax::as_positive_atom(literal)) {
            let Some(sort) = sorts.constraint_sort(atom.signature()) else { continue };
            let argument = &atom.arguments[0];
            let direct = syntax::as_variable(argument).is_some();
            let decimal =
                visit::any_subterm(argument, &|kind| matches!(kind, TermKind::Decimal(_)));
            let sort = match direct {
                true => sort,
                false if sorts.is_integer(sort) && !decimal => SortId::INT,
                false => SortId::REAL,
            };
            visit::variables(argument, &mut |name, span| {
                let new = Sorted { sort, direct, span };
                let rank = |s: &Sorted| (s.direct, sorts.is_integer(s.sort));
                let old = sorted.entry(name).or_insert(new);
                if rank(&new) > rank(old) {
                    *old = new;
                }
            });
        }
        Self { vocabulary, own, literals, uses, terms, sorted }
    }

    /// Whether an interval or an aggregate may make a variable regular. One of a constraint sort
    /// is constrained by them instead, unless the rule needs its values.
    pub(super) fn may_enumerate(&self, name: Name) -> bool {
        !self.sorted.get(&name).is_some_and(|sorted| sorted.direct)
            || self.uses.prefers_ground(name)
            || self.uses.needs_value(name) && !self.is_value(name)
    }

    /// Whether a variable is a constraint argument of a positive mixed atom.
    fn is_value(&self, name: Name) -> bool {
        self.mixed_atoms().any(|(index, atom)| {
            let mut arguments = self.vocabulary.declarations[index].constraint(atom);
            arguments.any(|(argument, _)| syntax::as_variable(argument) == Some(name))
        })
    }

    /// The positive mixed atoms, with their declarations.
    fn mixed_atoms(&self) -> impl Iterator<Item = (usize, &Atom)> {
        let atoms = self.literals.iter().filter_map(|literal| syntax::as_positive_atom(literal));
        atoms.filter_map(|atom| match self.vocabulary.class(atom.signature()) {
            Class::Mixed(index) => Some((index, atom)),
            Class::Regular | Class::ConstraintSort(_) | Class::Defined(_) => None,
        })
    }

    /// Whether an equation may be solved for a variable over the integers.
    fn may_solve(&self, name: Name) -> bool {
        let real = |sorted: &Sorted| !self.vocabulary.sorts.is_integer(sorted.sort);
        self.uses.needs_ground(name) && !self.sorted.get(&name).is_some_and(real)
    }

    /// Extends `bound` to all the variables that the regular literals bind.
    fn bind(&self, outer: &Scope, bound: &mut Names) {
        let add = |bound: &mut Names, name| !outer.is_constraint(name) && bound.insert(name);
        for atom in self.literals.iter().filter_map(|literal| syntax::as_positive_atom(literal)) {
            let arguments: Vec<&Term> = match self.vocabulary.class(atom.signature()) {
                Class::Regular => atom.arguments.iter().collect(),
                Class::Defined(index) => {
                    self.vocabulary.declarations[index].regular(atom).collect()
                }
                Class::ConstraintSort(_) | Class::Mixed(_) => continue,
            };
            for argument in arguments {
                syntax::matched(argument, self.terms, &mut |name, _| _ = add(bound, name));
            }
        }
        for &(name, _) in &self.own {
            if !self.sorted.contains_key(&name)
                && self.uses.needs_ground(name)
                && !bound.contains(&name)
                && syntax::is_bounded(name, self.literals.iter().copied(), self.terms)
            {
                bound.insert(name);
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (pattern, value) in self.literals.iter().flat_map(|l| syntax::equations(l)) {
                if syntax::is_bound(value, bound) {
                    let single = !syntax::has_interval(value);
                    syntax::matched(pattern, self.terms, &mut |name, solved| {
                        if (single || self.may_enumerate(name)) && (!solved || self.may_solve(name))
                        {
                            changed |= add(bound, name);
                        }
                    });
                }
            }
        }
    }

    /// The last resort for a variable that has to be regular, and that `scope` found not to be:
    /// comparisons may confine it to a range together with other variables, as in `0 < X < Y < 3`.
    /// Binds the variables of as few comparisons as do, and tells whether there were any.
    pub(super) fn bind_by_bounds(&self, scope: &Scope, bound: &mut Names) -> bool {
        let own = || self.own.iter().map(|&(name, _)| name);
        if !own().any(|name| self.uses.needs_ground(name) && scope.is_constraint(name)) {
            return false;
        }
        let may_be_regular = |name| {
            let variable = scope.constraint.get(&name);
            variable.is_none_or(|it| it.unsorted && it.is_free() && !it.outer)
        };
        let mut literals = self.literals.to_vec();
        literals.retain(|it| syntax::links(it).next().is_some());
        literals.retain(|it| Variables::of_literal(it).names().all(may_be_regular));
        let confine = |name, literals: &[&Literal]| {
            syntax::bounds(literals.iter().copied(), self.terms).range(name).is_some()
        };
        let is_wanted = |name| self.uses.prefers_ground(name) && scope.is_constraint(name);
        let Some(name) = own().find(|&name| is_wanted(name) && confine(name, &literals)) else {
            return false;
        };
        // Literals with few variables are kept in preference.
        literals.sort_by_cached_key(|it| Variables::of_literal(it).list.len());
        for place in (0..literals.len()).rev() {
            let literal = literals.remove(place);
            if !confine(name, &literals) {
                literals.insert(place, literal);
            }
        }
        let before = bound.len();
        literals.iter().for_each(|it| bound.extend(Variables::of_literal(it).names()));
        bound.len() > before
    }

    pub(super) fn scope(&self, outer: &Scope, bound: &mut Names, body: &[BodyLiteral]) -> Scope {
        self.bind(outer, bound);
        let mut scope = outer.clone();
        scope.constraint.values_mut().for_each(|variable| variable.outer = true);
        let mut targets = Variables::default();
        body.iter().flat_map(syntax::assigned).for_each(|term| targets.add_term(term));
        let mut unbound = self.own.clone();
        unbound.retain(|(name, _)| !bound.contains(name));
        let mut linked: Names = targets.names().chain(self.sorted.keys().copied()).collect();
        linked.extend(self.compared_with_values(bound));
        loop {
            let found = unbound.extract_if(.., |(name, _)| linked.contains(name));
            scope.constraint.extend(found.map(|(name, span)| (name, self.variable(name, span))));
            let comparisons = self.literals.iter().filter(|literal| {
                matches!(literal.kind, LiteralKind::Comparison(..))
                    && scope.occurs_in_literal(literal)
            });
            linked = comparisons.flat_map(|l| Variables::of_literal(l).list).map(|v| v.0).collect();
            if !unbound.iter().any(|(name, _)| linked.contains(name)) {
                break;
            }
        }
        let own = self.own.iter().map(|&(name, _)| name);
        scope.regular.extend(own.filter(|name| !scope.constraint.contains_key(name)));
        self.fix_by_mixed_atoms(&mut scope);
        while self.fix_by_equations(&mut scope) | fix_by_sums(&mut scope, body) {}
        scope
    }

    /// The variables that plain grounding cannot bind, and that are compared with a regular variable
    /// of a constraint sort: `W` in `at(T), T = 3, W > T`.
    fn compared_with_values(&self, bound: &Names) -> Names {
        let mut found = Names::default();
        for (left, _, right) in self.literals.iter().flat_map(|literal| syntax::links(literal)) {
            let mut variables = Variables::of_term(left);
            variables.add_term(right);
            if variables
                .names()
                .any(|name| bound.contains(&name) && self.sorted.contains_key(&name))
            {
                found.extend(variables.names().filter(|name| !bound.contains(name)));
            }
        }
        for (pattern, value) in self.literals.iter().flat_map(|literal| syntax::equations(literal))
        {
            if syntax::is_bound(value, bound) {
                syntax::matched(pattern, self.terms, &mut |name, _| _ = found.remove(&name));
            }
        }
        found.retain(|&name| {
            !self.uses.needs_ground(name)
                && !syntax::is_bounded(name, self.literals.iter().copied(), self.terms)
        });
        found
    }

    fn variable(&self, name: Name, span: Span) -> Variable {
        let sorted = self.sorted.get(&name);
        Variable {
            sort: sorted.map_or(SortId::REAL, |sorted| sorted.sort),
            unsorted: sorted.is_none(),
            source: Source::Free,
            inputs: Vec::new(),
            outer: false,
            span: sorted.map_or(span, |sorted| sorted.span),
            size: 1,
        }
    }

    fn fix_by_mixed_atoms(&self, scope: &mut Scope) {
        for (index, atom) in self.mixed_atoms() {
            let declaration = &self.vocabulary.declarations[index];
            let arguments: Vec<Term> = declaration.regular(atom).cloned().collect();
            if arguments.iter().any(|argument| scope.occurs_in(argument)) {
                continue;
            }
            let mut inputs = Variables::default();
            arguments.iter().for_each(|argument| inputs.add_term(argument));
            for (position, (argument, _)) in declaration.constraint(atom).enumerate() {
                if let Some(name) = scope.fixable(argument) {
                    scope.fix(name, Source::Mixed(index, arguments.clone(), position), &inputs, 1);
                }
            }
        }
    }

    fn fix_by_equations(&self, scope: &mut Scope) -> bool {
        let mut changed = false;
        for (side, value) in self.literals.iter().flat_map(|literal| syntax::equations(literal)) {
            if let Some(name) = scope.fixable(side)
                && scope.unfixed(value).is_none()
                && !syntax::has_interval(value)
                && !matches!(value.kind, TermKind::Function(..))
                && scope.size(value) < LARGEST_SUBSTITUTION
            {
                let (inputs, size) = (Variables::of_term(value), scope.size(value) + 1);
                scope.fix(name, Source::Equation(value.clone()), &inputs, size);
                changed = true;
            }
        }
        changed
    }
}

fn fix_by_sums(scope: &mut Scope, body: &[BodyLiteral]) -> bool {
    use AggregateFunction::{Count, Sum, SumPlus};
    let mut changed = false;
    for (index, conjunct) in body.iter().enumerate() {
        if let BodyLiteral::Aggregate(Sign::Positive, Count | Sum | SumPlus, _) = conjunct
            && let Some(name) = syntax::assigned(conjunct).find_map(|term| scope.fixable(term))
        {
            let inputs = Variables::of_elements(conjunct);
            if scope.shared(&inputs).open.is_empty() {
                scope.fix(name, Source::Total(index), &inputs, LARGEST_SUBSTITUTION / 8);
                changed = true;
            }
        }
    }
    changed
}
