//! The objective as one space sees it, and bounds on it.
//!
//! A *stage* is optimised as a whole: a run of levels whose weights fit the engine, or one other
//! level. That one is a term for the constraint solvers, with a variable of 0 or 1 for each weighted
//! literal.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use acsolver_engine::{Lit, Objective};
use acsolver_ir::linear::{Domain, Interval, Linear, Relation};
use acsolver_ir::{Failure, Number};

use crate::levels::Level;
use crate::space::Space;

/// What stands for a stage in a space. It only defines the costs, so it outlives requests.
#[derive(Clone)]
pub(crate) enum Encoding {
    Sums(Objective),
    Term(Linear),
}

pub(crate) struct Costs {
    pub(crate) levels: Arc<[Level]>,
    /// The levels of each stage.
    pub(crate) stages: Vec<Range<usize>>,
    /// By the first level of a stage, once it is needed.
    encodings: Vec<Option<Encoding>>,
}

impl Costs {
    pub(crate) fn new(levels: Arc<[Level]>) -> Self {
        let (mut stages, mut start) = (Vec::new(), 0);
        for stage in levels.chunk_by(|a, b| a.scaled.is_some() && b.scaled.is_some()) {
            stages.push(start..start + stage.len());
            start += stage.len();
        }
        Self { encodings: vec![None; levels.len()], levels, stages }
    }

    /// The costs of the model at which the space stands, with these values.
    pub(crate) fn evaluate(&self, space: &Space, values: &[Number]) -> Vec<Number> {
        self.levels.iter().map(|level| level.evaluate(|l| space.holds(l), values)).collect()
    }

    /// The first call for a stage may move the space off its model.
    pub(crate) fn encoding(
        &mut self,
        space: &mut Space,
        stage: Range<usize>,
    ) -> Result<Encoding, Failure> {
        if let Some(encoding) = &self.encodings[stage.start] {
            return Ok(encoding.clone());
        }
        space.solver.backtrack_to_root();
        let levels = &self.levels[stage.clone()];
        let scaled = levels.iter().flat_map(|level| &level.scaled);
        let sums: Vec<_> = scaled.map(|scaled| scaled.lits(&space.solver)).collect();
        let encoding = match sums.is_empty() {
            true => Encoding::Term(as_term(&levels[0], space)?),
            false => Encoding::Sums(Objective::new(&mut space.solver, &sums)),
        };
        Ok(self.encodings[stage.start].insert(encoding).clone())
    }

    /// The sums of weights that stand for the costs of a stage that is left to the engine.
    pub(crate) fn units(&self, stage: Range<usize>, costs: &[Number]) -> Vec<i128> {
        let units = |level: usize| self.levels[level].budget(Relation::LessEqual, &costs[level]);
        stage.flat_map(units).map(i128::from).collect()
    }

    /// A new guard under which a stage costs less than `costs`, or no more.
    pub(crate) fn guard_for(
        &mut self,
        space: &mut Space,
        stage: Range<usize>,
        relation: Relation,
        costs: &[Number],
    ) -> Result<Lit, Failure> {
        match self.encoding(space, stage.clone())? {
            Encoding::Term(term) => space.guard_for(&term, relation, &costs[stage.start]),
            Encoding::Sums(objective) => {
                let mut units = self.units(stage.clone(), costs);
                units[stage.len() - 1] -= i128::from(relation == Relation::Less);
                let guard = objective.at_most(&mut space.solver, &units);
                space.solver.add_clause(&[!guard, space.scope()]);
                Ok(guard)
            }
        }
    }

    /// Keeps a level below `cost`, or at it, where `guard` holds.
    pub(crate) fn limit(
        &mut self,
        space: &mut Space,
        guard: Lit,
        level: usize,
        relation: Relation,
        cost: &Number,
    ) -> Result<(), Failure> {
        let this = &self.levels[level];
        if let Some((scaled, budget)) = this.scaled.as_ref().zip(this.budget(relation, cost)) {
            let lits = scaled.lits(&space.solver).into_iter();
            let negated: Vec<_> = lits.map(|(lit, weight)| (lit, -weight)).collect();
            space.solver.add_weight_constraint(guard, &negated, -budget);
            return Ok(());
        }
        match self.encoding(space, level..level + 1)? {
            Encoding::Term(term) => space.demand(guard, &term, relation, cost),
            Encoding::Sums(_) => unreachable!("a level that is not scaled is a term"),
        }
    }

    /// Keeps the costs lexicographically at or below `bound`, for the rest of the request.
    pub(crate) fn bound(&mut self, space: &mut Space, bound: &[Number]) -> Result<(), Failure> {
        let bound = &bound[..bound.len().min(self.levels.len())];
        // Holds unless an earlier level is below its bound.
        let mut tied = space.scope();
        for (level, cost) in bound.iter().enumerate() {
            self.limit(space, tied, level, Relation::LessEqual, cost)?;
            if level + 1 < bound.len() {
                let (below, still_tied) = (space.new_guard(), space.new_guard());
                self.limit(space, below, level, Relation::Less, cost)?;
                space.solver.add_clause(&[!tied, below, still_tied]);
                tied = still_tied;
            }
        }
        Ok(())
    }
}

/// A whole level as a term over the variables of a space.
fn as_term(level: &Level, space: &mut Space) -> Result<Linear, Failure> {
    let mut weights = BTreeMap::<Lit, Number>::new();
    for (literal, weight) in &level.literals {
        *weights.entry(space.solver.lit(*literal)).or_default() += weight;
    }
    let constant = level.term.constant() + weights.remove(&Lit::TRUE).unwrap_or_default();
    weights.retain(|&lit, weight| lit != Lit::FALSE && !weight.is_zero());
    let bit = Interval { low: Some(Number::ZERO), high: Some(Number::ONE) };
    let bit = Domain::Integers([bit].into());
    let (mut terms, arithmetic) = (level.term.terms().to_vec(), space.arithmetic()?);
    for (lit, weight) in weights {
        let variable = arithmetic.add_variable(&mut space.solver, bit.clone());
        space.demand(lit, &variable.into(), Relation::GreaterEqual, &Number::ONE)?;
        space.demand(!lit, &variable.into(), Relation::LessEqual, &Number::ZERO)?;
        terms.push((variable, weight));
    }
    Ok(Linear::new(terms, constant))
}
