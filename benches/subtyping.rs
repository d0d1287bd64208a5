//! The fast kernel of `subtyping` against the printed procedure, and how its time grows.

use lemmafuzz_fast::subtyping::{DEFAULT_FUEL, Kernel};
use lemmafuzz_reference::subtyping::procedure::{Version, decide};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::subtyping::{Case, parse};
use std::time::Instant;

const DECLARATIONS: &str = "
    data Even = o | s Odd; data Odd = s Even; data Nat extends Even, Odd = s Nat;
    data Atom = p; data Program extends Atom = implies Goal Program;
    data Goal extends Atom = or Goal Goal | implies Program Goal;
    data Formula extends Program, Goal = or Formula Formula | implies Formula Formula;";

fn case(term: &str, ty: &str) -> Case {
    let file = parse(&format!("{DECLARATIONS} check {term} : {ty};"), None);
    file.expect("the program parses").to_case().expect("it has one claim")
}

/// The odd numeral with this even number of constructors.
fn numeral(constructors: usize) -> String {
    format!("{}o{}", "s (".repeat(constructors - 1), ")".repeat(constructors - 1))
}

/// A balanced Harrop formula with about this many constructors.
fn formula(constructors: usize) -> String {
    let half = constructors.saturating_sub(1) / 2;
    match constructors {
        ..3 => "p".to_owned(),
        _ => format!("implies ({}) ({})", formula(half), formula(constructors - 1 - half)),
    }
}

/// The best of some rounds, in seconds.
fn fast(Case { scope, term, ty }: &Case, holds: bool) -> f64 {
    let round = |_| {
        let start = Instant::now();
        let kernel = Kernel::new(scope.clone(), DEFAULT_FUEL);
        assert_eq!(kernel.certify(term, ty.as_ref()).is_ok(), holds);
        start.elapsed().as_secs_f64()
    };
    (0..30).map(round).fold(f64::INFINITY, f64::min)
}

fn main() {
    for constructors in [4, 8, 12] {
        let case = case(&numeral(constructors), "Odd");
        let (start, mut fuel) = (Instant::now(), Fuel::new(u64::MAX));
        assert_eq!(
            decide(Version::Printed, &case.scope, &case.term, case.ty.as_ref(), &mut fuel),
            Ok(true)
        );
        let (printed, fast) = (start.elapsed().as_secs_f64(), fast(&case, true));
        let ratio = printed / fast;
        println!(
            "{constructors:>2} constructors: printed {printed:.4} s, fast {fast:.6} s, ratio {ratio:.0}"
        );
    }
    let families = [
        ("numeral, accepted", numeral as fn(usize) -> String, "Odd", true),
        ("numeral, rejected", numeral, "Even", false),
        ("formula, accepted", formula, "Formula", true),
        ("formula, rejected", formula, "Atom", false),
    ];
    for (name, term, ty, holds) in families {
        let [usual, large] = [200, 2_000].map(|count| fast(&case(&term(count), ty), holds));
        println!(
            "{name}: {:.2} ms at 200 constructors, {:.1} times that at 2,000",
            1e3 * usual,
            large / usual
        );
    }
}
