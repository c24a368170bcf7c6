//! The levels of an objective: how to evaluate them, and what can be said of them without search.

use std::collections::BTreeMap;

use acsolver_engine::{Lit, Solver};
use acsolver_ir::Number;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{self, Domain, Linear, Relation};

/// The cost at one priority: `term`, plus the weights of the literals that hold.
pub(crate) struct Level {
    pub(crate) term: Linear,
    pub(crate) literals: Vec<(Literal, Number)>,
    /// Present if the term is constant and the weights fit the engine.
    pub(crate) scaled: Option<Scaled>,
    /// Any two costs differ by a multiple of this, unless the term has a rational variable.
    pub(crate) grain: Option<Number>,
    /// The least cost that the sorts allow.
    pub(crate) least: Option<Number>,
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
    let mut levels = BTreeMap::<i64, (Linear, Vec<_>)>::new();
    for cost in &program.ground.costs {
        levels.entry(cost.priority).or_default().1.push((cost.condition, cost.weight.clone()));
    }
    let mut terms: Vec<_> = program.costs.iter().collect();
    terms.sort_by_key(|(priority, _)| priority);
    for terms in terms.chunk_by(|a, b| a.0 == b.0) {
        let constant = terms.iter().fold(Number::ZERO, |sum, (_, term)| sum + term.constant());
        let addends = terms.iter().flat_map(|(_, term)| term.terms()).cloned();
        levels.entry(terms[0].0).or_default().0 = Linear::new(addends, constant);
    }
    let level = |(term, literals)| Level::new(term, literals, &program.domains);
    levels.into_values().rev().map(level).collect()
}

/// The least and the greatest value of a domain, where it has them.
pub(crate) fn ends(domain: &Domain) -> (Option<&Number>, Option<&Number>) {
    let parts = match domain {
        Domain::Integers(parts) => parts,
        Domain::Rationals(interval) => std::slice::from_ref(interval),
    };
    (parts.first().and_then(|p| p.low.as_ref()), parts.last().and_then(|p| p.high.as_ref()))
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

    pub(crate) fn lits(&self, solver: &Solver) -> Vec<(Lit, i64)> {
        self.weights.iter().map(|&(literal, weight)| (solver.lit(literal), weight)).collect()
    }
}

impl Level {
    pub(crate) fn new(term: Linear, literals: Vec<(Literal, Number)>, domains: &[Domain]) -> Self {
        let scaled = term.terms().is_empty().then(|| Scaled::new(&literals)).flatten();
        let (mut grain, mut least) = (Number::ZERO, term.constant().clone());
        for (literal, weight) in &literals {
            grain = grain.gcd(weight);
            if *literal == Literal::TRUE || weight.is_negative() {
                least += weight;
            }
        }
        let (mut grain, mut least) = (Some(grain), Some(least));
        for (variable, factor) in term.terms() {
            let domain = &domains[variable.index()];
            let is_whole = matches!(domain, Domain::Integers(_));
            grain = grain.filter(|_| is_whole).map(|grain| grain.gcd(factor));
            let end = if factor.is_negative() { ends(domain).1 } else { ends(domain).0 };
            least = least.zip(end).map(|(least, end)| least + factor * end);
        }
        Self { grain: grain.filter(Number::is_positive), term, literals, scaled, least }
    }

    /// A lower bound on the costs that are greater than `refuted`.
    pub(crate) fn above(&self, refuted: &Number) -> Number {
        let Some(grain) = &self.grain else { return refuted.clone() };
        let constant = self.term.constant();
        constant + (((refuted - constant) / grain).floor() + Number::ONE) * grain
    }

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

    /// For a scaled level, the cost of a sum of weights.
    pub(crate) fn cost_of(&self, units: i128) -> Option<Number> {
        let units = Number::from(i64::try_from(units).ok()?);
        Some(self.term.constant() + &self.scaled.as_ref()?.unit * units)
    }
}
