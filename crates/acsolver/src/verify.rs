//! Re-checks an answer against the grounder's output, with no part of the search.

mod stability;

use std::collections::BTreeMap;

use acsolver_ir::ground::{Atom, Edge};
use acsolver_ir::{Diagnostic, Failure, Graph, Interrupt, Number, Span};

use crate::program::Parts;
use crate::search::Solution;
use stability::Interpretation;

pub(crate) struct Verifier<'a> {
    parts: &'a Parts,
    interrupt: &'a Interrupt,
}

impl<'a> Verifier<'a> {
    pub(crate) fn new(parts: &'a Parts, interrupt: &'a Interrupt) -> Self {
        Self { parts, interrupt }
    }

    /// Checks the sorts, the rules, their reduct, the edges and the costs.
    pub(crate) fn verify(&self, solution: &Solution<'_>) -> Result<(), Failure> {
        let _span = tracing::debug_span!("verify").entered();
        let (rules, hybrid) = (self.parts.rules(), &self.parts.problem.hybrid);
        let mut values = hybrid.variables.iter().zip(&solution.values);
        if let Some((variable, value)) = values.find(|(x, value)| !x.domain.contains(value)) {
            let label = self.parts.symbol(variable.label);
            return Err(wrong(
                variable.origin,
                &format!("{label} = {value} lies outside its sort"),
            ));
        }

        let model = self.interpretation(solution)?;
        if let Some(rule) = model.violated_rule(rules) {
            return Err(wrong(rules.origin(rule), "it violates this rule"));
        }
        let conditions: Vec<Atom> = hybrid.conditions.iter().map(|c| c.atom).collect();
        if !model.is_minimal(rules, &conditions, self.interrupt)? {
            return Err(wrong(Span::NONE, "it is not a minimal model of its reduct"));
        }
        if has_cycle(rules.edges.iter().filter(|edge| model.holds(edge.condition))) {
            return Err(wrong(Span::NONE, "its edges form a cycle"));
        }
        if !solution.costs.is_empty()
            && Some(&solution.costs) != self.costs(&model, solution).as_ref()
        {
            return Err(wrong(Span::NONE, "its costs are miscounted"));
        }
        Ok(())
    }

    /// The solver's truth values, but with each condition evaluated anew on the values.
    fn interpretation(&self, solution: &Solution<'_>) -> Result<Interpretation, Failure> {
        let hybrid = &self.parts.problem.hybrid;
        let atoms = (0..self.parts.rules().atom_count()).map(Atom::from_index);
        let mut model = Interpretation(atoms.map(|atom| solution.holds(atom.positive())).collect());
        let mut checker = acsolver_clp::Checker::new(hybrid, &self.parts.terms, self.interrupt);
        for condition in &hybrid.conditions {
            let holds =
                checker.holds(&condition.query, &solution.values, &|l| solution.holds(l))?;
            model.0[condition.atom.index()] = holds;
        }
        Ok(model)
    }

    fn costs(&self, model: &Interpretation, solution: &Solution<'_>) -> Option<Vec<Number>> {
        let mut sums = BTreeMap::<i64, Number>::new();
        for cost in &self.parts.rules().costs {
            let sum = sums.entry(cost.priority).or_default();
            if model.holds(cost.condition) {
                *sum += &cost.weight;
            }
        }
        for cost in &self.parts.problem.hybrid.costs {
            let weight = cost.weight.evaluate(&solution.values, &|l| model.holds(l))?;
            *sums.entry(cost.priority).or_default() += weight;
        }
        Some(sums.into_values().rev().collect())
    }
}

fn has_cycle<'a>(edges: impl DoubleEndedIterator<Item = &'a Edge> + Clone) -> bool {
    let mut edges = edges.map(|edge| (edge.from, edge.to));
    let nodes = edges.clone().map(|(from, to)| from.max(to) as usize + 1).max().unwrap_or(0);
    let components = Graph::new(nodes, edges.clone()).components();
    edges.any(|(from, to)| components[from as usize] == components[to as usize])
}

fn wrong(span: Span, why: &str) -> Failure {
    Diagnostic::error(span, format!("an answer failed verification: {why}"))
        .with_help("this is a fault in acsolver, not in the program; please report it")
        .into()
}
