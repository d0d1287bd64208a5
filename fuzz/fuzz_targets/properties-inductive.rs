//! The properties of `inductive`, on the case that the bytes generate.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz::fuzzing::run("properties-inductive", bytes));
