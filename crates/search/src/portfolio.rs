//! The workers of one request. Each is a kept one, or is built by the thread that first needs it.

use std::sync::Mutex;

use acsolver_abduction::Abduction;
use acsolver_engine::parallel::lock;
use acsolver_ir::{Failure, Interrupt};

use crate::run::Run;
use crate::space::Space;
use crate::statistics::{self, Counters};
use crate::worker::Worker;

pub(crate) struct Portfolio<'a> {
    run: &'a Run,
    slots: Vec<Mutex<Option<Worker>>>,
    /// Builds the workers that are missing.
    abduction: Option<Abduction<'a, Space>>,
    /// The interrupt of workers that are to be kept. Losing a race must not raise it.
    kept_stop: Option<Interrupt>,
    /// The counters of workers that have been replaced.
    counters: Mutex<Counters>,
}

impl<'a> Portfolio<'a> {
    pub(crate) fn new(
        run: &'a Run,
        abduction: Abduction<'a, Space>,
        kept_stop: Option<Interrupt>,
    ) -> Result<Self, Failure> {
        let mut workers = vec![Some(Worker::new(0, abduction.first_solver()?.0, run))];
        workers.resize_with(run.plan.workers(), || None);
        Ok(Self { abduction: Some(abduction), kept_stop, ..Self::of(run, workers) })
    }

    /// A portfolio of workers that are built already.
    pub(crate) fn of(run: &'a Run, workers: Vec<Option<Worker>>) -> Self {
        let slots = workers.into_iter().map(Mutex::new).collect();
        Self { run, slots, abduction: None, kept_stop: None, counters: Mutex::default() }
    }

    /// For each racer, the interrupt that stops it alone. A worker that is used once stops at once.
    /// A kept one must poll it between its steps, so that it stays usable.
    pub(crate) fn stops(&self) -> Vec<Interrupt> {
        let stop = |slot: &Mutex<Option<Worker>>| match &*lock(slot) {
            Some(worker) if !self.run.plan.is_kept => worker.space.interrupt.clone(),
            _ => self.run.interrupt.child(),
        };
        self.slots[..self.run.plan.racers].iter().map(stop).collect()
    }

    /// Runs a task on a worker that is open for the request. If the worker has to be built, and is
    /// not to be kept, `stop` becomes its interrupt.
    pub(crate) fn with_worker<T>(
        &self,
        index: usize,
        stop: &Interrupt,
        task: impl FnOnce(&mut Worker) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let slot = &mut *lock(&self.slots[index]);
        if let Some(mut spent) = slot.take_if(|worker| !worker.is_usable()) {
            statistics::merge(&mut lock(&self.counters), spent.close(self.run));
        }
        let worker = match slot {
            Some(worker) => worker,
            None => {
                let abduction = self.abduction.as_ref().ok_or(acsolver_ir::Interrupted)?;
                let space = abduction.solver(index, self.kept_stop.as_ref().unwrap_or(stop))?;
                slot.insert(Worker::new(index, space, self.run))
            }
        };
        let result = worker.open(self.run).and_then(|()| task(worker));
        worker.has_failed = result.as_ref().is_err_and(|it| !matches!(it, Failure::Interrupted(_)));
        result
    }

    /// The workers, of which the first is open for the request.
    pub(crate) fn lend_first(self) -> Result<Vec<Option<Worker>>, Failure> {
        self.with_worker(0, &self.run.interrupt, |_| Ok(()))?;
        Ok(self.into_parts().0)
    }

    /// The workers, of which some may still be open, and the counters of those that are gone.
    pub(crate) fn into_parts(self) -> (Vec<Option<Worker>>, Counters) {
        let workers = self.slots.iter().map(|slot| lock(slot).take()).collect();
        (workers, std::mem::take(&mut *lock(&self.counters)))
    }
}
