//! Files of `pts` at any size.

use crate::Workload;

pub const WORKLOADS: &[Workload] = &[
    Workload { name: "Nested binders", command: "eval", usual: 10_000, file: binders },
    Workload { name: "Nested applications", command: "eval", usual: 5_000, file: applications },
    Workload { name: "Definitions", command: "check", usual: 160_000, file: definitions },
    Workload { name: "Leaves of one term", command: "check", usual: 1_000_000, file: tree },
];

const CONTEXT: &str = "system coc; assume A : *; assume a : A; assume g : A → A → A;\n";

fn binders(count: usize) -> String {
    let (lambdas, arrows) = ("λ(x : A) → ".repeat(count), "A → ".repeat(count));
    format!("{CONTEXT}check λ(y : A) → {lambdas}y : A → {arrows}A;")
}

fn applications(count: usize) -> String {
    format!("{CONTEXT}check {}a{};", "g a (".repeat(count), ")".repeat(count))
}

fn definitions(count: usize) -> String {
    let lines = (0..count).map(|last| format!("def d{} : A = g d{last} d0;\n", last + 1));
    format!("{CONTEXT}def d0 = a;\n{}", lines.collect::<String>())
}

fn tree(leaves: usize) -> String {
    fn branch(leaves: usize) -> String {
        match leaves {
            1 => "a".to_owned(),
            _ => format!("(g {} {})", branch(leaves / 2), branch(leaves - leaves / 2)),
        }
    }
    format!("{CONTEXT}check {};", branch(leaves))
}
