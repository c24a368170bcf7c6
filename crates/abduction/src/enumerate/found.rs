//! The minimal supports that the workers of a portfolio have found, in one list that only grows.
//!
//! A worker's find is minimal among the models of its own solver. That solver lacks the blocks of the
//! latest entries, and may have clauses that others have learnt from them. So the find is a new
//! minimal support exactly if it contains none of the entries that the worker has not read yet.

use std::sync::Mutex;

use acsolver_engine::parallel::lock;

use crate::rules::{Support, is_subset};

pub(super) struct FoundSupports(Mutex<Option<Vec<Support>>>);

/// What a worker learns from the list.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum News {
    /// Its find, if it had one, is entered.
    Accepted,
    /// Its find contains the support of another worker.
    TooLate,
    /// The portfolio has ended. A find is not entered, and must not be listed.
    Closed,
}

impl Default for FoundSupports {
    fn default() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }
}

impl FoundSupports {
    /// Enters a find if it is new, and appends the entries from `read` on to `unread`.
    pub(super) fn update(
        &self,
        find: Option<&Support>,
        read: &mut usize,
        unread: &mut Vec<Support>,
    ) -> News {
        let Some(all) = &mut *lock(&self.0) else { return News::Closed };
        let is_late = find.is_some_and(|find| all[*read..].iter().any(|it| is_subset(it, find)));
        all.extend(find.filter(|_| !is_late).cloned());
        unread.extend_from_slice(&all[*read..]);
        *read = all.len();
        if is_late { News::TooLate } else { News::Accepted }
    }

    pub(super) fn is_closed(&self) -> bool {
        lock(&self.0).is_none()
    }

    /// Ends the portfolio. The first caller gets the list.
    pub(super) fn close(&self) -> Option<Vec<Support>> {
        lock(&self.0).take()
    }
}

#[test]
fn a_find_is_refused_if_it_contains_an_unread_support() {
    let (found, [mut first, mut second]) = (FoundSupports::default(), [0; 2]);
    let offer = |rules: &[usize], read: &mut usize| {
        let mut unread = Vec::new();
        (found.update(Some(&rules.into()), read, &mut unread), unread.len())
    };
    assert_eq!(offer(&[1, 3], &mut first), (News::Accepted, 1));
    assert_eq!(offer(&[1, 2, 3], &mut second), (News::TooLate, 1));
    assert_eq!(offer(&[1, 2], &mut second), (News::Accepted, 1));
    assert_eq!(offer(&[4], &mut first), (News::Accepted, 2));
    assert_eq!(found.close().map(|all| all.len()), Some(3));
    assert_eq!(offer(&[5], &mut second), (News::Closed, 0));
}
