//! The soft constraints of a ground program: all that an explanation may blame.

use std::sync::Arc;

use acsolver_ir::ground::{Atom, Body, Head, Literal, Rule};
use acsolver_ir::hybrid::{self, Condition, Expression, Goal, Query};
use acsolver_ir::linear::{Relation, Variable};
use acsolver_ir::{Name, Number, Span, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::explanation::{Reason, ReasonKind};
use super::odd_loops;
use super::rewrite::{Marks, Softness, rewrite};
use crate::context::Context;
use crate::program::Parts;
use crate::search::Soft;
use crate::syntax::Syntax;
use crate::{AppliedRule, Binding, Error, Program, Statement};

/// An instance of a statement that may be dropped.
#[derive(Clone, Debug)]
pub(super) struct SoftConstraint {
    /// Enforces it.
    pub(super) selector: Literal,
    pub(super) kind: ReasonKind,
    pub(super) origin: Span,
    detail: Detail,
}

/// What tells a soft constraint from the other instances of its statement.
#[derive(Clone, Debug)]
enum Detail {
    None,
    Bindings(Vec<(Name, Term)>),
    Atom(Term),
    Bound(Term, Relation, Number),
    CrRule(usize),
}

impl SoftConstraint {
    /// For each cr-rule, that it is not applied.
    pub(super) fn unapplied_rules(parts: &Parts) -> impl Iterator<Item = Self> {
        parts.problem.hybrid.cr_rules.iter().enumerate().map(|(index, rule)| Self {
            selector: rule.selector.negative(),
            kind: ReasonKind::UnappliedRule,
            origin: rule.origin,
            detail: Detail::CrRule(index),
        })
    }

    /// How the search treats it. What says least to a reader ranks lowest, and is blamed last.
    pub(super) fn soft(&self) -> Soft {
        let (rank, is_pure) = match self.kind {
            ReasonKind::SortBound => (0, true),
            ReasonKind::OddLoop => (1, true),
            ReasonKind::Constraint | ReasonKind::ChoiceBound | ReasonKind::StrongNegation => {
                (2, true)
            }
            ReasonKind::UnappliedRule => (2, false),
            ReasonKind::Fact => (Soft::FACT, false),
        };
        Soft { selector: self.selector, rank, is_pure }
    }

    pub(super) fn cr_rule(&self, parts: &Parts) -> Option<AppliedRule> {
        match self.detail {
            Detail::CrRule(index) => Some(AppliedRule::new(parts, index)),
            _ => None,
        }
    }

    pub(super) fn reason(&self, parts: &Parts) -> Reason {
        let bind = |&(name, value)| Binding::new(parts.terms.text(name), parts.symbol(value));
        let (mut bindings, mut atom, mut bound) = (Vec::new(), None, None);
        match &self.detail {
            Detail::None => {}
            Detail::Bindings(values) => bindings = values.iter().map(bind).collect(),
            Detail::CrRule(index) => bindings = AppliedRule::new(parts, *index).bindings,
            Detail::Atom(term) => atom = Some(parts.symbol(*term)),
            Detail::Bound(label, relation, end) => {
                bound = Some(format!("{} {relation} {end}", parts.symbol(*label)));
            }
        }
        let statement = Statement::new(self.origin, &parts.context.sources);
        Reason { kind: self.kind, statement, bindings, atom, bound, all_instances: false }
    }
}

/// A ground program that has the views of the original wherever all selectors hold.
pub(super) struct SoftProgram {
    pub(super) context: Context,
    terms: Arc<Terms>,
    program: hybrid::Program,
    pub(super) constraints: Vec<SoftConstraint>,
    pub(super) softness: Softness,
}

impl SoftProgram {
    pub(super) fn ground(mut syntax: Syntax, softness: Softness) -> Result<Self, Error> {
        let mut tree = std::mem::take(syntax.tree()?);
        let marks = rewrite(&mut tree, &mut syntax.terms, softness);
        *syntax.tree()? = tree;
        let grounding = syntax.ground(false)?;
        let (mut context, terms) = (grounding.context, grounding.terms);
        let mut program = grounding.grounded.program;
        (program.shown, program.shown_values, program.costs) = Default::default();
        (program.ground.costs, program.ground.heuristics) = Default::default();

        let names = program.names.iter().filter(|(_, literal)| *literal != Literal::TRUE);
        let names = names.map(|&(term, literal)| (literal.atom(), term)).collect();
        let mut builder = Builder { program, terms: &terms, names, constraints: Vec::new() };
        builder.add_facts(&marks);
        let switches = builder.add_switches(&marks);
        builder.add_rules(&switches);
        if softness >= Softness::SortBounds {
            builder.add_sort_bounds();
        }
        let Builder { mut program, constraints, .. } = builder;
        if std::mem::take(&mut context.assumes) {
            let fails: Vec<_> =
                program.questions[0].instances.iter().map(|i| !i.condition).collect();
            program.ground.add_rule(Head::Disjunction(&[]), Body::Conjunction(&fails));
        }
        Ok(Self { context, terms, program, constraints, softness })
    }

    /// The program in which the `hard` literals hold. The positive ones are freely chosen atoms.
    /// They leave the bodies, with what they derive for certain, so that the rules look as they
    /// would without selectors.
    pub(super) fn compile(
        &self,
        hard: impl IntoIterator<Item = Literal>,
    ) -> Result<Program, Error> {
        let mut program = self.program.clone();
        let certain: Vec<Literal> = hard.into_iter().collect();
        if !certain.is_empty() {
            let (old, rules) = (&self.program.ground, &mut program.ground);
            let mut is_certain: FxHashSet<Literal> = certain.iter().copied().collect();
            rules.retain_rules(|_, _| false);
            // The grounder puts rules in the order of their dependencies, so one pass finds most.
            for (index, Rule { head, body }) in old.rules().enumerate() {
                rules.set_origin(old.origin(index));
                let Body::Conjunction(literals) = body else {
                    rules.add_rule(head, body);
                    continue;
                };
                let is_open = |it: &Literal| it.is_negative() || !is_certain.contains(it);
                let open: Vec<Literal> = literals.iter().copied().filter(is_open).collect();
                if let (Head::Disjunction(&[atom]), []) = (head, &open[..]) {
                    is_certain.insert(atom.positive());
                }
                rules.add_rule(head, Body::Conjunction(&open));
            }
            for literal in certain {
                rules.add_rule(Head::Disjunction(&[]), Body::Conjunction(&[!literal]));
            }
        }
        Program::new(self.context.clone(), self.terms.clone(), program)
    }
}

struct Builder<'a> {
    program: hybrid::Program,
    terms: &'a Terms,
    names: FxHashMap<Atom, Term>,
    constraints: Vec<SoftConstraint>,
}

impl Builder<'_> {
    fn add_facts(&mut self, marks: &Marks) {
        let literals: FxHashMap<Term, Literal> = self.program.names.iter().copied().collect();
        let fact = |&(marked, _): &(Term, Literal)| {
            let (predicate, arguments) = self.terms.as_function(marked)?;
            let name = *marks.facts.get(&predicate.name)?;
            let (kind, origin) = marks.statements[self.terms.as_integer(arguments[0])? as usize];
            let atom = self.terms.find_function(name, predicate.negative, &arguments[1..])?;
            Some(SoftConstraint {
                selector: *literals.get(&atom)?,
                kind,
                origin,
                detail: Detail::Atom(atom),
            })
        };
        let mut seen = FxHashSet::from_iter([Literal::TRUE]);
        let facts = self.program.names.iter().filter_map(fact);
        let facts: Vec<_> = facts.filter(|fact| seen.insert(fact.selector)).collect();
        self.constraints.extend(facts);
    }

    /// Returns the selectors.
    fn add_switches(&mut self, marks: &Marks) -> FxHashSet<Literal> {
        let switches = std::mem::take(&mut self.program.switches);
        let selectors = switches.iter().map(|switch| switch.literal).collect();
        self.constraints.extend(switches.into_iter().map(|switch| {
            let (kind, origin) = marks.statements[switch.statement as usize];
            let detail = Detail::Bindings(switch.bindings);
            SoftConstraint { selector: switch.literal, kind, origin, detail }
        }));
        selectors
    }

    /// Gives a selector to each rule on an odd loop, and to each denial that grounding made.
    fn add_rules(&mut self, switches: &FxHashSet<Literal>) {
        let consistency = self.consistency_denials();
        let old = self.program.ground.clone();
        let odd = odd_loops::rules(&old, |a, b| self.are_complementary(a, b));
        self.program.ground.retain_rules(|_, _| false);
        for (index, rule) in old.rules().enumerate() {
            let origin = old.origin(index);
            self.program.ground.set_origin(origin);
            match rule.head {
                _ if rule.body.literals().iter().any(|literal| switches.contains(literal)) => {
                    self.program.ground.add_rule(rule.head, rule.body);
                }
                Head::Disjunction(&[]) => {
                    let (kind, detail) = match (rule.body, consistency.get(rule.body.literals())) {
                        (Body::Conjunction(_), Some(&atom)) => {
                            (ReasonKind::StrongNegation, Detail::Atom(atom))
                        }
                        _ => (ReasonKind::Constraint, Detail::None),
                    };
                    let enforced = self.add_soft(kind, origin, detail);
                    self.add_guarded(rule.head, rule.body, enforced);
                }
                Head::Disjunction(atoms) if odd[index] => {
                    let name = atoms.iter().find_map(|atom| self.names.get(atom).copied());
                    let enforced = self.add_soft(
                        ReasonKind::OddLoop,
                        origin,
                        name.map_or(Detail::None, Detail::Atom),
                    );
                    self.add_guarded(rule.head, rule.body, enforced);
                    self.add_guarded(Head::Choice(atoms), rule.body, !enforced);
                }
                _ => self.program.ground.add_rule(rule.head, rule.body),
            }
        }
    }

    /// The body of the denial that the grounder makes for each pair of complementary atoms, with the
    /// negated one. A fact is left out of it.
    fn consistency_denials(&self) -> FxHashMap<Vec<Literal>, Term> {
        let literals: FxHashMap<Term, Literal> = self.program.names.iter().copied().collect();
        let denial = |&(term, literal): &(Term, Literal)| {
            let (predicate, arguments) = self.terms.as_function(term).filter(|it| it.0.negative)?;
            let positive = self.terms.find_function(predicate.name, false, arguments)?;
            let both = [literal, *literals.get(&positive)?];
            Some((both.into_iter().filter(|&it| it != Literal::TRUE).collect(), term))
        };
        self.program.names.iter().filter_map(denial).collect()
    }

    fn are_complementary(&self, a: Atom, b: Atom) -> bool {
        let parts = |atom| self.terms.as_function(*self.names.get(&atom)?);
        parts(a).zip(parts(b)).is_some_and(|((p, xs), (q, ys))| {
            p.name == q.name && p.negative != q.negative && xs == ys
        })
    }

    /// Takes the ends off each variable's sort, and demands them by denials instead.
    fn add_sort_bounds(&mut self) {
        for index in 0..self.program.variables.len() {
            let variable = &mut self.program.variables[index];
            let (label, origin) = (variable.label, variable.origin);
            let (low, high) = variable.domain.take_ends();
            for (relation, end) in [(Relation::GreaterEqual, low), (Relation::LessEqual, high)] {
                let Some(end) = end else { continue };
                let value = Expression::Variable(Variable::from_index(index));
                let outside =
                    Goal::Compare(value, relation.negated(), Expression::Number(end.clone()));
                let query = Query { locals: Vec::new(), goals: vec![outside], origin };
                let atom = self.program.ground.add_atom();
                self.program.conditions.push(Condition { atom, query });
                self.program.ground.set_origin(origin);
                let enforced = self.add_soft(
                    ReasonKind::SortBound,
                    origin,
                    Detail::Bound(label, relation, end),
                );
                self.add_guarded(
                    Head::Disjunction(&[]),
                    Body::Conjunction(&[atom.positive()]),
                    enforced,
                );
            }
        }
    }

    fn add_soft(&mut self, kind: ReasonKind, origin: Span, detail: Detail) -> Literal {
        let atom = self.program.ground.add_atom();
        self.program.ground.add_rule(Head::Choice(&[atom]), Body::Conjunction(&[]));
        self.constraints.push(SoftConstraint { selector: atom.positive(), kind, origin, detail });
        atom.positive()
    }

    /// Adds `head :- body, guard.`
    fn add_guarded(&mut self, head: Head<'_>, body: Body<'_>, guard: Literal) {
        let rules = &mut self.program.ground;
        let mut literals = match body {
            Body::Conjunction(literals) => literals.to_vec(),
            Body::Weight { .. } => {
                let reached = rules.add_atom();
                rules.add_rule(Head::Disjunction(&[reached]), body);
                vec![reached.positive()]
            }
        };
        literals.push(guard);
        rules.add_rule(head, Body::Conjunction(&literals));
    }
}
