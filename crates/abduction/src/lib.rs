//! Minimal abductive supports and preferences for CR-Prolog, in parallel.
