//! One way to read and compare symbols, whether they are interned or built by hand.

use std::cmp::Ordering;
use std::sync::Arc;

use acsolver_ir::{Number, Term, TermView, Terms};

use super::{Repr, Symbol};

/// A borrowed subterm of either representation.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Interned(&'a Arc<Terms>, Term),
    Owned(&'a Symbol),
}

pub(super) enum View<'a> {
    Infimum,
    Number(Number),
    String(&'a str),
    Function(bool, &'a str, Arguments<'a>),
    Supremum,
}

#[derive(Clone, Copy)]
pub(super) enum Arguments<'a> {
    Interned(&'a Arc<Terms>, &'a [Term]),
    Owned(&'a [Symbol]),
}

impl<'a> Arguments<'a> {
    pub(super) fn len(self) -> usize {
        match self {
            Self::Interned(_, terms) => terms.len(),
            Self::Owned(symbols) => symbols.len(),
        }
    }

    pub(super) fn get(self, index: usize) -> Part<'a> {
        match self {
            Self::Interned(store, terms) => Part::Interned(store, terms[index]),
            Self::Owned(symbols) => Part::Owned(&symbols[index]),
        }
    }
}

impl<'a> Part<'a> {
    pub(super) fn view(self) -> View<'a> {
        match self {
            Self::Owned(Symbol(Repr::Interned(terms, term))) => Self::Interned(terms, *term).view(),
            Self::Owned(Symbol(Repr::Number(number))) => View::Number(number.clone()),
            Self::Owned(Symbol(Repr::String(contents))) => View::String(contents),
            Self::Owned(Symbol(Repr::Function(f))) => {
                View::Function(f.negative, &f.name, Arguments::Owned(&f.arguments))
            }
            Self::Interned(terms, term) => match terms.view(term) {
                TermView::Infimum => View::Infimum,
                TermView::Supremum => View::Supremum,
                TermView::Number(number) => View::Number(number),
                TermView::String(contents) => View::String(terms.text(contents)),
                TermView::Function(f, arguments) => {
                    let arguments = Arguments::Interned(terms, arguments);
                    View::Function(f.negative, terms.text(f.name), arguments)
                }
            },
        }
    }

    fn is_identical(self, other: Self) -> bool {
        matches!((self, other), (Self::Interned(s, a), Self::Interned(t, b)) if a == b && Arc::ptr_eq(s, t))
    }
}

impl<'a> View<'a> {
    pub(super) fn arguments(&self) -> Arguments<'a> {
        match self {
            Self::Function(_, _, arguments) => *arguments,
            _ => Arguments::Owned(&[]),
        }
    }

    /// Compares everything but the arguments.
    fn compare_top(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.cmp(b),
            (Self::String(a), Self::String(b)) => a.cmp(b),
            (Self::Function(minus_f, f, _), Self::Function(minus_g, g, _)) => {
                minus_g.cmp(minus_f).then_with(|| f.cmp(g))
            }
            _ => self.rank().cmp(&other.rank()),
        }
    }

    pub(super) fn rank(&self) -> u8 {
        match self {
            Self::Infimum => 0,
            Self::Number(_) => 1,
            Self::String(_) => 2,
            Self::Function(..) => 3,
            Self::Supremum => 4,
        }
    }
}

pub(super) fn compare<'a>(left: Part<'a>, right: Part<'a>) -> Ordering {
    let mut open = smallvec::SmallVec::<[(Arguments<'a>, Arguments<'a>, usize); 4]>::new();
    let mut next = Some((left, right));
    loop {
        if let Some((a, b)) = next.take().filter(|(a, b)| !a.is_identical(*b)) {
            let (a, b) = (a.view(), b.view());
            match (a.compare_top(&b), a, b) {
                (Ordering::Equal, View::Function(_, _, xs), View::Function(_, _, ys)) => {
                    open.push((xs, ys, 0));
                }
                (Ordering::Equal, ..) => {}
                (order, ..) => return order,
            }
        }
        let Some((xs, ys, index)) = open.pop() else { return Ordering::Equal };
        if index < xs.len().min(ys.len()) {
            next = Some((xs.get(index), ys.get(index)));
            open.push((xs, ys, index + 1));
        } else if xs.len() != ys.len() {
            return xs.len().cmp(&ys.len());
        }
    }
}
