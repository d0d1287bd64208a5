//! Files and systems of `pts`.

mod claims;
mod describe;
mod foreign;

use super::{Front, Reporter, Stop};
use crate::output::Exit;
use claims::Session;
use lemmafuzz_properties::pts::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::SyntaxError;
use lemmafuzz_syntax::pts::{Claim, ClaimKind, Claims, File, Term};

pub struct Pts;

fn unreadable(report: Reporter<'_>, SyntaxError { message, span, .. }: &SyntaxError) -> Stop {
    let note =
        foreign::note(&report.source.text, *span).filter(|_| message.starts_with("expected"));
    report.show(Exit::Usage, *span, message, note.as_slice())
}

fn open(report: Reporter<'_>) -> Result<Claims<'_>, Stop> {
    let system = report.options.system.as_ref();
    let chosen = system_of(system.unwrap_or(&SystemChoice::Named("coc".to_owned())))?;
    let choose = |header: Option<_>| header.filter(|_| system.is_none()).unwrap_or(chosen);
    Claims::new(&report.source.text, choose).map_err(|error| unreadable(report, &error))
}

pub fn read(report: Reporter<'_>) -> Result<File, Stop> {
    open(report)?.into_file().map_err(|error| unreadable(report, &error))
}

fn is_declaration(claim: &Claim) -> bool {
    !matches!(claim.kind, ClaimKind::Check | ClaimKind::Reject)
}

impl Front for Pts {
    /// Each claim is decided as soon as it is parsed, and then dropped.
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let mut claims = open(report)?;
        let (system, is_bare) = (claims.system().clone(), claims.is_bare());
        let mut session = Session::new(report, &system)?;
        let (mut unread, mut last_check, mut last_definition) = (None, None, None);
        let mut claims = std::iter::from_fn(|| {
            claims.next()?.map_err(|error| unread = Some(unreadable(report, &error))).ok()
        })
        .fuse();
        let needed = claims.by_ref().map(|claim| (is_declaration(&claim), claim));
        let count = report.decide(needed.map(|(is_needed, claim)| (claim, is_needed)), |claim| {
            session.claim(&claim)?;
            match claim.kind {
                ClaimKind::Check => last_check = Some(claim),
                ClaimKind::Define(_) => last_definition = Some((claim.span, 0)),
                ClaimKind::Assume(_) => last_definition.iter_mut().for_each(|it| it.1 += 1),
                _ => {}
            }
            Ok(())
        });
        // A syntax error counts even where checking has stopped before it.
        claims.for_each(drop);
        let count = unread.map_or(count, Err)?;
        match (last_check, last_definition) {
            (Some(claim), _) if is_bare => report.well_typed(|| session.type_of(&claim)),
            (None, Some((span, index))) if report.evaluates() => {
                session.evaluate(span, &Term::Var(index))
            }
            (None, None) if report.evaluates() => Err(report.nothing_to_evaluate()),
            _ => report.all_hold(count),
        }
    }

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error> {
        let system = system_of(system)?;
        Ok(if json { describe::json(&system) } else { describe::text(&system) })
    }
}
