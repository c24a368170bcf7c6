//! From statements to safe [`Rule`]s.

mod aggregates;
mod constants;
mod formula;
mod heads;
mod literals;
mod projection;
mod safety;

use acsolver_ir::{Diagnostic, Failure, Interrupt, Name, Signature, Span, unknown_variant};
use acsolver_parser::ast::{self, BodyLiteral, Sign, Statement, StatementKind, visit};
use rustc_hash::FxHashMap;

use self::projection::Projections;
use crate::binding::Inequality;
use crate::directives::Selection;
use crate::evaluation::Evaluator;
use crate::expression::{Expression, Slot};
use crate::hooks::{Hooks, Role};
use crate::rule::{self, Conjunct, Directive, Head, Rule};
use crate::store::Store;

/// The rules of a program, and what else its statements say.
#[derive(Default)]
pub(crate) struct Lowered {
    pub(crate) rules: Vec<Rule>,
    /// The statements that have rules.
    pub(crate) statements: Vec<Span>,
    pub(crate) selection: Selection,
    /// The first place where each of the user's predicates is used without being derived.
    pub(crate) uses: FxHashMap<Signature, Span>,
}

/// The variables of the statement at hand.
#[derive(Default)]
struct Scope {
    slots: FxHashMap<Name, Slot>,
    /// The name of each variable, and its first place. The grounder's own have no name.
    origins: Vec<(Option<Name>, Span)>,
    /// The global variables are the first this many. The elements all number theirs from there.
    globals: usize,
    /// The most variables that an earlier element had, with the global ones.
    peak: usize,
    /// What the body says about the bounds of the global variables.
    inequalities: Vec<Inequality<Slot>>,
}

struct Lowering<'a, 't> {
    evaluator: &'a mut Evaluator<'t>,
    store: &'a mut Store,
    hooks: &'a Hooks,
    interrupt: &'a Interrupt,
    lowered: Lowered,
    projections: Projections,
    scope: Scope,
    /// The conjuncts made so far for the body or the condition at hand.
    conjuncts: Vec<Conjunct>,
    span: Span,
}

impl<'t> AsMut<Evaluator<'t>> for Lowering<'_, 't> {
    fn as_mut(&mut self) -> &mut Evaluator<'t> {
        self.evaluator
    }
}

/// Lowers all statements, or reports the faults of all.
pub(crate) fn lower(
    statements: Vec<Statement>,
    hooks: &Hooks,
    store: &mut Store,
    evaluator: &mut Evaluator<'_>,
    interrupt: &Interrupt,
) -> Result<Lowered, Failure> {
    let _span = tracing::debug_span!("lower").entered();
    let (lowered, projections, scope, conjuncts, span) = Default::default();
    let mut lowering = Lowering {
        evaluator,
        store,
        hooks,
        interrupt,
        lowered,
        projections,
        scope,
        conjuncts,
        span,
    };
    for statement in statements {
        interrupt.check()?;
        lowering.statement(statement);
    }
    interrupt.check()?;
    lowering.evaluator.report.check()?;
    Ok(lowering.lowered)
}

impl Lowering<'_, '_> {
    fn statement(&mut self, Statement { kind, span }: Statement) {
        self.span = span;
        self.scope.slots.clear();
        self.scope.origins.clear();
        self.scope.peak = 0;
        match kind {
            StatementKind::Rule(head, body) => self.rule(head, body),
            StatementKind::Formula(formula) => self.formula(&formula),
            StatementKind::ShowNothing => self.lowered.selection.is_explicit = true,
            StatementKind::ShowSignature(signature) => {
                self.lowered.selection.is_explicit = true;
                self.lowered.selection.shown.insert(signature);
                self.lowered.uses.entry(signature).or_insert(span);
            }
            StatementKind::HideSignature(signature) => {
                self.lowered.selection.hidden.insert(signature);
            }
            StatementKind::ProjectSignature(signature) => {
                self.lowered.selection.projected.get_or_insert_default().push(signature);
                self.lowered.uses.entry(signature).or_insert(span);
            }
            StatementKind::DefinedSignature(signature) => {
                let predicate = self.store.predicate(signature, self.hooks);
                self.store[predicate].defined_at.get_or_insert(span);
            }
            StatementKind::Weak(tuple, body) => {
                let mut terms = vec![self.term(&tuple.weight), self.priority(&tuple.priority)];
                terms.extend(tuple.terms.iter().map(|term| self.term(term)));
                self.plain_rule(Head::Directive(Directive::Cost, terms, tuple.weight.span), &body);
            }
            StatementKind::ShowTerm(term, body) => {
                let terms = vec![self.term(&term)];
                self.plain_rule(Head::Directive(Directive::Show, terms, term.span), &body);
            }
            StatementKind::Edge(from, to, body) => {
                let nodes = vec![self.term(&from), self.term(&to)];
                self.plain_rule(Head::Directive(Directive::Edge, nodes, span), &body);
            }
            StatementKind::External(atom, body, value) => self.external(&atom, &body, value),
            StatementKind::ProjectAtom(atom, body) => {
                self.lowered.selection.projected.get_or_insert_default();
                let atom = self.subject(&atom);
                let directive = Directive::Project(atom.predicate);
                self.plain_rule(Head::Directive(directive, atom.arguments.into(), span), &body);
            }
            StatementKind::Heuristic(heuristic) => self.heuristic(&heuristic),
            // Normalisation and the rewriting of AC(C) have removed these.
            StatementKind::CrRule(..)
            | StatementKind::Const(..)
            | StatementKind::Sort(..)
            | StatementKind::Question(_)
            | StatementKind::NumberedQuestion(..)
            | StatementKind::Switchable(..)
            | StatementKind::ConstraintSort(_)
            | StatementKind::Domain(_)
            | StatementKind::Declaration(..) => {
                self.refuse(span, "this statement cannot stand here")
            }
            _ => unknown_variant(),
        }
    }

    fn external(&mut self, atom: &ast::Atom, body: &[BodyLiteral], value: Option<ast::Term>) {
        let span = value.as_ref().map_or(self.span, |value| value.span);
        let value = match value {
            Some(value) => self.term(&value),
            None => Expression::Function(self.evaluator.terms.name("false"), false, [].into()),
        };
        let head = Head::External(self.head_atom(atom), value, span);
        self.plain_rule(head, body);
    }

    fn heuristic(&mut self, heuristic: &ast::Heuristic) {
        let ast::Heuristic { atom, body, value, priority, modifier } = heuristic;
        let mut terms = vec![self.term(value), self.priority(priority), self.term(modifier)];
        let atom = self.subject(atom);
        terms.extend(atom.arguments);
        let directive = Directive::Heuristic(atom.predicate);
        self.plain_rule(Head::Directive(directive, terms, self.span), body);
    }

    fn priority(&mut self, priority: &Option<ast::Term>) -> Expression {
        match priority {
            Some(priority) => self.term(priority),
            None => Expression::Constant(self.evaluator.terms.integer(0)),
        }
    }

    /// The atom that a directive is about. It binds variables as a body literal does.
    fn subject(&mut self, atom: &ast::Atom) -> rule::Atom {
        let atom = self.body_atom(atom);
        let atom = self.matchable(atom);
        self.conjuncts.push(atom.clone().under(Sign::Positive));
        atom
    }

    fn refuse(&mut self, span: Span, message: &str) {
        self.evaluator.report.fail(Diagnostic::error(span, message));
    }

    /// Adds a rule whose head, which has no elements, was just lowered.
    fn plain_rule(&mut self, head: Head, body: &[BodyLiteral]) {
        let body = self.body(body);
        let is_possible = matches!(&head, Head::Disjunction(atoms)
            if atoms.iter().any(|atom| self.store[atom.predicate].role == Some(Role::Possible)));
        self.add(head, body, !is_possible);
    }

    /// Lowers a body. The variables that were met before it are global.
    fn body(&mut self, body: &[BodyLiteral]) -> Vec<Conjunct> {
        let in_head = self.scope.origins.len() as Slot;
        let mut guards = Vec::new();
        for conjunct in body {
            match visit::as_literal(conjunct) {
                Some(literal) => self.literal(literal),
                None => guards.push(self.guards(visit::guards(conjunct))),
            }
        }
        let mut conjuncts = std::mem::take(&mut self.conjuncts);
        self.scope.globals = self.scope.origins.len();
        self.scope.inequalities = rule::inequalities(&conjuncts, self.evaluator.terms);
        let aggregates = body.iter().filter(|it| !matches!(it, BodyLiteral::Literal(_)));
        for (aggregate, guards) in aggregates.zip(guards) {
            conjuncts.extend(self.body_aggregate(aggregate, guards));
        }
        // The variable for the value of an aggregate must not be one that an element overwrites.
        self.scope.origins.resize(self.scope.len(), (None, self.span));
        self.secure_body(&mut conjuncts, in_head);
        conjuncts
    }

    fn add(&mut self, mut head: Head, mut body: Vec<Conjunct>, is_counted: bool) {
        constants::propagate(&mut head, &mut body, self.evaluator);
        self.project_singletons(&head, &mut body);
        self.push_rule(head, body, self.scope.len(), is_counted);
    }

    fn push_rule(&mut self, head: Head, mut body: Vec<Conjunct>, slots: usize, is_counted: bool) {
        let statements = &mut self.lowered.statements;
        if statements.last() != Some(&self.span) {
            statements.push(self.span);
        }
        body.shrink_to_fit();
        let statement = statements.len() as u32 - 1;
        let delay = match &head {
            Head::Disjunction(atoms) => {
                atoms.first().and_then(|it| self.store[it.predicate].signature)
            }
            Head::Choice(_)
            | Head::Conditional(_)
            | Head::External(..)
            | Head::Directive(..)
            | Head::Gather(_) => None,
        };
        let (slots, delay) = (slots as u32, delay.and_then(|head| self.hooks.delay_of(head)));
        self.lowered.rules.push(Rule { head, body, slots, statement, is_counted, delay });
    }
}

impl Scope {
    fn fresh(&mut self, name: Option<Name>, span: Span) -> Slot {
        self.origins.push((name, span));
        self.origins.len() as Slot - 1
    }

    fn named(&mut self, name: Name, span: Span) -> Slot {
        *self.slots.entry(name).or_insert_with(|| {
            self.origins.push((Some(name), span));
            self.origins.len() as Slot - 1
        })
    }

    fn is_global(&self, slot: Slot) -> bool {
        (slot as usize) < self.globals
    }

    /// For each variable, whether it is global.
    fn globals(&self) -> Vec<bool> {
        (0..self.origins.len()).map(|slot| slot < self.globals).collect()
    }

    fn len(&self) -> usize {
        self.peak.max(self.origins.len())
    }

    /// Forgets the local variables of the last element.
    fn enter_element(&mut self) {
        self.peak = self.len();
        for (name, _) in self.origins.drain(self.globals..) {
            name.and_then(|name| self.slots.remove(&name));
        }
    }
}
