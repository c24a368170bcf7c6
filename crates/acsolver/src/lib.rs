//! A solver for AC(C): answer set programming with constraints, defined predicates and cr-rules.

mod search;
