//! Makes sorts explicit: declared atoms and variables add their sort atoms to their conjunction.
//!
//! Afterwards no declared atom holds an interval, only regular ones hold a `_`, and a literal
//! that may be a constraint stands in a body or a condition. A positive regular atom of a body adds
//! nothing, since whatever derives it has tested its sorts.

mod elements;
mod formula;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Span, unknown_variant};
use acsolver_parser::ast::{
    Aggregate, AggregateFunction, Atom, BodyLiteral, ConditionalLiteral, Head, Literal,
    LiteralKind, PredicateKind, Sign, Statement, StatementKind, Term, TermKind, visit,
};

use super::output::Output;
use super::sorts::{Sort, derived_sort};
use super::syntax::{self, Variables};
use super::vocabulary::{Class, Declaration, Vocabulary};

/// Adds sorts to statements.
pub(super) struct Sorting<'a, 'o> {
    pub(super) vocabulary: &'a mut Vocabulary,
    pub(super) output: &'a mut Output<'o>,
    /// Statements that were made on the way, and still lack their sorts.
    pub(super) pending: Vec<Statement>,
}

type Outcome = Result<(), Diagnostic>;

impl Sorting<'_, '_> {
    pub(super) fn statement(&mut self, statement: &mut Statement) -> Outcome {
        self.add_domains(&mut statement.kind);
        let hybrid = self.vocabulary.is_hybrid(&statement.kind);
        let mut body = syntax::take_body(&mut statement.kind);
        let mut added = Vec::new();
        match &mut statement.kind {
            StatementKind::Rule(head, _) | StatementKind::Switchable(_, head, _) => {
                if hybrid {
                    self.shift_constraints(head, &mut body);
                }
                self.head(head, true, &mut added)?;
            }
            StatementKind::CrRule(name, head, _) => {
                name.iter_mut().for_each(|name| self.name_subterms(name, false, &mut added));
                if let Head::Disjunction(elements) = head {
                    // Each value of an interval gives a rule of its own, declared or not.
                    for element in elements.iter_mut().filter(|e| e.condition.is_empty()) {
                        visit::literal_terms_mut(&mut element.literal, &mut |term| {
                            self.name_subterms(term, false, &mut added);
                        });
                    }
                }
                self.head(head, false, &mut added)?;
            }
            StatementKind::External(atom, ..) => {
                self.check_derivable(atom, false)?;
                self.add_sorts(atom, true, &mut added);
            }
            StatementKind::ProjectAtom(atom, _) => self.directive(atom, "#project", &mut added)?,
            StatementKind::Heuristic(heuristic) => {
                self.directive(&mut heuristic.atom, "#heuristic", &mut added)?;
            }
            StatementKind::Formula(formula) => self.formula(formula, statement.span)?,
            StatementKind::Weak(..)
            | StatementKind::Const(..)
            | StatementKind::ShowTerm(..)
            | StatementKind::Edge(..)
            | StatementKind::Sort(..)
            | StatementKind::Question(_)
            | StatementKind::NumberedQuestion(..)
            | StatementKind::ShowNothing
            | StatementKind::ShowSignature(_)
            | StatementKind::HideSignature(_)
            | StatementKind::DefinedSignature(_)
            | StatementKind::ProjectSignature(_)
            | StatementKind::ConstraintSort(_)
            | StatementKind::Domain(_)
            | StatementKind::Declaration(..) => {}
            _ => unknown_variant(),
        }
        if hybrid {
            for conjunct in std::mem::take(&mut body) {
                if let BodyLiteral::Literal(literal) = conjunct {
                    self.unpack(literal, &mut |part| body.push(BodyLiteral::Literal(part)));
                } else {
                    body.push(conjunct);
                }
            }
        }
        for conjunct in &mut body {
            self.conjunct(conjunct, hybrid, &mut added)?;
        }
        body.extend(added.into_iter().map(BodyLiteral::Literal));
        syntax::put_body(&mut statement.kind, body);
        Ok(())
    }

    fn add_domains(&self, kind: &mut StatementKind) {
        let mut variables = Variables::default();
        visit::terms(kind, &mut |term| variables.add_term(term));
        let Some(body) = visit::body_mut(kind) else { return };
        let mut added: Vec<&Atom> = Vec::new();
        let mut next = 0;
        while let Some(&(name, span)) = variables.list.get(next) {
            next += 1;
            for atom in self.vocabulary.domain(name) {
                if !added.contains(&atom) {
                    added.push(atom);
                    atom.arguments.iter().for_each(|argument| variables.add_term(argument));
                    let mut atom = Atom { span, ..atom.clone() };
                    atom.arguments.iter_mut().for_each(|argument| argument.span = span);
                    body.push(syntax::positive(atom));
                }
            }
        }
    }

    /// Splits `(A,B) = (T,c)` into `A = T, B = c`, so that each variable has a class of its own.
    fn unpack(&mut self, literal: Literal, emit: &mut impl FnMut(Literal)) {
        if let (Sign::Positive, LiteralKind::Comparison(left, links)) =
            (literal.sign, &literal.kind)
            && let [(Relation::Equal, right)] = &links[..]
            && let (TermKind::Function(f, xs), TermKind::Function(g, ys)) =
                (&left.kind, &right.kind)
            && (f, xs.len()) == (g, ys.len())
            && !xs.is_empty()
        {
            for (x, y) in xs.iter().zip(ys) {
                let [x, y] = [x, y].map(|side| match side.kind == TermKind::Anonymous {
                    true => self.output.fresh_variable(side.span),
                    false => side.clone(),
                });
                self.unpack(syntax::equal(x, y), emit);
            }
        } else {
            emit(literal);
        }
    }

    /// Moves to the body what a head demands but cannot derive: `T < 3 :- B` is `:- B, not T < 3`.
    fn shift_constraints(&self, head: &mut Head, body: &mut Vec<BodyLiteral>) {
        let Head::Disjunction(elements) = head else { return };
        let demanded = elements.extract_if(.., |ConditionalLiteral { literal, condition }| {
            condition.is_empty()
                && match self.vocabulary.class_of(literal) {
                    Some(class) => class != Class::Regular && literal.sign != Sign::Positive,
                    None => true,
                }
        });
        body.extend(
            demanded.map(|element| BodyLiteral::Literal(syntax::opposite(element.literal))),
        );
    }

    fn head(&mut self, head: &mut Head, standard: bool, added: &mut Vec<Literal>) -> Outcome {
        let may_define = standard && syntax::normal_head(head).is_some();
        let disjunction = matches!(head, Head::Disjunction(_));
        for element in syntax::head_elements(head) {
            let mut own = Vec::new();
            let Some(literal) = element.consequent else { continue };
            self.check_pools(&syntax::alternatives(literal, self.output.interrupt))?;
            if let LiteralKind::Atom(atom) = &mut literal.kind {
                self.check_derivable(atom, may_define)?;
                self.add_sorts(atom, literal.sign == Sign::Positive, &mut own);
            }
            if disjunction && element.condition.is_empty() {
                added.append(&mut own);
            } else {
                self.condition(element.condition)?;
                element.condition.append(&mut own);
            }
        }
        Ok(())
    }

    fn check_derivable(&self, atom: &Atom, may_define: bool) -> Outcome {
        match self.vocabulary.declaration(atom.signature()) {
            None if self.vocabulary.class(atom.signature()) != Class::Regular => {
                Err(derived_sort(atom.name, atom.span, self.output.terms))
            }
            Some(declaration) if declaration.kind == PredicateKind::Mixed => {
                Err(mixed_in_head(declaration, atom.span, self.output))
            }
            Some(declaration) if declaration.kind == PredicateKind::Defined && !may_define => {
                let name = syntax::predicate_text(declaration.signature(), self.output.terms);
                let message =
                    format!("defined predicate `{name}` must be the whole head of a rule");
                Err(Diagnostic::error(atom.span, message)
                    .with_related(declaration.span, "declared here")
                    .with_help(format!(
                        "choose a regular atom here instead, and derive `{name}` from that by a \
                         rule of its own"
                    )))
            }
            _ => Ok(()),
        }
    }

    fn directive(&mut self, atom: &mut Atom, directive: &str, added: &mut Vec<Literal>) -> Outcome {
        if self.vocabulary.class(atom.signature()) != Class::Regular {
            let name = syntax::predicate_text(atom.signature(), self.output.terms);
            let message =
                format!("`{directive}` needs a regular atom, and `{name}` is never ground");
            return Err(Diagnostic::error(atom.span, message)
                .with_help(format!("derive a regular atom from `{name}`, and name that one")));
        }
        self.add_sorts(atom, true, added);
        Ok(())
    }

    fn conjunct(
        &mut self,
        conjunct: &mut BodyLiteral,
        hybrid: bool,
        added: &mut Vec<Literal>,
    ) -> Outcome {
        match conjunct {
            BodyLiteral::Literal(literal) => self.literal(literal, false, added),
            BodyLiteral::Conditional(element) => self.implication(element, hybrid),
            BodyLiteral::Cardinality(sign, aggregate) if hybrid => {
                let elements = std::mem::take(&mut aggregate.elements).into_iter().enumerate();
                let elements =
                    elements.map(|(index, element)| self.counted(index, element)).collect();
                let guards = std::mem::take(&mut aggregate.guards);
                let count = Aggregate { guards, elements, span: aggregate.span };
                *conjunct = BodyLiteral::Aggregate(*sign, AggregateFunction::Count, count);
                self.conjunct(conjunct, hybrid, added)
            }
            BodyLiteral::Cardinality(_, aggregate) => {
                aggregate.elements.iter_mut().try_for_each(|element| self.conditional(element))
            }
            BodyLiteral::Aggregate(_, function, aggregate) => {
                if let [element] = &mut aggregate.elements[..]
                    && !matches!(function, AggregateFunction::Violated(_))
                {
                    self.drop_determined(element, *function != AggregateFunction::Count);
                }
                (aggregate.elements.iter_mut()).try_for_each(|e| self.condition(&mut e.condition))
            }
            _ => unknown_variant(),
        }
    }

    /// Adds the sorts of a literal, which is a `consequent` if it stands before a condition.
    fn literal(
        &mut self,
        literal: &mut Literal,
        consequent: bool,
        added: &mut Vec<Literal>,
    ) -> Outcome {
        let LiteralKind::Atom(atom) = &mut literal.kind else { return Ok(()) };
        let required = literal.sign == Sign::Positive && !consequent;
        match self.vocabulary.class(atom.signature()) {
            Class::Regular if required => {}
            Class::Regular => self.add_sorts(atom, false, added),
            Class::Mixed(index) if atom.negative => {
                let declaration = &self.vocabulary.declarations[index];
                let name = syntax::predicate_text(declaration.signature(), self.output.terms);
                let message = format!("mixed predicate `{name}` cannot be strongly negated");
                return Err(Diagnostic::error(atom.span, message).with_help(
                    "it has constraint arguments, with exactly one value: write `not` for `-`",
                ));
            }
            class @ (Class::ConstraintSort(_) | Class::Mixed(_) | Class::Defined(_)) => {
                if !required && atom.arguments.iter().any(syntax::has_anonymous) {
                    self.project(atom, class)?;
                }
                for argument in &mut atom.arguments {
                    self.name_subterms(argument, true, added);
                }
                self.add_sorts(atom, true, added);
            }
        }
        Ok(())
    }

    /// Adds the sort atoms of a declared atom, and gives each `_` a name if it is `named`.
    fn add_sorts(&mut self, atom: &mut Atom, named: bool, added: &mut Vec<Literal>) {
        let predicate = atom.signature();
        let Some(declaration) = self.vocabulary.declaration(predicate) else { return };
        for (argument, sort) in atom.arguments.iter_mut().zip(declaration.sorts.clone()) {
            self.name_subterms(argument, named, added);
            let projected = matches!(sort, Sort::Constraint(_)) && syntax::has_anonymous(argument);
            if let Some(sort) = self.vocabulary.sorts.predicate(sort)
                && sort != predicate
                && !projected
            {
                let member = syntax::atom(sort, vec![argument.clone()], argument.span);
                added.push(syntax::literal(Sign::Positive, member));
            }
        }
    }

    /// Replaces intervals, and `_` if asked, by variables, so that copies of a term agree.
    fn name_subterms(&mut self, term: &mut Term, anonymous: bool, added: &mut Vec<Literal>) {
        if anonymous && term.kind == TermKind::Anonymous {
            *term = self.output.fresh_variable(term.span);
        } else if let TermKind::Interval(_) = term.kind {
            let variable = self.output.fresh_variable(term.span);
            added.push(syntax::equal(variable.clone(), std::mem::replace(term, variable)));
        } else {
            for child in term.children_mut() {
                self.name_subterms(child, anonymous, added);
            }
        }
    }

    /// Replaces an atom with a `_` by one of a new defined predicate without that argument.
    fn project(&mut self, atom: &mut Atom, class: Class) -> Outcome {
        let sorts = match class {
            Class::ConstraintSort(sort) => vec![Sort::Constraint(sort)],
            Class::Mixed(index) | Class::Defined(index) => {
                self.vocabulary.declarations[index].sorts.clone()
            }
            Class::Regular => return Ok(()),
        };
        let mut inner = atom.clone();
        let (mut arguments, mut parameters, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        for (argument, sort) in inner.arguments.iter_mut().zip(sorts) {
            if !syntax::has_anonymous(argument) {
                let parameter = self.output.fresh_variable(argument.span);
                arguments.push(std::mem::replace(argument, parameter.clone()));
                parameters.push(parameter);
                kept.push(sort);
                continue;
            }
            for (name, span) in Variables::of_term(argument).list {
                arguments.push(syntax::variable(name, span));
                parameters.push(syntax::variable(name, span));
                kept.push(match sort {
                    Sort::Constraint(_) => return Err(anonymous_in_arithmetic(argument.span)),
                    Sort::Regular(_) | Sort::Term => Sort::Term,
                });
            }
        }
        let (name, span) = (self.output.fresh_name("projection"), atom.span);
        let declaration = Declaration { kind: PredicateKind::Defined, name, sorts: kept, span };
        let predicate = declaration.signature();
        self.vocabulary.declare(declaration);
        let head = syntax::atom(predicate, parameters, span);
        self.pending.push(syntax::rule(head, vec![syntax::positive(inner)], span));
        *atom = syntax::atom(predicate, arguments, span);
        Ok(())
    }
}

fn anonymous_in_arithmetic(span: Span) -> Diagnostic {
    Diagnostic::error(span, "`_` within a constraint term is not supported under negation")
        .with_help("write the whole argument as `_`, or negate a defined predicate that tests it")
}

/// The error for a mixed atom that a rule or a fact derives.
pub(super) fn mixed_in_head(
    declaration: &Declaration,
    span: Span,
    output: &Output<'_>,
) -> Diagnostic {
    let name = output.terms.text(declaration.name);
    let atom = if declaration.sorts.is_empty() { name.to_owned() } else { format!("{name}(...)") };
    Diagnostic::error(span, format!("mixed predicate `{name}` cannot stand in a head"))
        .with_related(declaration.span, "declared as mixed here")
        .with_help(format!(
            "the solver chooses its values, so demand one by a denial: for `{atom} :- Body.` \
             write `:- Body, not {atom}.`"
        ))
}
