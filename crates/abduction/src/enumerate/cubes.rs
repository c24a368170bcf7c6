//! Enumerates answers where every model has a minimal support, as with the fewest rules.
//!
//! Members then divide the space into cubes of selectors. A cube is split on a rule that some of
//! its models apply and some do not, so that no part is empty. Few models apply any one rule, so
//! the number of rules that splits have forced on a cube is the measure of how small it is.

use std::sync::atomic::{AtomicUsize, Ordering};

use acsolver_engine::Lit;
use acsolver_ir::Failure;
use crossbeam::channel::{Receiver, Sender, unbounded};

use super::member::Member;
use super::team::{Ending, Team};
use crate::Backend;

/// Beyond this many splits for each member, a cube is split only to keep the queue from emptying.
const SPLITS: usize = 64;

#[derive(Clone, Default)]
struct Cube {
    /// Rules, each with whether it is applied.
    rules: Vec<(usize, bool)>,
    /// How many of them a split has forced to be applied.
    depth: u32,
}

struct Queue<'a, S> {
    team: &'a Team<'a, S>,
    /// `None` says that a member has left, and that the next should too.
    sender: Sender<Option<Cube>>,
    receiver: Receiver<Option<Cube>>,
    /// The number of cubes that are not finished.
    open: AtomicUsize,
    splits: AtomicUsize,
}

pub(super) fn enumerate<S: Backend>(team: &Team<'_, S>) {
    let (sender, receiver) = unbounded();
    let queue = Queue { team, sender, receiver, open: 1.into(), splits: 0.into() };
    queue.send(Some(Cube::default()));
    team.run(|_, member| queue.work(member), || queue.send(None));
}

impl Cube {
    fn assumptions(&self, selectors: &[Lit]) -> Vec<Lit> {
        let lit = |&(rule, applied): &(usize, bool)| match applied {
            true => selectors[rule],
            false => !selectors[rule],
        };
        self.rules.iter().map(lit).collect()
    }
}

impl<S: Backend> Queue<'_, S> {
    fn send(&self, cube: Option<Cube>) {
        self.sender.send(cube).expect("the queue holds the receiver");
    }

    fn work(&self, member: &mut Member<'_, S>) -> Result<(), Failure> {
        while let Ok(Some(mut cube)) = self.receiver.recv() {
            while self.is_worth_splitting(&cube) && self.split(member, &mut cube)? {}
            let assumptions = cube.assumptions(&member.selectors);
            if self.team.is_leaving() || member.list(&assumptions, None)?.is_break() {
                break;
            }
            if self.open.fetch_sub(1, Ordering::AcqRel) == 1 {
                self.team.end(Ending::Complete);
                break;
            }
        }
        Ok(())
    }

    fn is_worth_splitting(&self, cube: &Cube) -> bool {
        let members = self.team.size;
        let large =
            cube.depth <= members.ilog2() && self.splits.load(Ordering::Relaxed) < SPLITS * members;
        members > 1 && (large || self.receiver.len() + 1 < members)
    }

    /// Keeps the part of a cube that applies some rule and queues the rest, unless it has just one
    /// support or none.
    fn split(&self, member: &mut Member<'_, S>, cube: &mut Cube) -> Result<bool, Failure> {
        if !member.solver.solve(&cube.assumptions(&member.selectors))? {
            return Ok(false);
        }
        // The rules that the search fixes last are the cheapest to vary, and stay within a cube.
        let depth = |rule| Some((member.solver.depth(member.selectors[rule])?, rule));
        let mut open: Vec<_> = member.support().into_iter().filter_map(depth).collect();
        open.sort_unstable();
        for (_, rule) in open {
            if cube.rules.contains(&(rule, true)) {
                continue;
            }
            let mut rest = cube.clone();
            rest.rules.push((rule, false));
            cube.rules.push((rule, true));
            if member.solver.solve(&rest.assumptions(&member.selectors))? {
                cube.depth += 1;
                self.splits.fetch_add(1, Ordering::Relaxed);
                self.open.fetch_add(1, Ordering::AcqRel);
                self.send(Some(rest));
                return Ok(true);
            }
        }
        Ok(false)
    }
}
