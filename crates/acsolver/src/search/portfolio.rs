//! Runs one task on differently configured spaces, until the first of them is done.

use std::sync::{Mutex, OnceLock, PoisonError};

use acsolver_abduction::Abduction;
use acsolver_ir::{Failure, Interrupt};

use super::Space;
use super::reporter::Reporter;

const STACK_SIZE: usize = 16 << 20;

/// The space that finished the task first, and its result. It can search on; the others have been
/// stopped, and their work is added to the reporter's statistics.
pub(super) fn race<T: Send>(
    abduction: &Abduction<'_, Space>,
    reporter: &Reporter<'_>,
    interrupt: &Interrupt,
    task: impl Fn(&mut Space) -> Result<T, Failure> + Sync,
) -> Result<(Space, T), Failure> {
    let (first, first_stop) = abduction.first_solver()?;
    let others = (1..reporter.members).map(|_| interrupt.child());
    let stops: Vec<_> = [first_stop].into_iter().chain(others).collect();
    let (winner, result) = (OnceLock::new(), Mutex::new(None));
    let compete = |member: usize, space: Result<Space, Failure>| {
        let finished = space.and_then(|mut space| match task(&mut space) {
            Ok(outcome) => Ok((space, outcome)),
            Err(failure) => {
                reporter.count(space.solver.statistics());
                Err(failure)
            }
        });
        if winner.set(member).is_ok() {
            let losers = stops.iter().enumerate().filter(|&(other, _)| other != member);
            losers.for_each(|(_, stop)| stop.raise());
            *result.lock().unwrap_or_else(PoisonError::into_inner) = Some(finished);
        } else if let Ok((space, _)) = finished {
            reporter.count(space.solver.statistics());
        }
    };
    let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE);
    // Any one member finishes the task, so threads that the system refuses are not missed.
    match (stops.len() > 1).then(|| builder.num_threads(stops.len() - 1).build()) {
        Some(Ok(pool)) => pool.in_place_scope(|scope| {
            for (member, stop) in stops.iter().enumerate().skip(1) {
                let compete = &compete;
                scope.spawn(move |_| compete(member, abduction.solver(member, stop)));
            }
            compete(0, Ok(first));
        }),
        _ => compete(0, Ok(first)),
    }
    result.into_inner().unwrap_or_else(PoisonError::into_inner).expect("a member has finished")
}
