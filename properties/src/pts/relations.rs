//! One derivability relation against another. Every derivation on either side has been through its checker.

use super::trial::Trial;
use crate::verdict::decided;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::worst;
use lemmafuzz_reference::pts::{Conversion, Relation, reduces_to};
use lemmafuzz_syntax::pts::Term;

/// The types that a relation gives the term: all that its search finds, and the claimed one or the nearest to it.
fn types(trial: &mut Trial<'_>, relation: Relation) -> Result<Vec<Term>, Stop> {
    let case = trial.case;
    // An ill-typed claim may have no normal form, and a relation without (conversion) would not refuse it first.
    let safe = relation.conversion() == Conversion::Typed || trial.verdict()?.is_ok();
    let kernel = trial.reference_for(relation)?.map_err(|_| Stop::Vacuous)?;
    let mut typings = decided(kernel.typings(&case.term))?.map_err(|_| Stop::Vacuous)?;
    if let Some(claimed) = case.ty.as_ref().filter(|_| safe) {
        typings.extend(decided(kernel.judge(&case.term, Some(claimed)))?);
    }
    let mut types: Vec<Term> = typings.iter().map(|it| it.conclusion().ty.clone()).collect();
    types.dedup();
    Ok(types)
}

/// Whatever type the term has in `first`, it has in `second`: the same type if `second` has the rule (conversion), a
/// reduct if its types only reduce, and otherwise a convertible one.
pub(super) fn implies(trial: &mut Trial<'_>, first: Relation, second: Relation) -> Outcome {
    // The paper's terms have no `let`.
    premise(!trial.case.has_let())?;
    let (system, term) = (trial.system, &trial.case.term);
    for ty in types(trial, first)? {
        let verdict = match trial.reference_for(second)? {
            Ok(kernel) => decided(kernel.judge(term, Some(&ty)))?,
            Err(error) => Err(error),
        };
        let premise = || format!("{} gives the term the type {}", first.symbol(), trial.show(&ty));
        let derivation = verdict.map_err(|error| {
            let (symbol, reason) = (second.symbol(), error.message(system));
            Stop::wrong(match second.conversion() {
                Conversion::Typed | Conversion::Distributed => {
                    format!("{}, and {symbol} does not: {reason}", premise())
                }
                _ => format!(
                    "{}, and the search for {symbol}, which skips some reducts, finds no derivation: {reason}",
                    premise()
                ),
            })
        })?;
        let found = &derivation.conclusion().ty;
        let fits = match second.conversion() {
            Conversion::Typed => *found == ty,
            Conversion::Distributed => trial.convertible(found, &ty)?,
            _ => reduces_to(&ty, found, &mut trial.fuel())?,
        };
        ensure(fits, || {
            format!("{}, and {} gives {}", premise(), second.symbol(), trial.show(found))
        })?;
    }
    Ok(())
}

/// Each of these implications, of which at least one has to have its premise met.
pub(super) fn all(trial: &mut Trial<'_>, implications: [(Relation, Relation); 2]) -> Outcome {
    worst(implications.into_iter().map(|(first, second)| implies(trial, first, second)))
}

/// The relation is sound and complete for that of Figure 1.
pub(super) fn agrees(trial: &mut Trial<'_>, relation: Relation) -> Outcome {
    all(trial, [(relation, Relation::Standard), (Relation::Standard, relation)])
}
