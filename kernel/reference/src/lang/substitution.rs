//! Shifting and substitution, by plain recursion.

use lemmafuzz_syntax::lang::{Let, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

fn renumber(term: &Term, from: u32, new: &impl Fn(u32) -> u32) -> Term {
    match term {
        _ if term.loose() <= from => term.clone(),
        Term::Var(index) => Term::Var(new(*index)),
        _ => term.map(|_, child, binders| renumber(child, from + binders, new)),
    }
}

/// The term under `by` more variables.
pub fn shift(term: &Term, by: u32) -> Term {
    if by == 0 { term.clone() } else { renumber(term, 0, &|index| index + by) }
}

/// The term without its innermost `by` variables, unless it mentions one.
pub fn lower(term: &Term, by: u32) -> Option<Term> {
    (!term.mentions(0..by)).then(|| renumber(term, 0, &|index| index - by))
}

/// Replaces the variables just outside the innermost `kept` by the values, which are given outermost first.
///
/// Each node of the result is paid for, so that no term is larger than the fuel that made it.
pub fn substitute(
    term: &Term,
    kept: u32,
    values: &[Term],
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    fuel.spend(1)?;
    match term {
        _ if term.loose() <= kept || values.is_empty() => Ok(term.clone()),
        Term::Var(index) => match values.iter().nth_back((index - kept) as usize) {
            Some(value) => fuel.spend(value.size() as u64).map(|()| shift(value, kept)),
            None => Ok(Term::Var(index - values.len() as u32)),
        },
        _ => term.try_map(|_, child, binders| substitute(child, kept + binders, values, fuel)),
    }
}

/// `body[x := value]`, where `x` is the innermost variable.
pub fn instantiate(body: &Term, value: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    substitute(body, 0, std::slice::from_ref(value), fuel)
}

/// What the variable of `let x : A = a in b` stands for outside it: `let x : A = a in a`, or `a` if that has no `x`.
pub fn unfolding(node: &Let) -> Term {
    lower(&node.value, 1).unwrap_or_else(|| node.around(node.value.clone()))
}

/// `term[x := let x : A = a in a]`, for a term in the scope of this `let`.
pub(super) fn outside_let(term: &Term, node: &Let, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    let value = if term.mentions(0..1) { unfolding(node) } else { Term::Elided };
    instantiate(term, &value, fuel)
}
