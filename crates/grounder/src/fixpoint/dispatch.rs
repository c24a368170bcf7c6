//! Which recursive literals a new row can match, where very many wait for one predicate.
//!
//! Waking them all for each row would be quadratic in programs such as `h(2,T) :- h(1,T). h(3,T) :-
//! h(2,T). ...`. As in the alpha network of Rete (Forgy, 1982), literals are hashed by their constants
//! and function symbols, so a row costs one lookup for each arrangement of those.

use acsolver_ir::{Signature, Term, Terms};
use rustc_hash::FxHashMap;

use crate::expression::Expression;

/// A recursive literal: its task, and its place among that task's deltas.
pub(super) type Watcher = (u32, usize);

/// What a literal fixes at one place.
#[derive(PartialEq, Eq, Hash)]
enum Fixed {
    Nothing,
    Constant,
    Function(Vec<Fixed>),
}

#[derive(PartialEq, Eq, Hash)]
enum Symbol {
    Constant(Term),
    Function(Signature),
}

/// The watchers by what they fix, and then by the symbols that they have there.
#[derive(Default)]
pub(super) struct Dispatch(FxHashMap<Vec<Fixed>, FxHashMap<Vec<Symbol>, Vec<Watcher>>>);

impl Dispatch {
    /// Adds a literal, and tells whether it has any symbol to be found by.
    pub(super) fn add(&mut self, arguments: &[Expression], watcher: Watcher) -> bool {
        let mut key = Vec::new();
        let places = fixed(arguments, &mut key);
        let has_symbol = !key.is_empty();
        if has_symbol {
            self.0.entry(places).or_default().entry(key).or_default().push(watcher);
        }
        has_symbol
    }

    /// Visits the literals whose symbols a row has.
    pub(super) fn find(&self, row: &[Term], terms: &Terms, visit: &mut impl FnMut(Watcher)) {
        let mut key = Vec::new();
        for (places, watchers) in &self.0 {
            key.clear();
            if extract(places, row, terms, &mut key) {
                watchers.get(&key).into_iter().flatten().copied().for_each(&mut *visit);
            }
        }
    }
}

fn fixed(arguments: &[Expression], key: &mut Vec<Symbol>) -> Vec<Fixed> {
    let place = |argument: &Expression| match *argument {
        Expression::Constant(term) | Expression::Decimal(term) => {
            key.push(Symbol::Constant(term));
            Fixed::Constant
        }
        Expression::Function(name, negative, ref inner) => {
            key.push(Symbol::Function(Signature { name, arity: inner.len() as u32, negative }));
            Fixed::Function(fixed(inner, key))
        }
        Expression::Variable(_) | Expression::Unary(..) | Expression::Binary(..) => Fixed::Nothing,
    };
    arguments.iter().map(place).collect()
}

/// Appends the symbols of a row at some places, and tells whether it has those places.
fn extract(places: &[Fixed], row: &[Term], terms: &Terms, key: &mut Vec<Symbol>) -> bool {
    places.iter().zip(row).all(|(place, &term)| match place {
        Fixed::Nothing => true,
        Fixed::Constant => {
            key.push(Symbol::Constant(term));
            true
        }
        Fixed::Function(inner) => terms.as_function(term).is_some_and(|(symbol, arguments)| {
            key.push(Symbol::Function(symbol));
            extract(inner, arguments, terms, key)
        }),
    })
}
