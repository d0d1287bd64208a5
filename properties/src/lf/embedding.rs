//! The part of LF that is the pure type system λP, with η.

use super::trial::Trial;
use crate::verdict::decided;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_fast::pts::Kernel;
use lemmafuzz_syntax::lf::{Class, Tag, Term};
use lemmafuzz_syntax::{Fuel, pts};

/// The fast kernel of a built-in pure type system, and its sorts `*` and `□`.
pub fn pure_kernel(name: &str, fuel: Fuel) -> Result<(Kernel, [pts::Term; 2]), Stop> {
    let made = pts::System::named(name).ok().and_then(|system| {
        let sorts = [system.sort("*")?, system.sort("□")?].map(pts::Term::Sort);
        Some((Kernel::new(&system, fuel).ok()?, sorts))
    });
    made.ok_or_else(|| Stop::wrong(format!("there is no kernel for the system `{name}`")))
}

/// The term in the syntax of pure type systems, if `leaf` translates all its constants, given the binders over them.
pub fn embed(
    term: &Term,
    depth: u32,
    leaf: &impl Fn(&Term, u32) -> Option<pts::Term>,
) -> Option<pts::Term> {
    let child = |at: usize| term.descend(|| embed(&term[at], depth + term.binders(at), leaf));
    Some(match term.tag() {
        Tag::Bound(index) => pts::Term::Var(index),
        Tag::App => pts::Term::app(child(0)?, child(1)?),
        Tag::Lam => pts::Term::lam(term.name().clone(), child(0)?, child(1)?),
        Tag::Pi => pts::Term::pi(term.name().clone(), child(0)?, child(1)?),
        _ => leaf(term, depth)?,
    })
}

/// An acceptance, or nothing for a rejection.
pub fn pure_verdict<T>(verdict: Result<T, pts::Failure>) -> Result<Option<T>, Stop> {
    Ok(decided(verdict)?.ok())
}

pub fn pts_agrees(trial: &mut Trial<'_>) -> Outcome {
    let (declarations, question) = (&trial.case.declarations, trial.case.question.children());
    // λP has variables for families, which LF has only as constants.
    let is_common = |class, ty: &Term| {
        class == Class::Constant || (class == Class::Variable && ty.ending() != Tag::Type)
    };
    premise(!trial.is(Tag::Problem) && declarations.iter().all(|it| is_common(it.class, &it.ty)))?;
    premise(
        !trial
            .case
            .parts()
            .flat_map(Term::subterms)
            .any(|it| matches!(it.tag(), Tag::Sigma | Tag::One)),
    )?;
    let (mut kernel, [star, square]) = pure_kernel("p+eta", trial.fuel)?;
    let translate = |term: &Term, length: usize| {
        let leaf = |term: &Term, depth: u32| match term.tag() {
            Tag::Free(_, place) => Some(pts::Term::Var(depth + length as u32 - 1 - place)),
            Tag::Type => Some(star.clone()),
            Tag::Kind => Some(square.clone()),
            _ => None,
        };
        embed(term, 0, &leaf).ok_or(Stop::Vacuous)
    };
    let mut accepts = true;
    for (length, entry) in declarations.iter().enumerate() {
        let ty = translate(&entry.ty, length)?;
        let declared = match &entry.definition {
            Some(value) => kernel.define(&entry.name, &translate(value, length)?, Some(&ty)),
            None => kernel.assume(&entry.name, &ty),
        };
        accepts = pure_verdict(declared)?.is_some() && entry.ty.tag() != Tag::Kind;
        if !accepts {
            break;
        }
    }
    let terms = question
        .iter()
        .filter(|it| it.tag() != Tag::Omitted)
        .map(|it| translate(it, declarations.len()));
    let mut terms = terms.collect::<Result<Vec<_>, _>>()?;
    let ty = if terms.len() == question.len() { terms.pop() } else { None };
    for term in &terms {
        accepts = accepts && pure_verdict(kernel.check(term, ty.as_ref()))?.is_some();
    }
    for pair in terms.windows(2) {
        accepts = accepts && pure_verdict(kernel.convertible(&pair[0], &pair[1]))? == Some(true);
    }
    let ours = trial.accepts(trial.case)?;
    ensure(ours == accepts, || {
        format!("only the kernel for {} accepts", if ours { "LF" } else { "λP" })
    })
}
