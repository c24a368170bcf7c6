//! Parsers for AC(C), clingo, lparse and SPARC programs, and for aspif.

pub mod ast;
