//! The reference solver, program generators and tests across crates.
