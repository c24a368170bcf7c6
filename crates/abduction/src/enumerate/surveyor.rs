//! Lists the minimal supports cube by cube, where the clauses that block them all would clog a solver.
//!
//! A cube is split once it has had its share of finds, and its blocks are forgotten when it is done.
//! So a support costs the same however many there are, and no member refutes another's part.
//!
//! The price is a check. What is minimal among the supports with a cube's included rules may do
//! without one of those, so a *judge* without blocks shrinks each candidate. A smaller support belongs
//! to another cube, which lists it; here it is only blocked.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};

use acsolver_engine::Lit;
use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;

use super::Support;
use super::cube::Cube;
use super::member::Member;
use super::seeker::{Progress, Seeker};
use super::tasks::Task;
use super::team::Team;
use crate::rules::negated;
use crate::{Backend, Step};

/// A cube is split without a search if it has so many shares of listed supports.
const INHERITED_SHARES: usize = 4;
/// A new cube is told of so many shares of foreign supports.
const FOREIGN_SHARES: usize = 16;
/// The lemmas of patches hold in all cubes. They are kept until they have so many literals.
const KEPT_LITERALS: usize = 100_000;

pub(super) struct Surveyor<'a, S: Backend> {
    team: &'a Team<'a, S>,
    finder: Member<'a, S>,
    seeker: Seeker,
    /// The negated selectors.
    unused: Vec<Lit>,
    /// The rules, those of the latest candidates last, so that the judge keeps most of its assumptions.
    order: Vec<usize>,
    /// The finds after which a cube is split.
    share: usize,
    /// How many more literals of lemmas are kept beyond their cube.
    room: usize,
    /// The cubes that are split off and not given away.
    pending: VecDeque<Cube>,
}

impl<'a, S: Backend> Surveyor<'a, S> {
    pub(super) fn new(
        team: &'a Team<'a, S>,
        index: usize,
        judge: &mut Member<'a, S>,
    ) -> Result<Self, Failure> {
        let finder = Member::new(team, team.solver(index)?);
        let (seeker, unused) = (Seeker::new(&finder.selectors), negated(&finder.selectors));
        judge.solver.maximise(&unused);
        let (order, share) = ((0..unused.len()).collect(), finder.solver.bearable_blocks());
        let (room, pending) = (KEPT_LITERALS, VecDeque::new());
        Ok(Self { team, finder, seeker, unused, order, share, room, pending })
    }

    /// Lists a cube, but for the parts that idle members take.
    pub(super) fn survey(&mut self, cube: Cube, judge: &mut Member<'a, S>) -> Step {
        self.pending.push_back(cube);
        while let Some(cube) = self.pending.pop_back() {
            if self.search(cube, judge)?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    /// Lists the part of a cube that it does not split off.
    fn search(&mut self, mut cube: Cube, judge: &mut Member<'a, S>) -> Step {
        while cube.listed.len() > INHERITED_SHARES * self.share && self.split(&mut cube).is_some() {
        }
        let guard = self.finder.solver.new_lit();
        cube.blocks().for_each(|rules| self.block(guard, rules));
        let mut assumptions = vec![guard];
        assumptions.extend(cube.excluded.iter().map(|&rule| self.unused[rule]));
        assumptions.extend(cube.included.iter().map(|&rule| !self.unused[rule]));
        let mut finds = 0;
        loop {
            if self.team.is_leaving() {
                return Ok(Break(()));
            }
            if self.team.tasks.are_wanted()
                && let Some(oldest) = self.pending.pop_front()
            {
                self.team.tasks.give(Task::Cube(oldest));
            }
            match self.seeker.advance(&mut self.finder, &assumptions)? {
                Progress::Paused => continue,
                Progress::Exhausted => break,
                Progress::Found if self.examine(&mut cube, guard, judge)?.is_break() => {
                    return Ok(Break(()));
                }
                Progress::Found => finds += 1,
            }
            if finds % self.share == 0 {
                assumptions.extend(self.split(&mut cube));
            }
        }
        self.finder.solver.add_clause(&[!guard]);
        self.finder.solver.drop_subsumed(&[vec![!guard]]);
        Ok(Continue(()))
    }

    /// Returns the assumption that keeps to the half that is left.
    fn split(&mut self, cube: &mut Cube) -> Option<Lit> {
        let (rule, other) = cube.split(FOREIGN_SHARES * self.share)?;
        self.pending.push_back(other);
        Some(self.unused[rule])
    }

    /// Lists the candidate at which the finder stands if it is minimal, and blocks it.
    fn examine(&mut self, cube: &mut Cube, guard: Lit, judge: &mut Member<'a, S>) -> Step {
        let support = self.seeker.support(&self.finder);
        if !cube.included.is_empty()
            && let Some(smaller) = self.shrink(&support, &mut judge.solver)?
        {
            self.learn_patches(guard, &judge.solver);
            self.block(guard, &smaller);
            cube.foreign.push(smaller);
            return Ok(Continue(()));
        }
        let flow = match self.seeker.is_settled(&self.finder.solver) {
            true => self.finder.offer(&support)?,
            false => judge.list_support(&support)?,
        };
        self.block(guard, &support);
        cube.listed.push(support);
        Ok(flow)
    }

    /// A minimal support that is a proper subset, if there is one. The judge then stands at it.
    fn shrink(&mut self, support: &[usize], judge: &mut S) -> Result<Option<Support>, Failure> {
        self.order.retain(|&rule| self.finder.solver.value(self.unused[rule]));
        let within: Vec<_> = self.order.iter().map(|&rule| self.unused[rule]).collect();
        self.order.extend(support);
        if !judge.solve(&within)? {
            return Ok(None);
        }
        let is_applied = |rule: &usize| !judge.value(self.unused[*rule]);
        let is_smaller = !support.iter().all(is_applied);
        Ok(is_smaller.then(|| support.iter().copied().filter(is_applied).collect()))
    }

    /// Draws lemmas from the judge's model being smaller than the finder's.
    fn learn_patches(&mut self, guard: Lit, judge: &S) {
        let Some(patches) = self.team.abduction.patches() else { return };
        let finder = &mut self.finder.solver;
        let holds = |solver: &S, literal: Literal| solver.value(solver.lit(literal));
        for lemma in patches.lemmas(&|it| holds(finder, it), &|it| holds(judge, it)) {
            self.room = self.room.saturating_sub(lemma.len());
            let lits = lemma.into_iter().map(|literal| finder.lit(literal));
            let clause: Vec<_> = lits.chain((self.room == 0).then_some(!guard)).collect();
            finder.add_clause(&clause);
        }
    }

    fn block(&mut self, guard: Lit, rules: &[usize]) {
        let not_all = rules.iter().map(|&rule| self.unused[rule]);
        self.finder.solver.add_clause(&Vec::from_iter(not_all.chain([!guard])));
    }
}
