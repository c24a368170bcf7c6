//! The judgement of total assignments. Each step either accepts, or gives the search a new literal
//! or a conflict, and a step runs only if those before it accept.

use acsolver_engine::{Context, Lit, Stop};
use acsolver_ir::linear::{Constraint, Relation, Variable};
use acsolver_ir::{Diagnostic, Number, Span};
use rustc_hash::FxHashSet;

use super::Combination;
use crate::atoms::{Place, Source};
use crate::components::Method;
use crate::domain;
use crate::forms::Bound;
use crate::refiner::{Candidate, Lemma, Refiner, Verdict, translate};

pub(super) struct Refinement {
    refiner: Box<dyn Refiner>,
    /// The engine's literal for each atom of the program.
    atoms: Vec<Lit>,
    pub(super) lemmas: u64,
}

impl Combination {
    pub(crate) fn set_refiner(&mut self, refiner: Box<dyn Refiner>, atoms: Vec<Lit>) {
        self.refinement = Some(Refinement { refiner, atoms, lemmas: 0 });
    }

    pub(super) fn final_check(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        cx.poll()?;
        if cfg!(feature = "checked") {
            self.words.check_fixpoint(cx);
            self.exact.check_fixpoint(cx);
        }
        self.orders.clear();
        self.grounds.clear();
        if self.disequalities.open_choices(cx) {
            return Ok(());
        }
        let variables = cx.var_count();
        self.branching.rounded.clear();
        if self.components.count(Method::Simplex) > 0 && !self.take_lower_bounds() {
            if self.is_simplex_dormant() && self.start_dive(cx) {
                self.relaxation.dives += 1;
                return Ok(());
            }
            self.relax(cx)?;
            self.branch(cx).map_err(|stop| cx.fail(stop.into()))?;
        }
        if self.components.count(Method::Bounds) > 0 {
            self.split_violated_sums(cx);
        }
        if cx.var_count() == variables {
            self.split_at_holes(cx);
        }
        if cx.var_count() == variables && self.check_globals(cx)? {
            return self.refine(cx);
        }
        // A rejection must not pass for an acceptance, whatever it has added.
        if cx.var_count() == variables {
            cx.new_var(true);
        }
        Ok(())
    }

    /// Halves a variable in each sum that the lower bounds violate.
    fn split_violated_sums(&mut self, cx: &mut Context<'_>) {
        let mut seen = FxHashSet::default();
        let atoms = self.active.iter().map(|&index| &self.atoms[index]);
        let splits = atoms.filter_map(|atom| match atom.place {
            Place::Words(item) if self.method(atom) == Method::Bounds => self.words.split_for(item),
            _ => None,
        });
        for (variable, middle) in splits.filter(|&(x, _)| seen.insert(x)).collect::<Vec<_>>() {
            self.branching.branches += 1;
            let side = self.forms.side_of(variable);
            let above = self.forms.bound(side, middle.into(), true);
            self.bound_literal(above, Source::Branch, cx);
        }
    }

    /// A hole costs nothing until a value falls into it.
    fn split_at_holes(&mut self, cx: &mut Context<'_>) {
        for index in 0..self.with_holes.len() {
            let variable = self.with_holes[index];
            let (value, bounded) = self.current(variable);
            let hole = domain::hole_around(&self.domains[variable.index()], &value.value);
            if let Some([below, above]) = hole.filter(|_| bounded) {
                self.add_hole(variable, [below.clone(), above.clone()], cx);
            }
        }
    }

    fn add_hole(&mut self, variable: Variable, [below, above]: [Number; 2], cx: &mut Context<'_>) {
        let (side, beyond) = (self.forms.side_of(variable), cx.new_var(true).positive());
        for (guard, side, value) in [(beyond, side, above), (!beyond, !side, -below)] {
            self.add_atom(guard, Bound { side, value, strict: false }, Source::Hole, true, cx);
        }
    }

    fn refine(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        let Some(mut refinement) = self.refinement.take() else { return Ok(()) };
        let result = self.ask(&mut refinement, cx);
        self.refinement = Some(refinement);
        result
    }

    fn ask(&mut self, refinement: &mut Refinement, cx: &mut Context<'_>) -> Result<(), Stop> {
        let values = self.candidate_values();
        let (atoms, interrupt) = (&refinement.atoms, cx.interrupt());
        let mut candidate =
            Candidate { values: &values, atoms, assignment: cx, interrupt, fresh: Vec::new() };
        let verdict = refinement.refiner.refine(&mut candidate);
        let fresh = candidate.fresh;
        let verdict = verdict.map_err(|failure| cx.fail(failure))?;
        let before = (cx.var_count(), cx.trail().len());
        if !fresh.is_empty() {
            // An open variable brings the search back here, once the new ones have values.
            cx.new_var(true);
        }
        for domain in fresh {
            self.add_variable(domain, cx);
        }
        let lemmas = match verdict {
            Verdict::Accept(grounds) => {
                self.grounds.extend(grounds.into_iter().map(|c| side_taken(c, &values)));
                return Ok(());
            }
            Verdict::Reject(lemmas) => lemmas,
        };
        refinement.lemmas += lemmas.len() as u64;
        let clauses: Vec<_> =
            lemmas.iter().map(|l| self.clause(l, &refinement.atoms, cx)).collect();
        super::register::add_clauses(&clauses.iter().map(|c| &c[..]).collect::<Vec<_>>(), cx)?;
        if before == (cx.var_count(), cx.trail().len()) {
            let message = "the lemmas of a refiner do not exclude the candidate that it rejects";
            return Err(cx.fail(Diagnostic::error(Span::NONE, message).into()));
        }
        Ok(())
    }

    fn clause(&mut self, lemma: &Lemma, atoms: &[Lit], cx: &mut Context<'_>) -> Vec<Lit> {
        let constraints = lemma.constraints.iter().map(|c| self.literal(c, Source::Lemma, cx));
        constraints.chain(lemma.literals.iter().map(|&literal| translate(atoms, literal))).collect()
    }
}

/// Narrows a `!=` to the side on which the values lie, so that stores are convex.
fn side_taken(mut constraint: Constraint, values: &[Number]) -> Constraint {
    if constraint.relation == Relation::NotEqual {
        let below = constraint.linear.evaluate(values).is_negative();
        constraint.relation = if below { Relation::Less } else { Relation::Greater };
    }
    constraint
}
