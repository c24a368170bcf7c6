//! Terms and atoms as text that reads back as the same thing.

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::hybrid::Program;
use acsolver_ir::{Number, Term, Terms};

use crate::names::Unnamed;

/// The names of a program's atoms.
pub(super) struct Symbols<'a> {
    pub(super) terms: &'a Terms,
    names: Vec<Option<Term>>,
    regular: Vec<bool>,
}

impl<'a> Symbols<'a> {
    pub(super) fn new(program: &Program, terms: &'a Terms) -> Self {
        let count = program.ground.atom_count();
        let mut symbols = Self { terms, names: vec![None; count], regular: vec![false; count] };
        program.regular.iter().for_each(|atom| symbols.regular[atom.index()] = true);
        for &(name, literal) in program.names.iter().rev() {
            if literal != Literal::TRUE && !literal.is_negative() && symbols.is_writable(name) {
                symbols.names[literal.atom().index()] = Some(name);
            }
        }
        symbols
    }

    /// Whether a term can be an atom of the text, and is not like the names that it makes up.
    pub(super) fn is_writable(&self, name: Term) -> bool {
        self.terms.as_function(name).is_some_and(|(predicate, _)| {
            let text = self.terms.text(predicate.name);
            text.strip_prefix('_').unwrap_or(text).starts_with(|c: char| c.is_ascii_lowercase())
        })
    }

    /// The name that a literal is written with, if it is an atom that has one.
    pub(super) fn name(&self, literal: Literal) -> Option<Term> {
        self.names[literal.atom().index()].filter(|_| !literal.is_negative())
    }

    pub(super) fn atom(&self, atom: Atom) -> String {
        match self.names[atom.index()] {
            Some(name) => self.term(name),
            None if self.regular[atom.index()] => Unnamed::Regular.atom(atom.index() as i64),
            None => Unnamed::Helper.atom(atom.index() as i64),
        }
    }

    pub(super) fn literal(&self, literal: Literal) -> String {
        match literal {
            Literal::TRUE => "#true".to_owned(),
            Literal::FALSE => "#false".to_owned(),
            _ if literal.is_negative() => format!("not {}", self.atom(literal.atom())),
            _ => self.atom(literal.atom()),
        }
    }

    pub(super) fn term(&self, term: Term) -> String {
        readable(self.terms.display(term).to_string())
    }
}

pub(super) fn number(value: &Number) -> String {
    readable(value.to_string())
}

/// Outside strings, `1/3` would be truncated, and the name of a SPARC sort would not parse.
fn readable(printed: String) -> String {
    if !printed.contains(['/', '#']) {
        return printed;
    }
    let (mut text, mut quoted, mut escaped) = (String::new(), false, false);
    for (at, character) in printed.char_indices() {
        let is_limit = || {
            let mut words =
                printed[at + 1..].split(|c: char| !c.is_alphanumeric() && c != '_' && c != '(');
            matches!(words.next(), Some("inf" | "sup"))
        };
        match character {
            '/' if !quoted => text.push_str(".0/"),
            '#' if !quoted && !is_limit() => text.push_str("__"),
            _ => text.push(character),
        }
        quoted ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
    }
    text
}
