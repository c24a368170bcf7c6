#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| acsolver_fuzz::ground_program(bytes));
