//! A solver for AC(C): answer set programming with constraints, defined predicates and cr-rules.

#[cfg(any())] // until clp has `Compiled`
mod search;
