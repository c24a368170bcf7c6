//! Benchmarks, differential testing and packaging checks.

fn main() {}
