//! Which of two searches for a minimal support has its turn.
//!
//! Neither is always faster, and the gap can be fiftyfold. The direct one goes first, for as long as
//! a support has lately cost the other, so little is lost where it is the better. Time is counted
//! in pauses of the solver, which repeat exactly.

const SHORTEST: usize = 4;

pub(super) struct Turns {
    /// A moving average of what a support costs by shrinking, and what the next has cost so far.
    price: usize,
    spent: usize,
    is_direct: bool,
    length: usize,
    left: usize,
}

impl Turns {
    pub(super) fn new() -> Self {
        Self { price: 0, spent: 0, is_direct: true, length: SHORTEST, left: SHORTEST }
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
    pub(super) fn restart(&mut self) {
        if !self.is_direct {
            self.price = (self.price + std::mem::take(&mut self.spent)).div_ceil(2);
        }
        self.length = SHORTEST.max(self.price).max(self.spent);
        (self.is_direct, self.left) = (true, self.length);
    }
}

#[test]
fn costly_shrinking_gets_its_turn_later() {
    fn turn(turns: &mut Turns) -> usize {
        let is_direct = turns.is_direct();
        (1..).find(|_| (turns.pause(), turns.is_direct() != is_direct).1).unwrap()
    }
    let mut turns = Turns::new();
    assert_eq!([(); 7].map(|()| turn(&mut turns)), [4, 4, 6, 6, 9, 9, 13]);
    turns.restart();
    assert!(turns.is_direct());
    assert_eq!(turn(&mut turns), 10);
}
