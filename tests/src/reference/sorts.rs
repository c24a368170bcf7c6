//! Sorts: their members, and the memberships that declarations add to bodies.

use super::terms::Variables;
use crate::model::{
    Atom, Effect, Element, Extent, Head, Literal, Name, Program, Ratio, Term, Value,
};

pub(super) fn contains(program: &Program, sort: Name, value: &Value) -> bool {
    let within = |low: i64, high: i64| {
        value.number().is_some_and(|it| Ratio::from(low) <= it && it <= Ratio::from(high))
    };
    let integer = value.number().and_then(Ratio::integer);
    match program.extent(sort) {
        Extent::Listed(values) => values.contains(value),
        Extent::Integers(ranges) => integer.is_some() && ranges.iter().any(|it| within(it.0, it.1)),
        Extent::Reals(low, high) => within(*low, *high),
        Extent::BuiltIn => match sort {
            "int" => integer.is_some(),
            "nat" => integer.is_some_and(|it| it >= 0),
            "real" => value.number().is_some(),
            _ => true,
        },
    }
}

/// The members of a sort, if they are few.
pub(super) fn members(program: &Program, sort: Name) -> Option<Vec<Value>> {
    match program.extent(sort) {
        Extent::Listed(values) => Some(values.clone()),
        Extent::Integers(ranges) if ranges.iter().all(|(low, high)| high - low < 100) => {
            Some(ranges.iter().flat_map(|&(low, high)| low..=high).map(Value::from).collect())
        }
        _ => None,
    }
}

/// The program with every membership written out, and with literals that need no search first.
pub(super) fn explicit(program: &Program) -> Program {
    let mut result = program.clone();
    for statement in &mut result.statements {
        let (body, mut variables) = (&mut statement.body, Variables::default());
        variables.effect(&statement.effect);
        variables.literals(body);
        for (variable, sort) in program.typed.iter().filter(|it| variables.0.contains(&it.0)) {
            body.push(Literal::Member(sort, Term::Variable(variable)));
        }
        match &mut statement.effect {
            Effect::Derive(Head::Disjunction(literals)) => body.extend(of_all(program, literals)),
            Effect::Derive(Head::Aggregate(aggregate)) => each(program, &mut aggregate.elements),
            Effect::Derive(Head::Global(_, elements)) => each(program, elements),
            Effect::Restore(_, atom) => body.extend(of_atom(program, atom)),
            _ => {}
        }
        conjunction(program, body);
        body.sort_by_key(|literal| !matches!(literal, Literal::Compare(..) | Literal::Member(..)));
    }
    conjunction(program, &mut result.assumption);
    result
}

fn conjunction(program: &Program, literals: &mut Vec<Literal>) {
    let memberships = of_all(program, literals);
    for literal in literals.iter_mut() {
        match literal {
            Literal::Conditional(_, condition) => conjunction(program, condition),
            Literal::Aggregate(_, aggregate) => each(program, &mut aggregate.elements),
            _ => {}
        }
    }
    literals.extend(memberships);
}

fn each(program: &Program, elements: &mut [Element]) {
    elements.iter_mut().for_each(|element| conjunction(program, &mut element.literals));
}

fn of_all(program: &Program, literals: &[Literal]) -> Vec<Literal> {
    let memberships = |literal: &Literal| match literal {
        Literal::Atom(_, atom) => of_atom(program, atom),
        _ => Vec::new(),
    };
    literals.iter().flat_map(memberships).collect()
}

fn of_atom(program: &Program, atom: &Atom) -> Vec<Literal> {
    let sorts = program.declaration(atom).into_iter().flat_map(|it| &it.sorts);
    let named = sorts.zip(&atom.arguments).filter(|(_, it)| !matches!(it, Term::Variable("_")));
    named.map(|(sort, term)| Literal::Member(sort, term.clone())).collect()
}
