//! Enumerates the supports that are minimal by inclusion.
//!
//! A solver that decides the selectors first, and false, meets a minimal support at once; a clause
//! then blocks it with its supersets. What is left has the same minimal supports, less that one.
//!
//! Members do not partition the space, since a support that is minimal among those with some rule
//! would have to be checked against the rest, at the cost of finding it again. To *exclude* a rule
//! keeps minimality. So each member blocks what the others send, and one that finds a support too
//! late steps aside, by excluding a rule of it for as long as that leaves it any. Every find is
//! globally minimal, and no member runs out of work before the rest.

use std::sync::{Arc, Mutex};

use acsolver_ir::Failure;
use crossbeam::channel::{Receiver, Sender, unbounded};
use rustc_hash::FxHashSet;

use super::member::Member;
use super::team::{Ending, Team, lock};
use crate::Backend;
use crate::rules::{negated, outside};

type Support = Arc<[usize]>;

/// Who lists the answers of a support: the member that claims it first.
#[derive(Default)]
struct Claims {
    supports: FxHashSet<Support>,
    /// The number of supports whose answers are being listed.
    open: usize,
    /// Whether a member has proved that all supports are claimed.
    exhausted: bool,
}

struct Hunt<'a, S> {
    team: &'a Team<'a, S>,
    claims: Mutex<Claims>,
    channels: Vec<(Sender<Support>, Receiver<Support>)>,
}

pub(super) fn enumerate<S: Backend>(team: &Team<'_, S>) {
    let channels = (0..team.size).map(|_| unbounded()).collect();
    let hunt = Hunt { team, claims: Mutex::default(), channels };
    team.run(|index, member| hunt.work(index, member), || ());
}

impl<S: Backend> Hunt<'_, S> {
    fn work(&self, index: usize, member: &mut Member<'_, S>) -> Result<(), Failure> {
        let order = negated(&member.selectors);
        member.solver.maximise(&order);
        let (mut excluded, mut collisions) = (Vec::new(), 0);
        while !self.team.is_leaving() {
            self.channels[index].1.try_iter().for_each(|support| block(member, &support));
            if !member.solver.solve(&excluded)? {
                if member.solver.core().is_empty() {
                    self.update(|claims| claims.exhausted = true);
                    break;
                }
                excluded.clear();
                continue;
            }
            let support = Support::from(member.support());
            if self.claim(index, &support) {
                let flow = if member.solver.is_settled_by(&order) {
                    member.offer(&support)?
                } else {
                    let mut exactly = outside(&member.selectors, &support);
                    exactly.extend(support.iter().map(|&rule| member.selectors[rule]));
                    member.list(&exactly, Some(&support))?
                };
                if flow.is_break() {
                    break;
                }
                self.update(|claims| claims.open -= 1);
            } else {
                excluded.push(order[support[collisions % support.len()]]);
                collisions += 1;
            }
            block(member, &support);
        }
        Ok(())
    }

    fn claim(&self, index: usize, support: &Support) -> bool {
        let mut claims = lock(&self.claims);
        if self.team.size > 1 && !claims.supports.insert(support.clone()) {
            return false;
        }
        claims.open += 1;
        drop(claims);
        for (_, (sender, _)) in self.channels.iter().enumerate().filter(|&(to, _)| to != index) {
            sender.send(support.clone()).expect("the hunt holds the receivers");
        }
        true
    }

    fn update(&self, change: impl FnOnce(&mut Claims)) {
        let mut claims = lock(&self.claims);
        change(&mut claims);
        if claims.exhausted && claims.open == 0 {
            self.team.end(Ending::Complete);
        }
    }
}

fn block(member: &mut Member<'_, impl Backend>, support: &[usize]) {
    let clause: Vec<_> = support.iter().map(|&rule| !member.selectors[rule]).collect();
    member.solver.add_clause(&clause);
}
