//! Files and systems of `lang`.

mod claims;

use super::{Front, Reporter, Stop, front};
use claims::Session;
use lemmafuzz_properties::lang::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::lang::{Claim, ClaimKind, Declaration, Term, parse, parse_in};

pub struct Lang;

impl Front for Lang {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let (system, default) = (&report.options.system, SystemChoice::Named("coc".to_owned()));
        let read = if system.is_some() { parse_in } else { parse };
        let file = read(&report.source.text, &system_of(system.as_ref().unwrap_or(&default))?);
        let file = file.map_err(|error| report.unreadable(&error))?;
        let has_check = file.claims.iter().any(|claim| claim.kind == ClaimKind::Check);
        let defines = |it: &&Claim| matches!(it.kind, ClaimKind::Declare(Declaration::Define(..)));
        let subject = match file.claims.iter().rfind(defines) {
            _ if has_check || !report.evaluates() => None,
            last => Some(last.ok_or_else(|| report.nothing_to_evaluate())?.span),
        };
        let mut session = Session::new(report, &file.language);
        let claims = file.claims.iter().map(|it| (it, matches!(it.kind, ClaimKind::Declare(_))));
        let count = report.decide(claims, |claim| {
            session.claim(claim)?;
            let wanted = subject.filter(|&span| span == claim.span);
            wanted.map_or(Ok(()), |span| session.evaluate(span, &Term::Var(0)))
        })?;
        match &file.claims[..] {
            [term] if file.is_bare => report.well_typed(|| session.type_of(term)),
            _ => report.all_hold(count),
        }
    }

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error> {
        let language = system_of(system)?;
        let (label, source) = (language.label(), language.system().to_string());
        let specification =
            front("pts")?.describe(&SystemChoice::Header { label, source }, json)?;
        let (star, restricted) =
            (language.system().sort_name(language.star()), language.is_restricted());
        if json {
            let mut value: serde_json::Value = serde_json::from_str(&specification)
                .map_err(|error| Error::Usage(error.to_string()))?;
            (value["star"], value["restricted"]) = (star.into(), restricted.into());
            return Ok(value.to_string());
        }
        let conversion = match (restricted, language.separates_terms()) {
            (true, true) => {
                "Only terms recurse or come from a case, and no type depends on a term."
            }
            (true, false) => {
                "Only terms recurse or come from a case, but a type may depend on a term that diverges."
            }
            (false, _) => {
                "Types may recurse and come from a case, so checking may run out of fuel."
            }
        };
        Ok(format!("{specification}\nInt and data types have the sort {star}. {conversion}\n"))
    }
}
