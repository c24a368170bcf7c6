//! Rewrites a program so that grounding keeps its constraints and facts apart, one by one.
//!
//! A rule that derives nothing, and each bound of a choice, becomes a switchable statement. A fact
//! `p(t)` becomes `#fact p(k,t)`, from which `p(t)` is only chosen, so that nothing is simplified by
//! it. Facts stay facts in this way, as an instance may have millions. Both the number of a
//! switchable statement and `k` index [`Marks::statements`].

#![warn(clippy::wildcard_enum_match_arm)]

use std::collections::BTreeSet;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Signature, Span, Term, Terms};
use acsolver_parser::ast::visit::{self, Part, Place};
use acsolver_parser::ast::{
    self, Aggregate, Atom, BodyElement, BodyLiteral, ConditionalLiteral, Head, Literal,
    LiteralKind, PredicateKind, Sign, Statement, StatementKind, TermKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::explanation::ReasonKind;
use crate::tree::has_variable;

/// What may be dropped. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Softness {
    Constraints,
    SortBounds,
    /// The facts that no assignment aggregate depends on.
    UnaggregatedFacts,
    Facts,
}

/// What the numbers in the rewritten program stand for.
pub(super) struct Marks {
    /// The user's name for each predicate of marked facts.
    pub(super) facts: FxHashMap<Name, Name>,
    /// The kind and the place of each numbered statement.
    pub(super) statements: Vec<(ReasonKind, Span)>,
}

pub(super) fn rewrite(program: &mut ast::Program, terms: &mut Terms, softness: Softness) -> Marks {
    let fixed = fixed_predicates(program, softness);
    let is_soft = |name| softness >= Softness::UnaggregatedFacts && !fixed.contains(&name);
    let marks = Marks { facts: FxHashMap::default(), statements: Vec::new() };
    let mut rewriter =
        Rewriter { terms, marks, soft_predicates: BTreeSet::new(), statements: Vec::new() };

    for (predicate, arguments, span) in std::mem::take(&mut program.facts).iter() {
        if is_soft(predicate.name) {
            let marked = [&[rewriter.mark(span)], arguments].concat();
            program.facts.push(
                rewriter.marked_predicate(predicate),
                predicate.negative,
                &marked,
                span,
            );
        } else {
            program.facts.push(predicate.name, predicate.negative, arguments, span);
        }
    }
    for mut statement in std::mem::take(&mut program.statements) {
        let mut derives = false;
        visit::derived_atoms(&statement.kind, &mut |_| derives = true);
        if let StatementKind::Rule(head, body) = &mut statement.kind {
            let span = statement.span;
            for violated in take_bounds(head) {
                let body = body.iter().cloned().chain([violated]).collect();
                rewriter.add_switchable(
                    ReasonKind::ChoiceBound,
                    Head::Disjunction(vec![]),
                    body,
                    span,
                );
            }
            if !derives && !matches!(head, Head::Choice(_) | Head::Aggregate(..)) {
                let (head, body) = (head.clone(), std::mem::take(body));
                rewriter.add_switchable(ReasonKind::Constraint, head, body, span);
                continue;
            }
            if let Some(atom) = as_fact(head, body).filter(|atom| is_soft(atom.name)) {
                rewriter.mark_fact(atom, statement.span);
            }
        }
        rewriter.statements.push(statement);
    }
    rewriter.add_choices();
    program.statements = rewriter.statements;
    rewriter.marks
}

struct Rewriter<'a> {
    terms: &'a mut Terms,
    marks: Marks,
    soft_predicates: BTreeSet<Signature>,
    statements: Vec<Statement>,
}

impl Rewriter<'_> {
    fn number(&mut self, kind: ReasonKind, span: Span) -> u32 {
        self.marks.statements.push((kind, span));
        self.marks.statements.len() as u32 - 1
    }

    /// The first argument of a marked fact.
    fn mark(&mut self, span: Span) -> Term {
        let number = self.number(ReasonKind::Fact, span);
        self.terms.integer(number.into())
    }

    /// The name of the predicate that holds the marked facts of this one.
    fn marked_predicate(&mut self, predicate: Signature) -> Name {
        let marked = self.terms.name(&format!("#fact {}", self.terms.text(predicate.name)));
        self.soft_predicates.insert(predicate);
        self.marks.facts.insert(marked, predicate.name);
        marked
    }

    fn mark_fact(&mut self, atom: &mut Atom, span: Span) {
        let mark = ast::Term { kind: TermKind::Ground(self.mark(span)), span };
        let predicate = atom.signature();
        for arguments in [&mut atom.arguments].into_iter().chain(&mut atom.alternatives) {
            atom.name =
                self.marked_predicate(Signature { arity: arguments.len() as u32, ..predicate });
            arguments.insert(0, mark.clone());
        }
    }

    fn add_switchable(&mut self, kind: ReasonKind, head: Head, body: Vec<BodyLiteral>, span: Span) {
        let kind = StatementKind::Switchable(self.number(kind, span), head, body);
        self.statements.push(Statement { kind, span });
    }

    /// Adds `{ p(X) } :- #fact p(K,X).` for each predicate with marked facts.
    fn add_choices(&mut self) {
        let span = Span::NONE;
        for predicate in std::mem::take(&mut self.soft_predicates) {
            let names = (0..=predicate.arity).map(|index| self.terms.name(&format!("#{index}")));
            let variables: Vec<_> =
                names.map(|name| ast::Term { kind: TermKind::Variable(name), span }).collect();
            let chosen = literal(predicate.name, predicate.negative, variables[1..].to_vec());
            let elements = vec![ConditionalLiteral { literal: chosen, condition: Vec::new() }];
            let head = Head::Choice(Aggregate { guards: Vec::new(), elements, span });
            let body = vec![BodyLiteral::Literal(literal(
                self.marked_predicate(predicate),
                predicate.negative,
                variables,
            ))];
            self.statements.push(Statement { kind: StatementKind::Rule(head, body), span });
        }
    }
}

fn literal(name: Name, negative: bool, arguments: Vec<ast::Term>) -> Literal {
    let atom = Atom { name, negative, arguments, alternatives: Vec::new(), span: Span::NONE };
    Literal { sign: Sign::Positive, kind: LiteralKind::Atom(atom), span: Span::NONE }
}

fn as_fact<'a>(head: &'a mut Head, body: &[BodyLiteral]) -> Option<&'a mut Atom> {
    if let (Head::Disjunction(elements), []) = (head, body)
        && let [ConditionalLiteral { literal, condition }] = &mut elements[..]
        && let (Sign::Positive, LiteralKind::Atom(atom), []) =
            (literal.sign, &mut literal.kind, &condition[..])
        && !atom.arguments.iter().chain(atom.alternatives.iter().flatten()).any(has_variable)
    {
        return Some(atom);
    }
    None
}

/// Removes the bounds of a head, and returns for each the body literal that says it is violated.
fn take_bounds(head: &mut Head) -> Vec<BodyLiteral> {
    if let Head::Choice(choice) = head {
        let guards = std::mem::take(&mut choice.guards);
        let violated = |guard| Aggregate { guards: vec![guard], ..choice.clone() };
        return guards
            .into_iter()
            .map(|g| BodyLiteral::Cardinality(Sign::Not, violated(g)))
            .collect();
    }
    let Head::Aggregate(function, aggregate) = head else { return Vec::new() };
    let counted = |element: &ast::HeadElement| {
        let ConditionalLiteral { literal, mut condition } = element.derived.clone();
        condition.push(literal);
        BodyElement { tuple: element.tuple.clone(), condition }
    };
    let violated = |guard| {
        let elements = aggregate.elements.iter().map(counted).collect();
        let violated = Aggregate { guards: vec![guard], elements, span: aggregate.span };
        BodyLiteral::Aggregate(Sign::Not, *function, violated)
    };
    std::mem::take(&mut aggregate.guards).into_iter().map(violated).collect()
}

/// The predicates whose facts must stay facts: the defined ones, and all that sorts depend on.
fn fixed_predicates(program: &ast::Program, softness: Softness) -> FxHashSet<Name> {
    let mut needs: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
    let (mut decided, mut defined) = (Vec::new(), Vec::new());
    for statement in &program.statements {
        let kind = &statement.kind;
        if let StatementKind::Sort(sort, _) | StatementKind::ConstraintSort(sort) = kind {
            decided.push(sort.name);
        } else if let StatementKind::Domain(domain) = kind {
            decided.push(domain.sort.name);
        } else if let StatementKind::Declaration(class, predicate, sorts) = kind {
            decided.extend(sorts.iter().map(|sort| sort.name));
            defined.extend((*class == PredicateKind::Defined).then_some(predicate.name));
        } else if let StatementKind::Rule(_, body) = kind {
            let mut used = Vec::new();
            visit::parts(kind, &mut |part| used.extend(read_predicate(part)));
            visit::derived_atoms(kind, &mut |atom| {
                needs.entry(atom.name).or_default().extend(&used)
            });
            for assignment in body.iter().filter(|c| softness < Softness::Facts && may_assign(c)) {
                visit::conjunct_parts(assignment, &mut |part| decided.extend(read_predicate(part)));
            }
        }
    }
    let mut fixed = FxHashSet::default();
    while let Some(name) = decided.pop() {
        if fixed.insert(name) {
            decided.extend(needs.get(&name).into_iter().flatten());
        }
    }
    fixed.extend(defined);
    fixed
}

/// The predicate of a literal in a body or a condition.
fn read_predicate(part: Part<&Literal, &Atom, &ast::Term>) -> Option<Name> {
    let Part::Literal(literal, Place::Body | Place::Element) = part else { return None };
    visit::as_atom(literal).map(|atom| atom.name)
}

/// Whether a conjunct may be an aggregate that gives a variable its value.
fn may_assign(conjunct: &BodyLiteral) -> bool {
    let assigns = |(relation, bound): &(_, _)| *relation == Relation::Equal && has_variable(bound);
    matches!(
        conjunct,
        BodyLiteral::Cardinality(Sign::Positive, _) | BodyLiteral::Aggregate(Sign::Positive, ..)
    ) && visit::guards(conjunct).iter().any(assigns)
}
