//! Stack for recursion over source text, in proportion to how deep that text is.
//!
//! An ordinary program fits the stack of the thread that reads it, and so runs under a small limit
//! on the address space. Only a deep one gets a segment of its own.

use crate::ast::{Formula, Statement, StatementKind, Term, visit};
use crate::parameters::{BASE_STACK, MAX_DEPTH, STACK_PER_LEVEL};

/// Runs `work` with room to recurse through so many levels of a syntax tree.
pub fn with_stack<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    let needed = BASE_STACK + levels.min(MAX_DEPTH) * STACK_PER_LEVEL;
    if stacker::remaining_stack().is_some_and(|remaining| remaining >= needed) {
        return work();
    }
    // The excess spares nested calls a segment each.
    let size = needed + BASE_STACK;
    // `stacker` panics if the system refuses. An allocation first makes that a lack of memory like
    // any other, which the program's allocator can report.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(size)));
    stacker::grow(size, work)
}

/// A bound on the levels of a statement, from its text: each takes a bracket, an operator or `not`.
pub(crate) fn levels_of_text(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_punctuation).count() + text.matches("not").count()
}

/// The levels of the tallest term or formula of the statements.
pub fn height(statements: &[Statement]) -> usize {
    // These frames are so small that the base holds the tallest tree.
    with_stack(0, || statements.iter().map(statement_height).max().unwrap_or(0))
}

fn statement_height(statement: &Statement) -> usize {
    fn of_term(term: &Term) -> usize {
        1 + term.children().iter().map(of_term).max().unwrap_or(0)
    }
    fn of_formula(formula: &Formula) -> usize {
        let operands = match formula {
            Formula::Boolean(_) | Formula::Atom(_) => &[],
            Formula::Not(inner) => std::slice::from_ref(&**inner),
            Formula::And(operands) | Formula::Or(operands) => &operands[..],
            Formula::Implies(pair) | Formula::Equivalent(pair) => &pair[..],
        };
        1 + operands.iter().map(of_formula).max().unwrap_or(0)
    }
    let mut terms = 0;
    visit::terms(&statement.kind, &mut |term| terms = terms.max(of_term(term)));
    let StatementKind::Formula(formula) = &statement.kind else { return terms };
    terms + of_formula(formula)
}
