//! `check` and `eval`.

use assert_cmd::cargo::cargo_bin_cmd;

const HURKENS: &str = include_str!("../../examples/domain-free/good/hurkens.df");

/// The exit status, and all that is printed, when the text is given on standard input.
fn run(arguments: &str, text: &str) -> (i32, String) {
    let mut command = cargo_bin_cmd!("lemmafuzz");
    command.args(arguments.split(' ')).args(["--calculus", "domain-free", "-"]);
    let output = command.write_stdin(text).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), printed)
}

#[track_caller]
fn expect(arguments: &str, text: &str, status: i32, phrase: &str) {
    let (found, printed) = run(arguments, text);
    let shown: String = printed.chars().take(2000).collect();
    assert!(found == status && printed.contains(phrase), "status {found}: {shown}");
}

#[test]
fn the_examples_go_by_their_extension_in_each_kernel() {
    for (folder, status) in [("good", 0), ("bad", 1)] {
        let files = std::fs::read_dir(format!("examples/domain-free/{folder}")).unwrap();
        let files: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
        assert!(files.len() >= 3);
        for (file, kernel) in files.iter().flat_map(|it| [(it, "fast"), (it, "reference")]) {
            let mut command = cargo_bin_cmd!("lemmafuzz");
            command.args(["check", "--kernel", kernel]).arg(file).assert().code(status);
        }
    }
}

#[test]
fn eval_prints_the_normal_form() {
    let text = include_str!("../../examples/domain-free/good/declarations.df");
    assert_eq!(run("eval --kernel both", text), (0, "λA s z → s (s (s z))\n".to_owned()));
    let shadowed =
        "assume x : Type; def k : Type → Type → Type = λa x → a; def it : Type → Type = k x;";
    assert_eq!(run("eval --kernel both", shadowed), (0, "λx → x@1\n".to_owned()));
    expect("eval", "assume A : Type;", 2, "no term to evaluate");
}

#[test]
fn divergence_is_no_answer_and_never_a_rejection() {
    for kernel in ["fast", "reference"] {
        let flags = format!("--fuel 100000 --kernel {kernel}");
        for claim in ["check never : Type;", "reject never : Type;", "check never Type;"] {
            expect(&format!("check {flags}"), &format!("{HURKENS}{claim}"), 3, "ran out of fuel");
        }
        expect(&format!("eval {flags}"), &format!("{HURKENS}check absurd;"), 3, "ran out of fuel");
    }
    // The claim is derivable, and the algorithm compares the type with itself for ever.
    let used = format!("{HURKENS}check never : absurd Type;");
    expect("check --fuel 100000 --kernel fast", &used, 3, "ran out of fuel");
    expect("check --fuel 100000 --kernel reference", &used, 0, "claims hold");
}

#[test]
fn a_redex_has_no_answer() {
    for claim in ["check (λx → x) Type : Type;", "reject (λx → x) Type : Type;", "check λx → x;"]
    {
        expect("check --kernel both", claim, 3, "the type of a λ cannot be inferred");
    }
}

#[test]
fn errors_name_their_cause_and_place() {
    for kernel in ["check --kernel fast", "check --kernel reference"] {
        expect(kernel, "assume A : Type;\ncheck A → café;", 1, "unbound name `café`");
        expect(kernel, "assume A : Type;\ncheck A → A@1;", 1, "<stdin>:2:11");
        expect(kernel, "assume A : Type; check A : A;", 1, "expected type `A`, found type `Type`");
        expect(kernel, "check λx → x : Type;", 1, "expected type `Type`, found a λ");
        expect(kernel, "check Type Type;", 1, "expected a function");
        expect(kernel, "def a : Type → Typ = Type;", 1, "<stdin>:1:16");
        expect(kernel, "def a : Type → Type = λx → x → y;", 1, "<stdin>:1:32");
        expect(kernel, "assume a : Type → Type Type;", 1, "<stdin>:1:19");
        expect(kernel, "check Type → (λx → x) Type;", 3, "<stdin>:1:15");
        expect(kernel, "reject Type : Type;", 1, "the file says to reject it");
    }
    expect("check", "check λ(x : Type) → x;", 2, "a λ has no domain");
    expect("check", "check λx : Type. x;", 2, "a λ has no domain");
    expect("check", "check * : *;", 2, "the one sort of this calculus is `Type`");
    expect("check", "check (x : Type) → x;", 2, "a product is `∀(x : A) → B`");
    expect("check", "def x = Type;", 2, "expected `:` and a type");
    expect("check", "check λType → x;", 2, "`Type` cannot name a variable");
    expect("check", "check 12;", 2, "expected a term, found `12`");
    expect("check", "check (Type", 2, "found the end of the file");
    expect("check", "system coc;", 2, "the one system of this calculus");
}

#[test]
fn spellings_and_scripts() {
    let text = "assume α\u{a0}:\tType; {- a {- b -} -} check \\x 名 -> x : forall (y : α) -> Π(z : α) → α;";
    expect("check --kernel both", text, 0, "2 claims hold");
}

#[test]
fn a_derivation_is_printed_with_the_papers_rules() {
    let (status, printed) = run("check --derivation", "check λx → x : Type → Type;");
    let rules = printed.lines().filter_map(|line| line.rsplit_once("   (")?.1.strip_suffix(')'));
    assert_eq!(
        (status, rules.collect()),
        (0, vec!["FUN-I", "HYP", "CXT-EXT", "TYPE-F", "CXT-EMPTY"])
    );
}

#[test]
fn deep_terms_work() {
    let [binders, arrows, arguments, calls, closing] =
        ["λx → ", "A → ", " a", "g (", ")"].map(|text| text.repeat(10_000));
    let text = format!(
        "assume A : Type; assume a : A; assume g : A → A; def f : {arrows}A = {binders}x@9999;
         check f; check f{arguments} : A; check {calls}a{closing} : A;"
    );
    expect("eval", &text, 0, "x@9999\na\ng (g (g");
    let too_deep = format!("check {}Type;", "(".repeat(lemmafuzz_syntax::MAX_NESTING + 1));
    expect("check", &too_deep, 2, "nested deeper than the limit");
}

#[test]
fn a_huge_normal_form_runs_out_of_fuel() {
    let doubling = "def T : Type = T → T;".repeat(60);
    for kernel in ["fast", "reference"] {
        let arguments = format!("eval --fuel 300000 --kernel {kernel}");
        expect(&arguments, &format!("assume T : Type; {doubling}"), 3, "ran out of fuel");
    }
}

#[test]
fn the_papers_notation_is_read_and_a_file_may_be_one_term() {
    let identity = "λA λx. x : ΠA:Type. Πx:A. A";
    expect("check --kernel both", identity, 0, "well typed: ∀(A : Type) → ∀(x : A) → A");
    expect("eval --kernel both", identity, 0, "λA x → x");
    expect("check --kernel reference", "Type → Type", 0, "well typed: Type");
}

#[test]
fn what_one_claim_has_unfolded_serves_the_next() {
    let links = "def A : Type = A; check a : A; reject a a;".repeat(2_000);
    let text = format!("assume A : Type; assume a : A; {links}");
    expect("check --fuel 1000", &text, 0, "6002 claims hold");
}
