//! The rules that have heads, with access by index and by head atom.
//!
//! Shifting costs a variable for each atom of a disjunction. So rules that repeat a disjunction derive
//! a helper atom instead, and one rule leads from that to the disjunction.

use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};
use acsolver_ir::{Interrupt, Interrupted};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::util::Table;

#[derive(Clone, Copy)]
struct Shape {
    is_choice: bool,
    /// The index in `sums` of a weight body.
    sum: Option<u32>,
}

/// The disjunctions so far, each with its helper atom once it has been repeated.
type Helpers = FxHashMap<SmallVec<[Atom; 4]>, Option<Atom>>;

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
        // Room that denials leave unused is never touched.
        let count = program.rule_count();
        let mut rules = Self {
            heads: Table::with_capacity(count, count),
            bodies: Table::with_capacity(count, 2 * count),
            shapes: Vec::with_capacity(count),
            sums: Vec::new(),
            is_fact: vec![false; program.atom_count()],
            defining: Table::default(),
            denied: Vec::new(),
        };
        rules.is_fact[Atom::TRUE.index()] = true;
        let mut helpers = Helpers::default();
        for rule in program.rules() {
            interrupt.check()?;
            match (rule.head, rule.body) {
                (Head::Disjunction([]), Body::Conjunction(&[only])) => rules.denied.push(only),
                (Head::Disjunction([]) | Head::Choice([]), _) => {}
                (Head::Disjunction([fact]), Body::Conjunction([])) => {
                    rules.is_fact[fact.index()] = true
                }
                (Head::Disjunction(atoms @ [_, _, ..]), body) => {
                    rules.push_disjunction(atoms, body, &mut helpers)
                }
                (head, body) => rules.push(head, body),
            }
        }
        let heads = rules.heads.pairs().filter(|(_, atom)| !rules.is_fact[atom.index()]);
        let heads = heads.map(|(rule, atom)| (atom.index(), rule as u32));
        rules.defining = Table::group(rules.atom_count(), heads);
        Ok(rules)
    }

    fn push_disjunction(&mut self, atoms: &[Atom], body: Body<'a>, helpers: &mut Helpers) {
        let mut atoms = SmallVec::from_slice(atoms);
        atoms.sort_unstable();
        atoms.dedup();
        let Some(helper) = helpers.get_mut(&atoms) else {
            self.push(Head::Disjunction(&atoms), body);
            helpers.insert(atoms, None);
            return;
        };
        let helper = *helper.get_or_insert_with(|| {
            let helper = Atom::from_index(self.atom_count());
            self.is_fact.push(false);
            self.heads.push(atoms);
            self.bodies.push([helper.positive()]);
            self.shapes.push(Shape { is_choice: false, sum: None });
            helper
        });
        self.push(Head::Disjunction(&[helper]), body);
    }

    fn push(&mut self, head: Head<'_>, body: Body<'a>) {
        self.heads.push(head.atoms().iter().copied());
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

    /// The number of atoms, the helpers included.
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
