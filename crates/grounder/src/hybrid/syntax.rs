//! Building blocks for generated statements, and the variables of pieces of syntax.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Interrupt, Name, Signature, Span, Terms};
use acsolver_parser::ast::{
    Aggregate, Atom, BinaryOperator, BodyLiteral, ConditionalLiteral, Head, Literal, LiteralKind,
    Sign, Statement, StatementKind, Term, TermKind, UnaryOperator,
};
use rustc_hash::FxHashSet;

use crate::visit::{self, Part};

pub(super) type Names = FxHashSet<Name>;

/// Variables in order of first appearance, each with that place.
#[derive(Clone, Default)]
pub(super) struct Variables {
    pub(super) list: Vec<(Name, Span)>,
    seen: Names,
}

impl Variables {
    pub(super) fn of_term(term: &Term) -> Self {
        let mut variables = Self::default();
        variables.add_term(term);
        variables
    }

    pub(super) fn of_literal(literal: &Literal) -> Self {
        let mut variables = Self::default();
        variables.add_literal(literal);
        variables
    }

    /// The variables that a statement shares among its elements; `front` has lost its body.
    pub(super) fn global(front: &StatementKind, body: &[BodyLiteral]) -> Self {
        let mut variables = Self::default();
        match front {
            StatementKind::Rule(head, _) => variables.add_head(head),
            StatementKind::CrRule(name, head, _) => {
                name.iter().for_each(|name| variables.add_term(name));
                variables.add_head(head);
            }
            _ => visit::terms(front, &mut |term| variables.add_term(term)),
        }
        for conjunct in body {
            if let BodyLiteral::Literal(literal) = conjunct {
                variables.add_literal(literal);
            }
            guards(conjunct).iter().for_each(|(_, bound)| variables.add_term(bound));
        }
        variables
    }

    /// The variables of the elements of an aggregate or a conditional literal.
    pub(super) fn of_elements(conjunct: &BodyLiteral) -> Self {
        let mut variables = Self::default();
        visit::conjunct_parts(conjunct, &mut |part| {
            if let Part::Literal(literal, _) = part {
                variables.add_literal(literal);
            }
        });
        if let BodyLiteral::Aggregate(_, _, aggregate) = conjunct {
            let tuples = aggregate.elements.iter().flat_map(|element| &element.tuple);
            tuples.for_each(|term| variables.add_term(term));
        }
        variables
    }

    fn add_head(&mut self, head: &Head) {
        let bounds = match head {
            Head::Disjunction(elements) => {
                let plain = elements.iter().filter(|element| element.condition.is_empty());
                return plain.for_each(|element| self.add_literal(&element.literal));
            }
            Head::Choice(choice) => &choice.guards,
            Head::Aggregate(_, aggregate) => &aggregate.guards,
            _ => return,
        };
        bounds.iter().for_each(|(_, bound)| self.add_term(bound));
    }

    pub(super) fn add(&mut self, name: Name, span: Span) {
        if self.seen.insert(name) {
            self.list.push((name, span));
        }
    }

    pub(super) fn add_term(&mut self, term: &Term) {
        visit::variables(term, &mut |name, span| self.add(name, span));
    }

    pub(super) fn add_literal(&mut self, literal: &Literal) {
        visit::literal_terms(literal, &mut |term| self.add_term(term));
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Name> + '_ {
        self.list.iter().map(|&(name, _)| name)
    }

    pub(super) fn contains(&self, name: Name) -> bool {
        self.seen.contains(&name)
    }
}

/// Whether a term mentions a variable that passes a test.
pub(super) fn mentions(term: &Term, test: impl Fn(Name) -> bool) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, TermKind::Variable(name) if test(*name)))
}

pub(super) fn is_bound(term: &Term, bound: &Names) -> bool {
    !mentions(term, |name| !bound.contains(&name))
}

pub(super) fn has_interval(term: &Term) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, TermKind::Interval(_)))
}

pub(super) fn has_anonymous(term: &Term) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, TermKind::Anonymous))
}

pub(super) fn is_variable_free(term: &Term) -> bool {
    !visit::any_subterm(term, &|kind| matches!(kind, TermKind::Variable(_) | TermKind::Anonymous))
}

/// Visits the variables that get a value when a term is matched, each with whether that takes
/// solving a linear equation.
pub(super) fn matched(term: &Term, visit: &mut impl FnMut(Name, bool)) {
    match &term.kind {
        TermKind::Variable(name) => visit(*name, false),
        TermKind::Function(_, arguments) => arguments.iter().for_each(|a| matched(a, visit)),
        TermKind::Unary(UnaryOperator::Minus, inner)
            if matches!(inner.kind, TermKind::Function(..)) =>
        {
            matched(inner, visit);
        }
        _ => solved_for(term).into_iter().for_each(|name| visit(name, true)),
    }
}

/// The variable of a term of the form `m*X + n`.
fn solved_for(term: &Term) -> Option<Name> {
    use BinaryOperator::{Add, Multiply, Subtract};
    match &term.kind {
        TermKind::Variable(name) => Some(*name),
        TermKind::Unary(UnaryOperator::Minus, inner) => solved_for(inner),
        TermKind::Binary(Add | Subtract | Multiply, pair) => {
            let side = pair.iter().position(is_variable_free)?;
            solved_for(&pair[1 - side]).filter(|_| !has_interval(&pair[side]))
        }
        _ => None,
    }
}

/// The links of a comparison.
pub(super) fn links(literal: &Literal) -> impl Iterator<Item = (&Term, Relation, &Term)> {
    let chain = match &literal.kind {
        LiteralKind::Comparison(first, links) => Some((first, links)),
        _ => None,
    };
    chain.into_iter().flat_map(|(first, links)| {
        let lefts = std::iter::once(first).chain(links.iter().map(|(_, term)| term));
        lefts.zip(links).map(|(left, (relation, right))| (left, *relation, right))
    })
}

/// The equations that a literal asserts, each in both directions.
pub(super) fn equations(literal: &Literal) -> impl Iterator<Item = (&Term, &Term)> {
    let single = links(literal).count() == 1;
    let asserted = move |relation| match literal.sign {
        Sign::Not => single && relation == Relation::NotEqual,
        _ => relation == Relation::Equal,
    };
    links(literal)
        .filter(move |&(_, relation, _)| asserted(relation))
        .flat_map(|(left, _, right)| [(left, right), (right, left)])
}

/// Whether comparisons that mention no other variable bound one on both sides by constants.
pub(super) fn is_bounded<'a>(name: Name, literals: impl Iterator<Item = &'a Literal>) -> bool {
    let alone = |literal: &&Literal| {
        literal.sign == Sign::Positive && Variables::of_literal(literal).names().eq([name])
    };
    let (mut below, mut above) = (false, false);
    for (left, relation, right) in literals.filter(alone).flat_map(links) {
        for (side, relation, bound) in [(left, relation, right), (right, relation.mirrored(), left)]
        {
            if as_variable(side) == Some(name) && is_variable_free(bound) {
                below |= matches!(relation, Relation::Greater | Relation::GreaterEqual);
                above |= matches!(relation, Relation::Less | Relation::LessEqual);
            }
        }
    }
    below && above
}

pub(super) fn as_variable(term: &Term) -> Option<Name> {
    match term.kind {
        TermKind::Variable(name) => Some(name),
        _ => None,
    }
}

pub(super) fn as_atom(literal: &Literal) -> Option<&Atom> {
    match &literal.kind {
        LiteralKind::Atom(atom) => Some(atom),
        _ => None,
    }
}

pub(super) fn as_positive_atom(literal: &Literal) -> Option<&Atom> {
    as_atom(literal).filter(|_| literal.sign == Sign::Positive)
}

pub(super) fn as_literal(conjunct: &BodyLiteral) -> Option<&Literal> {
    match conjunct {
        BodyLiteral::Literal(literal) => Some(literal),
        _ => None,
    }
}

/// The head of a normal rule.
pub(super) fn normal_head(head: &Head) -> Option<&Atom> {
    let Head::Disjunction(elements) = head else { return None };
    let [element] = &elements[..] else { return None };
    as_positive_atom(&element.literal).filter(|_| element.condition.is_empty())
}

/// The bounds of an aggregate; other conjuncts have none.
pub(super) fn guards(conjunct: &BodyLiteral) -> &[(Relation, Term)] {
    match conjunct {
        BodyLiteral::Cardinality(_, aggregate) => &aggregate.guards,
        BodyLiteral::Aggregate(_, _, aggregate) => &aggregate.guards,
        _ => &[],
    }
}

/// The terms that an aggregate is asserted to equal.
pub(super) fn assigned(conjunct: &BodyLiteral) -> impl Iterator<Item = &Term> {
    let positive = matches!(
        conjunct,
        BodyLiteral::Cardinality(Sign::Positive, _) | BodyLiteral::Aggregate(Sign::Positive, ..)
    );
    let equal = move |guard: &&(Relation, Term)| positive && guard.0 == Relation::Equal;
    guards(conjunct).iter().filter(equal).map(|(_, term)| term)
}

/// Visits every atom of a statement.
pub(super) fn atoms(kind: &StatementKind, visit: &mut impl FnMut(&Atom)) {
    visit::parts(kind, &mut |part| match part {
        Part::Literal(literal, _) => as_atom(literal).into_iter().for_each(&mut *visit),
        Part::Atom(atom) => visit(atom),
        Part::Term(_) => {}
    });
}

/// Visits the atoms that a statement may make true.
pub(super) fn derived_atoms(kind: &StatementKind, visit: &mut impl FnMut(&Atom)) {
    match kind {
        StatementKind::Rule(head, _) | StatementKind::CrRule(_, head, _) => {
            visit::head_parts(head, &mut |part| {
                if let Part::Literal(literal, visit::Place::Head) = part {
                    as_positive_atom(literal).into_iter().for_each(&mut *visit);
                }
            });
        }
        StatementKind::External(atom, ..) => visit(atom),
        StatementKind::Formula(_) => atoms(kind, visit),
        _ => {}
    }
}

pub(super) fn unary(name: Name) -> Signature {
    Signature { name, arity: 1, negative: false }
}

pub(super) fn variable(name: Name, span: Span) -> Term {
    Term { kind: TermKind::Variable(name), span }
}

pub(super) fn variables(names: &[Name], span: Span) -> Vec<Term> {
    names.iter().map(|&name| variable(name, span)).collect()
}

pub(super) fn atom(predicate: Signature, arguments: Vec<Term>, span: Span) -> Atom {
    debug_assert_eq!(predicate.arity as usize, arguments.len());
    let Signature { name, negative, .. } = predicate;
    Atom { name, negative, arguments, alternatives: Vec::new(), span }
}

pub(super) fn literal(sign: Sign, atom: Atom) -> Literal {
    Literal { sign, span: atom.span, kind: LiteralKind::Atom(atom) }
}

pub(super) fn positive(atom: Atom) -> BodyLiteral {
    BodyLiteral::Literal(literal(Sign::Positive, atom))
}

pub(super) fn equal(left: Term, right: Term) -> Literal {
    let span = right.span;
    let kind = LiteralKind::Comparison(left, vec![(Relation::Equal, right)]);
    Literal { sign: Sign::Positive, kind, span }
}

/// The literal that holds where this one does not. No loop may pass through its atom.
pub(super) fn opposite(literal: Literal) -> Literal {
    let sign = if literal.sign == Sign::Not { Sign::Positive } else { Sign::Not };
    Literal { sign, ..literal }
}

/// Turns `L : C` into `#false : C, not L`, given the literals that the pools of `L` stand for.
pub(super) fn contrapose(element: &mut ConditionalLiteral, alternatives: Vec<Literal>) {
    element.condition.extend(alternatives.into_iter().map(opposite));
    element.literal.sign = Sign::Positive;
    element.literal.kind = LiteralKind::Boolean(false);
}

/// The literals that the pools of a literal stand for. An interrupt leaves none.
pub(super) fn alternatives(literal: &Literal, interrupt: &Interrupt) -> Vec<Literal> {
    crate::normal::alternatives(literal.clone(), interrupt).unwrap_or_default()
}

/// An element of an aggregate, or a conditional literal.
pub(super) struct Element<Tuple, Consequent, Condition> {
    pub(super) tuple: Tuple,
    /// The literal that is derived, counted or implied.
    pub(super) consequent: Option<Consequent>,
    pub(super) condition: Condition,
}

pub(super) type ElementRef<'a> = Element<&'a [Term], &'a Literal, &'a [Literal]>;
pub(super) type ElementMut<'a> = Element<&'a [Term], &'a mut Literal, &'a mut Vec<Literal>>;

impl ElementMut<'_> {
    pub(super) fn as_ref(&self) -> ElementRef<'_> {
        Element {
            tuple: self.tuple,
            consequent: self.consequent.as_deref(),
            condition: self.condition,
        }
    }
}

impl<'a> ElementRef<'a> {
    pub(super) fn literals(&self) -> impl Iterator<Item = &'a Literal> + use<'a> {
        self.consequent.into_iter().chain(self.condition)
    }

    pub(super) fn variables(&self) -> Variables {
        let mut variables = Variables::default();
        self.tuple.iter().for_each(|term| variables.add_term(term));
        self.literals().for_each(|literal| variables.add_literal(literal));
        variables
    }
}

fn conditional<'a>(tuple: &'a [Term], element: &'a mut ConditionalLiteral) -> ElementMut<'a> {
    Element { tuple, consequent: Some(&mut element.literal), condition: &mut element.condition }
}

/// The elements of a conjunct of a body.
pub(super) fn elements(conjunct: &mut BodyLiteral) -> Vec<ElementMut<'_>> {
    match conjunct {
        BodyLiteral::Conditional(element) => vec![conditional(&[], element)],
        BodyLiteral::Cardinality(_, aggregate) => {
            aggregate.elements.iter_mut().map(|element| conditional(&[], element)).collect()
        }
        BodyLiteral::Aggregate(_, _, aggregate) => (aggregate.elements.iter_mut())
            .map(|e| Element { tuple: &e.tuple[..], consequent: None, condition: &mut e.condition })
            .collect(),
        _ => Vec::new(),
    }
}

/// The elements of a head.
pub(super) fn head_elements(head: &mut Head) -> Vec<ElementMut<'_>> {
    match head {
        Head::Disjunction(elements) | Head::Choice(Aggregate { elements, .. }) => {
            elements.iter_mut().map(|element| conditional(&[], element)).collect()
        }
        Head::Aggregate(_, aggregate) => (aggregate.elements.iter_mut())
            .map(|element| conditional(&element.tuple, &mut element.derived))
            .collect(),
        _ => Vec::new(),
    }
}

pub(super) fn head_mut(kind: &mut StatementKind) -> Option<&mut Head> {
    match kind {
        StatementKind::Rule(head, _) | StatementKind::CrRule(_, head, _) => Some(head),
        _ => None,
    }
}

pub(super) fn take_body(kind: &mut StatementKind) -> Vec<BodyLiteral> {
    visit::body_mut(kind).map(std::mem::take).unwrap_or_default()
}

pub(super) fn put_body(kind: &mut StatementKind, body: Vec<BodyLiteral>) {
    if let Some(place) = visit::body_mut(kind) {
        *place = body;
    }
}

pub(super) fn element(atom: Atom) -> ConditionalLiteral {
    ConditionalLiteral { literal: literal(Sign::Positive, atom), condition: Vec::new() }
}

pub(super) fn rule(head: Atom, body: Vec<BodyLiteral>, span: Span) -> Statement {
    Statement { kind: StatementKind::Rule(Head::Disjunction(vec![element(head)]), body), span }
}

/// `{ head } :- body.`
pub(super) fn choice(head: Atom, body: Vec<BodyLiteral>, span: Span) -> Statement {
    let elements = vec![element(head)];
    let choice = Aggregate { guards: Vec::new(), elements, span };
    Statement { kind: StatementKind::Rule(Head::Choice(choice), body), span }
}

/// Whether the rewriting made up a name. No name of a source has a space.
pub(super) fn is_generated(name: Name, terms: &Terms) -> bool {
    terms.text(name).contains(' ')
}

/// A variable as the user wrote it: generated ones stand for `_` or an interval.
pub(super) fn variable_text(name: Name, terms: &Terms) -> &str {
    if is_generated(name, terms) { "_" } else { terms.text(name) }
}

/// `p/2`
pub(super) fn predicate_text(predicate: Signature, terms: &Terms) -> String {
    let sign = if predicate.negative { "-" } else { "" };
    format!("{sign}{}/{}", terms.text(predicate.name), predicate.arity)
}
