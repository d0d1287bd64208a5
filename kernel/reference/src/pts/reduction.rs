//! Reduction and conversion (Barthe 1999, Definitions 3 and 13). A `let` reduces like a β-redex.

use super::{instantiate, shift};
use lemmafuzz_syntax::pts::Term;
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};

/// The contractum, if the term itself is a redex.
pub fn contract(term: &Term, fuel: &mut Fuel) -> Result<Option<Term>, OutOfFuel> {
    match term {
        Term::Let(node) => instantiate(&node.body, &node.value, fuel).map(Some),
        Term::App(node) => match &node.function {
            Term::Lam(function) => instantiate(&function.body, &node.argument, fuel).map(Some),
            _ => Ok(None),
        },
        _ => Ok(None),
    }
}

/// Every term that is one step away: one for each redex, leftmost and outermost first.
pub fn reducts(term: &Term, fuel: &mut Fuel) -> Result<Vec<Term>, OutOfFuel> {
    let mut found = Vec::from_iter(contract(term, fuel)?);
    for (position, (child, _)) in term.children().enumerate() {
        for reduct in term.descend(|| reducts(child, fuel))? {
            fuel.spend(1)?;
            let mut positions = 0..;
            found.push(term.map(|old, _| {
                if positions.next() == Some(position) { &reduct } else { old }.clone()
            }));
        }
    }
    Ok(found)
}

/// Contracts every redex that the term has now, and none that this creates: its complete development.
pub fn develop(term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    fuel.spend(1)?;
    let inside = term.try_map(|child, _| develop(child, fuel))?;
    Ok(if term.is_redex() { contract(&inside, fuel)?.unwrap_or(inside) } else { inside })
}

/// The weak head normal form.
pub fn weak_head(term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    let (mut head, mut arguments, mut reduced) = (term.clone(), Vec::new(), false);
    loop {
        fuel.spend(1)?;
        head = match (&head, arguments.last()) {
            (Term::App(node), _) => {
                arguments.push(node.argument.clone());
                node.function.clone()
            }
            (Term::Let(node), _) => {
                reduced = true;
                instantiate(&node.body, &node.value, fuel)?
            }
            (Term::Lam(node), Some(argument)) => {
                reduced = true;
                let body = instantiate(&node.body, argument, fuel)?;
                arguments.pop();
                body
            }
            _ if reduced => return Ok(arguments.into_iter().rev().fold(head, Term::app)),
            _ => return Ok(term.clone()),
        };
    }
}

/// The β-normal form, by leftmost outermost reduction.
pub fn normalize(term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    let head = weak_head(term, fuel)?;
    deep(|| head.try_map(|child, _| normalize(child, fuel)))
}

/// The term with each `λx. f x` replaced by `f`, where `x` is not free in `f`. A β-normal term stays so.
pub fn eta_short(term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    fuel.spend(1)?;
    let term = term.try_map(|child, _| eta_short(child, fuel))?;
    if let Term::Lam(function) = &term
        && let Term::App(body) = &function.body
        && body.argument == Term::Var(0)
        && !body.function.mentions(0)
    {
        return instantiate(&body.function, &body.argument, fuel);
    }
    Ok(term)
}

/// Whether `left =β right`, or with `eta`, `left =βη right`.
///
/// By confluence and standardisation, convertible terms have weak head normal forms of one shape with convertible
/// parts. Untyped βη-reduction is confluent only up to the domains of λs, so with `eta` the answer is meant for terms
/// of one type.
pub fn convertible(
    left: &Term,
    right: &Term,
    eta: bool,
    fuel: &mut Fuel,
) -> Result<bool, OutOfFuel> {
    if left == right {
        return Ok(true);
    }
    let (left, right) = (weak_head(left, fuel)?, weak_head(right, fuel)?);
    deep(|| match (&left, &right) {
        (Term::App(one), Term::App(two)) => {
            Ok(convertible(&one.function, &two.function, eta, fuel)?
                && convertible(&one.argument, &two.argument, eta, fuel)?)
        }
        (Term::Lam(one), Term::Lam(two)) | (Term::Pi(one), Term::Pi(two)) => {
            Ok(convertible(&one.domain, &two.domain, eta, fuel)?
                && convertible(&one.body, &two.body, eta, fuel)?)
        }
        (Term::Lam(function), neutral @ (Term::Var(_) | Term::App(_)))
        | (neutral @ (Term::Var(_) | Term::App(_)), Term::Lam(function))
            if eta =>
        {
            fuel.spend(neutral.size() as u64)?;
            convertible(&function.body, &Term::app(shift(neutral, 1, 0), Term::Var(0)), eta, fuel)
        }
        _ => Ok(left == right),
    })
}

/// Whether `term ↠β reduct`.
///
/// By standardisation, some weak head steps then lead to a term of the reduct's shape whose parts reduce to its parts.
pub fn reduces_to(term: &Term, reduct: &Term, fuel: &mut Fuel) -> Result<bool, OutOfFuel> {
    let mut next = Some(term.clone());
    while let Some(term) = next {
        fuel.spend(1)?;
        if term == *reduct || deep(|| parts_reduce(&term, reduct, fuel))? {
            return Ok(true);
        }
        next = head_step(&term, fuel)?;
    }
    Ok(false)
}

fn parts_reduce(term: &Term, reduct: &Term, fuel: &mut Fuel) -> Result<bool, OutOfFuel> {
    let (count, shape) = (term.children().count(), std::mem::discriminant);
    if count == 0 || shape(term) != shape(reduct) || count != reduct.children().count() {
        return Ok(false);
    }
    for ((part, _), (reduced, _)) in term.children().zip(reduct.children()) {
        if !reduces_to(part, reduced, fuel)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// One step of weak head reduction, if there is one.
fn head_step(term: &Term, fuel: &mut Fuel) -> Result<Option<Term>, OutOfFuel> {
    fuel.spend(1)?;
    match term {
        Term::App(node) if !term.is_redex() => {
            let function = term.descend(|| head_step(&node.function, fuel))?;
            Ok(function.map(|function| Term::app(function, node.argument.clone())))
        }
        _ => contract(term, fuel),
    }
}

/// A term that both reduce to, with what they already share left unreduced. Precondition: `left =β right`.
pub(super) fn common_reduct(left: &Term, right: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    if left == right {
        return Ok(left.clone());
    }
    let (left, right) = (weak_head(left, fuel)?, weak_head(right, fuel)?);
    let mut others = right.children().map(|(other, _)| other);
    deep(|| left.try_map(|part, _| common_reduct(part, others.next().unwrap_or(part), fuel)))
}
