//! Constraint terms, written so that each division truncates or not as it did.

use acsolver_ir::hybrid::{Expression, Operator, Pattern};
use acsolver_ir::linear::{Domain, Interval, Variable};
use acsolver_ir::{Name, Number, unknown_variant};
use rustc_hash::FxHashMap;

use super::{Conjunction, Constraints, Frame, call};
use crate::text::symbols::number;

/// A term, and whether a division of it truncates when it is read.
pub(super) struct Text {
    pub(super) text: String,
    integer: bool,
    /// Whether it needs no parentheses as an operand.
    atomic: bool,
}

impl Text {
    fn operand(&self) -> String {
        if self.atomic { self.text.clone() } else { format!("({})", self.text) }
    }
}

impl<'a> Constraints<'a> {
    /// A term without locals.
    pub(in crate::text) fn value(&mut self, value: &Expression, body: &mut Conjunction) -> String {
        self.text(
            value,
            &mut Frame { locals: &[], names: FxHashMap::default(), split: false, body },
        )
        .text
    }

    pub(in crate::text) fn pattern(&mut self, pattern: &Pattern, body: &mut Conjunction) -> String {
        match pattern {
            Pattern::Ground(term) => self.symbols.term(*term),
            Pattern::Value(value) => self.value(value, body),
            Pattern::Function(name, negative, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.pattern(argument, body)).collect();
                let term = match (*name, &arguments[..]) {
                    (Name::CONS, [head, tail]) => format!("[{head}|{tail}]"),
                    (Name::TUPLE, [only]) => format!("({only},)"),
                    _ => call(self.symbols.terms.text(*name), &arguments),
                };
                if *negative { format!("-{term}") } else { term }
            }
        }
    }

    pub(super) fn text(&mut self, value: &Expression, frame: &mut Frame<'a, '_>) -> Text {
        let is_integer = |domain: &Domain| matches!(domain, Domain::Integers(_));
        let (text, integer, atomic) = match value {
            Expression::Number(n) => {
                (number(n), n.is_integer(), n.is_integer() && !n.is_negative())
            }
            Expression::Local(local) => {
                (self.local(*local, frame), is_integer(&frame.locals[*local as usize].domain), true)
            }
            Expression::Variable(variable) => {
                let domain = &self.program.variables[variable.index()].domain;
                (self.variable(*variable, frame.body), is_integer(domain), true)
            }
            Expression::Conditional(..) => {
                (self.aggregate(std::slice::from_ref(value), frame), false, true)
            }
            Expression::Sum(terms)
                if terms.iter().any(|term| matches!(term, Expression::Conditional(..))) =>
            {
                (self.aggregate(terms, frame), false, true)
            }
            Expression::Sum(terms) => return self.sum(terms, frame),
            Expression::Negation(inner) => {
                let inner = self.text(inner, frame);
                (format!("-{}", inner.operand()), inner.integer, false)
            }
            Expression::Absolute(inner) => {
                let inner = self.text(inner, frame);
                (format!("|{}|", inner.operand()), inner.integer, true)
            }
            Expression::Binary(operator, pair, _) => {
                let (left, right) = (self.text(&pair[0], frame), self.text(&pair[1], frame));
                let (integer, a, b) =
                    (left.integer && right.integer, left.operand(), right.operand());
                match operator {
                    Operator::Product => (format!("{a}*{b}"), integer, false),
                    Operator::Remainder => (format!("{a}\\{b}"), integer, false),
                    Operator::Quotient if integer => (format!("{a}/{b}"), true, false),
                    Operator::Quotient => (format!("({a} - {a}\\{b})/{b}"), false, false),
                    Operator::Maximum => {
                        (format!("#max({},{})", left.text, right.text), integer, true)
                    }
                    Operator::Minimum => {
                        (format!("#min({},{})", left.text, right.text), integer, true)
                    }
                    Operator::Ratio => (format!("1.0*{a}/{b}"), false, false),
                    _ => unknown_variant(),
                }
            }
            _ => unknown_variant(),
        };
        Text { text, integer, atomic }
    }

    fn sum(&mut self, terms: &[Expression], frame: &mut Frame<'a, '_>) -> Text {
        let mut sum = Text { text: String::new(), integer: true, atomic: false };
        for term in terms {
            let term = self.text(term, frame);
            sum.integer &= term.integer;
            sum.text += &match term.text.strip_prefix('-') {
                _ if sum.text.is_empty() => term.text,
                Some(rest) => format!(" - {rest}"),
                None => format!(" + {}", term.text),
            };
        }
        if terms.is_empty() { self.text(&Expression::Number(Number::ZERO), frame) } else { sum }
    }

    /// A variable that equals a `#sum` of the terms.
    fn aggregate(&mut self, terms: &[Expression], frame: &mut Frame<'a, '_>) -> String {
        let mut elements = Vec::new();
        for (index, term) in terms.iter().enumerate() {
            elements.push(if let Expression::Conditional(condition, weight) = term {
                format!("{},{index} : {}", self.text(weight, frame).text, self.test(*condition))
            } else {
                format!("{},{index}", self.text(term, frame).text)
            });
        }
        let (name, sort) =
            (frame.body.fresh_variable(), self.sort(&Domain::Rationals(Interval::default())));
        frame.body.push(format!("{sort}({name}), {name} = #sum {{ {} }}", elements.join("; ")));
        name
    }

    fn variable(&mut self, variable: Variable, body: &mut Conjunction) -> String {
        let name = format!("V{}", variable.index());
        if body.values.insert(variable) {
            let declared = &self.program.variables[variable.index()];
            let (function, arguments) = self.label(variable.index());
            let arguments = arguments.iter().map(|&argument| self.symbols.term(argument));
            let arguments: Vec<_> = arguments.chain([name.clone()]).collect();
            body.push(match declared.mixed {
                true => call(self.symbols.terms.text(function), &arguments),
                false => call(&self.sort(&declared.domain), &arguments),
            });
        }
        name
    }
}
