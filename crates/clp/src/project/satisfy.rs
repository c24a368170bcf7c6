//! Satisfiability, by a depth-first search over the cases of projection.

use acsolver_ir::Number;
use acsolver_ir::linear::{Interval, Linear, Variable};
use rustc_hash::FxHashSet;

use crate::arithmetic::DomainExt;
use crate::formula::{Dag, Facts, Flags, Formula, Node, Outcome, Stop, Substitution, deeper};

impl Dag {
    /// Whether some values of all variables and literals make a formula true. It gives up on
    /// recursive calls and on products.
    pub(crate) fn satisfiable(&mut self, formula: Formula) -> Outcome<bool> {
        let formula = self.localised(formula)?;
        self.search(formula, &mut FxHashSet::default())
    }

    /// The formula unfolded, with a fresh local for each value variable.
    fn localised(&mut self, formula: Formula) -> Outcome<Formula> {
        if self.has(formula, Flags::RECURSIVE) {
            return Err(Stop::GaveUp);
        }
        let formula = self.unfold_closed(formula)?;
        let globals = self.inputs(formula, false).variables;
        let pairs: Vec<_> = globals.into_iter().map(|x| (x, self.local_like(x).into())).collect();
        Ok(self.substitute(formula, &mut Substitution::new(self, pairs)))
    }

    fn search(&mut self, formula: Formula, refuted: &mut FxHashSet<Formula>) -> Outcome<bool> {
        if let Some(value) = formula.as_constant() {
            return Ok(value);
        }
        if refuted.contains(&formula) {
            return Ok(false);
        }
        self.spend(1)?;
        let (common, branches) = self.branches(formula)?;
        for branch in branches {
            let branch = self.and([common, branch]);
            if deeper(|| self.search(branch, refuted))? {
                return Ok(true);
            }
        }
        refuted.insert(formula);
        Ok(false)
    }

    /// Simpler formulas with a common conjunct, of which one is satisfiable if this one is.
    fn branches(&mut self, formula: Formula) -> Outcome<(Formula, Vec<Formula>)> {
        if self.is_disjunction(formula) {
            return Ok((Formula::TRUE, self.disjuncts(formula)));
        }
        let mut conjuncts = self.conjuncts(formula);
        let units: Vec<_> = conjuncts.iter().filter_map(|&f| self.as_regular(f)).collect();
        if !units.is_empty() {
            let rest = self.substitute(formula, &mut Substitution::default().assuming(units));
            return Ok((Formula::TRUE, vec![rest]));
        }
        let quantified = |f: &Formula| matches!(self.node(*f), Node::Exists(..)) && !f.is_negated();
        if let Some(at) = conjuncts.iter().position(quantified)
            && let Node::Exists(variables, body) = self.node(conjuncts.swap_remove(at)).clone()
        {
            return Ok((self.and(conjuncts), vec![self.renamed(&variables, body).1]));
        }
        let mut locals = self.facts(formula).locals.to_vec();
        while let Some(x) = self.cheapest(locals.iter().copied(), &conjuncts) {
            let (inner, outer): (Vec<_>, Vec<_>) =
                conjuncts.iter().partition(|&&f| self.mentions(f, x));
            match self.cases(x, &inner)? {
                Some(cases) if !self.has(formula, Flags::NONLINEAR) || self.are_simpler(&cases) => {
                    return Ok((self.and(outer), cases));
                }
                _ => locals.retain(|&y| y != x),
            }
        }
        if let Some(&literal) = self.inputs(formula, false).literals.first() {
            return Ok((
                Formula::TRUE,
                vec![self.assume(formula, literal), self.assume(formula, !literal)],
            ));
        }
        self.decide_quantifier(formula).map(|result| (Formula::TRUE, vec![result]))
    }

    /// Whether a variable is gone from the cases, and has not merely been quantified.
    fn are_simpler(&self, cases: &[Formula]) -> bool {
        cases.iter().all(|&case| !self.has(case, Flags::EXISTS))
    }

    /// Replaces the quantifiers without free variables by their truth.
    fn decide_quantifier(&mut self, formula: Formula) -> Outcome<Formula> {
        let relevant = |facts: &Facts| facts.has(Flags::EXISTS);
        let result = self.rewrite(formula, &relevant, &mut |dag, leaf| {
            Ok(crate::formula::Step::Done(match dag.facts(leaf).is_ground() {
                true => {
                    Formula::from(dag.satisfiable(leaf.positive())?).negated_if(leaf.is_negated())
                }
                false => leaf,
            }))
        })?;
        if result == formula { Err(Stop::GaveUp) } else { Ok(result) }
    }

    /// Values of some locals for which a formula is satisfiable, near 0 for preference. For a rational it
    /// tries only the neighbourhoods of the formula's bounds, so it may miss them.
    pub(crate) fn sample(
        &mut self,
        formula: Formula,
        wanted: &[Variable],
    ) -> Outcome<Option<Vec<Number>>> {
        let mut formula = self.localised(formula)?;
        let mut values = Vec::new();
        for &x in wanted {
            let others: Vec<_> =
                self.facts(formula).locals.iter().copied().filter(|&y| y != x).collect();
            let shadow = self.project(&others, formula)?;
            let Some(value) = self.sample_one(shadow, x)? else { return Ok(None) };
            formula = self.assign(formula, x, Linear::from(value.clone()));
            values.push(value);
        }
        Ok(Some(values))
    }

    fn sample_one(&mut self, formula: Formula, x: Variable) -> Outcome<Option<Number>> {
        let reaches = |dag: &mut Self, low: &Number, high: &Number| {
            let window = dag
                .between(&x.into(), &Interval { low: Some(low.clone()), high: Some(high.clone()) });
            let inside = dag.and([formula, window]);
            dag.satisfiable(inside)
        };
        for value in self.landmarks(x, &[formula]) {
            let instance = self.assign(formula, x, value.clone().into());
            if self.satisfiable(instance)? {
                return Ok(Some(value));
            }
        }
        if !self.is_integer(x) || !self.satisfiable(formula)? {
            return Ok(None);
        }
        let mut high = Number::from(16);
        while !reaches(self, &-&high, &high)? {
            high *= Number::from(16);
        }
        let mut low = if reaches(self, &Number::ZERO, &high)? { Number::ZERO } else { -&high };
        while low < high {
            let middle = ((&low + &high) / Number::from(2)).floor();
            if reaches(self, &low, &middle)? { high = middle } else { low = middle + Number::ONE }
        }
        Ok(Some(low))
    }

    /// The values of a variable around 0, the ends of its domain and the bounds of some formulas,
    /// by ascending magnitude.
    pub(crate) fn landmarks(&self, x: Variable, formulas: &[Formula]) -> Vec<Number> {
        let domain = self.domain(x);
        let mut marks = vec![Number::ZERO];
        marks.extend(
            domain.parts().iter().flat_map(|part| part.low.iter().chain(&part.high).cloned()),
        );
        for leaf in formulas.iter().flat_map(|&f| self.inner_leaves(f, &|facts| facts.mentions(x)))
        {
            marks
                .extend(self.as_atom(leaf).into_iter().flat_map(|atom| [-&atom.bound, atom.bound]));
        }
        marks.sort();
        marks.dedup();
        let middles = marks.windows(2).map(|pair| (&pair[0] + &pair[1]) / Number::from(2));
        let middles = middles.filter(|_| !domain.is_integer());
        let near =
            marks.iter().flat_map(|mark| (-2..=2).map(move |step| mark + Number::from(step)));
        let mut values: Vec<_> =
            near.chain(middles).filter(|value| domain.contains(value)).collect();
        values.sort_by_key(|value| (value.abs(), value.is_negative()));
        values.dedup();
        values
    }
}
