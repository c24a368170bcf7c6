//! What can only be decided once a recursive stratum is complete: an atom with a rule whose body
//! is true is a fact, and one whose rules are all blocked is false. This is Fitting's operator
//! ("A Kripke-Kleene semantics for logic programs", 1985), in linear time.
//! It turns most locally stratified programs into facts.

use acsolver_ir::ground::{self, Atom, Body, Head, Literal, Rule};
use acsolver_ir::{Graph, Interrupt, Interrupted, Span};

use crate::store::{Predicate, Store};

/// The rules of a stratum. Its own atoms, those from `first` on, have no other rules so far, and
/// those that stand in its bodies never will.
pub(super) struct Held {
    first: usize,
    pub(super) rules: ground::Program,
    pub(super) rows: Vec<(Atom, Predicate, u32)>,
    pub(super) protected: Vec<Atom>,
}

/// The truth of the stratum's own atoms.
struct Values {
    first: usize,
    values: Vec<Option<bool>>,
    /// The decided atoms whose consequences are still to be drawn.
    pending: Vec<usize>,
}

impl Values {
    fn own(&self, atom: Atom) -> Option<usize> {
        atom.index().checked_sub(self.first)
    }

    fn of(&self, literal: Literal) -> Option<bool> {
        Some(self.values[self.own(literal.atom())?]? != literal.is_negative())
    }

    fn decide(&mut self, own: usize, value: bool) {
        if self.values[own].is_none() {
            self.values[own] = Some(value);
            self.pending.push(own);
        }
    }

    /// Draws the consequence of a true body.
    fn fire(&mut self, head: Head<'_>) {
        if let Head::Disjunction(&[atom]) = head
            && let Some(own) = self.own(atom)
        {
            self.decide(own, true);
        }
    }
}

/// A body as a lower bound on a sum, in which the literals of a conjunction weigh 1.
fn weighted(body: Body<'_>) -> (i64, impl Iterator<Item = (Literal, i64)> + Clone) {
    let (bound, weights) = match body {
        Body::Conjunction(literals) => (literals.len() as i64, &[][..]),
        Body::Weight { bound, weights, .. } => (bound, weights),
    };
    (
        bound,
        body.literals().iter().copied().zip(weights.iter().copied().chain(std::iter::repeat(1))),
    )
}

impl Held {
    pub(super) fn new(first: usize, origin: Span) -> Self {
        let mut rules = ground::Program::default();
        rules.set_origin(origin);
        Self { first, rules, rows: Vec::new(), protected: Vec::new() }
    }

    pub(super) fn simplify_into(
        self,
        program: &mut ground::Program,
        store: &mut Store,
        interrupt: &Interrupt,
    ) -> Result<(), Interrupted> {
        let values = self.decide(program.atom_count() - self.first, interrupt)?;
        // A true row needs no rule, unless it is external. A true helper may be shared later.
        let mut is_stated = vec![false; values.values.len()];
        for &(atom, predicate, row) in &self.rows {
            if let (Some(own), Some(value)) = (values.own(atom), values.of(atom.positive())) {
                store[predicate]
                    .set_literal(row, if value { Literal::TRUE } else { Literal::FALSE });
                is_stated[own] = true;
            }
        }
        for own in self.protected.iter().filter_map(|&atom| values.own(atom)) {
            is_stated[own] = false;
        }
        let mut reducer = Reducer::default();
        for (index, rule) in self.rules.rules().enumerate() {
            interrupt.check()?;
            program.set_origin(self.rules.origin(index));
            let is_open = |atom: Atom| values.of(atom.positive()).is_none();
            if let Body::Conjunction(literals) = rule.body
                && literals.iter().all(|literal| is_open(literal.atom()))
                && rule.head.atoms().iter().copied().all(is_open)
            {
                program.add_rule(rule.head, rule.body);
                continue;
            }
            for &atom in
                rule.head.atoms().iter().filter(|it| values.of(it.positive()) == Some(true))
            {
                if !std::mem::replace(&mut is_stated[atom.index() - self.first], true) {
                    program.add_rule(Head::Disjunction(&[atom]), Body::Conjunction(&[]));
                }
            }
            if let Some(Rule { head, body }) = reducer.reduce(rule, &values) {
                program.add_rule(head, body);
            }
        }
        Ok(())
    }

    fn decide(&self, atoms: usize, interrupt: &Interrupt) -> Result<Values, Interrupted> {
        let mut values =
            Values { first: self.first, values: vec![None; atoms], pending: Vec::new() };
        let mut supports = vec![0_u32; atoms];
        let heads = self.rules.rules().flat_map(|rule| rule.head.atoms());
        for own in heads.chain(&self.protected).filter_map(|&atom| values.own(atom)) {
            supports[own] += 1;
        }
        (0..atoms).filter(|&own| supports[own] == 0).for_each(|own| values.decide(own, false));
        let facts = self.rules.rules().filter(|rule| weighted(rule.body).0 <= 0);
        facts.for_each(|rule| values.fire(rule.head));
        if !values.pending.is_empty() {
            self.propagate(&mut values, &mut supports, interrupt)?;
        }
        Ok(values)
    }

    fn propagate(
        &self,
        values: &mut Values,
        supports: &mut [u32],
        interrupt: &Interrupt,
    ) -> Result<(), Interrupted> {
        // For each rule: its head, the weight that its body lacks, and the weight it can lose.
        let (mut states, mut uses) = (Vec::new(), Vec::new());
        for (rule, index) in self.rules.rules().zip(0_u32..) {
            interrupt.check()?;
            let (bound, elements) = weighted(rule.body);
            let total: i64 = elements.clone().map(|(_, weight)| weight).sum();
            states.push((rule.head, bound, total - bound));
            let own = elements.filter(|(literal, _)| values.own(literal.atom()).is_some());
            uses.extend(own.map(|(literal, weight)| (index, literal, weight)));
        }
        let edges = uses.iter().enumerate();
        let edges =
            edges.map(|(at, (_, it, _))| ((it.atom().index() - self.first) as u32, at as u32));
        let occurrences = Graph::new(supports.len(), edges);
        while let Some(own) = values.pending.pop() {
            interrupt.check()?;
            for &at in occurrences.successors(own as u32) {
                let (rule, literal, weight) = uses[at as usize];
                let (head, lacking, slack) = &mut states[rule as usize];
                if *lacking <= 0 || *slack < 0 {
                    continue;
                }
                *if values.of(literal) == Some(true) { &mut *lacking } else { &mut *slack } -=
                    weight;
                if *lacking <= 0 {
                    values.fire(*head);
                }
                for &atom in head.atoms().iter().filter(|_| *slack < 0) {
                    let Some(own) = values.own(atom) else { continue };
                    supports[own] -= 1;
                    if supports[own] == 0 {
                        values.decide(own, false);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Room for one rule.
#[derive(Default)]
struct Reducer {
    atoms: Vec<Atom>,
    literals: Vec<Literal>,
    weights: Vec<i64>,
}

impl Reducer {
    /// A rule without its decided atoms, unless they satisfy it.
    fn reduce(&mut self, rule: Rule<'_>, values: &Values) -> Option<Rule<'_>> {
        self.atoms.clear();
        self.atoms.extend(rule.head.atoms().iter().filter(|it| values.of(it.positive()).is_none()));
        let head = match rule.head {
            Head::Choice(_) if !self.atoms.is_empty() => Head::Choice(&self.atoms),
            Head::Disjunction(atoms) if atoms.len() == self.atoms.len() => {
                Head::Disjunction(&self.atoms)
            }
            Head::Disjunction(_) | Head::Choice(_) => return None,
        };
        self.literals.clear();
        self.weights.clear();
        let (mut bound, elements) = weighted(rule.body);
        for (literal, weight) in elements {
            match values.of(literal) {
                Some(true) => bound -= weight,
                Some(false) => {}
                None => {
                    self.literals.push(literal);
                    self.weights.push(weight);
                }
            }
        }
        let body = match bound.cmp(&self.weights.iter().sum()) {
            _ if bound <= 0 => Body::Conjunction(&[]),
            std::cmp::Ordering::Greater => return None,
            std::cmp::Ordering::Equal => Body::Conjunction(&self.literals),
            std::cmp::Ordering::Less => {
                Body::Weight { bound, literals: &self.literals, weights: &self.weights }
            }
        };
        Some(Rule { head, body })
    }
}
