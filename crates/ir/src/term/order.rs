//! clingo's total order on ground terms.

use std::cmp::Ordering;

use super::{Term, TermView, Terms};

impl Terms {
    /// Compares as clingo does: `#inf`, numbers, constants, strings, functions, `#sup`.
    /// Functions go by sign, arity, name and arguments, in that order.
    #[inline]
    pub fn compare(&self, left: Term, right: Term) -> Ordering {
        if left.0 & right.0 & 1 == 1 {
            return (left.0 as i32).cmp(&(right.0 as i32));
        }
        self.compare_nodes(left, right)
    }

    fn compare_nodes(&self, mut left: Term, mut right: Term) -> Ordering {
        // Interning makes the first pair of unequal arguments decide, so no stack is needed.
        while left != right {
            match (self.view(left), self.view(right)) {
                (TermView::Number(a), TermView::Number(b)) => return a.cmp(&b),
                (TermView::String(a), TermView::String(b)) => {
                    return self.text(a).cmp(self.text(b));
                }
                (TermView::Function(f, xs), TermView::Function(g, ys)) => {
                    let Some((&x, &y)) = xs.iter().zip(ys).find(|(x, y)| f == g && x != y) else {
                        let key = |s: super::Signature| {
                            (s.arity > 0, s.negative, s.arity, self.text(s.name))
                        };
                        return key(f).cmp(&key(g));
                    };
                    (left, right) = (x, y);
                }
                (a, b) => return rank(&a).cmp(&rank(&b)),
            }
        }
        Ordering::Equal
    }
}

fn rank(view: &TermView<'_>) -> u8 {
    match view {
        TermView::Infimum => 0,
        TermView::Number(_) => 1,
        TermView::Function(_, []) => 2,
        TermView::String(_) => 3,
        TermView::Function(..) => 4,
        TermView::Supremum => 5,
    }
}
