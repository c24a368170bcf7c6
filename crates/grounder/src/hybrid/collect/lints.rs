//! Warnings for constraints that compare a number with something else.
//!
//! Every number is less than every symbol, so such a comparison is legal. But it has the same truth
//! for all values, which switches a denial off or makes it always fire.

use acsolver_ir::hybrid::Pattern;
use acsolver_ir::{Diagnostic, Name, Number, Span, Term, TermView, Terms};

use super::Collector;
use crate::report::quote;

impl Collector<'_> {
    #[inline]
    pub(super) fn lint_comparison(&mut self, left: &Pattern, right: &Pattern, span: Span) {
        match (left, right) {
            (Pattern::Value(_), Pattern::Value(_)) => {}
            (Pattern::Value(_), other) | (other, Pattern::Value(_)) => {
                self.lint_operand(other, span)
            }
            (&Pattern::Ground(term), function @ Pattern::Function(..))
            | (function @ Pattern::Function(..), &Pattern::Ground(term))
                if self.terms.as_number(term).is_some() =>
            {
                self.lint_operand(function, span);
            }
            _ => {}
        }
    }

    /// Warns of a term that is compared with a number, unless it is one, `#inf` or `#sup`.
    pub(super) fn lint_operand(&mut self, operand: &Pattern, span: Span) {
        let terms = &*self.terms;
        let is_numeric = |term| {
            matches!(term, Term::INFIMUM | Term::SUPREMUM) || terms.as_number(term).is_some()
        };
        let (subject, help) = match *operand {
            Pattern::Value(_) => return,
            Pattern::Ground(term) if is_numeric(term) => return,
            _ if !self.warned.insert(span) => return,
            Pattern::Ground(term) => (quote(term, terms), cure(term, terms)),
            Pattern::Function(name, ..) => {
                (format!("{}(...)", terms.text(name)), function_cure(name, terms))
            }
        };
        let message =
            format!("`{subject}` is no number, so this comparison is the same for all values");
        self.diagnostics.push(Diagnostic::warning(span, message).with_help(help));
    }
}

fn cure(term: Term, terms: &Terms) -> String {
    if let Some((symbol, arguments)) = terms.as_function(term) {
        let name = terms.text(symbol.name);
        return match arguments {
            [] => format!("give `{name}` a value, by `#const {name} = 100.` or `-c {name}=100`"),
            _ => function_cure(symbol.name, terms),
        };
    }
    let TermView::String(contents) = terms.view(term) else { return String::new() };
    match Number::from_decimal(terms.text(contents).trim().trim_start_matches('-')) {
        Some(_) => "it is a string: write the number without quotes".to_owned(),
        None => "it is a string, and every number is less than every string".to_owned(),
    }
}

fn function_cure(name: Name, terms: &Terms) -> String {
    match terms.text(name) {
        "abs" => "`abs` is an ordinary symbol: write the absolute value as `|X|`".to_owned(),
        name @ ("max" | "min") => format!("`{name}` is an ordinary symbol: write `#{name}(X, Y)`"),
        _ => "a function is a symbol, and is not evaluated; to use the value of a predicate, \
              give it a variable in an atom of the body"
            .to_owned(),
    }
}
