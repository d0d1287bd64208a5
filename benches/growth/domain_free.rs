//! Files of `domain-free` that grow.

pub const WORKLOADS: &[crate::Workload] = &[
    crate::Workload { name: "Nested binders", command: "check", usual: 10_000, file: binders },
    crate::Workload { name: "Nested applications", command: "eval", usual: 10_000, file: calls },
    crate::Workload { name: "A chain of definitions", command: "check", usual: 80_000, file: long },
];

const START: &str = "system domain-free; assume A : Type; assume a : A; assume next : A → A;\n";

fn binders(count: usize) -> String {
    format!("{START}check {}a : {}A;", "λx → ".repeat(count), "A → ".repeat(count))
}

fn calls(count: usize) -> String {
    format!("{START}check {}a{} : A;", "next (".repeat(count), ")".repeat(count))
}

/// Each type is defined as the one before it, and each check has to see through all of them.
fn long(count: usize) -> String {
    let link = |it| format!("def Alias{0} : Type = Alias{it};\ncheck next a : Alias{0};\n", it + 1);
    format!("{START}def Alias0 : Type = A;\n{}", String::from_iter((0..count).map(link)))
}
