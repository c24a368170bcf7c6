//! Which variables are constraint variables, of which sort, and what fixes their values.
//!
//! A variable is regular if a positive regular literal binds it, or it is computed from such
//! variables. Otherwise a constraint sort, or a comparison with a constraint variable, makes it a
//! constraint variable. Any other variable is left to the safety check of plain ASP.

use acsolver_ir::{Name, Span};
use acsolver_parser::ast::{
    AggregateFunction, BodyLiteral, Literal, LiteralKind, Sign, Term, TermKind,
};
use rustc_hash::FxHashMap;

use super::sorts::SortId;
use super::syntax::{self, ElementRef, Names, Variables};
use super::uses::Uses;
use super::vocabulary::{Class, Vocabulary};
use crate::visit;

/// Equations are substituted while the result has at most this many subterms.
const LARGEST_SUBSTITUTION: usize = 200;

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
    ) -> Self {
        let literals: Vec<&Literal> = body.iter().filter_map(syntax::as_literal).collect();
        let analysis = Analysis::new(vocabulary, globals.list.clone(), &literals, uses);
        let mut bound = given;
        loop {
            let scope = analysis.scope(&Self::default(), &mut bound, body);
            let before = bound.len();
            for conjunct in body {
                let mut targets = Vec::new();
                for term in syntax::assigned(conjunct) {
                    syntax::matched(term, &mut |name, _| targets.push(name));
                }
                targets.retain(|&name| !bound.contains(&name) && analysis.may_enumerate(name));
                if !targets.is_empty() && !scope.has_constraint_elements(vocabulary, conjunct) {
                    bound.extend(targets);
                }
            }
            if bound.len() == before {
                return scope;
            }
        }
    }

    /// The scope of an element within this one.
    pub(super) fn element(&self, vocabulary: &Vocabulary, element: &ElementRef<'_>) -> Self {
        let (mut own, uses) = (element.variables(), &Uses::of_element(vocabulary, element));
        own.list.retain(|(name, _)| !self.regular.contains(name) && !self.is_constraint(*name));
        let literals: Vec<&Literal> = element.condition.iter().collect();
        Analysis::new(vocabulary, own.list, &literals, uses).scope(
            self,
            &mut self.regular.clone(),
            &[],
        )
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
    ) -> bool {
        if !self.shared(&Variables::of_elements(conjunct)).open.is_empty() {
            return true;
        }
        let BodyLiteral::Aggregate(_, _, aggregate) = conjunct else { return false };
        aggregate.elements.iter().any(|element| {
            let (tuple, condition) = (&element.tuple[..], &element.condition[..]);
            let scope =
                self.element(vocabulary, &ElementRef { tuple, consequent: None, condition });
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

/// How a sort atom of the conjunction bears on a variable.
#[derive(Clone, Copy)]
struct Sorted {
    sort: SortId,
    /// Whether the variable is the whole argument.
    direct: bool,
    span: Span,
}

/// The classification of one conjunction's own variables.
struct Analysis<'a> {
    vocabulary: &'a Vocabulary,
    own: Vec<(Name, Span)>,
    literals: &'a [&'a Literal],
    uses: &'a Uses,
    sorted: FxHashMap<Name, Sorted>,
}

impl<'a> Analysis<'a> {
    fn new(
        vocabulary: &'a Vocabulary,
        own: Vec<(Name, Span)>,
        literals: &'a [&'a Literal],
        uses: &'a Uses,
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
        Self { vocabulary, own, literals, uses, sorted }
    }

    /// Whether an interval or an aggregate may make a variable regular. One of a constraint sort
    /// is constrained by them instead, unless the rule needs its values.
    fn may_enumerate(&self, name: Name) -> bool {
        !self.sorted.get(&name).is_some_and(|sorted| sorted.direct)
            || self.uses.prefers_ground(name)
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
                _ => continue,
            };
            for argument in arguments {
                syntax::matched(argument, &mut |name, _| _ = add(bound, name));
            }
        }
        for &(name, _) in &self.own {
            if !self.sorted.contains_key(&name)
                && self.uses.needs_ground(name)
                && !bound.contains(&name)
                && syntax::is_bounded(name, self.literals.iter().copied())
            {
                bound.insert(name);
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (pattern, value) in self.literals.iter().flat_map(|l| syntax::equations(l)) {
                if syntax::is_bound(value, bound) {
                    let single = !syntax::has_interval(value);
                    syntax::matched(pattern, &mut |name, solved| {
                        if (single || self.may_enumerate(name)) && (!solved || self.may_solve(name))
                        {
                            changed |= add(bound, name);
                        }
                    });
                }
            }
        }
    }

    fn scope(&self, outer: &Scope, bound: &mut Names, body: &[BodyLiteral]) -> Scope {
        self.bind(outer, bound);
        let mut scope = outer.clone();
        scope.constraint.values_mut().for_each(|variable| variable.outer = true);
        let mut targets = Variables::default();
        body.iter().flat_map(syntax::assigned).for_each(|term| targets.add_term(term));
        let mut unbound = self.own.clone();
        unbound.retain(|(name, _)| !bound.contains(name));
        let mut linked: Names = targets.names().chain(self.sorted.keys().copied()).collect();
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
        for atom in self.literals.iter().filter_map(|literal| syntax::as_positive_atom(literal)) {
            let Class::Mixed(index) = self.vocabulary.class(atom.signature()) else { continue };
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
                && scope.size(value) <= LARGEST_SUBSTITUTION
            {
                let (inputs, size) = (Variables::of_term(value), scope.size(value));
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
