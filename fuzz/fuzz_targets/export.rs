//! The reader of Lean's exports, and the fast kernel on whatever it reads.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz::fuzzing::run("export", bytes));
