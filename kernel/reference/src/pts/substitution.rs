//! Shifting and substitution on de Bruijn indices.

use lemmafuzz_syntax::pts::Term;
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// Adds `by` to every free index from `cutoff` up.
pub fn shift(term: &Term, by: u32, cutoff: u32) -> Term {
    match term {
        _ if by == 0 || term.loose() <= cutoff => term.clone(),
        Term::Var(index) => Term::Var(index + by),
        _ => term.map(|child, binders| shift(child, by, cutoff + binders)),
    }
}

/// `body{x := value}`, where `x` is the innermost variable of `body`.
pub fn instantiate(body: &Term, value: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    substitute(body, 0, value, fuel)
}

/// Removes the variable `target` from the scope of `term`, with `value` in its place.
///
/// Precondition: `value` is in the scope that lies outside that variable.
pub fn substitute(
    term: &Term,
    target: u32,
    value: &Term,
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    fuel.spend(1)?;
    let result = match term {
        _ if term.loose() <= target => return Ok(term.clone()),
        Term::Var(index) if *index == target => {
            fuel.spend(if value.loose() > 0 && target > 0 { value.size() as u64 } else { 0 })?;
            shift(value, target, 0)
        }
        Term::Var(index) => Term::Var(index - 1),
        _ => term.try_map(|child, binders| substitute(child, target + binders, value, fuel))?,
    };
    // Shared subterms are cheap to build but not to walk, so no term may outgrow the fuel that is left.
    if result.size() as u64 > fuel.left() { Err(OutOfFuel::now()) } else { Ok(result) }
}
