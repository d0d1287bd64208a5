//! Files and systems of `lf`.

mod claims;
mod hints;

use super::{Front, Reporter, Stop};
use claims::{Session, prints};
use lemmafuzz_properties::lf::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::SyntaxError;
use lemmafuzz_syntax::lf::{ClaimKind, Claims, Declaration, System};
use std::cell::RefCell;

pub struct Lf;

impl Front for Lf {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let system = report.options.system.as_ref().map(system_of).transpose()?;
        let claims = Claims::new(&report.source.text, system);
        let unreadable = |error: &SyntaxError| report.misspelled(error, hints::unexpected);
        let claims = RefCell::new(claims.map_err(|error| unreadable(&error))?);
        let mut session = Session::new(report, &claims);
        let (mut has_check, mut last_definition) = (false, None);
        let rest = std::iter::from_fn(|| claims.borrow_mut().next());
        let count = report.decide(
            rest,
            unreadable,
            |it| it.declaration().is_some(),
            |claim| {
                session.claim(&claim)?;
                match claim.kind {
                    ClaimKind::Check(question, _) => has_check |= prints(&question),
                    ClaimKind::Declare(Declaration { definition: Some(term), ty, .. }) => {
                        last_definition = report.evaluates().then_some((term, ty));
                    }
                    _ => {}
                }
                Ok(())
            },
        )?;
        match last_definition {
            _ if has_check || !report.evaluates() => report.all_hold(count),
            Some((term, ty)) => session.evaluate(&term, &ty),
            None => Err(report.nothing_to_evaluate()),
        }
    }

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error> {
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
            return Ok(
                serde_json::json!({"calculus": "lf", "name": system.name(), "levels": levels})
                    .to_string(),
            );
        }
        let rows = levels.iter().map(|(level, forms)| format!("{level:<19}{forms}\n"));
        Ok(format!("system {};\n\n{}", system.name(), rows.collect::<String>()))
    }
}
