//! Copies of ground rules that can be looked up, which those of a program cannot.

use acsolver_ir::ground::{Atom, Body, Head, Literal, Rule};

#[derive(Clone, Copy)]
pub(super) struct RuleId(usize);

/// Where a rule ends in each column. The next one starts there.
#[derive(Clone, Copy, Default)]
struct Ends {
    atoms: usize,
    literals: usize,
    weights: usize,
}

#[derive(Default)]
pub(super) struct Rules {
    /// With each rule, whether its head is a choice.
    ends: Vec<(Ends, bool)>,
    atoms: Vec<Atom>,
    literals: Vec<Literal>,
    /// For a weight body: its bound, and then its weights.
    weights: Vec<i64>,
}

impl Rules {
    pub(super) fn add(&mut self, rule: Rule<'_>) -> RuleId {
        self.atoms.extend(rule.head.atoms());
        self.literals.extend(rule.body.literals());
        if let Body::Weight { bound, weights, .. } = rule.body {
            self.weights.push(bound);
            self.weights.extend(weights);
        }
        let (atoms, literals, weights) =
            (self.atoms.len(), self.literals.len(), self.weights.len());
        self.ends.push((Ends { atoms, literals, weights }, matches!(rule.head, Head::Choice(_))));
        RuleId(self.ends.len() - 1)
    }

    pub(super) fn get(&self, RuleId(index): RuleId) -> Rule<'_> {
        let start = index.checked_sub(1).map_or_else(Ends::default, |last| self.ends[last].0);
        let (end, is_choice) = self.ends[index];
        let atoms = &self.atoms[start.atoms..end.atoms];
        let literals = &self.literals[start.literals..end.literals];
        Rule {
            head: if is_choice { Head::Choice(atoms) } else { Head::Disjunction(atoms) },
            body: match self.weights[start.weights..end.weights].split_first() {
                Some((&bound, weights)) => Body::Weight { bound, literals, weights },
                None => Body::Conjunction(literals),
            },
        }
    }
}
