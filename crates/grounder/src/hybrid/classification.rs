//! The classes of a program's predicates and rules, in the terms of AC(C).

use std::fmt;

use acsolver_ir::{Name, Signature, Span, Terms, unknown_variant};
use acsolver_parser::ast::{self, PredicateKind, Statement, StatementKind};
use rustc_hash::FxHashSet;

use super::analysis::Analysed;
use super::output::Output;
use super::syntax;
use super::vocabulary::{Class, Declaration, Vocabulary};

/// The class of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PredicateClass {
    /// A sort that is ground.
    RegularSort,
    /// A sort that is never enumerated.
    ConstraintSort,
    /// An ordinary predicate.
    Regular,
    /// A total function from its regular to its constraint arguments.
    Mixed,
    /// A predicate that is evaluated on demand.
    Defined,
}

/// The class of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RuleClass {
    /// It has regular literals only.
    Regular,
    /// Its body has mixed, defined or constraint literals, and its head is not defined.
    Middle,
    /// Its head is a defined literal.
    Defined,
    /// A cr-rule.
    CoherenceRestoring,
}

/// A rule, a weak constraint or a `#show` term, with its class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassifiedRule {
    /// Where it stands.
    pub span: Span,
    /// Its class.
    pub class: RuleClass,
    /// Its variables that are not ground, in order of appearance.
    pub constraint_variables: Vec<Name>,
}

/// How the predicates and rules of a program are classified.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Classification {
    /// The predicates, by class and then by name.
    pub predicates: Vec<(Signature, PredicateClass)>,
    /// The rules in source order, without facts of regular predicates.
    pub rules: Vec<ClassifiedRule>,
}

impl Classification {
    pub(super) fn add_predicates(
        &mut self,
        program: &ast::Program,
        vocabulary: &Vocabulary,
        output: &Output<'_>,
    ) {
        let mut predicates: FxHashSet<Signature> =
            program.facts.iter().map(|fact| fact.0).collect();
        for statement in &program.statements {
            syntax::atoms(&statement.kind, &mut |atom| _ = predicates.insert(atom.signature()));
        }
        let mut sorts = FxHashSet::default();
        for declaration in &vocabulary.declarations {
            sorts.extend(
                declaration.sorts.iter().filter_map(|&sort| vocabulary.sorts.predicate(sort)),
            );
        }
        predicates.extend(vocabulary.declarations.iter().map(Declaration::signature));
        predicates.extend(sorts.iter().copied().chain(vocabulary.sorts.defined_constraint_sorts()));
        let class = |predicate| match vocabulary.declaration(predicate).map(|d| d.kind) {
            Some(PredicateKind::Mixed) => PredicateClass::Mixed,
            Some(PredicateKind::Defined) => PredicateClass::Defined,
            _ if vocabulary.class(predicate) != Class::Regular => PredicateClass::ConstraintSort,
            _ if sorts.contains(&predicate) || output.hooks.is_shown_on_request(predicate) => {
                PredicateClass::RegularSort
            }
            _ => PredicateClass::Regular,
        };
        self.predicates
            .extend(predicates.into_iter().map(|predicate| (predicate, class(predicate))));
        self.predicates
            .sort_by_key(|&(p, class)| (class, output.terms.text(p.name), p.arity, p.negative));
    }

    pub(super) fn add_rule(
        &mut self,
        statement: &Statement,
        analysed: Option<&Analysed>,
        vocabulary: &Vocabulary,
        terms: &Terms,
    ) {
        let variables = analysed.iter().flat_map(|analysed| &analysed.constraint_variables);
        let mut constraint_variables: Vec<Name> = variables.copied().collect();
        let mut middle = !constraint_variables.is_empty();
        constraint_variables.retain(|&name| !syntax::is_generated(name, terms));
        syntax::atoms(&statement.kind, &mut |atom| {
            middle |=
                matches!(vocabulary.class(atom.signature()), Class::Mixed(_) | Class::Defined(_));
        });
        let class = match &statement.kind {
            _ if analysed.is_some_and(|rule| rule.defines(vocabulary).is_some()) => {
                RuleClass::Defined
            }
            StatementKind::CrRule(..) => RuleClass::CoherenceRestoring,
            StatementKind::Rule(head, body)
                if body.is_empty() && syntax::normal_head(head).is_some() =>
            {
                return;
            }
            StatementKind::Rule(..)
            | StatementKind::Weak(..)
            | StatementKind::ShowTerm(..)
            | StatementKind::Formula(_) => {
                if middle {
                    RuleClass::Middle
                } else {
                    RuleClass::Regular
                }
            }
            StatementKind::Const(..)
            | StatementKind::External(..)
            | StatementKind::ProjectAtom(..)
            | StatementKind::Heuristic(_)
            | StatementKind::Edge(..)
            | StatementKind::Sort(..)
            | StatementKind::Question(_)
            | StatementKind::NumberedQuestion(..)
            | StatementKind::Switchable(..)
            | StatementKind::ShowNothing
            | StatementKind::ShowSignature(_)
            | StatementKind::HideSignature(_)
            | StatementKind::DefinedSignature(_)
            | StatementKind::ProjectSignature(_)
            | StatementKind::ConstraintSort(_)
            | StatementKind::Domain(_)
            | StatementKind::Declaration(..) => return,
            _ => unknown_variant(),
        };
        match self.rules.last_mut() {
            // The rules that a pool stands for share a place.
            Some(last) if last.span == statement.span => last.class = last.class.max(class),
            _ => self.rules.push(ClassifiedRule {
                span: statement.span,
                class,
                constraint_variables,
            }),
        }
    }
}

impl fmt::Display for PredicateClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["regular sort", "constraint sort", "regular", "mixed", "defined"][*self as usize])
    }
}

impl fmt::Display for RuleClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["regular", "middle", "defined", "cr-rule"][*self as usize])
    }
}
