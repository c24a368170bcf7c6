//! Hands a problem's cr-rules to abduction.

use std::sync::{Mutex, PoisonError};

use acsolver_abduction::{Abduction, CrRules, Role};
use acsolver_engine::Exchange;
use acsolver_ir::{Failure, Interrupt, Term};
use rustc_hash::FxHashMap;

use super::space::Purpose;
use super::{Problem, Request, Space};

pub(super) fn cr_rules(problem: &Problem) -> CrRules {
    let mut numbers = FxHashMap::default();
    let mut number = |name: Term| {
        let next = numbers.len();
        *numbers.entry(name).or_insert(next)
    };
    let mut rules = CrRules::new();
    for rule in &problem.hybrid.cr_rules {
        rules.add_rule(rule.selector, rule.name.map(&mut number));
    }
    for preference in &problem.hybrid.preferences {
        let (better, worse) = (number(preference.better), number(preference.worse));
        rules.add_preference(better, worse, preference.condition);
    }
    rules
}

/// The answer sets of a problem. The spaces of the first `sharing` members trade learnt clauses.
pub(super) fn abduce<'a>(
    problem: &'a Problem,
    request: &'a Request,
    rules: &'a CrRules,
    sharing: usize,
    purpose: Purpose,
    interrupt: &Interrupt,
) -> Result<Abduction<'a, Space>, Failure> {
    let ends = if sharing > 1 { Exchange::among(sharing) } else { Vec::new() };
    let ends = Mutex::new(ends.into_iter().enumerate().collect::<FxHashMap<_, _>>());
    let abduction = Abduction::new(rules, request.supports, interrupt, move |role, stop| {
        let Role::Member(member) = role else { return Space::new(problem, request, stop) };
        // Members that divide an enumeration do best to search alike.
        let preset = if sharing > 1 { member } else { 0 };
        let mut space = Space::with_preset(problem, request, preset, purpose, stop)?;
        if let Some(end) = ends.lock().unwrap_or_else(PoisonError::into_inner).remove(&member) {
            space.solver.join(end);
        }
        Ok(space)
    })?;
    if abduction.is_standard() {
        return Ok(abduction);
    }
    let program = problem.compiled.program();
    let judged = problem.compiled.refiner().into_iter().flat_map(|refiner| refiner.literals());
    let guards = program.implications.iter().map(|implication| implication.guard);
    Ok(abduction.with_program(&program.ground, guards.chain(judged.flat_map(|l| [l, !l]))))
}

/// A space whose models are the answer sets that the request's assumptions choose.
pub(super) fn chosen(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
) -> Result<Space, Failure> {
    let rules = cr_rules(problem);
    let (mut space, _) =
        abduce(problem, request, &rules, 1, Purpose::Any, interrupt)?.first_solver()?;
    space.assume(problem, request);
    Ok(space)
}
