//! Runs a [`Plan`]: a depth-first search with backjumping, in a loop that does not recurse.

use std::cmp::Ordering;
use std::ops::Range;

use acsolver_ir::ground::Literal;
use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Span};
use acsolver_parser::ast::Sign;

use crate::aggregate::Nested;
use crate::expression::Expression;
use crate::machine::{Halt, Machine};
use crate::parameters::{LONGEST_INTERVAL, PROJECTION_TRIAL, PROPAGATED_INTERVAL};
use crate::plan::{Distinct, Plan, Stage, Step};
use crate::report::quote;
use crate::rule::{Atom, Comparison};

/// The further solutions of a join that one solution makes needless.
pub(crate) enum Needless {
    None,
    /// Those with the same outputs.
    Alike,
    All,
}

impl Needless {
    pub(crate) fn alike_if(is_settled: bool) -> Self {
        if is_settled { Self::Alike } else { Self::None }
    }
}

/// What a body needs besides its plan, by the places of its conjuncts. Either list may be short.
#[derive(Default)]
pub(crate) struct Surroundings<'a, 'r> {
    /// The rows that each positive literal ranges over.
    pub(crate) windows: &'a [Range<u32>],
    pub(crate) aggregates: &'a mut [Option<Box<Nested<'r>>>],
}

impl<'r> Surroundings<'_, 'r> {
    #[inline]
    fn window(&self, conjunct: u32) -> Range<u32> {
        self.windows.get(conjunct as usize).cloned().unwrap_or(0..u32::MAX)
    }

    fn aggregate(&mut self, conjunct: u32) -> &mut Nested<'r> {
        self.aggregates[conjunct as usize].as_mut().expect("each aggregate has its state")
    }
}

impl Machine<'_> {
    /// Calls `found` for each solution, with its undecided literals appended to the body.
    pub(crate) fn join(
        &mut self,
        plan: &mut Plan<'_>,
        around: &mut Surroundings<'_, '_>,
        found: &mut dyn FnMut(&mut Self) -> Result<Needless, Halt>,
    ) -> Result<(), Halt> {
        let start = self.body.len();
        for stage in &mut plan.stages {
            if let Step::Distinct(distinct) = &mut stage.step {
                distinct.seen.reset(distinct.slots.len());
                distinct.repeats = 0;
            }
        }
        let mut depth = 0;
        loop {
            depth = loop {
                let Some(stage) = plan.stages.get_mut(depth as usize) else {
                    break match found(self)? {
                        Needless::None => plan.on_solution,
                        Needless::Alike => plan.on_settled,
                        Needless::All => 0,
                    };
                };
                if !self.start(stage, around)? {
                    break stage.on_failure;
                }
                depth += 1;
            };
            loop {
                self.tick()?;
                let Some(last) = depth.checked_sub(1) else {
                    self.body.truncate(start);
                    return Ok(());
                };
                let stage = &mut plan.stages[last as usize];
                self.body.truncate(stage.cursor.mark);
                if self.advance(stage, around)? {
                    break;
                }
                depth = stage.on_exhaustion;
            }
        }
    }

    /// Looks for the first solution of a step.
    #[inline(always)]
    fn start(
        &mut self,
        stage: &mut Stage<'_>,
        around: &mut Surroundings<'_, '_>,
    ) -> Result<bool, Halt> {
        let cursor = &mut stage.cursor;
        match &mut stage.step {
            Step::Scan(predicate, _) => {
                let window = around.window(stage.conjunct);
                (cursor.next, cursor.end) =
                    (window.start, window.end.min(self.store[*predicate].rows.len()));
            }
            Step::Probe(predicate, _, index, keys) => {
                self.row.clear();
                for key in keys {
                    let Some(value) = self.evaluator.key(key) else { return Ok(false) };
                    self.row.push(value);
                }
                cursor.next = self.store[*predicate].probe(*index, &self.row, self.evaluator.terms);
                cursor.end = around.window(stage.conjunct).end;
            }
            Step::Range(slot, ends, span, limits, narrowing) => {
                let Some([mut low, mut high]) = self.interval(ends, *span) else {
                    return Ok(false);
                };
                for (relation, limit) in limits {
                    let Some(limit) = self.evaluator.integer(limit) else { continue };
                    low = if relation.holds(Ordering::Less) { low } else { low.max(limit) };
                    high = if relation.holds(Ordering::Greater) { high } else { high.min(limit) };
                }
                if high.saturating_sub(low) > PROPAGATED_INTERVAL
                    && let Some(narrowing) = narrowing
                    && let Some([least, greatest]) = narrowing.range(*slot, &self.evaluator)
                {
                    (low, high) = (low.max(least), high.min(greatest));
                }
                (cursor.base, cursor.next, cursor.end) = (low, 0, self.length(low, high, *span)?);
            }
            Step::Semijoin(candidates) => (cursor.next, cursor.end) = (0, candidates.find(self)?),
            Step::Values(_) => {
                let nested = around.aggregate(stage.conjunct);
                let instance = nested.instance(self)?;
                (cursor.base, cursor.next) = (instance as i64, 0);
            }
            Step::Lookup(atom) => return Ok(self.lookup(atom, around.window(stage.conjunct).end)),
            Step::Negated(sign, atom, is_open) => return Ok(self.negated(*sign, atom, *is_open)),
            Step::Compare(comparison) => return Ok(self.compare(comparison)),
            Step::Match(pattern, value) => {
                let value = self.evaluator.value(value);
                return Ok(value.is_some_and(|value| pattern.matches(value, &mut self.evaluator)));
            }
            Step::Aggregate => return around.aggregate(stage.conjunct).constrain(self),
            other => return Ok(self.filter(other)),
        }
        cursor.mark = self.body.len();
        self.advance(stage, around)
    }

    /// Looks for the next solution of a generator.
    #[inline(always)]
    fn advance(
        &mut self,
        stage: &mut Stage<'_>,
        around: &mut Surroundings<'_, '_>,
    ) -> Result<bool, Halt> {
        let cursor = &mut stage.cursor;
        let (slot, value) = loop {
            let (relation, matcher, row) = match &stage.step {
                Step::Scan(predicate, matcher) if cursor.next < cursor.end => {
                    cursor.next += 1;
                    (&self.store[*predicate], matcher, cursor.next - 1)
                }
                Step::Probe(predicate, matcher, index, _) => {
                    let relation = &self.store[*predicate];
                    let entry = relation.indexes[*index as usize].entry(cursor.next);
                    let Some(entry) = entry.filter(|it| it.row < cursor.end) else {
                        return Ok(false);
                    };
                    cursor.next = entry.next;
                    (relation, matcher, entry.row)
                }
                Step::Range(slot, ..) if cursor.next < cursor.end => {
                    break (
                        slot,
                        self.evaluator.terms.integer(cursor.base + i64::from(cursor.next)),
                    );
                }
                Step::Semijoin(candidates) if cursor.next < cursor.end => {
                    candidates.bind(cursor.next, &mut self.evaluator.bindings);
                    cursor.next += 1;
                    return Ok(true);
                }
                Step::Values(slot) => {
                    let values = around.aggregate(stage.conjunct).values(cursor.base as usize);
                    let Some(&value) = values.get(cursor.next as usize) else { return Ok(false) };
                    break (slot, value);
                }
                _ => return Ok(false),
            };
            let literal = relation.literal(row);
            if matcher.matches(relation.rows.get(row), &mut self.evaluator) && self.require(literal)
            {
                return Ok(true);
            }
            self.tick()?;
        };
        cursor.next += 1;
        self.evaluator.bindings[*slot as usize] = value;
        Ok(true)
    }

    /// Adds a literal to the body, and tells whether it may hold.
    #[inline]
    pub(crate) fn require(&mut self, literal: Literal) -> bool {
        if literal != Literal::TRUE && literal != Literal::FALSE {
            self.body.push(literal);
        }
        literal != Literal::FALSE
    }

    #[inline]
    fn lookup(&mut self, atom: &Atom, end: u32) -> bool {
        let relation = &self.store[atom.predicate];
        let keys = self.evaluator.keys(&atom.arguments, &mut self.row);
        let row = keys.and_then(|()| relation.rows.find(&self.row)).filter(|&row| row < end);
        row.map(|row| relation.literal(row)).is_some_and(|literal| self.require(literal))
    }

    #[inline]
    fn negated(&mut self, sign: Sign, atom: &Atom, is_open: bool) -> bool {
        let literal = if is_open {
            self.evaluator
                .values(&atom.arguments, &mut self.row)
                .map(|()| self.expect(atom.predicate))
        } else {
            let keys = self.evaluator.keys(&atom.arguments, &mut self.row);
            keys.map(|()| self.store[atom.predicate].find(&self.row))
        };
        literal.is_some_and(|literal| self.require_signed(sign, literal, is_open))
    }

    #[inline]
    pub(crate) fn require_signed(
        &mut self,
        sign: Sign,
        mut literal: Literal,
        is_open: bool,
    ) -> bool {
        if sign != Sign::Positive {
            literal = self.output.not(literal, is_open);
        }
        if sign == Sign::NotNot {
            literal = self.output.not(literal, is_open);
        }
        self.require(literal)
    }

    #[inline]
    fn compare(&mut self, (left, relation, right): &Comparison) -> bool {
        let evaluator = &mut self.evaluator;
        let Some(left) = evaluator.value(left) else { return false };
        match relation {
            Relation::Equal => evaluator.key(right) == Some(left),
            Relation::NotEqual => evaluator.key(right).is_some_and(|right| right != left),
            _ => evaluator
                .value(right)
                .is_some_and(|right| relation.holds(evaluator.terms.compare(left, right))),
        }
    }

    /// The less common steps that have at most one solution.
    fn filter(&mut self, step: &mut Step<'_>) -> bool {
        match step {
            Step::Free(sign, atom) => {
                let values = self.evaluator.values(&atom.arguments, &mut self.row);
                let literal = values.map(|()| self.free(atom.predicate));
                literal.is_some_and(|literal| self.require_signed(*sign, literal, false))
            }
            Step::Test(test, verdict, arguments) => {
                let values = self.evaluator.values(arguments, &mut self.row);
                values.is_some_and(|()| test(self.evaluator.terms, &self.row) == *verdict)
            }
            Step::Any(comparisons) => comparisons.iter().any(|comparison| self.compare(comparison)),
            Step::Within(slot, ends, span) => {
                let value =
                    self.evaluator.terms.as_integer(self.evaluator.bindings[*slot as usize]);
                self.interval(ends, *span)
                    .zip(value)
                    .is_some_and(|([low, high], it)| low <= it && it <= high)
            }
            Step::Distinct(distinct) => self.is_distinct(distinct),
            _ => false,
        }
    }

    fn is_distinct(&mut self, Distinct { slots, seen, repeats }: &mut Distinct) -> bool {
        if seen.len() >= PROJECTION_TRIAL && *repeats < u64::from(seen.len() / 4) {
            return true;
        }
        self.row.clear();
        self.row.extend(slots.iter().map(|&slot| self.evaluator.bindings[slot as usize]));
        let is_new = seen.insert(&self.row).1;
        *repeats += u64::from(!is_new);
        is_new
    }

    fn interval(&mut self, [low, high]: &[Expression; 2], span: Span) -> Option<[i64; 2]> {
        let ends = [self.evaluator.value(low)?, self.evaluator.value(high)?];
        let terms = &*self.evaluator.terms;
        if let [Some(low), Some(high)] = ends.map(|end| terms.as_integer(end)) {
            return Some([low, high]);
        }
        self.evaluator.report.warn(span, || {
            let [low, high] = ends.map(|end| quote(end, terms));
            let is_constant =
                |&end: &_| terms.as_function(end).is_some_and(|(it, _)| it.arity == 0);
            let help = match ends.into_iter().find(is_constant).map(|end| quote(end, terms)) {
                Some(name) => {
                    format!("give `{name}` a value with `#const {name} = 3.` or `-c {name}=3`")
                }
                None => "the bounds of an interval are integers".to_owned(),
            };
            Diagnostic::undefined(span, format!("the interval `{low}..{high}` is undefined"))
                .with_help(help)
        });
        None
    }

    fn length(&mut self, low: i64, high: i64, span: Span) -> Result<u32, Halt> {
        let length = i128::from(high) - i128::from(low) + 1;
        if length <= LONGEST_INTERVAL {
            return Ok(length.max(0) as u32);
        }
        let message =
            format!("the interval {low}..{high} is too large to ground: it has {length} values");
        self.evaluator.report.fail(Diagnostic::error(span, message).with_help(format!(
            "make it a constraint sort, which is never enumerated: `s = {{{low}..{high}}}. #csort(s).`"
        )));
        Err(Halt)
    }
}
