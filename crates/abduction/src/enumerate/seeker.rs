//! One member's search for the next minimal support.
//!
//! A solver that decides the selectors first, and false, meets one *directly*. Where the program is
//! hard, it may refute a long series of ever weaker problems on the way. So it takes turns with
//! *shrinking*: a free search for any support, and then a direct one among the rules of that.
//! Its own assumptions all exclude rules, which keeps minimality.

use acsolver_engine::Lit;
use acsolver_ir::Failure;

use super::Support;
use super::member::Member;
use super::turns::Turns;
use crate::Backend;
use crate::rules::{negated, outside};

pub(super) enum Progress {
    /// The solver stands at a minimal support.
    Found,
    /// The search is long, and lets the caller attend to the other members.
    Paused,
    Exhausted,
}

pub(super) struct Seeker {
    /// The negated selectors.
    unused: Vec<Lit>,
    /// The order in which the direct search decides them when it gets its turn back on a hard program.
    order: Vec<Lit>,
    /// The rules by their negated selectors, ascending.
    by_unused: Vec<(Lit, usize)>,
    /// The latest support, kept for its capacity.
    found: Vec<usize>,
    /// Assumptions that keep out of the others' way.
    aside: Vec<Lit>,
    /// Assumptions that keep within the support that is being shrunk.
    within: Option<Vec<Lit>>,
    /// Those of the latest search.
    assumptions: Vec<Lit>,
    turns: Turns,
    /// Whether the solver decides the selectors when it likes.
    is_free: bool,
}

impl Seeker {
    pub(super) fn new(selectors: &[Lit]) -> Self {
        let (unused, turns) = (negated(selectors), Turns::new());
        let mut by_unused: Vec<_> = unused.iter().copied().zip(0..).collect();
        by_unused.sort_unstable();
        let (found, aside, assumptions) = Default::default();
        let (order, within) = (unused.clone(), None);
        Self { unused, order, by_unused, found, aside, within, assumptions, turns, is_free: true }
    }

    /// Gives one of several members an order of its own for hard programs, on which two with the same
    /// order would refute the same problems side by side.
    pub(super) fn vary(mut self, member: usize, members: usize) -> Self {
        let start = self.order.len() * (member / 2) / members.div_ceil(2);
        self.order.rotate_left(start);
        if member % 2 == 1 {
            self.order.reverse();
        }
        self
    }

    /// Has the direct search decide the rules in this order, if it has the turn.
    pub(super) fn reorder(&self, solver: &mut impl Backend, rules: &[usize]) {
        if !self.is_free {
            solver.maximise(&rules.iter().map(|&rule| self.unused[rule]).collect::<Vec<_>>());
        }
    }

    /// Searches for a support that is minimal among those in which `scope` holds.
    pub(super) fn advance(
        &mut self,
        member: &mut Member<'_, impl Backend>,
        scope: &[Lit],
    ) -> Result<Progress, Failure> {
        loop {
            let shrinks = !self.turns.is_direct() && self.within.is_some();
            let is_free = !self.turns.is_direct() && !shrinks;
            if std::mem::replace(&mut self.is_free, is_free) != is_free {
                let order = if self.turns.is_hard() { &self.order } else { &self.unused };
                member.solver.maximise(if is_free { &[] } else { order });
            }
            let own = self.within.as_ref().filter(|_| shrinks).unwrap_or(&self.aside);
            scope.clone_into(&mut self.assumptions);
            self.assumptions.extend(own);
            match member.solver.solve_for_a_while(&self.assumptions)? {
                None => {
                    self.turns.pause();
                    return Ok(Progress::Paused);
                }
                Some(false) if own.is_empty() || member.solver.core().is_empty() => {
                    return Ok(Progress::Exhausted);
                }
                Some(false) if shrinks => self.within = None,
                Some(false) => self.aside.clear(),
                Some(true) if is_free => {
                    self.within = Some(outside(&member.selectors, &member.support()));
                }
                Some(true) => {
                    self.within.take_if(|_| shrinks);
                    self.turns.reward();
                    return Ok(Progress::Found);
                }
            }
        }
    }

    /// The support that was just found. Reading it costs by its size, not by the number of rules.
    pub(super) fn support(&mut self, member: &Member<'_, impl Backend>) -> Support {
        let Some(failed) = member.solver.failed() else { return member.support().into() };
        self.found.clear();
        for lit in failed {
            let from = &self.by_unused[self.by_unused.partition_point(|it| it.0 < lit)..];
            self.found.extend(from.iter().take_while(|it| it.0 == lit).map(|it| it.1));
        }
        self.found.sort_unstable();
        self.found.dedup();
        debug_assert_eq!(self.found, member.support());
        self.found[..].into()
    }

    /// Whether the support that was just found is known to have one answer.
    pub(super) fn is_settled(&self, solver: &impl Backend) -> bool {
        solver.is_settled_by(&self.unused)
    }

    /// Whether a short search shows that no support is left in which these selectors hold. If so, the
    /// solver has a core of them.
    ///
    /// Where only its own exclusions hide the rest of them, it lifts those. They would cut the
    /// following runs short too, and none could be closed.
    pub(super) fn refutes(
        &mut self,
        solver: &mut impl Backend,
        common: &[Lit],
    ) -> Result<bool, Failure> {
        if !solver.refutes(&[&self.aside, common].concat())? {
            return Ok(false);
        }
        let blamed: Vec<_> =
            solver.core().iter().copied().filter(|it| !common.contains(it)).collect();
        if blamed.is_empty() || solver.refutes(common)? {
            return Ok(true);
        }
        self.aside.retain(|lit| !blamed.contains(lit));
        Ok(false)
    }

    /// Excludes a rule of the support that was just found, for as long as that leaves any. It takes
    /// the one that the search fixed first, and so leaves a whole branch to whoever was there before.
    pub(super) fn step_aside(&mut self, solver: &impl Backend, support: &[usize]) {
        let unused = support.iter().map(|&rule| self.unused[rule]);
        let first = unused.filter_map(|lit| Some((solver.depth(lit)?, lit))).min();
        self.aside.extend(first.map(|(_, lit)| lit));
    }
}
