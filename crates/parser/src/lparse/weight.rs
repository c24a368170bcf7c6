//! Weight constraints and objectives, as aggregates.
//!
//! A literal without a weight of its own takes that of the latest `weight` declaration above it
//! that matches, and else 1. Which one matches may differ between its instances, so it becomes
//! several elements whose conditions exclude each other. Declarations for ground atoms, which
//! can be many, share one element that looks them up in a table of facts.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Interrupt, Name, Signature, Span, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Element, WeightConstraint};
use crate::ast::{
    Aggregate, AggregateFunction, Atom, BodyElement, BodyLiteral, ConditionalLiteral, Head,
    HeadElement, Literal, LiteralKind, PredicateKind, Sign, Statement, StatementKind, Term,
    TermKind, WeightedTuple,
};
use crate::constants::Constants;
use crate::construct::{self, Fresh, compare};
use crate::lower::{Lowered, fault};
use crate::parameters::MAX_WEIGHT_CASES;

struct Declaration {
    negated: bool,
    /// Each argument is a variable or a value.
    pattern: Vec<Term>,
    weight: Term,
}

/// A weight, and when it applies.
type Case = (Term, Vec<Literal>);

pub(super) struct Weights<'a> {
    pub(super) terms: &'a mut Terms,
    constants: &'a Constants,
    interrupt: &'a Interrupt,
    declarations: FxHashMap<Signature, Vec<Declaration>>,
    /// The predicates that have sorts, by name and arity.
    pub(super) sorted: FxHashMap<(Name, usize), PredicateKind>,
    /// The table for a predicate, a sign and a number of declarations.
    table_names: FxHashMap<(Signature, bool, usize), Option<Name>>,
    tables: Vec<Statement>,
    fresh: Fresh,
}

impl Declaration {
    fn values(&self) -> Option<Vec<acsolver_ir::Term>> {
        let value = |term: &Term| match term.kind {
            TermKind::Ground(value) => Some(value),
            _ => None,
        };
        self.pattern.iter().map(value).collect()
    }

    /// The pairs of terms that are equal where these arguments match, and the weight there.
    fn unify(&self, arguments: &[Term]) -> (Vec<[Term; 2]>, Term) {
        let (mut equations, mut bindings) = (Vec::new(), FxHashMap::default());
        for (pattern, argument) in self.pattern.iter().zip(arguments) {
            let expected = match pattern.kind {
                TermKind::Anonymous => argument,
                TermKind::Variable(name) => *bindings.entry(name).or_insert(argument),
                _ => pattern,
            };
            if !construct::same(argument, expected) {
                equations.push([argument.clone(), expected.clone()]);
            }
        }
        let mut weight = self.weight.clone();
        construct::substitute(&mut weight, &bindings);
        (equations, weight)
    }
}

fn is_variable(kind: &TermKind) -> bool {
    matches!(kind, TermKind::Variable(_))
}

fn spend(budget: &mut usize, span: Span) -> Lowered<()> {
    let message = "the `weight` declarations for this atom are cyclic, or too many";
    let error = || fault(span, message, "write the weight where the literal is used");
    *budget = budget.checked_sub(1).ok_or_else(error)?;
    Ok(())
}

/// Whether an equation is between different values.
fn clashes([left, right]: &[Term; 2]) -> bool {
    matches!((&left.kind, &right.kind), (TermKind::Ground(a), TermKind::Ground(b)) if a != b)
}

impl<'a> Weights<'a> {
    pub(super) fn new(
        constants: &'a Constants,
        terms: &'a mut Terms,
        interrupt: &'a Interrupt,
    ) -> Self {
        let (declarations, table_names, tables, fresh) = Default::default();
        Self {
            terms,
            constants,
            interrupt,
            sorted: FxHashMap::default(),
            declarations,
            table_names,
            tables,
            fresh,
        }
    }

    pub(super) fn into_tables(self) -> Vec<Statement> {
        self.tables
    }

    fn evaluate(&mut self, arguments: &mut [Term]) {
        for argument in arguments {
            if let Some(value) = self.constants.value(argument, self.terms) {
                argument.kind = TermKind::Ground(value);
            }
        }
    }

    pub(super) fn declare(&mut self, sign: Sign, atom: Atom, weight: Term) -> Lowered<()> {
        let signature = atom.signature();
        // A computed argument would grow with each step along a chain of ties.
        if let Some(term) = self.tie(&weight).into_iter().flat_map(Term::children).find(|term| {
            !term.children().is_empty() && construct::find(term, &is_variable).is_some()
        }) {
            let message = "an argument of a tied weight is a variable or a ground term";
            return Err(fault(term.span, message, "write the weight where the literal is used"));
        }
        for mut pattern in std::iter::once(atom.arguments).chain(atom.alternatives) {
            self.evaluate(&mut pattern);
            if let Some(term) = pattern.iter().find(|term| !term.children().is_empty()) {
                let message =
                    "an argument of a `weight` declaration is a variable or a ground term";
                return Err(fault(
                    term.span,
                    message,
                    "write the weight where the literal is used",
                ));
            }
            let is_free = |kind: &TermKind| {
                is_variable(kind) && !pattern.iter().any(|term| term.kind == *kind)
            };
            if let Some(term) = construct::find(&weight, &is_free) {
                let message = "this variable does not occur in the weighted atom";
                return Err(fault(
                    term.span,
                    message,
                    "a weight depends on the atom's arguments only",
                ));
            }
            let signature = Signature { arity: pattern.len() as u32, ..signature };
            let declaration =
                Declaration { negated: sign == Sign::Not, pattern, weight: weight.clone() };
            self.declarations.entry(signature).or_default().push(declaration);
        }
        Ok(())
    }

    /// The declarations in the order in which they are tried. `not a` falls back on those for `a`.
    fn candidates(
        &self,
        signature: Signature,
        negated: bool,
    ) -> impl Iterator<Item = &Declaration> {
        let latest = self.declarations.get(&signature).map_or(&[][..], |all| all).iter().rev();
        let own = latest.clone().filter(move |declaration| negated && declaration.negated);
        own.chain(latest.filter(|declaration| !declaration.negated))
    }

    /// The predicate that lists ground atoms whose own declaration wins, with their weights.
    fn table(
        &mut self,
        signature: Signature,
        negated: bool,
        budget: usize,
    ) -> Lowered<Option<Name>> {
        let key = (signature, negated, self.declarations.get(&signature).map_or(0, Vec::len));
        if let Some(&known) = self.table_names.get(&key) {
            return Ok(known);
        }
        let (mut seen, mut general, mut rows) = (FxHashSet::default(), Vec::new(), Vec::new());
        for declaration in
            self.candidates(signature, negated).take_while(|_| !self.interrupt.is_raised())
        {
            let Some(values) = declaration.values() else {
                general.push(declaration);
                continue;
            };
            let overridden =
                general.iter().any(|g| !g.unify(&declaration.pattern).0.iter().any(clashes));
            if !overridden && seen.insert(values) {
                rows.push((declaration.pattern.clone(), declaration.weight.clone()));
            }
        }
        let name = self.terms.name(&format!("_weight'{}", self.table_names.len()));
        let known = (!rows.is_empty()).then_some(name);
        self.table_names.insert(key, known);
        for (pattern, weight) in rows {
            let span = weight.span;
            for (weight, condition) in self.tied(weight, &mut (budget / 2))? {
                let row = pattern.iter().cloned().chain([weight]).collect();
                let kind = construct::rule(Some(construct::atom(name, row, span)), condition);
                self.tables.push(Statement { kind, span });
            }
        }
        let table = Signature { name, arity: signature.arity + 1, negative: false };
        let hide = Statement { kind: StatementKind::HideSignature(table), span: Span::NONE };
        self.tables.extend(known.map(|_| hide));
        Ok(known)
    }

    /// The atom, if any, whose weight a weight stands for: `p(X)` or `weight(p(X))`.
    fn tie<'t>(&self, weight: &'t Term) -> Option<&'t Term> {
        let TermKind::Function(name, arguments) = &weight.kind else { return None };
        let signature = Signature { name: *name, arity: 0, negative: false };
        match (self.terms.text(*name), &arguments[..]) {
            ("weight", [inner]) => Some(inner),
            (_, []) => self.declarations.contains_key(&signature).then_some(weight),
            _ => Some(weight),
        }
    }

    /// The cases of a weight as it is written.
    fn tied(&mut self, weight: Term, budget: &mut usize) -> Lowered<Vec<Case>> {
        match self.tie(&weight).map(|atom| &atom.kind) {
            Some(TermKind::Function(name, arguments)) => {
                self.declared(construct::atom(*name, arguments.clone(), weight.span), false, budget)
            }
            _ => Ok(vec![(weight, Vec::new())]),
        }
    }

    fn declared(
        &mut self,
        mut atom: Atom,
        negated: bool,
        budget: &mut usize,
    ) -> Lowered<Vec<Case>> {
        let (signature, span) = (atom.signature(), atom.span);
        spend(budget, span)?;
        self.evaluate(&mut atom.arguments);
        let (mut cases, mut otherwise) = (Vec::new(), Vec::new());
        if let Some(table) = self.table(signature, negated, *budget)? {
            let row = |sign, weight| {
                let row = atom.arguments.iter().cloned().chain([weight]).collect();
                construct::literal(sign, construct::atom(table, row, span))
            };
            let weight = self.fresh.variable(span, self.terms);
            cases.push((weight.clone(), vec![row(Sign::Positive, weight)]));
            otherwise.push(row(Sign::Not, Term { kind: TermKind::Anonymous, span }));
        }
        let general = self.candidates(signature, negated).filter(|d| d.values().is_none());
        let mut matches: Vec<_> =
            general.map(|declaration| declaration.unify(&atom.arguments)).collect();
        matches.push((Vec::new(), construct::integer(1, span, self.terms)));
        for (equations, weight) in matches.into_iter().filter(|(all, _)| !all.iter().any(clashes)) {
            spend(budget, span)?;
            let side = |side: usize| {
                construct::function(
                    Name::TUPLE,
                    equations.iter().map(|e| e[side].clone()).collect(),
                    span,
                )
            };
            for (weight, mut condition) in self.tied(weight, budget)? {
                condition.extend(otherwise.iter().cloned());
                condition
                    .extend(equations.iter().cloned().map(|[a, b]| compare(a, Relation::Equal, b)));
                cases.push((weight, condition));
            }
            if equations.is_empty() {
                break;
            }
            otherwise.push(compare(side(0), Relation::NotEqual, side(1)));
        }
        Ok(cases)
    }

    /// Tuples of a weight, the element's position and its atom, each with what it counts.
    fn weigh(&mut self, elements: Vec<Element>) -> Lowered<Vec<HeadElement>> {
        let mut weighed = Vec::new();
        for (Element { mut literal, mut condition, weight }, index) in elements.into_iter().zip(0..)
        {
            let mut identity = vec![construct::integer(index, literal.span, self.terms)];
            let (negated, mut budget) = (literal.sign == Sign::Not, MAX_WEIGHT_CASES);
            if let LiteralKind::Atom(atom) = &mut literal.kind {
                atom.arguments
                    .iter_mut()
                    .for_each(|a| self.fresh.pin(a, &mut condition, self.terms));
                identity.extend(atom.arguments.iter().cloned());
            }
            let cases = match (weight, &literal.kind) {
                (Some(weight), _) => self.tied(weight, &mut budget)?,
                (None, LiteralKind::Atom(atom)) => {
                    self.declared(atom.clone(), negated, &mut budget)?
                }
                (None, _) => vec![(construct::integer(1, literal.span, self.terms), Vec::new())],
            };
            for (weight, mut applies) in cases {
                applies.extend(condition.iter().cloned());
                let derived = ConditionalLiteral { literal: literal.clone(), condition: applies };
                let tuple = std::iter::once(weight).chain(identity.iter().cloned()).collect();
                weighed.push(HeadElement { tuple, derived });
            }
        }
        Ok(weighed)
    }

    /// The tuples and bodies of the weak constraints that make up an objective.
    pub(super) fn objective(
        &mut self,
        elements: Vec<Element>,
        priority: i64,
    ) -> Lowered<Vec<(WeightedTuple, Vec<Literal>)>> {
        let elements = self.weigh(elements)?;
        let weak = |BodyElement { mut tuple, condition }| {
            let weight = tuple.remove(0);
            let priority = Some(construct::integer(priority, weight.span, self.terms));
            (WeightedTuple { weight, priority, terms: tuple }, condition)
        };
        Ok(elements.into_iter().map(in_body).map(weak).collect())
    }

    /// Puts its weight constraints into a rule or a cr-rule.
    pub(super) fn complete(
        &mut self,
        mut rule: StatementKind,
        in_head: Option<WeightConstraint>,
        constraints: Vec<WeightConstraint>,
    ) -> Lowered<StatementKind> {
        let (StatementKind::Rule(head, body) | StatementKind::CrRule(_, head, body)) = &mut rule
        else {
            return Ok(rule);
        };
        if let Some(WeightConstraint { guards, elements, span, .. }) = in_head {
            let elements = self.weigh(elements)?;
            *head = Head::Aggregate(AggregateFunction::Sum, Aggregate { guards, elements, span });
        }
        let is_denial = *head == Head::Disjunction(Vec::new());
        for WeightConstraint { sign, guards, elements: written, span } in constraints {
            let mut elements = Vec::new();
            for element in self.weigh(written)? {
                let weight = self.constants.integer(&element.tuple[0], self.terms);
                // A mixed atom is on no loop, and must stay positive to fix its values.
                let is_mixed = self.kind(&element.derived.literal) == Some(PredicateKind::Mixed);
                if is_denial || is_mixed || weight.is_some_and(|weight| weight >= 0) {
                    elements.push(in_body(element));
                } else {
                    elements.extend(self.flip_if_negative(element));
                }
            }
            let sum = Aggregate { guards, elements, span };
            body.push(BodyLiteral::Aggregate(sign, AggregateFunction::Sum, sum));
        }
        Ok(rule)
    }

    fn kind(&self, literal: &Literal) -> Option<PredicateKind> {
        let LiteralKind::Atom(atom) = &literal.kind else { return None };
        self.sorted.get(&(atom.name, atom.arguments.len())).copied()
    }

    /// Where `w` is negative, `a = w` is `not a = -w` and a constant `w`. The sum stays the same,
    /// but what the head depends on positively does not.
    fn flip_if_negative(&mut self, element: HeadElement) -> Vec<BodyElement> {
        let zero = construct::integer(0, element.tuple[0].span, self.terms);
        let part = |relation, tag: Option<acsolver_ir::Term>| {
            let mut part = element.clone();
            part.derived.condition.push(compare(part.tuple[0].clone(), relation, zero.clone()));
            part.tuple.extend(tag.map(|tag| construct::ground(tag, zero.span)));
            part
        };
        let mut flipped = part(Relation::Less, Some(acsolver_ir::Term::SUPREMUM));
        flipped.tuple[0] = construct::negated(flipped.tuple[0].clone());
        flipped.derived.literal = construct::flipped(flipped.derived.literal);
        let mut parts = vec![in_body(part(Relation::GreaterEqual, None)), in_body(flipped)];
        let mut constant = part(Relation::Less, None);
        if self.kind(&element.derived.literal).is_none() {
            parts
                .push(BodyElement { tuple: constant.tuple, condition: constant.derived.condition });
            return parts;
        }
        // One of the two holds wherever the atom lies in its sorts.
        for sign in [Sign::Not, Sign::NotNot] {
            constant.derived.literal.sign = sign;
            parts.push(in_body(constant.clone()));
        }
        parts
    }
}

fn in_body(HeadElement { tuple, derived }: HeadElement) -> BodyElement {
    BodyElement {
        tuple,
        condition: [derived.literal].into_iter().chain(derived.condition).collect(),
    }
}
