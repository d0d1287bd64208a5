//! Files of `subtyping` that grow.

pub const WORKLOADS: &[crate::Workload] = &[
    crate::Workload { name: "Nested binders", command: "check", usual: 2_000, file: binders },
    crate::Workload {
        name: "Nested applications",
        command: "eval",
        usual: 10_000,
        file: applications,
    },
    crate::Workload { name: "Functions", command: "check", usual: 5_000, file: functions },
    crate::Workload { name: "A long file", command: "eval", usual: 101_000, file: definitions },
];

const HEADER: &str =
    "system cs;\ndata Even = o | s Odd; data Odd = s Even; data Nat extends Even, Odd = s Nat;\n";

/// A `letrec`, a `λ` and a `case` at each level.
fn binders(count: usize) -> String {
    let open = "(letrec f = λx. case x of { s ⇒ λy. f y | o ⇒ ".repeat(count);
    format!("{HEADER}check {open}o{} : Nat;\n", " }) (s o)".repeat(count))
}

fn applications(count: usize) -> String {
    format!("{HEADER}check {}o{} : Nat;\n", "s (".repeat(count), ")".repeat(count))
}

fn functions(count: usize) -> String {
    let header = HEADER.replace("cs;", "cs-fun;");
    let each =
        (0..count).map(|it| format!("fun f{} : Nat → Nat = o ⇒ o | s x ⇒ s (f{it} x);\n", it + 1));
    format!("{header}fun f0 : Nat → Nat = x ⇒ x;\n{}check decreasing;\n", String::from_iter(each))
}

/// Each definition uses the one before it, and the last is evaluated.
fn definitions(count: usize) -> String {
    let each =
        (0..count).map(|it| format!("def number{:07} : Nat = identity number{it:07};\n", it + 1));
    let first = "def identity : Nat → Nat = λx. x;\ndef number0000000 : Nat = s o;\n";
    format!("{HEADER}{first}{}", String::from_iter(each))
}
