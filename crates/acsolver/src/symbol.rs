//! Ground terms as values. Nothing here recurses on the depth of a term that grounding built.

mod view;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use acsolver_ir::{Number, Term, Terms};

use view::{Part, View, compare};

/// A ground term: an atom of an answer, one of its arguments, or a fact for a [`Loader`].
///
/// It prints as the language writes it, and is cheap to clone. Symbols sort the way answers are
/// printed: `#inf`, numbers by value, strings, then functions by sign, name and arguments, `#sup`.
///
/// ```
/// use acsolver::Symbol;
///
/// let road = Symbol::function("road", [Symbol::constant("home"), 20.into()]);
/// assert_eq!(road.to_string(), "road(home,20)");
/// assert_eq!(road.argument(1).and_then(|length| length.as_integer()), Some(20));
/// ```
///
/// [`Loader`]: crate::Loader
#[derive(Clone)]
pub struct Symbol(Repr);

#[derive(Clone)]
enum Repr {
    Interned(Arc<Terms>, Term),
    Number(Number),
    String(Arc<str>),
    Function(Arc<Function>),
}

struct Function {
    name: Box<str>,
    negative: bool,
    arguments: Vec<Symbol>,
}

impl Symbol {
    /// A constant such as `home`.
    pub fn constant(name: &str) -> Self {
        Self::function(name, [])
    }

    /// A function or an atom such as `at(0,20)`. With the empty name, it is a tuple.
    pub fn function(name: &str, arguments: impl IntoIterator<Item = Symbol>) -> Self {
        Self::signed(name, false, arguments.into_iter().collect())
    }

    /// A string with these contents.
    pub fn string(contents: &str) -> Self {
        Self(Repr::String(contents.into()))
    }

    /// The function with the opposite strong negation; `None` for any other term.
    pub fn complement(&self) -> Option<Self> {
        Some(Self::signed(self.name()?, !self.is_negative(), self.arguments().collect()))
    }

    /// The name of a constant or a function. A tuple has the empty name, the empty list `[]`,
    /// and a list cell `[|]`.
    pub fn name(&self) -> Option<&str> {
        match self.view() {
            View::Function(_, name, _) => Some(name),
            _ => None,
        }
    }

    /// Whether this is a strongly negated function, such as `-open(v1)`.
    pub fn is_negative(&self) -> bool {
        matches!(self.view(), View::Function(true, ..))
    }

    /// The arguments of a function; any other term has none.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = Symbol> + '_ {
        let arguments = self.view().arguments();
        (0..arguments.len()).map(move |index| match arguments.get(index) {
            Part::Interned(terms, term) => Self::interned(terms, term),
            Part::Owned(symbol) => symbol.clone(),
        })
    }

    /// An argument, counted from 0.
    pub fn argument(&self, index: usize) -> Option<Symbol> {
        self.arguments().nth(index)
    }

    /// The value of a number.
    pub fn as_number(&self) -> Option<Number> {
        match self.view() {
            View::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The value of a number that is an integer of 64 bits.
    pub fn as_integer(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    /// The contents of a string.
    pub fn as_str(&self) -> Option<&str> {
        match self.view() {
            View::String(contents) => Some(contents),
            _ => None,
        }
    }

    pub(crate) fn interned(terms: &Arc<Terms>, term: Term) -> Self {
        Self(Repr::Interned(terms.clone(), term))
    }

    pub(crate) fn signed(name: &str, negative: bool, arguments: Vec<Symbol>) -> Self {
        Self(Repr::Function(Arc::new(Function { name: name.into(), negative, arguments })))
    }

    /// Compares two terms of one store as their symbols compare.
    pub(crate) fn compare_terms(terms: &Arc<Terms>, left: Term, right: Term) -> Ordering {
        compare(Part::Interned(terms, left), Part::Interned(terms, right))
    }

    /// Adds the term to a store.
    pub(crate) fn intern(&self, terms: &mut Terms) -> Term {
        let term = self.fold(|view, arguments| {
            Some(match view {
                View::Infimum => Term::INFIMUM,
                View::Supremum => Term::SUPREMUM,
                View::Number(number) => terms.number(&number),
                View::String(contents) => terms.string(contents),
                View::Function(negative, name, _) => {
                    let name = terms.name(name);
                    terms.function(name, negative, arguments)
                }
            })
        });
        term.expect("interning never fails")
    }

    /// The term in a store, if it is there.
    pub(crate) fn find(&self, terms: &Terms) -> Option<Term> {
        self.fold(|view, arguments| match view {
            View::Infimum => Some(Term::INFIMUM),
            View::Supremum => Some(Term::SUPREMUM),
            View::Number(number) => terms.find_number(&number),
            View::String(contents) => terms.find_string(contents),
            View::Function(negative, name, _) => {
                terms.find_function(terms.find_name(name)?, negative, arguments)
            }
        })
    }

    /// Builds a term from the leaves up.
    fn fold(&self, mut build: impl FnMut(View<'_>, &[Term]) -> Option<Term>) -> Option<Term> {
        let mut finished: Vec<Term> = Vec::new();
        let mut pending = vec![(Part::Owned(self), false)];
        while let Some((part, arguments_finished)) = pending.pop() {
            let view = part.view();
            let arguments = view.arguments();
            if arguments_finished || arguments.len() == 0 {
                let first = finished.len() - arguments.len();
                let term = build(view, &finished[first..])?;
                finished.truncate(first);
                finished.push(term);
            } else {
                pending.push((part, true));
                pending.extend((0..arguments.len()).rev().map(|i| (arguments.get(i), false)));
            }
        }
        finished.pop()
    }

    fn view(&self) -> View<'_> {
        Part::Owned(self).view()
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        compare(Part::Owned(self), Part::Owned(other))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut pending = vec![Part::Owned(self)];
        while let Some(view) = pending.pop().map(Part::view) {
            view.rank().hash(state);
            match view {
                View::Infimum | View::Supremum => {}
                View::Number(number) => number.hash(state),
                View::String(contents) => contents.hash(state),
                View::Function(negative, name, arguments) => {
                    (negative, name, arguments.len()).hash(state);
                    pending.extend((0..arguments.len()).map(|index| arguments.get(index)));
                }
            }
        }
    }
}

impl Drop for Function {
    /// Unlinks the arguments one by one, so that a deep term cannot overflow the stack.
    fn drop(&mut self) {
        while let Some(argument) = self.arguments.pop() {
            if let Repr::Function(shared) = argument.0
                && let Some(mut inner) = Arc::into_inner(shared)
            {
                self.arguments.append(&mut inner.arguments);
            }
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Interned(terms, term) => terms.display(*term).fmt(f),
            Repr::Number(number) => number.fmt(f),
            Repr::Function(function) if function.is_flat_atom() => function.write_flat(f),
            Repr::Function(_) | Repr::String(_) => {
                let mut terms = Terms::default();
                let term = self.intern(&mut terms);
                terms.display(term).fmt(f)
            }
        }
    }
}

impl Function {
    /// Whether this has the shape of a mixed atom, which is printed often and needs no store.
    fn is_flat_atom(&self) -> bool {
        self.name.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && self.arguments.iter().all(|argument| !matches!(argument.0, Repr::Function(_)))
    }

    fn write_flat(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.negative { "-" } else { "" }, self.name)?;
        for (index, argument) in self.arguments.iter().enumerate() {
            write!(f, "{}{argument}", if index == 0 { '(' } else { ',' })?;
        }
        if self.arguments.is_empty() { Ok(()) } else { f.write_str(")") }
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Number> for Symbol {
    fn from(number: Number) -> Self {
        Self(Repr::Number(number))
    }
}

impl From<i64> for Symbol {
    fn from(integer: i64) -> Self {
        Number::from(integer).into()
    }
}

impl From<i32> for Symbol {
    fn from(integer: i32) -> Self {
        Number::from(integer).into()
    }
}
