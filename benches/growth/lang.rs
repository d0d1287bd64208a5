//! Files of `lang` that grow.

pub const WORKLOADS: &[crate::Workload] = &[
    crate::Workload { name: "Nested binders", command: "check", usual: 5_000, file: binders },
    crate::Workload { name: "Nested applications", command: "eval", usual: 5_000, file: calls },
    crate::Workload { name: "A loop over a list", command: "eval", usual: 10_000, file: sum },
    crate::Workload {
        name: "Data types and functions",
        command: "check",
        usual: 36_000,
        file: long,
    },
];

/// Each of `λ`, `let` and `case`, so many times.
fn binders(count: usize) -> String {
    let open = "λx : Nat. let y : Nat = x in case y of { Succ z ⇒ ".repeat(count);
    let data = "data Nat : * = { Zero : Nat; Succ : Nat → Nat };";
    format!("system coc; {data} check {open}z{};", " }".repeat(count))
}

fn calls(count: usize) -> String {
    let (open, close) = ("next (".repeat(count), ")".repeat(count));
    format!("system coc; def next : Int → Int = λx : Int. x + 1; check {open}0{close};")
}

fn sum(count: usize) -> String {
    let cells: String =
        (0..count).map(|it| format!("def l{} : List = Cons {it} l{it};\n", it + 1)).collect();
    format!(
        "system coc; data List : * = {{ Nil : List; Cons : Int → List → List }};
         def sum : List → Int = λl : List. case l of {{ Nil ⇒ 0; Cons x rest ⇒ x + sum rest }};
         def l0 : List = Nil; {cells} check sum l{count};"
    )
}

fn long(count: usize) -> String {
    let part = |it| {
        format!(
            "data T{it} : * = {{ A{it} : Int → T{it} }};
             def f{it} : T{it} → Int = λx : T{it}. case x of {{ A{it} n ⇒ n + first }};\n"
        )
    };
    format!("system coc; def first : Int = 1;\n{}", String::from_iter((0..count).map(part)))
}
