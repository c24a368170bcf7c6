//! The rules that have heads, with access by index and by head atom.

use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};
use acsolver_ir::{Interrupt, Interrupted};

use crate::util::Table;

#[derive(Clone, Copy)]
struct Shape {
    is_choice: bool,
    /// The index in `sums` of a weight body.
    sum: Option<u32>,
}

pub(super) struct Rules<'a> {
    /// The atoms of a disjunction are sorted and distinct.
    pub(super) heads: Table<Atom>,
    pub(super) bodies: Table<Literal>,
    shapes: Vec<Shape>,
    sums: Vec<(i64, &'a [i64])>,
    pub(super) is_fact: Vec<bool>,
    /// The rules of each atom that is no fact.
    pub(super) defining: Table<u32>,
    /// The literals that denials of a single literal rule out.
    pub(super) denied: Vec<Literal>,
}

impl<'a> Rules<'a> {
    pub(super) fn index(program: &'a Program, interrupt: &Interrupt) -> Result<Self, Interrupted> {
        let mut rules = Self {
            heads: Table::default(),
            bodies: Table::default(),
            shapes: Vec::new(),
            sums: Vec::new(),
            is_fact: vec![false; program.atom_count()],
            defining: Table::default(),
            denied: Vec::new(),
        };
        rules.is_fact[Atom::TRUE.index()] = true;
        for rule in program.rules() {
            interrupt.check()?;
            match (rule.head, rule.body) {
                (Head::Disjunction([]), Body::Conjunction(&[only])) => rules.denied.push(only),
                (Head::Disjunction([]) | Head::Choice([]), _) => {}
                (Head::Disjunction([fact]), Body::Conjunction([])) => {
                    rules.is_fact[fact.index()] = true
                }
                (head, body) => rules.push(head, body),
            }
        }
        let heads = rules.heads.pairs().filter(|(_, atom)| !rules.is_fact[atom.index()]);
        let heads = heads.map(|(rule, atom)| (atom.index(), rule as u32));
        rules.defining = Table::group(program.atom_count(), heads);
        Ok(rules)
    }

    fn push(&mut self, head: Head<'a>, body: Body<'a>) {
        if let Head::Disjunction(atoms @ [_, _, ..]) = head {
            let mut atoms = atoms.to_vec();
            atoms.sort_unstable();
            atoms.dedup();
            self.heads.push(atoms);
        } else {
            self.heads.push(head.atoms().iter().copied());
        }
        self.bodies.push(body.literals().iter().copied());
        let mut sum = None;
        if let Body::Weight { bound, weights, .. } = body {
            sum = Some(self.sums.len() as u32);
            self.sums.push((bound, weights));
        }
        self.shapes.push(Shape { is_choice: matches!(head, Head::Choice(_)), sum });
    }

    pub(super) fn len(&self) -> usize {
        self.shapes.len()
    }

    pub(super) fn atom_count(&self) -> usize {
        self.is_fact.len()
    }

    pub(super) fn is_choice(&self, rule: usize) -> bool {
        self.shapes[rule].is_choice
    }

    pub(super) fn is_normal(&self, rule: usize) -> bool {
        !self.is_choice(rule) && self.heads[rule].len() == 1
    }

    pub(super) fn body(&self, rule: usize) -> Body<'_> {
        let literals = &self.bodies[rule];
        match self.shapes[rule].sum.map(|sum| self.sums[sum as usize]) {
            None => Body::Conjunction(literals),
            Some((bound, weights)) => Body::Weight { bound, literals, weights },
        }
    }
}
