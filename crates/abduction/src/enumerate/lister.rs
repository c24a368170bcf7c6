//! A solver, and how its models become answers.

use std::ops::ControlFlow::Continue;

use acsolver_engine::{Enumeration, Lit, Outcome};
use acsolver_ir::{Failure, Interrupted};
use rustc_hash::FxHashSet;

use super::shared::{Branch, Part, Shared};
use crate::rules::{Support, negated, outside};
use crate::{Backend, Step};

pub(super) type Visitor<'a, S> = dyn FnMut(&mut S, &[usize]) -> Step + 'a;

pub(super) struct Lister<S> {
    pub(super) solver: S,
    pub(super) selectors: Vec<Lit>,
    /// Their negations.
    pub(super) unused: Vec<Lit>,
    /// The rules that a model may apply.
    possible: Vec<usize>,
    /// The literals that tell answers apart.
    identity: Vec<Lit>,
    /// Whether two supports may share an answer. They cannot if each selector is a literal of it.
    is_ambiguous: bool,
    /// The branch that is being listed, with the engine's place in it.
    branch: Option<(Branch, Option<Enumeration>)>,
    /// A buffer for a clause.
    clause: Vec<Lit>,
}

impl<S: Backend> Lister<S> {
    pub(super) fn new(shared: &Shared<'_, S>, worker: usize) -> Result<Self, Failure> {
        let mut solver = shared.solver(worker)?;
        let identity: Vec<_> = shared.identity.iter().map(|&literal| solver.lit(literal)).collect();
        let selectors = shared.abduction.rules.selectors(&solver);
        let (mut possible, mut is_ambiguous) = (Vec::new(), false);
        if !shared.abduction.is_standard() {
            solver.observe(&identity);
            let known: FxHashSet<_> =
                identity.iter().chain([&Lit::TRUE]).map(|lit| lit.var()).collect();
            is_ambiguous = selectors.iter().any(|selector| !known.contains(&selector.var()));
            possible.extend(0..selectors.len());
            if let Some(engine) = solver.engine() {
                possible.retain(|&rule| !engine.assignment().is_fixed(!selectors[rule]));
            }
        }
        let (unused, branch, clause) = (negated(&selectors), None, Vec::new());
        Ok(Self { solver, selectors, unused, possible, identity, is_ambiguous, branch, clause })
    }

    /// Rules out a support and its supersets: for good, or where a guard holds.
    pub(super) fn block(&mut self, support: &[usize], guard: Option<Lit>) {
        self.clause.clear();
        self.clause.extend(support.iter().map(|&rule| self.unused[rule]));
        self.clause.extend(guard.map(|guard| !guard));
        self.solver.add_clause(&self.clause);
    }

    /// Whether the support that was just found is known to have only this answer.
    pub(super) fn is_settled(&self) -> bool {
        self.solver.is_settled_by(&self.unused)
    }

    /// Visits the model at which the solver stands, unless another support has had that answer.
    pub(super) fn offer(
        &mut self,
        support: &[usize],
        shared: &Shared<'_, S>,
        visit: &mut Visitor<'_, S>,
    ) -> Step {
        let identity = self.is_ambiguous.then_some(&self.identity[..]);
        offer(&mut self.solver, identity, support, shared, visit)
    }

    /// Sets the branch for [`list`](Self::list).
    pub(super) fn enter(&mut self, branch: Branch) {
        debug_assert!(self.branch.is_none(), "the last branch is done");
        self.branch = Some((branch, None));
    }

    /// The same for the answers of a support, which the solver must not have blocked.
    pub(super) fn enter_support(&mut self, support: Support) {
        let mut path = outside(&self.selectors, &support);
        path.extend(support.iter().map(|&rule| self.selectors[rule]));
        self.enter(Branch { path, support: Some(support) });
    }

    /// Visits the answers that are left in its branch, but for those that idle workers take.
    pub(super) fn list(&mut self, shared: &Shared<'_, S>, visit: &mut Visitor<'_, S>) -> Step {
        let Self { solver, selectors, possible, identity, is_ambiguous, branch, .. } = self;
        let Some((Branch { path, support }, models)) = branch else { return Ok(Continue(())) };
        let support = &*support;
        let projects = shared.is_projected || *is_ambiguous && support.is_none();
        let projection = projects.then_some(&identity[..]);
        // One projection over all supports meets no answer twice, however it is divided. But it meets
        // those that were listed support by support before it took over.
        let may_repeat = *is_ambiguous && (support.is_some() || shared.by_projection);
        let identity = may_repeat.then_some(&identity[..]);
        let mut visit_model = |solver: &mut S| match support {
            Some(support) => offer(solver, identity, support, shared, visit),
            None => {
                let applied = possible.iter().filter(|&&rule| solver.value(selectors[rule]));
                offer(solver, identity, &Vec::from_iter(applied.copied()), shared, visit)
            }
        };
        let as_part = |path| Part::Branch(Branch { path, support: support.clone() });
        let flow = loop {
            let Some(engine) = solver.engine() else {
                break solver.for_each_model(path, projection, &mut visit_model)?;
            };
            let models = models.get_or_insert_with(|| Enumeration::onto(engine, path, projection));
            match shared.queue.next_model(engine, models, as_part)? {
                Outcome::Exhausted => break Continue(()),
                Outcome::Paused => return Err(Interrupted.into()),
                Outcome::Model => match visit_model(solver)? {
                    Continue(()) => {}
                    broken => break broken,
                },
            }
        };
        branch.take_if(|_| flow.is_continue());
        Ok(flow)
    }
}

/// Visits a model, unless `identity` is given and shows it to be an answer that has been seen.
fn offer<S: Backend>(
    solver: &mut S,
    identity: Option<&[Lit]>,
    support: &[usize],
    shared: &Shared<'_, S>,
    visit: &mut Visitor<'_, S>,
) -> Step {
    shared.check()?;
    let word =
        |lits: &[Lit]| lits.iter().fold(0, |bits, &l| bits << 1 | u64::from(solver.value(l)));
    if identity.is_some_and(|lits| !shared.is_new(lits.chunks(64).map(word).collect())) {
        return Ok(Continue(()));
    }
    visit(solver, support)
}
