//! A first support that is minimal by inclusion, by way of ever smaller candidates.
//!
//! Deciding selectors first meets a minimal support without any candidate before it, and on a hard
//! program that may take very long. Here a free search finds any support, and linear search then
//! tries to drop each of its rules (Marques-Silva et al., 2013). An attempt that takes too long is
//! put off and gets more time later, so that one hard rule does not hold up the easy ones.

use std::collections::VecDeque;

use acsolver_engine::Lit;
use acsolver_ir::Failure;

use crate::Backend;
use crate::backend::solve_within;
use crate::guide::Guide;
use crate::parameters::Parameters;
use crate::rules::{applied, negated, outside};

/// A minimal support, unless the solver has no model. The solver keeps its models, and its phases
/// lead to one with that support.
///
/// While the standard part `may_be_coherent`, dropping all rules at once gets every other turn, since
/// that would make the other attempts needless.
pub(crate) fn first_support<S: Backend>(
    solver: &mut S,
    selectors: &[Lit],
    mut may_be_coherent: bool,
    guide: &dyn Guide<S>,
) -> Result<Option<Vec<usize>>, Failure> {
    let _span = tracing::debug_span!("first support").entered();
    let mut budget = Parameters::of(solver).shrink_conflicts;
    if !solver.solve(&[])? {
        return Ok(None);
    }
    let mut best = Candidate::read(solver, selectors, guide)?;
    let mut untried = VecDeque::from(best.support.clone());
    while let Some(rule) = untried.pop_front() {
        let mut without = outside(selectors, &best.support);
        without.push(!selectors[rule]);
        let mut outcome = solve_within(solver, &without, Some(budget))?;
        if outcome.is_none() {
            untried.push_back(rule);
            // The budget doubles in about two rounds.
            budget += 1 + budget / (2 * untried.len() as u64);
            if may_be_coherent {
                outcome = solve_within(solver, &negated(selectors), Some(budget))?;
                may_be_coherent = outcome.is_none();
            }
        }
        match outcome {
            Some(true) => {
                best = Candidate::read(solver, selectors, guide)?;
                untried.retain(|rule| best.support.binary_search(rule).is_ok());
            }
            // A rule that is needed is so in every subset too. The clause saves showing that again.
            Some(false) => solver.add_clause(&negated(solver.core())),
            None => {}
        }
        best.set_phases(solver);
    }
    Ok(Some(best.support))
}

struct Candidate {
    support: Vec<usize>,
    /// The engine's trail at its model.
    model: Vec<Lit>,
}

impl Candidate {
    /// The model at which the solver stands, of which the guide is told.
    fn read<S: Backend>(
        solver: &mut S,
        selectors: &[Lit],
        guide: &dyn Guide<S>,
    ) -> Result<Self, Failure> {
        let support = applied(selectors, |lit| solver.value(lit));
        let model = solver.engine().map(|engine| engine.assignment().trail().to_vec());
        guide.candidate(solver, &support)?;
        Ok(Self { support, model: model.unwrap_or_default() })
    }

    /// Has the next search start near the candidate (solution-guided search; Beck, 2007).
    fn set_phases(&self, solver: &mut impl Backend) {
        if let Some(engine) = solver.engine() {
            // Backtracking saves phases, so it comes first.
            engine.backtrack_to_root();
            self.model.iter().for_each(|&lit| engine.set_phase(lit));
        }
    }
}
