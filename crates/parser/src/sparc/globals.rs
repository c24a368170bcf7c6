//! Sorts for the global variables that are arguments only within elements.
//!
//! In `1 { lit(L) } 1 :- L < 2.` the sort of `lit` goes into the element's condition, which binds
//! no global variable. So `L` ranges over the sorts that it has in the elements. A variable that
//! the body binds is left alone: outside its sort it empties the element, and the rule remains.

use std::cmp::Ordering;

use acsolver_ir::Name;
use acsolver_ir::linear::Relation;

use super::Translator;
use super::unfold::{Cases, always, both, either};
use crate::ast::{BodyLiteral, Head, Literal, Sign, Term, TermKind, visit};

impl Translator<'_> {
    /// The alternatives that bind those of the `unsorted` variables that nothing else does.
    pub(super) fn sorts_from_elements(
        &mut self,
        unsorted: &[Name],
        head: Option<&mut Head>,
        literals: &[BodyLiteral],
        aggregates: &mut [BodyLiteral],
    ) -> Cases {
        let conjuncts = || literals.iter().chain(&*aggregates);
        let unbound: Vec<Name> =
            unsorted.iter().copied().filter(|&name| !may_bind(name, conjuncts())).collect();
        let mut elements = head.map(visit::head_elements).unwrap_or_default();
        elements.extend(aggregates.iter_mut().flat_map(visit::elements));
        let inner: Vec<&Literal> = elements.iter().flat_map(|it| it.as_ref().literals()).collect();
        let mut cases = always();
        for name in unbound {
            let union = self.union_of_sorts(name, &inner);
            cases = union.and_then(|union| both(&cases, &union)).unwrap_or(cases);
        }
        self.keep(&cases);
        cases
    }

    /// The cases in which a variable fits one of the arguments that it is, or is a field of.
    fn union_of_sorts(&mut self, name: Name, literals: &[&Literal]) -> Option<Cases> {
        let mut places = Vec::new();
        for atom in literals.iter().copied().filter_map(visit::as_atom) {
            let sorts = match self.predicates.get(&atom.name) {
                Some((sorts, _)) => sorts.clone(),
                None => self.named.get(&atom.name).into_iter().copied().collect(),
            };
            let arguments = atom.arguments.iter().zip(sorts);
            places.extend(arguments.filter(|(argument, _)| has_field(argument, name)));
        }
        places.dedup_by(|a, b| a.1 == b.1 && crate::construct::same(a.0, b.0));
        let mut union = None;
        for (argument, sort) in places {
            let mut pattern = argument.clone();
            self.generalise(&mut pattern, name);
            let cases = self.member(sort, &pattern, true, &Vec::new());
            union = Some(either(union.unwrap_or_default(), cases)?);
        }
        union
    }

    /// Replaces each field without the variable by a new variable, since it may be local.
    fn generalise(&mut self, term: &mut Term, name: Name) {
        if has_field(term, name) {
            term.children_mut().iter_mut().for_each(|field| self.generalise(field, name));
        } else {
            *term = self.fresh.variable(term.span, self.terms);
        }
    }
}

/// Whether a term is the variable, or a record that has it as a field at any depth.
fn has_field(term: &Term, name: Name) -> bool {
    visit::as_variable(term) == Some(name)
        || matches!(&term.kind, TermKind::Function(_, fields)
            if fields.iter().any(|field| has_field(field, name)))
}

/// Whether a variable stands in an equation, or between terms that may have constant bounds.
fn may_bind<'a>(name: Name, conjuncts: impl Iterator<Item = &'a BodyLiteral> + Clone) -> bool {
    let mut sides = Vec::new();
    for literal in conjuncts.clone().filter_map(visit::as_literal) {
        for (left, relation, right) in visit::links(literal) {
            let relation = if literal.sign == Sign::Not { relation.negated() } else { relation };
            sides.extend([(left, relation, right), (right, relation.mirrored(), left)]);
        }
    }
    let mentions = |term, name| visit::any_subterm(term, &|it| *it == TermKind::Variable(name));
    // A variable that is compared only once passes no bound on.
    let may_be_bounded = |term| {
        let is_linked = |name| sides.iter().filter(|side| mentions(side.0, name)).count() > 1;
        let mut all = true;
        visit::variables(term, &mut |name, _| all &= is_linked(name));
        all
    };
    let own = || sides.iter().filter(|side| has_field(side.0, name));
    let excludes = |order| own().any(|side| !side.1.holds(order) && may_be_bounded(side.2));
    let mut guards = conjuncts.flat_map(visit::guards);
    guards.any(|(relation, bound)| *relation == Relation::Equal && has_field(bound, name))
        || own().any(|side| side.1 == Relation::Equal)
        || excludes(Ordering::Less) && excludes(Ordering::Greater)
}
