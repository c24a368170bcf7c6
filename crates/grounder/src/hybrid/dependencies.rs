//! The dependency graph of the predicates, and what it says about the defined ones.
//!
//! A defined predicate is *pure* if nothing that it rests on has a constraint variable or a loop
//! through negation. Its atoms are then ground on demand as ordinary ones, so grounding can decide
//! them. The others become [`Definition`](acsolver_ir::hybrid::Definition)s.

use acsolver_ir::{Diagnostic, Graph, Signature, Span, Terms};
use acsolver_parser::ast::visit::{self, Part, Place};
use acsolver_parser::ast::{BodyLiteral, Literal, Sign, Statement, StatementKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax;
use super::vocabulary::{Class, Vocabulary};
use crate::names::Author;

struct Edge {
    head: Signature,
    body: Signature,
    /// Whether more atoms of the body can only give more of the head.
    monotone: bool,
    span: Span,
}

/// The components of the dependency graph.
pub(super) struct Dependencies {
    component: FxHashMap<Signature, u32>,
    impure: FxHashSet<Signature>,
}

impl Dependencies {
    /// Analyses statements with their sorts added. The rules of the predicates in `impure` have
    /// constraint variables.
    pub(super) fn new(
        statements: &[&Statement],
        vocabulary: &Vocabulary,
        impure: FxHashSet<Signature>,
        terms: &Terms,
    ) -> Result<Self, Diagnostic> {
        let mut edges = Vec::new();
        statements.iter().for_each(|statement| add_edges(&statement.kind, terms, &mut edges));
        let mut node = FxHashMap::default();
        let mut number = |predicate| {
            let next = node.len() as u32;
            *node.entry(predicate).or_insert(next)
        };
        let pairs: Vec<_> =
            edges.iter().map(|edge| (number(edge.head), number(edge.body))).collect();
        let numbers = Graph::new(node.len(), pairs.into_iter()).components();
        node.values_mut().for_each(|node| *node = numbers[*node as usize]);
        let mut graph = Self { component: node, impure };
        graph.check_loops(&edges, vocabulary, terms)?;
        edges.retain(|edge| matches!(vocabulary.class(edge.head), Class::Defined(_)));
        edges.sort_by_key(|edge| graph.component[&edge.head]);
        let component = graph.component.clone();
        for edges in edges.chunk_by(|a, b| component[&a.head] == component[&b.head]) {
            graph.classify(edges, vocabulary);
        }
        Ok(graph)
    }

    /// Classifies the defined predicates of one component, after those that it depends on.
    fn classify(&mut self, edges: &[Edge], vocabulary: &Vocabulary) {
        let mut pure = true;
        for edge in edges {
            pure &= self.is_pure(edge.head, vocabulary);
            match vocabulary.class(edge.body) {
                Class::Mixed(_) => pure = false,
                Class::Defined(_) => {
                    pure &= self.is_pure(edge.body, vocabulary);
                    pure &= edge.monotone || !self.is_recursive(edge);
                }
                Class::Regular | Class::ConstraintSort(_) => {}
            }
        }
        self.impure.extend(edges.iter().filter(|_| !pure).map(|edge| edge.head));
    }

    fn is_recursive(&self, edge: &Edge) -> bool {
        self.component[&edge.head] == self.component[&edge.body]
    }

    fn check_loops(
        &self,
        edges: &[Edge],
        vocabulary: &Vocabulary,
        terms: &Terms,
    ) -> Result<(), Diagnostic> {
        let is_defined = |predicate| matches!(vocabulary.class(predicate), Class::Defined(_));
        // The ground text passes regular literals through defined predicates of its own.
        let is_users = |predicate: Signature| Author::of(predicate.name, terms) == Author::User;
        let looping = || edges.iter().filter(|edge| self.is_recursive(edge));
        let leaves =
            |edge: &&Edge| is_defined(edge.head) && is_users(edge.head) && !is_defined(edge.body);
        let Some(out) = looping().find(leaves) else { return Ok(()) };
        let [defined, regular] = [out.head, out.body].map(|p| syntax::predicate_text(p, terms));
        let message = format!(
            "defined predicate `{defined}` and regular predicate `{regular}` depend on each other"
        );
        let mut error = Diagnostic::error(out.span, message).with_help(format!(
            "move `{regular}` from the rule for `{defined}` into the rules that call it, or \
             declare every predicate of the loop by `#defined`"
        ));
        let enters = |edge: &&Edge| {
            self.component[&edge.head] == self.component[&out.head]
                && !is_defined(edge.head)
                && is_defined(edge.body)
        };
        if let Some(back) = looping().find(enters) {
            let caller = syntax::predicate_text(back.head, terms);
            error = error
                .with_related(back.span, format!("the loop closes in this rule for `{caller}`"));
        }
        Err(error)
    }

    /// The component of a predicate that depends on another, or is depended on.
    pub(super) fn component(&self, predicate: Signature) -> Option<u32> {
        self.component.get(&predicate).copied()
    }

    pub(super) fn is_pure(&self, predicate: Signature, vocabulary: &Vocabulary) -> bool {
        let declaration = vocabulary.declaration(predicate);
        !self.impure.contains(&predicate)
            && !declaration.is_some_and(|d| d.has_constraint_arguments())
    }
}

fn add_edges(kind: &StatementKind, terms: &Terms, edges: &mut Vec<Edge>) {
    let mut heads = FxHashSet::default();
    let formula = matches!(kind, StatementKind::Formula(_));
    syntax::derived_atoms(kind, &mut |atom| {
        if !(formula && syntax::is_generated(atom.name, terms)) {
            heads.insert(atom.signature());
        }
    });
    let mut seen = FxHashSet::default();
    let mut add = |atom: &acsolver_parser::ast::Atom, monotone| {
        let (body, span) = (atom.signature(), atom.span);
        if seen.insert((body, monotone)) {
            edges.extend(heads.iter().map(|&head| Edge { head, body, monotone, span }));
        }
    };
    if formula {
        return syntax::atoms(kind, &mut |atom| add(atom, false));
    }
    let consequents: Vec<&Literal> = (visit::body(kind).into_iter().flatten())
        .filter_map(|conjunct| {
            let BodyLiteral::Conditional(element) = conjunct else { return None };
            Some(&element.literal)
        })
        .collect();
    visit::parts(kind, &mut |part| {
        if let Part::Literal(literal, place @ (Place::Body | Place::Element)) = part
            && let Some(atom) = syntax::as_atom(literal)
        {
            let required =
                place == Place::Body || consequents.iter().any(|c| std::ptr::eq(*c, literal));
            add(atom, required && literal.sign == Sign::Positive);
        }
    });
}
