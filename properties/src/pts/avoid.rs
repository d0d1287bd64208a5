//! Rewrites a case so that it lacks some features, and asks as nearly as it can what it asked before.

use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::pts::contract;
use lemmafuzz_syntax::feature::{Binders, CONTEXT, LET, REDEX, SHADOWING};
use lemmafuzz_syntax::pts::feature::{UNANNOTATED_LET, UNUSUAL_NAMES, is_instance, is_usual, uses};
use lemmafuzz_syntax::pts::{Case, Declaration, System, Term};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep, speculate};
use rustc_hash::FxHashMap;

/// What new names are made of. With no vowel, none is a keyword.
const CONSONANTS: &[u8] = b"bcdfghjkmnpqrstvwxz";

/// Contraction may make a case this many times as large.
const MOST_GROWTH: usize = 4;

/// The case without those of the features that contracting, abstracting or renaming removes.
pub(super) fn without(system: &System, mut case: Case, features: &[&str]) -> Case {
    let has = |case: &Case, feature| features.contains(&feature) && uses(system, case, feature);
    if [LET, UNANNOTATED_LET, REDEX].into_iter().any(|feature| has(&case, feature))
        && let Ok(reduct) = speculate(|| contracted(system, &case, features))
        && reduct.size() <= MOST_GROWTH * case.size()
    {
        case = reduct;
        case.disambiguate(system);
    }
    if has(&case, CONTEXT) {
        case = closed(system, &case);
    }
    let is_sort = |name: &Name| system.sort(name.as_str()).is_some();
    if has(&case, SHADOWING) {
        case = case.unshadowed(is_sort);
    }
    if has(&case, UNUSUAL_NAMES) {
        case = with_usual_names(&case, is_sort);
    }
    case
}

/// The case with each redex or `let` contracted that is an instance of one of the features.
fn contracted(system: &System, case: &Case, features: &[&str]) -> Result<Case, OutOfFuel> {
    fn reduct(
        term: &Term,
        is_avoided: &impl Fn(&Term) -> bool,
        fuel: &mut Fuel,
    ) -> Result<Term, OutOfFuel> {
        let mut term = term.clone();
        loop {
            fuel.spend(1)?;
            term = deep(|| term.try_map(|child, _| reduct(child, is_avoided, fuel)))?;
            match is_avoided(&term).then(|| contract(&term, fuel)).transpose()?.flatten() {
                Some(contractum) => term = contractum,
                None => return Ok(term),
            }
        }
    }
    let is_avoided = |term: &Term| features.iter().any(|it| is_instance(system, term, it));
    let mut fuel = fuel_for(0);
    let mut part = |term: &Term| reduct(term, &is_avoided, &mut fuel);
    let context = (case.context.iter())
        .map(|entry| Ok(Declaration { name: entry.name.clone(), ty: part(&entry.ty)? }));
    let context = context.collect::<Result<_, OutOfFuel>>()?;
    Ok(Case { context, term: part(&case.term)?, ty: case.ty.as_ref().map(part).transpose()? })
}

/// The case with its declarations as λs around the term. No λ returns a member of a top sort, so that gets products.
fn closed(system: &System, case: &Case) -> Case {
    let around = |body: &Term, bind: fn(Name, Term, Term) -> Term| {
        let entries = case.context.iter();
        entries.rfold(body.clone(), |body, it| bind(it.name.clone(), it.ty.clone(), body))
    };
    let (term, ty) = match &case.ty {
        Some(Term::Sort(sort)) if system.types_of(*sort).is_empty() => {
            (around(&case.term, Term::pi), None)
        }
        ty => (around(&case.term, Term::lam), ty.as_ref().map(|ty| around(ty, Term::pi))),
    };
    Case { context: Vec::new(), term, ty }
}

/// One new name stands for each unusual one, so what shadowed before still does.
fn with_usual_names(case: &Case, is_reserved: impl Fn(&Name) -> bool) -> Case {
    let old = case.names();
    let mut fresh = (0..).map(spelled).filter(|name| !old.contains(name) && !is_reserved(name));
    let mut new = FxHashMap::default();
    case.renamed(&mut |name| match is_usual(name) {
        true => name.clone(),
        false => {
            let next = || fresh.next().expect("the names do not end");
            new.entry(name.clone()).or_insert_with(next).clone()
        }
    })
}

/// The number with consonants as its digits.
fn spelled(number: usize) -> Name {
    let base = CONSONANTS.len();
    let rests = std::iter::successors(Some(number), |rest| (*rest >= base).then(|| rest / base));
    String::from_iter(rests.map(|rest| char::from(CONSONANTS[rest % base]))).as_str().into()
}
