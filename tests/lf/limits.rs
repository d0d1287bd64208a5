//! Input that is deep, or whose normal form is huge.

use super::{EACH, expect};

const NAT: &str = "n : type. z : n. s : n -> n. p : n -> type.";

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn ten_thousand_levels_work() {
    let deep = |open, inside, close| nested(open, inside, close, 10_000);
    let (number, arrows) = (deep("s (", "z", ")"), deep("n -> ", "n", ""));
    for claim in [
        format!("check {number} : n."),
        format!("check [y:n] {} : n -> {arrows}.", deep("[x:n] ", "y", "")),
        format!("f : {arrows}. check f {}.", deep("z ", "", "")),
        format!("check {}.", deep("{x:n} ", "p x", "")),
        format!("meta u : n. solve u = {number} : n."),
        format!("check {}.", deep("Λa:T. ", "unit", "")),
        format!("check {}.", deep("⟨unit, ", "unit", "⟩")),
        format!("check {}.", deep("n * ", "n", "")),
    ] {
        let source = format!("system lf-fomega; {NAT} {claim}");
        expect(EACH, "check", &source, 0, "hold");
        expect(&["fast"], "eval", &source, 0, "");
    }
}

#[test]
fn a_long_path_of_projections_is_abstracted() {
    let (sum, path) = (nested("n * ", "n", "", 10_000), nested("π2 (", "c", ")", 10_000));
    let source =
        format!("{NAT} c : {sum}. meta u [x:n] : n. assume x : n. solve u[x] = {path} : n.");
    expect(&["fast"], "check", &source, 0, "solved");
}

#[test]
fn many_datatypes_and_many_branches_work() {
    let all = |each: fn(usize) -> String| (0..10_000).map(each).collect::<String>();
    let declarations =
        all(|at| format!("data E{at} : T. con K{at} : Unit -> E{at}. con C{at} : Unit -> D."));
    let branches = all(|at| format!(" | C{at}[y] => y"));
    let source = format!(
        "system lf-fomega; data D : T. {declarations} check case C0[unit] return Unit with {branches} end."
    );
    expect(&["both"], "check", &source, 0, "30002 claims hold");
}

#[test]
fn nesting_past_the_limit_is_refused() {
    expect(
        &["fast"],
        "check",
        &format!("{NAT} c = {}.", nested("(", "z", ")", 200_001)),
        2,
        "limit",
    );
    expect(
        &["fast"],
        "check",
        &format!("{NAT} c : {}.", nested("n -> ", "n", "", 200_001)),
        2,
        "limit",
    );
}

#[test]
fn a_huge_normal_form_or_a_loop_runs_out_of_fuel() {
    let doubles = (1..60).map(|at| format!("d{at} = f d{0} d{0}.", at - 1)).collect::<String>();
    let source = format!("{NAT} f : n -> n -> n. d0 = z. {doubles} c : p d59. check c : p d59.");
    expect(EACH, "check", &source, 0, "hold");
    let looping = "system lf-fomega; check (fun f(x:Unit): Unit. π1 ⟨f x, x⟩) unit.";
    for (source, kernel) in [&source.replace("check c : p d59.", ""), looping]
        .into_iter()
        .flat_map(|it| EACH.iter().map(move |kernel| (it, *kernel)))
    {
        let (status, text) = super::lemmafuzz(
            &["eval", "--calculus", "lf", "--fuel", "200000", "--kernel", kernel, "-"],
            source,
        );
        assert!(status == 3 && text.contains("out of fuel"), "{text:.300}");
    }
}
