//! Disequalities.
//!
//! `form != c` is a choice between two guards, for `<` and for `>`. That alone is weak where many
//! disequalities share few values, as in colouring: bounds cannot say that an inner value is taken.
//! Such variables also get a literal for each value, and the search branches on those first.

use acsolver_engine::{Context, Lit, Stop};
use acsolver_ir::Number;
use acsolver_ir::linear::Variable;
use rustc_hash::FxHashMap;

use super::register::add_clauses;
use super::{Combination, VALUE};
use crate::atoms::Source;
use crate::domain;
use crate::forms::{Bound, Shape};
use crate::parameters::{MOST_ENCODED_VALUES, VALUES_PER_DISEQUALITY};
use crate::propagation::{TAG_BITS, word};

/// `guard -> other != own + offset`.
struct Exclusion {
    guard: Lit,
    other: u32,
    offset: i64,
}

/// A variable with few values that differs from another such.
struct Encoded {
    variable: Variable,
    values: std::ops::Range<i64>,
    exclusions: Vec<Exclusion>,
    /// Empty, or one for each value.
    literals: Vec<Lit>,
}

#[derive(Default)]
pub(super) struct Disequalities {
    encoded: Vec<Encoded>,
    index: FxHashMap<Variable, u32>,
    /// The variable and value of each value literal, by payload.
    events: Vec<(u32, i64)>,
    /// Guards with their two choices, on which the search does not branch so far.
    deferred: Vec<[Lit; 3]>,
}

impl Disequalities {
    /// Denies the values that a true value literal excludes.
    pub(super) fn exclude(&self, event: u32, lit: Lit, cx: &mut Context<'_>) -> Result<(), Stop> {
        let (own, value) = self.events[event as usize];
        for &Exclusion { guard, other, offset } in &self.encoded[own as usize].exclusions {
            let Encoded { values, literals, .. } = &self.encoded[other as usize];
            let position = usize::try_from(value + offset - values.start).ok();
            if let Some(&taken) = position.and_then(|position| literals.get(position))
                && cx.is_true(guard)
            {
                cx.imply_because(!taken, &[lit, guard])?;
            }
        }
        Ok(())
    }

    /// Lets the search branch on the choices that are demanded and open. Tells whether there is one.
    pub(super) fn open_choices(&mut self, cx: &mut Context<'_>) -> bool {
        let before = self.deferred.len();
        self.deferred.retain(|&[guard, low, high]| {
            let open = cx.is_true(guard) && cx.value(low).is_none();
            if open {
                cx.make_decidable(low.var());
                cx.make_decidable(high.var());
            }
            !open
        });
        self.deferred.len() < before
    }
}

impl Combination {
    /// Exactly one of two new guards is true if `guard` is, and else none.
    pub(super) fn imply_either(
        &mut self,
        guard: Lit,
        [below, above]: [Bound; 2],
        source: Source,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        let encoded = self.note_exclusion(guard, &above);
        let low = cx.new_var(encoded.is_none()).negative();
        let high = if guard == Lit::TRUE { !low } else { cx.new_var(encoded.is_none()).positive() };
        self.add_atom(low, below, source, false, cx);
        self.add_atom(high, above, source, false, cx);
        let mut result = Ok(());
        if guard != Lit::TRUE {
            let clauses =
                [&[!guard, low, high][..], &[guard, !low], &[guard, !high], &[!low, !high]];
            result = add_clauses(&clauses, cx);
        }
        if let Some(pair) = encoded {
            self.disequalities.deferred.push([guard, low, high]);
            for index in pair {
                result = result.and(self.add_value_literals(index, cx));
            }
        }
        result
    }

    /// Records a disequality between two variables with few values, given its side `x - y > c`.
    fn note_exclusion(&mut self, guard: Lit, above: &Bound) -> Option<[u32; 2]> {
        let Shape::Difference(x, y) = self.forms.shape(above.side.form()) else { return None };
        let [x, y] = if above.side.is_negated() { [y, x] } else { [x, y] };
        let gap = word(&above.value)? - 1;
        let values = |variable: Variable| {
            let [low, high] = domain::ends(&self.domains[variable.index()]).map(|end| word(end?));
            let values = low?..high? + 1;
            let few =
                self.in_words[variable.index()] && values.end - values.start <= MOST_ENCODED_VALUES;
            few.then_some((variable, values))
        };
        let Disequalities { encoded, index, .. } = &mut self.disequalities;
        let [x, y] = [values(x)?, values(y)?].map(|(variable, values)| {
            *index.entry(variable).or_insert_with(|| {
                encoded.push(Encoded { variable, values, exclusions: vec![], literals: vec![] });
                encoded.len() as u32 - 1
            })
        });
        for (own, other, offset) in [(x, y, -gap), (y, x, gap)] {
            encoded[own as usize].exclusions.push(Exclusion { guard, other, offset });
        }
        Some([x, y])
    }

    /// Gives a variable its value literals, once it has enough disequalities.
    fn add_value_literals(&mut self, index: u32, cx: &mut Context<'_>) -> Result<(), Stop> {
        let Encoded { variable, values, exclusions, literals } =
            &self.disequalities.encoded[index as usize];
        let count = (values.end - values.start) as usize;
        if !literals.is_empty() || count > VALUES_PER_DISEQUALITY * exclusions.len() {
            return Ok(());
        }
        let (side, values) = (self.forms.side_of(*variable), values.clone());
        let mut literals = Vec::with_capacity(count);
        for value in values {
            let lits = [(side, value), (!side, -value)].map(|(side, value)| {
                let bound = Bound { side, value: Number::from(value), strict: false };
                self.bound_literal(bound, Source::Branch, cx)
            });
            let lit = self.conjunction(lits, cx);
            cx.watch(lit, (self.disequalities.events.len() as u32) << TAG_BITS | VALUE);
            self.disequalities.events.push((index, value));
            literals.push(lit);
            cx.bump(lit.var());
        }
        let result = cx.add_clause(&literals);
        self.disequalities.encoded[index as usize].literals = literals;
        result
    }
}
