//! Hands a problem's cr-rules to abduction.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use acsolver_abduction::{Abduction, CrRules, Role};
use acsolver_engine::Exchange;
use acsolver_engine::parallel::{lock, race};
use acsolver_ir::{Failure, Interrupt, Term};
use rustc_hash::FxHashMap;

use crate::problem::Problem;
use crate::request::Request;
use crate::space::{Purpose, Space};

const NAP: Duration = Duration::from_micros(500);

pub(crate) fn cr_rules(problem: &Problem) -> CrRules {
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

/// The ends over which so many spaces trade learnt clauses. Each is taken once.
struct Ends(Mutex<Vec<Option<Exchange>>>);

impl Ends {
    fn among(spaces: usize) -> Self {
        let ends = if spaces > 1 { Exchange::among(spaces) } else { Vec::new() };
        Self(Mutex::new(ends.into_iter().map(Some).collect()))
    }

    fn join(&self, index: usize, mut space: Space) -> Space {
        if let Some(end) = lock(&self.0).get_mut(index).and_then(Option::take) {
            space.solver.join(end);
        }
        space
    }
}

/// The answer sets of a problem, for a portfolio of so many members.
pub(crate) fn for_portfolio<'a>(
    problem: &'a Problem,
    request: &'a Request,
    rules: &'a CrRules,
    members: usize,
    purpose: Purpose,
    interrupt: &Interrupt,
) -> Result<Abduction<'a, Space>, Failure> {
    let ends = Ends::among(members);
    abduce(problem, request, rules, interrupt, move |member, stop| {
        Ok(ends.join(member, Space::with_preset(problem, request, member, purpose, stop)?))
    })
}

/// The answer sets of a problem, for listing them support by support, and their own interrupt.
///
/// If threads are asked for, and it takes long to find out how many rules are needed, they race for
/// that. The winner adds what holds for the answer sets alone only after its last search.
pub(crate) fn for_listing<'a>(
    problem: &'a Problem,
    request: &'a Request,
    rules: &'a CrRules,
    purpose: Purpose,
    interrupt: &Interrupt,
) -> Result<(Abduction<'a, Space>, Interrupt), Failure> {
    let rivals = request.threads.map_or(1, NonZeroUsize::get);
    let stops: Vec<_> = (0..rivals).map(|_| interrupt.child()).collect();
    let ends = Arc::new(Ends::among(rivals));
    // A search that ends sooner is not worth building a rival for.
    let (start, delay) = (Instant::now(), Duration::from_millis(request.parameters().race_delay));
    let compete = |rival: usize| {
        while rival > 0 && start.elapsed() < delay {
            stops[rival].check()?;
            std::thread::sleep(NAP);
        }
        let ends = ends.clone();
        // Members that divide an enumeration do best to search alike.
        let abduction = abduce(problem, request, rules, &stops[rival], move |_, stop| {
            Ok(ends.join(rival, Space::with_preset(problem, request, rival, purpose, stop)?))
        })?;
        Ok((abduction, stops[rival].clone()))
    };
    race(&stops, compete, drop)
}

fn abduce<'a>(
    problem: &'a Problem,
    request: &'a Request,
    rules: &'a CrRules,
    interrupt: &Interrupt,
    member: impl Fn(usize, &Interrupt) -> Result<Space, Failure> + Send + Sync + 'a,
) -> Result<Abduction<'a, Space>, Failure> {
    let abduction =
        Abduction::new(rules, request.supports, interrupt, move |role, stop| match role {
            Role::Member(index) => member(index, stop),
            _ => Space::new(problem, request, stop),
        })?;
    if abduction.is_standard() {
        return Ok(abduction);
    }
    let demanding = problem.theory_literals().map(|(literal, _)| literal);
    Ok(abduction.with_program(&problem.compiled.program().ground, demanding))
}
