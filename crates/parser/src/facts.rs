//! Plain facts, which are most of an instance file, read without the grammar.
//!
//! The scanner takes only what the grammar would turn into the same entry of [`Facts`]. On
//! anything else, faults included, it declines and the grammar reads the statement.

#[cfg(test)]
mod tests;

use acsolver_ir::{FileId, Name, Number, Term, Terms};
use rustc_hash::FxHashMap;

use crate::Dialect;
use crate::ast::{self, Facts, Head, LiteralKind, Sign, Statement, StatementKind, TermKind};
use crate::parameters::{CACHED_CONSTANT, SCANNED_DECIMAL, SCANNED_DEPTH};
use crate::split::is_letter;

pub(crate) struct Scanner<'s> {
    text: &'s str,
    file: FileId,
    dialect: Dialect,
    at: usize,
    /// The arguments of the functions that are open.
    stack: Vec<Term>,
    /// The last predicate, which the next fact is likely to share.
    predicate: (&'s str, Name),
    /// Short constants, padded. One probe here saves the several cache misses of interning.
    constants: FxHashMap<[u8; CACHED_CONSTANT], Term>,
}

impl<'s> Scanner<'s> {
    pub(crate) fn new(text: &'s str, file: FileId, dialect: Dialect) -> Self {
        let (stack, constants) = Default::default();
        Self { text, file, dialect, at: 0, stack, predicate: ("", Name::TUPLE), constants }
    }

    /// Adds the fact that starts at `start`, and tells where it ends.
    pub(crate) fn fact(
        &mut self,
        start: usize,
        terms: &mut Terms,
        facts: &mut Facts,
    ) -> Option<usize> {
        self.at = start;
        self.stack.clear();
        let negative = self.eat(b'-');
        let word = self.name()?;
        if word != self.predicate.0 {
            self.predicate = (word, terms.name(word));
        }
        if self.eat(b'(') {
            self.arguments(terms, 0)?;
        }
        if !self.eat(b'.') || self.peek() == b'.' {
            return None;
        }
        facts.push(self.predicate.1, negative, &self.stack, self.file.span(start..self.at));
        Some(self.at)
    }

    /// The term, which may be strongly negated, that the text starts with.
    pub(crate) fn symbol(&mut self, terms: &mut Terms) -> Option<Term> {
        if !matches!(self.text.as_bytes(), [b'-', b'a'..=b'z', ..]) {
            return self.term(terms, 0);
        }
        self.at += 1;
        let positive = self.term(terms, 0)?;
        let (signature, arguments) = terms.as_function(positive)?;
        let arguments = arguments.to_vec();
        Some(terms.function(signature.name, true, &arguments))
    }

    #[inline]
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    #[inline]
    fn skip_spaces(&mut self) {
        while matches!(self.peek(), b' ' | b'\t' | b'\n') {
            self.at += 1;
        }
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        self.skip_spaces();
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    fn name(&mut self) -> Option<&'s str> {
        let start = self.at;
        if !self.peek().is_ascii_lowercase() {
            return None;
        }
        while is_letter(self.peek()) {
            self.at += 1;
        }
        Some(&self.text[start..self.at]).filter(|word| !self.dialect.reserves(word))
    }

    /// Pushes the terms up to a closing parenthesis.
    fn arguments(&mut self, terms: &mut Terms, depth: usize) -> Option<()> {
        loop {
            let term = self.term(terms, depth)?;
            self.stack.push(term);
            if !self.eat(b',') {
                return self.eat(b')').then_some(());
            }
        }
    }

    #[inline]
    fn term(&mut self, terms: &mut Terms, depth: usize) -> Option<Term> {
        self.skip_spaces();
        match self.peek() {
            b'0'..=b'9' | b'-' => self.number(terms),
            b'"' => {
                let rest = &self.text[self.at + 1..];
                let length = rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | b'\n'))?;
                self.at += length + 2;
                (rest.as_bytes()[length] == b'"').then(|| terms.string(&rest[..length]))
            }
            _ => self.function(terms, depth),
        }
    }

    #[inline]
    fn number(&mut self, terms: &mut Terms) -> Option<Term> {
        let negative = self.peek() == b'-';
        self.at += usize::from(negative);
        let (start, whole) = (self.at, self.digits()?);
        if self.peek() != b'.' {
            return Some(terms.integer(if negative { -whole } else { whole }));
        }
        self.at += 1;
        self.digits()?;
        let text = Some(&self.text[start..self.at]).filter(|text| text.len() < SCANNED_DECIMAL)?;
        let value = Number::from_decimal(text)?;
        Some(terms.number(&if negative { -value } else { value }))
    }

    #[inline]
    fn digits(&mut self) -> Option<i64> {
        let (start, mut value) = (self.at, 0i64);
        while self.peek().is_ascii_digit() {
            value = value.checked_mul(10)?.checked_add(i64::from(self.peek() - b'0'))?;
            self.at += 1;
        }
        (self.at > start).then_some(value)
    }

    fn constant(&mut self, word: &str, terms: &mut Terms) -> Term {
        let mut intern = || {
            let name = terms.name(word);
            terms.function(name, false, &[])
        };
        let mut key = [0; CACHED_CONSTANT];
        let Some(front) = key.get_mut(..word.len()) else { return intern() };
        front.copy_from_slice(word.as_bytes());
        *self.constants.entry(key).or_insert_with(intern)
    }

    fn function(&mut self, terms: &mut Terms, depth: usize) -> Option<Term> {
        let word = if self.peek() == b'(' { "" } else { self.name()? };
        if !self.eat(b'(') {
            return Some(self.constant(word, terms));
        } else if depth == SCANNED_DEPTH {
            return None;
        }
        let (name, base) = (terms.name(word), self.stack.len());
        self.arguments(terms, depth + 1)?;
        if name == Name::TUPLE && self.stack.len() < base + 2 {
            return None;
        }
        let term = terms.function(name, false, &self.stack[base..]);
        self.stack.truncate(base);
        Some(term)
    }
}

/// Adds a statement to `facts` if it is a plain fact.
pub(crate) fn absorb(statement: &Statement, terms: &mut Terms, facts: &mut Facts) -> Option<()> {
    let StatementKind::Rule(Head::Disjunction(head), body) = &statement.kind else { return None };
    let ([only], []) = (&head[..], &body[..]) else { return None };
    let LiteralKind::Atom(atom) = &only.literal.kind else { return None };
    let plain = only.condition.is_empty() && atom.alternatives.is_empty();
    if !plain || only.literal.sign != Sign::Positive {
        return None;
    }
    facts.push(atom.name, atom.negative, &values(&atom.arguments, terms)?, statement.span);
    Some(())
}

/// The value of a term without variables or operators.
pub(crate) fn value(term: &ast::Term, terms: &mut Terms) -> Option<Term> {
    match &term.kind {
        TermKind::Ground(value) | TermKind::Decimal(value) => Some(*value),
        TermKind::Function(name, arguments) => {
            let arguments = values(arguments, terms)?;
            Some(terms.function(*name, false, &arguments))
        }
        _ => None,
    }
}

pub(crate) fn values(list: &[ast::Term], terms: &mut Terms) -> Option<Vec<Term>> {
    list.iter().map(|term| value(term, terms)).collect()
}
