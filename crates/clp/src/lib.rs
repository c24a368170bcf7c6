//! Compiles defined predicates and quantified constraints into rules over primitive constraints.
