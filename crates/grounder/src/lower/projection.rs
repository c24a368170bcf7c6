//! Projection of variables that nothing else mentions: `p(X,_)` becomes `q(X)`, with the rule
//! `q(X) :- p(X,Y)`. That gives `not p(X,_)` its meaning, and keeps joins from multiplying.

use acsolver_ir::Name;
use acsolver_parser::ast::Sign;
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::expression::{Expression, Slot};
use crate::hooks::Role;
use crate::rule::{Atom, Conjunct, Head};
use crate::store::Predicate;

/// What a projection does with a place of an atom.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Kept,
    Dropped,
    /// A constant stays in the projection's rule, where it narrows the dependencies.
    Constant(acsolver_ir::Term),
    Function(Name, bool, Vec<Place>),
}

/// The predicate of each projection so far.
pub(super) type Projections = FxHashMap<(Predicate, Vec<Place>), Predicate>;

impl Lowering<'_, '_> {
    /// Drops the variables that are `hidden` and stand outside arithmetic.
    pub(super) fn project(&mut self, atom: Atom, hidden: &dyn Fn(Slot) -> bool) -> Atom {
        if !atom.arguments.iter().any(|argument| hides(argument, hidden)) {
            return atom;
        }
        let mut kept = Vec::new();
        let places = atom.arguments.into_iter().map(|it| place(it, hidden, &mut kept)).collect();
        let key = (atom.predicate, places);
        let predicate = self.projections.get(&key).copied().unwrap_or_else(|| {
            let predicate = self.store.auxiliary(kept.len(), Role::Internal);
            let (mut slots, mut kept) = (0, Vec::new());
            let arguments = key.1.iter().map(|it| pattern(it, &mut slots, &mut kept)).collect();
            let body = vec![Atom { predicate: key.0, arguments }.under(Sign::Positive)];
            let head = Head::Disjunction(vec![Atom::over(predicate, &kept)]);
            self.push_rule(head, body, slots as usize, false);
            self.projections.insert(key, predicate);
            predicate
        });
        Atom { predicate, arguments: kept.into() }
    }

    /// Treats a variable with one occurrence as anonymous, if the body joins several atoms.
    pub(super) fn project_singletons(&mut self, head: &Head, body: &mut [Conjunct]) {
        let slots = self.scope.len();
        if slots == 0 || body.iter().filter_map(Conjunct::positive).count() < 2 {
            return;
        }
        let mut counts = vec![0_u32; slots];
        let mut count = |slot: Slot| counts[slot as usize] += 1;
        head.variables(&mut count);
        body.iter().for_each(|conjunct| conjunct.variables(&mut count));
        for conjunct in body {
            if let Conjunct::Atom(occurrence) = conjunct
                && occurrence.sign == Sign::Positive
            {
                let atom = occurrence.atom.clone();
                occurrence.atom = self.project(atom, &|slot| counts[slot as usize] == 1);
            }
        }
    }
}

fn hides(expression: &Expression, hidden: &dyn Fn(Slot) -> bool) -> bool {
    match expression {
        Expression::Variable(slot) => hidden(*slot),
        Expression::Function(_, _, arguments) => arguments.iter().any(|it| hides(it, hidden)),
        Expression::Constant(_)
        | Expression::Decimal(_)
        | Expression::Unary(..)
        | Expression::Binary(..) => false,
    }
}

fn place(
    expression: Expression,
    hidden: &dyn Fn(Slot) -> bool,
    kept: &mut Vec<Expression>,
) -> Place {
    match expression {
        Expression::Variable(slot) if hidden(slot) => Place::Dropped,
        Expression::Constant(term) => Place::Constant(term),
        Expression::Function(name, negative, arguments) => {
            let places = arguments.into_iter().map(|argument| place(argument, hidden, kept));
            Place::Function(name, negative, places.collect())
        }
        other @ (Expression::Decimal(_)
        | Expression::Variable(_)
        | Expression::Unary(..)
        | Expression::Binary(..)) => {
            kept.push(other);
            Place::Kept
        }
    }
}

fn pattern(place: &Place, slots: &mut Slot, kept: &mut Vec<Slot>) -> Expression {
    match place {
        Place::Constant(term) => Expression::Constant(*term),
        Place::Function(name, negative, places) => {
            let arguments = places.iter().map(|place| pattern(place, slots, kept));
            Expression::Function(*name, *negative, arguments.collect())
        }
        Place::Kept | Place::Dropped => {
            kept.extend((*place == Place::Kept).then_some(*slots));
            *slots += 1;
            Expression::Variable(*slots - 1)
        }
    }
}
