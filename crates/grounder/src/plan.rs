//! Join plans: a conjunction as a list of steps, each of which knows where to jump back to.
//!
//! A step that can succeed more than once is a generator. When a step has no solution at all,
//! the join returns to the last generator that fed it. After a solution it returns to the last
//! generator that matters to the ground rule (Perri, Scarcello, Catalano and Leone, "Enhancing DLV
//! instantiator by backjumping techniques", 2007).

mod narrowing;
mod order;
mod pattern;

use acsolver_ir::Span;
use acsolver_ir::linear::Relation;
use acsolver_parser::ast::Sign;

use self::narrowing::{Limit, Narrowing, limits};
use self::order::Orderer;
pub(crate) use self::pattern::{Matcher, Pattern};
use crate::aggregate::Candidates;
use crate::expression::{Expression, Slot};
use crate::hooks::Test;
use crate::machine::{Halt, Machine};
use crate::parameters::{PROJECTED_VARIABLES, SCANS_BEFORE_INDEX};
use crate::rule::{Atom, Comparison, Conjunct, Occurrence};
use crate::store::{Predicate, Shape, Tuples};

/// A number of stages: the join resumes at the last of them, and ends if there is none.
pub(crate) type Depth = u32;

pub(crate) enum Step<'r> {
    Scan(Predicate, Matcher<'r>),
    /// Rows by the index with this place, for the values of these keys.
    Probe(Predicate, Matcher<'r>, u32, Box<[&'r Expression]>),
    /// The values of an interval, less some that later comparisons would reject.
    Range(Slot, &'r [Expression; 2], Span, Box<[Limit<'r>]>, Option<Box<Narrowing>>),
    /// The values of global variables for which an aggregate has an element.
    Semijoin(Box<Candidates<'r>>),
    /// The values that an aggregate can take.
    Values(Slot),
    Lookup(&'r Atom),
    /// A literal under `not` or `not not`, and whether its atom may yet be derived.
    Negated(Sign, &'r Atom, bool),
    Free(Sign, &'r Atom),
    Test(&'r Test, bool, &'r [Expression]),
    Compare(&'r Comparison),
    Any(&'r [Comparison]),
    Match(Pattern<'r>, &'r Expression),
    Within(Slot, &'r [Expression; 2], Span),
    Aggregate,
    Distinct(Box<Distinct>),
}

/// Early projection: lets each combination of the variables that still matter pass once.
pub(crate) struct Distinct {
    pub(crate) slots: Vec<Slot>,
    pub(crate) seen: Tuples,
    pub(crate) repeats: u64,
}

pub(crate) struct Stage<'r> {
    pub(crate) step: Step<'r>,
    /// The place of its conjunct.
    pub(crate) conjunct: u32,
    pub(crate) on_failure: Depth,
    pub(crate) on_exhaustion: Depth,
    pub(crate) cursor: Cursor,
}

/// Where a generator stands.
#[derive(Default)]
pub(crate) struct Cursor {
    /// A row, an entry of an index, or a count of values.
    pub(crate) next: u32,
    pub(crate) end: u32,
    /// The first integer of a range, or the instance of an aggregate.
    pub(crate) base: i64,
    /// The length of the body before the step.
    pub(crate) mark: usize,
}

pub(crate) struct Plan<'r> {
    pub(crate) stages: Vec<Stage<'r>>,
    pub(crate) on_solution: Depth,
    /// Where to resume after a solution that makes all others with the same outputs needless.
    pub(crate) on_settled: Depth,
}

/// What is asked of a plan.
pub(crate) struct Request<'a> {
    /// For each variable, whether it has a value beforehand.
    pub(crate) bound: Vec<bool>,
    /// The variables that the caller reads.
    pub(crate) outputs: &'a [Slot],
    /// The literal that ranges over new rows only, and so goes first.
    pub(crate) delta: Option<usize>,
    /// Whether the caller reads the undecided literals.
    pub(crate) keeps_body: bool,
    pub(crate) runs_once: bool,
    /// Whether it is the plan of a whole body.
    pub(crate) is_outermost: bool,
}

impl Step<'_> {
    fn is_generator(&self) -> bool {
        matches!(
            self,
            Self::Scan(..)
                | Self::Probe(..)
                | Self::Range(..)
                | Self::Values(_)
                | Self::Semijoin(_)
        )
    }
}

/// What the planner knows of a variable.
#[derive(Clone, Default)]
struct Usage {
    /// The generator that its value last depends on.
    source: Depth,
    /// Whether different values give different ground rules.
    matters: bool,
    /// Whether a generator bound it, and no projection has dropped it yet.
    is_generated: bool,
    /// The last place in the order that mentions it.
    last: usize,
}

struct Planner<'r, 'a, 'm> {
    machine: &'a mut Machine<'m>,
    conjuncts: &'r [Conjunct],
    request: Request<'a>,
    usage: Vec<Usage>,
    stages: Vec<Stage<'r>>,
    last_generator: Depth,
}

impl Machine<'_> {
    pub(crate) fn plan<'r>(
        &mut self,
        conjuncts: &'r [Conjunct],
        request: Request<'_>,
    ) -> Result<Plan<'r>, Halt> {
        let order = Orderer::new(self, conjuncts, request.bound.len())
            .order(&request.bound, request.delta)?;
        let usage = vec![Usage::default(); request.bound.len()];
        let stages = Vec::with_capacity(order.len());
        Planner { machine: self, conjuncts, request, usage, stages, last_generator: 0 }.plan(&order)
    }
}

impl<'r> Planner<'r, '_, '_> {
    fn plan(mut self, order: &[usize]) -> Result<Plan<'r>, Halt> {
        self.request.outputs.iter().for_each(|&slot| self.usage[slot as usize].matters = true);
        let mut has_undecided = false;
        for (at, &place) in order.iter().enumerate() {
            let is_undecided = self.request.keeps_body && self.is_undecided(&self.conjuncts[place]);
            has_undecided |= is_undecided;
            self.conjuncts[place].variables(&mut |slot| {
                let usage = &mut self.usage[slot as usize];
                (usage.last, usage.matters) = (at, usage.matters | is_undecided);
            });
        }
        for (at, &place) in order.iter().enumerate() {
            self.add(at, place)?;
        }
        let on_solution =
            self.usage.iter().filter(|it| it.matters).map(|it| it.source).max().unwrap_or(0);
        // The jump already skips the repetitions that only later generators would cause.
        self.usage.iter_mut().for_each(|usage| usage.is_generated &= usage.source <= on_solution);
        if has_undecided {
            self.project(order.len());
        }
        debug_assert!(
            self.request.outputs.iter().all(|&slot| self.request.bound[slot as usize]),
            "the rule is safe"
        );
        let outputs = self.request.outputs.iter().map(|&slot| self.usage[slot as usize].source);
        Ok(Plan { on_settled: outputs.max().unwrap_or(0), on_solution, stages: self.stages })
    }

    fn is_undecided(&self, conjunct: &Conjunct) -> bool {
        match conjunct {
            Conjunct::Atom(it) => it.is_open || !self.machine.store[it.atom.predicate].is_decided(),
            Conjunct::Aggregate(aggregate) => aggregate.conjuncts().any(|it| self.is_undecided(it)),
            other => matches!(other, Conjunct::Free(..)),
        }
    }

    fn add(&mut self, at: usize, place: usize) -> Result<(), Halt> {
        let conjunct = &self.conjuncts[place];
        let Some(step) = self.step(conjunct, place)? else { return Ok(()) };
        let is_generator = step.is_generator();
        if is_generator {
            self.project(at);
        }
        let mut on_failure = 0;
        let mut depend = |slot| on_failure = on_failure.max(self.usage[slot as usize].source);
        conjunct.variables(&mut depend);
        if let Step::Range(.., limits, narrowing) = &step {
            limits.iter().for_each(|(_, limit)| limit.variables(&mut depend));
            narrowing.iter().flat_map(|it| &it.inputs).for_each(|&slot| depend(slot));
        }
        self.push(step, place, on_failure);
        if is_generator {
            self.last_generator = self.stages.len() as Depth;
        }
        let source = if is_generator { self.last_generator } else { on_failure };
        conjunct.variables(&mut |slot| {
            if !std::mem::replace(&mut self.request.bound[slot as usize], true) {
                let usage = &mut self.usage[slot as usize];
                (usage.source, usage.is_generated) = (source, is_generator);
            }
        });
        Ok(())
    }

    fn push(&mut self, step: Step<'r>, place: usize, on_failure: Depth) {
        debug_assert!(on_failure <= self.last_generator, "a jump leads back to a generator");
        let (on_exhaustion, cursor) = (self.last_generator, Cursor::default());
        self.stages.push(Stage { step, conjunct: place as u32, on_failure, on_exhaustion, cursor });
    }

    /// Drops the variables that nothing from this place in the order on needs.
    fn project(&mut self, at: usize) {
        if !self.request.is_outermost || self.usage.len() > PROJECTED_VARIABLES {
            return;
        }
        let is_live = |usage: &Usage| usage.matters || usage.last >= at;
        if self.usage.iter().all(|usage| is_live(usage) || !usage.is_generated) {
            return;
        }
        self.usage.iter_mut().for_each(|usage| usage.is_generated &= is_live(usage));
        let is_key =
            |&slot: &Slot| self.request.bound[slot as usize] && is_live(&self.usage[slot as usize]);
        let slots: Vec<_> = (0..self.usage.len() as Slot).filter(is_key).collect();
        let on_failure =
            slots.iter().map(|&slot| self.usage[slot as usize].source).max().unwrap_or(0);
        let distinct = Distinct { seen: Tuples::new(slots.len()), slots, repeats: 0 };
        self.push(Step::Distinct(Box::new(distinct)), 0, on_failure);
    }

    /// There is none for a literal that only adds to a body that nobody reads, nor for a semijoin
    /// with nothing left to bind.
    fn step(&mut self, conjunct: &'r Conjunct, place: usize) -> Result<Option<Step<'r>>, Halt> {
        let (bound, keeps_body) = (&self.request.bound, self.request.keeps_body);
        Ok(Some(match conjunct {
            Conjunct::Atom(Occurrence { sign: Sign::Positive, atom, .. }) => {
                match conjunct.is_bound(bound) {
                    true => Step::Lookup(atom),
                    false => self.generator(atom, place),
                }
            }
            Conjunct::Atom(Occurrence { sign: Sign::NotNot, is_open: true, .. })
            | Conjunct::Free(..)
                if !keeps_body =>
            {
                return Ok(None);
            }
            Conjunct::Atom(Occurrence { sign, atom, is_open }) => {
                Step::Negated(*sign, atom, *is_open && keeps_body)
            }
            Conjunct::Free(sign, atom) => Step::Free(*sign, atom),
            Conjunct::Test(test, verdict, arguments) => Step::Test(test, *verdict, arguments),
            Conjunct::Compare((left, Relation::Equal, right)) if !conjunct.is_bound(bound) => {
                let (pattern, value) =
                    if left.is_bound(bound) { (right, left) } else { (left, right) };
                Step::Match(self.patterns().pattern(pattern), value)
            }
            Conjunct::Compare(comparison) => Step::Compare(comparison),
            Conjunct::Any(comparisons) => Step::Any(comparisons),
            Conjunct::Range(slot, ends, span) if bound[*slot as usize] => {
                Step::Within(*slot, ends, *span)
            }
            Conjunct::Range(slot, ends, span) => {
                let terms = &*self.machine.evaluator.terms;
                let narrowing = Narrowing::new(self.conjuncts, *slot, bound, terms);
                Step::Range(*slot, ends, *span, limits(self.conjuncts, *slot, bound), narrowing)
            }
            Conjunct::Semijoin(_) if conjunct.is_bound(bound) => return Ok(None),
            Conjunct::Semijoin(semijoin) => {
                Step::Semijoin(Box::new(Candidates::new(semijoin, bound, self.machine)?))
            }
            Conjunct::Aggregate(aggregate) => match aggregate.assigns {
                Some(slot) if !bound[slot as usize] => Step::Values(slot),
                _ => Step::Aggregate,
            },
        }))
    }

    fn generator(&mut self, atom: &'r Atom, place: usize) -> Step<'r> {
        let mut keys = Vec::new();
        let shape = pattern::shape(&atom.arguments, &self.request.bound, &mut keys);
        if self.request.delta != Some(place) && shape.iter().any(|column| *column != Shape::Any) {
            let index = self.machine.store.index(atom.predicate, shape);
            let scans = &mut self.machine.store[atom.predicate].indexes[index as usize].scans;
            let runs_once = self.request.runs_once && self.last_generator == 0;
            *scans = if runs_once { *scans + 1 } else { SCANS_BEFORE_INDEX + 1 };
            if *scans > SCANS_BEFORE_INDEX || self.machine.store[atom.predicate].is_cheap(index) {
                let matcher = self.patterns().matcher(&atom.arguments, true);
                return Step::Probe(atom.predicate, matcher, index, keys.into());
            }
        }
        Step::Scan(atom.predicate, self.patterns().matcher(&atom.arguments, false))
    }

    fn patterns(&self) -> pattern::Compiler<'r, '_> {
        pattern::Compiler::new(self.conjuncts, &self.request.bound, &self.machine.evaluator)
    }
}
