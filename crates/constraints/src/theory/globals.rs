//! Takes in global constraints as they were written. The resource propagator gets what it can express
//! of them, and small ones get their pairs as well.

use std::cell::OnceCell;
use std::sync::Arc;

use acsolver_engine::{Context, Lit, Stop};
use acsolver_ir::Number;
use acsolver_ir::global::{self, Global, Kind};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Linear, Relation, Variable};
use rustc_hash::FxHashMap;

use super::Combination;
use super::register::add_clauses;
use crate::atoms::Source;
use crate::components::Traits;
use crate::parameters::{TASKS_WITH_ORDER_LITERALS, VALUES_WITH_DISEQUALITIES};
use crate::propagation::{View, word};
use crate::resource::{Affine, Resource, Task};
use crate::structure::precedences;

/// A global constraint, with the engine's literal for each of its own.
pub(crate) struct Posted {
    pub(super) global: Global,
    pub(super) lits: FxHashMap<Literal, Lit>,
    pub(super) variables: Vec<Variable>,
    /// Whether the order of two of its tasks may be no difference constraint.
    has_sums: bool,
}

impl Posted {
    pub(crate) fn new(global: &Global, lit: impl Fn(Literal) -> Lit) -> Self {
        let literals = global.tasks.iter().map(|task| task.present).chain([global.guard]);
        let terms = global.tasks.iter().flat_map(|t| [&t.start, &t.duration, &t.demand]);
        let terms = terms.chain([&global.capacity]).flat_map(Linear::terms);
        let is_point = |term: &Linear| {
            term.terms().len() < 2 && term.terms().iter().all(|(_, a)| *a == Number::ONE)
        };
        let is_plain = |task: &global::Task| {
            is_point(&task.start)
                && is_point(&task.start.plus(&Number::ONE, &task.duration))
                && task.demand.terms().is_empty()
        };
        Self {
            global: global.clone(),
            lits: literals.map(|literal| (literal, lit(literal))).collect(),
            variables: terms.map(|term| term.0).collect(),
            has_sums: !(global.tasks.iter().all(is_plain) && is_point(&global.capacity)),
        }
    }

    /// The constraint that one task is complete when another starts.
    pub(super) fn precedes(&self, [first, second]: [usize; 2]) -> Constraint {
        let (first, second) = (&self.global.tasks[first], &self.global.tasks[second]);
        at_most(&first.start.plus(&Number::ONE, &first.duration), &second.start)
    }
}

pub(super) fn at_most(left: &Linear, right: &Linear) -> Constraint {
    Constraint { linear: left.plus(&Number::from(-1), right), relation: Relation::LessEqual }
}

impl Combination {
    pub(crate) fn add_global(&mut self, posted: Posted, cx: &mut Context<'_>) {
        let Posted { global, lits, variables, has_sums } = &posted;
        lits.values().for_each(|lit| cx.freeze(lit.var()));
        if let Some((&first, rest)) = variables.split_first() {
            rest.iter().for_each(|&other| self.components.join(first, other));
            let in_words = variables.iter().all(|x| self.in_words[x.index()]);
            let traits = if in_words { Traits::SUM } else { Traits::GENERAL };
            let traits = if *has_sums { traits } else { Traits::NONE };
            self.components.add_traits(self.components.component_of(first), traits);
        }
        let count = global.tasks.len();
        let is_redundant = match global.kind {
            Kind::Disjoint => count <= TASKS_WITH_ORDER_LITERALS,
            Kind::Distinct => count <= VALUES_WITH_DISEQUALITIES,
            Kind::Cumulative => false,
        };
        for pair in (0..count).filter(|_| is_redundant).flat_map(|i| (0..i).map(move |j| [j, i])) {
            // The engine has recorded any conflict, and the next search deals with it.
            _ = self.forbid(&posted, &pair, cx);
        }
        // A duration that is written as end minus start is at least what separates those two.
        let given = OnceCell::new();
        let least_gap = |duration: &Linear| {
            let given = given.get_or_init(|| {
                let mut all = precedences(self, cx);
                all.retain(|it| it.guard == Lit::TRUE);
                all.sort_by_key(|it| it.length.least);
                all.into_iter()
                    .map(|it| ([it.from, it.to], it.length.term))
                    .collect::<FxHashMap<_, _>>()
            });
            let [(x, a), (y, b)] = duration.terms() else { return None };
            let ends = match [a, b].map(Number::to_i64) {
                [Some(-1), Some(1)] => [*x, *y],
                [Some(1), Some(-1)] => [*y, *x],
                _ => return None,
            };
            let gap = given.get(&ends)?;
            Some(Affine {
                offset: word(&(duration.constant() + Number::from(gap.offset)))?,
                ..*gap
            })
        };
        let tasks = global.tasks.iter().filter_map(|task| {
            Some(Task {
                present: lits[&task.present],
                start: self.affine(&task.start)?,
                duration: self.affine(&task.duration).or_else(|| least_gap(&task.duration))?,
                demand: self.affine(&task.demand)?,
            })
        });
        let tasks: Vec<_> = tasks.collect();
        if let Some(capacity) = self.affine(&global.capacity).filter(|_| !tasks.is_empty()) {
            let (guard, kind) = (lits[&global.guard], global.kind);
            self.add_resource(
                Resource { guard, kind, tasks, capacity, is_redundant, is_written: true },
                cx,
            );
        }
        self.with_global_sums.extend(variables.first().filter(|_| *has_sums));
        self.globals.push(posted);
    }

    pub(crate) fn add_resource(&mut self, resource: Resource, cx: &mut Context<'_>) {
        // Without a literal for the order of each pair, there is nothing but bounds to learn about.
        if !resource.is_redundant || !resource.is_unary() {
            let starts = resource.tasks.iter().filter_map(|task| task.start.view);
            starts.for_each(|view| self.words.learn_bounds(view.variable()));
        }
        let resource = Arc::new(resource);
        if !resource.is_lone_pair() {
            self.words.add_resource(&resource, cx);
        }
        self.resources.push(resource);
    }

    fn affine(&self, term: &Linear) -> Option<Affine> {
        let view = match term.terms() {
            [] => None,
            [(x, a)] if self.in_words[x.index()] && a.abs() == Number::ONE => {
                Some(View::new(*x, a.is_negative()))
            }
            _ => return None,
        };
        Some(Affine { view, offset: word(term.constant())? })
    }

    /// Adds that some tasks do not exceed the capacity together. Intervals that overlap in pairs
    /// share a point (Helly), so it is enough that one of them is complete when another starts.
    pub(super) fn forbid(
        &mut self,
        posted: &Posted,
        tasks: &[usize],
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        let (global, zero) = (&posted.global, Linear::default());
        let mut clause = vec![!posted.lits[&global.guard]];
        let mut load = Linear::default();
        for task in tasks.iter().map(|&task| &global.tasks[task]) {
            clause.push(!posted.lits[&task.present]);
            for amount in [&task.duration, &task.demand] {
                clause.push(self.literal(&at_most(amount, &zero), Source::Order, cx));
            }
            load = load.plus(&Number::ONE, &task.demand);
        }
        clause.push(self.literal(&at_most(&load, &global.capacity), Source::Order, cx));
        clause.retain(|&lit| !cx.is_fixed(!lit));
        clause.sort_unstable();
        clause.dedup();
        if clause.iter().any(|&lit| cx.is_fixed(lit) || clause.contains(&!lit)) {
            return Ok(());
        }
        if let [a, b] = *tasks {
            if global.kind == Kind::Distinct {
                let guard =
                    clause.iter().map(|&lit| !lit).reduce(|a, b| self.conjunction([a, b], cx));
                let linear = at_most(&global.tasks[a].start, &global.tasks[b].start).linear;
                let differ = Constraint { linear, relation: Relation::NotEqual };
                return self.imply(guard.unwrap_or(Lit::TRUE), &differ, Source::Order, cx);
            } else if clause.is_empty() {
                let order = cx.new_var(true).positive();
                let first = self.imply(order, &posted.precedes([a, b]), Source::Order, cx);
                return first.and(self.imply(!order, &posted.precedes([b, a]), Source::Order, cx));
            }
        }
        for pair in tasks.iter().flat_map(|&a| tasks.iter().map(move |&b| [a, b])) {
            if pair[0] != pair[1] {
                clause.push(self.literal(&posted.precedes(pair), Source::Order, cx));
            }
        }
        add_clauses(&[&clause], cx)
    }
}
