//! The complement of a queried literal, which an open-world query asks about too.

use acsolver_ir::{Name, Terms};

use crate::ast::{Atom, BodyLiteral, Literal, LiteralKind, Sign, Term, TermKind, visit};
use crate::construct;

/// `-p(X)` for `p(X)`, and the other way round.
pub struct Complement {
    /// Each `_` in it has become a variable that is not shown, so that sorts can bind it under `not`.
    pub atom: Atom,
    /// Its variables, those for `_` included.
    pub variables: Vec<Name>,
    /// Whether the literal has a `_`.
    pub has_anonymous: bool,
}

impl Complement {
    /// There is none unless the body is one atom, without `not`.
    pub fn of(body: &[BodyLiteral], terms: &mut Terms) -> Option<Self> {
        let [BodyLiteral::Literal(Literal { sign: Sign::Positive, kind, .. })] = body else {
            return None;
        };
        let LiteralKind::Atom(atom) = kind else { return None };
        let mut atom = Atom { negative: !atom.negative, ..atom.clone() };
        let (mut variables, mut anonymous) = (Vec::new(), 0);
        visit::atom_terms_mut(&mut atom, &mut |term| {
            name_anonymous(term, &mut anonymous, terms);
            visit::variables(term, &mut |name, _| variables.push(name));
        });
        Some(Self { atom, variables, has_anonymous: anonymous > 0 })
    }

    /// The body that has just the complement, under this sign.
    pub fn body(self, sign: Sign) -> Vec<BodyLiteral> {
        construct::body([construct::literal(sign, self.atom)])
    }
}

fn name_anonymous(term: &mut Term, count: &mut usize, terms: &mut Terms) {
    if term.kind == TermKind::Anonymous {
        *count += 1;
        term.kind = TermKind::Variable(terms.name(&format!("_ complement {count}")));
    }
    term.children_mut().iter_mut().for_each(|child| name_anonymous(child, count, terms));
}
