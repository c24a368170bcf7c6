//! Plain ASP, from program text to answer sets, ground rules and diagnostics.

mod aggregates;
mod diagnostics;
mod directives;
mod formulas;
mod harness;
mod joins;
mod rules;
mod scale;
mod terms;
