//! Re-checks an answer against the grounder's output, with no part of the search.

mod stability;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use acsolver_ir::ground::{self, Atom, Edge, Literal};
use acsolver_ir::{Diagnostic, Failure, Graph, Interrupt, Number, Span, Terms, hybrid};

use stability::Interpretation;

/// What a solver says is an answer.
pub(crate) struct Claim<'a> {
    pub(crate) holds: &'a dyn Fn(Literal) -> bool,
    /// The value of each variable.
    pub(crate) values: &'a [Number],
    /// By falling priority; empty if costs are ignored.
    pub(crate) costs: &'a [Number],
}

/// A program as the grounder made it, to check claims against.
pub(crate) struct Verifier<'a> {
    /// The ground part of `hybrid`, which compilation takes out of it.
    pub(crate) rules: &'a ground::Program,
    pub(crate) hybrid: &'a hybrid::Program,
    pub(crate) terms: &'a Terms,
    pub(crate) interrupt: &'a Interrupt,
}

impl Verifier<'_> {
    /// Checks the sorts, the rules, their reduct, the edges and the costs.
    pub(crate) fn verify(&self, claim: &Claim<'_>) -> Result<(), Failure> {
        let _span = tracing::debug_span!("verify").entered();
        let (rules, hybrid) = (self.rules, self.hybrid);
        let mut values = hybrid.variables.iter().zip(claim.values);
        if let Some((variable, value)) = values.find(|(x, value)| !x.domain.contains(value)) {
            let label = self.terms.display(variable.label);
            return Err(wrong(
                variable.origin,
                &format!("{label} = {value} lies outside its sort"),
            ));
        }

        let model = self.interpretation(claim)?;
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
        if !claim.costs.is_empty() && Some(claim.costs) != self.costs(&model, claim).as_deref() {
            return Err(wrong(Span::NONE, "its costs are miscounted"));
        }
        Ok(())
    }

    /// The solver's truth values, but with each condition evaluated anew on the values.
    fn interpretation(&self, claim: &Claim<'_>) -> Result<Interpretation, Failure> {
        let hybrid = self.hybrid;
        let atoms = (0..self.rules.atom_count()).map(Atom::from_index);
        let mut model = Interpretation(atoms.map(|atom| (claim.holds)(atom.positive())).collect());
        let mut checker = acsolver_clp::Checker::new(hybrid, self.terms, self.interrupt);
        for condition in &hybrid.conditions {
            let holds = checker.holds(&condition.query, claim.values, claim.holds)?;
            model.0[condition.atom.index()] = holds;
        }
        Ok(model)
    }

    fn costs(&self, model: &Interpretation, claim: &Claim<'_>) -> Option<Vec<Number>> {
        let mut sums = BTreeMap::<i64, Number>::new();
        for cost in &self.rules.costs {
            let sum = sums.entry(cost.priority).or_default();
            if model.holds(cost.condition) {
                *sum += &cost.weight;
            }
        }
        for cost in &self.hybrid.costs {
            let weight = cost.weight.evaluate(claim.values, &|l| model.holds(l))?;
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
