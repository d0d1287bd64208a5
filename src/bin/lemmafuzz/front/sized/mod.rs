//! Files and systems of `sized`.

pub(super) mod claims;

use super::{Front, Reporter, Stop};
use claims::{Session, unread};
use lemmafuzz_gen::sized::expected_rules;
use lemmafuzz_properties::sized::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::sized::{Claim, ClaimKind, System, parse};

pub struct SizedTypes;

impl Front for SizedTypes {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let system = report.options.system.as_ref().map(system_of).transpose()?;
        let file = parse(&report.source.text, system).map_err(|error| unread(report, &error))?;
        let is_check = |claim: &Claim| matches!(claim.kind, ClaimKind::Judge(_, _, true));
        let subject = match file.claims.iter().rfind(|it| matches!(it.kind, ClaimKind::Define(..)))
        {
            _ if !report.evaluates() || file.claims.iter().any(is_check) => None,
            last => Some(last.ok_or_else(|| report.nothing_to_evaluate())?.span),
        };
        let mut session = Session::new(report, file.scope);
        let claims = file.claims.iter().map(|it| (it, !matches!(it.kind, ClaimKind::Judge(..))));
        report.all_hold(report.decide(claims, |claim| {
            session.claim(claim, is_check(claim) || subject == Some(claim.span))
        })?)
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
