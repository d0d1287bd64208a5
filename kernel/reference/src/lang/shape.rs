//! The side conditions of (data), which are about how a declaration is written.

use lemmafuzz_syntax::lang::{Signature, System, Term};
use std::ops::Range;

/// The number of parameters, if `tct ≡ Π tca : tcat. *`.
pub fn parameters(system: &System, kind: &Term) -> Option<u32> {
    let (binders, end) = kind.telescope();
    (*end == Term::Sort(system.star())).then_some(binders.len() as u32)
}

/// Whether `dct ≡ Π tca : tcat′. Π dca : dcat. tc tca`, where `tc` is the innermost variable.
///
/// The paper wants `tcat′ ≡ tcat`, which reduction does not keep. If `dct` is well typed, they are convertible.
pub fn is_constructor_type(ty: &Term, parameters: u32) -> bool {
    let (binders, end) = ty.telescope();
    let depth = binders.len() as u32;
    depth >= parameters
        && *end == Term::Var(depth).applied((depth - parameters..depth).rev().map(Term::Var))
}

pub(super) fn is_signature(system: &System, signature: &Signature) -> bool {
    parameters(system, &signature.kind).is_some_and(|count| {
        signature.constructors.iter().all(|it| is_constructor_type(&it.ty, count))
    })
}

/// Whether none of these variables heads a pattern, and each `data` that mentions one meets the side conditions.
///
/// (case) types a right-hand side after a substitution, which must not be what makes it grammatical.
pub(super) fn is_grammatical(system: &System, term: &Term, replaced: Range<u32>) -> bool {
    let mentions = |term: &Term| term.mentions(replaced.clone());
    let is_wrong = match term {
        _ if term.loose() <= replaced.start || replaced.is_empty() => return true,
        Term::Data(node) => !is_signature(system, &node.signature) && mentions(term),
        Term::Case(node) => node.alternatives.iter().any(|it| mentions(&it.constructor)),
        _ => false,
    };
    let inside = |(child, binders)| {
        is_grammatical(system, child, replaced.start + binders..replaced.end + binders)
    };
    !is_wrong && term.descend(|| term.children().all(inside))
}
