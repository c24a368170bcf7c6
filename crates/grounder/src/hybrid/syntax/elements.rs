//! One view of the elements of heads and aggregates, and of conditional literals.

use acsolver_parser::ast::{Aggregate, BodyLiteral, ConditionalLiteral, Head, Literal, Term};

use super::Variables;

/// An element of an aggregate, or a conditional literal.
pub(in crate::hybrid) struct Element<Tuple, Consequent, Condition> {
    pub(in crate::hybrid) tuple: Tuple,
    /// The literal that is derived, counted or implied.
    pub(in crate::hybrid) consequent: Option<Consequent>,
    pub(in crate::hybrid) condition: Condition,
}

pub(in crate::hybrid) type ElementRef<'a> = Element<&'a [Term], &'a Literal, &'a [Literal]>;

pub(in crate::hybrid) type ElementMut<'a> =
    Element<&'a [Term], &'a mut Literal, &'a mut Vec<Literal>>;

impl ElementMut<'_> {
    pub(in crate::hybrid) fn as_ref(&self) -> ElementRef<'_> {
        Element {
            tuple: self.tuple,
            consequent: self.consequent.as_deref(),
            condition: self.condition,
        }
    }
}

impl<'a> ElementRef<'a> {
    pub(in crate::hybrid) fn literals(&self) -> impl Iterator<Item = &'a Literal> + use<'a> {
        self.consequent.into_iter().chain(self.condition)
    }

    pub(in crate::hybrid) fn variables(&self) -> Variables {
        let mut variables = Variables::default();
        self.tuple.iter().for_each(|term| variables.add_term(term));
        self.literals().for_each(|literal| variables.add_literal(literal));
        variables
    }
}

fn conditional<'a>(tuple: &'a [Term], element: &'a mut ConditionalLiteral) -> ElementMut<'a> {
    Element { tuple, consequent: Some(&mut element.literal), condition: &mut element.condition }
}

/// The elements of a conjunct of a body.
pub(in crate::hybrid) fn elements(conjunct: &mut BodyLiteral) -> Vec<ElementMut<'_>> {
    match conjunct {
        BodyLiteral::Conditional(element) => vec![conditional(&[], element)],
        BodyLiteral::Cardinality(_, aggregate) => {
            aggregate.elements.iter_mut().map(|element| conditional(&[], element)).collect()
        }
        BodyLiteral::Aggregate(_, _, aggregate) => (aggregate.elements.iter_mut())
            .map(|e| Element { tuple: &e.tuple[..], consequent: None, condition: &mut e.condition })
            .collect(),
        _ => Vec::new(),
    }
}

/// The elements of a head.
pub(in crate::hybrid) fn head_elements(head: &mut Head) -> Vec<ElementMut<'_>> {
    match head {
        Head::Disjunction(elements) | Head::Choice(Aggregate { elements, .. }) => {
            elements.iter_mut().map(|element| conditional(&[], element)).collect()
        }
        Head::Aggregate(_, aggregate) => (aggregate.elements.iter_mut())
            .map(|element| conditional(&element.tuple, &mut element.derived))
            .collect(),
        _ => Vec::new(),
    }
}
