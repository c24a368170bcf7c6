//! Learning over bounds along chains of numeric steps.
//!
//! A clause over the arcs of one path says nothing about any other, so a choice among differences at
//! each of n steps would take 2^n conflicts. With a literal for "this step is reached no earlier
//! than that", all paths that reach it so share what is learnt. Such literals are made after a
//! conflict, for the bounds that its explanation went through. A contradictory cycle involves no
//! bound, so its steps are measured from one of its own variables, and linked by clauses (the
//! transitivity lemmas of Bjørner, Dutertre and de Moura, 2008).

use acsolver_engine::{Assignment, Context, Lit, Stop};
use acsolver_ir::Number;
use acsolver_ir::linear::{Constraint, Linear, Relation};

use super::Combination;
use crate::atoms::Source;
use crate::delta::Delta;
use crate::forms::Side;
use crate::parameters::{CHRONOLOGICAL_TURN, CONFLICTS_BEFORE_LITERALS};
use crate::propagation::{Cycle, Propagation, View, Weight};

/// Decides the steps in the order of their chains, for half of the time that conflicts run through
/// them. What is learnt then speaks of one step's value, and not of two steps' values together.
#[derive(Default)]
pub(crate) struct Chronology {
    pub(crate) guards: Vec<Lit>,
    /// The guards before this position have values.
    next: usize,
    /// The number of conflicts at which it ends, unless steps take part in another.
    until: u64,
    is_on: bool,
}

impl Chronology {
    #[inline]
    fn observe(&mut self, conflicts: u64, involves_steps: bool) {
        if involves_steps && conflicts >= CONFLICTS_BEFORE_LITERALS {
            self.until = conflicts + CONFLICTS_BEFORE_LITERALS;
        }
        self.is_on = conflicts < self.until && (conflicts / CHRONOLOGICAL_TURN).is_multiple_of(2);
    }

    pub(super) fn rewind(&mut self) {
        self.next = 0;
    }

    #[inline]
    pub(super) fn next(&mut self, assignment: &Assignment) -> Option<Lit> {
        let open = self.guards.get(self.next..).filter(|_| self.is_on)?;
        self.next += open.iter().take_while(|&&guard| assignment.value(guard).is_some()).count();
        self.guards.get(self.next).copied()
    }
}

/// What the last conflicts of one propagation have left to learn from.
type Lessons = (Vec<(View, Delta)>, Option<Cycle<Delta>>);

fn take_lessons<W: Weight>(propagation: &mut Propagation<W>) -> Lessons {
    let bounds = propagation.missing_literals.drain(..).filter(|(_, value)| value.is_bound());
    let convert = |(view, guard, weight): (View, Lit, W)| (view, guard, weight.to_delta());
    let cycle = propagation.long_cycle.take().map(|arcs| arcs.into_iter().map(convert).collect());
    (bounds.map(|(view, value)| (view, value.to_delta())).collect(), cycle)
}

impl Combination {
    pub(super) fn side_of_view(&self, view: View) -> Side {
        Side::new(self.forms.side_of(view.variable()).form(), view.is_negated())
    }

    #[inline]
    pub(super) fn learn_steps(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        let has_lessons = self.words.has_lessons() || self.exact.has_lessons();
        self.chronology.observe(cx.conflicts(), has_lessons && self.resources.is_empty());
        if !has_lessons {
            return Ok(());
        }
        let lessons = [take_lessons(&mut self.words), take_lessons(&mut self.exact)];
        if cx.conflicts() < CONFLICTS_BEFORE_LITERALS {
            return Ok(());
        }
        for (bounds, cycle) in lessons {
            for (view, Delta { value, epsilon }) in bounds {
                let bound = self.forms.bound(self.side_of_view(view), value, epsilon.is_positive());
                self.bound_literal(bound, Source::Branch, cx);
            }
            cycle.map_or(Ok(()), |cycle| self.learn_cycle(cycle, cx))?;
        }
        Ok(())
    }

    fn learn_cycle(&mut self, mut cycle: Cycle<Delta>, cx: &mut Context<'_>) -> Result<(), Stop> {
        // The mirror image of a cycle is the same cycle, and must get the same literals.
        if cycle[0].0.is_negated() {
            let tails = cycle.iter().map(|arc| !arc.0).cycle().skip(cycle.len() - 1);
            let mirrored = tails.zip(&cycle).map(|(tail, (_, guard, w))| (tail, *guard, w.clone()));
            cycle = mirrored.collect();
            cycle.reverse();
        }
        let first = (0..cycle.len()).min_by_key(|&index| cycle[index].0).unwrap_or(0);
        let origin = cycle[first].0.variable();
        cycle.rotate_left(first + 1);
        let (mut reached, mut distance) = (Lit::TRUE, Delta::ZERO);
        for (view, guard, weight) in cycle {
            distance = &distance + &weight;
            if guard == Lit::TRUE && view.variable() != origin {
                continue;
            }
            let terms = [(view.variable(), Number::ONE), (origin, Number::from(-1))];
            let is_strict = distance.epsilon.is_positive();
            let relation = if is_strict { Relation::Greater } else { Relation::GreaterEqual };
            let constraint = Constraint { linear: Linear::new(terms, -&distance.value), relation };
            let next = self.literal(&constraint, Source::Branch, cx);
            cx.add_clause(&[!reached, !guard, next])?;
            reached = next;
        }
        Ok(())
    }
}
