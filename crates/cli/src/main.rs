//! The acsolver command: answer set programming with constraints, defined predicates and cr-rules.

fn main() {}
