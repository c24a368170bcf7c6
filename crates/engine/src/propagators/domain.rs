//! `#heuristic`: levels, signs and factors that apply while their conditions hold.
//!
//! Statements on one atom and property compete: among the active ones the greatest priority wins,
//! and of equals the later. `init` adds to a score once, if its condition holds from the start
//! (Gebser et al., 2013).

use acsolver_ir::Interrupted;
use acsolver_ir::ground::{Atom, Heuristic, Modifier};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::Status;
use crate::util::Table;
use crate::{Assignment, Context, Event, Lit, Solver, Stop, Theory, Var};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Property {
    Level,
    Sign,
    Factor,
    Init,
}

#[derive(Clone, Copy)]
struct Statement {
    var: Var,
    property: Property,
    priority: i64,
    value: i64,
    condition: Lit,
}

struct Domain {
    /// The statements on each variable and property, by rising priority.
    groups: Table<Statement>,
    /// The groups that were updated, with the levels.
    updated: Vec<(u32, u32)>,
    stale: Vec<u32>,
}

/// The literal through which each atom with a statement is decided.
///
/// Translation gives equivalent and complementary atoms one variable, on which their statements
/// would override each other. So each such atom after the first gets an equivalent copy.
pub(crate) fn separate_heuristic_atoms(
    heuristics: &[Heuristic],
    solver: &mut Solver,
) -> FxHashMap<Atom, Lit> {
    let (mut lits, mut taken) = (FxHashMap::default(), FxHashSet::default());
    for &Heuristic { atom, .. } in heuristics {
        lits.entry(atom).or_insert_with(|| {
            let lit = solver.lit(atom.positive());
            if taken.insert(lit.var()) || !solver.assignment().is_free(lit) {
                return lit;
            }
            let copy = solver.kernel.new_var(Status::Frozen, false).positive();
            solver.add_clause(&[!copy, lit]);
            solver.add_clause(&[copy, !lit]);
            copy
        });
    }
    lits
}

pub(crate) fn add_heuristics(
    heuristics: &[Heuristic],
    lits: &FxHashMap<Atom, Lit>,
    solver: &mut Solver,
) -> Result<(), Interrupted> {
    if heuristics.is_empty() {
        return Ok(());
    }
    let mut statements = Vec::new();
    for &Heuristic { atom, modifier, value, priority, condition } in heuristics {
        solver.kernel.interrupt.check()?;
        let (lit, condition) = (lits[&atom], solver.lit(condition));
        let sign = |sign: i64| (Property::Sign, if lit.is_negative() { -sign } else { sign });
        let changes: &[_] = match modifier {
            Modifier::Level => &[(Property::Level, value)],
            Modifier::Sign => &[sign(value.signum())],
            Modifier::Factor => &[(Property::Factor, value)],
            Modifier::Init => &[(Property::Init, value)],
            Modifier::True => &[(Property::Level, value), sign(1)],
            Modifier::False => &[(Property::Level, value), sign(-1)],
        };
        let var = lit.var();
        statements.extend(changes.iter().map(|&(property, value)| Statement {
            var,
            property,
            priority,
            value,
            condition,
        }));
    }
    statements.sort_by_key(|statement| (statement.var, statement.property, statement.priority));
    let mut groups = Table::default();
    for group in statements.chunk_by(|a, b| (a.var, a.property) == (b.var, b.property)) {
        groups.push(group.iter().copied());
    }
    let id = solver.add_theory(Domain { groups, updated: Vec::new(), stale: Vec::new() });
    solver.with_theory(id, |this, cx| {
        for (index, group) in (0..).zip(this.groups.rows()) {
            cx.freeze(group[0].var);
            if group[0].property == Property::Init {
                apply(group, cx);
            } else {
                group.iter().for_each(|statement| cx.watch(statement.condition, index));
            }
        }
    });
    Ok(())
}

/// Gives a variable's property the value of the winning statement, or its default.
fn apply(group: &[Statement], cx: &mut Context<'_>) {
    let Statement { var, property, .. } = group[0];
    let value =
        group.iter().rfind(|statement| cx.is_true(statement.condition)).map(|winner| winner.value);
    let (order, assignment) = (&mut cx.kernel.order, &cx.kernel.assignment);
    match property {
        Property::Init => order.add_score(var, value.unwrap_or(0) as f64),
        Property::Level => {
            let level = value.unwrap_or(0).clamp(i32::MIN.into(), i32::MAX.into()) as i32;
            order.guide(var, assignment, |guide| guide.level = level);
        }
        Property::Sign => {
            let sign = value.filter(|&sign| sign != 0).map(|sign| sign > 0);
            order.guide(var, assignment, |guide| guide.sign = sign);
        }
        Property::Factor => {
            order.guide(var, assignment, |guide| guide.factor = value.unwrap_or(1).max(0) as f32);
        }
    }
}

impl Theory for Domain {
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop> {
        self.updated.extend(events.iter().map(|event| (cx.level(), event.payload)));
        for group in self.stale.drain(..).chain(events.iter().map(|event| event.payload)) {
            apply(&self.groups[group as usize], cx);
        }
        Ok(())
    }

    fn has_work(&self) -> bool {
        !self.stale.is_empty()
    }

    fn explain(&mut self, _: Lit, _: u32, _: &Assignment, _: &mut Vec<Lit>) {
        unreachable!("nothing is implied");
    }

    fn undo(&mut self, level: u32) {
        while let Some((_, group)) = self.updated.pop_if(|entry| entry.0 > level) {
            self.stale.push(group);
        }
    }
}
