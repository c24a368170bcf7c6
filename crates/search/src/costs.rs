//! The levels of the objective: how to evaluate them, and how to bound them in a space.
//!
//! A level whose weights are small multiples of one unit is left to the engine. Any other is a term
//! for the constraint solvers, with a variable of 0 or 1 for each weighted literal.

use std::collections::BTreeMap;

use acsolver_engine::Lit;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{self, Domain, Interval, Linear, Relation};
use acsolver_ir::{Failure, Number};

use crate::Space;

/// The cost at one priority: `term`, plus the weights of the literals that hold.
#[derive(Default)]
pub(crate) struct Level {
    pub(crate) term: Linear,
    literals: Vec<(Literal, Number)>,
    /// Present if the term is constant and the weights fit the engine.
    pub(crate) scaled: Option<Scaled>,
}

/// Weights as multiples of a unit, such that no sum of them overflows.
pub(crate) struct Scaled {
    unit: Number,
    weights: Vec<(Literal, i64)>,
    /// The sum of their absolute values.
    total: i64,
}

/// The levels of a program, the most important first.
pub(crate) fn levels(program: &linear::Program) -> Vec<Level> {
    let mut levels = BTreeMap::<i64, Level>::new();
    for cost in &program.ground.costs {
        levels
            .entry(cost.priority)
            .or_default()
            .literals
            .push((cost.condition, cost.weight.clone()));
    }
    let mut terms: Vec<_> = program.costs.iter().collect();
    terms.sort_by_key(|(priority, _)| priority);
    for terms in terms.chunk_by(|a, b| a.0 == b.0) {
        let constant = terms.iter().fold(Number::ZERO, |sum, (_, term)| sum + term.constant());
        let addends = terms.iter().flat_map(|(_, term)| term.terms()).cloned();
        levels.entry(terms[0].0).or_default().term = Linear::new(addends, constant);
    }
    let scale = |level: Level| {
        let scaled = level.term.terms().is_empty().then(|| Scaled::new(&level.literals)).flatten();
        Level { scaled, ..level }
    };
    levels.into_values().rev().map(scale).collect()
}

impl Scaled {
    fn new(literals: &[(Literal, Number)]) -> Option<Self> {
        let unit = literals.iter().fold(Number::ZERO, |unit, (_, weight)| unit.gcd(weight));
        let unit = if unit.is_zero() { Number::ONE } else { unit };
        let scale =
            |(literal, weight): &(Literal, Number)| Some((*literal, (weight / &unit).to_i64()?));
        let weights: Vec<_> = literals.iter().map(scale).collect::<Option<_>>()?;
        let total =
            weights.iter().try_fold(0i64, |sum, (_, w)| sum.checked_add(w.checked_abs()?))?;
        (total < i64::MAX / 4).then_some(Self { unit, weights, total })
    }

    pub(crate) fn lits(&self, space: &Space) -> Vec<(Lit, i64)> {
        self.weights.iter().map(|&(literal, weight)| (space.solver.lit(literal), weight)).collect()
    }
}

impl Level {
    pub(crate) fn evaluate(&self, holds: impl Fn(Literal) -> bool, values: &[Number]) -> Number {
        let paid = match &self.scaled {
            Some(Scaled { unit, weights, .. }) => {
                let paid = weights.iter().filter(|(literal, _)| holds(*literal));
                unit * Number::from(paid.map(|(_, weight)| weight).sum::<i64>())
            }
            None => (self.literals.iter().filter(|(literal, _)| holds(*literal)))
                .fold(Number::ZERO, |sum, (_, weight)| sum + weight),
        };
        paid + self.term.evaluate(values)
    }

    /// For a scaled level, the greatest sum of weights whose cost is below `cost`, or at it.
    pub(crate) fn budget(&self, relation: Relation, cost: &Number) -> Option<i64> {
        let Scaled { unit, total, .. } = self.scaled.as_ref()?;
        let units = (cost - self.term.constant()) / unit;
        let most = match relation {
            Relation::Less => units.ceil() - Number::ONE,
            _ => units.floor(),
        };
        most.clamp((-total - 1).into(), (*total).into()).to_i64()
    }

    /// The whole level as a term over the variables of a space.
    fn lower(&self, space: &mut Space) -> Result<Linear, Failure> {
        let mut weights = BTreeMap::<Lit, Number>::new();
        for (literal, weight) in &self.literals {
            *weights.entry(space.solver.lit(*literal)).or_default() += weight;
        }
        let constant = self.term.constant() + weights.remove(&Lit::TRUE).unwrap_or_default();
        weights.retain(|&lit, weight| lit != Lit::FALSE && !weight.is_zero());
        let bit = Interval { low: Some(Number::ZERO), high: Some(Number::ONE) };
        let bit = Domain::Integers([bit].into());
        let mut terms = self.term.terms().to_vec();
        for (lit, weight) in weights {
            let variable = space.arithmetic()?.add_variable(&mut space.solver, bit.clone());
            space.demand(lit, &variable.into(), Relation::GreaterEqual, &Number::ONE)?;
            space.demand(!lit, &variable.into(), Relation::LessEqual, &Number::ZERO)?;
            terms.push((variable, weight));
        }
        Ok(Linear::new(terms, constant))
    }
}

/// The levels as one space sees them.
pub(crate) struct Costs<'a> {
    pub(crate) levels: &'a [Level],
    /// The terms of the levels that are not scaled, once they are needed.
    lowered: Vec<Option<Linear>>,
}

impl<'a> Costs<'a> {
    pub(crate) fn new(levels: &'a [Level]) -> Self {
        Self { levels, lowered: vec![None; levels.len()] }
    }

    pub(crate) fn term(&mut self, space: &mut Space, level: usize) -> Result<Linear, Failure> {
        match &mut self.lowered[level] {
            Some(term) => Ok(term.clone()),
            absent => Ok(absent.insert(self.levels[level].lower(space)?).clone()),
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
        let Some((scaled, budget)) = this.scaled.as_ref().zip(this.budget(relation, cost)) else {
            let term = self.term(space, level)?;
            return space.demand(guard, &term, relation, cost);
        };
        let negated: Vec<_> = scaled.lits(space).into_iter().map(|(lit, w)| (lit, -w)).collect();
        space.solver.add_weight_constraint(guard, &negated, -budget);
        Ok(())
    }

    /// Keeps the costs lexicographically at or below `bound`, for good.
    pub(crate) fn bound(&mut self, space: &mut Space, bound: &[Number]) -> Result<(), Failure> {
        let bound = &bound[..bound.len().min(self.levels.len())];
        // Holds unless an earlier level is below its bound.
        let mut tied = Lit::TRUE;
        for (level, cost) in bound.iter().enumerate() {
            self.limit(space, tied, level, Relation::LessEqual, cost)?;
            if level + 1 < bound.len() {
                let (below, still_tied) = (space.new_lit(), space.new_lit());
                self.limit(space, below, level, Relation::Less, cost)?;
                space.solver.add_clause(&[!tied, below, still_tied]);
                tied = still_tied;
            }
        }
        Ok(())
    }
}
