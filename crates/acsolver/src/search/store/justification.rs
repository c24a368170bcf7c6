//! Finds loose atoms whose truth is enough for the pinned atoms of a model to stay an answer set.
//!
//! A pinned or *needed* atom keeps its truth whatever the other loose atoms do: if it is true, a
//! body that derives it stays true, and if it is false, all such bodies stay false. So do the
//! bodies of denials. Where there is a choice of reasons it is put off until all forced needs are
//! known, since one of those often serves.

use acsolver_constraints::Store;
use acsolver_ir::ground::{Atom, Body, Head, Literal};
use rustc_hash::FxHashSet;

use super::slack::Slack;
use crate::search::Space;

/// Something to justify in one of several ways.
enum Choice<'a> {
    /// One of the false literals stays false.
    Blocked(&'a [Literal]),
    /// One of the true bodies of an atom stays true.
    Supported(Atom),
}

pub(super) struct Justification<'a> {
    pub(super) slack: &'a Slack<'a>,
    /// The truth of each atom in the model.
    pub(super) model: Vec<bool>,
    needed: FxHashSet<Atom>,
    /// Pinned and needed atoms that are not justified yet.
    unjustified: Vec<Atom>,
    choices: Vec<Choice<'a>>,
}

impl<'a> Justification<'a> {
    pub(super) fn new(slack: &'a Slack<'a>, space: &Space, held: Option<Literal>) -> Self {
        let atoms = (0..slack.program.ground.atom_count()).map(Atom::from_index);
        let mut this = Self {
            slack,
            model: atoms.map(|atom| space.holds(atom.positive())).collect(),
            needed: FxHashSet::default(),
            unjustified: slack.exposed.clone(),
            choices: Vec::new(),
        };
        slack.observed.iter().copied().chain(held.map(Literal::atom)).for_each(|a| this.need(a));
        slack.denials.iter().for_each(|denial| this.keep_false(denial.body));
        for guard in slack.program.implications.iter().map(|implication| implication.guard) {
            if !this.holds(guard) && !slack.free.contains_key(&guard.atom()) {
                this.need(guard.atom());
            }
        }
        loop {
            while let Some(atom) = this.unjustified.pop() {
                this.justify(atom);
            }
            match this.choices.pop() {
                Some(choice) => this.choose(choice),
                None => return this,
            }
        }
    }

    /// The constraints of the model, without those of the free atoms that are not needed.
    pub(super) fn store(&self) -> Store {
        let mut store = Store::new(self.slack.program.domains.clone());
        for implication in &self.slack.program.implications {
            let atom = implication.guard.atom();
            if self.holds(implication.guard)
                && (self.stays(atom) || !self.slack.free.contains_key(&atom))
            {
                store.add(implication.constraint.clone());
            }
        }
        store
    }

    /// Whether an atom is pinned or needed.
    pub(super) fn stays(&self, atom: Atom) -> bool {
        !self.slack.loose.contains(atom) || self.needed.contains(&atom)
    }

    fn holds(&self, literal: Literal) -> bool {
        self.model[literal.atom().index()] != literal.is_negative()
    }

    fn need(&mut self, atom: Atom) {
        if self.slack.loose.contains(atom) && self.needed.insert(atom) {
            self.unjustified.push(atom);
        }
    }

    /// A guess at how much needing an atom adds to the store.
    fn price(&self, atom: Atom) -> usize {
        match self.slack.free.get(&atom) {
            _ if self.stays(atom) => 0,
            Some(demands) if self.model[atom.index()] => demands.if_true.len(),
            Some(demands) => demands.if_false.len(),
            None => 2,
        }
    }

    fn justify(&mut self, atom: Atom) {
        let rules = self.slack.rules.get(&atom).into_iter().flatten();
        if !self.model[atom.index()] {
            for rule in rules {
                if let Head::Disjunction(head) = rule.head
                    && !head.iter().any(|atom| self.model[atom.index()])
                {
                    self.keep_false(rule.body);
                }
            }
        } else if self.slack.tangled[atom.index()] {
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
                let bodies =
                    self.slack.rules.get(&atom).into_iter().flatten().map(|rule| rule.body);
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

pub(super) fn holds(body: Body<'_>, truth: impl Fn(Literal) -> bool) -> bool {
    match body {
        Body::Conjunction(literals) => literals.iter().all(|&literal| truth(literal)),
        Body::Weight { bound, literals, weights } => weigh(literals, weights, truth) >= bound,
    }
}
