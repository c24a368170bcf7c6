//! A conflict-driven solver for the stable models of ground programs, modulo theories.
