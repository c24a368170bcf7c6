//! The diagnostics of this stage, in the user's names.

use acsolver_ir::hybrid::{self, Operator};
use acsolver_ir::{Diagnostic, Span, Terms};

use crate::formula::{Dag, Formula, PredicateId};
use crate::parameters;
use crate::project::find_nonlinear;

/// The name and first rule of each recursive definition.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels(rustc_hash::FxHashMap<usize, (String, Span)>);

impl Labels {
    pub(crate) fn add(&mut self, index: usize, definition: &hybrid::Definition, terms: &Terms) {
        let calls = |clause: &&hybrid::Query| {
            let mut found = false;
            crate::translate::visit_goals(&clause.goals, &mut |goal, _| {
                found |= matches!(goal, hybrid::Goal::Call(..));
            });
            found
        };
        let origin =
            definition.clauses.iter().find(calls).map_or(Span::NONE, |clause| clause.origin);
        self.0.insert(index, (terms.display(definition.label).to_string(), origin));
    }

    /// The names of some predicates as a phrase, and the places of their rules.
    fn list(&self, dag: &Dag, predicates: &[PredicateId]) -> (String, Vec<&(String, Span)>) {
        let mut definitions: Vec<_> =
            predicates.iter().map(|&id| dag.predicate(id).definition).collect();
        definitions.sort_unstable();
        definitions.dedup();
        let labels: Vec<_> = definitions
            .iter()
            .filter_map(|index| self.0.get(index))
            .take(parameters::NAMED_PREDICATES)
            .collect();
        let mut names: Vec<_> = labels.iter().map(|(name, _)| format!("`{name}`")).collect();
        let last = match definitions.len() > parameters::NAMED_PREDICATES {
            true => format!("{} more", definitions.len() - parameters::NAMED_PREDICATES),
            false => names.pop().unwrap_or_else(|| "a defined predicate".into()),
        };
        (if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }, labels)
    }

    /// A ground atom that depends negatively on itself.
    pub(crate) fn negative_loop(&self, dag: &Dag, cycle: &crate::table::Cycle) -> Diagnostic {
        let (names, labels) = self.list(dag, &cycle.predicates);
        let values: Vec<_> = cycle.arguments.iter().map(ToString::to_string).collect();
        let at =
            if values.is_empty() { String::new() } else { format!(" at {}", values.join(", ")) };
        let verb = if labels.len() > 1 {
            "depend negatively on each other"
        } else {
            "depends negatively on itself"
        };
        let span = labels.first().map_or(Span::NONE, |label| label.1);
        let error = Diagnostic::error(span, format!("{names} {verb}{at}"));
        let others = labels.iter().skip(1).filter(|label| label.1 != span);
        others.fold(error, |error, (name, span)| error.with_related(*span, format!("`{name}` is defined here"))).with_help(
            "a defined predicate may recurse through `not` only towards other arguments, as in \
             `even(X) :- X > 0, not even(X-1).`; to make a choice, use a choice rule over a regular predicate",
        )
    }

    /// A condition that could not be evaluated, with the recursive predicates that it calls.
    pub(crate) fn undecided(
        &self,
        dag: &Dag,
        origin: Span,
        predicates: &[PredicateId],
    ) -> Diagnostic {
        let (names, labels) = self.list(dag, predicates);
        if labels.is_empty() {
            return Diagnostic::error(
                origin,
                "cannot decide this condition: it has too many cases",
            )
            .with_help("give its local variables smaller sorts, or fix them with mixed atoms");
        }
        let message = format!(
            "cannot decide this condition: the recursion of {names} does not end within the limits"
        );
        let error = Diagnostic::error(origin, message);
        labels.iter().fold(error, |error, (name, span)| error.with_related(*span, format!("`{name}` is defined here"))).with_help(
            "give the arguments finite sorts or bounds, make each recursive call approach a base case, \
             or write the relation without recursion",
        )
    }
}

/// The error for a formula that has a non-linear term, in the statement at `origin`.
pub(crate) fn nonlinear(dag: &Dag, formula: Formula, origin: Span) -> Option<Diagnostic> {
    find_nonlinear(dag, formula).map(|(operator, span)| nonlinear_term(operator, span, origin))
}

pub(crate) fn nonlinear_term(operator: Operator, span: Span, origin: Span) -> Diagnostic {
    let (problem, part) = match operator {
        Operator::Product => {
            ("this product is not linear: neither factor is a known number", "one factor")
        }
        _ => ("this division is not linear: the divisor is not a known number", "the divisor"),
    };
    let error = Diagnostic::error(span, problem).with_help(format!(
        "make {part} a regular variable (choose its value with a choice rule), or list its values \
         as facts of a defined predicate"
    ));
    if origin.contains(span) { error } else { error.with_related(origin, "it is needed here") }
}
