//! The checks of the fuzz targets, which the parser's own tests share.

#[path = "../../crates/parser/tests/parser/invariants.rs"]
mod invariants;

use acsolver_parser::Dialect;

/// Parses bytes in a dialect.
pub fn program(bytes: &[u8], dialect: Dialect) {
    invariants::program(bytes, dialect);
}

/// Reads bytes as aspif.
pub fn ground_program(bytes: &[u8]) {
    invariants::ground_program(bytes);
}
