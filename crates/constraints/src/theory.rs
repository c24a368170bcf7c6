//! The one theory that joins the solvers.
//!
//! Each atom goes to the propagation that can take it, and also to the simplex if its connected component
//! needs that. So a component that outgrows its solver loses nothing: the simplex reads the active atoms
//! again and takes over, at any level of the search.

mod branch;
mod check;
mod disequality;
mod dive;
mod elimination;
mod globals;
mod model;
mod overloads;
mod rational;
mod register;
mod steps;

use std::sync::Arc;

use acsolver_engine::{Assignment, Context, Event, Lit, Stop, Theory};
use acsolver_ir::global::Kind;
use acsolver_ir::linear::{Constraint, Domain, Variable};
use rustc_hash::FxHashMap;

use self::branch::Branching;
use self::check::Refinement;
use self::disequality::Disequalities;
use self::dive::Dive;
pub(crate) use self::globals::Posted;
use self::overloads::Overloads;
use self::rational::RationalRelaxation;
use self::steps::Chronology;
use crate::atoms::{Atom, Atoms, Place, Source};
use crate::components::{Components, Method};
use crate::forms::{Bound, Forms};
use crate::parameters::ATOM_SCAN;
use crate::propagation::{Exact, Propagation, TAG_BITS};
use crate::resource::Resource;

/// The tags of payloads and tokens: an atom, something of either propagation, or a value literal.
const ATOM: u32 = 0;
const WORDS: u32 = 1;
const EXACT: u32 = 2;
const VALUE: u32 = 3;
const TAG_MASK: u32 = (1 << TAG_BITS) - 1;

pub(crate) struct Combination {
    pub(crate) domains: Vec<Domain>,
    pub(crate) forms: Forms,
    /// Whether each variable lives in the propagation over words, or else in the exact one.
    pub(crate) in_words: Vec<bool>,
    with_holes: Vec<Variable>,
    pub(crate) atoms: Atoms,
    /// The literals that are equivalent to a bound on a form's positive side.
    literals: FxHashMap<(Bound, Source), Lit>,
    conjunctions: FxHashMap<[Lit; 2], Lit>,
    disequalities: Disequalities,
    pub(crate) components: Components,
    /// The atoms whose guards are true, in the order of their events.
    active: Vec<u32>,
    /// Levels, each with the number of active atoms before it.
    marks: Vec<(u32, usize)>,
    pub(crate) words: Propagation<i64>,
    pub(crate) exact: Propagation<Exact>,
    relaxation: RationalRelaxation,
    branching: Branching,
    refinement: Option<Refinement>,
    /// At a model: the `orders` as constraints, and then what the refiner's acceptance rests on.
    pub(crate) grounds: Vec<Constraint>,
    /// The resources that were written or found.
    pub(crate) resources: Vec<Arc<Resource>>,
    globals: Vec<Posted>,
    /// A variable of each global constraint whose orders are not all differences.
    with_global_sums: Vec<Variable>,
    /// At a model, constraints that imply the global ones. They bind as the program's do.
    orders: Vec<Bound>,
    overloads: Overloads,
    dive: Dive,
    pub(crate) chronology: Chronology,
    /// Keeps the simplex out, for a caller that asks for no model.
    pub(crate) only_propagates: bool,
    /// The number of choices among differences that were found.
    pub(crate) choices: usize,
}

impl Combination {
    pub(crate) fn new() -> Self {
        Self {
            domains: Vec::new(),
            forms: Forms::default(),
            in_words: Vec::new(),
            with_holes: Vec::new(),
            atoms: Atoms::default(),
            literals: FxHashMap::default(),
            conjunctions: FxHashMap::default(),
            disequalities: Disequalities::default(),
            components: Components::default(),
            active: Vec::new(),
            marks: Vec::new(),
            words: Propagation::new(WORDS),
            exact: Propagation::new(EXACT),
            relaxation: RationalRelaxation::default(),
            branching: Branching::default(),
            refinement: None,
            grounds: Vec::new(),
            resources: Vec::new(),
            globals: Vec::new(),
            with_global_sums: Vec::new(),
            orders: Vec::new(),
            overloads: Overloads::default(),
            dive: Dive::default(),
            chronology: Chronology::default(),
            only_propagates: false,
            choices: 0,
        }
    }

    fn method(&self, atom: &Atom) -> Method {
        self.components.method(self.forms.first_variable(atom.bound.side))
    }

    fn activate(&mut self, index: u32, cx: &mut Context<'_>) -> Result<(), Stop> {
        self.active.push(index);
        let atom = &self.atoms[index];
        match atom.place {
            Place::Words(item) => self.words.activate(item),
            Place::Exact(item) => self.exact.activate(item),
            Place::Nowhere => {}
        }
        for opposite in self.atoms.on_side(!atom.bound.side).take(ATOM_SCAN) {
            if !cx.is_false(opposite.guard) && atom.bound.excludes(&opposite.bound) {
                cx.imply_because(!opposite.guard, &[atom.guard])?;
            }
        }
        Ok(())
    }

    /// Whether a literal demands a bound that an unconditional one on the same form contradicts.
    pub(crate) fn is_excluded(&self, lit: Lit) -> bool {
        self.atoms.guarded_by(lit).take(ATOM_SCAN).any(|atom| {
            let mut opposite = self.atoms.on_side(!atom.bound.side).take(ATOM_SCAN);
            opposite.any(|other| other.guard == Lit::TRUE && other.bound.excludes(&atom.bound))
        })
    }

    /// Whether the current solution satisfies what a literal demands.
    fn suits(&self, lit: Lit) -> bool {
        self.atoms.guarded_by(lit).take(ATOM_SCAN).all(|atom| match atom.place {
            _ if self.method(atom) == Method::Simplex
                && self.relaxation.is_fresh()
                && !self.is_simplex_dormant() =>
            {
                self.relaxation_satisfies(&atom.bound)
            }
            Place::Words(item) => self.words.is_satisfied(item),
            Place::Exact(item) => self.exact.is_satisfied(item),
            Place::Nowhere => true,
        })
    }
}

impl Theory for Combination {
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop> {
        if cx.level() > self.marks.last().map_or(0, |&(level, _)| level) {
            self.marks.push((cx.level(), self.active.len()));
        }
        let assigned = cx.trail().len();
        for &Event { lit, payload, .. } in events {
            match payload & TAG_MASK {
                ATOM => self.activate(payload >> TAG_BITS, cx)?,
                WORDS => self.words.activate(payload >> TAG_BITS),
                EXACT => self.exact.activate(payload >> TAG_BITS),
                _ => self.disequalities.exclude(payload >> TAG_BITS, lit, cx)?,
            }
        }
        self.learn_steps(cx)?;
        self.dive.invalidate();
        self.words.propagate(cx)?;
        self.exact.propagate(cx)?;
        self.escalate();
        // The simplex is the costliest, so it waits until the others have nothing to add.
        self.relaxation.due =
            self.components.count(Method::Simplex) > 0 && !self.is_simplex_dormant();
        if self.relaxation.due && cx.trail().len() == assigned {
            self.relaxation.due = false;
            self.relax_if_worthwhile(cx)?;
        }
        if self.dive.is_due && cx.trail().len() == assigned && !self.words.has_work() {
            self.prepare_dive(cx);
        }
        Ok(())
    }

    fn has_work(&self) -> bool {
        self.relaxation.due || self.dive.is_due || self.words.has_work() || self.exact.has_work()
    }

    fn explain(&mut self, lit: Lit, token: u32, assignment: &Assignment, reason: &mut Vec<Lit>) {
        match token & TAG_MASK {
            WORDS => self.words.explain(lit, token >> TAG_BITS, assignment, reason),
            _ => self.exact.explain(lit, token >> TAG_BITS, assignment, reason),
        }
    }

    fn undo(&mut self, level: u32) {
        while let Some((_, length)) = self.marks.pop_if(|&mut (marked, _)| marked > level) {
            self.active.truncate(length);
        }
        self.orders.clear();
        self.grounds.clear();
        self.dive.invalidate();
        self.chronology.rewind();
        self.words.undo(level);
        self.exact.undo(level);
        self.relaxation.undo(self.active.len());
    }

    fn check(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        self.final_check(cx)
    }

    fn decide(&mut self, proposed: Lit, assignment: &Assignment) -> Option<Lit> {
        if let Some(lit) = self.dive.next(assignment) {
            return Some(lit);
        }
        let lit = self.chronology.next(assignment).unwrap_or(proposed);
        let lit = if !self.suits(lit) && self.suits(!lit) { !lit } else { lit };
        (lit != proposed).then_some(lit)
    }

    fn statistics(&self, statistics: &mut Vec<(&'static str, u64)>) {
        let (words, exact) = (&self.words.counters, &self.exact.counters);
        let sets = |method| self.components.count(method) as u64;
        let resources = |kind| {
            self.resources.iter().filter(|r| r.kind == kind && !r.is_lone_pair()).count() as u64
        };
        let counters = [
            ("constraint variables", self.domains.len() as u64),
            ("guarded bounds", self.atoms.len() as u64),
            ("sets by difference logic", sets(Method::Difference)),
            ("sets by integer bounds", sets(Method::Bounds)),
            ("sets by simplex", sets(Method::Simplex)),
            ("machines", resources(Kind::Disjoint)),
            ("shared capacities", resources(Kind::Cumulative)),
            ("all-different groups", resources(Kind::Distinct)),
            ("choices among differences", self.choices as u64),
            ("bound changes", words.bounds + exact.bounds),
            ("bound literals", words.literals),
            ("bound implications", words.implied + exact.implied),
            ("bound explanations", words.explained + exact.explained),
            ("bound conflicts", words.conflicts + exact.conflicts),
            ("negative cycles", words.cycles + exact.cycles),
            ("simplex pivots", self.relaxation.simplex.pivots),
            ("simplex conflicts", self.relaxation.conflicts),
            ("integer branches", self.branching.branches),
            ("lattice analyses", self.branching.analyses),
            ("refiner lemmas", self.refinement.as_ref().map_or(0, |r| r.lemmas)),
        ];
        statistics.extend(counters.into_iter().filter(|&(_, count)| count > 0));
    }
}
