//! Constructive disjunction for guarded differences (Van Hentenryck, Saraswat and Deville, 1998).
//!
//! If one of several arcs into a view must be active, the view is at least what the weakest of them
//! gives. CP-SAT calls this "greater than at least one of".

use acsolver_engine::{Context, Lit};

use super::{
    Claim, Claims, Current, Domains, Explainer, Note, Premises, Priority, Propagation, Propagator,
    View, Weight,
};

/// `guard -> target >= from + weight`, or without `from`, `guard -> target >= weight`.
pub(crate) struct Case<W> {
    pub(crate) guard: Lit,
    pub(crate) from: Option<View>,
    pub(crate) weight: W,
}

impl<W: Weight> Case<W> {
    fn offer(&self, domains: &impl Domains<W>) -> W {
        self.from.map_or(self.weight.clone(), |from| domains.lower(from).plus(&self.weight))
    }
}

/// Cases of which one holds in every model.
struct Cases<W> {
    target: View,
    cases: Vec<Case<W>>,
}

impl<W: Weight> Propagator<W> for Cases<W> {
    fn propagate(&mut self, domains: &Current<'_, W>, claims: &mut Claims<W>) {
        let open = self.cases.iter().filter(|case| domains.value(case.guard) != Some(false));
        let least = open.map(|case| case.offer(domains)).min();
        if let Some(least) = least.filter(|least| least > domains.lower(self.target)) {
            claims.push((Claim::Bound(self.target, least), Note::default()));
        }
    }

    fn explain(&self, claim: &Claim<W>, _: Note, why: &mut Explainer<'_, '_, W>) {
        let Claim::Bound(_, value) = claim else { unreachable!("cases claim bounds only") };
        for case in &self.cases {
            if case.offer(why) < *value {
                why.literal(!case.guard);
            } else if let Some(from) = case.from {
                why.bound(from, value.minus(&case.weight));
            }
        }
    }

    fn is_refuted_by(&self, premises: &Premises<W>) -> bool {
        self.cases.iter().all(|Case { guard, from, weight }| {
            let from = from.map_or(W::ZERO, |from| premises.lower(from).clone());
            premises.value(*guard) == Some(false)
                || from.plus(weight).plus(premises.lower(!self.target)) > W::ZERO
        })
    }
}

impl<W: Weight> Propagation<W> {
    /// Adds cases that bound a view from below, of which one holds in every model.
    pub(crate) fn add_cases(&mut self, target: View, cases: Vec<Case<W>>, cx: &mut Context<'_>) {
        let guards: Vec<_> = cases.iter().map(|case| case.guard).collect();
        let views: Vec<_> = cases.iter().filter_map(|case| case.from).collect();
        let item = self.add_propagator(Cases { target, cases }, Priority::Cheap, views);
        guards.into_iter().for_each(|guard| self.activate_on(!guard, item, cx));
    }
}
