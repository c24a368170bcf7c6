//! Enumerates the supports that are minimal by inclusion.
//!
//! A solver that decides the selectors first, and false, meets a minimal support at once; a clause
//! then blocks it with its supersets. What is left has the same minimal supports, less that one.
//!
//! Members do not partition the space, since a support that is minimal among those with some rule
//! would have to be checked against the rest, at the cost of finding it again. To *exclude* a rule
//! keeps minimality. So each member blocks what the others send, and one that finds a support too
//! late steps aside, by excluding a rule of it for as long as that leaves it any. It takes the rule
//! that its search fixed first, and so leaves the other a whole branch. Every find is globally
//! minimal, and no member runs out of work before the rest.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use acsolver_engine::Lit;
use acsolver_ir::Failure;
use crossbeam::channel::{Receiver, Sender, unbounded};
use crossbeam::utils::CachePadded;

use super::claims::Claims;
use super::member::Member;
use super::runs::Runs;
use super::team::{Ending, Team};
use crate::rules::{negated, outside};
use crate::{Backend, Step};

/// Ascending rules.
type Rules = Arc<[usize]>;

/// The clauses of so many supports, and of one for each rule, are worth a sweep of all clauses.
const SWEPT: usize = 500;
/// A member keeps at most so many supports to itself, in the hope that a run will cover them.
const WITHHELD: usize = 2048;

/// Rules such that all minimal supports that contain them are claimed.
#[derive(Clone)]
enum Block {
    Support(Rules),
    Run(Rules),
}

/// Where a member gets what the others have found.
struct Inbox {
    sender: Sender<Block>,
    receiver: Receiver<Block>,
    /// Another member has met a claimed support, and wants all that are withheld.
    is_pressed: AtomicBool,
}

struct Hunt<'a, S> {
    team: &'a Team<'a, S>,
    claims: Claims,
    inboxes: Vec<Inbox>,
    /// The number of members that may be listing answers; and whether all supports are claimed.
    listing: CachePadded<AtomicUsize>,
    exhausted: AtomicBool,
}

/// One member's share of the hunt.
struct Hunter<'a, 'm, S> {
    hunt: &'a Hunt<'a, S>,
    index: usize,
    member: &'a mut Member<'m, S>,
    runs: Runs,
    withheld: VecDeque<Rules>,
    /// The number of supports, and the clauses of the runs, that are blocked since the last sweep.
    unswept: (usize, Vec<Vec<Lit>>),
}

pub(super) fn enumerate<S: Backend>(team: &Team<'_, S>) {
    let inbox = |(sender, receiver)| Inbox { sender, receiver, is_pressed: false.into() };
    let hunt = Hunt {
        team,
        claims: Claims::default(),
        inboxes: (0..team.size).map(|_| inbox(unbounded())).collect(),
        listing: Default::default(),
        exhausted: false.into(),
    };
    let work = |index, member: &mut Member<'_, S>| {
        let (runs, (withheld, unswept)) = (Runs::new(member.selectors.len()), Default::default());
        Hunter { hunt: &hunt, index, member, runs, withheld, unswept }.work()
    };
    team.run(work, || ());
}

impl<S: Backend> Hunt<'_, S> {
    /// Ends the hunt if all supports are claimed and listed.
    fn conclude(&self) {
        if self.exhausted.load(Ordering::SeqCst) && self.listing.load(Ordering::SeqCst) == 0 {
            self.team.end(Ending::Complete);
        }
    }

    fn others(&self, member: usize) -> impl Iterator<Item = &Inbox> {
        self.inboxes[..member].iter().chain(&self.inboxes[member + 1..])
    }
}

impl<S: Backend> Hunter<'_, '_, S> {
    fn work(&mut self) -> Result<(), Failure> {
        let hunt = self.hunt;
        let order = negated(&self.member.selectors);
        self.member.solver.maximise(&order);
        let mut excluded = Vec::new();
        while !hunt.team.is_leaving() {
            self.exchange();
            if !self.member.solver.solve(&excluded)? {
                if self.member.solver.core().is_empty() {
                    hunt.exhausted.store(true, Ordering::SeqCst);
                    break;
                }
                excluded.clear();
                continue;
            }
            let support = Rules::from(self.member.support());
            hunt.listing.fetch_add(1, Ordering::SeqCst);
            if hunt.team.size == 1 || hunt.claims.claim(&support) {
                if self.list(&support, &order)?.is_break() {
                    break;
                }
                self.withheld.extend((hunt.team.size > 1).then(|| support.clone()));
            } else {
                hunt.others(self.index).for_each(|it| it.is_pressed.store(true, Ordering::Relaxed));
                let depth = |&lit: &Lit| Some((self.member.solver.depth(lit)?, lit));
                excluded.extend(
                    support.iter().map(|&rule| &order[rule]).filter_map(depth).min().map(|it| it.1),
                );
            }
            hunt.listing.fetch_sub(1, Ordering::SeqCst);
            hunt.conclude();
            let ended = self.runs.push(&support);
            self.block(&Block::Support(support));
            ended.map_or(Ok(()), |common| self.close_run(&common))?;
        }
        hunt.conclude();
        Ok(())
    }

    /// Hands over the answers of the support at which the solver stands.
    fn list(&mut self, support: &[usize], order: &[Lit]) -> Step {
        let member = &mut *self.member;
        if member.solver.is_settled_by(order) {
            return member.offer(support);
        }
        let mut exactly = outside(&member.selectors, support);
        exactly.extend(support.iter().map(|&rule| member.selectors[rule]));
        member.list(&exactly, Some(support))
    }

    fn exchange(&mut self) {
        let inbox = &self.hunt.inboxes[self.index];
        inbox.receiver.try_iter().for_each(|block| self.block(&block));
        let is_pressed = inbox.is_pressed.load(Ordering::Relaxed)
            && inbox.is_pressed.swap(false, Ordering::Relaxed);
        while self.withheld.len() > if is_pressed { 0 } else { WITHHELD }
            && let Some(support) = self.withheld.pop_front()
        {
            self.send(&Block::Support(support));
        }
    }

    fn send(&self, block: &Block) {
        for inbox in self.hunt.others(self.index) {
            inbox.sender.send(block.clone()).expect("the hunt holds the receivers");
        }
    }

    fn block(&mut self, block: &Block) {
        let (Block::Support(rules) | Block::Run(rules)) = block;
        let mut clause: Vec<_> = rules.iter().map(|&rule| !self.member.selectors[rule]).collect();
        self.member.solver.add_clause(&clause);
        match block {
            Block::Support(_) => self.unswept.0 += 1,
            Block::Run(_) => {
                // Rules may share a selector.
                clause.sort_unstable();
                clause.dedup();
                self.unswept.1.push(clause);
            }
        }
    }

    /// Blocks the common rules of a run, if no support that is left has them all.
    fn close_run(&mut self, common: &[usize]) -> Result<(), Failure> {
        let Member { solver, selectors, .. } = &mut *self.member;
        if solver.refutes(&Vec::from_iter(common.iter().map(|&rule| selectors[rule])))? {
            let is_blamed = |rule: &usize| solver.core().contains(&selectors[*rule]);
            let rules: Rules = common.iter().copied().filter(is_blamed).collect();
            self.withheld.retain(|support| !rules.iter().all(|rule| support.contains(rule)));
            let run = Block::Run(rules);
            self.block(&run);
            self.send(&run);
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
