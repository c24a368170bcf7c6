//! Which variables are constraint variables, of which sort, and what fixes their values.
//!
//! A variable is regular if a positive regular literal binds it, or it is computed from such
//! variables. Otherwise a constraint sort, or a comparison with a constraint variable, makes it a
//! constraint variable. Any other variable is left to the safety check of plain ASP.

mod conjunction;

use acsolver_ir::{Name, Span, Terms};
use acsolver_parser::ast::{BodyLiteral, Literal, Term, visit};
use rustc_hash::FxHashMap;

use self::conjunction::Analysis;
use super::sorts::SortId;
use super::syntax::{self, ElementRef, Names, Variables};
use super::uses::Uses;
use super::vocabulary::Vocabulary;

/// What gives a constraint variable its value.
#[derive(Clone)]
pub(super) enum Source {
    /// Nothing: it is read existentially.
    Free,
    /// The mixed atom with this declaration and these regular arguments, at this position among
    /// its constraint arguments.
    Mixed(usize, Vec<Term>, usize),
    /// An equation with a term over fixed variables.
    Equation(Term),
    /// An equation with the sum that is this conjunct of the body.
    Total(usize),
    /// A value variable of a question.
    Witness(usize),
}

/// A constraint variable.
#[derive(Clone)]
pub(super) struct Variable {
    /// Its sort; an integer one if it has several.
    pub(super) sort: SortId,
    /// Whether it has no sort of its own, and so ranges over the rationals.
    pub(super) unsorted: bool,
    pub(super) source: Source,
    /// The regular variables that its source mentions.
    pub(super) inputs: Vec<Name>,
    /// Whether it belongs to the rule around this element.
    pub(super) outer: bool,
    /// Where it gets its sort.
    pub(super) span: Span,
    size: usize,
}

impl Variable {
    pub(super) fn is_free(&self) -> bool {
        matches!(self.source, Source::Free)
    }
}

/// The variables of a body, or of an element within one.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) regular: Names,
    pub(super) constraint: FxHashMap<Name, Variable>,
}

/// The variables that an aggregate or a conditional literal shares with its rule.
#[derive(Clone, Default)]
pub(super) struct Shared {
    /// The regular ones, with those that the sources of fixed constraint variables need.
    pub(super) key: Vec<Name>,
    /// The constraint variables that nothing fixes.
    pub(super) open: Vec<Name>,
}

impl Scope {
    /// The scope of a body. `given` has the variables that a call binds.
    pub(super) fn of_body(
        vocabulary: &Vocabulary,
        globals: &Variables,
        body: &[BodyLiteral],
        given: Names,
        uses: &Uses,
        terms: &Terms,
    ) -> Self {
        let literals: Vec<&Literal> = body.iter().filter_map(syntax::as_literal).collect();
        let analysis = Analysis::new(vocabulary, globals.list.clone(), &literals, uses, terms);
        let mut bound = given;
        loop {
            let scope = analysis.scope(&Self::default(), &mut bound, body);
            let before = bound.len();
            for conjunct in body {
                let mut targets = Vec::new();
                for term in syntax::assigned(conjunct) {
                    syntax::matched(term, terms, &mut |name, _| targets.push(name));
                }
                targets.retain(|&name| !bound.contains(&name) && analysis.may_enumerate(name));
                if !targets.is_empty() && scope.can_assign(vocabulary, conjunct, &targets, terms) {
                    bound.extend(targets);
                }
            }
            if bound.len() == before && !analysis.bind_by_bounds(&scope, &mut bound) {
                return scope;
            }
        }
    }

    /// The scope of an element within this one.
    pub(super) fn element(
        &self,
        vocabulary: &Vocabulary,
        element: &ElementRef<'_>,
        terms: &Terms,
    ) -> Self {
        let (mut own, uses) =
            (Variables::of_element(element), &Uses::of_element(vocabulary, element));
        let outer = self.restricted(&own);
        own.list.retain(|(name, _)| !self.regular.contains(name) && !self.is_constraint(*name));
        let literals: Vec<&Literal> = element.condition.iter().collect();
        let analysis = Analysis::new(vocabulary, own.list, &literals, uses, terms);
        let mut bound = outer.regular.clone();
        loop {
            let scope = analysis.scope(&outer, &mut bound, &[]);
            if !analysis.bind_by_bounds(&scope, &mut bound) {
                return scope;
            }
        }
    }

    /// The part of this scope that some variables need.
    fn restricted(&self, variables: &Variables) -> Self {
        let regular = self.shared(variables).key.into_iter().collect();
        let mut scope = Self { regular, constraint: FxHashMap::default() };
        let mut pending: Vec<Name> = variables.names().collect();
        while let Some(name) = pending.pop() {
            if let Some(variable) = self.constraint.get(&name)
                && scope.constraint.insert(name, variable.clone()).is_none()
                && let Source::Equation(term) = &variable.source
            {
                pending.extend(Variables::of_term(term).names());
            }
        }
        scope
    }

    /// Whether plain grounding can list the values that an aggregate gives some variables.
    fn can_assign(
        &self,
        vocabulary: &Vocabulary,
        conjunct: &BodyLiteral,
        targets: &[Name],
        terms: &Terms,
    ) -> bool {
        let is_other = |name| self.is_constraint(name) && !targets.contains(&name);
        !syntax::guards(conjunct).iter().any(|(_, bound)| syntax::mentions(bound, is_other))
            && !Variables::of_elements(conjunct).names().any(|name| targets.contains(&name))
            && !self.has_constraint_elements(vocabulary, conjunct, terms)
    }

    pub(super) fn is_constraint(&self, name: Name) -> bool {
        self.constraint.contains_key(&name)
    }

    /// Whether a term has a constraint variable.
    pub(super) fn occurs_in(&self, term: &Term) -> bool {
        !self.constraint.is_empty() && syntax::mentions(term, |name| self.is_constraint(name))
    }

    pub(super) fn occurs_in_literal(&self, literal: &Literal) -> bool {
        let mut found = false;
        visit::literal_terms(literal, &mut |term| found |= self.occurs_in(term));
        found
    }

    /// The first variable of a term that is this scope's own, and is read existentially.
    pub(super) fn unfixed(&self, term: &Term) -> Option<(Name, Span)> {
        let unfixed = |name| self.constraint.get(name).is_some_and(|v| v.is_free() && !v.outer);
        Variables::of_term(term).list.iter().find(|(name, _)| unfixed(name)).copied()
    }

    /// Those of an element's variables that are this scope's.
    pub(super) fn shared(&self, variables: &Variables) -> Shared {
        let (mut key, mut open) = (Variables::default(), Vec::new());
        for &(name, span) in &variables.list {
            match self.constraint.get(&name) {
                Some(variable) if variable.is_free() => open.push(name),
                Some(variable) => variable.inputs.iter().for_each(|&input| key.add(input, span)),
                None if self.regular.contains(&name) => key.add(name, span),
                None => {}
            }
        }
        Shared { key: key.names().collect(), open }
    }

    /// Whether the elements of an aggregate or conditional literal cannot be made ground.
    pub(super) fn has_constraint_elements(
        &self,
        vocabulary: &Vocabulary,
        conjunct: &BodyLiteral,
        terms: &Terms,
    ) -> bool {
        if !self.shared(&Variables::of_elements(conjunct)).open.is_empty() {
            return true;
        }
        let BodyLiteral::Aggregate(_, _, aggregate) = conjunct else { return false };
        aggregate.elements.iter().any(|element| {
            let (tuple, condition) = (&element.tuple[..], &element.condition[..]);
            let scope =
                self.element(vocabulary, &ElementRef { tuple, consequent: None, condition }, terms);
            tuple.iter().any(|term| scope.occurs_in(term))
        })
    }

    fn fix(&mut self, name: Name, source: Source, variables: &Variables, size: usize) {
        let inputs = self.shared(variables).key;
        if let Some(variable) = self.constraint.get_mut(&name) {
            (variable.source, variable.inputs, variable.size) = (source, inputs, size);
        }
    }

    /// The variable that a term is, if it is this scope's own and nothing fixes it yet.
    fn fixable(&self, term: &Term) -> Option<Name> {
        syntax::as_variable(term).filter(|_| self.unfixed(term).is_some())
    }

    /// The number of subterms once all equations are substituted.
    fn size(&self, term: &Term) -> usize {
        let mut size = 0;
        visit::subterms(term, &mut |inner| {
            let variable = syntax::as_variable(inner).and_then(|name| self.constraint.get(&name));
            size += variable.map_or(1, |variable| variable.size);
        });
        size
    }
}
