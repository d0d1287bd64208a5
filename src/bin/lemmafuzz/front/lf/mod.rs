//! Files and systems of `lf`.

mod claims;

use super::{Front, Reporter, Stop};
use claims::Session;
use lemmafuzz_properties::lf::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::lf::{Statement, System, Tag, parse};

pub struct Lf;

impl Front for Lf {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let system = report.options.system.as_ref().map(system_of).transpose()?;
        let file = parse(&report.source.text, system).map_err(|error| report.unreadable(&error))?;
        let has_check = file.statements.iter().any(|(statement, _)| {
            matches!(statement, Statement::Claim(claim) if claim.holds && claim.question.tag() != Tag::Equation)
        });
        let last = file.statements.iter().rev().find_map(|(statement, _)| match statement {
            Statement::Declare(entry) => Some((entry.definition.as_ref()?, &entry.ty)),
            _ => None,
        });
        let subject = match last {
            _ if has_check || !report.evaluates() => None,
            last => Some(last.ok_or_else(|| report.nothing_to_evaluate())?),
        };
        let mut session = Session::new(report, &file);
        let claims = file.statements.iter().map(|it| (it, !matches!(it.0, Statement::Claim(_))));
        let count = report.decide(claims, |(statement, span)| session.claim(statement, *span))?;
        subject.map_or_else(|| report.all_hold(count), |(term, ty)| session.evaluate(term, ty))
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
