//! Files of Dhall, Morte and Twelf mean what they mean there, and those of other languages are named.

use crate::support::{Ran, lemmafuzz};

/// Writes the files to a folder, and runs the command with `{}` standing for that folder.
fn with_files(command: &str, files: &[(&str, &str)]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let place = |word: &str| word.replace("{}", folder.path().to_str().unwrap());
    let words: Vec<String> = command.split(' ').map(place).collect();
    lemmafuzz(&words.iter().map(String::as_str).collect::<Vec<_>>(), "")
}

fn check(name: &str, text: &str) -> Ran {
    with_files(&format!("check --kernel both {{}}/{name}"), &[(name, text)])
}

#[test]
fn an_annotation_of_dhall_binds_tighter_than_a_binder() {
    for (text, status) in [
        ("let S = Kind in Type : S", 0),
        ("λ(t : Type) → t : Type", 0),
        ("λ(t : Type) → t : Type → Type", 1),
        ("(λ(t : Type) → t) : Type → Type", 0),
        ("let t = Type : Kind in t", 0),
        ("λ(t : Type : Kind) → t → t : Type", 0),
        ("Type : Kind : Sort", 0),
        ("Kind : Sort", 0),
        ("let K : Sort = Kind in K", 1),
    ] {
        check("a.dhall", text).expect(status);
    }
    let whole = "λ(t : Type) → t : Type → Type";
    with_files("check --system dhall {}/a.pts", &[("a.pts", whole)]).expect(0);
    with_files("check --system dhall {}/a", &[("a", whole)]).expect(1);
    check("a.dhall", "system dhall; check λ(t : Type) → t : Type → Type;").expect(0);
}

#[test]
fn the_names_of_dhall_are_cut_as_it_cuts_them() {
    for text in [
        "λ(a--b : Type) → λ(x : a--b) → x",
        "λ(a- : Type) → λ(`two words` : a-) → `two words`",
        "λ(`a` : Type) → λ(`Type` : a) → `Type` : `a`",
        "λ(a : Type) → λ(a : a) → λ(b : a@0x1) → b",
        "λ(check : Type) → check",
        "#!/usr/bin/env dhall\n\\(a : Type)->a->a",
    ] {
        check("a.dhall", text).expect(0);
    }
    check("a.dhall", "λ(a : Type) → a--b").expect(1).says("unbound name `a--b`");
}

#[test]
fn what_is_outside_the_fragment_of_dhall_is_not_called_ill_typed() {
    for text in
        ["Bool", "λ(t : Type) → List/length t", "Some Type", "env:HOME", "λ(None : Type) → Type"]
    {
        check("a.dhall", text).expect(2).says("outside the pure fragment");
    }
    check("a.dhall", "Boolean").expect(1);
}

#[test]
fn morte_has_eta() {
    let text = "λ(t : *) → λ(F : (t → t) → *) → λ(g : t → t) → λ(v : F (λ(y : t) → g y)) → (λ(w : F g) → w) v";
    check("a.mt", text).expect(0);
    check("a.pts", text).expect(1);
    let expanded = [("a.mt", "λ(t : *) → λ(g : t → t) → λ(y : t) → g y")];
    let normal = with_files("eval --kernel both {}/a.mt", &expanded).expect(0);
    assert_eq!(normal.out, "λ(t : *) → λ(g : t → t) → g\n");
}

#[test]
fn a_language_that_is_not_read_is_named() {
    check("a.dk", "T : Type.").expect(2).says("Dedukti is not read");
    check("a.v", "Check Prop.").expect(2).says("Rocq is not read");
}

#[test]
fn a_kind_needs_no_spaces_unless_an_operator_has_its_name() {
    check("a.lang", "λg : (*->*->*). g").expect(0);
    check("a.pts", "λ(g : (*->*)) → λ(t : (*)) → g t").expect(0).says("∀(g : * → *)");
    check("a.pts", "λ((*->*) : *) → λ(y : (*->*)) → y").expect(0).says("∀((*->*) : *)");
}

#[test]
fn canonically_equal_letters_are_one_name() {
    for (one, other) in [('\u{2126}', '\u{3a9}'), ('\u{212a}', 'K'), ('\u{f900}', '\u{8c48}')] {
        check("a.pts", &format!("assume {one} : *; check {other} : *;")).expect(0);
    }
}

#[test]
fn an_ascription_of_twelf_needs_no_parentheses() {
    for (definition, status) in [
        ("e = a : i.", 0),
        ("e : i = a : i : i.", 0),
        ("e = [y:i] y : i.", 0),
        ("e = [y:i] y : i -> i.", 1),
        ("e = ([y:i] y) : i -> i.", 0),
        ("e = a : i -> i.", 1),
        ("e = ⟨[y:i] y, [y:i] y : (i -> i) * (i -> i)⟩.", 0),
        ("check [y:i] y : i -> i.", 0),
    ] {
        check("a.elf", &format!("i : type. a : i. {definition}")).expect(status);
    }
}

#[test]
fn a_hidden_declaration_of_twelf_is_marked() {
    let twice = "i : type. a : i. P : i -> type. old : P a. first = a. a : i.";
    check("a.elf", &format!("{twice} new : P a = old.")).expect(1).says("`P %a%`, but `P a`");
    let thrice = format!("{twice} second = a. a : i. f : i -> i -> i -> i. e = f first second a.");
    with_files("eval {}/a.elf", &[("a.elf", &thrice)]).expect(0).says("f %a% %a%2 a");
}

#[test]
fn the_files_of_twelf_share_a_signature() {
    let files = [
        ("types.elf", "i : type. + : i -> i -> i. %infix left 5 +. 1 : i."),
        ("alone.elf", "check ⟨⟩ : 1."),
        ("more/terms.elf", "two = 1 + 1."),
        ("wrong.elf", "\nthree : i -> i = two + 1."),
        ("more/sources.cfg", "% all\n../types.elf\n\n  terms.elf  % again\nsources.cfg\n"),
        ("all.cfg", "more/sources.cfg\r\ntypes.elf\r\n"),
        ("missing.cfg", "types.elf\nnothing.elf"),
    ];
    let run = |command: &str| with_files(command, &files);
    let three = run("check --kernel both {}/types.elf {}/alone.elf {}/types.elf").expect(0);
    assert_eq!(three.out.lines().count(), 3);
    run("check {}/more/terms.elf").expect(1);
    run("check --kernel both {}/types.elf {}/more/terms.elf").expect(0).says("terms.elf: 1 claim");
    assert_eq!(run("check {}/all.cfg").expect(0).out.lines().count(), 2);
    assert_eq!(run("eval {}/all.cfg").expect(0).out, "1 + 1\n");
    run("check {}/all.cfg {}/wrong.elf").expect(1).says("wrong.elf:2:");
    run("check {}/missing.cfg").expect(2).says("nothing.elf");
}
