//! How the time of the fast kernel of `sized` grows with the size of a program.

use lemmafuzz_fast::sized::{DEFAULT_FUEL, Kernel};
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::sized::well_typed;
use lemmafuzz_syntax::sized::{Case, Failure, System, parse};
use std::hint::black_box;
use std::time::Instant;

const MINUS: &str =
    "(letrec m = λx y. case x of { o ⇒ x | s ⇒ λa. case y of { o ⇒ x | s ⇒ λb. m a b } })";

/// Programs of this many times the usual size.
type Family<'a> = &'a dyn Fn(usize) -> Vec<Case>;

/// This many copies of a function, applied one after the other.
fn pipeline(system: System, function: &str, copies: usize, ty: &str) -> Vec<Case> {
    let (calls, ends) = (format!("({function}) (").repeat(copies), ")".repeat(copies));
    let source = format!("data Nat = o | s Nat; check λn. {calls}n{ends} : {ty};");
    Vec::from_iter(parse(&source, Some(system)).expect("the program parses").to_case())
}

fn generated(system: System, size: usize) -> Vec<Case> {
    (0..300).filter_map(|seed| well_typed(system, &mut Choices::seeded(seed), size)).collect()
}

/// The mean number of nodes in a term, and the best time for one node over some rounds, in nanoseconds.
/// Small programs are repeated, so that all rounds are about as long, and as likely to be interrupted.
fn measure(cases: &[Case], repeats: usize) -> (usize, f64) {
    let nodes: usize = cases.iter().map(|case| case.term.size()).sum();
    let kernels =
        Vec::from_iter(cases.iter().map(|it| Kernel::new(it.scope.clone(), DEFAULT_FUEL)));
    let round = |_| {
        let start = Instant::now();
        for (Case { term, ty, .. }, kernel) in (0..repeats).flat_map(|_| cases.iter().zip(&kernels))
        {
            // A large term without annotations can be left undecided, and its time counts all the same.
            match black_box(kernel.check(term, ty.as_ref())) {
                Ok(_) => {}
                Err(Failure::Undecided(_)) if cases.len() > 1 => {}
                Err(failure) => panic!("a well-typed program is not accepted: {failure:?}"),
            }
        }
        start.elapsed().as_secs_f64()
    };
    (
        nodes / cases.len(),
        (0..15).map(round).fold(f64::MAX, f64::min) * 1e9 / (nodes * repeats) as f64,
    )
}

fn main() {
    let body = format!("λx. case x of {{ o ⇒ o | s ⇒ λy. s (half ({MINUS} y (s o))) }}");
    let bare = format!("letrec half = {body}");
    let annotated = format!("letrec half : Nat^i → Nat^i = {body}")
        .replace("letrec m", "letrec m : Nat^j → Nat → Nat^j");
    let double = "letrec double = λx. case x of { o ⇒ o | s ⇒ λy. s (s (double y)) }";
    let exact = "Nat^p → Nat^p";
    let families: [(&str, Family<'_>); 5] = [
        ("generated, hat", &|times| generated(System::Hat, 40 * times)),
        ("generated, guard", &|times| generated(System::Guard, 40 * times)),
        ("pipeline, hat, annotated", &|times| {
            pipeline(System::Hat, &annotated, 100 * times, exact)
        }),
        ("pipeline, hat, inferred", &|times| pipeline(System::Hat, &bare, 100 * times, exact)),
        ("pipeline, guard", &|times| pipeline(System::Guard, double, 100 * times, "Nat → Nat")),
    ];
    println!("{:<28}{:>8}{:>12}{:>22}", "programs", "nodes", "larger", "time per node, ratio");
    for (name, family) in families {
        let ((small, usual), (large, larger)) = (measure(&family(1), 10), measure(&family(10), 1));
        println!("{name:<28}{small:>8}{large:>12}{:>22.2}", larger / usual);
    }
}
