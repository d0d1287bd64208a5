//! Files of `lf` that grow.

pub const WORKLOADS: &[crate::Workload] = &[
    crate::Workload { name: "Nested binders", command: "check", usual: 5_000, file: binders },
    crate::Workload { name: "Nested applications", command: "eval", usual: 10_000, file: numeral },
    crate::Workload { name: "Datatypes", command: "check", usual: 5_000, file: datatypes },
    crate::Workload { name: "Long signature", command: "check", usual: 100_000, file: signature },
];

const NATURALS: &str = "system lf;\nnat : type.\nz : nat.\ns : nat -> nat.\n";

fn binders(count: usize) -> String {
    let (function, ty) = ("[x:nat] ".repeat(count), "nat -> ".repeat(count));
    format!("{NATURALS}check [y:nat] {function}y : nat -> {ty}nat.\n")
}

fn numeral(count: usize) -> String {
    format!("{NATURALS}check {}z{} : nat.\n", "s (".repeat(count), ")".repeat(count))
}

/// Each has a constructor, and a function that matches on it.
fn datatypes(count: usize) -> String {
    let declare = |at| format!("data D{at} : T. con C{at} : Unit -> D{at}.\n");
    let define = |at| {
        format!("def f{at} = fun f(x:D{at}): Unit. case x return Unit with | C{at}[y] => y end.\n")
    };
    let claims = (0..count).map(declare).chain((0..count).map(define));
    format!("system lf-fomega;\n{}", claims.collect::<String>())
}

/// Each definition uses the one before.
fn signature(count: usize) -> String {
    let define =
        |at| format!("the-number-{:07} : nat = s the-number-{at:07}.  % one more\n", at + 1);
    let definitions = (0..count).map(define).collect::<String>();
    format!("{NATURALS}the-number-0000000 : nat = z.\n{definitions}")
}
