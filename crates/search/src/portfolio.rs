//! Runs one task on differently configured spaces, until the first of them is done.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use acsolver_abduction::Abduction;
use acsolver_ir::{Failure, Interrupt};

use crate::Space;
use crate::reporter::Reporter;

const STACK_SIZE: usize = 16 << 20;

/// The space that finished the task first, and its result. It can search on; the others have been
/// stopped, and their work is added to the reporter's statistics.
pub(crate) fn race<T: Send>(
    abduction: &Abduction<'_, Space>,
    reporter: &Reporter<'_>,
    interrupt: &Interrupt,
    task: impl Fn(&mut Space) -> Result<T, Failure> + Sync,
) -> Result<(Space, T), Failure> {
    let (first, first_stop) = abduction.first_solver()?;
    let others = (1..reporter.members).map(|_| interrupt.child());
    let stops: Vec<_> = [first_stop].into_iter().chain(others).collect();
    let first = Mutex::new(Some(first));
    let compete = |member: usize| {
        let mut space = match member {
            0 => lock(&first).take().expect("each member starts once"),
            _ => abduction.solver(member, &stops[member])?,
        };
        match task(&mut space) {
            Ok(outcome) => Ok((space, outcome)),
            Err(failure) => {
                reporter.count(space.solver.statistics());
                Err(failure)
            }
        }
    };
    first_to_finish(&stops, compete, |late| {
        late.iter().for_each(|(space, _)| reporter.count(space.solver.statistics()));
    })
}

/// Runs `task` for the member of each interrupt, the first on this thread. The first result counts
/// and raises the other members' interrupts; theirs go to `discard`.
pub(crate) fn first_to_finish<T: Send>(
    stops: &[Interrupt],
    task: impl Fn(usize) -> T + Sync,
    discard: impl Fn(T) + Sync,
) -> T {
    let (winner, result) = (OnceLock::new(), Mutex::new(None));
    let compete = |member: usize| {
        let finished = task(member);
        if winner.set(member).is_err() {
            return discard(finished);
        }
        let losers = stops.iter().enumerate().filter(|&(other, _)| other != member);
        losers.for_each(|(_, stop)| stop.raise());
        *lock(&result) = Some(finished);
    };
    let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE);
    // Any one member finishes the task, so threads that the system refuses are not missed.
    match (stops.len() > 1).then(|| builder.num_threads(stops.len() - 1).build()) {
        Some(Ok(pool)) => pool.in_place_scope(|scope| {
            let compete = &compete;
            (1..stops.len()).for_each(|member| scope.spawn(move |_| compete(member)));
            compete(0);
        }),
        _ => compete(0),
    }
    lock(&result).take().expect("a member has finished")
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
