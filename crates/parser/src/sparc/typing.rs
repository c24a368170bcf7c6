//! Adds to a rule the sorts of its atoms.
//!
//! Every atom that is derived lies within its sorts, so a positive literal needs no test and
//! vouches for its arguments. The sorts of an atom in an element go into that element's condition.
//! As in SPARC, a variable that is an argument only within arithmetic ranges over `#nat`.

use acsolver_ir::{Diagnostic, Name, Span};

use super::Translator;
use super::sorts::SortId;
use super::unfold::{Cases, Known, always, both};
use crate::ast::{
    Aggregate, BodyElement, BodyLiteral, ConditionalLiteral, Head, HeadElement, Identifier,
    Literal, LiteralKind, Sign, StatementKind, Term, TermKind,
};
use crate::construct;
use crate::lower::{Lowered, fault};

/// Where a literal stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Derived,
    /// In a conjunction, whose other literals it can vouch for.
    Conjunct,
    /// Before the condition of an element in a body.
    Counted,
}

/// A body, or the condition of an element.
#[derive(Default)]
struct Scope {
    known: Known,
    /// The sorts that terms must be in, or must not be in.
    needs: Vec<(Term, SortId, bool)>,
    /// Literals that give values to the variables that stand for intervals.
    bindings: Vec<Literal>,
    variables: Vec<Variable>,
    /// How many of the variables belong to the enclosing scope.
    inherited: usize,
}

#[derive(Clone, Copy)]
struct Variable {
    name: Name,
    span: Span,
    is_argument: bool,
    in_arithmetic: bool,
}

impl Variable {
    fn term(self) -> Term {
        Term { kind: TermKind::Variable(self.name), span: self.span }
    }
}

impl Scope {
    fn inner(&self) -> Self {
        let (known, variables) = (self.known.clone(), self.variables.clone());
        Self { known, inherited: variables.len(), variables, ..Self::default() }
    }

    fn note(&mut self, term: &Term, in_atom: bool, in_arithmetic: bool) {
        if let TermKind::Variable(name) = term.kind {
            let index =
                self.variables.iter().position(|known| known.name == name).unwrap_or_else(|| {
                    self.variables.push(Variable {
                        name,
                        span: term.span,
                        is_argument: false,
                        in_arithmetic,
                    });
                    self.variables.len() - 1
                });
            self.variables[index].is_argument |= in_atom && !in_arithmetic;
            self.variables[index].in_arithmetic |= in_arithmetic;
        }
        let computed =
            in_arithmetic || matches!(term.kind, TermKind::Binary(..) | TermKind::Unary(..));
        term.children().iter().for_each(|child| self.note(child, in_atom, computed));
    }

    fn note_guards<Element>(&mut self, aggregate: &Aggregate<Element>) {
        aggregate.guards.iter().for_each(|(_, bound)| self.note(bound, false, false));
    }
}

/// Puts back each `_` that was written in a term. Under `not`, it stands for all values at once.
fn restore_anonymous(term: &mut Term, written: &Term) {
    if written.kind == TermKind::Anonymous {
        term.kind = TermKind::Anonymous;
    }
    let children = term.children_mut().iter_mut().zip(written.children());
    children.for_each(|(child, written)| restore_anonymous(child, written));
}

/// The arguments of an atom, or the sides of a comparison.
fn operands(literal: &mut Literal) -> Vec<&mut Term> {
    match &mut literal.kind {
        LiteralKind::Atom(atom) => atom.arguments.iter_mut().collect(),
        LiteralKind::Comparison(left, links) => {
            std::iter::once(left).chain(links.iter_mut().map(|(_, right)| right)).collect()
        }
        LiteralKind::Boolean(_) => Vec::new(),
    }
}

impl Translator<'_> {
    pub(super) fn statement(&mut self, mut kind: StatementKind, span: Span) -> Lowered<()> {
        let is_question = matches!(kind, StatementKind::Question(_));
        let (head, body) = match &mut kind {
            StatementKind::Rule(head, body) | StatementKind::CrRule(_, head, body) => {
                (Some(head), body)
            }
            StatementKind::Weak(_, body) | StatementKind::Question(body) => (None, body),
            _ => {
                self.emit(kind, span);
                return Ok(());
            }
        };
        let mut cases = self.rule(head, body, is_question)?;
        if is_question && cases.is_empty() {
            cases.push(vec![Literal {
                sign: Sign::Positive,
                kind: LiteralKind::Boolean(false),
                span,
            }]);
        }
        for case in cases {
            let mut copy = kind.clone();
            if let StatementKind::Rule(_, body)
            | StatementKind::CrRule(_, _, body)
            | StatementKind::Weak(_, body)
            | StatementKind::Question(body) = &mut copy
            {
                body.extend(construct::body(case));
            }
            self.emit(copy, span);
        }
        Ok(())
    }

    /// Tells the instances of DLV's weak constraint apart by its position and its variables.
    pub(super) fn per_instance(
        &mut self,
        mut weak: StatementKind,
        index: i64,
        span: Span,
    ) -> Lowered<()> {
        if let StatementKind::Weak(tuple, body) = &mut weak {
            let mut scope = Scope::default();
            for conjunct in body {
                if let BodyLiteral::Literal(literal) = conjunct {
                    operands(literal).into_iter().for_each(|term| scope.note(term, false, false));
                }
            }
            tuple.terms.push(construct::ground(acsolver_ir::Term::INFIMUM, span));
            tuple.terms.push(construct::integer(index, span, self.terms));
            tuple.terms.extend(scope.variables.into_iter().map(Variable::term));
        }
        self.statement(weak, span)
    }

    /// Types the elements of a rule, and gives the alternatives for what its body must gain.
    fn rule(
        &mut self,
        mut head: Option<&mut Head>,
        body: &mut Vec<BodyLiteral>,
        single: bool,
    ) -> Lowered<Cases> {
        let mut scope = Scope::default();
        match &mut head {
            Some(Head::Disjunction(elements)) => {
                for element in elements.iter_mut().filter(|element| element.condition.is_empty()) {
                    self.literal(&mut element.literal, Role::Derived, &mut scope)?;
                }
            }
            Some(Head::Choice(choice)) => scope.note_guards(choice),
            Some(Head::Aggregate(_, aggregate)) => scope.note_guards(aggregate),
            None => {}
        }
        let mut rest = Vec::new();
        for mut conjunct in std::mem::take(body) {
            match &mut conjunct {
                BodyLiteral::Literal(literal) => {
                    if self.literal(literal, Role::Conjunct, &mut scope)? {
                        body.push(conjunct);
                    }
                    continue;
                }
                BodyLiteral::Cardinality(_, aggregate) => scope.note_guards(aggregate),
                BodyLiteral::Aggregate(_, _, aggregate) => scope.note_guards(aggregate),
                BodyLiteral::Conditional(_) => {}
            }
            rest.push(conjunct);
        }
        let unsorted = scope.variables.iter().filter(|v| !v.is_argument && !v.in_arithmetic);
        let unsorted: Vec<_> = unsorted.map(|variable| variable.name).collect();
        let borrowed = self.sorts_from_elements(&unsorted, head.as_deref_mut(), body, &mut rest);
        if let Some(head) = head {
            self.head_elements(head, &scope)?;
        }
        for conjunct in rest {
            self.body_elements(conjunct, body, &scope)?;
        }
        let cases = self.close(scope, single);
        Ok(both(&cases, &borrowed).filter(|all| !single || all.len() <= 1).unwrap_or(cases))
    }

    fn head_elements(&mut self, head: &mut Head, scope: &Scope) -> Lowered<()> {
        match head {
            Head::Disjunction(elements) => {
                let conditional =
                    elements.extract_if(.., |element| !element.condition.is_empty()).collect();
                elements.extend(self.conditionals(conditional, Role::Derived, scope)?);
            }
            Head::Choice(Aggregate { elements, .. }) => {
                *elements = self.conditionals(std::mem::take(elements), Role::Derived, scope)?;
            }
            Head::Aggregate(_, Aggregate { elements, .. }) => {
                for HeadElement { tuple, derived } in std::mem::take(elements) {
                    let typed = self.conditionals(vec![derived], Role::Derived, scope)?;
                    elements.extend(
                        typed
                            .into_iter()
                            .map(|derived| HeadElement { tuple: tuple.clone(), derived }),
                    );
                }
            }
        }
        Ok(())
    }

    fn body_elements(
        &mut self,
        mut conjunct: BodyLiteral,
        body: &mut Vec<BodyLiteral>,
        scope: &Scope,
    ) -> Lowered<()> {
        match &mut conjunct {
            BodyLiteral::Literal(_) => {}
            BodyLiteral::Conditional(element) => {
                let typed = self.conditionals(vec![element.clone()], Role::Counted, scope)?;
                body.extend(typed.into_iter().map(BodyLiteral::Conditional));
                return Ok(());
            }
            BodyLiteral::Cardinality(_, Aggregate { elements, .. }) => {
                *elements = self.conditionals(std::mem::take(elements), Role::Counted, scope)?;
            }
            BodyLiteral::Aggregate(_, _, Aggregate { elements, .. }) => {
                for mut element in std::mem::take(elements) {
                    self.localise(&mut element, scope);
                    let (BodyElement { tuple, condition }, mut inner) = (element, scope.inner());
                    tuple.iter().for_each(|term| inner.note(term, false, false));
                    let typed = self.condition(condition, inner)?;
                    elements.extend(
                        typed
                            .into_iter()
                            .map(|condition| BodyElement { tuple: tuple.clone(), condition }),
                    );
                }
            }
        }
        body.push(conjunct);
        Ok(())
    }

    /// As in SPARC, a variable of a tuple that the condition mentions belongs to the element,
    /// even if the rest of the rule has one of that name.
    fn localise(&mut self, element: &mut BodyElement, scope: &Scope) {
        for variable in &scope.variables {
            let is_it = |kind: &TermKind| *kind == TermKind::Variable(variable.name);
            let Some(span) = element.tuple.iter().find(|term| is_it(&term.kind)).map(|t| t.span)
            else {
                continue;
            };
            let mut condition: Vec<_> = element.condition.iter_mut().flat_map(operands).collect();
            if condition.iter().any(|term| construct::find(term, &is_it).is_some()) {
                let local = self.fresh.variable(span, self.terms);
                let bindings = [(variable.name, &local)].into_iter().collect();
                condition.extend(&mut element.tuple);
                condition.into_iter().for_each(|term| construct::substitute(term, &bindings));
                let message =
                    format!("`{}` is local to this aggregate", self.terms.text(variable.name));
                let warning = Diagnostic::warning(span, message).with_help("rename one of the two");
                self.warn(warning.with_related(variable.span, "this is another variable"));
            }
        }
    }

    fn conditionals(
        &mut self,
        elements: Vec<ConditionalLiteral>,
        role: Role,
        scope: &Scope,
    ) -> Lowered<Vec<ConditionalLiteral>> {
        let mut typed = Vec::new();
        for ConditionalLiteral { mut literal, condition } in elements {
            let mut inner = scope.inner();
            self.literal(&mut literal, role, &mut inner)?;
            let conditions = self.condition(condition, inner)?.into_iter();
            typed.extend(
                conditions
                    .map(|condition| ConditionalLiteral { literal: literal.clone(), condition }),
            );
        }
        Ok(typed)
    }

    /// The alternatives for the whole condition of an element.
    fn condition(&mut self, literals: Vec<Literal>, mut scope: Scope) -> Lowered<Cases> {
        let mut kept = Vec::new();
        for mut literal in literals {
            if self.literal(&mut literal, Role::Conjunct, &mut scope)? {
                kept.push(literal);
            }
        }
        Ok(self.close(scope, false).into_iter().map(|case| [&kept[..], &case].concat()).collect())
    }

    /// Checks a literal and notes what it needs. Tells whether it stays: a sort atom is replaced.
    fn literal(&mut self, literal: &mut Literal, role: Role, scope: &mut Scope) -> Lowered<bool> {
        let atom = match &mut literal.kind {
            LiteralKind::Atom(atom) => atom,
            LiteralKind::Comparison(left, links) => {
                scope.note(left, false, false);
                links.iter().for_each(|(_, right)| scope.note(right, false, false));
                return Ok(true);
            }
            LiteralKind::Boolean(_) => return Ok(true),
        };
        let is_sort = self.is_sort(atom.name);
        let sorts = match is_sort {
            true => vec![self.lookup(Identifier { name: atom.name, span: atom.span })?],
            false => self.check_atom(atom)?,
        };
        if is_sort && (role != Role::Conjunct || atom.negative) {
            let sort = self.terms.text(atom.name);
            return Err(match atom.negative {
                true => fault(
                    atom.span,
                    "a sort cannot be strongly negated",
                    format!("write `not {sort}(X)`"),
                ),
                false => fault(
                    atom.span,
                    format!("sort `{sort}` cannot be derived or counted"),
                    "move it into a body or a condition",
                ),
            });
        }
        for (term, sort) in atom.arguments.iter_mut().zip(sorts) {
            self.fold(term);
            let is_projected = !is_sort && literal.sign != Sign::Positive;
            if is_projected && term.kind == TermKind::Anonymous {
                continue;
            }
            let written = is_projected.then(|| term.clone());
            self.fresh.pin(term, &mut scope.bindings, self.terms);
            scope.note(term, true, false);
            if is_sort {
                scope.needs.push((term.clone(), sort, literal.sign != Sign::Not));
            } else if role == Role::Conjunct && literal.sign == Sign::Positive {
                self.learn(term, sort, &mut scope.known);
            } else {
                scope.needs.push((term.clone(), sort, true));
            }
            written.iter().for_each(|written| restore_anonymous(term, written));
        }
        Ok(!is_sort)
    }

    /// The alternatives for what a scope needs. There is at most one if `single`.
    fn close(&mut self, mut scope: Scope, single: bool) -> Cases {
        let natural =
            scope.variables[scope.inherited..].iter().filter(|v| v.in_arithmetic && !v.is_argument);
        scope.needs.extend(natural.map(|variable| (variable.term(), self.nat, true)));
        let mut cases = always();
        cases[0] = scope.bindings;
        for (term, sort, inside) in scope.needs {
            let unfolded = self.member(sort, &term, inside, &scope.known);
            let joined = both(&cases, &unfolded).filter(|joined| !single || joined.len() <= 1);
            cases = joined
                .or_else(|| both(&cases, &self.by_name(sort, &term, inside)))
                .unwrap_or_default();
            if inside {
                self.learn(&term, sort, &mut scope.known);
            }
        }
        self.keep(&cases);
        cases
    }
}
