//! The reference solver: answer sets by their definitions, and slowly.
//!
//! For each way to give the mixed atoms values, it grounds the program into formulas and finds
//! their stable models. The views that result are then sifted by the rules of CR-Prolog.

mod equivalence;
mod formula;
mod global;
mod ground;
mod instances;
mod sorts;
mod stable;
mod supports;
mod terms;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use equivalence::strongly_equivalent;
use formula::Assignment;
use ground::{Conditional, Ground};
use instances::Context;
use supports::Applied;
pub(crate) use terms::{product, tuples};

use crate::model::{Name, Program, Ratio, Value};

/// The steps of search that one program may take.
const BUDGET: u64 = 400_000;

/// The program is beyond brute force.
#[derive(Debug)]
pub(crate) struct TooLarge;

/// A value for each unknown of a program.
pub(crate) type Point = Vec<Ratio>;

/// An answer set of the standard rules and some cr-rules.
#[derive(Clone, Debug)]
pub(crate) struct View {
    pub(crate) point: Point,
    pub(crate) regular: BTreeSet<Value>,
    /// The atoms and terms to print, mixed atoms included.
    pub(crate) shown: BTreeSet<String>,
    /// What projection tells answers apart by.
    pub(crate) projected: BTreeSet<Value>,
    /// The cost at each priority of the program, the greatest priority first.
    pub(crate) costs: Vec<Ratio>,
    /// Whether the program's assumption holds.
    pub(crate) assumed: bool,
    pub(crate) support: BTreeSet<Applied>,
    preferences: BTreeSet<(Value, Value)>,
}

/// The views of a program at the points that were looked at.
pub(crate) struct Reference {
    program: Program,
    points: BTreeSet<Point>,
    views: Vec<View>,
    budget: u64,
}

impl Reference {
    /// Solves the program for all candidate values of its unknowns.
    pub(crate) fn new(program: &Program) -> Result<Self, TooLarge> {
        Self::until(program, |_| false)
    }

    /// Whether some view meets the program's assumption.
    pub(crate) fn is_satisfiable(program: &Program) -> Result<bool, TooLarge> {
        let found = |reference: &Self| reference.views.iter().any(|view| view.assumed);
        Ok(found(&Self::until(program, found)?))
    }

    fn until(program: &Program, done: impl Fn(&Self) -> bool) -> Result<Self, TooLarge> {
        let program = sorts::explicit(program);
        let points = terms::product(program.unknowns.iter().map(|it| it.candidates.clone()));
        let mut reference =
            Self { program, points: BTreeSet::new(), views: Vec::new(), budget: BUDGET };
        for point in &points {
            reference.visit(point)?;
            if done(&reference) {
                break;
            }
        }
        Ok(reference)
    }

    /// Adds the views at one more point. Rationals cannot all be tried, so the values that the
    /// product claims are added to the sample.
    pub(crate) fn visit(&mut self, point: &Point) -> Result<(), TooLarge> {
        let mixed = mixed_atoms(&self.program, point);
        if self.is_well_sorted(&mixed) && self.points.insert(point.clone()) {
            let ground = ground::ground(Context { program: &self.program, mixed: &mixed })?;
            for model in stable::stable_models(&ground.rules, ground.atoms.len(), &mut self.budget)?
            {
                let paths = supports::closure(holding(&ground.edges, &model));
                if paths.iter().all(|(from, to)| from != to) {
                    self.views.push(self.view(point, &mixed, &ground, &model));
                }
            }
        }
        Ok(())
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = &Point> {
        self.points.iter()
    }

    /// The views that give answer sets. One answer set may come from several.
    pub(crate) fn answer_sets(&self, by_cardinality: bool) -> Vec<&View> {
        supports::with_minimal_support(&self.views, by_cardinality)
    }

    fn is_well_sorted(&self, mixed: &[Value]) -> bool {
        mixed.iter().map(Value::parts).all(|(name, row)| {
            let declarations = self.program.declarations.iter().filter(|it| it.name == name);
            let mut arguments = declarations.flat_map(|it| &it.sorts).zip(row);
            arguments.all(|(sort, value)| sorts::contains(&self.program, sort, value))
        })
    }

    fn view(&self, point: &Point, mixed: &[Value], ground: &Ground, model: &Assignment) -> View {
        let program = &self.program;
        let is_regular = |name: Name| !name.starts_with('#') && !program.is_defined(name);
        let regular: BTreeSet<_> = (ground.atoms.iter().zip(model))
            .filter(|(atom, truth)| **truth == Some(true) && is_regular(atom.parts().0))
            .map(|(atom, _)| atom.clone())
            .collect();
        let listed = |signatures: &[(Name, usize)], atom: &Value| {
            signatures.contains(&(atom.parts().0, atom.parts().1.len()))
        };
        let is_shown = |atom: &&Value| program.shown.as_ref().is_none_or(|it| listed(it, atom));
        let terms = holding(&ground.shown, model);
        let shown = regular.iter().chain(mixed).filter(is_shown).chain(&terms);
        let is_projected = |atom: &&Value| match program.projected.as_slice() {
            [] => is_shown(atom),
            signatures => listed(signatures, atom),
        };
        let preference = |atom: &Value| match atom.parts() {
            ("prefer", [better, worse]) => Some((better.clone(), worse.clone())),
            _ => None,
        };
        View {
            point: point.clone(),
            shown: shown.map(Value::to_string).collect(),
            projected: regular.iter().filter(is_projected).cloned().collect(),
            costs: costs(&holding(&ground.costs, model)),
            assumed: ground.assumed.as_ref().is_none_or(|assumed| assumed.holds(model)),
            support: holding(&ground.applied, model),
            preferences: regular.iter().filter_map(preference).collect(),
            regular,
        }
    }
}

fn holding<T: Ord + Clone>(items: &Conditional<T>, model: &Assignment) -> BTreeSet<T> {
    items.iter().filter(|(_, it)| it.holds(model)).map(|(item, _)| item.clone()).collect()
}

fn costs(tuples: &BTreeSet<Vec<Value>>) -> Vec<Ratio> {
    let level = |priority: i64| {
        let weights = tuples.iter().filter(|tuple| tuple[1] == priority.into());
        weights.filter_map(|tuple| tuple[0].number()).fold(Ratio::ZERO, |sum, it| sum + it)
    };
    crate::model::PRIORITIES.rev().map(level).collect()
}

fn mixed_atoms(program: &Program, point: &Point) -> Vec<Value> {
    let mut rows = BTreeMap::new();
    for (unknown, value) in program.unknowns.iter().zip(point) {
        let row = rows.entry((unknown.predicate, &unknown.arguments));
        row.or_insert_with(|| unknown.arguments.clone()).push(Value::Number(*value));
    }
    rows.into_iter().map(|((name, _), row)| Value::function(name, row)).collect()
}
