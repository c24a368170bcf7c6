//! Joins the counters of several solvers.

/// Counters by name, in the order of printing.
pub(crate) type Counters = Vec<(&'static str, u64)>;

/// How the values of a counter combine over solvers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It counts work.
    Sum,
    /// It measures the problem, of which each solver has a copy.
    Maximum,
}

/// The counters that measure the problem, by how their names start. All others count work.
const SIZES: [&str; 10] = [
    "variables",
    "eliminated variables",
    "constraint variables",
    "guarded bounds",
    "bound literals",
    "sets by ",
    "machines",
    "shared capacities",
    "all-different groups",
    "choices among differences",
];

fn kind(name: &str) -> Kind {
    if SIZES.iter().any(|size| name.starts_with(size)) { Kind::Maximum } else { Kind::Sum }
}

/// Adds one solver's counters to a total.
pub(crate) fn merge(total: &mut Counters, counters: Counters) {
    for (name, count) in counters {
        match (total.iter_mut().find(|(known, _)| *known == name), kind(name)) {
            (Some((_, sum)), Kind::Sum) => *sum += count,
            (Some((_, most)), Kind::Maximum) => *most = count.max(*most),
            (None, _) => total.push((name, count)),
        }
    }
}

/// A solver's counters, without the work that it had done at an earlier time.
pub(crate) fn since(earlier: &Counters, mut counters: Counters) -> Counters {
    for (name, count) in counters.iter_mut().filter(|(name, _)| kind(name) == Kind::Sum) {
        let before = earlier.iter().find(|(known, _)| known == name);
        *count = count.saturating_sub(before.map_or(0, |&(_, before)| before));
    }
    counters
}

#[test]
fn work_adds_up_and_sizes_do_not() {
    let mut total = vec![("variables", 7), ("simplex pivots", 2)];
    merge(&mut total, vec![("simplex pivots", 3), ("variables", 5), ("conflicts", 1)]);
    assert_eq!(total, [("variables", 7), ("simplex pivots", 5), ("conflicts", 1)]);
    let later = vec![("variables", 9), ("simplex pivots", 6)];
    assert_eq!(since(&total, later), [("variables", 9), ("simplex pivots", 1)]);
}
