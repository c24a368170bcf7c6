//! Lemmas that carry one proof of non-minimality over to all models like it.
//!
//! A view and one with a smaller support differ in some atoms. A connected set of those, with its
//! values in the smaller view, is a *patch*. It can be written over any view that agrees on its
//! *context*: enough other literals to keep the rules that it touches satisfied, and their heads
//! supported. That drops the patch's cr-rules, so no minimal view with this context applies one.
//! Independent reasons for cr-rules are thus learnt one by one, and not in all their combinations.
//!
//! Support is enough for stability only off positive loops, so a patch may not touch one. Nor may
//! it make a literal true that constraints outside the rules depend on.

use std::ops::Range;

use acsolver_engine::unread_atoms;
use acsolver_ir::Interrupt;
use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};
use rustc_hash::FxHashSet;

use crate::CrRules;

/// A rule. A choice has one head atom.
struct Rule {
    is_choice: bool,
    head: Range<usize>,
    body: Range<usize>,
    /// The bound of a weight body, and where its weights start.
    sum: Option<(i64, usize)>,
}

/// The rules of a program, by the atoms that they mention.
#[derive(Default)]
pub(crate) struct Patches {
    rules: Vec<Rule>,
    heads: Vec<Atom>,
    bodies: Vec<Literal>,
    weights: Vec<i64>,
    in_head: Vec<Vec<usize>>,
    in_body: Vec<Vec<usize>>,
    on_loop: Vec<bool>,
    selectors: FxHashSet<Atom>,
    /// The literals that no patch may make true.
    demanding: FxHashSet<Literal>,
}

impl Patches {
    pub(crate) fn new(program: &Program, demanding: &[Literal], cr_rules: &CrRules) -> Self {
        let preferences = cr_rules.preferences.iter().flat_map(|&(_, _, holds)| [holds, !holds]);
        let edges = program.edges.iter().map(|edge| edge.condition);
        let mut this = Self {
            in_head: vec![Vec::new(); program.atom_count()],
            in_body: vec![Vec::new(); program.atom_count()],
            on_loop: program.may_be_on_loops(),
            selectors: cr_rules.rules.iter().map(|&(selector, _)| selector).collect(),
            demanding: demanding.iter().copied().chain(preferences).chain(edges).collect(),
            ..Self::default()
        };
        // Any patch extends to the atoms that merely follow from the others, as the helpers of
        // `#show` and of costs do. Leaving them out keeps them from joining patches.
        let needed = Vec::from_iter(this.demanding.iter().copied());
        let unread = FxHashSet::from_iter(
            unread_atoms(program, &needed, &Interrupt::new()).unwrap_or_default(),
        );
        for rule in program.rules() {
            if !rule.head.atoms().iter().any(|atom| unread.contains(atom)) {
                this.add(rule.head, rule.body);
            }
        }
        this
    }

    fn add(&mut self, head: Head<'_>, body: Body<'_>) {
        let (start, literals) = (self.bodies.len(), body.literals());
        self.bodies.extend_from_slice(literals);
        let mut sum = None;
        if let Body::Weight { bound, weights, .. } = body {
            sum = Some((bound, self.weights.len()));
            self.weights.extend_from_slice(weights);
        }
        let is_choice = matches!(head, Head::Choice(_));
        let heads = if is_choice { head.atoms().chunks(1).collect() } else { vec![head.atoms()] };
        for atoms in heads {
            let index = self.rules.len();
            atoms.iter().for_each(|atom| self.in_head[atom.index()].push(index));
            literals.iter().for_each(|literal| self.in_body[literal.atom().index()].push(index));
            let head = self.heads.len()..self.heads.len() + atoms.len();
            self.heads.extend_from_slice(atoms);
            self.rules.push(Rule { is_choice, head, body: start..self.bodies.len(), sum });
        }
    }

    pub(crate) fn atom_count(&self) -> usize {
        self.on_loop.len()
    }

    /// Clauses that all minimal views satisfy, from a candidate and a view with a smaller support.
    pub(crate) fn lemmas(
        &self,
        candidate: &dyn Fn(Literal) -> bool,
        smaller: &dyn Fn(Literal) -> bool,
    ) -> Vec<Vec<Literal>> {
        let pair = Pair { program: self, candidate, smaller };
        let (mut lemmas, mut done) = (Vec::new(), FxHashSet::default());
        for &selector in self.selectors.iter().filter(|&&selector| pair.differs(selector)) {
            if done.contains(&selector) {
                continue;
            }
            let (atoms, rules) = pair.patch(selector);
            done.extend(atoms.iter().copied());
            let Some(context) = pair.context(&atoms, &rules) else { continue };
            let lemma = context.iter().map(|&literal| !literal);
            lemmas.push(lemma.chain([selector.negative()]).collect());
        }
        lemmas
    }
}

struct Pair<'a> {
    program: &'a Patches,
    candidate: &'a dyn Fn(Literal) -> bool,
    smaller: &'a dyn Fn(Literal) -> bool,
}

impl Pair<'_> {
    fn differs(&self, atom: Atom) -> bool {
        (self.candidate)(atom.positive()) != (self.smaller)(atom.positive())
    }

    /// The literal of an atom that holds in the smaller view.
    fn state(&self, atom: Atom) -> Literal {
        if (self.smaller)(atom.positive()) { atom.positive() } else { atom.negative() }
    }

    fn head(&self, rule: usize) -> &[Atom] {
        &self.program.heads[self.program.rules[rule].head.clone()]
    }

    fn body(&self, rule: usize) -> &[Literal] {
        &self.program.bodies[self.program.rules[rule].body.clone()]
    }

    /// The atoms of the patch around `seed` with the heads of the rules it touches, and those rules.
    fn patch(&self, seed: Atom) -> (Vec<Atom>, FxHashSet<usize>) {
        let Patches { in_head, in_body, .. } = self.program;
        let (mut atoms, mut known) = (vec![seed], FxHashSet::from_iter([seed]));
        let (mut next, mut touched) = (0, FxHashSet::default());
        while let Some(&atom) = atoms.get(next) {
            next += 1;
            let read_by = if self.differs(atom) { &in_body[atom.index()][..] } else { &[] };
            for &rule in in_head[atom.index()].iter().chain(read_by) {
                let read = self.body(rule).iter().map(|literal| literal.atom());
                let mut mentioned = self.head(rule).iter().copied().chain(read.clone());
                if !touched.contains(&rule) && mentioned.any(|atom| self.differs(atom)) {
                    touched.insert(rule);
                    let more =
                        self.head(rule).iter().copied().chain(read.filter(|&a| self.differs(a)));
                    atoms.extend(more.filter(|&atom| known.insert(atom)));
                }
            }
        }
        (atoms, touched)
    }

    fn context(&self, atoms: &[Atom], touched: &FxHashSet<usize>) -> Option<FxHashSet<Literal>> {
        let mut context = FxHashSet::default();
        for &atom in atoms {
            let state = self.state(atom);
            if self.program.on_loop[atom.index()]
                || self.differs(atom) && self.program.demanding.contains(&state)
            {
                return None;
            }
            context.insert(state);
            if !state.is_negative() {
                let rules = self.program.in_head[atom.index()].iter().copied();
                let supports = rules.filter(|&rule| self.supports(rule, atom));
                let rule = supports.min_by_key(|&rule| self.body(rule).len())?;
                context.extend(self.body(rule).iter().filter(|&&literal| (self.smaller)(literal)));
                context.extend(self.head(rule).iter().map(|&atom| self.state(atom)));
            }
        }
        for &rule in touched.iter().filter(|&&rule| !self.program.rules[rule].is_choice) {
            if self.head(rule).iter().any(|atom| (self.smaller)(atom.positive())) {
                continue;
            }
            let mut reasons = self.body(rule).iter().map(|&l| !l).filter(|&l| (self.smaller)(l));
            if self.program.rules[rule].sum.is_some() {
                context.extend(reasons);
            } else if !reasons.clone().any(|reason| context.contains(&reason)) {
                context.insert(reasons.next()?);
            }
        }
        // The patch itself sets the rest.
        context.retain(|literal| !self.differs(literal.atom()));
        Some(context)
    }

    /// Whether a rule supports an atom in the smaller view.
    fn supports(&self, rule: usize, atom: Atom) -> bool {
        let truth = self.body(rule).iter().map(|&literal| (self.smaller)(literal));
        let applies = match self.program.rules[rule].sum {
            Some((bound, start)) => {
                let weighted = truth.zip(&self.program.weights[start..]);
                weighted.filter(|(holds, _)| *holds).map(|(_, weight)| weight).sum::<i64>() >= bound
            }
            None => truth.into_iter().all(|holds| holds),
        };
        applies && self.head(rule).iter().all(|&a| a == atom || !(self.smaller)(a.positive()))
    }
}
