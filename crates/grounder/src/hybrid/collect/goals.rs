//! Goals and expressions, with what is constant in them folded away.

use std::cmp::Ordering;

use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{Expression, Goal, Pattern};
use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Number, Term, Terms, unknown_variant};

/// A conjunction of goals, or `None` if it is known to be false.
pub(super) type Formula = Option<Vec<Goal>>;

pub(super) fn constant(holds: bool) -> Formula {
    holds.then(Vec::new)
}

pub(super) fn single(goal: Goal) -> Formula {
    if let Goal::Regular(literal @ (Literal::TRUE | Literal::FALSE)) = goal {
        return constant(literal == Literal::TRUE);
    }
    Some(vec![goal])
}

pub(super) fn not(formula: Formula) -> Formula {
    let Some(mut goals) = formula else { return constant(true) };
    if goals.len() > 1 {
        return Some(vec![Goal::Not(Vec::new(), goals)]);
    }
    let goal = goals.pop()?;
    Some(match goal {
        Goal::Compare(left, relation, right) => {
            vec![Goal::Compare(left, relation.negated(), right)]
        }
        Goal::Regular(literal) => vec![Goal::Regular(!literal)],
        Goal::Not(locals, goals) if locals.is_empty() => goals,
        Goal::Member(..) | Goal::Call(..) | Goal::Not(..) | Goal::Violated(_) => {
            vec![Goal::Not(Vec::new(), vec![goal])]
        }
        _ => unknown_variant(),
    })
}

pub(super) fn all(formulas: impl IntoIterator<Item = Formula>) -> Formula {
    formulas.into_iter().try_fold(Vec::new(), |mut goals, formula| {
        goals.extend(formula?);
        Some(goals)
    })
}

pub(super) fn any(formulas: impl IntoIterator<Item = Formula>) -> Formula {
    not(all(formulas.into_iter().map(not)))
}

/// Builds any relation from `>=` and `>`; the argument of `exceeds` says whether it is strict.
pub(super) fn by_lower_bounds<E>(
    relation: Relation,
    mut exceeds: impl FnMut(bool) -> Result<Formula, E>,
) -> Result<Formula, E> {
    Ok(match relation {
        Relation::GreaterEqual => exceeds(false)?,
        Relation::Greater => exceeds(true)?,
        Relation::Less => not(exceeds(false)?),
        Relation::LessEqual => not(exceeds(true)?),
        Relation::Equal => all([exceeds(false)?, not(exceeds(true)?)]),
        Relation::NotEqual => any([not(exceeds(false)?), exceeds(true)?]),
    })
}

pub(super) fn sum(terms: impl IntoIterator<Item = Expression>) -> Expression {
    let (mut parts, mut constant) = (Vec::new(), Number::ZERO);
    for term in terms {
        if let Expression::Number(number) = term {
            constant += number;
        } else {
            parts.push(term);
        }
    }
    if !constant.is_zero() || parts.is_empty() {
        parts.push(Expression::Number(constant));
    }
    <[_; 1]>::try_from(parts).map_or_else(Expression::Sum, |[only]| only)
}

pub(super) fn negation(term: Expression) -> Expression {
    if let Expression::Number(number) = term {
        Expression::Number(-number)
    } else if let Expression::Negation(inner) = term {
        *inner
    } else {
        Expression::Negation(Box::new(term))
    }
}

pub(super) fn absolute(term: Expression) -> Expression {
    let Expression::Number(number) = term else { return Expression::Absolute(Box::new(term)) };
    Expression::Number(number.abs())
}

pub(super) fn conditional(condition: Literal, term: Expression) -> Expression {
    match condition {
        Literal::TRUE => term,
        Literal::FALSE => Expression::Number(Number::ZERO),
        _ => Expression::Conditional(condition, Box::new(term)),
    }
}

pub(super) fn as_number(pattern: &Pattern, terms: &Terms) -> Option<Expression> {
    match pattern {
        Pattern::Ground(term) => terms.as_number(*term).map(Expression::Number),
        Pattern::Value(value) => Some(value.clone()),
        Pattern::Function(..) => None,
    }
}

pub(super) fn compare_numbers(left: Expression, relation: Relation, right: Expression) -> Formula {
    match (&left, &right) {
        (Expression::Number(a), Expression::Number(b)) => constant(relation.holds(a.cmp(b))),
        _ => Some(vec![Goal::Compare(left, relation, right)]),
    }
}

/// Compares two terms with holes in the order of the language.
pub(super) fn compare(left: Pattern, relation: Relation, right: Pattern, terms: &Terms) -> Formula {
    if let (Pattern::Ground(a), Pattern::Ground(b)) = (&left, &right) {
        return constant(relation.holds(terms.compare(*a, *b)));
    }
    let (left, right) = match (Form::of(left, terms), Form::of(right, terms)) {
        (Form::Number(left), Form::Number(right)) => return compare_numbers(left, relation, right),
        (Form::Function(f, left), Form::Function(g, right))
            if (f, left.len()) == (g, right.len()) =>
        {
            (left, right)
        }
        (left, right) => return constant(relation.holds(left.rank(terms).cmp(&right.rank(terms)))),
    };
    let pairs = left.into_iter().zip(right);
    match relation {
        Relation::Equal => all(pairs.map(|(a, b)| compare(a, relation, b, terms))),
        Relation::NotEqual => any(pairs.map(|(a, b)| compare(a, relation, b, terms))),
        Relation::Less | Relation::LessEqual | Relation::GreaterEqual | Relation::Greater => {
            let strict =
                if relation.holds(Ordering::Less) { Relation::Less } else { Relation::Greater };
            pairs.rfold(constant(relation.holds(Ordering::Equal)), |rest, (a, b)| {
                let tie = compare(a.clone(), Relation::Equal, b.clone(), terms);
                any([compare(a, strict, b, terms), all([tie, rest])])
            })
        }
    }
}

/// The outermost level of a term.
enum Form {
    Number(Expression),
    /// A function with arguments: its name and strong negation.
    Function((Name, bool), Vec<Pattern>),
    Other(Term),
}

impl Form {
    fn of(pattern: Pattern, terms: &Terms) -> Self {
        match pattern {
            Pattern::Value(value) => Self::Number(value),
            Pattern::Function(name, negative, arguments) => {
                Self::Function((name, negative), arguments)
            }
            Pattern::Ground(term) => match (terms.as_number(term), terms.as_function(term)) {
                (Some(number), _) => Self::Number(Expression::Number(number)),
                (_, Some((f, arguments))) if !arguments.is_empty() => Self::Function(
                    (f.name, f.negative),
                    arguments.iter().map(|&a| Pattern::Ground(a)).collect(),
                ),
                _ => Self::Other(term),
            },
        }
    }

    /// Orders terms whose outermost levels differ.
    fn rank<'t>(&self, terms: &'t Terms) -> (u8, bool, usize, &'t str) {
        let kind = match self {
            Self::Other(Term::INFIMUM) => 0,
            Self::Number(_) => 1,
            Self::Other(Term::SUPREMUM) => 4,
            Self::Other(_) => 2,
            Self::Function((name, negative), arguments) => {
                return (3, *negative, arguments.len(), terms.text(*name));
            }
        };
        (kind, false, 0, "")
    }
}

/// Replaces each local by an expression.
pub(super) fn substitute(pattern: &mut Pattern, values: &[Expression]) {
    fn replace(term: &mut Expression, values: &[Expression]) {
        if let Expression::Local(local) = *term {
            *term = values[local as usize].clone();
        } else {
            term.children_mut().iter_mut().for_each(|child| replace(child, values));
        }
    }
    match pattern {
        Pattern::Ground(_) => {}
        Pattern::Value(value) => replace(value, values),
        Pattern::Function(_, _, arguments) => {
            arguments.iter_mut().for_each(|a| substitute(a, values))
        }
    }
}

pub(super) fn has_local(term: &Expression) -> bool {
    let mut found = false;
    term.visit_locals(&mut |_| found = true);
    found
}
