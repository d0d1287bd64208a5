//! What every command owes a stranger: help, completions, suggestions, and manners in a pipe.

mod support;

use std::process::{Command, Stdio};
use support::{examples, lemmafuzz, words};

const PROGRAM: &str = env!("CARGO_BIN_EXE_lemmafuzz");

#[test]
fn the_help_of_each_command_has_examples_with_its_own_flags() {
    let help = words("--help", "").expect(0).says("Examples:").out;
    let commands =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|it| !it.is_empty());
    let commands = Vec::from_iter(commands.filter_map(|line| line.split_whitespace().next()));
    assert!(commands.len() > 10);
    for command in commands.into_iter().filter(|&it| it != "help") {
        let help = lemmafuzz(&[command, "--help"], "").expect(0).out;
        let (flags, examples) = help.split_once("Examples:").unwrap();
        assert!(examples.contains(&format!("lemmafuzz {command}")));
        for flag in examples.split_whitespace().filter(|word| word.starts_with("--")) {
            assert!(flags.contains(flag), "{command} has no {flag}");
        }
    }
}

#[test]
fn completions_offer_commands_and_names() {
    for shell in ["bash", "zsh", "fish"] {
        let script = lemmafuzz(&["completions", shell], "").expect(0);
        script.says("replay").says("cs-guard").says("subject-reduction").says("one-placeholder");
    }
    words("completions csh", "").expect(2).says("powershell");
}

#[test]
fn a_slip_gets_the_nearest_name() {
    for (command, nearest) in [
        ("run --system cocc", "`coc`"),
        ("run --calculus size", "`sized`"),
        ("run --property soundnes", "`soundness`"),
        ("run --property strong-normalization", "`strong-normalisation`"),
        ("run --kernel fault:one-placehoder", "`one-placeholder`"),
        ("run --kernel one-placeholder", "`fault:one-placeholder`"),
        ("run --kernel cog", "`coq`"),
        ("system lf-fomeg", "`lf-fomega`"),
        ("check --calculus lang --system cocc -", "`coc`"),
        ("check --calculus sized --system hatt -", "`hat`"),
        ("generate --system cs-fn", "`cs-fun`"),
    ] {
        words(command, "").expect(2).says(&format!("did you mean {nearest}?"));
    }
    words("run --calculus sized --system coc", "").expect(2).says("is a system of `pts`");
}

#[test]
fn colour_needs_a_terminal_or_a_request() {
    let coloured = |variables: &[(&str, &str)], command: &str| {
        let (mut program, folder) =
            (assert_cmd::Command::new(PROGRAM), tempfile::tempdir().unwrap());
        program.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").envs(variables.iter().copied());
        program.args(command.split(' ')).current_dir(folder.path()).write_stdin("x");
        let output = program.output().unwrap();
        [output.stdout, output.stderr].concat().contains(&0x1b)
    };
    for command in ["check -", "run --system stlc --cases 5", "--help"] {
        assert!(!coloured(&[], command));
        assert!(coloured(&[("CLICOLOR_FORCE", "1")], command), "{command}");
        assert!(!coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")], command));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (file, folder) = (examples("pts/good").remove(0), tempfile::tempdir().unwrap());
    let commands: [&[&str]; 6] = [
        &["generate", "--count", "1000000000"],
        &["list"],
        &["--help"],
        &["completions", "bash"],
        &["run", "--system", "stlc", "--cases", "5", "--json"],
        &["check", "--derivation", file.to_str().unwrap()],
    ];
    for arguments in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut program = Command::new(PROGRAM);
        program.args(arguments).current_dir(folder.path()).stdout(writer).stderr(Stdio::piped());
        let output = program.output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments:?}: {output:?}");
    }
}

#[test]
fn an_empty_file_has_no_claims_in_any_calculus() {
    for calculus in ["pts", "lang", "domain-free", "sized", "subtyping", "lf", "inductive"] {
        let checked = lemmafuzz(&["check", "--calculus", calculus, "-"], "").expect(0);
        assert_eq!(checked.out, "<stdin>: 0 claims hold\n", "{calculus}");
        lemmafuzz(&["eval", "--calculus", calculus, "-"], "").expect(2).says("no term to evaluate");
    }
    words("check -", "system cs-fun;").expect(0).says("0 claims hold");
    words("check -", "system cs; data N = o;").expect(0).says("1 claim holds");
}

#[test]
fn a_header_gives_the_calculus_whatever_comments_come_first() {
    words("check -", "{- a {- nested -} note -}\n-- another\nsystem\u{a0}hat ; data N = o;")
        .expect(0);
    words("check -", "%{ a note }%\n% another\nsystem lf; a : type.").expect(0);
    words("check -", "% a signature\na : type.").expect(0);
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.txt");
    std::fs::write(&file, "system guard;").unwrap();
    let arguments = ["run", "--system", file.to_str().unwrap(), "--cases", "3", "--json"];
    assert_eq!(lemmafuzz(&arguments, "").json()["properties"][0]["calculus"], "sized");
}

#[test]
fn every_example_reads_the_same_however_it_is_saved() {
    for calculus in ["pts", "lang", "domain-free", "sized", "subtyping", "lf", "inductive"] {
        let folder = &format!("{calculus}/good");
        let file = examples(folder).into_iter().min_by_key(|it| it.metadata().unwrap().len());
        let text = std::fs::read_to_string(file.unwrap()).unwrap();
        let comment = if calculus == "lf" { "% " } else { "-- " };
        let marked = format!("\u{feff}{text}");
        let run = |bytes: &[u8]| {
            let ran = lemmafuzz(&["check", "--calculus", calculus, "-"], bytes).expect(0);
            ran.out.lines().last().unwrap().to_owned()
        };
        let clean = run(text.as_bytes());
        for bytes in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace(' ', "\t").into_bytes(),
            text.replace(' ', "\u{a0}").trim_end().into(),
            [comment.as_bytes(), b"gr\xf6\xdfe\n", text.as_bytes()].concat(),
        ] {
            assert_eq!(run(&bytes), clean, "{calculus}");
        }
    }
}

#[test]
fn an_accent_is_the_same_composed_or_not() {
    let source = "λ(e\u{301} : *) → λ(x : \u{e9}) → x";
    assert_eq!(words("eval -", source).expect(0).out, "λ(é : *) → λ(x : é) → x\n");
}

#[test]
fn what_is_outside_the_fragment_is_named() {
    for (source, status, cause) in [
        ("./id.dhall", 2, "an import"),
        ("λ(x : #Bool ) → x", 2, "an import"),
        ("https://example.org/id", 2, "an import"),
        ("let x = env:HOME in x", 2, "an import"),
        ("env:HOME", 1, "an import"),
        ("{ a = Type }", 2, "a record"),
        ("λ(x : Type) → x.y", 2, "the selection of a field"),
        ("< A | B >", 2, "a union"),
        ("Type ++ Type", 2, "an operator"),
        ("Type === Type", 2, "an operator"),
        ("[Type]", 2, "a list"),
        ("\"text\"", 2, "a text literal"),
        ("-1", 2, "a number"),
        ("λ(n : Natural) → n", 1, "a built-in type, value or function"),
        ("List/fold", 1, "a built-in type, value or function"),
        ("if Type then Type else Type", 1, "this keyword"),
    ] {
        let note = format!("{cause} is outside the pure fragment");
        words("check --system dhall -", source).expect(status).says(&note);
    }
    assert!(!words("check -", "λ(x : *) → y").err.contains("fragment"));
    words("check -", "λ(Bool : *) → λ(True : Bool) → True").expect(0);
}

#[test]
fn a_derivation_past_its_limit_is_refused() {
    let (name, count) = ("x".repeat(300), 1_000);
    let source = format!("λ(A : *) → {}A", format!("λ({name} : A) → ").repeat(count));
    words("check --derivation -", source).expect(2).says("longer than the limit of 8 MiB");
}
