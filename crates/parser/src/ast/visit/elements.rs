//! One view of the elements of heads and aggregates, and of conditional literals.

use crate::ast::{Aggregate, BodyLiteral, ConditionalLiteral, Head, Literal, Term};

/// An element of an aggregate, or a conditional literal.
pub struct Element<Tuple, Consequent, Condition> {
    pub tuple: Tuple,
    /// The literal that is derived, counted or implied.
    pub consequent: Option<Consequent>,
    pub condition: Condition,
}

pub type ElementRef<'a> = Element<&'a [Term], &'a Literal, &'a [Literal]>;

pub type ElementMut<'a> = Element<&'a [Term], &'a mut Literal, &'a mut Vec<Literal>>;

impl ElementMut<'_> {
    pub fn as_ref(&self) -> ElementRef<'_> {
        Element {
            tuple: self.tuple,
            consequent: self.consequent.as_deref(),
            condition: self.condition,
        }
    }
}

impl<'a> ElementRef<'a> {
    pub fn literals(&self) -> impl Iterator<Item = &'a Literal> + use<'a> {
        self.consequent.into_iter().chain(self.condition)
    }
}

fn conditional<'a>(tuple: &'a [Term], element: &'a mut ConditionalLiteral) -> ElementMut<'a> {
    Element { tuple, consequent: Some(&mut element.literal), condition: &mut element.condition }
}

/// The elements of a conjunct of a body.
pub fn elements(conjunct: &mut BodyLiteral) -> Vec<ElementMut<'_>> {
    match conjunct {
        BodyLiteral::Conditional(element) => vec![conditional(&[], element)],
        BodyLiteral::Cardinality(_, aggregate) => {
            aggregate.elements.iter_mut().map(|element| conditional(&[], element)).collect()
        }
        BodyLiteral::Aggregate(_, _, aggregate) => (aggregate.elements.iter_mut())
            .map(|e| Element { tuple: &e.tuple[..], consequent: None, condition: &mut e.condition })
            .collect(),
        BodyLiteral::Literal(_) => Vec::new(),
    }
}

/// The elements of a head.
pub fn head_elements(head: &mut Head) -> Vec<ElementMut<'_>> {
    match head {
        Head::Disjunction(elements) | Head::Choice(Aggregate { elements, .. }) => {
            elements.iter_mut().map(|element| conditional(&[], element)).collect()
        }
        Head::Aggregate(_, aggregate) => (aggregate.elements.iter_mut())
            .map(|element| conditional(&element.tuple, &mut element.derived))
            .collect(),
    }
}
