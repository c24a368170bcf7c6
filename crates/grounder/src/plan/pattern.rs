//! Matching of ground terms, which binds variables and inverts linear arithmetic.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Number, Term, Terms};
use acsolver_parser::ast::UnaryOperator;

use crate::arithmetic::within_limits;
use crate::binding::{self, Affine};
use crate::evaluation::Evaluator;
use crate::expression::{Expression, Slot};
use crate::rule::Conjunct;
use crate::store::Shape;

pub(crate) enum Pattern<'r> {
    /// The index has checked this place already.
    Any,
    Bind(Slot),
    Equal(&'r Expression),
    Function(Name, bool, Box<[Pattern<'r>]>),
    Negated(Box<Pattern<'r>>),
    /// The flag lets an equation over integers have a fraction as its solution.
    Solve(Box<Affine<Slot>>, bool),
}

/// Matches the columns of a row.
pub(crate) struct Matcher<'r> {
    /// The columns that just bind a variable. They come first.
    binds: Box<[(u32, Slot)]>,
    others: Box<[(u32, Pattern<'r>)]>,
}

impl Matcher<'_> {
    #[inline(always)]
    pub(crate) fn matches(&self, row: &[Term], evaluator: &mut Evaluator<'_>) -> bool {
        for &(column, slot) in &self.binds {
            evaluator.bindings[slot as usize] = row[column as usize];
        }
        self.others
            .iter()
            .all(|(column, pattern)| pattern.matches(row[*column as usize], evaluator))
    }
}

impl Pattern<'_> {
    #[inline]
    pub(crate) fn matches(&self, term: Term, evaluator: &mut Evaluator<'_>) -> bool {
        match self {
            Self::Any => true,
            Self::Bind(slot) => {
                evaluator.bindings[*slot as usize] = term;
                true
            }
            Self::Equal(expression) => evaluator.key(expression) == Some(term),
            _ => self.matches_compound(term, evaluator).is_some(),
        }
    }

    fn matches_compound(&self, term: Term, evaluator: &mut Evaluator<'_>) -> Option<()> {
        match self {
            Self::Function(name, negative, patterns) => {
                let (symbol, arguments) = evaluator.terms.as_function(term)?;
                if (symbol.name, symbol.negative, arguments.len())
                    != (*name, *negative, patterns.len())
                {
                    return None;
                }
                let arguments: smallvec::SmallVec<[Term; 8]> =
                    smallvec::SmallVec::from_slice(arguments);
                patterns
                    .iter()
                    .zip(arguments)
                    .all(|(it, term)| it.matches(term, evaluator))
                    .then_some(())
            }
            Self::Negated(inner) => {
                let opposite = match evaluator.terms.as_number(term) {
                    Some(number) => evaluator.terms.number(&within_limits(-number).ok()?),
                    None => evaluator.negate_symbol(term)?,
                };
                inner.matches(opposite, evaluator).then_some(())
            }
            Self::Solve(affine, allows_fraction) => {
                let solution = solve(affine, term, *allows_fraction, evaluator.terms)?;
                evaluator.bindings[affine.variable as usize] = solution;
                Some(())
            }
            _ => None,
        }
    }
}

fn solve(
    affine: &Affine<Slot>,
    term: Term,
    allows_fraction: bool,
    terms: &mut Terms,
) -> Option<Term> {
    if let (Some(value), Some(1), Some(offset)) =
        (terms.as_integer(term), affine.factor.to_i64(), affine.offset.to_i64())
    {
        return Some(terms.integer(value.checked_sub(offset)?));
    }
    let value = terms.as_number(term)?;
    let is_integral = [&value, &affine.factor, &affine.offset].into_iter().all(Number::is_integer);
    let solution = within_limits((value - &affine.offset) / &affine.factor).ok()?;
    (solution.is_integer() || allows_fraction || !is_integral).then(|| terms.number(&solution))
}

/// The shape of the index for some arguments. Appends the expressions that make up its key.
pub(super) fn shape<'r>(
    arguments: &'r [Expression],
    bound: &[bool],
    keys: &mut Vec<&'r Expression>,
) -> Box<[Shape]> {
    let column = |argument: &'r Expression| match argument {
        _ if argument.is_bound(bound) => {
            keys.push(argument);
            Shape::Key
        }
        Expression::Function(name, negative, inner) => {
            Shape::Function(*name, *negative, shape(inner, bound, keys))
        }
        _ => Shape::Any,
    };
    arguments.iter().map(column).collect()
}

/// Compiles the patterns of one step.
pub(super) struct Compiler<'r, 'a> {
    conjuncts: &'r [Conjunct],
    before: &'a [bool],
    /// The variables that earlier patterns of this step bind.
    fresh: Vec<Slot>,
    terms: &'a Terms,
    has_fractions: bool,
}

impl<'r, 'a> Compiler<'r, 'a> {
    pub(super) fn new(
        conjuncts: &'r [Conjunct],
        before: &'a [bool],
        evaluator: &'a Evaluator<'_>,
    ) -> Self {
        Self {
            conjuncts,
            before,
            fresh: Vec::new(),
            terms: evaluator.terms,
            has_fractions: evaluator.has_fractions,
        }
    }

    /// If the rows come from an index, their keys need no second look.
    pub(super) fn matcher(mut self, arguments: &'r [Expression], is_indexed: bool) -> Matcher<'r> {
        let (mut binds, mut rest) = (Vec::new(), Vec::new());
        for (argument, column) in arguments.iter().zip(0..) {
            match argument {
                &Expression::Variable(slot) if !self.is_bound(argument) => {
                    self.fresh.push(slot);
                    binds.push((column, slot));
                }
                _ => rest.push((column, argument)),
            }
        }
        let others = rest.into_iter().map(|(column, it)| (column, self.compile(it, is_indexed)));
        Matcher {
            others: others.filter(|(_, it)| !matches!(it, Pattern::Any)).collect(),
            binds: binds.into(),
        }
    }

    pub(super) fn pattern(mut self, expression: &'r Expression) -> Pattern<'r> {
        self.compile(expression, false)
    }

    fn is_bound(&self, expression: &Expression) -> bool {
        let mut all = true;
        expression
            .variables(&mut |slot| all &= self.before[slot as usize] || self.fresh.contains(&slot));
        all
    }

    fn compile(&mut self, expression: &'r Expression, is_indexed: bool) -> Pattern<'r> {
        match expression {
            _ if is_indexed && expression.is_bound(self.before) => Pattern::Any,
            _ if self.is_bound(expression) => Pattern::Equal(expression),
            Expression::Variable(slot) => {
                self.fresh.push(*slot);
                Pattern::Bind(*slot)
            }
            Expression::Function(name, negative, arguments) => {
                let patterns = arguments.iter().map(|argument| self.compile(argument, is_indexed));
                Pattern::Function(*name, *negative, patterns.collect())
            }
            Expression::Unary(UnaryOperator::Minus, operand, _) => {
                Pattern::Negated(Box::new(self.compile(operand, false)))
            }
            _ => {
                let affine = binding::affine(expression, self.terms)
                    .expect("safety admits only invertible terms");
                self.fresh.push(affine.variable);
                let allows_fraction = self.has_fractions && self.stands_alone(affine.variable);
                Pattern::Solve(Box::new(affine), allows_fraction)
            }
        }
    }

    /// Whether another conjunct can give a variable a fraction as its value. The order of the
    /// join must not decide whether `p(2*X), q(X)` matches `p(3), q(1.5)`.
    fn stands_alone(&self, slot: Slot) -> bool {
        fn within(expression: &Expression, slot: Slot) -> bool {
            match expression {
                Expression::Variable(variable) => *variable == slot,
                Expression::Function(_, _, arguments) => {
                    arguments.iter().any(|it| within(it, slot))
                }
                _ => false,
            }
        }
        self.conjuncts.iter().any(|conjunct| match conjunct {
            Conjunct::Compare((left, Relation::Equal, right)) => {
                within(left, slot) || within(right, slot)
            }
            _ => conjunct
                .positive()
                .is_some_and(|it| it.atom.arguments.iter().any(|it| within(it, slot))),
        })
    }
}
