//! The ground terms that a program shows, in the order of printing.

use std::sync::Arc;

use acsolver_ir::ground::{Atom, Body, Head, Literal};
use acsolver_ir::{Term, Terms, hybrid};

use crate::Symbol;

/// Each term once, sorted, with the literal that says when it is shown.
pub(crate) struct Shown(pub(crate) Vec<(Term, Literal)>);

impl Shown {
    /// Gives a term that is shown under several conditions one condition, their disjunction.
    /// Facts, which may be millions, are left alone: [`Shown::new`] lets them win.
    ///
    /// Returns each new atom with each condition that it stands for.
    pub(crate) fn merge_repeats(program: &mut hybrid::Program) -> Vec<(Atom, Literal)> {
        let mut merged = Vec::new();
        let mut open: Vec<usize> =
            (0..program.shown.len()).filter(|&i| program.shown[i].1 != Literal::TRUE).collect();
        open.sort_unstable_by_key(|&index| program.shown[index].0);
        let repeats: Vec<&[usize]> = open
            .chunk_by(|&a, &b| program.shown[a].0 == program.shown[b].0)
            .filter(|group| group.len() > 1)
            .collect();
        for group in repeats {
            let any = program.ground.add_atom();
            for &index in group {
                let condition = std::mem::replace(&mut program.shown[index].1, any.positive());
                program.ground.add_rule(Head::Disjunction(&[any]), Body::Conjunction(&[condition]));
                merged.push((any, condition));
            }
        }
        merged
    }

    pub(crate) fn new(program: &hybrid::Program, terms: &Arc<Terms>) -> Self {
        let mut shown = program.shown.clone();
        shown.retain(|&(_, condition)| condition != Literal::FALSE);
        // Stable, because it exploits the sorted runs that instance files and grounding leave.
        shown.sort_by(|a, b| Symbol::compare_terms(terms, a.0, b.0).then(a.1.cmp(&b.1)));
        shown.dedup_by_key(|&mut (term, _)| term);
        Self(shown)
    }
}
