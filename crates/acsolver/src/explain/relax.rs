//! Rewrites a program so that grounding keeps its constraints and facts apart, one by one.
//!
//! A constraint becomes a cr-rule named `#member(k)`, since the grounder gives each instance of a
//! cr-rule an atom and the values of its variables. A fact `p(t)` becomes `#fact p(k,t)`, from which
//! `p(t)` is only chosen, so that nothing is simplified by it. Either way `k` indexes the statement.

use std::collections::BTreeSet;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Signature, Span, Term, Terms};
use acsolver_parser::ast::{
    self, Aggregate, Atom, BodyElement, BodyLiteral, ConditionalLiteral, Head, Literal,
    LiteralKind, PredicateKind, Sign, Statement, StatementKind, TermKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ReasonKind;
use crate::tree::{conjunct_atoms, has_variable, head_atoms};

/// What can be a member. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Openness {
    Constraints,
    SortBounds,
    /// The facts that no assignment aggregate depends on.
    UnaggregatedFacts,
    Facts,
}

/// How to find the members again after grounding.
pub(super) struct Marks {
    /// The name of the cr-rules that stand for constraints.
    pub(super) constraint: Name,
    /// The user's name for each predicate of marked facts.
    pub(super) facts: FxHashMap<Name, Name>,
    /// What each index `k` marks.
    pub(super) statements: Vec<(ReasonKind, Span)>,
}

pub(super) fn rewrite(program: &mut ast::Program, terms: &mut Terms, openness: Openness) -> Marks {
    let fixed = fixed_predicates(program, openness);
    let is_open = |name| openness >= Openness::UnaggregatedFacts && !fixed.contains(&name);
    let marks = Marks {
        constraint: terms.name("#member"),
        facts: FxHashMap::default(),
        statements: Vec::new(),
    };
    let mut rewriter = Rewriter { terms, marks, opened: BTreeSet::new(), statements: Vec::new() };

    for (predicate, arguments, span) in std::mem::take(&mut program.facts).iter() {
        if is_open(predicate.name) {
            let marked = [&[rewriter.mark(ReasonKind::Fact, span)], arguments].concat();
            program.facts.push(rewriter.open(predicate), predicate.negative, &marked, span);
        } else {
            program.facts.push(predicate.name, predicate.negative, arguments, span);
        }
    }
    for mut statement in std::mem::take(&mut program.statements) {
        if let StatementKind::Rule(head, body) = &mut statement.kind {
            if matches!(head, Head::Disjunction(elements) if elements.is_empty()) {
                rewriter.add_constraint(
                    ReasonKind::Constraint,
                    std::mem::take(body),
                    statement.span,
                );
                continue;
            }
            for violated in take_bounds(head) {
                let body = body.iter().cloned().chain([violated]).collect();
                rewriter.add_constraint(ReasonKind::ChoiceBound, body, statement.span);
            }
            if let Some(atom) = as_fact(head, body).filter(|atom| is_open(atom.name)) {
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
    opened: BTreeSet<Signature>,
    statements: Vec<Statement>,
}

impl Rewriter<'_> {
    fn mark(&mut self, kind: ReasonKind, span: Span) -> Term {
        self.marks.statements.push((kind, span));
        self.terms.integer(self.marks.statements.len() as i64 - 1)
    }

    /// The name of the predicate that holds the marked facts of this one.
    fn open(&mut self, predicate: Signature) -> Name {
        let marked = self.terms.name(&format!("#fact {}", self.terms.text(predicate.name)));
        self.opened.insert(predicate);
        self.marks.facts.insert(marked, predicate.name);
        marked
    }

    fn mark_fact(&mut self, atom: &mut Atom, span: Span) {
        let mark = ast::Term { kind: TermKind::Ground(self.mark(ReasonKind::Fact, span)), span };
        let predicate = atom.signature();
        for arguments in [&mut atom.arguments].into_iter().chain(&mut atom.alternatives) {
            atom.name = self.open(Signature { arity: arguments.len() as u32, ..predicate });
            arguments.insert(0, mark.clone());
        }
    }

    fn add_constraint(&mut self, kind: ReasonKind, body: Vec<BodyLiteral>, span: Span) {
        let mark = ast::Term { kind: TermKind::Ground(self.mark(kind, span)), span };
        let name = ast::Term { kind: TermKind::Function(self.marks.constraint, vec![mark]), span };
        let literal = literal(self.marks.constraint, false, Vec::new());
        let head = Head::Disjunction(vec![ConditionalLiteral { literal, condition: Vec::new() }]);
        self.statements
            .push(Statement { kind: StatementKind::CrRule(Some(name), head, body), span });
    }

    /// Adds `{ p(X) } :- #fact p(K,X).` for each predicate with marked facts.
    fn add_choices(&mut self) {
        let span = Span::NONE;
        for predicate in std::mem::take(&mut self.opened) {
            let names = (0..=predicate.arity).map(|index| self.terms.name(&format!("#{index}")));
            let variables: Vec<_> =
                names.map(|name| ast::Term { kind: TermKind::Variable(name), span }).collect();
            let chosen = literal(predicate.name, predicate.negative, variables[1..].to_vec());
            let elements = vec![ConditionalLiteral { literal: chosen, condition: Vec::new() }];
            let head = Head::Choice(Aggregate { guards: Vec::new(), elements, span });
            let body = vec![BodyLiteral::Literal(literal(
                self.open(predicate),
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
    match head {
        Head::Choice(choice) => {
            let guards = std::mem::take(&mut choice.guards);
            let violated = |guard| Aggregate { guards: vec![guard], ..choice.clone() };
            guards
                .into_iter()
                .map(|guard| BodyLiteral::Cardinality(Sign::Not, violated(guard)))
                .collect()
        }
        Head::Aggregate(function, aggregate) => {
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
        _ => Vec::new(),
    }
}

/// The predicates whose facts must stay facts: the defined ones, and all that sorts depend on.
fn fixed_predicates(program: &ast::Program, openness: Openness) -> FxHashSet<Name> {
    let mut needs: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
    let (mut decided, mut defined) = (Vec::new(), Vec::new());
    for statement in &program.statements {
        match &statement.kind {
            StatementKind::Sort(sort, _) | StatementKind::ConstraintSort(sort) => {
                decided.push(sort.name)
            }
            StatementKind::Domain(domain) => decided.push(domain.sort.name),
            StatementKind::Declaration(kind, predicate, sorts) => {
                decided.extend(sorts.iter().map(|sort| sort.name));
                defined.extend((*kind == PredicateKind::Defined).then_some(predicate.name));
            }
            StatementKind::Rule(head, body) => {
                let (derived, mut used) = head_atoms(head);
                used.extend(body.iter().flat_map(conjunct_atoms));
                for atom in derived {
                    needs.entry(atom.name).or_default().extend(used.iter().map(|atom| atom.name));
                }
                let assignments =
                    body.iter().filter(|c| openness < Openness::Facts && may_assign(c));
                decided.extend(assignments.flat_map(conjunct_atoms).map(|atom| atom.name));
            }
            _ => {}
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

fn may_assign(conjunct: &BodyLiteral) -> bool {
    let guards = match conjunct {
        BodyLiteral::Cardinality(Sign::Positive, aggregate) => &aggregate.guards[..],
        BodyLiteral::Aggregate(Sign::Positive, _, aggregate) => &aggregate.guards,
        _ => &[],
    };
    guards.iter().any(|(relation, bound)| *relation == Relation::Equal && has_variable(bound))
}
