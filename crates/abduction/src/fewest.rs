//! Supports of least cardinality, by minimising the number of selectors that hold.
//!
//! The engine's core-guided search does that. What its cores show stays in the solver, and propagates
//! far better than a bound on the number of rules would. Any other backend gets just that bound, by
//! linear search.

use acsolver_engine::{Lit, Objective, Optimization, Outcome, Solver, Strategy};
use acsolver_ir::Failure;

use crate::Backend;
use crate::guide::Guide;
use crate::parameters::Parameters;
use crate::rules::{applied, negated};

/// The outcome of the search, from which other solvers of the program can be narrowed.
#[derive(Clone, Copy)]
pub(crate) struct Fewest {
    /// `None` if there is no support.
    pub(crate) rules: Option<usize>,
    /// The conflicts that another solver may spend on finding the cores again.
    conflicts: u64,
}

impl Fewest {
    /// Leaves the solver only its models with the fewest selectors.
    pub(crate) fn search<S: Backend>(
        solver: &mut S,
        selectors: &[Lit],
        guide: Option<&dyn Guide<S>>,
    ) -> Result<Self, Failure> {
        let _span = tracing::debug_span!("fewest").entered();
        let budget = guide.map(|_| Parameters::of(solver).core_conflicts);
        let Some(engine) = solver.engine() else { return Self::search_linearly(solver, selectors) };
        let mut search = count(engine, selectors);
        let end = budget.map(|budget| engine.conflicts() + budget);
        let rules = loop {
            let engine = engine_of(solver);
            engine.set_conflict_budget(end.map(|end| end.saturating_sub(engine.conflicts())));
            match (search.next(engine)?, guide) {
                (Outcome::Model, Some(guide)) => {
                    guide.candidate(solver, &applied(selectors, |lit| solver.value(lit)))?;
                }
                (Outcome::Paused, Some(guide)) => {
                    search.finish(engine);
                    break guide.minimise(solver)?;
                }
                (Outcome::Exhausted, _) => {
                    let rules = search.best().map(|best| best[0] as usize);
                    conclude(engine, search)?;
                    break rules;
                }
                (_, None) => {}
            }
        };
        tracing::debug!(rules, "least size of a support");
        if rules.is_none() {
            solver.add_clause(&[]);
        }
        Ok(Self { rules, conflicts: 2 * engine_of(solver).conflicts() + selectors.len() as u64 })
    }

    fn search_linearly(solver: &mut impl Backend, selectors: &[Lit]) -> Result<Self, Failure> {
        let (mut this, unused) = (Self { rules: None, conflicts: 0 }, negated(selectors));
        let better = solver.new_lit();
        while this.rules != Some(0) && solver.solve(&[better])? {
            let rules = selectors.iter().filter(|&&selector| solver.value(selector)).count();
            this.rules = Some(rules);
            if rules > 0 {
                solver.add_at_least(better, &unused, unused.len() - rules + 1);
            }
        }
        solver.add_clause(&[!better]);
        this.narrow(solver, selectors)?;
        Ok(this)
    }

    /// Narrows another solver as the search did its own.
    pub(crate) fn narrow(
        self,
        solver: &mut impl Backend,
        selectors: &[Lit],
    ) -> Result<(), Failure> {
        match (self.rules, solver.engine()) {
            (None, _) => solver.add_clause(&[]),
            (Some(rules), None) => {
                solver.add_at_least(Lit::TRUE, &negated(selectors), selectors.len() - rules);
            }
            (Some(rules), Some(engine)) => {
                let mut search = count(engine, selectors);
                search.offer(&[rules as i128]);
                engine.set_conflict_budget(Some(self.conflicts));
                let outcome = search.next(engine)?;
                debug_assert_ne!(outcome, Outcome::Model, "no support has fewer rules");
                conclude(engine, search)?;
            }
        }
        Ok(())
    }
}

fn engine_of(solver: &mut impl Backend) -> &mut Solver {
    solver.engine().expect("a backend that is the engine stays so")
}

fn count(engine: &mut Solver, selectors: &[Lit]) -> Optimization {
    let objective = Objective::new(engine, &[selectors.iter().map(|&lit| (lit, 1)).collect()]);
    Optimization::new(engine, &objective, &[], Strategy::CoreGuided).without_shrinking()
}

/// Keeps the models that are as good as the search's best, and fixes the rules that none applies.
fn conclude(engine: &mut Solver, search: Optimization) -> Result<(), Failure> {
    engine.set_conflict_budget(None);
    engine.backtrack_to_root();
    search.conclude(engine).into_iter().for_each(|lit| engine.add_clause(&[lit]));
    engine.propagate(&[]).map(drop)
}
