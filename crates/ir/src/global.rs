//! Global constraints over integers: one machine, a shared capacity, and all-different.
//!
//! All three are cases of `cumulative` (Aggoun and Beldiceanu, 1993), and are stored as that.

use crate::ground::Literal;
use crate::linear::Linear;
use crate::{Number, Span};

/// How a global constraint was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// No two tasks overlap. Every demand and the capacity are 1.
    Disjoint,
    /// The tasks that run at one time share the capacity.
    Cumulative,
    /// The starts differ. Every duration, every demand and the capacity are 1.
    Distinct,
}

/// A task, which occupies `demand` from `start` until just before `start + duration`.
///
/// It occupies nothing if it is absent, or if its duration or demand is not positive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    /// Whether the task counts.
    pub present: Literal,
    /// When it starts.
    pub start: Linear,
    /// How long it runs.
    pub duration: Linear,
    /// How much of the capacity it takes.
    pub demand: Linear,
}

/// Where the guard holds, no task starts at a time when the running tasks exceed the capacity.
///
/// Every term has integer variables and whole coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Global {
    /// The literal that demands it.
    pub guard: Literal,
    /// How it was written.
    pub kind: Kind,
    /// The tasks.
    pub tasks: Vec<Task>,
    /// How much the tasks may take together.
    pub capacity: Linear,
    /// The statement that it comes from.
    pub origin: Span,
}

impl Global {
    /// The earliest time at which the tasks exceed the capacity, with the positions of those that
    /// run then. The guard is not looked at.
    pub fn overload(
        &self,
        holds: impl Fn(Literal) -> bool,
        values: &[Number],
    ) -> Option<(Number, Vec<usize>)> {
        let mut running = Vec::new();
        for (position, task) in self.tasks.iter().enumerate() {
            let (duration, demand) = (task.duration.evaluate(values), task.demand.evaluate(values));
            if holds(task.present) && duration > Number::ZERO && demand > Number::ZERO {
                let start = task.start.evaluate(values);
                running.push((position, &start + &duration, start, demand));
            }
        }
        // At equal times, ends sort before starts.
        let mut events: Vec<_> = (running.iter())
            .flat_map(|(_, end, start, demand)| [(end, false, demand), (start, true, demand)])
            .collect();
        events.sort();
        let (capacity, mut load) = (self.capacity.evaluate(values), Number::ZERO);
        for (time, starts, demand) in events {
            load = if starts { &load + demand } else { &load - demand };
            if starts && load > capacity {
                let covering =
                    running.iter().filter(|(_, end, start, _)| start <= time && time < end);
                return Some((time.clone(), covering.map(|task| task.0).collect()));
            }
        }
        None
    }
}

impl Kind {
    /// The keyword of its head.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Disjoint => "#disjoint",
            Self::Cumulative => "#cumulative",
            Self::Distinct => "#distinct",
        }
    }

    /// The leading terms of an element's tuple, in words. The other terms tell elements apart.
    pub fn fields(self) -> &'static [&'static str] {
        match self {
            Self::Disjoint => &["start", "duration"],
            Self::Cumulative => &["start", "duration", "demand"],
            Self::Distinct => &["value"],
        }
    }
}
