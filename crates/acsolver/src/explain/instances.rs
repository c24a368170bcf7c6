//! Many instances of one statement in few lines, as in `V = inlet, S = 0..5;7`.

use std::collections::BTreeMap;

use crate::parameters::UNFOLDED_INSTANCES;
use crate::{Binding, Symbol};

/// A line for each group of instances that differ only in one variable, the one that leaves the
/// fewest lines. The instances are sorted.
pub(super) fn lines(instances: &[&[Binding]]) -> Vec<String> {
    let width = instances.iter().map(|bindings| bindings.len()).min().unwrap_or(0);
    let columns = (0..width).filter(|_| instances.len() > UNFOLDED_INSTANCES);
    let grouped = columns.map(|column| grouped_by(instances, column)).min_by_key(Vec::len);
    grouped.unwrap_or_else(|| {
        let line = |bindings: &[Binding]| {
            bindings.iter().map(Binding::to_string).collect::<Vec<_>>().join(", ")
        };
        instances
            .iter()
            .filter(|bindings| !bindings.is_empty())
            .map(|bindings| line(bindings))
            .collect()
    })
}

fn grouped_by(instances: &[&[Binding]], column: usize) -> Vec<String> {
    let mut groups = BTreeMap::<_, Vec<&Symbol>>::new();
    for bindings in instances {
        let key = (&bindings[..column], &bindings[column].variable, &bindings[column + 1..]);
        groups.entry(key).or_default().push(&bindings[column].value);
    }
    let line =
        |((before, variable, after), values): ((&[Binding], &String, &[Binding]), Vec<_>)| {
            let pool = format!("{variable} = {}", pool(&values));
            let parts = before.iter().map(Binding::to_string).chain([pool]);
            parts.chain(after.iter().map(Binding::to_string)).collect::<Vec<_>>().join(", ")
        };
    groups.into_iter().map(line).collect()
}

fn pool(values: &[&Symbol]) -> String {
    let follows = |a: &&Symbol, b: &&Symbol| {
        a.as_integer().zip(b.as_integer()).is_some_and(|(a, b)| a.checked_add(1) == Some(b))
    };
    let run = |run: &[&Symbol]| match run {
        [first, .., last] => format!("{first}..{last}"),
        _ => run[0].to_string(),
    };
    values.chunk_by(follows).map(run).collect::<Vec<_>>().join(";")
}
