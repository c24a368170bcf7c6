//! The places of a statement where a variable must be ground, or had better be.

use acsolver_ir::{Diagnostic, Name, Signature, Span, Terms, unknown_variant};
use acsolver_parser::ast::visit::{self, Part, Place};
use acsolver_parser::ast::{
    Atom, BinaryOperator, BodyLiteral, Head, Literal, StatementKind, Term, TermKind, UnaryOperator,
};

use super::syntax::{self, ElementRef, Names, Variables};
use super::variables::Scope;
use super::vocabulary::{Class, Vocabulary};

/// A place that only a regular variable can stand in.
#[derive(Clone, Copy)]
enum Position {
    RegularAtom(Signature),
    RegularArgument(Signature),
    /// The operand of this operator.
    Operator(&'static str),
    /// A bound, weight or comparison of a head.
    Head,
    /// This part of a directive or a cr-rule.
    Other(&'static str),
}

/// How a statement or an element uses its variables.
#[derive(Default)]
pub(super) struct Uses {
    places: Vec<(Name, Span, Position)>,
    needed: Names,
    preferred: Names,
    /// The variables that had better be ground unless something fixes them.
    computed: Names,
}

impl Uses {
    /// The uses of a statement, whose `front` has lost its body.
    pub(super) fn of_statement(
        vocabulary: &Vocabulary,
        front: &StatementKind,
        body: &[BodyLiteral],
    ) -> Self {
        let mut uses = Self::default();
        uses.add_front(vocabulary, front);
        let literals = body.iter().filter_map(syntax::as_literal);
        let mut variables = Variables::default();
        for conjunct in body {
            visit::conjunct_parts(conjunct, &mut |part| match part {
                Part::Literal(literal, _) => uses.add_literal(vocabulary, literal),
                Part::Term(term) => uses.add_arithmetic(term),
                Part::Atom(_) => {}
            });
            match syntax::as_literal(conjunct) {
                Some(literal) => variables.add_literal(literal),
                None => uses.computed.extend(Variables::of_elements(conjunct).names()),
            }
        }
        // These have one instance for each value of a regular variable, and users can tell.
        if super::has_listed_instances(front) {
            uses.preferred.extend(variables.names());
        }
        uses.close(literals);
        uses
    }

    pub(super) fn of_element(vocabulary: &Vocabulary, element: &ElementRef<'_>) -> Self {
        let mut uses = Self::default();
        match element.consequent {
            Some(literal) => {
                uses.add_derived(vocabulary, literal);
                element.tuple.iter().for_each(|term| uses.add_head_term(term));
            }
            None => element.tuple.iter().for_each(|term| uses.add_computed(term)),
        }
        element.condition.iter().for_each(|literal| uses.add_literal(vocabulary, literal));
        uses.close(element.condition.iter());
        uses
    }

    fn add_head_term(&mut self, term: &Term) {
        self.need(term, Position::Head);
    }

    pub(super) fn needs_ground(&self, name: Name) -> bool {
        self.needed.contains(&name)
    }

    pub(super) fn prefers_ground(&self, name: Name) -> bool {
        self.needs_ground(name) || self.preferred.contains(&name)
    }

    pub(super) fn needs_value(&self, name: Name) -> bool {
        self.computed.contains(&name)
    }

    fn add_front(&mut self, vocabulary: &Vocabulary, front: &StatementKind) {
        match front {
            StatementKind::Rule(head, _) | StatementKind::Switchable(_, head, _) => {
                self.add_head(vocabulary, head)
            }
            StatementKind::CrRule(name, head, _) => {
                name.iter()
                    .for_each(|name| self.need(name, Position::Other("the name of a cr-rule")));
                self.add_head(vocabulary, head);
            }
            StatementKind::Weak(tuple, _) => {
                tuple
                    .priority
                    .iter()
                    .for_each(|term| self.need(term, Position::Other("a priority")));
                std::iter::once(&tuple.weight)
                    .chain(&tuple.terms)
                    .for_each(|t| self.add_computed(t));
            }
            StatementKind::ShowTerm(term, _) => self.add_computed(term),
            StatementKind::Formula(_)
            | StatementKind::Const(..)
            | StatementKind::External(..)
            | StatementKind::ProjectAtom(..)
            | StatementKind::Heuristic(_)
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
            | StatementKind::Declaration(..) => visit::parts(front, &mut |part| match part {
                Part::Atom(atom) => self.add_atom(vocabulary, atom),
                Part::Term(term) => self.need(term, Position::Other("this directive")),
                Part::Literal(..) => {}
            }),
            _ => unknown_variant(),
        }
    }

    fn add_head(&mut self, vocabulary: &Vocabulary, head: &Head) {
        visit::head_parts(head, &mut |part| match part {
            Part::Literal(literal, Place::Head) => self.add_derived(vocabulary, literal),
            Part::Literal(literal, _) => {
                self.add_literal(vocabulary, literal);
                self.computed.extend(Variables::of_literal(literal).names());
            }
            Part::Term(term) => self.add_head_term(term),
            Part::Atom(_) => {}
        });
    }

    fn add_derived(&mut self, vocabulary: &Vocabulary, literal: &Literal) {
        match syntax::as_atom(literal) {
            Some(atom) => self.add_atom(vocabulary, atom),
            None => visit::literal_terms(literal, &mut |term| self.add_head_term(term)),
        }
    }

    fn add_literal(&mut self, vocabulary: &Vocabulary, literal: &Literal) {
        match syntax::as_atom(literal) {
            Some(atom) => self.add_atom(vocabulary, atom),
            None => visit::literal_terms(literal, &mut |term| self.add_arithmetic(term)),
        }
    }

    fn add_atom(&mut self, vocabulary: &Vocabulary, atom: &Atom) {
        let predicate = atom.signature();
        match vocabulary.class(predicate) {
            Class::Regular => {
                atom.arguments.iter().for_each(|a| self.need(a, Position::RegularAtom(predicate)));
            }
            Class::ConstraintSort(_) => self.add_arithmetic(&atom.arguments[0]),
            Class::Mixed(index) | Class::Defined(index) => {
                let declaration = &vocabulary.declarations[index];
                let position = Position::RegularArgument(predicate);
                declaration.regular(atom).for_each(|argument| self.need(argument, position));
                declaration
                    .constraint(atom)
                    .for_each(|(argument, _)| self.add_arithmetic(argument));
            }
        }
    }

    /// Notes a term whose variables must be regular or fixed.
    fn add_computed(&mut self, term: &Term) {
        self.add_arithmetic(term);
        self.computed.extend(Variables::of_term(term).names());
    }

    /// Notes a term that may be a constraint term.
    fn add_arithmetic(&mut self, term: &Term) {
        let operator = match &term.kind {
            TermKind::Unary(UnaryOperator::Complement, _) => Some("~"),
            TermKind::Binary(operator, pair) => match operator {
                BinaryOperator::Add
                | BinaryOperator::Subtract
                | BinaryOperator::Max
                | BinaryOperator::Min => None,
                BinaryOperator::Multiply if pair.iter().any(syntax::is_variable_free) => None,
                BinaryOperator::Multiply => self.prefer(term),
                BinaryOperator::Divide | BinaryOperator::Remainder => self.prefer(&pair[1]),
                BinaryOperator::Power => Some("**"),
                BinaryOperator::And => Some("&"),
                BinaryOperator::Or => Some("?"),
                BinaryOperator::Xor => Some("^"),
                _ => unknown_variant(),
            },
            TermKind::Unary(..)
            | TermKind::Function(..)
            | TermKind::Pool(_)
            | TermKind::Interval(_)
            | TermKind::Ground(_)
            | TermKind::Decimal(_)
            | TermKind::Variable(_)
            | TermKind::Anonymous => None,
            _ => unknown_variant(),
        };
        match operator {
            Some(operator) => self.need(term, Position::Operator(operator)),
            None => term.children().iter().for_each(|child| self.add_arithmetic(child)),
        }
    }

    fn prefer(&mut self, term: &Term) -> Option<&'static str> {
        visit::variables(term, &mut |name, _| _ = self.preferred.insert(name));
        None
    }

    fn need(&mut self, term: &Term, position: Position) {
        visit::variables(term, &mut |name, span| {
            self.needed.insert(name);
            self.places.push((name, span, position));
        });
    }

    /// What a variable is computed from had better be ground if the variable had.
    fn close<'a>(&mut self, literals: impl Iterator<Item = &'a Literal> + Clone) {
        let (mut known, count) =
            (usize::MAX, |uses: &Self| uses.preferred.len() + uses.computed.len());
        while std::mem::replace(&mut known, count(self)) != known {
            for (side, value) in literals.clone().flat_map(syntax::equations) {
                if syntax::mentions(side, |name| self.prefers_ground(name)) {
                    self.prefer(value);
                } else if syntax::mentions(side, |name| self.needs_value(name)) {
                    self.computed.extend(Variables::of_term(value).names());
                }
            }
        }
    }

    /// Fails if a constraint variable stands where a regular one must.
    pub(super) fn check(
        &self,
        scope: &Scope,
        vocabulary: &Vocabulary,
        terms: &Terms,
    ) -> Result<(), Diagnostic> {
        let misplaced = self.places.iter().find(|(name, ..)| scope.is_constraint(*name));
        let Some(&(name, span, position)) = misplaced else { return Ok(()) };
        let variable = &scope.constraint[&name];
        let sort = terms.text(vocabulary.sorts[variable.sort].name);
        let name = syntax::variable_text(name, terms);
        let bind = format!("bind `{name}` by a regular literal, such as `{name} = 0..9`");
        let text = |predicate| syntax::predicate_text(predicate, terms);
        let (place, help) = match position {
            Position::RegularAtom(predicate) => (
                format!("the regular atom `{}`", text(predicate)),
                format!(
                    "regular atoms are ground, and `{name}` never is: leave it out of the atom, \
                     declare `{}` by `#defined` with a constraint sort here, or {bind}",
                    terms.text(predicate.name)
                ),
            ),
            Position::RegularArgument(predicate) if syntax::is_generated(predicate.name, terms) => {
                ("a regular argument".to_owned(), bind)
            }
            Position::RegularArgument(predicate) => (
                format!("a regular argument of `{}`", text(predicate)),
                format!("declare this argument with a constraint sort, or {bind}"),
            ),
            Position::Operator(operator) => (
                format!("an operand of `{operator}`, which is not linear"),
                format!(
                    "use `+`, `-`, `|X|`, `#max`, `#min`, and `*`, `/` and `\\` by constants, or {bind}"
                ),
            ),
            Position::Head => (
                "a bound, weight or comparison of a head".to_owned(),
                "state the restriction in a denial: bodies may have constraint terms".to_owned(),
            ),
            Position::Other(place) => (place.to_owned(), format!("leave it out, or {bind}")),
        };
        let error =
            Diagnostic::error(span, format!("constraint variable `{name}` stands in {place}"));
        let role = match variable.unsorted {
            true => format!(
                "no regular literal binds `{name}`, and it is compared with constraint terms"
            ),
            false => format!(
                "`{name}` is of the constraint sort `{sort}`, and no regular literal binds it"
            ),
        };
        Err(error.with_related(variable.span, role).with_help(help))
    }
}
