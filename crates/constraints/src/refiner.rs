//! The hook for conditions that are judged on complete candidates instead of being compiled.

use acsolver_engine::{Assignment, Lit};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Domain, Variable};
use acsolver_ir::{Failure, Interrupt, Number};

/// Judges each candidate that satisfies the rules and all constraints.
pub trait Refiner: Send {
    /// All the literals that it may ask about or put into a lemma. It is called once.
    fn literals(&self) -> Vec<Literal>;

    /// Accepts or rejects a candidate.
    ///
    /// # Errors
    /// A failure ends the search, which returns it.
    fn refine(&mut self, candidate: &mut Candidate<'_>) -> Result<Verdict, Failure>;
}

/// What a [`Refiner`] makes of a candidate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// It is a solution, and stays one for all values that satisfy these constraints too. The
    /// candidate must satisfy them; they join its store.
    Accept(Vec<Constraint>),
    /// It is none. The lemmas hold for good, and together they must exclude the candidate.
    Reject(Vec<Lemma>),
}

/// A disjunction of literals and constraints that every solution satisfies.
#[derive(Clone, Debug, Default)]
pub struct Lemma {
    /// The disjuncts that are literals.
    pub literals: Vec<Literal>,
    /// The disjuncts that are constraints.
    pub constraints: Vec<Constraint>,
}

/// A truth value for each literal and a value for each variable.
pub struct Candidate<'a> {
    pub(crate) values: &'a [Number],
    pub(crate) atoms: &'a [Lit],
    pub(crate) assignment: &'a Assignment,
    pub(crate) interrupt: &'a Interrupt,
    pub(crate) fresh: Vec<Domain>,
}

impl<'a> Candidate<'a> {
    /// The values of the variables, by index, with those that earlier verdicts have added.
    pub fn values(&self) -> &'a [Number] {
        self.values
    }

    /// Whether one of [`Refiner::literals`] holds.
    pub fn holds(&self, literal: Literal) -> bool {
        self.assignment.is_true(translate(self.atoms, literal))
    }

    /// The interrupt of the search.
    pub fn interrupt(&self) -> &'a Interrupt {
        self.interrupt
    }

    /// A fresh variable for the lemmas of this and later rejections, such as a quotient. It has a
    /// value from the next candidate on: making one turns an acceptance into a new question.
    pub fn add_variable(&mut self, domain: Domain) -> Variable {
        self.fresh.push(domain);
        Variable::from_index(self.values.len() + self.fresh.len() - 1)
    }
}

/// The engine's literal, given that of each atom.
pub(crate) fn translate(atoms: &[Lit], literal: Literal) -> Lit {
    let lit = atoms[literal.atom().index()];
    if literal.is_negative() { !lit } else { lit }
}
