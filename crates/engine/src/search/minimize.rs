//! Recursive minimisation: drops the literals of a learnt clause that its others imply.
//!
//! After Sörensson and Biere (2009).

use super::analyze::{Analyzer, Marks};
use crate::Var;
use crate::kernel::{Kernel, Reason};
use crate::parameters::MAX_MINIMIZE_DEPTH;
use crate::theories::Theories;

impl Analyzer {
    pub(super) fn minimize(&mut self, kernel: &mut Kernel, theories: &mut Theories) {
        let mut kept = 1;
        for at in 1..self.clause.len() {
            let lit = self.clause[at];
            if !(self.may_follow(lit.var(), kernel) && self.follows(lit.var(), kernel, theories)) {
                self.clause[kept] = lit;
                kept += 1;
            }
        }
        self.clause.truncate(kept);
    }

    /// A literal nearly always has a cause on its own level, so the clause needs an earlier one there.
    #[inline]
    pub(super) fn may_follow(&self, var: Var, kernel: &Kernel) -> bool {
        let origin = &kernel.assignment.origins[var.index()];
        match origin.reason.unpack() {
            Reason::Decision => false,
            Reason::Unit => true,
            _ => self.blocks[origin.level as usize].earliest < origin.position,
        }
    }

    /// Whether the clause is known to imply a variable's value.
    #[inline]
    pub(super) fn is_covered(&self, var: Var, kernel: &Kernel) -> bool {
        self.marks.has(var, Marks::SEEN | Marks::REMOVABLE) || kernel.assignment.level_of(var) == 0
    }

    /// Whether the clause implies all causes of an implied variable.
    pub(super) fn follows(
        &mut self,
        root: Var,
        kernel: &mut Kernel,
        theories: &mut Theories,
    ) -> bool {
        self.path.clear();
        let (mut var, mut next) = (root, 0);
        loop {
            theories.fetch_reason(var, kernel);
            let causes = &kernel.antecedents(var)[next..];
            let Some(at) = causes.iter().position(|lit| !self.is_covered(lit.var(), kernel)) else {
                self.marks.set(var, Marks::REMOVABLE);
                let Some((parent, resume)) = self.path.pop() else { return true };
                (var, next) = (parent, resume as usize);
                continue;
            };
            let cause = causes[at].var();
            self.path.push((var, (next + at + 1) as u32));
            let is_hopeless =
                self.marks.has(cause, Marks::POISON) || !self.may_follow(cause, kernel);
            if is_hopeless || self.path.len() > MAX_MINIMIZE_DEPTH {
                self.path.iter().for_each(|&(var, _)| self.marks.set(var, Marks::POISON));
                return false;
            }
            (var, next) = (cause, 0);
        }
    }
}
