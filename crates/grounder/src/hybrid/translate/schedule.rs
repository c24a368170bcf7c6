//! Sideways information passing: an order of a conjunction in which each call of a defined
//! predicate has as many arguments bound as possible. What comes before a call is its demand.

use acsolver_ir::{Diagnostic, Terms};
use acsolver_parser::ast::{Atom, BodyLiteral, Literal, Sign, Term};

use super::{Context, Translated, Translator};
use crate::hybrid::sorts::Sort;
use crate::hybrid::syntax::{self, Names, Variables};
use crate::hybrid::variables::Scope;
use crate::hybrid::vocabulary::Class;

/// A safe conjunction of regular literals that holds wherever a larger one does.
#[derive(Clone, Default)]
pub(super) struct Prefix {
    pub(super) literals: Vec<BodyLiteral>,
    /// The variables that it binds.
    pub(super) bound: Names,
}

/// How a conjunct could come next, from the most welcome way to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Plain,
    BoundCall,
    /// A bound call of a predicate that depends on the head. The others may be what ends the recursion.
    RecursiveCall,
    /// An aggregate that binds a variable.
    Assignment,
    /// A comparison that, with others, confines its variable to a range.
    Range,
    /// A call that binds some of its arguments.
    OpenCall,
    /// A call that binds all of them.
    FreeCall,
    /// A sort atom that a call would test by itself.
    CalledSort,
}

impl Translator<'_, '_> {
    /// Orders conjuncts and adds them to a prefix. Calls of pure predicates are replaced, and those
    /// of others are dropped, once they have bound their arguments.
    pub(super) fn schedule(
        &mut self,
        mut pending: Vec<BodyLiteral>,
        scope: &Scope,
        prefix: &mut Prefix,
        context: &Context,
    ) -> Translated<Vec<BodyLiteral>> {
        let mut ordered = Vec::new();
        while !self.output.interrupt.is_raised() {
            let step = |conjunct| self.step(conjunct, &pending, scope, &prefix.bound, context);
            let steps: Vec<Option<Step>> = pending.iter().map(step).collect();
            let Some(best) = steps.iter().flatten().min().copied() else {
                let ranges = take_ranges(&mut pending, prefix, self.output.terms);
                if ranges.is_empty() {
                    break;
                }
                ordered.extend(ranges);
                continue;
            };
            let count = if best <= Step::RecursiveCall { usize::MAX } else { 1 };
            let mut steps = steps.into_iter();
            let next: Vec<_> =
                pending.extract_if(.., |_| steps.next() == Some(Some(best))).take(count).collect();
            for mut conjunct in next {
                self.take(&mut conjunct, scope, prefix, context)?;
                ordered.push(conjunct);
            }
        }
        for mut conjunct in pending {
            match syntax::as_literal(&conjunct) {
                Some(literal) if self.is_call(literal) => {
                    self.check_bound(literal, prefix)?;
                    continue;
                }
                Some(_) => {}
                None if context.possible => continue,
                None => self.ground_elements(&mut conjunct, scope, prefix, context)?,
            }
            ordered.push(conjunct);
        }
        Ok(ordered)
    }

    fn take(
        &mut self,
        conjunct: &mut BodyLiteral,
        scope: &Scope,
        prefix: &mut Prefix,
        context: &Context,
    ) -> Translated<()> {
        if let BodyLiteral::Literal(literal) = conjunct {
            if self.is_call(literal) {
                *literal = self.call(literal, prefix, context);
            }
            prefix.bound.extend(Variables::of_literal(literal).names());
        } else {
            self.ground_elements(conjunct, scope, prefix, context)?;
            for term in syntax::assigned(conjunct) {
                prefix.bound.extend(Variables::of_term(term).names());
            }
        }
        prefix.literals.push(conjunct.clone());
        Ok(())
    }

    fn ground_elements(
        &mut self,
        conjunct: &mut BodyLiteral,
        scope: &Scope,
        prefix: &Prefix,
        context: &Context,
    ) -> Translated<()> {
        let mut elements = syntax::elements(conjunct).into_iter();
        elements.try_for_each(|element| self.ground_element(element, scope, prefix, context))
    }

    fn is_call(&self, literal: &Literal) -> bool {
        matches!(self.vocabulary.class_of(literal), Some(Class::Defined(_)))
    }

    fn step(
        &self,
        conjunct: &BodyLiteral,
        pending: &[BodyLiteral],
        scope: &Scope,
        bound: &Names,
        context: &Context,
    ) -> Option<Step> {
        let terms = &*self.output.terms;
        let Some(literal) = syntax::as_literal(conjunct) else {
            return assigns(conjunct, scope, bound, terms).then_some(Step::Assignment);
        };
        let Some(atom) = syntax::as_atom(literal) else {
            return comparison_step(literal, pending, bound, terms);
        };
        if self.is_call(literal) {
            return self.call_step(literal, atom, bound, context);
        }
        let tests = atom.arguments.iter().all(|argument| syntax::is_bound(argument, bound));
        let binds =
            literal.sign == Sign::Positive && self.output.hooks.test(atom.signature()).is_none();
        if !(tests || binds && can_match(atom.arguments.iter(), bound, terms)) {
            None
        } else if !tests && self.is_called_sort(atom, pending) {
            Some(Step::CalledSort)
        } else {
            Some(Step::Plain)
        }
    }

    fn call_step(
        &self,
        literal: &Literal,
        atom: &Atom,
        bound: &Names,
        context: &Context,
    ) -> Option<Step> {
        let (predicate, positive) = (atom.signature(), literal.sign == Sign::Positive);
        let arguments: Vec<&Term> = self.vocabulary.declaration(predicate)?.regular(atom).collect();
        let known = arguments.iter().filter(|argument| syntax::is_bound(argument, bound)).count();
        if known < arguments.len() {
            let step = if known > 0 { Step::OpenCall } else { Step::FreeCall };
            return (positive && can_match(arguments.into_iter(), bound, self.output.terms))
                .then_some(step);
        }
        let recursive = self.is_recursive(literal, context);
        self.is_pure(predicate).then_some(if recursive {
            Step::RecursiveCall
        } else {
            Step::BoundCall
        })
    }

    /// Whether an atom is the sort of an argument of a positive call of a pure predicate.
    fn is_called_sort(&self, atom: &Atom, pending: &[BodyLiteral]) -> bool {
        let [member] = &atom.arguments[..] else { return false };
        let mut calls =
            pending.iter().filter_map(syntax::as_literal).filter_map(syntax::as_positive_atom);
        calls.any(|call| match self.vocabulary.class(call.signature()) {
            Class::Defined(index) if self.is_pure(call.signature()) => {
                let mut arguments =
                    call.arguments.iter().zip(&self.vocabulary.declarations[index].sorts);
                arguments.any(|pair| pair == (member, &Sort::Regular(atom.name)))
            }
            Class::Regular | Class::ConstraintSort(_) | Class::Mixed(_) | Class::Defined(_) => {
                false
            }
        })
    }

    /// Fails if a call that cannot bind its regular arguments has a variable unbound.
    pub(super) fn check_bound(&self, literal: &Literal, prefix: &Prefix) -> Translated<()> {
        let Some(atom) = syntax::as_atom(literal) else { return Ok(()) };
        let Some(declaration) = self.vocabulary.declaration(atom.signature()) else {
            return Ok(());
        };
        let mut variables =
            declaration.regular(atom).flat_map(|term| Variables::of_term(term).list);
        let Some((name, span)) = variables.find(|(name, _)| !prefix.bound.contains(name)) else {
            return Ok(());
        };
        let terms = &*self.output.terms;
        let name = syntax::variable_text(name, terms);
        let callee = match syntax::is_generated(atom.name, terms) {
            true => "this call".to_owned(),
            false => format!("the call of `{}`", syntax::predicate_text(atom.signature(), terms)),
        };
        let (place, way_out) = match literal.sign {
            Sign::Positive => ("", ""),
            Sign::Not | Sign::NotNot => {
                (" under negation", ", or write `_` if no value may satisfy the call")
            }
        };
        Err(Diagnostic::error(
            span,
            format!("{callee} leaves the variable `{name}` unbound{place}"),
        )
        .with_help(format!("bind `{name}` by a positive regular literal{way_out}")))
    }
}

/// Whether matching some terms binds all their variables.
fn can_match<'a>(
    mut patterns: impl Iterator<Item = &'a Term> + Clone,
    bound: &Names,
    terms: &Terms,
) -> bool {
    let mut matched = Vec::new();
    patterns.clone().for_each(|it| syntax::matched(it, terms, &mut |name, _| matched.push(name)));
    let is_unbound = |name| !bound.contains(&name) && !matched.contains(&name);
    !patterns.any(|term| syntax::mentions(term, is_unbound))
}

/// Moves to the prefix the comparisons that together confine their unbound variables to ranges.
/// It is tried when nothing else can come next, since a call would bind them with fewer values.
fn take_ranges(
    pending: &mut Vec<BodyLiteral>,
    prefix: &mut Prefix,
    terms: &Terms,
) -> Vec<BodyLiteral> {
    let unbound = |conjunct: &BodyLiteral| {
        let literal =
            syntax::as_literal(conjunct).filter(|it| syntax::links(it).next().is_some())?;
        let mut variables = Variables::of_literal(literal).list;
        variables.retain(|(name, _)| !prefix.bound.contains(name));
        Some(variables.into_iter().map(|(name, _)| name))
    };
    // A comparison with a variable that has no range is left out, and may take others with it.
    let mut is_taken: Vec<bool> = pending.iter().map(|it| unbound(it).is_some()).collect();
    loop {
        let taken = pending.iter().zip(&is_taken).filter(|(_, taken)| **taken).map(|(it, _)| it);
        let literals = prefix.literals.iter().chain(taken).filter_map(syntax::as_literal);
        let bounds = syntax::bounds(literals, terms);
        let has_ranges =
            |it| unbound(it).is_some_and(|mut all| all.all(|name| bounds.range(name).is_some()));
        let next: Vec<bool> = pending.iter().map(has_ranges).collect();
        if next == is_taken {
            break;
        }
        is_taken = next;
    }
    let mut is_taken = is_taken.into_iter();
    let ranges: Vec<_> = pending.extract_if(.., |_| is_taken.next() == Some(true)).collect();
    for literal in ranges.iter().filter_map(syntax::as_literal) {
        prefix.bound.extend(Variables::of_literal(literal).names());
    }
    prefix.literals.extend(ranges.iter().cloned());
    ranges
}

fn comparison_step(
    literal: &Literal,
    pending: &[BodyLiteral],
    bound: &Names,
    terms: &Terms,
) -> Option<Step> {
    let mut unbound = Variables::of_literal(literal).list;
    unbound.retain(|(name, _)| !bound.contains(name));
    if let [(name, _)] = unbound[..]
        && syntax::is_bounded(
            name,
            [literal].into_iter().chain(pending.iter().filter_map(syntax::as_literal)),
            terms,
        )
        && literal.sign == Sign::Positive
        && Variables::of_literal(literal).list.len() == 1
    {
        return Some(Step::Range);
    }
    let mut count = usize::MAX;
    while std::mem::replace(&mut count, unbound.len()) != unbound.len() {
        for (pattern, value) in syntax::equations(literal) {
            if !syntax::mentions(value, |name| unbound.iter().any(|&(other, _)| other == name)) {
                syntax::matched(pattern, terms, &mut |name, _| {
                    unbound.retain(|&(other, _)| other != name)
                });
            }
        }
    }
    unbound.is_empty().then_some(Step::Plain)
}

/// Whether an aggregate can be evaluated, and binds a variable.
fn assigns(conjunct: &BodyLiteral, scope: &Scope, bound: &Names, terms: &Terms) -> bool {
    let targets: Vec<&Term> =
        syntax::assigned(conjunct).filter(|t| !syntax::is_bound(t, bound)).collect();
    let is_ready = |term: &Term| syntax::is_bound(term, bound) || targets.contains(&term);
    !targets.is_empty()
        && can_match(targets.iter().copied(), bound, terms)
        && syntax::guards(conjunct).iter().all(|(_, term)| is_ready(term))
        && scope
            .shared(&Variables::of_elements(conjunct))
            .key
            .iter()
            .all(|name| bound.contains(name))
}
