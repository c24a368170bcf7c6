//! Semi-naive evaluation (Bancilhon and Ramakrishnan, 1986), one component at a time.
//!
//! Each recursive literal of a rule remembers how many rows it has seen. A run of the rule joins
//! once for each such literal with new rows: those before it range over their old rows, and
//! those after it over all. A rule runs only when one of its relations has grown, and not before
//! its variable-free recursive literals are derived, so long loops take linear time.

mod dispatch;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use acsolver_ir::Term;
use acsolver_ir::ground::Literal;
use rustc_hash::FxHashMap;

use self::dispatch::{Dispatch, Watcher};
use crate::aggregate::{self, Collection, Nested};
use crate::dependency::Ranked;
use crate::expression::Slot;
use crate::hooks::Role;
use crate::join::{Needless, Surroundings};
use crate::machine::{Halt, Machine};
use crate::parameters::{DISPATCHED_LITERALS, KEPT_PLANS, REPLANNING_GROWTH};
use crate::plan::{Plan, Request};
use crate::rule::{Conjunct, Directive, Head, Rule};
use crate::store::Predicate;

/// A recursive literal with variables.
struct Delta<'r> {
    conjunct: usize,
    predicate: Predicate,
    seen: u32,
    end: u32,
    /// If it is in a [`Dispatch`], the new rows that it can match, in ascending runs.
    runs: Option<Vec<Range<u32>>>,
    /// With the size of the relations that it was made for.
    plan: Option<(Plan<'r>, u64)>,
}

/// A rule with the state of its evaluation.
struct Task<'r> {
    rule: &'r Rule,
    deltas: Vec<Delta<'r>>,
    windows: Vec<Range<u32>>,
    aggregates: Vec<Option<Box<Nested<'r>>>>,
    /// How many of its variable-free recursive literals are not derived yet.
    gates: u32,
    is_queued: bool,
}

/// Who waits for the rows of a predicate.
#[derive(Default)]
struct Watchers {
    /// The rows that they have been told of.
    announced: u32,
    /// The literals that any new row wakes.
    literals: Vec<Watcher>,
    dispatch: Option<Dispatch>,
    /// The tasks that wait for one atom.
    gated: FxHashMap<Box<[Term]>, Vec<u32>>,
    collection: Option<usize>,
}

#[derive(Default)]
struct Agenda<'r> {
    tasks: Vec<Task<'r>>,
    queue: VecDeque<u32>,
    /// The delayed tasks that are due, by level.
    delayed: BinaryHeap<Reverse<(u32, u32)>>,
    watchers: FxHashMap<Predicate, Watchers>,
    /// The collections that may have changed.
    touched: Vec<usize>,
}

impl Machine<'_> {
    pub(crate) fn instantiate(&mut self, rules: Vec<Ranked>) -> Result<(), Halt> {
        let _span = tracing::debug_span!("instantiate").entered();
        let mut rules = rules.into_iter().peekable();
        let mut stratum = Vec::new();
        while let Some(first) = rules.next() {
            let number = first.stratum;
            stratum.push(first);
            stratum.extend(std::iter::from_fn(|| rules.next_if(|next| next.stratum == number)));
            self.stratum(&mut stratum)?;
        }
        self.poll()
    }

    fn stratum(&mut self, rules: &mut Vec<Ranked>) -> Result<(), Halt> {
        let mut needs_simplifying = false;
        for Ranked { rule, .. } in rules.iter_mut() {
            rule.occurrences(&mut |occurrence| needs_simplifying |= occurrence.is_open);
            needs_simplifying |= matches!(rule.head, Head::Conditional(_));
        }
        if needs_simplifying {
            self.output.hold();
        }
        let mut rules = rules.drain(..).peekable();
        while let Some(Ranked { rule, component, .. }) = rules.next() {
            let rest = std::iter::from_fn(|| rules.next_if(|next| next.component == component));
            let (mut parts, mut collections) = (Vec::with_capacity(1), Vec::new());
            for mut rule in [rule].into_iter().chain(rest.map(|ranked| ranked.rule)) {
                aggregate::add_semijoins(&mut rule.body, &self.evaluator);
                aggregate::split(rule, self, &mut parts, &mut collections);
            }
            self.component(&parts, collections)?;
        }
        for predicate in self.awaiting.drain(..) {
            self.store[predicate].awaited = None;
        }
        Ok(self.output.release(&mut self.store, self.interrupt)?)
    }

    fn component(&mut self, rules: &[Rule], mut collections: Vec<Collection>) -> Result<(), Halt> {
        self.looped = collections.iter().any(Collection::is_aggregate).then(Default::default);
        let mut agenda = Agenda::default();
        rules.iter().for_each(|rule| agenda.add(rule, self));
        for (place, collection) in collections.iter().enumerate() {
            agenda.watch(collection.needed, self).collection = Some(place);
        }
        agenda.dispatch(self);
        let mut released = None;
        loop {
            while let Some(next) = released.take().or_else(|| agenda.next()) {
                let task = &mut agenda.tasks[next as usize];
                let rule = task.rule;
                task.is_queued = false;
                task.run(self, &mut collections)?;
                rule.head.atoms(&mut |atom| agenda.announce(atom.predicate, self));
                if let Head::Gather(gather) = &rule.head {
                    agenda.touched.push(gather.collection);
                }
            }
            // Examining waits for the rules, so that an instance has the elements there are.
            for place in std::mem::take(&mut agenda.touched) {
                if let Some(predicate) = collections[place].examine(self)? {
                    agenda.announce(predicate, self);
                }
            }
            if agenda.queue.is_empty() {
                let Some(Reverse((_, task))) = agenda.delayed.pop() else {
                    return collections.into_iter().try_for_each(|it| it.finish(self));
                };
                released = Some(task);
            }
        }
    }
}

impl<'r> Agenda<'r> {
    /// The next task that is not delayed.
    fn next(&mut self) -> Option<u32> {
        loop {
            let next = self.queue.pop_front()?;
            let Some(level) = self.tasks[next as usize].rule.delay else { return Some(next) };
            self.delayed.push(Reverse((level, next)));
        }
    }

    fn watch(&mut self, predicate: Predicate, machine: &Machine<'_>) -> &mut Watchers {
        let announced = machine.store[predicate].rows.len();
        self.watchers
            .entry(predicate)
            .or_insert_with(|| Watchers { announced, ..Watchers::default() })
    }

    fn add(&mut self, rule: &'r Rule, machine: &Machine<'_>) {
        let number = self.tasks.len() as u32;
        let (mut deltas, mut aggregates, mut gates) = (Vec::new(), Vec::new(), 0);
        for (place, conjunct) in rule.body.iter().enumerate() {
            if let Conjunct::Aggregate(aggregate) = conjunct {
                aggregates.resize_with(place, || None);
                aggregates.push(Some(Box::new(Nested::new(aggregate, rule.slots))));
            }
            let Some(atom) = conjunct.positive().filter(|it| it.is_open).map(|it| &it.atom) else {
                continue;
            };
            let watchers = self.watch(atom.predicate, machine);
            match atom.arguments.iter().map(|it| it.constant()).collect::<Option<Box<[Term]>>>() {
                Some(row) if machine.store[atom.predicate].find(&row) != Literal::FALSE => {}
                Some(row) => {
                    watchers.gated.entry(row).or_default().push(number);
                    gates += 1;
                }
                None => {
                    watchers.literals.push((number, deltas.len()));
                    deltas.push(Delta {
                        conjunct: place,
                        predicate: atom.predicate,
                        seen: 0,
                        end: 0,
                        runs: None,
                        plan: None,
                    });
                }
            }
        }
        let windows = vec![0..u32::MAX; if deltas.is_empty() { 0 } else { rule.body.len() }];
        let mut task = Task { rule, deltas, windows, aggregates, gates, is_queued: false };
        task.wake(number, &mut self.queue);
        self.tasks.push(task);
    }

    /// Gives a [`Dispatch`] to each predicate that many literals wait for, and hands those the rows
    /// that it has already.
    fn dispatch(&mut self, machine: &Machine<'_>) {
        let mut dispatched = Vec::new();
        for (&predicate, watchers) in &mut self.watchers {
            if watchers.literals.len() <= DISPATCHED_LITERALS {
                continue;
            }
            let dispatch = watchers.dispatch.insert(Dispatch::default());
            watchers.literals.retain(|&(number, at)| {
                let Task { rule, deltas, .. } = &mut self.tasks[number as usize];
                let literal =
                    rule.body[deltas[at].conjunct].positive().expect("a delta is positive");
                deltas[at].runs =
                    dispatch.add(&literal.atom.arguments, (number, at)).then(Vec::new);
                deltas[at].runs.is_none()
            });
            watchers.announced = 0;
            dispatched.push(predicate);
        }
        dispatched.into_iter().for_each(|predicate| self.announce(predicate, machine));
    }

    /// Wakes those who wait for the new rows of a predicate.
    fn announce(&mut self, predicate: Predicate, machine: &Machine<'_>) {
        let Some(watchers) = self.watchers.get_mut(&predicate) else { return };
        let rows = &machine.store[predicate].rows;
        let fresh = std::mem::replace(&mut watchers.announced, rows.len())..rows.len();
        if fresh.is_empty() {
            return;
        }
        self.touched.extend(watchers.collection);
        for &(task, _) in &watchers.literals {
            self.tasks[task as usize].wake(task, &mut self.queue);
        }
        if let Some(dispatch) = &watchers.dispatch {
            for row in fresh.clone() {
                dispatch.find(rows.get(row), machine.evaluator.terms, &mut |(number, at)| {
                    let task = &mut self.tasks[number as usize];
                    let runs = task.deltas[at].runs.get_or_insert_default();
                    match runs.last_mut() {
                        Some(last) if last.end == row => last.end += 1,
                        _ => runs.push(row..row + 1),
                    }
                    task.wake(number, &mut self.queue);
                });
            }
        }
        for row in fresh {
            if watchers.gated.is_empty() {
                break;
            }
            for task in watchers.gated.remove(rows.get(row)).unwrap_or_default() {
                self.tasks[task as usize].gates -= 1;
                self.tasks[task as usize].wake(task, &mut self.queue);
            }
        }
    }
}

impl<'r> Task<'r> {
    fn wake(&mut self, number: u32, queue: &mut VecDeque<u32>) {
        if self.gates == 0 && !std::mem::replace(&mut self.is_queued, true) {
            queue.push_back(number);
        }
    }

    fn run(
        &mut self,
        machine: &mut Machine<'_>,
        collections: &mut [Collection],
    ) -> Result<(), Halt> {
        machine.enter(self.rule.statement, self.rule.slots);
        if self.deltas.is_empty() {
            let mut plan = self.plan(None, machine)?;
            return self.join(&mut plan, machine, collections);
        }
        for delta in &mut self.deltas {
            delta.end = machine.store[delta.predicate].rows.len();
            self.windows[delta.conjunct] = 0..delta.end;
        }
        if self.deltas.iter().any(|delta| delta.end == 0) {
            return Ok(());
        }
        let size: u64 = self.deltas.iter().map(|delta| u64::from(delta.end)).sum();
        for at in 0..self.deltas.len() {
            let Delta { conjunct, seen, end, .. } = self.deltas[at];
            let runs = self.deltas[at].runs.as_mut().map(std::mem::take);
            let all = seen..end;
            let runs = runs.as_deref().unwrap_or(std::slice::from_ref(&all));
            if seen < end && !runs.is_empty() {
                let kept =
                    self.deltas[at].plan.take().filter(|(_, then)| size < REPLANNING_GROWTH * then);
                let (mut plan, then) = match kept {
                    Some(kept) => kept,
                    None => (self.plan(Some(conjunct), machine)?, size),
                };
                for run in runs {
                    debug_assert!(seen <= run.start && run.end <= end);
                    self.windows[conjunct] = run.clone();
                    self.join(&mut plan, machine, collections)?;
                }
                self.deltas[at].plan = (self.deltas.len() <= KEPT_PLANS).then_some((plan, then));
            }
            self.windows[conjunct] = 0..seen;
            if seen == 0 {
                break;
            }
        }
        for delta in &mut self.deltas {
            delta.seen = delta.end;
            delta.runs.iter_mut().for_each(Vec::clear);
        }
        Ok(())
    }

    fn plan(&self, delta: Option<usize>, machine: &mut Machine<'_>) -> Result<Plan<'r>, Halt> {
        let Rule { head, body, slots, .. } = self.rule;
        let mut outputs = Vec::<Slot>::new();
        head.variables(&mut |slot| outputs.push(slot));
        let keeps_body = match head {
            Head::Disjunction(atoms) => {
                !matches!(&atoms[..], [atom] if machine.store[atom.predicate].role == Some(Role::Possible))
            }
            Head::External(..) | Head::Directive(Directive::Project(_), ..) => false,
            Head::Choice(_) | Head::Conditional(_) | Head::Directive(..) | Head::Gather(_) => true,
        };
        let bound = vec![false; *slots as usize];
        let runs_once = delta.is_none();
        machine.plan(
            body,
            Request { bound, outputs: &outputs, delta, keeps_body, runs_once, is_outermost: true },
        )
    }

    fn join(
        &mut self,
        plan: &mut Plan<'r>,
        machine: &mut Machine<'_>,
        collections: &mut [Collection],
    ) -> Result<(), Halt> {
        let (head, mut instances) = (&self.rule.head, 0);
        let mut around = Surroundings { windows: &self.windows, aggregates: &mut self.aggregates };
        let result = machine.join(plan, &mut around, &mut |machine| {
            instances += 1;
            Ok(Needless::alike_if(match head {
                Head::Disjunction(atoms) if atoms.is_empty() => {
                    machine.output.rule(&[], &machine.body);
                    machine.body.is_empty()
                }
                Head::Disjunction(atoms) => machine.conclude(atoms),
                Head::Choice(atoms) => machine.choose(atoms),
                Head::External(atom, value, span) => machine.external(atom, value, *span),
                Head::Directive(directive, terms, span) => {
                    machine.directive(directive, terms, *span)
                }
                Head::Gather(gather) => collections[gather.collection].gather(gather, machine),
                Head::Conditional(_) => unreachable!("conditional heads are split"),
            }))
        });
        if let Head::Disjunction(atoms) = head
            && let [atom] = &atoms[..]
        {
            machine.state_batch(atom.predicate);
        }
        if self.rule.is_counted {
            machine.profile[machine.statement].instances += instances;
        }
        result
    }
}
