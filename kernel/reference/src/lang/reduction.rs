//! β, δ and c (section 3), arithmetic, and the rules that get `let` and `data` out of a redex's way.

use super::substitution::outside_let;
use super::{enter, instantiate, lower, shift, substitute};
use lemmafuzz_syntax::lang::{Context, Operator, Role, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};

type Step = Result<Option<Term>, OutOfFuel>;

/// The subterm whose value the term waits for: a function, a scrutinee, or the first operand that is no number.
pub fn head(term: &Term) -> Option<&Term> {
    match (term, term.as_arithmetic()) {
        (_, Some((Term::Literal(_), _, right))) => Some(right),
        (_, Some((left, ..))) => Some(left),
        (Term::App(node), _) => Some(&node.function),
        (Term::Case(node), _) => Some(&node.scrutinee),
        _ => None,
    }
}

/// The term with another [`head`]. Precondition: it has one.
pub fn with_head(term: &Term, new: &Term) -> Term {
    match term.as_arithmetic() {
        Some((Term::Literal(_), ..)) => term.with_child(1, new),
        Some((_, operator, right)) => {
            Term::Operator(operator).applied([new, right].map(Term::clone))
        }
        None => term.with_child(0, new),
    }
}

/// The contractum, if the term itself is a redex.
///
/// ```text
/// (λx : A. b) a                     →  b[x := a]                           (β)
/// x                                 →  a            if x →δ a is in D      (δ)
/// case dc as of { …; dc xs ⇒ r; … } →  r[xs := as]                         (c)
/// m + n                             →  their sum, and so on
/// let x : A = a in b                →  b[x := let x : A = a in a]
/// data T = {…} in b                 →  b            if b mentions none of its names
/// H[data T = {…} in b]              →  data T = {…} in H[b]    where the hole of H is its head
/// ```
pub fn contract(context: &Context, term: &Term, fuel: &mut Fuel) -> Step {
    fuel.spend(1)?;
    if let Some(Term::Data(node)) = head(term) {
        fuel.spend(term.size() as u64)?;
        let body = with_head(&shift(term, node.signature.width()), &node.body);
        return Ok(Some(Term::data(node.signature.clone(), body)));
    }
    if let Some((Term::Literal(left), operator, Term::Literal(right))) = term.as_arithmetic() {
        return Ok(Some(Term::Literal(match operator {
            Operator::Add => left.wrapping_add(*right),
            Operator::Subtract => left.wrapping_sub(*right),
            Operator::Multiply => left.wrapping_mul(*right),
        })));
    }
    Ok(match term {
        Term::Var(index) => match context.get(*index).map(|entry| &entry.role) {
            Some(Role::Defined(value)) => {
                fuel.spend(value.size() as u64)?;
                Some(shift(value, *index))
            }
            _ => None,
        },
        Term::App(node) => match &node.function {
            Term::Lam(function) => Some(instantiate(&function.body, &node.argument, fuel)?),
            _ => None,
        },
        Term::Case(node) => {
            let (constructor, arguments) = node.scrutinee.spine();
            fuel.spend((arguments.len() + node.alternatives.len()) as u64 / 8)?;
            let taken = (node.alternatives.iter())
                .find(|it| it.constructor == *constructor && it.names.len() == arguments.len());
            taken.map(|it| substitute(&it.body, 0, &arguments, fuel)).transpose()?
        }
        Term::Let(node) => Some(outside_let(&node.body, node, fuel)?),
        Term::Data(node) => {
            fuel.spend(if node.body.loose() == 0 { 0 } else { node.body.size() as u64 })?;
            lower(&node.body, node.signature.width())
        }
        _ => None,
    })
}

/// One step of the extended weak-head reduction, which is also the first step in normal order.
pub fn head_step(context: &Context, term: &Term, fuel: &mut Fuel) -> Step {
    match (contract(context, term, fuel)?, head(term)) {
        (None, Some(inner)) => {
            let reduct = term.descend(|| head_step(context, inner, fuel))?;
            Ok(reduct.map(|reduct| with_head(term, &reduct)))
        }
        (contractum, _) => Ok(contractum),
    }
}

/// The end of the [`head_step`]s.
pub fn weak_head(context: &Context, term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    Ok(head_steps(context, term, fuel)?.unwrap_or_else(|| term.clone()))
}

/// The same, or nothing if there is no step.
fn head_steps(context: &Context, term: &Term, fuel: &mut Fuel) -> Step {
    let mut last: Option<Term> = None;
    loop {
        let current = last.as_ref().unwrap_or(term);
        let next = match (contract(context, current, fuel)?, head(current)) {
            (None, Some(inner)) => {
                deep(|| head_steps(context, inner, fuel))?.map(|value| with_head(current, &value))
            }
            (contractum, _) => contractum,
        };
        match next {
            Some(next) => last = Some(next),
            None => return Ok(last),
        }
    }
}

/// The terms that one step leads to, outermost redex first. `wanted` is asked once for each redex.
pub fn reducts(
    context: &Context,
    term: &Term,
    wanted: &mut dyn FnMut() -> bool,
    fuel: &mut Fuel,
) -> Result<Vec<Term>, OutOfFuel> {
    let mut found = Vec::from_iter(contract(context, term, fuel)?.filter(|_| wanted()));
    for (number, (child, _)) in term.children().enumerate() {
        let inside =
            term.descend(|| reducts(&enter(context, term, number), child, wanted, fuel))?;
        found.extend(inside.iter().map(|reduct| term.with_child(number, reduct)));
    }
    Ok(found)
}
