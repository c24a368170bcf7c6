//! One thread's share of an enumeration. It can be resumed after its visitor has broken off.

use std::ops::ControlFlow::{Break, Continue};

use acsolver_ir::{Failure, Interrupted};

use super::blocking::Blocking;
use super::conquer::Conquer;
use super::lister::{Lister, Visitor};
use super::shared::{Part, Shared};
use crate::{Backend, Step};

/// What a worker does for the part that it has taken from the queue.
enum Task {
    Portfolio(Box<Blocking>),
    Cubes,
    /// Nothing is left of it but the lister's branch, if that has one.
    Done,
}

pub(super) struct Worker<S> {
    index: usize,
    /// It lists branches. It also finds the supports of a portfolio, or checks those of cubes.
    lister: Lister<S>,
    /// Whether it has the blocks of a portfolio, which make it unfit for anything else.
    has_blocks: bool,
    conquer: Option<Conquer<S>>,
    task: Option<Task>,
    /// The counters of a solver that has been replaced.
    statistics: Vec<(&'static str, u64)>,
}

impl<S: Backend> Worker<S> {
    pub(super) fn new(shared: &Shared<'_, S>, index: usize) -> Result<Self, Failure> {
        let (lister, statistics) = (Lister::new(shared, index)?, Vec::new());
        Ok(Self { index, lister, has_blocks: false, conquer: None, task: None, statistics })
    }

    /// Visits answers until none is left, or `visit` breaks. A cancelled queue interrupts it.
    pub(super) fn resume(&mut self, shared: &Shared<'_, S>, visit: &mut Visitor<'_, S>) -> Step {
        while self.lister.list(shared, visit)?.is_continue() {
            let Self { lister, conquer, task, .. } = self;
            let (support, origin) = match (task, conquer) {
                (Some(Task::Portfolio(blocking)), _) => (blocking.next(lister, shared)?, lister),
                (Some(Task::Cubes), Some(cubes)) => {
                    (cubes.next(lister, shared)?, &mut cubes.lister)
                }
                (Some(_), _) => (None, lister),
                (None, _) => {
                    let Some(part) = shared.queue.take() else {
                        return shared
                            .queue
                            .is_complete()
                            .then_some(Continue(()))
                            .ok_or(Interrupted.into());
                    };
                    self.task = Some(self.begin(part, shared)?);
                    continue;
                }
            };
            match support {
                Some(support) if !origin.is_settled() => self.lister.enter_support(support),
                Some(support) if origin.offer(&support, shared, visit)?.is_break() => break,
                Some(_) => {}
                None => {
                    self.task = None;
                    shared.queue.finish();
                }
            }
        }
        Ok(Break(()))
    }

    fn begin(&mut self, part: Part, shared: &Shared<'_, S>) -> Result<Task, Failure> {
        Ok(match part {
            Part::Portfolio(_) if shared.found.is_closed() => Task::Done,
            Part::Portfolio(exchange) => {
                self.has_blocks = true;
                Task::Portfolio(Blocking::new(&self.lister, exchange, self.index, shared).into())
            }
            Part::Branch(branch) => {
                self.forget_blocks(shared)?;
                self.lister.enter(branch);
                Task::Done
            }
            Part::Cube(cube) => {
                self.forget_blocks(shared)?;
                let conquer = match &mut self.conquer {
                    Some(conquer) => conquer,
                    absent => absent.insert(Conquer::new(shared, self.index, &mut self.lister)?),
                };
                conquer.add(cube);
                Task::Cubes
            }
        })
    }

    fn forget_blocks(&mut self, shared: &Shared<'_, S>) -> Result<(), Failure> {
        if std::mem::take(&mut self.has_blocks) {
            let old = std::mem::replace(&mut self.lister, Lister::new(shared, self.index)?);
            self.statistics.extend(old.solver.statistics());
        }
        Ok(())
    }

    /// The counters of its solvers, one after another.
    pub(super) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let listers = [&self.lister].into_iter().chain(self.conquer.as_ref().map(|it| &it.lister));
        self.statistics
            .iter()
            .copied()
            .chain(listers.flat_map(|it| it.solver.statistics()))
            .collect()
    }
}
