//! Constructor subtyping: files, the compiler, and what the properties find.

mod compiler;
mod files;
mod limits;
mod properties;
#[path = "../support/mod.rs"]
mod support;

use support::examples;

const NUMBERS: &str =
    "data Even = o | s Odd; data Odd = s Even; data Nat extends Even, Odd = s Nat;";

fn example(name: &str) -> String {
    let file = examples("subtyping/good").into_iter().find(|it| it.file_stem().unwrap() == name);
    std::fs::read_to_string(file.unwrap()).unwrap()
}
