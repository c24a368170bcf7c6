//! A copy of the engine's clauses, with unit propagation and failed-literal probing on it.
//!
//! The copy is made on first use, so a program without candidates for structure does not pay.

use acsolver_engine::{Lit, Solver, Table};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::parameters::{LONGEST_CLAUSE, PROBING_EFFORT, PROBING_EFFORT_PER_CLAUSE};

#[derive(Default)]
pub(crate) struct Clauses(Option<Index>);

impl Clauses {
    pub(crate) fn of(&mut self, solver: &Solver) -> &mut Index {
        self.0.get_or_insert_with(|| Index::new(solver))
    }
}

/// The clauses that level 0 does not satisfy, without their false literals.
pub(crate) struct Index {
    clauses: Table<Lit>,
    occurrences: Table<u32>,
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    /// The clauses that may still be visited: for the current question, and for all.
    effort: usize,
    total_effort: usize,
    consequences: FxHashMap<Lit, FxHashSet<Lit>>,
}

impl Index {
    fn new(solver: &Solver) -> Self {
        let (assignment, mut clauses, mut count) = (solver.assignment(), Table::default(), 0);
        solver.for_each_clause(|clause| {
            if !clause.iter().any(|&lit| assignment.is_fixed(lit)) {
                count = 1 + clauses
                    .push(clause.iter().copied().filter(|&lit| !assignment.is_fixed(!lit)));
            }
        });
        let lits = 2 * solver.var_count();
        let occurrences =
            Table::group(lits, clauses.pairs().map(|(row, lit)| (lit.index(), row as u32)));
        Self {
            clauses,
            occurrences,
            is_true: vec![false; lits],
            trail: Vec::new(),
            effort: 0,
            total_effort: 50 * PROBING_EFFORT + count * PROBING_EFFORT_PER_CLAUSE,
            consequences: FxHashMap::default(),
        }
    }

    pub(crate) fn containing(&self, lit: Lit) -> impl ExactSizeIterator<Item = &[Lit]> {
        self.occurrences[lit.index()].iter().map(|&clause| &self.clauses[clause as usize])
    }

    /// Whether a short chain of binary clauses leads from one literal to another.
    pub(crate) fn implies(&mut self, premise: Lit, conclusion: Lit) -> bool {
        if premise == conclusion || conclusion == Lit::TRUE {
            return true;
        }
        if !self.consequences.contains_key(&premise) {
            let (mut reached, mut layer) = (FxHashSet::default(), vec![premise]);
            for _ in 0..3 {
                let binaries =
                    layer.iter().flat_map(|&lit| self.containing(!lit).map(move |c| (lit, c)));
                let others =
                    binaries.take(PROBING_EFFORT).filter_map(|(lit, clause)| match *clause {
                        [a, b] => Some(if a == !lit { b } else { a }),
                        _ => None,
                    });
                layer = others.filter(|&lit| reached.insert(lit)).collect();
            }
            self.consequences.insert(premise, reached);
        }
        self.consequences[&premise].contains(&conclusion)
    }

    /// Whether probing shows that one of some literals is true in every model.
    pub(crate) fn is_covered(&mut self, lits: &[Lit]) -> bool {
        let granted = PROBING_EFFORT.min(self.total_effort);
        self.effort = granted;
        let is_covered = !lits.iter().all(|&lit| self.assume(!lit)) || self.probe(lits);
        self.undo(0);
        self.total_effort -= granted - self.effort;
        is_covered
    }

    /// Tries to falsify each literal that shares a short clause with the false ones. Returns whether
    /// the literals that fail lead to a conflict.
    fn probe(&mut self, falsified: &[Lit]) -> bool {
        let short = falsified
            .iter()
            .flat_map(|&lit| self.containing(lit))
            .filter(|c| c.len() <= LONGEST_CLAUSE);
        let open = short
            .take(self.effort)
            .filter(|clause| !clause.iter().any(|lit| self.is_true[lit.index()]));
        let mut candidates: Vec<_> = open.flatten().copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        let mut has_failed = true;
        while std::mem::take(&mut has_failed) {
            for &lit in &candidates {
                if self.effort > 0 && !self.is_true[lit.index()] && !self.is_true[(!lit).index()] {
                    let mark = self.trail.len();
                    let fails = !self.assume(!lit);
                    self.undo(mark);
                    if fails && !self.assume(lit) {
                        return true;
                    }
                    has_failed |= fails;
                }
            }
        }
        false
    }

    /// Propagates a literal for as long as the effort lasts. Returns false on a conflict.
    fn assume(&mut self, lit: Lit) -> bool {
        let Self { clauses, occurrences, is_true, trail, effort, .. } = self;
        if is_true[lit.index()] || is_true[(!lit).index()] {
            return is_true[lit.index()];
        }
        let mut next = trail.len();
        is_true[lit.index()] = true;
        trail.push(lit);
        while let Some(&lit) = trail.get(next) {
            next += 1;
            for &clause in &occurrences[(!lit).index()] {
                let Some(rest) = effort.checked_sub(1) else { return true };
                *effort = rest;
                let mut left =
                    clauses[clause as usize].iter().filter(|&&lit| !is_true[(!lit).index()]);
                match (left.next(), left.next()) {
                    (None, _) => return false,
                    (Some(&unit), None) if !is_true[unit.index()] => {
                        is_true[unit.index()] = true;
                        trail.push(unit);
                    }
                    _ => {}
                }
            }
        }
        true
    }

    fn undo(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|lit| self.is_true[lit.index()] = false);
    }
}
