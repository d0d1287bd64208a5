//! Shifting and substitution on de Bruijn indices.

use lemmafuzz_syntax::domain_free::{Form, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// Adds `by` to every free index from `cutoff` up.
pub fn shift(term: &Term, by: u32, cutoff: u32) -> Term {
    if by == 0 || term.loose() <= cutoff {
        return term.clone();
    }
    match term.form() {
        Form::Var(index) => Term::var(index + by),
        _ => term.map(|child, binders| shift(child, by, cutoff + binders)),
    }
}

/// [`shift`] of all free indices, paid for.
pub(super) fn lift(term: &Term, by: u32, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    fuel.spend(if by > 0 && term.loose() > 0 { term.size() as u64 } else { 1 })?;
    Ok(shift(term, by, 0))
}

/// `body[value/x]`, where `x` is the innermost variable of `body`.
pub fn instantiate(body: &Term, value: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    substitute(body, 0, value, fuel)
}

/// Removes the variable `target` from the scope of `term`, with `value`, from the scope outside it, in its place.
pub fn substitute(
    term: &Term,
    target: u32,
    value: &Term,
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    if term.loose() <= target {
        return Ok(term.clone());
    }
    // A closed value is shared and costs nothing to put in, but whoever walks the result pays for each copy.
    fuel.spend(1)?;
    let result = match *term.form() {
        Form::Var(index) if index == target => lift(value, target, fuel)?,
        Form::Var(index) => Term::var(index - 1),
        _ => term.try_map(|child, binders| substitute(child, target + binders, value, fuel))?,
    };
    (result.size() as u64 <= fuel.left()).then_some(result).ok_or_else(OutOfFuel::now)
}
