//! The values of expressions under the current bindings.
//!
//! Arithmetic is tried on machine words first. Whatever that cannot do, faults included, is done
//! again on exact numbers.

use acsolver_ir::{Diagnostic, Name, Span, Term, Terms, unknown_variant};
use acsolver_parser::ast::{self, BinaryOperator, TermKind, UnaryOperator, visit};

use crate::arithmetic::{self, Fault, Operand};
use crate::expression::Expression;
use crate::report::{Report, quote};

pub(crate) struct Evaluator<'a> {
    pub(crate) terms: &'a mut Terms,
    /// The value of each variable of the current statement.
    pub(crate) bindings: Vec<Term>,
    pub(crate) report: Report,
    /// Whether the program can compute numbers that are not whole.
    pub(crate) has_fractions: bool,
    arguments: Vec<Term>,
    /// Stands for any term that was never interned, and so occurs in no atom.
    absent: Term,
}

/// The result of a computation.
enum Value {
    Number(Operand),
    Symbol(Term),
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(terms: &'a mut Terms) -> Self {
        let name = terms.name("#absent");
        Self {
            absent: terms.function(name, false, &[]),
            has_fractions: false,
            terms,
            bindings: Vec::new(),
            report: Report::default(),
            arguments: Vec::new(),
        }
    }

    /// The value, unless it is undefined or overflows. Both are reported.
    #[inline]
    pub(crate) fn value(&mut self, expression: &Expression) -> Option<Term> {
        self.evaluate::<true>(expression)
    }

    /// Like [`Self::value`], but only good for comparison with existing terms: it interns nothing.
    #[inline]
    pub(crate) fn key(&mut self, expression: &Expression) -> Option<Term> {
        self.evaluate::<false>(expression)
    }

    /// Replaces `row` by the values of the expressions.
    #[inline]
    pub(crate) fn values(&mut self, expressions: &[Expression], row: &mut Vec<Term>) -> Option<()> {
        row.clear();
        for expression in expressions {
            row.push(self.value(expression)?);
        }
        Some(())
    }

    /// Replaces `row` by the keys of the expressions.
    #[inline]
    pub(crate) fn keys(&mut self, expressions: &[Expression], row: &mut Vec<Term>) -> Option<()> {
        row.clear();
        for expression in expressions {
            row.push(self.key(expression)?);
        }
        Some(())
    }

    /// Replaces an operation on constants by its value. A fault is left for the instances.
    pub(crate) fn fold(&mut self, expression: Expression) -> Expression {
        if !expression.children().iter().all(|child| child.constant().is_some()) {
            return expression;
        }
        match self.compute(&expression, false) {
            Some(Value::Number(Operand { value, exact: true })) => {
                Expression::Decimal(self.terms.number(&value))
            }
            Some(value) => Expression::Constant(self.intern(value)),
            None => expression,
        }
    }

    #[inline(always)]
    fn evaluate<const INTERN: bool>(&mut self, expression: &Expression) -> Option<Term> {
        match expression {
            Expression::Variable(slot) => Some(self.bindings[*slot as usize]),
            Expression::Constant(term) => Some(*term),
            Expression::Decimal(_)
            | Expression::Function(..)
            | Expression::Unary(..)
            | Expression::Binary(..) => self.compound::<INTERN>(expression),
        }
    }

    fn compound<const INTERN: bool>(&mut self, expression: &Expression) -> Option<Term> {
        let Expression::Function(name, negative, arguments) = expression else {
            return match self.integer(expression) {
                Some(integer) => Some(self.terms.integer(integer)),
                None => self.compute(expression, true).map(|value| self.intern(value)),
            };
        };
        let start = self.arguments.len();
        for argument in arguments {
            let Some(value) = self.evaluate::<INTERN>(argument) else {
                self.arguments.truncate(start);
                return None;
            };
            self.arguments.push(value);
        }
        let row = &self.arguments[start..];
        let term = match INTERN {
            true => self.terms.function(*name, *negative, row),
            false => self.terms.find_function(*name, *negative, row).unwrap_or(self.absent),
        };
        self.arguments.truncate(start);
        Some(term)
    }

    /// The value, if machine words suffice to compute it.
    #[inline(always)]
    pub(crate) fn integer(&self, expression: &Expression) -> Option<i64> {
        match expression {
            Expression::Variable(slot) => self.terms.as_integer(self.bindings[*slot as usize]),
            Expression::Constant(term) => self.terms.as_integer(*term),
            Expression::Decimal(_)
            | Expression::Function(..)
            | Expression::Unary(..)
            | Expression::Binary(..) => self.integer_operation(expression),
        }
    }

    fn integer_operation(&self, expression: &Expression) -> Option<i64> {
        match expression {
            Expression::Binary(operator, operands, _) => {
                let (left, right) = (self.integer(&operands[0])?, self.integer(&operands[1])?);
                arithmetic::integer_binary(*operator, left, right)
            }
            Expression::Unary(operator, operand, _) => {
                arithmetic::integer_unary(*operator, self.integer(operand)?)
            }
            Expression::Constant(_)
            | Expression::Decimal(_)
            | Expression::Variable(_)
            | Expression::Function(..) => None,
        }
    }

    fn intern(&mut self, value: Value) -> Term {
        match value {
            Value::Number(number) => self.terms.number(&number.value),
            Value::Symbol(term) => term,
        }
    }

    /// A function with the opposite strong negation.
    pub(crate) fn negate_symbol(&mut self, term: Term) -> Option<Term> {
        let (symbol, arguments) = self.terms.as_function(term)?;
        let arguments = arguments.to_vec();
        Some(self.terms.function(symbol.name, !symbol.negative, &arguments))
    }

    fn compute(&mut self, expression: &Expression, report: bool) -> Option<Value> {
        let (result, operands, span) = match expression {
            Expression::Unary(operator, operand, span) => {
                let operand = self.compute(operand, report)?;
                let result = match &operand {
                    Value::Number(it) => {
                        arithmetic::unary(*operator, it.clone()).map(Value::Number)
                    }
                    &Value::Symbol(term) if *operator == UnaryOperator::Minus => {
                        self.negate_symbol(term).map(Value::Symbol).ok_or(Fault::Undefined)
                    }
                    Value::Symbol(_) => Err(Fault::Undefined),
                };
                (result, [Some(operand), None], *span)
            }
            Expression::Binary(operator, operands, span) => {
                let left = self.compute(&operands[0], report)?;
                let right = self.compute(&operands[1], report)?;
                let result = match (&left, &right) {
                    (Value::Number(a), Value::Number(b)) => arithmetic::binary(*operator, a, b),
                    _ => Err(Fault::Undefined),
                };
                (result.map(Value::Number), [Some(left), Some(right)], *span)
            }
            Expression::Decimal(term) => return Some(self.classify(*term, true)),
            Expression::Constant(_) | Expression::Variable(_) | Expression::Function(..) => {
                return self.value(expression).map(|term| self.classify(term, false));
            }
        };
        if let (Err(fault), true) = (&result, report) {
            let operands = operands.map(|operand| operand.map(|value| self.intern(value)));
            self.report_fault(*fault, expression, operands, span);
        }
        result.ok()
    }

    fn classify(&self, term: Term, decimal: bool) -> Value {
        let number = self.terms.as_number(term);
        number.map_or(Value::Symbol(term), |number| Value::Number(Operand::new(number, decimal)))
    }

    #[cold]
    fn report_fault(
        &mut self,
        fault: Fault,
        at: &Expression,
        operands: [Option<Term>; 2],
        span: Span,
    ) {
        let terms = &*self.terms;
        let operation = || {
            let [left, right] = operands.map(|it| it.map_or(String::new(), |it| quote(it, terms)));
            match at {
                Expression::Binary(operator @ (BinaryOperator::Max | BinaryOperator::Min), ..) => {
                    format!("{}({left},{right})", symbol(*operator))
                }
                Expression::Binary(operator, ..) => format!("{left} {} {right}", symbol(*operator)),
                Expression::Unary(UnaryOperator::Minus, ..) => format!("-({left})"),
                Expression::Unary(UnaryOperator::Complement, ..) => format!("~{left}"),
                Expression::Constant(_)
                | Expression::Decimal(_)
                | Expression::Variable(_)
                | Expression::Function(..)
                | Expression::Unary(..) => format!("|{left}|"),
            }
        };
        match fault {
            Fault::Undefined => self.report.warn(span, || {
                Diagnostic::undefined(span, format!("the operation `{}` is undefined", operation()))
                    .with_help("instances with an undefined operation are dropped")
            }),
            Fault::Overflow => self.report.fail(
                Diagnostic::error(span, format!("integer overflow in `{}`", operation()))
                    .with_help("integers have 64 bits; use larger units, or bound the recursion"),
            ),
            Fault::Precision => self.report.fail(
                Diagnostic::error(span, "overflow: this fraction has too many digits")
                    .with_help("a denominator has at most 32,768 bits"),
            ),
        }
    }
}

fn symbol(operator: BinaryOperator) -> &'static str {
    match operator {
        BinaryOperator::Add => "+",
        BinaryOperator::Subtract => "-",
        BinaryOperator::Multiply => "*",
        BinaryOperator::Divide => "/",
        BinaryOperator::Remainder => "\\",
        BinaryOperator::Power => "**",
        BinaryOperator::And => "&",
        BinaryOperator::Or => "?",
        BinaryOperator::Xor => "^",
        BinaryOperator::Max => "#max",
        BinaryOperator::Min => "#min",
        _ => unknown_variant(),
    }
}

/// Converts syntax, folding what is constant. `leaf` converts variables, intervals and pools.
pub(crate) fn convert<'a, C: AsMut<Evaluator<'a>>>(
    term: &ast::Term,
    context: &mut C,
    leaf: &impl Fn(&ast::Term, &mut C) -> Option<Expression>,
) -> Option<Expression> {
    let mut inner = |term| convert(term, context, leaf);
    let expression = match &term.kind {
        TermKind::Ground(value) => return Some(Expression::Constant(*value)),
        TermKind::Decimal(value) => {
            context.as_mut().has_fractions = true;
            return Some(Expression::Decimal(*value));
        }
        TermKind::Function(name, arguments) => {
            Expression::Function(*name, false, arguments.iter().map(inner).collect::<Option<_>>()?)
        }
        TermKind::Unary(operator, operand) => match (operator, inner(operand)?) {
            (UnaryOperator::Minus, Expression::Function(name, negative, arguments)) => {
                Expression::Function(name, !negative, arguments)
            }
            (_, operand) => Expression::Unary(*operator, Box::new(operand), term.span),
        },
        TermKind::Binary(operator, operands) => {
            let operands = [inner(&operands[0])?, inner(&operands[1])?];
            Expression::Binary(*operator, Box::new(operands), term.span)
        }
        TermKind::Variable(_) | TermKind::Anonymous | TermKind::Interval(_) | TermKind::Pool(_) => {
            return leaf(term, context);
        }
        _ => unknown_variant(),
    };
    Some(context.as_mut().fold(expression))
}

impl<'a> AsMut<Evaluator<'a>> for Evaluator<'a> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

/// The value of a term. It has none if its arithmetic is undefined, or if it holds an interval
/// or an unbound variable. Overflow is an error.
pub(crate) fn evaluate(
    term: &ast::Term,
    bindings: &dyn Fn(Name) -> Option<Term>,
    terms: &mut Terms,
) -> Result<Option<Term>, Diagnostic> {
    Ok(evaluate_exactly(term, bindings, terms)?.map(|(value, _)| value))
}

/// Like [`evaluate`], and tells whether the value is a number that makes a division exact.
pub(crate) fn evaluate_exactly(
    term: &ast::Term,
    bindings: &dyn Fn(Name) -> Option<Term>,
    terms: &mut Terms,
) -> Result<Option<(Term, bool)>, Diagnostic> {
    let mut evaluator = Evaluator::new(terms);
    let expression = convert(term, &mut evaluator, &|leaf, _| {
        visit::as_variable(leaf).and_then(bindings).map(Expression::Constant)
    });
    let value = expression.and_then(|expression| {
        Some((evaluator.value(&expression)?, matches!(expression, Expression::Decimal(_))))
    });
    evaluator.report.first_error().map_or(Ok(value), Err)
}
