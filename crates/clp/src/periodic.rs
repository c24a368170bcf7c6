//! Sets of integers that are periodic piece by piece, found by sweeping the number line.
//!
//! The input is a system of formulas over one integer `x`, which may call each other at `x - d`,
//! negatively too. Between two constant bounds, the truth at `x` depends only on the phase of
//! the periodic atoms and on the last `d` values. The sweep goes run by run until that state
//! repeats, and then jumps to the next bound, so its cost ignores the distance between them.

mod circuit;
mod pieces;
mod runs;

use acsolver_ir::Interrupted;
use acsolver_ir::linear::{Linear, Variable};

use self::circuit::Circuit;
use self::pieces::Pieces;
use self::runs::{FAR, Runs};
use crate::formula::{Dag, Flags, Formula, Outcome, PredicateId, Substitution};
use crate::parameters;

/// An equivalent formula that is no larger. One over a single form or integer variable loses
/// its redundancy.
pub(crate) fn normalised(dag: &mut Dag, formula: Formula) -> Result<Formula, Interrupted> {
    let size = dag.facts(formula).size;
    if size < 2 || dag.has(formula, Flags::UNRESOLVED | Flags::REGULAR) {
        return Ok(formula);
    }
    let budget = (parameters::NORMALISING_BUDGET_PER_LEAF * u64::from(size))
        .min(parameters::NORMALISING_BUDGET);
    let smaller = match (dag.only_form(formula), only_variable(dag, formula)) {
        (Some(form), _) => Some(dag.as_union(formula, form)),
        (_, Some(x)) if dag.is_integer(x) => {
            dag.attempt(budget, |dag| as_periodic(dag, formula, x))?
        }
        _ => None,
    };
    Ok(smaller.filter(|&smaller| dag.facts(smaller).size <= size).unwrap_or(formula))
}

fn only_variable(dag: &Dag, formula: Formula) -> Option<Variable> {
    match (&dag.facts(formula).locals[..], dag.has(formula, Flags::VALUE)) {
        (&[x], false) => Some(x),
        ([], true) => <[_; 1]>::try_from(dag.inputs(formula, false).variables).ok().map(|[x]| x),
        _ => None,
    }
}

fn as_periodic(dag: &mut Dag, formula: Formula, x: Variable) -> Outcome<Formula> {
    let y = dag.any_integer();
    let inside = dag.between(&y.into(), &dag.symbol_range(x).clone());
    let formula = dag.substitute(formula, &mut Substitution::new(dag, [(x, y.into())]));
    let system = [dag.and([inside, formula])];
    let pieces = sweep(dag, y, &[], &system)?;
    Ok(pieces[0].to_formula(dag, &x.into()))
}

/// Solves `predicates[i](x) = bodies[i]` for an unbounded `x`, and gives each solution as a
/// formula over the `i`th of the terms. It gives up unless the recursion is well-founded or least.
pub(crate) fn solve(
    dag: &mut Dag,
    x: Variable,
    predicates: &[PredicateId],
    bodies: &[Formula],
    terms: &[Linear],
) -> Outcome<Vec<Formula>> {
    let pieces = sweep(dag, x, predicates, bodies)?;
    Ok(pieces.iter().zip(terms).map(|(pieces, term)| pieces.to_formula(dag, term)).collect())
}

fn sweep(
    dag: &mut Dag,
    x: Variable,
    predicates: &[PredicateId],
    bodies: &[Formula],
) -> Outcome<Vec<Pieces>> {
    let circuit = Circuit::new(dag, x, predicates, bodies)?;
    let ends: Vec<_> = circuit.thresholds().into_iter().chain([FAR]).collect();
    let mut sweep = Sweep {
        circuit,
        history: vec![Runs::default(); bodies.len()],
        output: vec![Pieces::default(); bodies.len()],
        at: -FAR,
        written: -FAR,
    };
    for end in ends {
        sweep.cross(dag, end)?;
    }
    sweep.write_up_to(FAR);
    Ok(sweep.output)
}

struct Sweep {
    circuit: Circuit,
    /// For each formula, its truth from `written`, and from as far back as calls reach, up to `at`.
    history: Vec<Runs>,
    /// For each formula, its truth below `written`.
    output: Vec<Pieces>,
    at: i128,
    written: i128,
}

impl Sweep {
    /// Advances to the next constant bound, and finds cycles on the way as Brent (1980) does: the
    /// state is compared with that at `mark`, which moves up after 1, 2, 4, ... steps.
    fn cross(&mut self, dag: &mut Dag, end: i128) -> Outcome<()> {
        let (mut mark, mut steps, mut power) = (self.at, 0u64, 1);
        while self.at < end {
            dag.spend(1 + self.circuit.len() / 32)?;
            self.at = self.circuit.advance(self.at, &mut self.history).min(end);
            let period = self.at - mark;
            if self.written < end && period <= end - self.at && self.repeats(mark) {
                self.jump(mark, period, end);
            }
            steps += 1;
            if steps == power {
                (mark, steps, power) = (self.at, 0, power * 2);
            }
        }
        Ok(())
    }

    fn repeats(&self, mark: i128) -> bool {
        let (reach, period) = (self.circuit.reach(), self.at - mark);
        period % self.circuit.period() == 0
            && self
                .history
                .iter()
                .all(|runs| runs.periodic_from(mark, period, mark - reach) == mark - reach)
    }

    /// Writes the cycle that starts at `mark` as far as `end`, and skips its whole repetitions.
    fn jump(&mut self, mark: i128, period: i128, end: i128) {
        let skipped = if end == FAR { end - self.at } else { (end - self.at) / period * period };
        for (runs, pieces) in self.history.iter_mut().zip(&mut self.output) {
            let start = runs.periodic_from(mark, period, self.written);
            pieces.add_runs(runs, self.written, start);
            pieces.add_cycle(runs, mark, period, (start, end));
            runs.keep_shifted(self.at - self.circuit.reach(), skipped);
        }
        self.at += skipped;
        self.written = end;
    }

    fn write_up_to(&mut self, end: i128) {
        for (runs, pieces) in self.history.iter().zip(&mut self.output) {
            pieces.add_runs(runs, self.written, end);
        }
    }
}
