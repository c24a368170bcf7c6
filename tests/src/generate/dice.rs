//! Choices read from a tape of bytes. Smaller bytes make simpler choices.

use std::ops::RangeInclusive;

use crate::model::{Relation, Sign, Term, number};

pub(super) struct Dice<'a> {
    tape: std::slice::Iter<'a, u8>,
}

impl<'a> Dice<'a> {
    pub(super) fn new(tape: &'a [u8]) -> Self {
        Self { tape: tape.iter() }
    }

    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.tape.next().map_or(0, |&byte| usize::from(byte) * bound / 256)
    }

    pub(super) fn chance(&mut self, percent: usize) -> bool {
        self.below(100) >= 100 - percent
    }

    /// An index, with odds in proportion to the weights.
    pub(super) fn weighted(&mut self, weights: &[usize]) -> usize {
        let (roll, mut total) = (self.below(weights.iter().sum()), 0);
        let reaches = |weight: &usize| {
            total += weight;
            roll < total
        };
        weights.iter().position(reaches).expect("some weight is positive")
    }

    pub(super) fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub(super) fn integer(&mut self, range: RangeInclusive<i64>) -> i64 {
        range.start() + self.below((range.end() - range.start() + 1) as usize) as i64
    }

    pub(super) fn number(&mut self, range: RangeInclusive<i64>) -> Term {
        number(self.integer(range))
    }

    pub(super) fn several<T>(
        &mut self,
        count: RangeInclusive<i64>,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.integer(count)).map(|_| make(self)).collect()
    }

    pub(super) fn sign(&mut self) -> Sign {
        [Sign::Positive, Sign::Not, Sign::NotNot][self.weighted(&[12, 7, 1])]
    }

    pub(super) fn relation(&mut self) -> Relation {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        self.pick(&[AtLeast, AtMost, Greater, Less, Equal, Unequal])
    }

    pub(super) fn rotate<T>(&mut self, items: &mut [T]) {
        items.rotate_left(self.below(items.len()));
    }
}
