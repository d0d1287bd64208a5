//! The reader of Dhall's grammar.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz::fuzzing::run("dhall", bytes));
