//! The signature of a program: its sorts, declared predicates and declared variables.

use acsolver_ir::{Diagnostic, Name, Signature, Span, Terms};
use acsolver_parser::ast::{
    self, Atom, Identifier, PredicateKind, Statement, StatementKind, Term, visit,
};
use rustc_hash::FxHashMap;

use super::output::Output;
use super::sorts::{Sort, SortId, Sorts};
use super::syntax::{self, unary};

/// A declared predicate, which covers its strong negation too.
#[derive(Clone)]
pub(super) struct Declaration {
    pub(super) kind: PredicateKind,
    pub(super) name: Name,
    pub(super) sorts: Vec<Sort>,
    pub(super) span: Span,
}

impl Declaration {
    pub(super) fn signature(&self) -> Signature {
        Signature { name: self.name, arity: self.sorts.len() as u32, negative: false }
    }

    /// The sorts of the constraint arguments.
    pub(super) fn constraint_sorts(&self) -> impl Iterator<Item = SortId> + '_ {
        self.sorts.iter().filter_map(|sort| match sort {
            Sort::Constraint(id) => Some(*id),
            Sort::Regular(_) | Sort::Term => None,
        })
    }

    pub(super) fn has_constraint_arguments(&self) -> bool {
        self.constraint_sorts().next().is_some()
    }

    /// The regular arguments of an atom.
    pub(super) fn regular<'a>(&'a self, atom: &'a Atom) -> impl Iterator<Item = &'a Term> {
        let regular = |(_, sort): &(_, &Sort)| !matches!(sort, Sort::Constraint(_));
        atom.arguments.iter().zip(&self.sorts).filter(regular).map(|(argument, _)| argument)
    }

    /// The constraint arguments of an atom, with their sorts.
    pub(super) fn constraint<'a>(
        &'a self,
        atom: &'a Atom,
    ) -> impl Iterator<Item = (&'a Term, SortId)> {
        atom.arguments.iter().zip(&self.sorts).filter_map(|(argument, sort)| match sort {
            Sort::Constraint(id) => Some((argument, *id)),
            Sort::Regular(_) | Sort::Term => None,
        })
    }
}

/// What a predicate is to the rewriting. Indexes are those of declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// Regular, or mixed without constraint arguments.
    Regular,
    ConstraintSort(SortId),
    Mixed(usize),
    Defined(usize),
}

/// The signature of a program.
pub(super) struct Vocabulary {
    pub(super) sorts: Sorts,
    pub(super) declarations: Vec<Declaration>,
    by_predicate: FxHashMap<(Name, u32), usize>,
    /// The atoms that each declared variable brings into a body.
    domains: FxHashMap<Name, Vec<Atom>>,
    /// The first use of each regular sort in a declaration.
    pub(super) regular_sorts: Vec<Identifier>,
}

impl Vocabulary {
    /// Takes the declarations out of a program.
    pub(super) fn extract(
        program: &mut ast::Program,
        sorts: Sorts,
        output: &mut Output<'_>,
    ) -> Self {
        let (declarations, by_predicate, domains, regular_sorts) = Default::default();
        let mut vocabulary = Self { sorts, declarations, by_predicate, domains, regular_sorts };
        program.statements.retain(|statement| {
            let Statement { kind, span } = statement;
            let result = if let StatementKind::Declaration(kind, predicate, sorts) = kind {
                vocabulary.read_declaration(*kind, predicate.name, sorts, *span, output.terms)
            } else if let StatementKind::Domain(domain) = kind {
                vocabulary.read_domain(domain, output.terms)
            } else {
                return true;
            };
            output.note(result);
            false
        });
        let mut seen = syntax::Names::default();
        vocabulary.regular_sorts.retain(|sort| seen.insert(sort.name));
        for sort in &vocabulary.regular_sorts {
            if vocabulary.class(unary(sort.name)) != Class::Regular {
                output.error(undecided_sort(*sort, output.terms));
            }
        }
        vocabulary
    }

    /// The predicates that are not regular.
    pub(super) fn unground_predicates(&self) -> Vec<Signature> {
        let named = self.declarations.iter().map(Declaration::signature);
        named.chain(self.sorts.predicates()).filter(|&p| self.class(p) != Class::Regular).collect()
    }

    fn read_declaration(
        &mut self,
        kind: PredicateKind,
        predicate: Name,
        names: &[Identifier],
        span: Span,
        terms: &Terms,
    ) -> Result<(), Diagnostic> {
        let mut sorts = Vec::new();
        for &name in names {
            let sort = self.sorts.resolve(name, terms)?;
            match sort {
                Sort::Regular(_) => self.regular_sorts.push(name),
                Sort::Term if kind == PredicateKind::Mixed => {
                    let message = "a mixed predicate cannot range over all terms";
                    return Err(Diagnostic::error(name.span, message).with_help(
                        "it has a value for each regular argument, so name a finite sort: any \
                         unary predicate that grounding decides is one",
                    ));
                }
                Sort::Constraint(_) | Sort::Term => {}
            }
            sorts.push(sort);
        }
        let declaration = Declaration { kind, name: predicate, sorts, span };
        let text = syntax::predicate_text(declaration.signature(), terms);
        if self.sorts.constraint_sort(declaration.signature()).is_some() {
            return Err(Diagnostic::error(span, format!("`{text}` is a constraint sort already"))
                .with_help("give the predicate another name"));
        }
        match self.declaration(declaration.signature()) {
            None => self.declare(declaration),
            Some(first) if (first.kind, &first.sorts) == (kind, &declaration.sorts) => {}
            Some(first) => {
                return Err(Diagnostic::error(span, format!("`{text}` is declared in two ways"))
                    .with_related(first.span, "the first declaration")
                    .with_help(
                        "keep one declaration, or give one of the predicates another name",
                    ));
            }
        }
        Ok(())
    }

    pub(super) fn declare(&mut self, declaration: Declaration) {
        let key = (declaration.name, declaration.sorts.len() as u32);
        self.by_predicate.insert(key, self.declarations.len());
        self.declarations.push(declaration);
    }

    fn read_domain(&mut self, domain: &ast::Domain, terms: &Terms) -> Result<(), Diagnostic> {
        let joint = Signature { arity: domain.variables.len() as u32, ..unary(domain.sort.name) };
        let (predicate, group) = if domain.joint && joint.arity > 1 && self.sorts.is_known(joint) {
            (joint, domain.variables.len())
        } else {
            let sort = self.sorts.resolve(domain.sort, terms)?;
            let Some(predicate) = self.sorts.predicate(sort) else { return Ok(()) };
            (predicate, 1)
        };
        for variables in domain.variables.chunks(group) {
            let arguments = variables.iter().map(|v| syntax::variable(v.name, v.span)).collect();
            let atom = syntax::atom(predicate, arguments, domain.sort.span);
            for variable in variables {
                self.domains.entry(variable.name).or_default().push(atom.clone());
            }
        }
        Ok(())
    }

    /// The atoms that a variable brings into the body of each rule that mentions it.
    pub(super) fn domain(&self, variable: Name) -> &[Atom] {
        self.domains.get(&variable).map_or(&[], Vec::as_slice)
    }

    pub(super) fn declaration(&self, predicate: Signature) -> Option<&Declaration> {
        let index = self.by_predicate.get(&(predicate.name, predicate.arity))?;
        Some(&self.declarations[*index])
    }

    pub(super) fn class(&self, predicate: Signature) -> Class {
        let Some(&index) = self.by_predicate.get(&(predicate.name, predicate.arity)) else {
            return self
                .sorts
                .constraint_sort(predicate)
                .map_or(Class::Regular, Class::ConstraintSort);
        };
        let declaration = &self.declarations[index];
        match declaration.kind {
            PredicateKind::Defined => Class::Defined(index),
            PredicateKind::Mixed if declaration.has_constraint_arguments() => Class::Mixed(index),
            PredicateKind::Regular | PredicateKind::Mixed => Class::Regular,
        }
    }

    /// The class of a literal's atom, if it has one.
    pub(super) fn class_of(&self, literal: &ast::Literal) -> Option<Class> {
        syntax::as_atom(literal).map(|atom| self.class(atom.signature()))
    }

    /// Whether a statement has a mixed or defined atom, mentions a constraint sort, or is a global
    /// constraint.
    pub(super) fn is_hybrid(&self, kind: &StatementKind) -> bool {
        let mut found = visit::global_constraint(kind).is_some();
        syntax::atoms(kind, &mut |atom| {
            found |= self.class(atom.signature()) != Class::Regular
                || self
                    .declaration(atom.signature())
                    .is_some_and(Declaration::has_constraint_arguments);
        });
        found
    }

    /// Whether the signature has no bearing on a statement.
    pub(super) fn is_plain(&self, kind: &StatementKind) -> bool {
        let mut plain = visit::global_constraint(kind).is_none();
        syntax::atoms(kind, &mut |atom| {
            let predicate = atom.signature();
            plain &=
                self.declaration(predicate).is_none() && self.class(predicate) == Class::Regular;
        });
        if plain && !self.domains.is_empty() {
            visit::terms(kind, &mut |term| {
                plain &= !syntax::mentions(term, |name| self.domains.contains_key(&name));
            });
        }
        plain
    }
}

/// The error for a sort whose members differ from one answer set to another.
pub(super) fn undecided_sort(sort: Identifier, terms: &Terms) -> Diagnostic {
    let name = terms.text(sort.name);
    Diagnostic::error(sort.span, format!("`{name}` cannot be a sort: grounding does not decide it"))
        .with_help(format!(
            "a sort must follow from the facts, without choices or constraint variables: declare \
             the argument with a sort of all candidates, and test `{name}` in the bodies"
        ))
}
