//! Lists minimal supports by cube-and-conquer (Heule et al., 2011), where they are too many to block.
//!
//! A cube is split once it has a limited number of blocks, and these are forgotten when it is done.
//! So a support costs the same however many there are, and no worker refutes another's part.
//!
//! The price is a check. What is minimal among the supports with a cube's included rules may do
//! without one of those, so a *checker* without blocks shrinks each candidate. A smaller support
//! belongs to another cube, which lists it; here it is only blocked.

use std::collections::VecDeque;

use acsolver_engine::Lit;
use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;

use super::cube::Cube;
use super::lister::Lister;
use super::mcs::{McsSearch, Progress};
use super::shared::{Part, Shared};
use crate::Backend;
use crate::parameters::{INHERITED_BLOCKS, KEPT_LEMMA_LITERALS, Parameters};
use crate::rules::Support;

/// The cube that is being searched.
struct Open {
    cube: Cube,
    /// The literal that guards its blocks, and then the cube's own.
    assumptions: Vec<Lit>,
    /// The candidates since the last split.
    candidates: usize,
    /// The last find, which is blocked only once it has been visited.
    unblocked: Option<Support>,
}

/// One worker's cubes.
pub(super) struct Conquer<S> {
    /// The solver that finds candidates.
    pub(super) lister: Lister<S>,
    mcs: McsSearch,
    /// The rules, those of the latest candidates last, so that the checker keeps most of its
    /// assumptions from one call to the next.
    order: Vec<usize>,
    /// The candidates after which a cube is split.
    limit: usize,
    /// How many more literals of lemmas are kept beyond their cube.
    room: usize,
    open: Option<Open>,
    /// The cubes that are split off and not given away.
    pending: VecDeque<Cube>,
}

impl<S: Backend> Conquer<S> {
    pub(super) fn new(
        shared: &Shared<'_, S>,
        worker: usize,
        checker: &mut Lister<S>,
    ) -> Result<Self, Failure> {
        checker.solver.maximise(&checker.unused);
        let mut lister = Lister::new(shared, worker)?;
        let parameters = Parameters::of(&mut lister.solver);
        // Forgetting the blocks takes a pass over all clauses.
        let words = lister.solver.engine().map_or(0, |engine| engine.clause_words());
        let limit = parameters.cube_blocks + words / parameters.words_per_block;
        let (mcs, order) =
            (McsSearch::new(&lister.selectors, false), (0..lister.unused.len()).collect());
        let (room, open, pending) = (KEPT_LEMMA_LITERALS, None, VecDeque::new());
        Ok(Self { lister, mcs, order, limit, room, open, pending })
    }

    pub(super) fn add(&mut self, cube: Cube) {
        self.pending.push_back(cube);
    }

    /// Moves its solver to the next minimal support of its cubes. Idle workers get the oldest cubes,
    /// which are the largest.
    pub(super) fn next(
        &mut self,
        checker: &mut Lister<S>,
        shared: &Shared<'_, S>,
    ) -> Result<Option<Support>, Failure> {
        while let Some(mut open) = self.open.take().or_else(|| self.open_next()) {
            if let Some(support) = self.search(&mut open, checker, shared)? {
                self.open = Some(open);
                return Ok(Some(support));
            }
            let retired = vec![!open.assumptions[0]];
            self.lister.solver.add_clause(&retired);
            self.lister.solver.drop_subsumed(&[retired]);
        }
        Ok(None)
    }

    fn open_next(&mut self) -> Option<Open> {
        let mut cube = self.pending.pop_back()?;
        while cube.listed.len() > INHERITED_BLOCKS * self.limit && self.split(&mut cube).is_some() {
        }
        let guard = self.lister.solver.new_lit();
        cube.listed.iter().for_each(|support| self.lister.block(support, Some(guard)));
        let mut assumptions = vec![guard];
        assumptions.extend(cube.excluded.iter().map(|&rule| self.lister.unused[rule]));
        assumptions.extend(cube.included.iter().map(|&rule| self.lister.selectors[rule]));
        Some(Open { cube, assumptions, candidates: 0, unblocked: None })
    }

    fn search(
        &mut self,
        open: &mut Open,
        checker: &mut Lister<S>,
        shared: &Shared<'_, S>,
    ) -> Result<Option<Support>, Failure> {
        let guard = open.assumptions[0];
        if let Some(support) = open.unblocked.take() {
            self.lister.block(&support, Some(guard));
            open.cube.listed.push(support);
        }
        loop {
            shared.check()?;
            if open.candidates == self.limit {
                open.candidates = 0;
                open.assumptions.extend(self.split(&mut open.cube));
            }
            if shared.queue.is_wanted()
                && let Some(oldest) = self.pending.pop_front()
            {
                shared.queue.give(Part::Cube(oldest));
            }
            let candidate = match self.mcs.advance(&mut self.lister.solver, &open.assumptions)? {
                Progress::Found(candidate) => candidate,
                Progress::Paused => continue,
                Progress::Exhausted => return Ok(None),
            };
            open.candidates += 1;
            if !open.cube.included.is_empty()
                && let Some(smaller) = self.shrink(&candidate, &mut checker.solver)?
            {
                self.learn_patches(guard, &checker.solver, shared);
                self.lister.block(&smaller, Some(guard));
            } else {
                return Ok(Some(open.unblocked.insert(candidate).clone()));
            }
        }
    }

    /// Returns the assumption that keeps to the half that is left.
    fn split(&mut self, cube: &mut Cube) -> Option<Lit> {
        let (rule, other) = cube.split()?;
        self.pending.push_back(other);
        Some(self.lister.unused[rule])
    }

    /// A minimal support that is a proper subset, if there is one. The checker then stands at it.
    fn shrink(
        &mut self,
        support: &[usize],
        checker: &mut S,
    ) -> Result<Option<Vec<usize>>, Failure> {
        let Lister { solver, unused, .. } = &self.lister;
        self.order.retain(|&rule| solver.value(unused[rule]));
        let within: Vec<_> = self.order.iter().map(|&rule| unused[rule]).collect();
        self.order.extend(support);
        if !checker.solve(&within)? {
            return Ok(None);
        }
        let is_applied = |rule: &usize| !checker.value(unused[*rule]);
        let is_smaller = !support.iter().all(is_applied);
        Ok(is_smaller.then(|| support.iter().copied().filter(is_applied).collect()))
    }

    /// Draws lemmas from the checker's model being smaller than the candidate. They hold in all cubes.
    fn learn_patches(&mut self, guard: Lit, checker: &S, shared: &Shared<'_, S>) {
        let Some(patches) = shared.abduction.patches() else { return };
        let solver = &mut self.lister.solver;
        let holds = |solver: &S, literal: Literal| solver.value(solver.lit(literal));
        for lemma in patches.lemmas(&|it| holds(solver, it), &|it| holds(checker, it)) {
            self.room = self.room.saturating_sub(lemma.len());
            let lits = lemma.into_iter().map(|literal| solver.lit(literal));
            let clause: Vec<_> = lits.chain((self.room == 0).then_some(!guard)).collect();
            solver.add_clause(&clause);
        }
    }
}
