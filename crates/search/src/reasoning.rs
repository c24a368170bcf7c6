//! Questions about all answer sets, answered without listing them.

use std::ops::ControlFlow::{self, Continue};

use acsolver_constraints::Extreme;
use acsolver_engine::Lit;
use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{Expression, Operator};
use acsolver_ir::linear::Linear;
use acsolver_ir::{Diagnostic, Failure, Interrupt, Number, Span};

use crate::answer_sets::chosen;
use crate::descent::{Descent, Record};
use crate::{Problem, Range, Request, Space};

/// In how many answer sets a consequence holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Reasoning {
    Brave,
    Cautious,
}

/// For each literal, whether it is a consequence; `None` if there is no answer set.
/// The request's assumptions choose among the answer sets; costs do not.
///
/// Each search asks for an answer set that settles one more literal, and tries to settle them all.
pub fn consequences(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    literals: &[Literal],
    reasoning: Reasoning,
) -> Result<Option<Vec<bool>>, Failure> {
    let _span = tracing::info_span!("consequences").entered();
    let mut space = chosen(problem, request, interrupt)?;
    if !space.solve(&[])? {
        return Ok(None);
    }
    // A literal is cautious unless its negation is brave.
    let brave = reasoning == Reasoning::Brave;
    let sought = space.lits(literals).into_iter().map(|lit| if brave { lit } else { !lit });
    let sought: Vec<_> = sought.collect();
    let mut unseen = sought.clone();
    unseen.sort_unstable();
    unseen.dedup();
    let mut guard = Lit::FALSE;
    loop {
        unseen.retain(|&lit| !space.solver.value(lit));
        // Backtracking saves phases, so it must come before they are set.
        space.solver.backtrack_to_root();
        // The guard lets the engine drop the last clause, which the new one subsumes.
        space.solver.add_clause(&[!guard]);
        guard = space.new_lit();
        space.solver.add_clause(&[&unseen[..], &[!guard]].concat());
        unseen.iter().for_each(|&lit| space.solver.set_phase(lit));
        if !space.solve(&[guard])? {
            let verdict = |lit| unseen.binary_search(lit).is_err() == brave;
            return Ok(Some(sought.iter().map(verdict).collect()));
        }
    }
}

/// The truth of each literal as far as it follows without search; `None` on a conflict.
/// Which cr-rules apply takes search, so this is what follows whichever do.
pub fn propagated(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    literals: &[Literal],
) -> Result<Option<Vec<Option<bool>>>, Failure> {
    let _span = tracing::info_span!("propagate").entered();
    let mut space = Space::new(problem, request, interrupt)?;
    space.assume(problem, request);
    let lits = space.lits(literals);
    lits.iter().for_each(|lit| space.solver.freeze(lit.var()));
    let consistent = space.solver.propagate(&[])?;
    Ok(consistent.then(|| lits.iter().map(|&lit| space.solver.assignment().value(lit)).collect()))
}

/// For each linear term, its range over the answer sets in which its condition holds, if any.
pub fn ranges(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    terms: &[(Literal, &Expression)],
) -> Result<Vec<Option<Range>>, Failure> {
    let _span = tracing::info_span!("ranges").entered();
    let mut space = chosen(problem, request, interrupt)?;
    let range = |&(condition, expression): &(Literal, &Expression)| {
        let term = linear(expression, Span::NONE)?;
        let Some(least) = minimum(&mut space, condition, &term)? else { return Ok(None) };
        let opposite = minimum(&mut space, condition, &term.scaled(&-Number::ONE))?;
        let greatest = match opposite.expect("the condition has held before") {
            Extreme::Attained(value) => Extreme::Attained(-value),
            Extreme::Limit(value) => Extreme::Limit(-value),
            Extreme::Unbounded => Extreme::Unbounded,
        };
        Ok(Some(Range::new([least, greatest])))
    };
    terms.iter().map(range).collect()
}

fn minimum(
    space: &mut Space,
    condition: Literal,
    term: &Linear,
) -> Result<Option<Extreme>, Failure> {
    let scope = space.new_lit();
    space.solver.add_clause(&[!scope, space.solver.lit(condition)]);
    let flow = Descent::new(space, term, scope).run(&mut Least { term, value: None })?;
    space.solver.add_clause(&[!scope]);
    Ok(flow.continue_value().flatten())
}

struct Least<'a> {
    term: &'a Linear,
    value: Option<Number>,
}

impl Record for Least<'_> {
    fn least(&self) -> Option<Number> {
        self.value.clone()
    }

    fn offer(&mut self, _: &mut Space, values: Vec<Number>) -> Result<ControlFlow<()>, Failure> {
        let value = self.term.evaluate(&values);
        self.value = Some(self.value.take().into_iter().fold(value, Number::min));
        Ok(Continue(()))
    }
}

/// `at` is the innermost operation around the expression.
fn linear(expression: &Expression, at: Span) -> Result<Linear, Failure> {
    let refusal = |at| {
        Diagnostic::error(at, "cannot find the range of a term that is not linear")
            .with_help("ask about the variable of a mixed atom, or a sum of multiples of them")
    };
    Ok(match expression {
        Expression::Number(number) => number.clone().into(),
        Expression::Variable(variable) => (*variable).into(),
        Expression::Negation(inner) => linear(inner, at)?.scaled(&-Number::ONE),
        Expression::Sum(addends) => addends.iter().try_fold(Linear::default(), |sum, addend| {
            linear(addend, at).map(|addend| sum.plus(&Number::ONE, &addend))
        })?,
        Expression::Binary(operator, operands, at) => {
            let (left, right) = (linear(&operands[0], *at)?, linear(&operands[1], *at)?);
            match (operator, left.terms().is_empty(), right.terms().is_empty()) {
                (Operator::Product, true, _) => right.scaled(left.constant()),
                (Operator::Product, _, true) => left.scaled(right.constant()),
                (Operator::Ratio, _, true) if !right.constant().is_zero() => {
                    left.scaled(&(Number::ONE / right.constant()))
                }
                _ => return Err(refusal(*at).into()),
            }
        }
        _ => return Err(refusal(at).into()),
    })
}
