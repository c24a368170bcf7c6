//! Reads back the atoms that an answer printed.

use std::sync::Arc;

use acsolver_ir::ground::Literal;
use acsolver_ir::{Number, Terms};
use acsolver_parser::ast::{BinaryOperator, Term, TermKind, UnaryOperator, visit};

use crate::syntax::Syntax;
use crate::{Dialect, Error, Interrupt, Loader, Symbol, with_stack};

/// The atoms of a text that is either facts, or atoms between white space as an answer prints them.
/// In both, `1/3` is a fraction. Messages call the text `name`.
#[doc(hidden)]
pub fn read_atoms(name: &str, text: &str, interrupt: &Interrupt) -> Result<Vec<Symbol>, Error> {
    let loader = Loader::new().text(name, with_long_decimals(&as_facts(text)));
    with_stack(|| {
        let mut syntax = Syntax::read(loader.dialect(Dialect::Native).interrupt(interrupt))?;
        let mut statements = std::mem::take(&mut syntax.tree()?.statements);
        for statement in &mut statements {
            visit::terms_mut(&mut statement.kind, &mut |it| read_fractions(it, &mut syntax.terms));
        }
        syntax.tree()?.statements = statements;
        let grounding = syntax.ground(false)?;
        let terms: &Arc<Terms> = &grounding.terms;
        let facts = grounding.grounded.program.names.iter().filter(|it| it.1 == Literal::TRUE);
        Ok(facts.map(|&(atom, _)| Symbol::interned(terms, atom)).collect())
    })
}

/// Ends each atom with a full stop, unless the text has any. Shown terms that are no atoms go.
fn as_facts(text: &str) -> String {
    let (mut facts, mut word, mut depth) = (String::new(), String::new(), 0usize);
    let mut rest = text.chars().chain(['\n']).peekable();
    while let Some(next) = rest.next() {
        match next {
            '%' if rest.peek() == Some(&'*') => return text.into(),
            '%' => while rest.next_if(|&c| c != '\n').is_some() {},
            '"' => {
                word.push(next);
                while let Some(inner) = rest.next_if(|&c| c != '\n') {
                    word.push(inner);
                    match inner {
                        '"' => break,
                        '\\' => word.extend(rest.next()),
                        _ => {}
                    }
                }
            }
            '.' if depth == 0 && !rest.peek().is_some_and(char::is_ascii_digit) => {
                return text.into();
            }
            _ if next.is_whitespace() && depth == 0 => {
                let is_name = |c: char| c.is_alphabetic() || c == '_';
                if word.trim_start_matches('-').starts_with(is_name) {
                    facts += &word;
                    facts.push('.');
                }
                word.clear();
                facts.push(next);
            }
            _ => {
                depth += usize::from(matches!(next, '(' | '['));
                depth = depth.saturating_sub(usize::from(matches!(next, ')' | ']')));
                word.push(next);
            }
        }
    }
    // A word is left only if its brackets are open, which the parser then reports.
    facts + &word
}

/// Writes long integers with a point. Values have any size, but in a program only decimals do.
fn with_long_decimals(text: &str) -> String {
    let (mut result, mut is_quoted, mut is_escaped) = (String::new(), false, false);
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c| !is_word(c)).unwrap_or(rest.len()).max(first.len_utf8());
        let word;
        (word, rest) = rest.split_at(length);
        let is_long =
            word.len() > i64::MAX.ilog10() as usize && word.bytes().all(|b| b.is_ascii_digit());
        let has_point = result.ends_with('.')
            || rest
                .strip_prefix('.')
                .is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit()));
        result += word;
        if is_long && !has_point && !is_quoted {
            result += ".0";
        }
        is_quoted = first != '\n' && is_quoted != (first == '"' && !is_escaped);
        is_escaped = first == '\\' && !is_escaped;
    }
    result
}

/// Replaces each quotient of two numbers by its exact value, where a program would truncate it.
fn read_fractions(term: &mut Term, terms: &mut Terms) {
    term.children_mut().iter_mut().for_each(|child| read_fractions(child, terms));
    if let TermKind::Binary(BinaryOperator::Divide, pair) = &term.kind
        && let [Some(above), Some(below)] = pair.each_ref().map(|side| number(side, terms))
        && !below.is_zero()
    {
        term.kind = TermKind::Ground(terms.number(&(above / below)));
    }
}

fn number(term: &Term, terms: &Terms) -> Option<Number> {
    if let TermKind::Unary(UnaryOperator::Minus, inner) = &term.kind {
        return number(inner, terms).map(|number| -number);
    }
    let (TermKind::Ground(value) | TermKind::Decimal(value)) = term.kind else { return None };
    terms.as_number(value)
}

#[test]
fn what_an_answer_prints_is_read_back() {
    let read = |text: &str| {
        let mut atoms = read_atoms("start", text, &Interrupt::new()).unwrap();
        atoms.sort();
        atoms.iter().map(Symbol::to_string).collect::<Vec<_>>().join(" ")
    };
    let line = r#"a p(-1/3,2.5) q("x. %\" y",(1,),[a,b]) r(#inf,-f(1)) -s"#;
    assert_eq!(read(line), read(&format!("2.5 -1 \"b\" (c,d) {line} % the end.")));
    let mut words: Vec<_> = line.split(' ').collect();
    let again = read(line);
    words.retain(|word| !again.contains(word));
    assert_eq!(words, [""; 0], "{again}");
    assert_eq!(read("at(1, 2/4).\n%* no *% on(1..2)."), "at(1,0.5) on(1) on(2)");
    let long = r#"p(-36000000000000000001/3,36000000000000000001,"36000000000000000001")"#;
    assert_eq!(read(long), long);
    assert!(read_atoms("start", "a p(1", &Interrupt::new()).is_err());
}
