//! Files and systems of `sized`.

mod claims;
pub(super) mod voice;

use super::{Front, Reporter, Stop};
use claims::Session;
use lemmafuzz_gen::sized::expected_rules;
use lemmafuzz_properties::sized::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::sized::{Claim, ClaimKind, Claims, System};
use voice::unread;

pub struct SizedTypes;

impl Front for SizedTypes {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let system = report.options.system.as_ref().map(system_of).transpose()?;
        let claims = Claims::new(&report.source.text, system).map_err(|it| unread(report, &it))?;
        let mut session = Session::new(report, claims.scope());
        let is_needed = |claim: &Claim| !matches!(claim.kind, ClaimKind::Judge(..));
        let count = report.decide(
            claims,
            |it| unread(report, it),
            is_needed,
            |claim| session.claim(&claim),
        )?;
        if let Some((span, term)) = session.voice.last_subject()? {
            session.evaluate(span, &term)?;
        }
        report.all_hold(count)
    }

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error> {
        let system = system_of(system)?;
        let (source, recursion, datatypes) = match system {
            System::Hat => ("λ^, Frade 2003, Figure 3.4", "by stages", "positive"),
            System::Guard => (
                "λG, Frade 2003, Figures 5.2 and 5.3",
                "by the guard condition",
                "strictly positive",
            ),
        };
        let (name, rules) = (system.name(), expected_rules(system));
        Ok(if json {
            serde_json::json!({"calculus": "sized", "name": name, "source": source, "datatypes": datatypes, "rules": rules}).to_string()
        } else {
            format!(
                "{name}: {source}\ntermination: {recursion}\ndatatypes: {datatypes}\nrules: {}",
                rules.join(", ")
            )
        })
    }
}
