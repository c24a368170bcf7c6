//! Formulas as rules and implications, each in the directions that are needed (Plaisted and
//! Greenbaum, 1986).
//!
//! A literal is *sound* for a formula if it implies it, and *complete* if it is implied by it.
//! Only leaves get free atoms; junctions are derived by rules. What a denial demands hangs on the
//! literals of its own body, and needs no atom at all if it is a conjunction of comparisons.

mod conditions;
mod costs;
mod direct;
mod free;
mod globals;
mod helpers;
mod unfolding;

use acsolver_ir::ground::{Atom, Body, Head, Literal};
use acsolver_ir::linear::{self, Constraint, Implication, Relation};
use acsolver_ir::{Failure, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::conditions::emit_program;
use self::helpers::Helpers;
use crate::formula::{Dag, Facts, Flags, Formula, Kind, Node, Step, Substitution};
use crate::parameters;
use crate::project::project;
use crate::refine::Obligation;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Direction {
    Sound,
    Complete,
}

impl Direction {
    fn flipped_if(self, flip: bool) -> Self {
        if (self == Self::Sound) != flip { Self::Sound } else { Self::Complete }
    }
}

enum Pending {
    /// The literal implies the formula.
    Require(Literal, Formula),
    /// Gives the atom of a junction or a cyclic call its rules, and its operands a direction.
    Derive(Atom, Formula, Direction),
}

pub(crate) struct Emitter<'a> {
    dag: &'a mut Dag,
    pub(crate) program: linear::Program,
    pub(crate) helpers: Helpers,
    /// What is left to the refiner.
    pub(crate) obligations: Vec<Obligation>,
    /// The atoms that it has given a choice rule without a body.
    pub(crate) chosen: Vec<Atom>,
    origin: Span,
    pending: Vec<Pending>,
    /// The formula that each atom stands for.
    atoms: FxHashMap<Formula, Atom>,
    directions: FxHashSet<(Formula, Direction)>,
    derived: FxHashSet<Atom>,
    guards: FxHashMap<Vec<Literal>, Literal>,
    required: FxHashSet<(Literal, Formula)>,
    /// The large formulas that have been copied onto some guard.
    copied: FxHashSet<Formula>,
    /// What quantifiers have been replaced by.
    expansions: FxHashMap<Formula, Option<Formula>>,
}

impl<'a> Emitter<'a> {
    fn new(dag: &'a mut Dag, program: linear::Program) -> Self {
        Self {
            dag,
            helpers: Helpers::new(program.domains.len()),
            program,
            obligations: Vec::new(),
            chosen: Vec::new(),
            origin: Span::NONE,
            pending: Vec::new(),
            atoms: FxHashMap::default(),
            directions: FxHashSet::default(),
            derived: FxHashSet::default(),
            guards: FxHashMap::default(),
            required: FxHashSet::default(),
            copied: FxHashSet::default(),
            expansions: FxHashMap::default(),
        }
    }

    fn set_origin(&mut self, origin: Span) {
        self.origin = origin;
        self.program.ground.set_origin(origin);
    }

    fn rule(&mut self, head: &[Atom], body: &[Literal]) {
        self.program.ground.add_rule(Head::Disjunction(head), Body::Conjunction(body));
    }

    fn choose(&mut self, atom: Atom) -> Atom {
        self.program.ground.add_rule(Head::Choice(&[atom]), Body::Conjunction(&[]));
        self.chosen.push(atom);
        atom
    }

    fn free_atom(&mut self) -> Atom {
        let atom = self.program.ground.add_atom();
        self.choose(atom)
    }

    fn imply(&mut self, guard: Literal, constraint: Constraint) {
        self.program.implications.push(Implication { guard, constraint, origin: self.origin });
    }

    /// A literal for a conjunction of literals.
    fn guard(&mut self, body: &[Literal]) -> Literal {
        if let [only] = body {
            return *only;
        }
        let mut body: Vec<_> = body.iter().copied().filter(|&l| l != Literal::TRUE).collect();
        body.sort_unstable();
        body.dedup();
        if body.len() < 2 {
            return body.pop().unwrap_or(Literal::TRUE);
        }
        self.guards.get(&body).copied().unwrap_or_else(|| {
            let atom = self.program.ground.add_atom();
            self.rule(&[atom], &body);
            self.guards.insert(body, atom.positive());
            atom.positive()
        })
    }

    fn run(&mut self) -> Result<(), Failure> {
        while let Some(next) = self.pending.pop() {
            self.dag.poll()?;
            match next {
                Pending::Require(guard, formula) => self.require(guard, formula)?,
                Pending::Derive(atom, formula, direction) => self.derive(atom, formula, direction),
            }
        }
        Ok(())
    }

    /// A literal for a formula. It is the same in both directions.
    fn literal(&mut self, mut formula: Formula, direction: Direction) -> Literal {
        while self.dag.callee(formula).is_some_and(|callee| callee.kind == Kind::Closed) {
            formula = self.dag.unfold(formula);
        }
        if let Some(literal) = self.dag.as_regular(formula) {
            return literal;
        }
        let deferred = self.dag.has(formula, Flags::DEFERRED);
        let junction = !deferred && matches!(self.dag.node(formula), Node::And(_));
        let cyclic = !deferred && self.dag.callee(formula).is_some();
        // One atom serves a formula and its negation; `flip` says that it stands for the negation.
        // A recursive formula keeps its own sign, since a positive loop needs positive literals.
        let flip = match (junction, self.atoms.contains_key(&!formula)) {
            _ if cyclic => formula.is_negated(),
            (true, known) => known && !self.dag.has(formula, Flags::RECURSIVE),
            (false, known) => {
                known || direction == Direction::Complete && !self.atoms.contains_key(&formula)
            }
        };
        let (formula, direction) = (formula.negated_if(flip), direction.flipped_if(flip));
        let atom = self.atoms.get(&formula).copied().unwrap_or_else(|| {
            let atom =
                if junction || cyclic { self.program.ground.add_atom() } else { self.free_atom() };
            self.atoms.insert(formula, atom);
            atom
        });
        if self.directions.insert((formula, direction)) {
            self.pending.push(match direction {
                _ if junction || cyclic => Pending::Derive(atom, formula, direction),
                Direction::Sound => Pending::Require(atom.positive(), formula),
                Direction::Complete => Pending::Require(atom.negative(), !formula),
            });
        }
        if flip { atom.negative() } else { atom.positive() }
    }

    /// A literal that is true exactly where a formula is.
    fn exact_literal(&mut self, formula: Formula) -> Literal {
        self.literal(formula, Direction::Sound);
        self.literal(formula, Direction::Complete)
    }

    /// Defines the atom of a junction or a cyclic call by rules over the literals of its operands.
    fn derive(&mut self, atom: Atom, formula: Formula, direction: Direction) {
        let first = self.derived.insert(atom);
        let formula =
            if self.dag.callee(formula).is_some() { self.dag.unfold(formula) } else { formula };
        let operands = match self.dag.node(formula) {
            Node::And(children) => {
                children.iter().map(|child| child.negated_if(formula.is_negated())).collect()
            }
            _ => vec![formula],
        };
        let literals: Vec<_> =
            operands.into_iter().map(|operand| self.literal(operand, direction)).collect();
        if first {
            let length = if formula.is_negated() { 1 } else { literals.len() };
            literals.chunks(length).for_each(|body| self.rule(&[atom], body));
        }
    }

    /// Makes a literal imply a formula.
    fn require(&mut self, guard: Literal, formula: Formula) -> Result<(), Failure> {
        if formula == Formula::TRUE
            || guard == Literal::FALSE
            || !self.required.insert((guard, formula))
        {
            return Ok(());
        }
        if let Some(atom) = self.dag.as_atom(formula) {
            let constraint = self.constraint(&atom)?;
            self.imply(guard, constraint);
            return Ok(());
        }
        let large = self.dag.facts(formula).size > parameters::COPIED_SIZE
            || self.dag.callee(formula).is_some();
        match self.dag.node(formula).clone() {
            Node::And(children) if !formula.is_negated() && (!large || self.may_copy(formula)) => {
                self.pending
                    .extend(children.iter().rev().map(|&child| Pending::Require(guard, child)));
            }
            _ if self.dag.has(formula, Flags::DEFERRED) => self.defer(guard, formula)?,
            Node::And(_) if formula.is_negated() && (!large || self.may_copy(formula)) => {
                self.require_any(guard, formula)
            }
            Node::Exists(..) => self.require_quantified(guard, formula)?,
            Node::Call(callee, _)
                if self.dag.predicate(callee).kind == Kind::Closed && self.may_copy(formula) =>
            {
                let body = self.dag.unfold(formula);
                self.pending.push(Pending::Require(guard, body));
            }
            _ => {
                let literal = self.literal(formula, Direction::Sound);
                self.rule(&[], &[guard, !literal]);
            }
        }
        Ok(())
    }

    /// A large formula is copied onto one guard only; the others share its literal.
    fn may_copy(&mut self, formula: Formula) -> bool {
        self.copied.insert(formula)
    }

    /// Makes a literal imply a disjunction.
    fn require_any(&mut self, guard: Literal, formula: Formula) {
        let (mut body, mut cases) = (vec![guard], self.dag.disjuncts(formula));
        cases
            .retain(|&case| self.dag.as_regular(case).map(|literal| body.push(!literal)).is_none());
        let is_new_bound = |case: &Formula| {
            matches!(self.dag.node(*case), Node::Atom(_))
                && !self.atoms.contains_key(case)
                && !self.atoms.contains_key(&!*case)
        };
        match cases[..] {
            [only] => {
                let guard = self.guard(&body);
                self.pending.push(Pending::Require(guard, only));
            }
            // One atom chooses. Its default, false, takes an upper bound, which keeps values early.
            [first, second] if cases.iter().all(is_new_bound) => {
                let (early, late) =
                    if first.is_negated() { (second, first) } else { (first, second) };
                let choice = self.free_atom();
                body.push(choice.negative());
                let otherwise = self.guard(&body);
                self.pending.extend([
                    Pending::Require(choice.positive(), late),
                    Pending::Require(otherwise, early),
                ]);
            }
            _ => match self.gaps(formula) {
                Some(gaps) => self
                    .pending
                    .extend(gaps.into_iter().rev().map(|gap| Pending::Require(guard, gap))),
                None => {
                    body.extend(
                        cases.into_iter().map(|case| !self.literal(case, Direction::Sound)),
                    );
                    self.rule(&[], &body);
                }
            },
        }
    }

    /// A union of intervals as one clause `x < a or x > b` for each gap. A bound that enters a gap
    /// then moves to its other end by propagation alone.
    fn gaps(&mut self, formula: Formula) -> Option<Vec<Formula>> {
        let form = self.dag.only_form(formula)?;
        let gaps = self.dag.as_gaps(formula, form);
        let simple = |&gap: &Formula| gap != formula && self.dag.facts(gap).size <= 2;
        (self.dag.facts(formula).size > 2 && gaps.iter().all(simple)).then_some(gaps)
    }

    /// The solver finds witnesses for a quantifier. A negated one is projected, or else deferred.
    fn require_quantified(&mut self, guard: Literal, formula: Formula) -> Result<(), Failure> {
        let Node::Exists(variables, body) = self.dag.node(formula).clone() else { return Ok(()) };
        if let Some(error) = crate::errors::nonlinear(self.dag, formula, self.origin) {
            return Err(error.into());
        }
        if !self.expansions.contains_key(&formula) {
            let expansion = if formula.is_negated() {
                let projection = self
                    .dag
                    .attempt(parameters::UNIVERSAL_BUDGET, |dag| project(dag, &variables, body))?;
                projection
                    .filter(|&it| self.dag.facts(it).size <= parameters::UNIVERSAL_SIZE)
                    .map(|it| !it)
            } else {
                let witnesses = variables.iter().map(|&x| {
                    (x, self.dag.value_variable(self.dag.domain(x), self.dag.name(x)).into())
                });
                let witnesses: Vec<_> = witnesses.collect();
                Some(self.dag.substitute(body, &mut Substitution::new(self.dag, witnesses)))
            };
            self.expansions.insert(formula, expansion);
        }
        match self.expansions[&formula] {
            Some(expansion) => self.pending.push(Pending::Require(guard, expansion)),
            None => self.add_obligation(guard, formula)?,
        }
        Ok(())
    }

    /// Leaves a formula to the refiner, and requires at once what holds whatever its calls say.
    fn defer(&mut self, guard: Literal, formula: Formula) -> Result<(), Failure> {
        let deferred = |facts: &Facts| facts.has(Flags::DEFERRED);
        let relaxed = self.dag.attempt(u64::MAX, |dag| {
            dag.rewrite(formula, &deferred, &mut |_, _| Ok(Step::Done(Formula::TRUE)))
        })?;
        self.pending.extend(relaxed.map(|relaxed| Pending::Require(guard, relaxed)));
        self.add_obligation(guard, formula)
    }

    fn add_obligation(&mut self, guard: Literal, formula: Formula) -> Result<(), Failure> {
        for variable in self.dag.inputs(formula, false).variables {
            self.output(variable)?;
        }
        self.obligations.push(Obligation { guard, formula, origin: self.origin });
        Ok(())
    }

    /// An atom over the solver's variables. A disequation at the end of a range is an inequality.
    fn constraint(&mut self, atom: &crate::formula::Atom) -> Result<Constraint, Failure> {
        let range = self.dag.form_range(atom.form);
        let relation = match atom.relation {
            Relation::NotEqual if range.low.as_ref() == Some(&atom.bound) => Relation::Greater,
            Relation::NotEqual if range.high.as_ref() == Some(&atom.bound) => Relation::Less,
            relation => relation,
        };
        let linear = self.output_term(&self.dag.difference(atom))?;
        Ok(Constraint { linear, relation })
    }
}
