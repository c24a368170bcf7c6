//! From constraint terms and literals to templates. Largest regular subterms become slots.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Name, Span, Terms, unknown_variant};
use acsolver_parser::ast::{
    Atom, BinaryOperator, Literal, Sign, Term, TermKind, UnaryOperator, visit,
};
use rustc_hash::FxHashMap;

use super::{Constraints, Context, Postponed};
use crate::hybrid::sorts::SortId;
use crate::hybrid::syntax::{self, Variables};
use crate::hybrid::template::{Arithmetic, Operation, Query, Reference, Shape, Slot, Test};
use crate::hybrid::variables::{Scope, Source};
use crate::hybrid::vocabulary::{Class, Vocabulary};

type Lowered<T> = Result<T, Diagnostic>;

/// Terms that are known to lie in a sort, by their place.
type Implied<'t> = FxHashMap<Span, (&'t Term, SortId)>;

/// One template in the making.
pub(super) struct Lowering<'a> {
    vocabulary: &'a Vocabulary,
    terms: &'a Terms,
    scope: &'a Scope,
    context: &'a Context,
    slots: Vec<Term>,
    slot_of: FxHashMap<Name, Slot>,
    locals: Vec<(Name, SortId)>,
    local_of: FxHashMap<Name, u32>,
    tests: Vec<Test>,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        vocabulary: &'a Vocabulary,
        terms: &'a Terms,
        scope: &'a Scope,
        context: &'a Context,
    ) -> Self {
        let (slots, slot_of, locals, local_of, tests) = Default::default();
        Self { vocabulary, terms, scope, context, slots, slot_of, locals, local_of, tests }
    }

    pub(super) fn finish(self) -> (Vec<Term>, Query) {
        (self.slots, Query { locals: self.locals, tests: self.tests, origin: self.context.origin })
    }

    /// Gives a regular term the next slot.
    pub(super) fn push_slot(&mut self, term: &Term) -> Slot {
        self.slot_of.extend(syntax::as_variable(term).map(|name| (name, self.slots.len())));
        self.slots.push(term.clone());
        self.slots.len() - 1
    }

    fn slot(&mut self, term: &Term) -> Slot {
        let known = syntax::as_variable(term).and_then(|name| self.slot_of.get(&name).copied());
        known.unwrap_or_else(|| self.push_slot(term))
    }

    fn push_local(&mut self, name: Name, sort: SortId) -> Arithmetic {
        self.locals.push((name, sort));
        Arithmetic::Local(self.locals.len() as u32 - 1)
    }

    /// The local of a variable, which is the next one if it has none yet.
    pub(super) fn local(&mut self, name: Name, sort: SortId) -> Arithmetic {
        if let Some(&local) = self.local_of.get(&name) {
            return Arithmetic::Local(local);
        }
        self.local_of.insert(name, self.locals.len() as u32);
        self.push_local(name, sort)
    }

    /// Makes the constraint arguments of a head the first locals.
    pub(super) fn parameters(&mut self, arguments: &[(&Term, SortId)]) -> Lowered<()> {
        let mut others = Vec::new();
        for &(argument, sort) in arguments {
            let name = syntax::as_variable(argument);
            let free = name.filter(|name| {
                self.scope.constraint.get(name).is_some_and(|variable| variable.is_free())
                    && !self.local_of.contains_key(name)
            });
            self.local_of.extend(free.map(|name| (name, self.locals.len() as u32)));
            let local = self.push_local(name.unwrap_or(Name::TUPLE), sort);
            others.extend(free.is_none().then_some((local, argument)));
        }
        for (local, argument) in others {
            let value = Shape::Number(self.arithmetic(argument)?);
            self.tests.push(Test::Compare(
                Shape::Number(local),
                Relation::Equal,
                value,
                argument.span,
            ));
        }
        Ok(())
    }

    /// Adds the constraint part of a conjunction.
    pub(super) fn constraints(&mut self, constraints: &Constraints) -> Lowered<()> {
        let mut implied = Implied::default();
        for atom in constraints.literals.iter().filter_map(syntax::as_positive_atom) {
            if let Some(declaration) = self.vocabulary.declaration(atom.signature()) {
                implied.extend(declaration.constraint(atom).map(|member| (member.0.span, member)));
            }
        }
        for literal in &constraints.literals {
            let tests = match syntax::as_atom(literal) {
                Some(atom) if literal.sign == Sign::Not => self.atom(atom, &Implied::default())?,
                Some(atom) => self.atom(atom, &implied)?,
                None => self.comparison(literal)?,
            };
            match literal.sign {
                Sign::Not => self.tests.push(Test::Not(tests)),
                Sign::Positive | Sign::NotNot => self.tests.extend(tests),
            }
        }
        constraints.aggregates.iter().try_for_each(|aggregate| self.aggregate(aggregate))
    }

    /// The tests of an atom. Positive atoms of the conjunction see to the `implied` memberships.
    fn atom(&mut self, atom: &Atom, implied: &Implied<'_>) -> Lowered<Vec<Test>> {
        let vocabulary = self.vocabulary;
        let mut tests = Vec::new();
        match vocabulary.class(atom.signature()) {
            Class::ConstraintSort(sort)
                if implied.get(&atom.span) == Some(&(&atom.arguments[0], sort)) => {}
            Class::ConstraintSort(sort) => {
                let value = self.arithmetic(&atom.arguments[0])?;
                tests.extend(
                    (self.sort_of(&value) != Some(sort)).then_some(Test::Member(value, sort)),
                );
            }
            Class::Mixed(index) => {
                let declaration = &vocabulary.declarations[index];
                for (position, (argument, _)) in declaration.constraint(atom).enumerate() {
                    if let Some(Source::Mixed(mixed, regular, at)) = self.source(argument)
                        && (*mixed, *at) == (index, position)
                        && regular.iter().eq(declaration.regular(atom))
                    {
                        continue;
                    }
                    let regular = declaration.regular(atom).map(|term| self.slot(term)).collect();
                    let value = Shape::Number(Arithmetic::Value(index, regular, position));
                    tests.push(Test::Compare(
                        value,
                        Relation::Equal,
                        self.shape(argument)?,
                        argument.span,
                    ));
                }
            }
            Class::Defined(index) => {
                let declaration = &vocabulary.declarations[index];
                let regular = declaration.regular(atom).map(|term| self.slot(term)).collect();
                let values = declaration.constraint(atom).map(|(term, _)| self.arithmetic(term));
                let values = values.collect::<Lowered<_>>()?;
                tests.push(Test::Call(atom.signature(), regular, values, atom.span));
            }
            Class::Regular => unreachable!("regular atoms stay in the body"),
        }
        Ok(tests)
    }

    fn source(&self, term: &Term) -> Option<&'a Source> {
        Some(&self.scope.constraint.get(&syntax::as_variable(term)?)?.source)
    }

    fn sort_of(&self, value: &Arithmetic) -> Option<SortId> {
        match *value {
            Arithmetic::Local(local) => Some(self.locals[local as usize].1),
            Arithmetic::Value(mixed, _, position) => {
                self.vocabulary.declarations[mixed].constraint_sorts().nth(position)
            }
            Arithmetic::Slot(..)
            | Arithmetic::Witness(_)
            | Arithmetic::Total(_)
            | Arithmetic::Negation(_)
            | Arithmetic::Absolute(_)
            | Arithmetic::Binary(..) => None,
        }
    }

    fn comparison(&mut self, literal: &Literal) -> Lowered<Vec<Test>> {
        let mut tests = Vec::new();
        let mut previous = None;
        for (left, relation, right) in syntax::links(literal) {
            self.check_numeric(left, right)?;
            self.check_numeric(right, left)?;
            let first = previous.take().map_or_else(|| self.side(left), Ok)?;
            let second = previous.insert(self.side(right)?).clone();
            let defines = |side, value| matches!(self.source(side), Some(Source::Equation(term)) if term == value);
            tests.push(match first {
                Shape::Number(value)
                    if relation == Relation::Equal
                        && (defines(left, right) || defines(right, left)) =>
                {
                    Test::Evaluate(value)
                }
                Shape::Slot(_) | Shape::Number(_) | Shape::Function(..) => {
                    Test::Compare(first, relation, second, literal.span)
                }
            });
        }
        Ok(tests)
    }

    /// Fails for `X = f(T)`, where `X` would have to be a term with a hole.
    fn check_numeric(&self, side: &Term, other: &Term) -> Lowered<()> {
        let variable = syntax::as_variable(side)
            .and_then(|name| Some((name, self.scope.constraint.get(&name)?)));
        match (variable, &other.kind) {
            (Some((name, variable)), TermKind::Function(..))
                if variable.unsorted && self.scope.occurs_in(other) =>
            {
                let name = syntax::variable_text(name, self.terms);
                let message =
                    format!("`{name}` cannot stand for a term with a constraint variable in it");
                Err(Diagnostic::error(other.span, message)
                    .with_help(format!("write the term itself wherever `{name}` is used")))
            }
            _ => Ok(()),
        }
    }

    /// A side of a comparison. An interval there is not enumerated.
    fn side(&mut self, term: &Term) -> Lowered<Shape> {
        let TermKind::Interval(ends) = &term.kind else { return self.shape(term) };
        self.interval(ends).map(Shape::Number)
    }

    fn interval(&mut self, ends: &[Term; 2]) -> Lowered<Arithmetic> {
        let local = self.push_local(Name::TUPLE, SortId::INT);
        for (end, relation) in ends.iter().zip([Relation::GreaterEqual, Relation::LessEqual]) {
            let (span, end) = (end.span, self.arithmetic(end)?);
            self.tests.push(Test::Member(end.clone(), SortId::INT));
            self.tests.push(Test::Compare(
                Shape::Number(local.clone()),
                relation,
                Shape::Number(end),
                span,
            ));
        }
        Ok(local)
    }

    fn aggregate(&mut self, aggregate: &Postponed) -> Lowered<()> {
        let mut guards = Vec::new();
        for (relation, bound) in &aggregate.guards {
            match self.source(bound) {
                Some(&Source::Total(conjunct))
                    if conjunct == aggregate.conjunct && *relation == Relation::Equal => {}
                _ => guards.push((*relation, self.side(bound)?)),
            }
        }
        let reference = self.reference(aggregate.conjunct)?;
        self.tests.push(Test::Aggregate { reference, negated: aggregate.negated, guards });
        Ok(())
    }

    fn reference(&mut self, conjunct: usize) -> Lowered<Reference> {
        let (aggregate, shared) = &self.context.aggregates[&conjunct];
        let variable = |&name: &Name| syntax::variable(name, self.context.origin);
        let (key, open): (Vec<_>, Vec<_>) =
            (shared.key.iter().map(variable).collect(), shared.open.iter().map(variable).collect());
        let key = key.iter().map(|term| self.slot(term)).collect();
        let arguments = open.iter().map(|term| self.arithmetic(term)).collect::<Lowered<_>>()?;
        Ok(Reference { aggregate: *aggregate, key, arguments })
    }

    /// A term that an answer must give one value, as `purpose` says.
    pub(super) fn computed(&mut self, term: &Term, purpose: &str) -> Lowered<Shape> {
        if let Some((name, span)) = self.scope.unfixed(term) {
            let name = syntax::variable_text(name, self.terms);
            let message =
                format!("no mixed atom fixes the constraint variable `{name}` of {purpose}");
            return Err(Diagnostic::error(span, message).with_help(format!(
                "declare a mixed predicate for this value, as in `#mixed value(real).`, tie it to \
                 the condition by a denial, as in `:- ..., value(V), V != {name}.`, and use \
                 `value({name})` here; or, if `{name}` is data or has many values, bind it by a \
                 regular predicate"
            )));
        }
        let locals = self.locals.len();
        let shape = self.shape(term)?;
        if self.locals.len() > locals {
            let message = format!("an interval between constraint terms cannot stand in {purpose}");
            return Err(
                Diagnostic::error(term.span, message).with_help("give its two ends instead")
            );
        }
        Ok(shape)
    }

    fn shape(&mut self, term: &Term) -> Lowered<Shape> {
        if !self.scope.occurs_in(term) {
            return Ok(Shape::Slot(self.slot(term)));
        }
        Ok(match &term.kind {
            TermKind::Function(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.shape(argument));
                Shape::Function(*name, false, arguments.collect::<Lowered<_>>()?)
            }
            TermKind::Unary(UnaryOperator::Minus, inner) => match self.shape(inner)? {
                Shape::Function(name, negative, arguments) => {
                    Shape::Function(name, !negative, arguments)
                }
                Shape::Number(value) => Shape::Number(Arithmetic::Negation(Box::new(value))),
                Shape::Slot(_) => unreachable!("the operand has a constraint variable"),
            },
            TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::Interval(_)
            | TermKind::Pool(_)
            | TermKind::Ground(_)
            | TermKind::Decimal(_)
            | TermKind::Variable(_)
            | TermKind::Anonymous => Shape::Number(self.arithmetic(term)?),
            _ => unknown_variant(),
        })
    }

    fn arithmetic(&mut self, term: &Term) -> Lowered<Arithmetic> {
        if !self.scope.occurs_in(term) {
            return Ok(Arithmetic::Slot(self.slot(term), term.span));
        }
        let not_linear = || {
            Diagnostic::error(
                term.span,
                "this term has a constraint variable, but is not a linear term",
            )
            .with_help("use `+`, `-`, `|X|`, `#max`, `#min`, and `*`, `/` and `\\` by constants")
        };
        Ok(match &term.kind {
            TermKind::Variable(name) => self.variable(*name)?,
            TermKind::Interval(ends) => self.interval(ends)?,
            TermKind::Unary(UnaryOperator::Minus, inner) => {
                Arithmetic::Negation(Box::new(self.arithmetic(inner)?))
            }
            TermKind::Unary(UnaryOperator::Absolute, inner) => {
                Arithmetic::Absolute(Box::new(self.arithmetic(inner)?))
            }
            TermKind::Binary(operator, pair) => {
                let operation = match operator {
                    BinaryOperator::Add => Operation::Add,
                    BinaryOperator::Subtract => Operation::Subtract,
                    BinaryOperator::Multiply => Operation::Multiply,
                    BinaryOperator::Divide => self.division(term),
                    BinaryOperator::Remainder => Operation::Remainder,
                    BinaryOperator::Max => Operation::Maximum,
                    BinaryOperator::Min => Operation::Minimum,
                    BinaryOperator::Power
                    | BinaryOperator::And
                    | BinaryOperator::Or
                    | BinaryOperator::Xor => return Err(not_linear()),
                    _ => unknown_variant(),
                };
                let operands = [self.arithmetic(&pair[0])?, self.arithmetic(&pair[1])?];
                Arithmetic::Binary(operation, Box::new(operands), term.span)
            }
            TermKind::Unary(..)
            | TermKind::Function(..)
            | TermKind::Pool(_)
            | TermKind::Ground(_)
            | TermKind::Decimal(_)
            | TermKind::Anonymous => return Err(not_linear()),
            _ => unknown_variant(),
        })
    }

    /// A decimal, a fraction or a real variable anywhere in a division makes it exact.
    fn division(&mut self, term: &Term) -> Operation {
        let is_fraction = |value| self.terms.as_number(value).is_some_and(|n| !n.is_integer());
        let is_real = |name| {
            let variable = self.scope.constraint.get(&name);
            variable.is_some_and(|variable| !self.vocabulary.sorts.is_integer(variable.sort))
        };
        let exact = syntax::mentions(term, is_real)
            || visit::any_subterm(term, &|kind| {
                matches!(kind, TermKind::Decimal(_))
                    || matches!(kind, &TermKind::Ground(value) if is_fraction(value))
            });
        if exact {
            return Operation::Ratio;
        }
        let mut regular = Variables::of_term(term).list;
        regular.retain(|(name, _)| !self.scope.is_constraint(*name));
        let slots =
            regular.into_iter().map(|(name, span)| self.slot(&syntax::variable(name, span)));
        Operation::Quotient(slots.collect())
    }

    fn variable(&mut self, name: Name) -> Lowered<Arithmetic> {
        let variable = &self.scope.constraint[&name];
        Ok(match &variable.source {
            Source::Mixed(mixed, regular, position) => Arithmetic::Value(
                *mixed,
                regular.iter().map(|term| self.slot(term)).collect(),
                *position,
            ),
            Source::Equation(term) => self.arithmetic(term)?,
            Source::Total(conjunct) => Arithmetic::Total(self.reference(*conjunct)?),
            Source::Witness(witness) => Arithmetic::Witness(*witness),
            Source::Free => self.local(name, variable.sort),
        })
    }
}
