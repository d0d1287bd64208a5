//! Files of `domain-free`.

mod claims;

use super::{Front, Reporter, Stop};
use claims::Session;
use lemmafuzz_properties::domain_free::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::domain_free::{Claims, Rule, System};

pub struct DomainFree;

impl Front for DomainFree {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        report.options.system.as_ref().map(system_of).transpose()?;
        let claims = Claims::new(&report.source.text).map_err(|error| report.unreadable(&error))?;
        report.stream(claims, Claims::is_bare, Session::new(report))
    }

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error> {
        system_of(system)?;
        let star = lemmafuzz_syntax::pts::System::new(&["Type"], &[["Type"; 2]], &[["Type"; 3]]);
        let star = star.map_err(|error| Error::Usage(error.to_string()))?;
        if json {
            let mut value = lemmafuzz_syntax::pts::json::system(&star);
            value["name"] = System::NAME.into();
            return Ok(value.to_string());
        }
        let rules = Rule::NAMES.join(", ");
        Ok(format!("{}\n\nA λ has no domain. The typing rules are {rules}.", star.specification()))
    }
}
