//! Whether a list of answers has exactly one member of each class of answer sets.
//!
//! Hidden atoms make answers of different classes look alike, so this is a bipartite matching.

use std::collections::{BTreeMap, BTreeSet};

use acsolver::{Answer, Number, OptMode};

use super::settings::Question;
use super::{Checked, Stop, require};
use crate::model::{Program, Ratio};
use crate::reference::{Point, View};

/// What can be seen of an answer.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Seen {
    pub(super) shown: BTreeSet<String>,
    pub(super) point: Point,
    pub(super) costs: Vec<Ratio>,
    /// The names of the applied cr-rules, where they have any.
    pub(super) support: Vec<Option<String>>,
}

pub(super) fn ratio(number: &Number) -> Ratio {
    Ratio::parse(&number.to_string()).expect("the numbers of small programs are small")
}

/// Whether a priority without any ground cost is listed is up to the solver, so zeros are dropped.
pub(super) fn significant(costs: impl IntoIterator<Item = Ratio>) -> Vec<Ratio> {
    costs.into_iter().filter(|cost| *cost != Ratio::ZERO).collect()
}

/// The answer's values, in the order of the program's unknowns.
pub(super) fn values(program: &Program, answer: &Answer) -> Vec<acsolver::Value> {
    let mut values = answer.values();
    let rank = |value: &acsolver::Value| {
        let label = value.label.to_string();
        program.unknowns.iter().position(|unknown| label.starts_with(unknown.predicate))
    };
    values.sort_by_key(rank);
    values
}

impl Seen {
    pub(super) fn of_answer(program: &Program, answer: &Answer) -> Self {
        let names = answer.support().into_iter().map(|rule| rule.name.map(|it| it.to_string()));
        let mut support: Vec<_> = names.collect();
        support.sort();
        Self {
            shown: answer.atoms().map(|atom| atom.to_string()).collect(),
            point: values(program, answer).iter().map(|it| ratio(&it.value)).collect(),
            costs: significant(answer.costs().iter().map(ratio)),
            support,
        }
    }

    pub(super) fn of_view(view: &View, question: &Question) -> Self {
        let names = view.support.iter().map(|rule| rule.name.as_ref().map(ToString::to_string));
        let mut support: Vec<_> = names.collect();
        support.sort();
        let costs = view.costs.iter().copied().filter(|_| question.mode != OptMode::Ignore);
        let (shown, point) = (view.shown.clone(), view.point.clone());
        Self { shown, point, costs: significant(costs), support }
    }
}

impl std::fmt::Display for Seen {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{{{}}}", Vec::from_iter(self.shown.iter().map(String::as_str)).join(" "))?;
        self.costs.iter().try_for_each(|cost| write!(f, " cost {cost}"))?;
        let mut names = self.support.iter().map(|name| name.as_deref().unwrap_or("(unnamed)"));
        names.try_for_each(|name| write!(f, " using {name}"))
    }
}

/// Checks that the answers stand for different classes, and for as many as were asked for.
pub(super) fn one_of_each(found: &[Seen], expected: &[&View], question: &Question) -> Checked {
    let (mut classes, mut examples) = (BTreeMap::new(), Vec::new());
    let mut candidates = BTreeMap::<_, Vec<_>>::new();
    for view in expected {
        let regular = if question.project { &view.projected } else { &view.regular };
        let seen = Seen::of_view(view, question);
        let identity = (regular, question.all_values.then_some(&view.point));
        let class = *classes.entry(identity).or_insert_with(|| {
            examples.push(seen.clone());
            examples.len() - 1
        });
        candidates.entry(seen).or_default().push(class);
    }
    let edges = found.iter().map(|seen| {
        candidates.get(seen).ok_or_else(|| Stop::Wrong(format!("{seen} is not a right answer")))
    });
    let edges: Vec<_> = edges.collect::<Checked<_>>()?;
    let mut owners = vec![None; examples.len()];
    for (answer, seen) in found.iter().enumerate() {
        let placed = augment(answer, &edges, &mut owners, &mut BTreeSet::new());
        require(placed, || format!("{seen} repeats an answer"))?;
    }
    let missing = owners.iter().position(Option::is_none);
    match missing.filter(|_| question.models == 0 || found.len() < question.models as usize) {
        Some(class) => Err(Stop::Wrong(format!("{} is missing", examples[class]))),
        None => require(question.models == 0 || found.len() <= question.models as usize, || {
            format!("{} answers are too many", found.len())
        }),
    }
}

fn augment(
    answer: usize,
    edges: &[&Vec<usize>],
    owners: &mut [Option<usize>],
    tried: &mut BTreeSet<usize>,
) -> bool {
    let mut classes = edges[answer].iter().copied();
    let class = classes.clone().find(|&class| owners[class].is_none()).or_else(|| {
        classes.find(|&class| {
            tried.insert(class) && owners[class].is_some_and(|it| augment(it, edges, owners, tried))
        })
    });
    class.map(|class| owners[class] = Some(answer)).is_some()
}
