//! From start times to a partial order schedule, by chaining (Policella, Cesta, Oddi and Smith, 2007).
//!
//! Each unit of capacity passes from one task to the next. All start times that keep the order along
//! those chains respect the capacity.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use acsolver_ir::Number;

/// A task with values.
pub(crate) struct Placed {
    pub(crate) task: usize,
    pub(crate) start: Number,
    pub(crate) end: Number,
    pub(crate) demand: Number,
}

/// The pairs of tasks between which capacity passes, and the most that is ever in use. That is at
/// least `capacity`, and more only if the tasks overload it. They are sorted by their starts.
pub(crate) fn chains(tasks: &mut [Placed], capacity: &Number) -> (Vec<[usize; 2]>, Number) {
    tasks.sort_by(|a, b| a.start.cmp(&b.start));
    let (mut pairs, mut total, mut unused) = (Vec::new(), capacity.clone(), capacity.clone());
    // What tasks will hand on, the earliest first, which leaves the most slack.
    let mut released = BinaryHeap::<Reverse<(&Number, usize, Number)>>::new();
    for Placed { task, start, end, demand } in &*tasks {
        let mut wanted = demand - &unused;
        unused = (-&wanted).max(Number::ZERO);
        while wanted.is_positive()
            && released.peek().is_some_and(|Reverse((time, ..))| *time <= start)
        {
            let Some(Reverse((time, giver, amount))) = released.pop() else { break };
            pairs.push([giver, *task]);
            wanted -= amount;
            if wanted.is_negative() {
                released.push(Reverse((time, giver, -&wanted)));
            }
        }
        total += wanted.max(Number::ZERO);
        released.push(Reverse((end, *task, demand.clone())));
    }
    (pairs, total)
}
