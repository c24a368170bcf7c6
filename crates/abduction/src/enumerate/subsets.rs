//! Enumerates the supports that are minimal by inclusion.
//!
//! A clause blocks each support that is found, with its supersets. What is left has the same minimal
//! supports, less that one.
//!
//! Members do not partition the space, since a support that is minimal among those with some rule
//! would have to be checked against the rest, at the cost of finding it again. Each blocks what the
//! others send, and one that finds a support too late steps aside. Every find is globally minimal,
//! and no member runs out of work before the rest. Long searches also share their lemmas. Once all
//! supports are claimed, members help to list the answers of the last ones.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use acsolver_engine::Lit;
use acsolver_ir::Failure;

use super::Support;
use super::claims::Claims;
use super::member::Member;
use super::post::{Message, Port, Post};
use super::runs::Runs;
use super::seeker::{Progress, Seeker};
use super::team::Team;
use crate::rules::outside;
use crate::{Backend, Step};

/// The clauses of so many supports, and of one for each rule, are worth a sweep of all clauses.
const SWEPT: usize = 500;

struct Hunt<'a, S> {
    team: &'a Team<'a, S>,
    claims: Claims,
    post: Post,
    /// Whether all supports are claimed.
    exhausted: AtomicBool,
}

/// One member's share of the hunt.
struct Hunter<'a, S: Backend> {
    hunt: &'a Hunt<'a, S>,
    member: Member<'a, S>,
    seeker: Seeker,
    port: Port<'a>,
    runs: Runs,
    /// The number of supports, and the clauses of the runs, that are blocked since the last sweep.
    unswept: (usize, Vec<Vec<Lit>>),
}

pub(super) fn enumerate<S: Backend>(team: &Team<'_, S>) {
    let (claims, post) = (Claims::default(), Post::new(team.size));
    let hunt = Hunt { team, claims, post, exhausted: false.into() };
    team.run(|index| {
        Hunter::new(&hunt, index)?.work()?;
        // The hunter's solver has blocked the supports whose answers are left.
        if team.is_leaving() { Ok(()) } else { Member::new(team, team.solver(index)?).help() }
    });
}

impl<'a, S: Backend> Hunter<'a, S> {
    fn new(hunt: &'a Hunt<'a, S>, index: usize) -> Result<Self, Failure> {
        let member = Member::new(hunt.team, hunt.team.solver(index)?);
        let (seeker, runs) = (Seeker::new(&member.selectors), Runs::new(member.selectors.len()));
        Ok(Self { hunt, member, seeker, port: hunt.post.port(index), runs, unswept: (0, vec![]) })
    }

    fn work(mut self) -> Result<(), Failure> {
        let Hunt { team, exhausted, .. } = self.hunt;
        while !team.is_leaving() && !exhausted.load(Ordering::SeqCst) {
            self.port.exchange().for_each(|message| self.take_in(&message));
            match self.seeker.advance(&mut self.member)? {
                Progress::Found if self.bag()?.is_break() => break,
                Progress::Paused if team.size > 1 => {
                    self.port.pause(|| self.member.solver.take_lemmas());
                }
                Progress::Exhausted if !exhausted.swap(true, Ordering::SeqCst) => team.end_task(),
                _ => {}
            }
        }
        Ok(())
    }

    /// Lists the support at which the solver stands, unless another member does, and blocks it.
    fn bag(&mut self) -> Step {
        let Hunt { team, claims, .. } = self.hunt;
        let support = Support::from(self.member.support());
        // The task begins before the claim, from which another member may conclude that all is done.
        team.branches.begin_task();
        if team.size > 1 && !claims.claim(&support) {
            self.port.press();
            self.seeker.step_aside(&self.member.solver, &support);
        } else if self.list(&support)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        team.end_task();
        self.port.send_support(&support);
        let ended = self.runs.push(&support);
        self.take_in(&Message::Support(support));
        ended.map_or(Ok(()), |common| self.close_run(&common))?;
        Ok(ControlFlow::Continue(()))
    }

    fn list(&mut self, support: &Support) -> Step {
        let member = &mut self.member;
        if self.seeker.is_settled(&member.solver) {
            return member.offer(support);
        }
        let mut exactly = outside(&member.selectors, support);
        exactly.extend(support.iter().map(|&rule| member.selectors[rule]));
        member.list(&exactly, Some(support))
    }

    fn take_in(&mut self, message: &Message) {
        match message {
            Message::Support(rules) => {
                self.block(rules);
                self.unswept.0 += 1;
            }
            Message::Run(rules) => {
                let mut clause = self.block(rules);
                // Rules may share a selector.
                clause.sort_unstable();
                clause.dedup();
                self.unswept.1.push(clause);
            }
            Message::Lemmas(lemmas) => self.member.solver.add_lemmas(lemmas),
        }
    }

    /// Returns the clause that it adds.
    fn block(&mut self, rules: &[usize]) -> Vec<Lit> {
        let clause: Vec<_> = rules.iter().map(|&rule| !self.member.selectors[rule]).collect();
        self.member.solver.add_clause(&clause);
        clause
    }

    /// Blocks the common rules of a run, if no support that is left has them all.
    fn close_run(&mut self, common: &[usize]) -> Result<(), Failure> {
        let Member { solver, selectors, .. } = &mut self.member;
        if solver.refutes(&Vec::from_iter(common.iter().map(|&rule| selectors[rule])))? {
            let is_blamed = |rule: &usize| solver.core().contains(&selectors[*rule]);
            let rules: Arc<[_]> = common.iter().copied().filter(is_blamed).collect();
            self.port.send_run(&rules);
            self.take_in(&Message::Run(rules));
        } else {
            self.runs.charge();
        }
        let (supports, runs) = &self.unswept;
        if !runs.is_empty() && *supports >= SWEPT + self.member.selectors.len() {
            self.member.solver.drop_subsumed(&std::mem::take(&mut self.unswept).1);
        }
        Ok(())
    }
}
