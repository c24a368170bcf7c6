//! Whether an interpretation is an answer set of a ground program, by the definition.

use acsolver_ir::ground::{Atom, Body, Head, Literal, Program, Rule};
use acsolver_ir::{Failure, Interrupt};

/// The truth of each atom, by index.
pub(super) struct Interpretation(pub(super) Vec<bool>);

impl Interpretation {
    pub(super) fn holds(&self, literal: Literal) -> bool {
        self.0[literal.atom().index()] != literal.is_negative()
    }

    fn satisfies(&self, body: Body<'_>) -> bool {
        let (bound, literals) = weighted(body);
        literals.filter(|&(l, _)| self.holds(l)).map(|(_, weight)| weight).sum::<i64>() >= bound
    }

    /// The index of a rule that does not hold.
    pub(super) fn violated_rule(&self, program: &Program) -> Option<usize> {
        program.rules().position(|Rule { head, body }| match head {
            Head::Choice(_) => false,
            Head::Disjunction(atoms) => {
                self.satisfies(body) && !atoms.iter().any(|atom| self.holds(atom.positive()))
            }
        })
    }

    /// Whether no proper subset that keeps the `given` atoms satisfies the reduct.
    pub(super) fn is_minimal(
        &self,
        program: &Program,
        given: &[Atom],
        interrupt: &Interrupt,
    ) -> Result<bool, Failure> {
        let mut reduct = self.reduct(program);
        let facts = given.iter().chain([&Atom::TRUE]).filter(|atom| self.holds(atom.positive()));
        reduct.extend(facts.map(|&atom| Positive { head: vec![atom], body: Vec::new(), bound: 0 }));
        let forced = consequences(&reduct, self.0.len());
        if forced == self.0 {
            return Ok(true);
        }
        if reduct.iter().all(|rule| rule.head.len() == 1) {
            return Ok(false);
        }
        self.has_smaller_model(&reduct, interrupt).map(|smaller| !smaller)
    }

    /// The rules that matter within the interpretation, without negation or false atoms.
    fn reduct(&self, program: &Program) -> Vec<Positive> {
        let mut reduct = Vec::new();
        for Rule { head, body } in program.rules().filter(|rule| self.satisfies(rule.body)) {
            let (bound, literals) = weighted(body);
            let (negative, positive): (Vec<_>, Vec<_>) =
                literals.filter(|&(l, _)| self.holds(l)).partition(|(l, _)| l.is_negative());
            let bound = bound.saturating_sub(negative.iter().map(|(_, weight)| weight).sum());
            let rule = |head| Positive { head, body: positive.clone(), bound };
            let atoms = head.atoms().iter().copied().filter(|atom| self.holds(atom.positive()));
            match head {
                Head::Choice(_) => reduct.extend(atoms.map(|atom| rule(vec![atom]))),
                Head::Disjunction(_) => {
                    let mut atoms: Vec<_> = atoms.collect();
                    atoms.sort_unstable();
                    atoms.dedup();
                    reduct.push(rule(atoms));
                }
            }
        }
        reduct
    }

    /// With head cycles the question is NP-hard. It is put to the engine as plain clauses over
    /// free atoms, so that none of the engine's reasoning about support takes part.
    fn has_smaller_model(
        &self,
        reduct: &[Positive],
        interrupt: &Interrupt,
    ) -> Result<bool, Failure> {
        let mut clauses = Program::default();
        let atoms: Vec<Atom> = (1..self.0.len()).map(|_| clauses.add_atom()).collect();
        let inside: Vec<Atom> = atoms.into_iter().filter(|a| self.holds(a.positive())).collect();
        let all: Vec<Literal> = inside.iter().map(|atom| atom.positive()).collect();
        clauses.add_rule(Head::Choice(&inside), Body::Conjunction(&[]));
        clauses.add_rule(Head::Disjunction(&[]), Body::Conjunction(&all));
        for rule in reduct {
            let fires = clauses.add_atom();
            let (literals, weights): (Vec<_>, Vec<_>) = rule.body.iter().copied().unzip();
            let body = Body::Weight { bound: rule.bound, literals: &literals, weights: &weights };
            clauses.add_rule(Head::Disjunction(&[fires]), body);
            let broken: Vec<Literal> =
                rule.head.iter().map(|atom| atom.negative()).chain([fires.positive()]).collect();
            clauses.add_rule(Head::Disjunction(&[]), Body::Conjunction(&broken));
        }
        Ok(crate::search::find_model(&clauses, interrupt)?.is_some())
    }
}

/// A rule of the reduct.
struct Positive {
    head: Vec<Atom>,
    body: Vec<(Literal, i64)>,
    bound: i64,
}

/// A body as a bound and weighted literals.
fn weighted(body: Body<'_>) -> (i64, impl Iterator<Item = (Literal, i64)>) {
    let (bound, weights) = match body {
        Body::Conjunction(literals) => (literals.len() as i64, &[][..]),
        Body::Weight { bound, weights, .. } => (bound, weights),
    };
    let weights = weights.iter().copied().chain(std::iter::repeat(1));
    (bound, body.literals().iter().copied().zip(weights))
}

/// The atoms that the rules with one head derive. Every model of the reduct has them.
fn consequences(reduct: &[Positive], atom_count: usize) -> Vec<bool> {
    let normal = || reduct.iter().enumerate().filter(|(_, rule)| rule.head.len() == 1);
    let mut uses = vec![Vec::new(); atom_count];
    for (index, rule) in normal() {
        for (literal, weight) in &rule.body {
            uses[literal.atom().index()].push((index, *weight));
        }
    }
    let mut missing: Vec<i64> = reduct.iter().map(|rule| rule.bound).collect();
    let mut pending: Vec<Atom> =
        normal().filter(|(_, rule)| rule.bound <= 0).map(|(_, rule)| rule.head[0]).collect();
    let mut derived = vec![false; atom_count];
    while let Some(atom) = pending.pop() {
        if std::mem::replace(&mut derived[atom.index()], true) {
            continue;
        }
        for &(rule, weight) in &uses[atom.index()] {
            missing[rule] = missing[rule].saturating_sub(weight);
            if missing[rule] <= 0 {
                pending.push(reduct[rule].head[0]);
            }
        }
    }
    derived
}
