//! A minimal unsatisfiable subset (MUS) of soft constraints, by deletion.
//!
//! Each soft constraint has a selector literal that enforces it, and one that is dropped only ever
//! adds models. The search tries to do without one constraint at a time. If the rest has a model,
//! the constraint is necessary. If not, everything outside the solver's core goes with it, which is
//! the clause-set refinement of Marques-Silva and Lynce (2011).

use acsolver_engine::Outcome;
use acsolver_ir::ground::Literal;
use acsolver_ir::{Failure, Interrupt};
use rustc_hash::FxHashSet;

use crate::{Problem, Request, Space};

/// A constraint that may be dropped.
#[derive(Clone, Copy, Debug)]
pub struct Soft {
    /// Enforces it.
    pub selector: Literal,
    /// Ranks are minimised in rising order, each while all greater ones hold. So the result has
    /// a low rank only where it cannot do without.
    pub rank: u8,
    /// Whether the selector does nothing else, so that making it false loses no model.
    pub is_pure: bool,
}

impl Soft {
    /// The rank of facts. While the others are minimised, these hold at the root of a solver of
    /// their own, which makes its problem as easy as the original.
    pub const FACT: u8 = u8::MAX;
}

/// How the search for a minimal subset ended. Subsets are indices into the soft constraints.
#[derive(Debug)]
pub enum Mus {
    /// All of them can hold.
    Satisfiable,
    /// These cannot all hold, and without any one of them the others can.
    Minimal(Vec<usize>),
    /// These cannot all hold. The interrupt came before they were known to be minimal.
    Interrupted(Vec<usize>),
    /// The budget of conflicts ran out, with the smallest subset that is known not to hold.
    OverBudget(Option<Vec<usize>>),
}

/// Finds a subset that has no model under the assumptions of the request. Selectors of cr-rules
/// are free. All solving together takes at most `conflicts`.
pub fn minimal_unsatisfiable_subset(
    problem: &Problem,
    request: &Request,
    soft: &[Soft],
    conflicts: Option<u64>,
    interrupt: &Interrupt,
) -> Result<Mus, Failure> {
    let new_space = || {
        let mut space = Space::new(problem, request, interrupt)?;
        request.assumptions.iter().for_each(|&literal| fix(&mut space, literal));
        Ok(space)
    };
    let mut search = Deletion { soft, conflicts, necessary: Vec::new(), smallest: None };
    match (search.run(new_space), search.smallest) {
        (Ok(()), None) => Ok(Mus::Satisfiable),
        (Ok(()), Some(_)) => Ok(Mus::Minimal(search.necessary)),
        (Err(Halt::OverBudget), smallest) => Ok(Mus::OverBudget(smallest)),
        (Err(Halt::Failed(Failure::Interrupted(_))), Some(set)) => Ok(Mus::Interrupted(set)),
        (Err(Halt::Failed(failure)), _) => Err(failure),
    }
}

enum Halt {
    OverBudget,
    Failed(Failure),
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

struct Deletion<'a> {
    soft: &'a [Soft],
    /// What is left of the budget.
    conflicts: Option<u64>,
    /// The constraints that are known to belong to the result.
    necessary: Vec<usize>,
    /// The smallest unsatisfiable subset so far.
    smallest: Option<Vec<usize>>,
}

impl Deletion<'_> {
    fn run(&mut self, new_space: impl Fn() -> Result<Space, Failure>) -> Result<(), Halt> {
        let soft = self.soft;
        let mut facts: Vec<usize> = (0..soft.len()).collect();
        facts.sort_by_key(|&index| std::cmp::Reverse(soft[index].rank));
        let mut facts_soft = new_space()?;
        self.smallest = self.core(&mut facts_soft, &facts)?;
        if self.smallest.is_none() {
            return Ok(());
        }

        let mut others = facts.split_off(facts.partition_point(|&i| soft[i].rank == Soft::FACT));
        let mut facts_hard = new_space()?;
        facts.iter().for_each(|&fact| fix(&mut facts_hard, soft[fact].selector));
        while let Some(least) = others.last().map(|&index| soft[index].rank) {
            let candidates = others.split_off(others.partition_point(|&i| soft[i].rank > least));
            self.delete(&mut facts_hard, &facts, &others, candidates)?;
        }
        self.necessary.iter().for_each(|&index| fix(&mut facts_soft, soft[index].selector));
        self.delete(&mut facts_soft, &[], &[], facts)
    }

    /// Keeps only the candidates that are necessary beside the `fixed` and the `assumed` ones.
    /// Together with those and the necessary ones so far, the candidates are unsatisfiable.
    fn delete(
        &mut self,
        space: &mut Space,
        fixed: &[usize],
        assumed: &[usize],
        mut candidates: Vec<usize>,
    ) -> Result<(), Halt> {
        // Trying without all of them first takes one step where none is necessary.
        let mut dropped = candidates.len();
        while !candidates.is_empty() {
            let trial = [assumed, &candidates[..candidates.len() - dropped]].concat();
            if let Some(core) = self.core(space, &trial)? {
                let used: FxHashSet<usize> = core.iter().copied().collect();
                for unused in candidates.extract_if(.., |index| !used.contains(index)) {
                    if self.soft[unused].is_pure {
                        fix(space, !self.soft[unused].selector);
                    }
                }
                let size = fixed.len() + self.necessary.len() + core.len();
                if self.smallest.as_ref().is_none_or(|smallest| size < smallest.len()) {
                    self.smallest = Some([fixed, &self.necessary, &core].concat());
                }
            } else if let Some(index) = candidates.pop_if(|_| dropped == 1) {
                fix(space, self.soft[index].selector);
                self.necessary.push(index);
            }
            dropped = 1;
        }
        Ok(())
    }

    /// Those of the constraints that a refutation used, if they cannot all hold.
    fn core(&mut self, space: &mut Space, subset: &[usize]) -> Result<Option<Vec<usize>>, Halt> {
        let solver = &mut space.solver;
        let lits: Vec<_> = subset.iter().map(|&i| solver.lit(self.soft[i].selector)).collect();
        let before = solver.conflicts();
        solver.set_conflict_budget(self.conflicts);
        let outcome = solver.solve(&lits)?;
        self.conflicts =
            self.conflicts.map(|left| left.saturating_sub(solver.conflicts() - before));
        match outcome {
            Outcome::Model => Ok(None),
            Outcome::Exhausted => {
                // Selectors that are one literal of the solver count once.
                let mut core: FxHashSet<_> = solver.core().iter().copied().collect();
                let used = subset.iter().zip(&lits).filter(|(_, lit)| core.remove(lit));
                Ok(Some(used.map(|(&index, _)| index).collect()))
            }
            Outcome::Paused => Err(Halt::OverBudget),
        }
    }
}

fn fix(space: &mut Space, literal: Literal) {
    space.solver.add_clause(&[space.solver.lit(literal)]);
}
