//! `check`, `eval`, `system` and `generate`, as a user runs them.

use assert_cmd::Command;

/// The exit status, the output and the diagnostics.
fn lemmafuzz(arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lemmafuzz"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments.split(' ')).write_stdin(input);
    let output = command.output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, error)
}

fn both(command: &str, input: &str) -> (i32, String, String) {
    lemmafuzz(&format!("{command} --calculus lang --kernel both --fuel 100000 -"), input)
}

#[test]
fn the_papers_programs_run() {
    for (name, values) in [
        ("five", "5\n"),
        ("length", "3\nCons Int 7 (Nil Int)\n"),
        ("existential", "False\nTrue\nTrue\n"),
        ("identity-on-types", "Int\nInt → Int\n3\n"),
        ("streams", "Cons 1 (Cons 4 (Cons 9 Nil))\n0\n"),
        ("unrestricted", "3\n7\n"),
    ] {
        let answer = lemmafuzz(&format!("eval --kernel both examples/lang/good/{name}.lang"), "");
        assert_eq!(answer, (0, values.to_owned(), String::new()), "{name}");
    }
}

#[test]
fn the_papers_bad_programs_are_rejected_at_the_right_place() {
    for (name, place, message) in [
        ("apply-prime", "5:38", "`t` would leave the scope of the pattern"),
        ("identity-on-types", "4:12", "`□` has no type"),
        ("large-case", "5:14", "may only return a term"),
    ] {
        for kernel in ["fast", "reference"] {
            let file = format!("examples/lang/bad/{name}.lang");
            let (status, _, error) = lemmafuzz(&format!("check --kernel {kernel} {file}"), "");
            assert_eq!(status, 1, "{error}");
            assert!(
                error.contains(message) && error.contains(&format!("{file}:{place}")),
                "{error}"
            );
        }
    }
}

#[test]
fn values_are_right() {
    for (source, value) in [
        ("1 + 2 × 3 - 4 - 5", "(-2)"),
        ("(**) (2 ** 3) ((×) (-1) ((-) 3 1))", "(-12)"),
        ("9223372036854775807 + 1", "(-9223372036854775808)"),
        ("\\(x : Int) -> (λé\u{a0}:\tInt. x - (é - 1)) x", "λx : Int. x - (x - 1)"),
        ("λx : Int. λx : Int. x@1", "λx : Int. λx : Int. x@1"),
        ("Πa : *. a -> a", "∀a : *. a → a"),
        ("def x : Int = 2; def y : Int = x × x; assume z : Int;", "4"),
        ("assume a : Int; def x : Int = a; data T : * = { A : T; B : T };", "a"),
        ("data T : * = { A : T; B : T } in case B of { A => 0; B => 1; B => 2 }", "1"),
        ("(data T : * = { A : T } in λx : Int. case A of { A ⇒ x }) 4 + 1", "5"),
        ("data T : * = { } in T", "data T : * = { } in T"),
        ("data T : * = { A : T; B : T }; check case A of { B ⇒ 0 };", "case A of { B ⇒ 0 }"),
    ] {
        assert_eq!(both("eval", source), (0, format!("{value}\n"), String::new()), "{source}");
    }
}

#[test]
fn no_bound_name_escapes_into_a_type() {
    for (source, ty) in [
        ("let a : * = Int in λx : a. x", "∀x : Int. Int"),
        ("data T : * = { } in λx : (λa : *. Int) T. 0", "∀x : Int. Int"),
        (
            "unrestricted; let a : * = a → Int in λx : a. 0",
            "∀x : (let a : * = a → Int in a → Int). Int",
        ),
    ] {
        assert_eq!(both("check", source).1, format!("<stdin>: well typed: {ty}\n"));
    }
}

#[test]
fn conversion_does_not_unfold_a_recursive_function_for_ever() {
    let source = "
        data Nat : * = { Zero : Nat; Succ : Nat → Nat };
        def count : Nat → Int = λn : Nat. case n of { Zero ⇒ 0; Succ m ⇒ 1 + count m };
        assume P : Int → *; assume n : Nat; assume p : P (1 + count n);
        check p : P (count (Succ n));
        reject p : P (2 + count n);";
    assert_eq!(both("check", source).1, "<stdin>: 7 claims hold\n");
}

#[test]
fn errors_name_their_cause() {
    let data = "data T : * → * = { A : ∀a : *. a → T a }; check ";
    for (source, status, message) in [
        ("1 + y", 1, "unbound name `y`"),
        ("1 + Int", 1, "expected type `Int`, found type `*`"),
        ("let a : * = a → Int in 0", 1, "only a term may be recursive"),
        ("data T : * = { A : T } in A", 1, "would leave the scope of the `data`"),
        ("data T : Int = { };", 1, "must be written as products that end in `*`"),
        ("data T : * → * = { A : T Int };", 1, "must take the parameters of its data type first"),
        ("case 0 of { x ⇒ 0 }", 1, "expected a data type, found type `Int`"),
        (&format!("{data} case A Int 0 of {{ A x ⇒ 0 }};"), 1, "2, not 1"),
        (&format!("{data} case A Int 0 of {{ T a ⇒ 0 }};"), 1, "not a constructor of `T Int`"),
        ("system stlc; λa : *. 0", 1, "no rule (□, *, _)"),
        ("case 0 of { }", 2, "needs an alternative"),
        ("9223372036854775808", 2, "at most 64 bits"),
        ("2**3", 2, "write a space after `**`"),
        ("λof : Int. 0", 2, "expected a name"),
        ("2 * 3", 1, "to multiply, write `×`"),
        ("λn : Int. n-1", 1, "to subtract, add spaces"),
        ("1 + -1", 2, "as in `(-1)`"),
        ("assume f : Int; check f λx : Int. x;", 2, "needs parentheses"),
        ("asume a : Int;", 2, "a claim starts with `assume`"),
        ("check y; check (;", 2, "expected a term"),
        ("1 + 2 × Int - 3", 1, "<stdin>:1:9"),
        ("(+) (1 + Int) 3", 1, "<stdin>:1:10"),
        ("(+) (1 + 2) Int", 1, "<stdin>:1:13"),
        ("let x = 1 in x", 2, "expected `:`"),
        ("data T : * = { A : T", 2, "found the end of the file"),
        ("system q; 0", 2, "needs an injective system"),
        ("system coc; eta; 0", 2, "has no η"),
        ("unrestricted; let a : * = a in (λx : a. 0) 0", 3, "ran out of fuel"),
    ] {
        let (found, _, error) = both("check", source);
        assert!(found == status && error.contains(message), "{source}: {found}, {error}");
        assert!(!error.contains("disagree"), "{error}");
    }
}

#[test]
fn an_infinite_value_shows_its_beginning() {
    let (status, _, error) =
        both("eval", "data S : * = { C : Int → S → S }; def ones : S = C 1 ones;");
    assert_eq!(status, 3);
    assert!(error.contains("the value begins `C 1 (C 1 (C 1"), "{error}");
}

#[test]
fn deep_terms_work_and_deeper_ones_are_refused() {
    let nest = |open: &str, heart: &str, close: &str| {
        format!("{}{heart}{}", open.repeat(10_000), close.repeat(10_000))
    };
    for (term, value) in [
        (nest("1 + ", "0", ""), "10000"),
        (nest("(λx : Int. x + 1) (", "0", ")"), "10000"),
        (nest("let x : Int = 1 in ", "x", ""), "1"),
        (nest("data U : * = { B : U } in ", "2", ""), "2"),
        (nest("case A of { A ⇒ ", "3", " }"), "3"),
        (format!("({}){}", nest("λx : T. ", "4", ""), " A".repeat(10_000)), "4"),
    ] {
        let source = format!("data T : * = {{ A : T }}; check {term};");
        let (status, out, error) = lemmafuzz("eval --calculus lang -", &source);
        assert_eq!((status, out.trim()), (0, value), "{term:.40}: {error:.200}");
    }
    let (status, _, error) = both("check", &"(".repeat(300_000));
    assert!(status == 2 && error.contains("nested deeper than the limit"), "{error}");
}

#[test]
fn a_derivation_names_its_rules() {
    let (_, out, _) = both("check --derivation", "data T : * = { A : T } in case A of { A ⇒ 0 }");
    for rule in ["(data)", "(case)", "(int1)", "(weak"] {
        assert!(out.contains(rule), "{out}");
    }
}

#[test]
fn generated_cases_and_systems_are_json() {
    let (_, out, _) = lemmafuzz("generate --calculus lang --count 20 --json", "");
    assert_eq!(out.lines().count(), 20);
    for line in out.lines() {
        assert_eq!(serde_json::from_str::<serde_json::Value>(line).unwrap()["well_typed"], true);
    }
    let (_, out, _) = lemmafuzz("system f+unrestricted --json", "");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&out).unwrap()["restricted"], false);
}

#[test]
fn a_mistyped_system_gets_a_suggestion() {
    let (status, _, error) = both("check --system cocc", "0");
    assert!(status == 2 && error.contains("did you mean `coc`?"), "{error}");
}
