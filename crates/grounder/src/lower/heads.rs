//! Heads. One with elements shares its body through an auxiliary atom over the global variables:
//! `1 { a(X) : b(X,Y) } :- B.` becomes `aux(Y) :- B.`, `{ a(X) } :- aux(Y), b(X,Y).` and
//! `:- aux(Y), not 1 { a(X) : b(X,Y) }.`

use acsolver_ir::unknown_variant;
use acsolver_parser::ast::{
    self, AggregateFunction, BinaryOperator, BodyLiteral, ConditionalLiteral, Sign, visit,
};

use super::Lowering;
use super::aggregates::{Guards, distinct_variables, retain_bound};
use crate::expression::{Expression, Slot};
use crate::hooks::Role;
use crate::rule::{Atom, ConditionalHead, Conjunct, Element, Head};

/// An element of a choice or of an aggregate in a head, with its tuple.
type Derived<'e> = (&'e [ast::Term], &'e ConditionalLiteral);

impl Lowering<'_, '_> {
    pub(super) fn rule(&mut self, head: ast::Head, body: Vec<BodyLiteral>) {
        match head {
            ast::Head::Disjunction(elements) => self.disjunction(elements, body),
            ast::Head::Choice(braces) => self.choice(&braces, &body),
            ast::Head::Aggregate(function, braces) => {
                let (body, guards) = self.guarded_body(&braces.guards, &body);
                let derived = braces.elements.iter().map(|it| (&it.tuple[..], &it.derived));
                let elements = (derived.clone())
                    .map(|(tuple, it)| (tuple, Some(&it.literal), &it.condition[..]));
                let choices = self.choices(derived, function);
                let violated = (!guards.is_empty())
                    .then(|| self.function(Sign::Not, function, elements, guards, braces.span));
                self.share_body(body, choices, violated);
            }
            _ => unknown_variant(),
        }
    }

    fn choice(&mut self, braces: &ast::Aggregate<ConditionalLiteral>, body: &[BodyLiteral]) {
        if let ([], [only]) = (&braces.guards[..], &braces.elements[..])
            && let (Some(atom), []) = (visit::as_positive_atom(&only.literal), &only.condition[..])
            && !atom.arguments.iter().any(has_interval)
        {
            let head = Head::Choice(vec![self.head_atom(atom)]);
            return self.plain_rule(head, body);
        }
        let (body, guards) = self.guarded_body(&braces.guards, body);
        let derived = braces.elements.iter().map(|element| (&[][..], element));
        let choices = self.choices(derived, AggregateFunction::Count);
        let violated = (!guards.is_empty()).then(|| self.cardinality(Sign::Not, braces, guards));
        self.share_body(body, choices, violated);
    }

    /// A body that also computes the guards of the head, so that it fails if one is undefined.
    fn guarded_body(
        &mut self,
        guards: &[(acsolver_ir::linear::Relation, ast::Term)],
        body: &[BodyLiteral],
    ) -> (Vec<Conjunct>, Guards) {
        let mut guards = self.guards(guards);
        for (_, guard) in guards.iter_mut().filter(|(_, guard)| !guard.is_total()) {
            self.name_value(guard);
        }
        (self.body(body), guards)
    }

    /// The atoms that the elements may derive, in groups, each with its condition.
    fn choices<'e>(
        &mut self,
        elements: impl Iterator<Item = Derived<'e>>,
        function: AggregateFunction,
    ) -> Vec<(Vec<Atom>, Vec<Conjunct>)> {
        let mut choices = vec![(Vec::new(), Vec::new())];
        for (tuple, ConditionalLiteral { literal, condition }) in elements {
            let Some(atom) = visit::as_positive_atom(literal) else { continue };
            if tuple.is_empty() && function != AggregateFunction::Count {
                continue;
            }
            self.scope.enter_element();
            let atom = self.head_atom(atom);
            let mut uses = atom.arguments.to_vec();
            uses.extend(self.required_tuple(tuple, function));
            condition.iter().for_each(|literal| self.literal(literal));
            let mut condition = std::mem::take(&mut self.conjuncts);
            self.secure_condition(&mut condition, &uses, &mut self.scope.globals());
            match condition.is_empty() {
                true => choices[0].0.push(atom),
                false => choices.push((vec![atom], condition)),
            }
        }
        choices.retain(|(atoms, _)| !atoms.is_empty());
        choices
    }

    /// Makes the condition at hand fail unless a tuple is defined and can be aggregated.
    fn required_tuple(
        &mut self,
        tuple: &[ast::Term],
        function: AggregateFunction,
    ) -> Vec<Expression> {
        let mut lowered: Vec<_> = tuple.iter().map(|term| self.term(term)).collect();
        if let (AggregateFunction::Sum | AggregateFunction::SumPlus, [weight, ..]) =
            (function, &mut lowered[..])
        {
            let operands = [weight.clone(), Expression::Constant(self.evaluator.terms.integer(0))];
            let sum = Expression::Binary(BinaryOperator::Add, Box::new(operands), tuple[0].span);
            *weight = self.evaluator.fold(sum);
        }
        lowered.iter_mut().filter(|term| !term.is_total()).for_each(|term| self.name_value(term));
        lowered
    }

    fn share_body(
        &mut self,
        body: Vec<Conjunct>,
        mut choices: Vec<(Vec<Atom>, Vec<Conjunct>)>,
        violated: Option<Conjunct>,
    ) {
        if violated.is_none()
            && let Some((atoms, _)) = choices.pop_if(|(_, condition)| condition.is_empty())
        {
            // Atoms without conditions come first, so these are all there are.
            return self.add(Head::Choice(atoms), body, true);
        }
        let atoms = choices.iter().flat_map(|(atoms, _)| atoms);
        let arguments: Vec<_> = atoms.flat_map(|atom| atom.arguments.to_vec()).collect();
        let conjuncts = choices.iter().flat_map(|(_, condition)| condition).chain(&violated);
        let used = distinct_variables(conjuncts, &arguments);
        let shared = (!body.is_empty()).then(|| self.name_body(body, used));
        let with_body = |rest: Vec<Conjunct>| shared.iter().cloned().chain(rest).collect();
        for (atoms, condition) in choices {
            self.add(Head::Choice(atoms), with_body(condition), true);
        }
        if let Some(violated) = violated {
            self.add(Head::Disjunction(Vec::new()), with_body(vec![violated]), true);
        }
    }

    /// A literal over the global variables among `used`, which holds where the body does.
    fn name_body(&mut self, body: Vec<Conjunct>, mut used: Vec<Slot>) -> Conjunct {
        used.retain(|&slot| self.scope.is_global(slot));
        let atom = Atom::over(self.store.auxiliary(used.len(), Role::Internal), &used);
        self.add(Head::Disjunction(vec![atom.clone()]), body, true);
        atom.under(Sign::Positive)
    }

    fn disjunction(&mut self, elements: Vec<ConditionalLiteral>, mut body: Vec<BodyLiteral>) {
        let (mut atoms, mut conditional) = (Vec::new(), Vec::new());
        for mut element in elements {
            match (visit::as_positive_atom(&element.literal), element.condition.is_empty()) {
                (Some(atom), true) => atoms.push(self.head_atom(atom)),
                (Some(_), false) => conditional.push(element),
                // A literal that derives nothing moves to the body as its complement.
                (None, is_plain) => {
                    let sign = &mut element.literal.sign;
                    *sign = if *sign == Sign::Not { Sign::NotNot } else { Sign::Not };
                    body.push(match is_plain {
                        true => BodyLiteral::Literal(element.literal),
                        false => BodyLiteral::Conditional(element),
                    });
                }
            }
        }
        if conditional.is_empty() {
            return self.plain_rule(Head::Disjunction(atoms), &body);
        }
        let body = self.body(&body);
        let plain = atoms.into_iter().map(|atom| ConditionalHead {
            element: Element { tuple: Vec::new(), condition: Vec::new() },
            atoms: vec![(atom, Vec::new())],
        });
        let mut heads: Vec<_> = plain.collect();
        heads.extend(conditional.iter().map(|element| self.conditional_head(element)));
        let mut used = Vec::new();
        for (head, place) in heads.iter_mut().zip(0..) {
            head.element.tuple.insert(0, Expression::Constant(self.evaluator.terms.integer(place)));
            used.extend(distinct_variables(&head.element.condition, &[]));
            for (atom, ranges) in &head.atoms {
                used.extend(distinct_variables(ranges, &atom.arguments));
            }
        }
        used.sort_unstable();
        used.dedup();
        self.pad(heads.iter_mut().map(|head| &mut head.element.tuple).collect());
        let body = vec![self.name_body(body, used)];
        self.add(Head::Conditional(heads), body, true);
    }

    fn conditional_head(&mut self, element: &ConditionalLiteral) -> ConditionalHead {
        let (condition, bound) = self.condition(&element.condition, true);
        let mut atoms = Vec::new();
        for alternative in self.alternatives(&element.literal) {
            let Some(atom) = visit::as_positive_atom(&alternative) else { continue };
            let atom = self.head_atom(atom);
            let mut ranges = std::mem::take(&mut self.conjuncts);
            self.secure_condition(&mut ranges, &atom.arguments, &mut bound.clone());
            atoms.push((atom, ranges));
        }
        let arguments: Vec<_> =
            atoms.iter().flat_map(|(atom, _)| atom.arguments.to_vec()).collect();
        let mut tuple = self.locals(atoms.iter().flat_map(|(_, ranges)| ranges), &arguments);
        retain_bound(&mut tuple, &bound);
        ConditionalHead { element: Element { tuple, condition }, atoms }
    }
}

fn has_interval(term: &ast::Term) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, ast::TermKind::Interval(_)))
}
