//! Which of two searches for a minimal support has its turn.
//!
//! Neither is always faster, and the gap can be fiftyfold. The direct one goes first, and each of
//! its finds earns it the time that shrinking would have taken. So it is left alone where it is the
//! better. Time is counted in pauses of the solver, which repeat exactly.

use crate::parameters::{LONGEST_TURN, SHORTEST_TURN};

pub(super) struct Turns {
    /// A moving average of what a support costs by shrinking, and what the next has cost so far.
    price: usize,
    spent: usize,
    is_direct: bool,
    /// The length of the next turns, which grows while nothing is found.
    length: usize,
    left: usize,
}

impl Turns {
    pub(super) fn new() -> Self {
        Self { price: 0, spent: 0, is_direct: true, length: SHORTEST_TURN, left: SHORTEST_TURN }
    }

    pub(super) fn is_direct(&self) -> bool {
        self.is_direct
    }

    pub(super) fn pause(&mut self) {
        self.spent += usize::from(!self.is_direct);
        self.left -= 1;
        if self.left == 0 {
            self.is_direct = !self.is_direct;
            self.length += if self.is_direct { self.length / 2 } else { 0 };
            self.left = self.length;
        }
    }

    /// Takes note that the search whose turn it is has found a support.
    pub(super) fn reward(&mut self) {
        if !self.is_direct {
            self.price = (self.price + std::mem::take(&mut self.spent)).div_ceil(2);
            (self.is_direct, self.left) = (true, 0);
        }
        self.length = SHORTEST_TURN.max(self.price).max(self.spent);
        self.left = (self.left + self.length).min(LONGEST_TURN.max(self.length));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn turn(turns: &mut Turns) -> usize {
        let (is_direct, mut pauses) = (turns.is_direct(), 0);
        while turns.is_direct() == is_direct {
            turns.pause();
            pauses += 1;
        }
        pauses
    }

    #[test]
    fn both_searches_get_ever_longer_turns_while_nothing_is_found() {
        let mut turns = Turns::new();
        let lengths = [(); 12].map(|()| turn(&mut turns));
        assert!(lengths.windows(3).all(|turns| turns[0] < turns[2]));
    }

    #[test]
    fn direct_finds_put_shrinking_off_but_not_for_ever() {
        let lengths = [0, 10, 100_000, 200_000].map(|finds| {
            let mut turns = Turns::new();
            (0..finds).for_each(|_| turns.reward());
            turn(&mut turns)
        });
        assert!(lengths[0] < lengths[1] && lengths[2] == lengths[3]);
    }
}
