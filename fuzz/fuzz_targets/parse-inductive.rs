//! The parser and the printer of `inductive`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz::fuzzing::run("parse-inductive", bytes));
