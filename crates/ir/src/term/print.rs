//! Ground terms as text, the way clingo prints them.

use std::fmt::{self, Write};

use smallvec::{SmallVec, smallvec};

use super::{Name, Term, TermView, Terms};

enum Piece {
    Text(&'static str),
    Term(Term),
    /// What follows an element of a list.
    Tail(Term),
}

impl Terms {
    /// A term as text that the parser reads back.
    pub fn display(&self, term: Term) -> impl fmt::Display + '_ {
        fmt::from_fn(move |f| self.write(term, f))
    }

    fn write(&self, term: Term, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending: SmallVec<[Piece; 16]> = smallvec![Piece::Term(term)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => f.write_str(text)?,
                Piece::Term(term) => self.write_front(term, f, &mut pending)?,
                Piece::Tail(tail) => match self.as_function(tail) {
                    Some((s, [])) if s.name == Name::NIL && !s.negative => f.write_str("]")?,
                    Some((s, &[head, tail])) if s.name == Name::CONS && !s.negative => {
                        pending.extend([Piece::Tail(tail), Piece::Term(head), Piece::Text(",")]);
                    }
                    _ => pending.extend([Piece::Text("]"), Piece::Term(tail), Piece::Text("|")]),
                },
            }
        }
        Ok(())
    }

    /// Writes a term up to its first argument, and leaves the rest pending.
    fn write_front(
        &self,
        term: Term,
        f: &mut fmt::Formatter<'_>,
        pending: &mut SmallVec<[Piece; 16]>,
    ) -> fmt::Result {
        let (signature, arguments) = match self.view(term) {
            TermView::Infimum => return f.write_str("#inf"),
            TermView::Supremum => return f.write_str("#sup"),
            TermView::Number(number) => return write!(f, "{number}"),
            TermView::String(contents) => return write_string(self.text(contents), f),
            TermView::Function(signature, arguments) => (signature, arguments),
        };
        if signature.negative {
            f.write_str("-")?;
        }
        if let (Name::CONS, &[head, tail]) = (signature.name, arguments) {
            pending.extend([Piece::Tail(tail), Piece::Term(head)]);
            return f.write_str("[");
        }
        f.write_str(self.text(signature.name))?;
        let tuple = signature.name == Name::TUPLE;
        if arguments.is_empty() && !tuple {
            return Ok(());
        }
        pending.push(Piece::Text(if tuple && arguments.len() == 1 { ",)" } else { ")" }));
        for (index, &argument) in arguments.iter().enumerate().rev() {
            pending.push(Piece::Term(argument));
            if index > 0 {
                pending.push(Piece::Text(","));
            }
        }
        f.write_str("(")
    }
}

fn write_string(contents: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    for character in contents.chars() {
        match character {
            '"' => f.write_str("\\\"")?,
            '\\' => f.write_str("\\\\")?,
            '\n' => f.write_str("\\n")?,
            other => f.write_char(other)?,
        }
    }
    f.write_char('"')
}
