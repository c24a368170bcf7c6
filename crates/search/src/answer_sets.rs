//! Hands a problem's cr-rules to abduction.

use std::num::NonZeroUsize;
use std::ops::Deref;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use acsolver_abduction::{Abduction, CrRules, Role};
use acsolver_engine::Exchange;
use acsolver_engine::parallel::{lock, race};
use acsolver_ir::{Failure, Interrupt, Term, ground};
use rustc_hash::FxHashMap;

use crate::candidates::Opening;
use crate::parameters::RACE_POLL;
use crate::problem::Problem;
use crate::run::Run;
use crate::space::Space;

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

/// The answer sets of a run's problem, for its portfolio.
pub(crate) fn for_portfolio(
    run: &Run,
    rules: &CrRules,
    interrupt: &Interrupt,
) -> Result<Abduction<'static, Space>, Failure> {
    let ends = Arc::new(Ends::among(run.plan.workers()));
    abduce(Opening { run, worker: 0 }, rules, ends, |worker| worker, interrupt)
}

/// The answer sets of a run's problem, for listing them support by support, and their own interrupt.
///
/// If threads are asked for, and it takes long to find out how many rules are needed, they race for
/// that. The winner adds what holds for the answer sets alone only after its last search.
pub(crate) fn for_listing(
    run: &Run,
    rules: &CrRules,
) -> Result<(Abduction<'static, Space>, Interrupt), Failure> {
    let racers = run.request.threads.map_or(1, NonZeroUsize::get);
    let stops: Vec<_> = (0..racers).map(|_| run.interrupt.child()).collect();
    let ends = Arc::new(Ends::among(racers));
    // A search that ends sooner is not worth building a second solver for.
    let (start, delay) = (Instant::now(), run.request.parameters().race_delay);
    let compete = |worker: usize| {
        let stop = &stops[worker];
        while worker > 0 && start.elapsed() < Duration::from_millis(delay) {
            stop.check()?;
            std::thread::sleep(Duration::from_micros(RACE_POLL));
        }
        // The workers that divide an enumeration do best to search alike.
        let abduction =
            abduce(Opening { run, worker }, rules, ends.clone(), move |_| worker, stop)?;
        Ok((abduction, stop.clone()))
    };
    race(&stops, compete, drop)
}

/// `preset` gives the engine's preset for each worker, which is also the index of its end.
fn abduce(
    opening: Opening<'_>,
    rules: &CrRules,
    ends: Arc<Ends>,
    preset: impl Fn(usize) -> usize + Send + Sync + 'static,
    interrupt: &Interrupt,
) -> Result<Abduction<'static, Space>, Failure> {
    let run = opening.run;
    let (problem, request, purpose) = (run.problem.clone(), run.request.clone(), run.plan.purpose);
    let build = move |role, stop: &Interrupt| match role {
        Role::Member(worker) => {
            let space = Space::with_preset(&problem, &request, preset(worker), purpose, stop)?;
            Ok(ends.join(preset(worker), space))
        }
        _ => Space::new(&problem, &request, stop),
    };
    let abduction =
        Abduction::guided(rules, run.request.supports, interrupt, build, Some(&opening))?;
    if abduction.is_standard() {
        return Ok(abduction);
    }
    let demanding = run.problem.theory_literals().map(|(literal, _)| literal);
    Ok(abduction.with_shared_program(Rules(run.problem.clone()), demanding))
}

/// The ground rules of a problem, for an abduction that outlives the call which has made it.
struct Rules(Arc<Problem>);

impl Deref for Rules {
    type Target = ground::Program;

    fn deref(&self) -> &ground::Program {
        &self.0.compiled.program().ground
    }
}
