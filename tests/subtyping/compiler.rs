//! `lemmafuzz compile`.

use crate::example;
use crate::support::words;

#[test]
fn compiled_programs_compute_the_same() {
    for (name, values) in [
        ("calculator", "s (s (s (s o)))\ns (s o)\nUndef\n"),
        ("overloading", "s (s (s (s o)))\ns (s o)\ns (s (s o))\nundefined\n"),
        ("compiled", "s (s o)\nb\n"),
    ] {
        assert_eq!(words("eval --kernel both -", example(name)).expect(0).out, values);
        for command in ["compile -", "compile --printed -"] {
            let compiled = words(command, example(name)).expect(0).says("system cs-def;");
            assert_eq!(words("eval --kernel both -", compiled.out).expect(0).out, values);
        }
    }
    let printed = words("compile --printed -", example("compiled"));
    printed.says("case x3 of { s ⇒ λx5. f (pair (s (s x4)) x5) | o ⇒ x4 | b ⇒ b }");
    words("compile -", example("numbers")).expect(2).says("only `cs-fun`");
}

#[test]
fn only_the_repaired_compiler_keeps_every_type() {
    let source = "data A = a; data B = b; data P x y = pair x y;
        fun f : P A A → A, P B B → A = pair a a ⇒ a | pair x b ⇒ a;";
    words("compile --printed -", source).expect(1).says("`f` does not have type `P B B → A`");
    words("check --kernel both -", words("compile -", source).expect(0).out).expect(0);
}
