//! Which of two searches for a minimal support has its turn.
//!
//! Neither is always faster, and the gap can be fiftyfold. The direct one goes first, and each of
//! its finds earns it the time that shrinking would have taken. So it is left alone where it is the
//! better. Time is counted in pauses of the solver, which repeat exactly.

const SHORTEST: usize = 4;
/// The direct search saves up no more than this, unless one support costs more by shrinking.
const SAVINGS: usize = 256;

pub(super) struct Turns {
    /// A moving average of what a support costs by shrinking, and what the next has cost so far.
    price: usize,
    spent: usize,
    is_direct: bool,
    has_switched: bool,
    pauses: usize,
    finds: usize,
    /// The length of the next turns, which grows while nothing is found.
    length: usize,
    left: usize,
}

impl Turns {
    pub(super) fn new() -> Self {
        let (is_direct, has_switched) = (true, false);
        let (price, spent, pauses, finds) = Default::default();
        let (length, left) = (SHORTEST, SHORTEST);
        Self { price, spent, is_direct, has_switched, pauses, finds, length, left }
    }

    pub(super) fn is_direct(&self) -> bool {
        self.is_direct
    }

    /// Whether the direct search has ever used up its turn, and supports take over a pause each.
    pub(super) fn is_hard(&self) -> bool {
        self.has_switched && self.pauses > self.finds
    }

    pub(super) fn pause(&mut self) {
        self.spent += usize::from(!self.is_direct);
        self.pauses += 1;
        self.left -= 1;
        if self.left == 0 {
            (self.is_direct, self.has_switched) = (!self.is_direct, true);
            self.length += if self.is_direct { self.length / 2 } else { 0 };
            self.left = self.length;
        }
    }

    /// Takes note that the search whose turn it is has found a support.
    pub(super) fn reward(&mut self) {
        self.finds += 1;
        if !self.is_direct {
            self.price = (self.price + std::mem::take(&mut self.spent)).div_ceil(2);
            (self.is_direct, self.left) = (true, 0);
        }
        self.length = SHORTEST.max(self.price).max(self.spent);
        self.left = (self.left + self.length).min(SAVINGS.max(self.length));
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
    fn costly_shrinking_gets_its_turn_later() {
        let mut turns = Turns::new();
        assert_eq!([(); 7].map(|()| turn(&mut turns)), [4, 4, 6, 6, 9, 9, 13]);
        turns.reward();
        assert!(turns.is_direct());
        assert_eq!(turn(&mut turns), 10);
    }

    #[test]
    fn one_long_search_among_many_finds_is_not_hard() {
        let mut turns = Turns::new();
        assert!(!turns.is_hard());
        turn(&mut turns);
        assert!(turns.is_hard());
        (0..1000).for_each(|_| turns.reward());
        turn(&mut turns);
        assert!(!turns.is_hard());
    }

    #[test]
    fn direct_finds_put_shrinking_off_but_not_for_ever() {
        let mut turns = Turns::new();
        (0..1000).for_each(|_| turns.reward());
        assert_eq!([(); 2].map(|()| turn(&mut turns)), [SAVINGS, SHORTEST]);
    }
}
