//! Finds dependent atoms whose truth is enough for the fixed atoms of a model to stay an answer set.
//!
//! A fixed or *needed* atom keeps its truth whatever the other dependent atoms do: if it is true, a
//! body that derives it stays true, and if it is false, all such bodies stay false. So do the
//! bodies of denials. Where there is a choice of reasons it is put off until all forced needs are
//! known, since one of those often serves. A helper variable's definition is needed once a
//! constraint of the store mentions it.

use acsolver_ir::ground::{Atom, Body, Head, Literal, Rule};
use acsolver_ir::linear::{Constraint, Program, Variable};
use rustc_hash::FxHashSet;

use super::dependence::Dependence;
use crate::space::Space;

/// Something to justify in one of several ways.
enum Choice<'a> {
    /// One of the false literals stays false.
    Blocked(&'a [Literal]),
    /// One of the true bodies of an atom stays true.
    Supported(Atom),
}

struct Justification<'a> {
    program: &'a Program,
    dependence: &'a Dependence,
    space: &'a Space,
    needed: FxHashSet<Atom>,
    /// Fixed and needed atoms that are not justified yet.
    unjustified: Vec<Atom>,
    choices: Vec<Choice<'a>>,
    /// The variables of the store whose definitions may be missing from it.
    undefined: Vec<Variable>,
    /// The implications that define the others.
    definitions: FxHashSet<usize>,
    store: Vec<&'a Constraint>,
}

/// The constraints that keep the fixed atoms of a model an answer set, and the truth of `held`.
/// `grounds` are those of the refiner. The variables of `paid` get their definitions.
pub(super) fn justify<'a>(
    program: &'a Program,
    dependence: &'a Dependence,
    space: &'a Space,
    grounds: &'a [Constraint],
    held: impl Iterator<Item = Atom>,
    paid: Vec<Variable>,
) -> Vec<&'a Constraint> {
    let mut this = Justification {
        program,
        dependence,
        space,
        needed: FxHashSet::default(),
        unjustified: dependence.exposed.clone(),
        choices: Vec::new(),
        undefined: paid,
        definitions: FxHashSet::default(),
        store: Vec::new(),
    };
    grounds.iter().for_each(|constraint| this.keep(constraint));
    dependence.opaque.iter().copied().chain(held).for_each(|atom| this.need(atom));
    dependence.denials.iter().for_each(|&id| this.keep_false(dependence.rules.get(id).body));
    for implication in dependence.demands.iter().map(|&index| &program.implications[index]) {
        match (
            dependence.free.contains_key(&implication.guard.atom()),
            this.holds(implication.guard),
        ) {
            (false, true) => this.keep(&implication.constraint),
            (false, false) => this.need(implication.guard.atom()),
            (true, _) => {}
        }
    }
    loop {
        if let Some(atom) = this.unjustified.pop() {
            this.justify(atom);
        } else if let Some(variable) = this.undefined.pop() {
            this.define(variable);
        } else if let Some(choice) = this.choices.pop() {
            this.choose(choice);
        } else {
            return this.store;
        }
    }
}

impl<'a> Justification<'a> {
    fn keep(&mut self, constraint: &'a Constraint) {
        self.store.push(constraint);
        self.undefined.extend(constraint.linear.terms().iter().map(|&(variable, _)| variable));
    }

    fn define(&mut self, variable: Variable) {
        for &index in self.dependence.definitions.get(&variable).into_iter().flatten() {
            let implication = &self.program.implications[index];
            if self.definitions.insert(index) {
                self.need(implication.guard.atom());
                if self.holds(implication.guard) {
                    self.keep(&implication.constraint);
                }
            }
        }
    }

    fn rules_of(&self, atom: Atom) -> impl Iterator<Item = Rule<'a>> + use<'a> {
        let Dependence { rules, rules_of, .. } = self.dependence;
        rules_of.get(&atom).into_iter().flatten().map(|&id| rules.get(id))
    }

    /// What a free atom demands in the model.
    fn demands(&self, atom: Atom) -> Option<&'a [usize]> {
        let demands = self.dependence.free.get(&atom)?;
        Some(if self.holds(atom.positive()) { &demands.if_true } else { &demands.if_false })
    }

    /// Whether an atom is fixed or needed.
    fn stays(&self, atom: Atom) -> bool {
        !self.dependence.dependent.contains(atom) || self.needed.contains(&atom)
    }

    fn holds(&self, literal: Literal) -> bool {
        self.space.holds(literal)
    }

    fn need(&mut self, atom: Atom) {
        if self.dependence.dependent.contains(atom) && self.needed.insert(atom) {
            self.unjustified.push(atom);
        }
    }

    /// A guess at how much needing an atom adds to the store.
    fn price(&self, atom: Atom) -> usize {
        if self.stays(atom) { 0 } else { self.demands(atom).map_or(2, <[_]>::len) }
    }

    fn justify(&mut self, atom: Atom) {
        let rules = self.rules_of(atom);
        if let Some(demands) = self.demands(atom) {
            let implications = &self.program.implications;
            demands.iter().for_each(|&index| self.keep(&implications[index].constraint));
        } else if !self.holds(atom.positive()) {
            for rule in rules {
                if let Head::Disjunction(head) = rule.head
                    && !head.iter().any(|atom| self.holds(atom.positive()))
                {
                    self.keep_false(rule.body);
                }
            }
        } else if self.dependence.non_tight[atom.index()] {
            for rule in rules {
                if holds(rule.body, |literal| self.holds(literal)) {
                    self.keep_all_true(rule.body);
                }
            }
        } else {
            self.choices.push(Choice::Supported(atom));
        }
    }

    fn choose(&mut self, choice: Choice<'a>) {
        match choice {
            Choice::Blocked(literals) => {
                let blockers = literals.iter().filter(|&&l| !self.holds(l)).map(|l| l.atom());
                let cheapest = blockers.min_by_key(|&atom| self.price(atom));
                cheapest.into_iter().for_each(|atom| self.need(atom));
            }
            Choice::Supported(atom) => {
                let bodies = self.rules_of(atom).map(|rule| rule.body);
                let price = |body: &Body<'_>| -> usize {
                    body.literals().iter().map(|literal| self.price(literal.atom())).sum()
                };
                match bodies.filter(|&body| holds(body, |l| self.holds(l))).min_by_key(price) {
                    Some(Body::Weight { bound, literals, weights }) => {
                        let spare =
                            weigh(literals, weights, |l| self.holds(l)).saturating_sub(bound);
                        self.keep_enough(literals, weights, true, spare);
                    }
                    body => body.into_iter().for_each(|body| self.keep_all_true(body)),
                }
            }
        }
    }

    fn keep_all_true(&mut self, body: Body<'_>) {
        for &literal in body.literals() {
            if self.holds(literal) {
                self.need(literal.atom());
            }
        }
    }

    fn keep_false(&mut self, body: Body<'a>) {
        match body {
            Body::Conjunction(literals) => {
                let blockers = literals.iter().filter(|&&literal| !self.holds(literal));
                match blockers.take(2).collect::<Vec<_>>()[..] {
                    [only] => self.need(only.atom()),
                    _ => self.choices.push(Choice::Blocked(literals)),
                }
            }
            Body::Weight { bound, literals, weights } => {
                let spare = bound - 1 - weigh(literals, weights, |literal| self.holds(literal));
                self.keep_enough(literals, weights, false, spare);
            }
        }
    }

    /// Needs the literals with this truth, except for some whose weights sum to `spare` at most.
    fn keep_enough(&mut self, literals: &[Literal], weights: &[i64], truth: bool, mut spare: i64) {
        for (&literal, &weight) in literals.iter().zip(weights) {
            if self.holds(literal) != truth {
                continue;
            } else if weight <= spare && self.price(literal.atom()) > 0 {
                spare -= weight;
            } else {
                self.need(literal.atom());
            }
        }
    }
}

fn weigh(literals: &[Literal], weights: &[i64], truth: impl Fn(Literal) -> bool) -> i64 {
    literals.iter().zip(weights).filter(|&(&literal, _)| truth(literal)).map(|(_, w)| w).sum()
}

fn holds(body: Body<'_>, truth: impl Fn(Literal) -> bool) -> bool {
    match body {
        Body::Conjunction(literals) => literals.iter().all(|&literal| truth(literal)),
        Body::Weight { bound, literals, weights } => weigh(literals, weights, truth) >= bound,
    }
}
