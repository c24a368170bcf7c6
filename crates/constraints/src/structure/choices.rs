//! Choices among differences: guarded bounds of which one must hold.
//!
//! On one form, the weakest of them holds outright; that is their hull. On one variable, a
//! propagator follows the weakest that is still possible. Either way the variables learn bounds.

use std::collections::VecDeque;

use acsolver_engine::{Context, Lit, Solver, Table};
use acsolver_ir::linear::Variable;
use acsolver_ir::{Interrupt, Interrupted};
use smallvec::SmallVec;

use super::clauses::Clauses;
use crate::atoms::{Atom, Place, Source};
use crate::forms::{Bound, Forms, Shape, Side};
use crate::parameters::MOST_CASES;
use crate::propagation::{Case, View, word};
use crate::theory::Combination;

#[derive(Default)]
pub(super) struct Choices {
    hulls: Vec<Bound>,
    /// A view, with guarded bounds on it or on its differences from others.
    cases: Vec<(View, Vec<(Lit, Bound)>)>,
    /// The variables of differences that take several values.
    steps: Vec<Variable>,
    /// Those differences, each with the guards of its values.
    links: Vec<([Variable; 2], Vec<Lit>)>,
    count: usize,
}

/// The views that a bound or a difference raises, each with the view that it is measured from.
fn arcs(forms: &Forms, side: Side) -> SmallVec<[(View, Option<View>); 2]> {
    let view = |variable| View::new(variable, side.is_negated());
    match forms.shape(side.form()) {
        Shape::Single(x) => [(view(x), None)].into_iter().collect(),
        Shape::Difference(x, y) => [(view(x), Some(view(y))), (!view(y), Some(!view(x)))].into(),
        Shape::Sum => SmallVec::new(),
    }
}

pub(super) fn find(
    solver: &Solver,
    theory: &Combination,
    clauses: &mut Clauses,
    interrupt: &Interrupt,
) -> Result<Choices, Interrupted> {
    let mut choices = Choices::default();
    for side in (0..theory.forms.len()).flat_map(|form| [false, true].map(|n| Side::new(form, n))) {
        if theory.atoms.on_side(side).nth(1).is_some() {
            interrupt.check()?;
            choices.find_hull(side, solver, theory, clauses);
        }
    }
    solver.for_each_clause(|clause| choices.find_cases(clause, theory));
    let guards = theory.atoms.iter().map(|atom| atom.guard).filter(|guard| guard.is_negative());
    let mut guards: Vec<_> = guards.collect();
    guards.sort_unstable();
    guards.dedup();
    guards.into_iter().for_each(|guard| choices.find_cases(&[guard, !guard], theory));
    Ok(choices)
}

/// The guards of the links, breadth first from an end of each chain.
fn along_chains(links: &[([Variable; 2], Vec<Lit>)], variables: usize) -> Vec<Lit> {
    let ends =
        links.iter().zip(0u32..).flat_map(|((ends, _), link)| ends.map(|x| (x.index(), link)));
    let incident = Table::group(if links.is_empty() { 0 } else { variables }, ends.clone());
    let mut roots: Vec<_> = ends.map(|(x, _)| (incident[x].len(), x)).collect();
    roots.sort_unstable();
    let (mut guards, mut is_passed) = (Vec::new(), vec![false; links.len()]);
    for (_, root) in roots {
        let mut open = VecDeque::from([root]);
        while let Some(variable) = open.pop_front() {
            for link in incident[variable].iter().map(|&link| link as usize) {
                if !std::mem::replace(&mut is_passed[link], true) {
                    guards.extend(&links[link].1);
                    open.extend(
                        links[link].0.map(Variable::index).into_iter().filter(|&x| x != variable),
                    );
                }
            }
        }
    }
    guards
}

impl Choices {
    fn find_hull(
        &mut self,
        side: Side,
        solver: &Solver,
        theory: &Combination,
        clauses: &mut Clauses,
    ) {
        let mut atoms: Vec<&Atom> = theory.atoms.on_side(side).take(MOST_CASES).collect();
        atoms.sort_by_key(|atom| atom.bound.least());
        // What is weaker than an unconditional bound says nothing.
        let given = atoms.iter().rposition(|atom| atom.guard == Lit::TRUE);
        let given = given.and_then(|last| atoms.drain(..=last).next_back());
        let Some(weakest) = atoms.first() else { return };
        // If the opposite can hold, these are orders between tasks and no steps.
        if theory.atoms.on_side(!side).take(MOST_CASES).any(|it| it.bound.excludes(&weakest.bound))
        {
            return;
        }
        if given.unwrap_or(weakest).bound != atoms[atoms.len() - 1].bound
            && let Shape::Difference(x, y) = theory.forms.shape(side.form())
        {
            self.steps.extend([x, y]);
            self.links.push(([x, y], atoms.iter().map(|atom| atom.guard).collect()));
        }
        let mut covering = None;
        let mut rest = &atoms[..];
        while rest.len() > 1 {
            let guards: Vec<_> = rest.iter().map(|atom| atom.guard).collect();
            if !guards.iter().any(|&guard| guards.contains(&!guard))
                && !clauses.of(solver).is_covered(&guards)
            {
                break;
            }
            covering = Some(rest);
            rest = &rest[rest.partition_point(|atom| atom.bound == rest[0].bound)..];
        }
        let Some(cases) = covering else { return };
        self.count += 1;
        self.hulls.push(cases[0].bound.clone());
        // Of two cases, the second is in force as soon as the first is out.
        if cases.len() > 2 && cases[0].bound != cases[cases.len() - 1].bound {
            for (target, _) in arcs(&theory.forms, side) {
                self.cases
                    .push((target, cases.iter().map(|it| (it.guard, it.bound.clone())).collect()));
            }
        }
    }

    /// Looks for views that every literal of a clause raises, from different origins.
    fn find_cases(&mut self, clause: &[Lit], theory: &Combination) {
        let raised = |lit: Lit| {
            let atoms = theory.atoms.guarded_by(lit).take(MOST_CASES);
            let placed = atoms.filter(|atom| !matches!(atom.place, Place::Nowhere));
            placed.flat_map(|atom| {
                arcs(&theory.forms, atom.bound.side).into_iter().map(move |arc| (arc, atom))
            })
        };
        let is_guard = |&lit: &Lit| {
            lit.var() != Lit::TRUE.var() && theory.atoms.guarded_by(lit).next().is_some()
        };
        if clause.len() > MOST_CASES || !clause.iter().all(is_guard) {
            return;
        }
        for ((target, from), _) in raised(clause[0]) {
            let cases = clause.iter().map(|&lit| raised(lit).find(|(arc, _)| arc.0 == target));
            let Some(cases) = cases.collect::<Option<SmallVec<[_; 4]>>>() else { continue };
            if cases[0].0.1 == from && cases.iter().any(|(arc, _)| arc.1 != from) {
                self.count += usize::from(!target.is_negated());
                self.steps.push(target.variable());
                self.cases.push((
                    target,
                    cases.iter().map(|(_, it)| (it.guard, it.bound.clone())).collect(),
                ));
            }
        }
    }

    pub(super) fn post(self, theory: &mut Combination, cx: &mut Context<'_>) {
        theory.choices += self.count;
        theory.chronology.guards = along_chains(&self.links, theory.domains.len());
        for hull in self.hulls {
            theory.add_atom(Lit::TRUE, hull, Source::Implied, false, cx);
        }
        for variable in self.steps {
            match theory.in_words[variable.index()] {
                true => theory.words.learn_bounds(variable),
                false => theory.exact.learn_bounds(variable),
            }
        }
        for (target, cases) in self.cases {
            let in_words = |view: View| theory.in_words[view.variable().index()];
            let from = |bound: &Bound| {
                arcs(&theory.forms, bound.side).into_iter().find(|arc| arc.0 == target)?.1
            };
            let is_alike = |view: View| {
                in_words(view) == in_words(target)
                    && theory.forms.is_integer(view.variable())
                        == theory.forms.is_integer(target.variable())
            };
            if !cases.iter().filter_map(|(_, bound)| from(bound)).all(is_alike) {
                continue;
            }
            if !in_words(target) {
                let case = |(guard, bound): &(Lit, Bound)| Case {
                    guard: *guard,
                    from: from(bound),
                    weight: bound.least().into(),
                };
                theory.exact.add_cases(target, cases.iter().map(case).collect(), cx);
                continue;
            }
            let case = |(guard, bound): &(Lit, Bound)| {
                Some(Case { guard: *guard, from: from(bound), weight: word(&bound.value)? })
            };
            if let Some(cases) = cases.iter().map(case).collect() {
                theory.words.add_cases(target, cases, cx);
            }
        }
    }
}
