//! The cr-rules of a program, as far as abduction must know them.

use std::sync::Arc;

use acsolver_engine::Lit;
use acsolver_ir::ground::{Atom, Literal};

use crate::Backend;

/// The ground cr-rules of a program, and the preferences among them.
///
/// The program itself holds each cr-rule as `{selector} :- body.` and `head :- selector, body.`
/// Names are small numbers of the caller's choice; several rules may share one.
#[derive(Clone, Debug, Default)]
pub struct CrRules {
    pub(crate) rules: Vec<(Atom, Option<usize>)>,
    pub(crate) preferences: Vec<(usize, usize, Literal)>,
}

impl CrRules {
    /// No rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a rule. Supports list rules by the order in which they were added, from 0.
    pub fn add_rule(&mut self, selector: Atom, name: Option<usize>) {
        self.rules.push((selector, name));
    }

    /// Adds an atom `prefer(better, worse)` that holds where `condition` does.
    pub fn add_preference(&mut self, better: usize, worse: usize, condition: Literal) {
        self.preferences.push((better, worse, condition));
    }

    pub(crate) fn selectors(&self, solver: &impl Backend) -> Vec<Lit> {
        self.rules.iter().map(|(selector, _)| solver.lit(selector.positive())).collect()
    }
}

/// Ascending rules.
pub(crate) type Support = Arc<[usize]>;

/// Both are ascending.
pub(crate) fn is_subset(some: &[usize], all: &[usize]) -> bool {
    let mut rest = all.iter();
    some.iter().all(|rule| rest.find(|&other| other >= rule) == Some(rule))
}

/// The indices of the selectors that hold.
pub(crate) fn applied(selectors: &[Lit], holds: impl Fn(Lit) -> bool) -> Vec<usize> {
    (0..selectors.len()).filter(|&rule| holds(selectors[rule])).collect()
}

/// The negations of the selectors outside an ascending support.
pub(crate) fn outside(selectors: &[Lit], support: &[usize]) -> Vec<Lit> {
    let mut inside = support.iter().peekable();
    let others =
        selectors.iter().enumerate().filter(|(rule, _)| inside.next_if_eq(&rule).is_none());
    others.map(|(_, &selector)| !selector).collect()
}

pub(crate) fn negated(lits: &[Lit]) -> Vec<Lit> {
    lits.iter().map(|&lit| !lit).collect()
}

/// A literal that holds exactly where one of `lits` does.
pub(crate) fn disjunction(solver: &mut impl Backend, lits: &[Lit]) -> Lit {
    match lits {
        [] => Lit::FALSE,
        [only] => *only,
        _ => {
            let any = solver.new_lit();
            lits.iter().for_each(|&lit| solver.add_clause(&[!lit, any]));
            solver.add_clause(&[lits, &[!any]].concat());
            any
        }
    }
}
