//! The rules of sections 2.2, 4.2 and 5.2. Each function checks its premises and draws the conclusion.
//!
//! Rules that differ only in their level share a function. So do a typing rule and its congruence: the conclusion is
//! an equation if any premise is, and a typing `M : A` may stand for `M ≡ M : A`.
//!
//! A side condition that fails is a rejection. Premises that do not fit together are [`Failure::InvalidStep`].

mod equality;
mod programs;
mod typing;

pub use equality::*;
pub use programs::*;
pub use typing::*;

use super::{Context, Derivation, Judgment};
use lemmafuzz_syntax::lf::{Class, Failure, Term};

/// A conclusion, or why there is none.
pub type Concluded = Result<Derivation, Failure>;

fn fits(rule: &'static str, holds: bool) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(Failure::misapplied(rule)) }
}

/// Whether the judgment is in this context, with this classifier.
fn at(judgment: &Judgment, context: &Context, ty: &Term) -> bool {
    judgment.context == *context && judgment.ty == *ty
}

/// Splits `Γ, x:domain` into `Γ` and `x`. The variable is new, since it is the last.
fn last_variable<'a>(
    rule: &'static str,
    inner: &'a Context,
    domain: &Term,
) -> Result<(Context, &'a Term), Failure> {
    let split = inner.split().filter(|(_, variable, ty)| {
        *ty == domain && !variable.is(Class::Datatype) && !variable.is(Class::Constructor)
    });
    split.map(|(outer, variable, _)| (outer, variable)).ok_or_else(|| Failure::misapplied(rule))
}

/// The variable that `inner` adds to `outer`, which must have this classifier.
fn added<'a>(
    rule: &'static str,
    outer: &Context,
    inner: &'a Context,
    domain: &Term,
) -> Result<&'a Term, Failure> {
    let (before, variable) = last_variable(rule, inner, domain)?;
    fits(rule, before == *outer).map(|()| variable)
}
