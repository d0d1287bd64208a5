//! Files of `domain-free`.

mod claims;

use super::{Front, Reporter, Stop};
use claims::Session;
use lemmafuzz_properties::domain_free::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::domain_free::{Claim, NAME, Rule, Statement, Term, parse};

pub struct DomainFree;

impl Front for DomainFree {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        report.options.system.iter().try_for_each(system_of)?;
        let mut claims = parse(&report.source.text).map_err(|error| report.unreadable(&error))?;
        let is_check = |it: &Claim| matches!(it.statement, Statement::Judge { holds: true, .. });
        if report.evaluates() && !claims.iter().any(is_check) {
            let defines = |claim: &Claim| matches!(&claim.statement, Statement::Declare(it) if it.value.is_some());
            let last = claims.iter().rposition(defines);
            let last = last.ok_or_else(|| report.nothing_to_evaluate())?;
            let mut subject = claims[last].clone();
            subject.statement = Statement::Judge { holds: true, term: Term::var(0), ty: None };
            claims.insert(last + 1, subject);
        }
        let mut session = Session::new(report);
        let claims = claims.iter().map(|it| (it, matches!(it.statement, Statement::Declare(_))));
        report.all_hold(report.decide(claims, |claim| session.claim(claim))?)
    }

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error> {
        system_of(system)?;
        let star = lemmafuzz_syntax::pts::System::new(&["Type"], &[["Type"; 2]], &[["Type"; 3]]);
        let star = star.map_err(|error| Error::Usage(error.to_string()))?;
        if json {
            let mut value = lemmafuzz_syntax::pts::json::system(&star);
            value["name"] = NAME.into();
            return Ok(value.to_string());
        }
        let rules = Rule::NAMES.join(", ");
        Ok(format!("{}\n\nA λ has no domain. The typing rules are {rules}.", star.specification()))
    }
}
