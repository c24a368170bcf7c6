#![no_main]

use acsolver_parser::Dialect;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| acsolver_fuzz::program(bytes, Dialect::Sparc));
