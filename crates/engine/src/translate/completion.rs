//! Clark's completion, with disjunctions shifted.
//!
//! Atoms are defined depth first, after those that they depend on, so most can take the literal of
//! their body or a constant. One that is needed earlier, on a cycle, gets a variable at that time.

use acsolver_ir::Interrupted;
use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};
use rustc_hash::FxHashMap;

use super::aliases::Aliases;
use super::circuit::Circuit;
use super::rules::Rules;
use crate::Lit;
use crate::kernel::Kernel;
use crate::parameters::MAX_PLAIN_SHIFT;

const UNKNOWN: Lit = Lit(u32::MAX);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    New,
    Open,
    Defined,
    /// An unread atom, which passes for false.
    Skipped,
}

pub(super) struct Completion<'a> {
    pub(super) rules: &'a Rules<'a>,
    pub(super) circuit: Circuit<'a>,
    /// Whether the program may have a positive loop.
    pub(super) may_loop: bool,
    aliases: Aliases,
    states: Vec<State>,
    atoms: Vec<Lit>,
    bodies: Vec<Lit>,
    /// For each long disjunction, the support of each of its atoms.
    shifted: FxHashMap<usize, Vec<Lit>>,
    inputs: Vec<Lit>,
    supports: Vec<Lit>,
}

impl<'a> Completion<'a> {
    pub(super) fn build(
        program: &Program,
        rules: &'a Rules<'a>,
        unread: &[Atom],
        kernel: &'a mut Kernel,
    ) -> Result<Self, Interrupted> {
        let mut completion = Self {
            rules,
            circuit: Circuit::new(kernel),
            may_loop: false,
            aliases: Aliases::find(rules),
            states: rules
                .is_fact
                .iter()
                .map(|&is| if is { State::Defined } else { State::New })
                .collect(),
            atoms: rules.is_fact.iter().map(|&is| if is { Lit::TRUE } else { UNKNOWN }).collect(),
            bodies: vec![UNKNOWN; rules.len()],
            shifted: FxHashMap::default(),
            inputs: Vec::new(),
            supports: Vec::new(),
        };
        for atom in unread {
            (completion.states[atom.index()], completion.atoms[atom.index()]) =
                (State::Skipped, Lit::FALSE);
        }
        for &denied in &rules.denied {
            let denied = completion.aliases.resolve(denied);
            let lit = &mut completion.atoms[denied.atom().index()];
            if *lit == UNKNOWN {
                *lit = Lit::FALSE.negate_if(denied.is_negative());
            }
        }
        completion.define_atoms()?;
        completion.add_denials(program)?;
        Ok(completion)
    }

    /// The literal of each atom.
    pub(super) fn finish(self) -> (Vec<Lit>, Circuit<'a>) {
        (self.atoms, self.circuit)
    }

    /// The literal for one of the program, once all atoms are defined.
    #[inline]
    pub(super) fn known(&self, literal: Literal) -> Lit {
        self.atoms[literal.atom().index()].negate_if(literal.is_negative())
    }

    #[inline]
    fn lit(&mut self, literal: Literal) -> Lit {
        let literal = self.aliases.resolve(literal);
        let lit = &mut self.atoms[literal.atom().index()];
        if *lit == UNKNOWN {
            *lit = self.circuit.fresh();
        }
        lit.negate_if(literal.is_negative())
    }

    fn define_atoms(&mut self) -> Result<(), Interrupted> {
        let rules = self.rules;
        let mut entered = vec![false; rules.len()];
        // An atom, its rules that are yet to be entered, and the rest of the current one's body.
        let mut path: Vec<(Atom, &[u32], &[Literal])> = Vec::new();
        for root in (0..rules.atom_count()).map(Atom::from_index) {
            let mut next = (self.states[root.index()] == State::New).then(|| root.positive());
            loop {
                if let Some(literal) = next.take() {
                    let atom = self.aliases.resolve(literal).atom();
                    if self.states[atom.index()] == State::New {
                        self.states[atom.index()] = State::Open;
                        path.push((atom, &rules.defining[atom.index()], &[]));
                    }
                }
                let Some((atom, defining, body)) = path.last_mut() else { break };
                if let Some(&literal) = body.split_off_first() {
                    next = Some(literal);
                } else if let Some(&rule) = defining.split_off_first() {
                    if !std::mem::replace(&mut entered[rule as usize], true) {
                        *body = &rules.bodies[rule as usize];
                    }
                } else {
                    self.circuit.kernel.interrupt.check()?;
                    self.define(*atom);
                    path.pop();
                }
            }
        }
        for atom in (0..rules.atom_count()).map(Atom::from_index) {
            if self.states[atom.index()] != State::Skipped {
                self.atoms[atom.index()] = self.lit(atom.positive());
            }
        }
        Ok(())
    }

    fn define(&mut self, atom: Atom) {
        let rules = self.rules;
        let defining = rules.defining[atom.index()].iter().map(|&rule| rule as usize);
        let given = |this: &Self| Some(this.atoms[atom.index()]).filter(|&lit| lit != UNKNOWN);
        // A body that must equal the atom needs no variable of its own.
        let output = given(self).filter(|&lit| defining.len() == 1 || self.circuit.is_false(lit));
        let mut supports = std::mem::take(&mut self.supports);
        supports.clear();
        let mut is_chosen = false;
        for rule in defining.clone() {
            let support = self.support(rule, atom, output.filter(|_| !rules.is_choice(rule)));
            is_chosen |= rules.is_choice(rule) && !self.circuit.is_false(support);
            supports.push(support);
        }
        if is_chosen {
            let lit = self.lit(atom.positive());
            for (_, &support) in defining.zip(&supports).filter(|&(rule, _)| !rules.is_choice(rule))
            {
                self.circuit.implication(support, lit);
            }
            supports.push(!lit);
            self.circuit.clause(&mut supports);
        } else {
            let before = self.circuit.kernel.assignment.var_count();
            self.atoms[atom.index()] = self.circuit.or(&mut supports, given(self));
            let lit = self.atoms[atom.index()];
            // An atom is tried false first, also where it has taken its body's new variable.
            if lit.var().index() + 1 == before {
                self.circuit.kernel.phases.set_initial(!lit);
            }
        }
        self.supports = supports;
        self.states[atom.index()] = State::Defined;
    }

    /// A literal that holds if a rule supports one of its head atoms, and that equals `output`
    /// where that saves a variable.
    pub(super) fn support(&mut self, rule: usize, atom: Atom, output: Option<Lit>) -> Lit {
        let heads = &self.rules.heads[rule];
        if self.rules.is_choice(rule) || heads.len() == 1 {
            self.body(rule, output)
        } else if heads.len() <= MAX_PLAIN_SHIFT {
            self.body_without(rule, |other| other != atom, output)
        } else {
            if !self.shifted.contains_key(&rule) {
                let supports = self.shift_through_chains(rule);
                self.shifted.insert(rule, supports);
            }
            self.shifted[&rule][heads.partition_point(|&other| other < atom)]
        }
    }

    /// A literal that holds if a rule's body does, and none of the selected head atoms.
    pub(super) fn body_without(
        &mut self,
        rule: usize,
        select: impl Fn(Atom) -> bool,
        output: Option<Lit>,
    ) -> Lit {
        let body = self.body(rule, None);
        let mut inputs = std::mem::take(&mut self.inputs);
        inputs.clear();
        inputs.push(body);
        let others = self.rules.heads[rule].iter().filter(|&&other| select(other));
        inputs.extend(others.map(|other| self.lit(other.negative())));
        let lit = self.circuit.and(&mut inputs, output);
        self.inputs = inputs;
        lit
    }

    fn shift_through_chains(&mut self, rule: usize) -> Vec<Lit> {
        let heads: Vec<Lit> =
            self.rules.heads[rule].iter().map(|atom| self.lit(atom.positive())).collect();
        let mut supports = vec![self.body(rule, None)];
        for (at, &head) in heads[..heads.len() - 1].iter().enumerate() {
            supports.push(self.circuit.and(&mut vec![supports[at], !head], None));
        }
        let mut none_later = Lit::TRUE;
        for at in (0..heads.len() - 1).rev() {
            none_later = self.circuit.and(&mut vec![none_later, !heads[at + 1]], None);
            supports[at] = self.circuit.and(&mut vec![supports[at], none_later], None);
        }
        supports
    }

    /// The literal of a rule's body.
    pub(super) fn body(&mut self, rule: usize, output: Option<Lit>) -> Lit {
        if self.bodies[rule] == UNKNOWN {
            // The first atom of a positive loop to be defined has an undefined one in its body.
            self.may_loop |= self.rules.bodies[rule].iter().any(|&literal| {
                let atom = self.aliases.resolve(literal).atom();
                !literal.is_negative() && self.states[atom.index()] != State::Defined
            });
            self.bodies[rule] = self.gate(self.rules.body(rule), output);
        }
        self.bodies[rule]
    }

    fn gate(&mut self, body: Body<'_>, output: Option<Lit>) -> Lit {
        let mut inputs = std::mem::take(&mut self.inputs);
        inputs.clear();
        inputs.extend(body.literals().iter().map(|&literal| self.lit(literal)));
        let lit = match body {
            Body::Conjunction(_) => self.circuit.and(&mut inputs, output),
            Body::Weight { bound, weights, .. } => {
                let terms = inputs.iter().zip(weights).map(|(&lit, &weight)| (lit, weight.into()));
                self.circuit.at_least(terms.collect(), bound.into(), output)
            }
        };
        self.inputs = inputs;
        lit
    }

    fn add_denials(&mut self, program: &Program) -> Result<(), Interrupted> {
        let mut clause = Vec::new();
        for rule in program.rules().filter(|rule| matches!(rule.head, Head::Disjunction([]))) {
            self.circuit.kernel.interrupt.check()?;
            if let Body::Conjunction(literals) = rule.body {
                clause.clear();
                clause.extend(literals.iter().map(|&literal| !self.known(literal)));
                self.circuit.clause(&mut clause);
            } else {
                self.gate(rule.body, Some(Lit::FALSE));
            }
        }
        Ok(())
    }
}
