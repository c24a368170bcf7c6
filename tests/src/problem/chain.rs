//! A chain of values, where each step picks one of several ways to reach the next value.
//!
//! Under a selection, the values that each step can reach are an interval, so that one pass along
//! the chain solves it.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::{Problem, Selection, selections};
use crate::model::Ratio;
use crate::reference::TooLarge;

/// A closed interval. An end at `FAR` is none.
pub(crate) type Interval = (i64, i64);

/// Far beyond the values of any chain.
pub(crate) const FAR: i64 = 1_000_000;

/// One way to take a step.
pub(crate) struct Action {
    /// What it needs of the value before it.
    pub(crate) needs: Interval,
    /// Whether the change counts from zero, not from the value before.
    pub(crate) resets: bool,
    pub(crate) change: Interval,
    pub(crate) price: i64,
}

pub(crate) struct Chain {
    pub(crate) steps: Vec<Vec<Action>>,
    pub(crate) first: Interval,
    pub(crate) last: Interval,
    /// The range of the sort.
    pub(crate) sort: Interval,
    /// Whether the values are rationals. All intervals then count in halves.
    pub(crate) dense: bool,
    /// Pairs of a step and an action that exclude each other.
    pub(crate) exclusions: Vec<[(usize, usize); 2]>,
    /// The cost of a unit of the last value.
    pub(crate) weight: i64,
    /// Picks among the ways to write the choices and the constraints.
    pub(crate) styles: [usize; 2],
}

fn meet(a: Interval, b: Interval) -> Option<Interval> {
    Some((a.0.max(b.0), a.1.min(b.1))).filter(|(low, high)| low <= high)
}

impl Chain {
    fn value(&self, units: i64) -> Ratio {
        Ratio::new(units.into(), if self.dense { 2 } else { 1 })
    }

    fn actions<'a>(&'a self, selection: &'a Selection) -> impl Iterator<Item = &'a Action> {
        self.steps.iter().zip(selection).map(|(actions, pick)| &actions[*pick])
    }

    /// The prices of the actions, unless some of them exclude each other.
    fn price(&self, selection: &Selection) -> Option<Ratio> {
        let picked = |&(step, action): &(usize, usize)| selection[step] == action;
        let allowed = !self.exclusions.iter().any(|pair| pair.iter().all(picked));
        allowed.then(|| self.actions(selection).map(|action| action.price).sum::<i64>().into())
    }

    fn least_cost(&self, selection: &Selection) -> Option<Ratio> {
        let mut reached = meet(self.first, self.sort)?;
        for Action { needs, resets, change, .. } in self.actions(selection) {
            let from = meet(reached, *needs).map(|it| if *resets { (0, 0) } else { it })?;
            reached = meet((from.0 + change.0, from.1 + change.1), self.sort)?;
        }
        let (low, high) = meet(reached, self.last)?;
        Some(self.price(selection)? + self.value((self.weight * low).min(self.weight * high)))
    }

    /// Writes rules by which a body keeps a term within an interval.
    fn confine(
        &self,
        f: &mut Formatter<'_>,
        body: &str,
        term: &str,
        (low, high): Interval,
    ) -> fmt::Result {
        let style = self.styles[1];
        let ends = if low == high && style != 0 {
            vec![(low, "=", "!=")]
        } else {
            vec![(low, ">=", "<"), (high, "<=", ">")]
        };
        for (end, holds, fails) in ends.into_iter().filter(|it| it.0.abs() < FAR) {
            let end = self.value(end);
            match (style, term.split_once(" - ")) {
                (1, Some((next, before))) => {
                    writeln!(f, ":- {body}, {next} {fails} {before} + {end}.")
                }
                (2, _) => writeln!(f, "{term} {holds} {end} :- {body}."),
                (3, _) => writeln!(f, ":- {body}, not {term} {holds} {end}."),
                _ => writeln!(f, ":- {body}, {term} {fails} {end}."),
            }?;
        }
        Ok(())
    }
}

impl Problem for Chain {
    fn optima(&self) -> Result<BTreeMap<Selection, Ratio>, TooLarge> {
        let all = selections(self.steps.iter().map(Vec::len)).into_iter();
        Ok(all.filter_map(|it| self.least_cost(&it).map(|cost| (it, cost))).collect())
    }

    fn cost(&self, selection: &Selection, values: &[Ratio]) -> Option<Ratio> {
        let within = |value, (low, high): Interval| {
            (low == -FAR || self.value(low) <= value) && (high == FAR || value <= self.value(high))
        };
        let last = *values.get(self.steps.len())?;
        let fits = |(action, pair): (&Action, &[Ratio])| {
            let change = if action.resets { pair[1] } else { pair[1] - pair[0] };
            within(pair[0], action.needs) && within(change, action.change)
        };
        let solves = selection.len() == self.steps.len()
            && values
                .iter()
                .all(|it| within(*it, self.sort) && (self.dense || it.integer().is_some()))
            && within(values[0], self.first)
            && within(last, self.last)
            && self.actions(selection).zip(values.windows(2)).all(fits);
        Some(solves.then(|| self.price(selection))?? + last * self.weight.into())
    }

    fn has_costs(&self) -> bool {
        self.weight != 0
    }
}

impl Display for Chain {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (end, (low, high)) = (self.steps.len(), self.sort);
        let sort = match (self.dense, low > -FAR, high < FAR) {
            (true, _, true) => {
                format!("level). level = real({}..{}). #csort(level", low / 2, high / 2)
            }
            (false, _, true) => format!("level). level = {{{low}..{high}}}. #csort(level"),
            (true, ..) => "real".into(),
            (_, true, _) => "nat".into(),
            _ => "int".into(),
        };
        writeln!(f, "step = {{0..{end}}}. #mixed at(step,{sort}).")?;
        self.confine(f, "at(0,T)", "T", self.first)?;
        self.confine(f, &format!("at({end},T)"), "T", self.last)?;
        for (step, actions) in self.steps.iter().enumerate() {
            let picks: Vec<_> = (0..actions.len()).map(|it| format!("pick({step},{it})")).collect();
            let (first, others) = (&picks[0], &picks[1..]);
            match self.styles[0] {
                _ if others.is_empty() => writeln!(f, "{first}."),
                0 => writeln!(f, "1 {{ {} }} 1.", picks.join("; ")),
                1 => writeln!(f, "{}.", picks.join(" | ")),
                _ => writeln!(
                    f,
                    "{{ {} }} 1. {first} :- not {}.",
                    others.join("; "),
                    others.join(", not ")
                ),
            }?;
            for (action, pick) in actions.iter().zip(picks) {
                let body = format!("{pick}, at({step},T), at({},U)", step + 1);
                self.confine(f, &body, "T", action.needs)?;
                self.confine(f, &body, if action.resets { "U" } else { "U - T" }, action.change)?;
                if action.price != 0 {
                    writeln!(f, ":~ {pick}. [{},{step}]", action.price)?;
                }
            }
        }
        for [(step, action), (other, its)] in &self.exclusions {
            writeln!(f, ":- pick({step},{action}), pick({other},{its}).")?;
        }
        if self.weight != 0 {
            writeln!(f, "#minimize {{ {}*T : at({end},T) }}.", self.weight)?;
        }
        writeln!(f, "#show pick/2. #show at/2. #project pick/2.")
    }
}
