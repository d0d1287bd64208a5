//! Files and systems of `subtyping`.

mod claims;
pub mod compile;

use super::sized::voice::unread;
use super::{Front, Reporter, Stop};
use claims::Session;
use lemmafuzz_gen::subtyping::expected_rules;
use lemmafuzz_properties::subtyping::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::subtyping::{Claims, System};

pub struct Subtyping;

impl Front for Subtyping {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let system = report.options.system.as_ref().map(system_of).transpose()?;
        let claims = Claims::new(&report.source.text, system).map_err(|it| unread(report, &it))?;
        let mut session = Session::new(report, &claims);
        let count = session.run(claims)?;
        match session.voice.last_subject()? {
            Some((span, term)) => session.evaluate(span, &term),
            None => report.all_hold(count),
        }
    }

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error> {
        let system = system_of(system)?;
        let (source, recursion) = match system {
            System::Core => ("Figure 8.4", "letrec, which need not stop"),
            System::Guard => ("Figures 8.5 and 8.6", "letrec, under the guard condition"),
            System::Hat => ("Figure 8.7", "letrec, with stages"),
            System::Fun => ("Figure 9.2", "overloaded functions, defined by equations"),
            System::Def => ("Definition 9.7.3", "overloaded functions, defined with case"),
        };
        let (name, source, rules) =
            (system.name(), format!("Frade 2003, {source}"), expected_rules(system));
        Ok(match json {
            true => serde_json::json!({"calculus": "subtyping", "name": name, "source": source, "recursion": recursion, "rules": rules}).to_string(),
            false => format!("{name}: {source}\nrecursion: {recursion}\nrules: {}", rules.join(", ")),
        })
    }
}
