//! The clauses that variable elimination has removed: they give the eliminated variables their
//! values in a model, and come back if one of those variables is needed after all.
//!
//! Restoring clauses follows Fazekas, Biere and Scholl (2019).

use super::{Assignment, Kernel, Meta, Status};
use crate::util::Table;
use crate::{Lit, Var};

#[derive(Default)]
pub(crate) struct Extension {
    /// In the order of elimination, each with the eliminated variable in front.
    clauses: Table<Lit>,
    vars: Vec<Var>,
}

impl Extension {
    pub(crate) fn var_count(&self) -> usize {
        self.vars.len()
    }

    pub(crate) fn save(&mut self, pivot: Lit, clause: &[Lit]) {
        let others = clause.iter().copied().filter(|&lit| lit != pivot);
        self.clauses.push(std::iter::once(pivot).chain(others));
    }

    /// A value for every variable, that extends a model of the remaining clauses.
    pub(crate) fn extend(&self, assignment: &Assignment) -> Vec<bool> {
        let mut model: Vec<bool> = assignment.values.iter().step_by(2).map(|&v| v > 0).collect();
        for clause in self.clauses.rows().rev() {
            if clause.iter().all(|lit| model[lit.var().index()] == lit.is_negative()) {
                model[clause[0].var().index()] = !clause[0].is_negative();
            }
        }
        model
    }
}

impl Kernel {
    /// Protects a variable from elimination, and brings it back if that comes too late.
    #[inline]
    pub(crate) fn freeze(&mut self, var: Var) {
        if self.status[var.index()] == Status::Eliminated {
            self.restore_eliminated();
        }
        self.status[var.index()] = Status::Frozen;
    }

    /// Takes a variable out of the search. Its clauses must be saved in the extension.
    pub(crate) fn mark_eliminated(&mut self, var: Var) {
        self.status[var.index()] = Status::Eliminated;
        self.order.exclude(var);
        self.extension.vars.push(var);
    }

    #[cold]
    pub(crate) fn restore_eliminated(&mut self) {
        let extension = std::mem::take(&mut self.extension);
        for &var in &extension.vars {
            self.status[var.index()] = Status::Active;
            self.order.include(var);
        }
        for clause in extension.clauses.rows() {
            self.insert(clause, Meta::PERMANENT);
        }
    }
}
