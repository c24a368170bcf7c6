//! The slow twin of the resource rules: energetic reasoning over all stretches of time, and failing
//! that a search through all orders of the tasks.

use super::{FAR, Resource};
use crate::parameters::MOST_PLACEMENTS;
use crate::propagation::{Domains, Premises};

#[derive(Clone, Copy)]
struct Job {
    release: i64,
    deadline: i64,
    duration: i64,
    demand: i64,
}

/// False only if the present tasks, at their least durations and demands, can be scheduled.
pub(super) fn is_infeasible(resource: &Resource, premises: &Premises<i64>) -> bool {
    if premises.value(resource.guard) != Some(true) {
        return false;
    }
    let present = resource.tasks.iter().filter(|task| premises.value(task.present) == Some(true));
    let jobs = present.map(|task| {
        let (duration, demand) = (task.duration.lower(premises), task.demand.lower(premises));
        let (release, deadline) =
            (task.start.lower(premises), task.start.upper(premises) + duration);
        Job { release, deadline, duration, demand }
    });
    let mut jobs: Vec<_> = jobs.filter(|job| job.duration > 0 && job.demand > 0).collect();
    let capacity = resource.capacity.upper(premises);
    if jobs.iter().any(|job| job.demand > capacity) {
        return true;
    }
    // A job with an open window can be done long before or after all others.
    jobs.retain(|job| job.release > -FAR && job.deadline < FAR);
    lacks_energy(&jobs, capacity)
        || !fits(&mut jobs, &mut Vec::new(), capacity, &mut { MOST_PLACEMENTS })
}

fn lacks_energy(jobs: &[Job], capacity: i64) -> bool {
    let starts = || jobs.iter().flat_map(|job| [job.release, job.deadline - job.duration]);
    let ends = || jobs.iter().flat_map(|job| [job.deadline, job.release + job.duration]);
    starts().any(|from| {
        ends().filter(|&to| from < to).any(|to| {
            let inside = jobs.iter().map(|job| {
                let [left, right] =
                    [job.release + job.duration - from, to - job.deadline + job.duration];
                i128::from(left.min(right).min(job.duration).min(to - from).max(0))
                    * i128::from(job.demand)
            });
            inside.sum::<i128>() > i128::from(capacity) * i128::from(to - from)
        })
    })
}

/// Serial schedule generation over all orders, which meets a schedule if there is one.
fn fits(
    open: &mut Vec<Job>,
    placed: &mut Vec<(i64, Job)>,
    capacity: i64,
    budget: &mut u32,
) -> bool {
    open.is_empty()
        || (0..open.len()).any(|index| {
            let job = open[index];
            let load = |time: i64| -> i64 {
                let running =
                    placed.iter().filter(|(at, other)| (*at..at + other.duration).contains(&time));
                running.map(|(_, other)| other.demand).sum()
            };
            let is_free = |&start: &i64| {
                let times = placed.iter().map(|(at, _)| *at).chain([start]);
                let mut inside = times.filter(|time| (start..start + job.duration).contains(time));
                start + job.duration <= job.deadline
                    && inside.all(|time| load(time) + job.demand <= capacity)
            };
            let ends = placed.iter().map(|(at, other)| (at + other.duration).max(job.release));
            let Some(start) =
                ends.chain([job.release]).filter(is_free).min().filter(|_| *budget > 0)
            else {
                return false;
            };
            *budget -= 1;
            placed.push((start, open.remove(index)));
            let does_fit = fits(open, placed, capacity, budget);
            placed.pop();
            open.insert(index, job);
            does_fit
        })
}
