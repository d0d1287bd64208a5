//! Files and systems of `lf`.

mod hints;
mod session;
pub mod signature;

use super::{Abort, Front, Reporter, driver};
use lemmafuzz_campaign::{Error, SystemChoice};
use lemmafuzz_properties::lf::system_of;
use lemmafuzz_syntax::lf::System;
use session::Lf;

pub const FRONT: Front = Front { calculus: "lf", run, describe };

fn run(report: Reporter<'_>) -> Result<(), Abort> {
    driver::run(report, Lf::open(report)?)
}

fn describe(system: &SystemChoice, json: bool) -> Result<String, Error> {
    let system = system_of(system)?;
    let mut levels = vec![
        ("kinds", "type, {x:A} K"),
        ("families", "a, b[σ], [x:A] B, A M, {x:A} B, Σ{x:A} B, 1"),
        ("objects", "c, u[σ], x, [x:A] M, M N, ⟨M, N : A⟩, π1 M, π2 M, ⟨⟩"),
    ];
    if system == System::Fomega {
        levels.extend([
                ("constructor kinds", "T, κ -> κ"),
                ("constructors", "Unit, τ -> τ, τ * τ, Πw:Q. τ, Σw:Q. τ, D(P…), ∀α:κ. τ, α, λα:κ. c, c c"),
                ("terms", "unit, x, fun, Fun, Λ, e e, e [c], e [P], ⟨e, e⟩, π1 e, π2 e, pack, let pack, C[…], case"),
            ]);
    }
    if json {
        let levels = serde_json::Value::from_iter(levels);
        return Ok(serde_json::json!({"calculus": "lf", "name": system.name(), "levels": levels})
            .to_string());
    }
    let rows = levels.iter().map(|(level, forms)| format!("{level:<19}{forms}\n"));
    Ok(format!("system {};\n\n{}", system.name(), rows.collect::<String>()))
}
