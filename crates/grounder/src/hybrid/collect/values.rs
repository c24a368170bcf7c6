//! Counting distinct values by asking, for each value of a small sort, whether any tuple has it.

use std::collections::BTreeMap;

use acsolver_ir::Failure;
use acsolver_ir::hybrid::{self, Expression, Goal, Pattern};
use acsolver_ir::linear::{Domain, Relation};

use super::tuples::{Item, Space};
use super::{Collector, goals};
use crate::parameters::{COUNTED_BY_VALUE, MOST_VALUE_PAIRS};

impl<'a> Collector<'a> {
    /// Many tuples that are each one variable of a small sort become one for each value.
    pub(super) fn by_values(
        &mut self,
        items: Vec<Item<'a>>,
        space: &Space,
    ) -> Result<Vec<Item<'a>>, Failure> {
        let most = MOST_VALUE_PAIRS / items.len().max(1);
        let values = |item: &Item<'_>| match &item.tuple[..] {
            [Pattern::Value(value @ Expression::Variable(x))] => {
                let domain = &self.program.variables[x.index()].domain;
                Some((value.clone(), few_integers(domain, most)?))
            }
            _ => None,
        };
        let all = items.iter().map(values).collect::<Option<Vec<_>>>();
        let Some(all) = all.filter(|all| all.len() >= COUNTED_BY_VALUE) else { return Ok(items) };
        let mut cases = BTreeMap::<i64, Vec<hybrid::Query>>::new();
        for (item, (variable, values)) in items.iter().zip(all) {
            self.interrupt.check()?;
            for value in values {
                let number = Expression::Number(value.into());
                let equal = Goal::Compare(variable.clone(), Relation::Equal, number);
                let goals = goals::all([goals::single(item.active.clone()), Some(vec![equal])]);
                cases.entry(value).or_default().extend(goals.map(|goals| space.query(goals)));
            }
        }
        let item = |(value, queries)| Item {
            tuple: vec![Pattern::Ground(self.terms.integer(value))],
            active: self.name(queries, space),
            ..items[0]
        };
        Ok(cases.into_iter().map(item).collect())
    }
}

/// The values of a sort, if it has at most so many.
fn few_integers(domain: &Domain, most: usize) -> Option<Vec<i64>> {
    let Domain::Integers(parts) = domain else { return None };
    let mut values = Vec::new();
    for part in parts.iter() {
        let range = part.low.as_ref()?.to_i64()?..=part.high.as_ref()?.to_i64()?;
        values.extend(range.take(most + 1 - values.len()));
    }
    (values.len() <= most).then_some(values)
}
