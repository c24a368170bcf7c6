//! Abduction against the definitions of CR-Prolog, and at sizes that they cannot reach.

mod definitions;
mod formulas;
mod random;
mod scale;
mod table;
