//! Global constraints, each by the denial that defines it.

use super::formula::Formula;
use super::ground::Conditional;
use super::terms::{Bindings, values};
use crate::model::{Function, Global, Ratio, Relation, Value};

/// When the ground elements break the constraint. Equal tuples are one element.
pub(super) fn violated(
    global: &Global,
    elements: &Conditional<Vec<Value>>,
    bindings: &Bindings,
) -> Formula {
    let some_pair = |clash: &dyn Fn(&[Value], &[Value]) -> bool| {
        let pairs = elements.iter().flat_map(|a| elements.iter().map(move |b| (a, b)));
        let clashing = pairs.filter(|(a, b)| a.0 != b.0 && clash(&a.0, &b.0));
        Formula::any(clashing.map(|(a, b)| Formula::all([a.1.clone(), b.1.clone()])))
    };
    match global {
        Global::Distinct => some_pair(&|a, b| a[0] == b[0]),
        Global::Disjoint => some_pair(&|a, b| runs(a, start(a)) && runs(b, start(a))),
        Global::Cumulative(capacity) => {
            let exceeded = vec![(Relation::Greater, values(capacity, bindings).remove(0))];
            let occupies = |task: &[Value], time| runs(task, time) && task[2] > 0.into();
            let occupying = elements.iter().filter(|(task, _)| occupies(task, start(task)));
            Formula::any(occupying.map(|(starting, present)| {
                let running = elements.iter().filter(|(task, _)| occupies(task, start(starting)));
                let demands = running.map(|(task, it)| ([&task[2..3], task].concat(), it.clone()));
                let overload =
                    Formula::Aggregate(Function::Sum, demands.collect(), exceeded.clone());
                Formula::all([present.clone(), overload])
            }))
        }
    }
}

fn start(task: &[Value]) -> Ratio {
    task[0].number().expect("a start is a number")
}

fn runs(task: &[Value], time: Ratio) -> bool {
    start(task) <= time && time < start(task) + task[1].number().expect("a duration is a number")
}
