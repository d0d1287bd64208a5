//! The reader of a kernel's replies.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz::fuzzing::run("dhall", bytes));
