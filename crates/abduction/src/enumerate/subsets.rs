//! Enumerates the supports that are minimal by inclusion.
//!
//! A clause blocks each support that is found, with its supersets. What is left has the same minimal
//! supports, less that one.
//!
//! At first, members do not partition the space, since a support that is minimal among those with some rule
//! would have to be checked against the rest, at the cost of finding it again. Each blocks what the
//! others send, and one that finds a support too late steps aside. Every find is globally minimal,
//! and no member runs out of work before the rest. Long searches also share their lemmas. Once all
//! supports are claimed, members help to list the answers of the last ones.
//!
//! That *hunt* is the faster as long as its blocks are few, or runs cover them. Once they clog a
//! solver, it is called off, and the rest is left to the partition of `surveyor`.

use std::ops::ControlFlow;
use std::sync::Arc;

use acsolver_engine::Lit;
use acsolver_ir::Failure;

use super::Support;
use super::claims::Claims;
use super::handover::{Handover, Ledger};
use super::member::Member;
use super::post::{Message, Port, Post};
use super::runs::Runs;
use super::seeker::{Progress, Seeker};
use super::tasks::Task;
use super::team::Team;
use crate::{Backend, Step};

/// A sweep waits for this multiple of the bearable blocks, since it leaves some of them.
const SWEEP_WAIT: usize = 2;

struct Hunt<'a, S> {
    team: &'a Team<'a, S>,
    /// A single member needs none.
    claims: Option<Claims>,
    post: Post,
    handover: Handover,
}

/// One member's share of the hunt.
struct Hunter<'a, S: Backend> {
    hunt: &'a Hunt<'a, S>,
    index: usize,
    member: Member<'a, S>,
    seeker: Seeker,
    port: Port<'a>,
    runs: Runs,
    ledger: Ledger,
    /// The clauses of the runs since the last sweep.
    unswept: Vec<Vec<Lit>>,
    /// How many more supports are to be blocked before the next.
    until_sweep: usize,
}

pub(super) fn enumerate<S: Backend>(team: &Team<'_, S>) {
    let (claims, post) = ((team.size > 1).then(|| Claims::new(team.size)), Post::new(team.size));
    let hunt = Hunt { team, claims, post, handover: Handover::new() };
    team.run(|index| {
        Hunter::new(&hunt, index)?.work()?;
        // The hunter's solver has blocked the supports whose answers are left.
        if team.is_leaving() { Ok(()) } else { Member::new(team, team.solver(index)?).help(index) }
    });
}

impl<'a, S: Backend> Hunter<'a, S> {
    fn new(hunt: &'a Hunt<'a, S>, index: usize) -> Result<Self, Failure> {
        let member = Member::new(hunt.team, hunt.team.solver(index)?);
        let seeker = Seeker::new(&member.selectors).vary(index, hunt.team.size);
        let runs = Runs::new(member.selectors.len());
        let (port, ledger) = (hunt.post.port(index), Ledger::default());
        let (unswept, until_sweep) = (Vec::new(), member.solver.bearable_blocks());
        Ok(Self { hunt, index, member, seeker, port, runs, ledger, unswept, until_sweep })
    }

    fn work(mut self) -> Result<(), Failure> {
        let Hunt { team, handover, .. } = self.hunt;
        // Its own task keeps the enumeration open while it lists what it has claimed.
        team.tasks.begin();
        handover.join();
        while !handover.is_over() {
            if team.is_leaving() {
                return Ok(());
            }
            self.port.exchange().for_each(|message| self.take_in(&message));
            match self.seeker.advance(&mut self.member, &[])? {
                Progress::Found if self.bag()?.is_break() => return Ok(()),
                Progress::Found if self.member.solver.is_clogged() => handover.call_off(),
                Progress::Paused if team.size > 1 => {
                    self.port.pause(|| self.member.solver.take_lemmas());
                }
                Progress::Exhausted if handover.exhaust() => team.end_task(),
                _ => {}
            }
        }
        if let Some(rest) = handover.leave(self.ledger) {
            tracing::debug!(listed = rest.listed.len(), "dividing the supports into cubes");
            team.tasks.give(Task::Cube(rest));
            team.end_task();
        }
        team.end_task();
        Ok(())
    }

    /// Lists the support at which the solver stands, unless another member does, and blocks it.
    fn bag(&mut self) -> Step {
        let support = self.seeker.support(&self.member);
        if self.hunt.claims.as_ref().is_some_and(|claims| !claims.claim(self.index, &support)) {
            self.port.press();
            self.seeker.step_aside(&self.member.solver, &support);
        } else if self.list(&support)?.is_break() {
            return Ok(ControlFlow::Break(()));
        } else {
            self.ledger.add_support(support.clone());
        }
        self.port.send_support(&support);
        let ended = self.runs.push(&support);
        self.take_in(&Message::Support(support));
        ended.map_or(Ok(()), |common| self.close_run(&common))?;
        Ok(ControlFlow::Continue(()))
    }

    fn list(&mut self, support: &Support) -> Step {
        match self.seeker.is_settled(&self.member.solver) {
            true => self.member.offer(support),
            false => self.member.list_support(support),
        }
    }

    fn take_in(&mut self, message: &Message) {
        match message {
            Message::Support(rules) => {
                self.block(rules);
                self.until_sweep = self.until_sweep.saturating_sub(1);
            }
            Message::Run(rules) => {
                let mut clause = self.block(rules);
                // Rules may share a selector.
                clause.sort_unstable();
                clause.dedup();
                self.unswept.push(clause);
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
        let applied: Vec<_> = common.iter().map(|&rule| selectors[rule]).collect();
        if self.seeker.refutes(solver, &applied)? {
            let is_blamed = |rule: &usize| solver.core().contains(&selectors[*rule]);
            let rules: Arc<[_]> = common.iter().copied().filter(is_blamed).collect();
            self.port.send_run(&rules);
            self.ledger.add_run(rules.clone());
            self.take_in(&Message::Run(rules));
            self.runs.close();
            self.seeker.reorder(&mut self.member.solver, &self.runs.by_steadiness());
        } else {
            self.runs.charge();
        }
        if self.until_sweep == 0 && !self.unswept.is_empty() {
            let solver = &mut self.member.solver;
            solver.drop_subsumed(&std::mem::take(&mut self.unswept));
            self.until_sweep = SWEEP_WAIT * solver.bearable_blocks();
        }
        Ok(())
    }
}
