//! The state that all of instantiation works on, and what becomes of a rule's instances.

mod audit;
mod directives;

use acsolver_ir::ground::{self, Literal};
use acsolver_ir::{Interrupt, Interrupted, Span, Term};
use rustc_hash::FxHashSet;

use crate::directives::Directives;
use crate::evaluation::Evaluator;
use crate::hooks::Role;
use crate::output::Output;
use crate::parameters::{
    AUDIT_INTERVAL, AUDIT_STEPS_PER_STATEMENT, POLL_INTERVAL, PREFETCHED_TUPLES,
};
use crate::rule::Atom;
use crate::store::{Awaited, Predicate, Store, Tuples};
use crate::{Options, Progress, Work};

/// The work ends early: the report has an error, or else the interrupt was raised.
pub(crate) struct Halt;

impl From<Interrupted> for Halt {
    fn from(_: Interrupted) -> Self {
        Self
    }
}

pub(crate) struct Machine<'a> {
    pub(crate) evaluator: Evaluator<'a>,
    pub(crate) store: Store,
    pub(crate) output: Output,
    pub(crate) directives: Directives,
    pub(crate) interrupt: &'a Interrupt,
    pub(crate) progress: Option<&'a Progress>,
    /// The undecided literals of the partial instance at hand.
    pub(crate) body: Vec<Literal>,
    /// Room for the arguments of one atom. No step expects them to last.
    pub(crate) row: Vec<Term>,
    /// Each statement with its work so far.
    pub(crate) profile: Vec<Work>,
    /// The statement that is being instantiated.
    pub(crate) statement: usize,
    /// The predicates that have awaited atoms.
    pub(crate) awaiting: Vec<Predicate>,
    /// The atoms that the current component derives, if it has a recursive aggregate.
    pub(crate) looped: Option<FxHashSet<ground::Atom>>,
    head: Vec<ground::Atom>,
    /// Facts of one large relation that the current join has not inserted yet.
    batch: Vec<Term>,
    /// The steps of work so far, and how many of them the profile accounts for.
    steps: u64,
    accounted: u64,
    audited: u64,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        evaluator: Evaluator<'a>,
        store: Store,
        statements: &[Span],
        options: &'a Options,
    ) -> Self {
        Self {
            evaluator,
            store,
            output: Output::default(),
            directives: Directives::default(),
            interrupt: &options.interrupt,
            progress: options.progress.as_ref(),
            body: Vec::new(),
            row: Vec::new(),
            profile: statements.iter().map(|&span| Work { span, instances: 0, steps: 0 }).collect(),
            statement: 0,
            awaiting: Vec::new(),
            looped: None,
            head: Vec::new(),
            batch: Vec::new(),
            steps: 0,
            accounted: 0,
            audited: 0,
        }
    }

    /// Counts one short step of work.
    #[inline]
    pub(crate) fn tick(&mut self) -> Result<(), Halt> {
        self.steps += 1;
        if self.steps.is_multiple_of(POLL_INTERVAL) { self.pause() } else { Ok(()) }
    }

    #[cold]
    fn pause(&mut self) -> Result<(), Halt> {
        self.interrupt.charge(POLL_INTERVAL);
        if self.steps - self.audited
            >= AUDIT_INTERVAL + AUDIT_STEPS_PER_STATEMENT * self.profile.len() as u64
        {
            self.audited = self.steps;
            self.audit();
        }
        self.poll()
    }

    pub(crate) fn poll(&self) -> Result<(), Halt> {
        if self.evaluator.report.has_errors() || self.interrupt.is_raised() {
            Err(Halt)
        } else {
            Ok(())
        }
    }

    /// Turns to a statement, whose rule has this many variables.
    pub(crate) fn enter(&mut self, statement: u32, slots: u32) {
        debug_assert!(self.body.is_empty() && self.batch.is_empty(), "the last join has ended");
        self.account();
        self.statement = statement as usize;
        self.output.set_origin(self.origin());
        if self.evaluator.bindings.len() < slots as usize {
            self.evaluator.bindings.resize(slots as usize, Term::INFIMUM);
        }
    }

    /// Charges the latest steps to the current statement.
    pub(crate) fn account(&mut self) {
        if let Some(tally) = self.profile.get_mut(self.statement) {
            tally.steps += self.steps - std::mem::replace(&mut self.accounted, self.steps);
        }
    }

    pub(crate) fn origin(&self) -> Span {
        self.profile[self.statement].span
    }

    /// Whether a literal may lie on a positive loop of the current component.
    pub(crate) fn is_looped(&self, literal: Literal) -> bool {
        !literal.is_negative()
            && self.looped.as_ref().is_some_and(|it| it.contains(&literal.atom()))
    }

    /// Makes the atom in `self.row` a fact.
    #[inline]
    pub(crate) fn state(&mut self, predicate: Predicate) {
        let relation = &mut self.store[predicate];
        let (row, is_new) = relation.rows.insert(&self.row);
        let known = if is_new { Literal::FALSE } else { relation.literal(row) };
        if known == Literal::TRUE || is_new && relation.awaited.is_none() {
            return;
        }
        let row =
            if known == Literal::FALSE && !is_new { relation.rows.renew(&self.row) } else { row };
        relation.set_literal(row, Literal::TRUE);
        let atom =
            if known == Literal::FALSE { relation.awaited(&self.row) } else { Some(known.atom()) };
        if let Some(atom) = atom {
            self.output.rule(&[atom], &[]);
            self.output.assign(atom, predicate, row);
        }
    }

    /// Like [`Self::state`], but may wait for [`Self::state_batch`]. A join ranges over the rows
    /// that there were at its start, so it does not miss the fact.
    #[inline]
    fn state_soon(&mut self, predicate: Predicate) {
        let relation = &self.store[predicate];
        if !relation.rows.is_large() || !relation.is_decided() || relation.awaited.is_some() {
            return self.state(predicate);
        }
        self.batch.extend(self.row.iter().copied());
        if self.batch.len() >= PREFETCHED_TUPLES * self.row.len() {
            self.state_batch(predicate);
        }
    }

    pub(crate) fn state_batch(&mut self, predicate: Predicate) {
        if self.batch.is_empty() {
            return;
        }
        let mut batch = std::mem::take(&mut self.batch);
        let rows = batch.chunks_exact(self.store[predicate].rows.get(0).len());
        self.store[predicate].rows.prefetch(rows.clone());
        for row in rows {
            self.row.clear();
            self.row.extend(row.iter().copied());
            self.state(predicate);
        }
        batch.clear();
        self.batch = batch;
    }

    /// The ground atom for `self.row`, which a rule is about to derive; none if it is a fact.
    #[inline]
    pub(crate) fn derive(&mut self, predicate: Predicate) -> Option<ground::Atom> {
        let relation = &mut self.store[predicate];
        let (row, is_new) = relation.rows.insert(&self.row);
        let atom = match if is_new { Literal::FALSE } else { relation.literal(row) } {
            Literal::TRUE => return None,
            Literal::FALSE => {
                let row = if is_new { row } else { relation.rows.renew(&self.row) };
                let atom = relation.awaited(&self.row).unwrap_or_else(|| self.output.atom());
                relation.set_literal(row, atom.positive());
                self.output.assign(atom, predicate, row);
                atom
            }
            known => known.atom(),
        };
        if let Some(looped) = &mut self.looped {
            looped.insert(atom);
        }
        Some(atom)
    }

    /// The literal for `self.row`, which the current stratum may yet derive.
    pub(crate) fn expect(&mut self, predicate: Predicate) -> Literal {
        let relation = &mut self.store[predicate];
        let known = relation.find(&self.row);
        if known != Literal::FALSE {
            return known;
        }
        let awaited = relation.awaited.get_or_insert_with(|| {
            self.awaiting.push(predicate);
            Box::new(Awaited { rows: Tuples::new(self.row.len()), atoms: Vec::new() })
        });
        let (place, is_new) = awaited.rows.insert(&self.row);
        if is_new {
            awaited.atoms.push(self.output.atom());
        }
        awaited.atoms[place as usize].positive()
    }

    /// The literal for `self.row` of a free predicate.
    pub(crate) fn free(&mut self, predicate: Predicate) -> Literal {
        let relation = &mut self.store[predicate];
        let (row, is_new) = relation.rows.insert(&self.row);
        if is_new {
            let atom = self.output.atom();
            self.output.protect(atom);
            relation.set_literal(row, atom.positive());
        }
        relation.literal(row)
    }

    /// Adds an instance of a rule with a disjunctive head. Tells whether other instances with
    /// the same head can add nothing.
    #[inline]
    pub(crate) fn conclude(&mut self, head: &[Atom]) -> bool {
        let [atom] = head else { return self.conclude_disjunction(head) };
        if self.evaluator.values(&atom.arguments, &mut self.row).is_none() {
            return true;
        }
        if self.body.is_empty() || self.store[atom.predicate].role == Some(Role::Possible) {
            self.state_soon(atom.predicate);
            return true;
        }
        self.derive(atom.predicate).map(|atom| self.output.rule(&[atom], &self.body)).is_none()
    }

    fn conclude_disjunction(&mut self, head: &[Atom]) -> bool {
        for atom in head {
            let is_defined = self.evaluator.values(&atom.arguments, &mut self.row).is_some();
            if !is_defined || self.store[atom.predicate].find(&self.row) == Literal::TRUE {
                return true;
            }
        }
        self.head.clear();
        for atom in head {
            self.evaluator.values(&atom.arguments, &mut self.row);
            let derived = self.derive(atom.predicate);
            self.head.extend(derived);
        }
        self.head.sort_unstable();
        self.head.dedup();
        self.output.rule(&self.head, &self.body);
        self.body.is_empty()
    }

    /// Like [`Self::conclude`], for a choice.
    pub(crate) fn choose(&mut self, head: &[Atom]) -> bool {
        for atom in head {
            if self.evaluator.values(&atom.arguments, &mut self.row).is_some()
                && let Some(atom) = self.derive(atom.predicate)
            {
                self.output.choose(atom, &self.body);
            }
        }
        self.body.is_empty()
    }
}
