//! β, ι and μ (Definitions 3.2.8 and 8.1.7), and parallel reduction (Definition 4.1.3).

use super::substitution::instantiate;
use lemmafuzz_syntax::algebraic::{Constructor, Kind, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};

/// A notion of reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Redex {
    /// `(λx. e) e'`
    Beta,
    /// `case c a⃗ of { … }`
    Iota,
    /// `(letrec f = e) (c a⃗)`
    Mu,
}

/// The constructor, if the term applies it to exactly as many arguments as it takes.
fn saturated(term: &Term) -> Option<&Constructor> {
    let (mut head, mut count) = (term, 0);
    while let Kind::App(function, _) = head.kind() {
        (head, count) = (function, count + 1);
    }
    match head.kind() {
        Kind::Con(constructor) if constructor.arity == count => Some(constructor),
        _ => None,
    }
}

/// The branch that a `case` takes.
fn branch<'a>(scrutinee: &Term, branches: &'a [(Constructor, Term)]) -> Option<&'a Term> {
    let constructor = saturated(scrutinee)?;
    branches.iter().find(|(pattern, _)| pattern == constructor).map(|(_, branch)| branch)
}

/// What kind of redex the term is.
pub fn redex(term: &Term) -> Option<Redex> {
    match term.kind() {
        Kind::App(function, argument) => match function.kind() {
            Kind::Lam(..) => Some(Redex::Beta),
            Kind::Rec(..) => saturated(argument).map(|_| Redex::Mu),
            _ => None,
        },
        Kind::Case(scrutinee, branches) => branch(scrutinee, branches).map(|_| Redex::Iota),
        _ => None,
    }
}

/// The contractum, if the term is a redex.
///
/// ```text
/// (λx. e) e'                   →β  e[x := e']
/// case cᵢ a⃗ of { c⃗ ⇒ e⃗ }       →ι  eᵢ a⃗
/// (letrec f = e) (c a⃗)         →μ  e[f := letrec f = e] (c a⃗)
/// ```
pub fn contract(term: &Term, fuel: &mut Fuel) -> Result<Option<Term>, OutOfFuel> {
    fuel.spend(1)?;
    Ok(match term.kind() {
        Kind::App(function, argument) => match function.kind() {
            Kind::Lam(_, body) => Some(instantiate(body, std::slice::from_ref(argument), fuel)?),
            Kind::Rec(index, bindings) if saturated(argument).is_some() => {
                fuel.spend((bindings.len() * bindings.len()) as u64)?;
                let each =
                    (0..bindings.len()).map(|index| Kind::Rec(index, bindings.clone()).into());
                let body = instantiate(&bindings[*index].body, &Vec::from_iter(each), fuel)?;
                Some(body.apply([argument.clone()]))
            }
            _ => None,
        },
        Kind::Case(scrutinee, branches) => branch(scrutinee, branches)
            .map(|branch| branch.clone().apply(scrutinee.spine().1.into_iter().cloned())),
        _ => None,
    })
}

/// Some notions of reduction, and their compatible closure.
pub trait Reduction {
    /// Whether the term is a redex.
    fn is_redex(&self, term: &Term) -> bool;

    /// The contractum, if the term is a redex.
    fn contract(&self, term: &Term, fuel: &mut Fuel) -> Result<Option<Term>, OutOfFuel>;

    /// The positions of the redexes, in order.
    fn redexes(&self, term: &Term) -> Vec<usize> {
        let subterms = term.subterms().into_iter().enumerate();
        subterms.filter(|(_, (subterm, _))| self.is_redex(subterm)).map(|(at, _)| at).collect()
    }

    /// One step of `→₁`, which contracts the redexes at these positions. With one position, it is one ordinary step.
    ///
    /// Precondition: the positions are of redexes, in order.
    fn step(&self, term: &Term, positions: &[usize], fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
        step_at(self, term, 0, positions, fuel)
    }
}

fn step_at(
    rules: &(impl Reduction + ?Sized),
    term: &Term,
    at: usize,
    positions: &[usize],
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    let positions = &positions[positions.partition_point(|&position| position < at)..];
    if positions.first().is_none_or(|&first| first >= at + term.size()) {
        return Ok(term.clone());
    }
    let mut next = at + 1;
    let term = term.try_map(|child, _| {
        next += child.size();
        step_at(rules, child, next - child.size(), positions, fuel)
    })?;
    Ok(if positions[0] == at { rules.contract(&term, fuel)?.unwrap_or(term) } else { term })
}

/// `→βιμ`
pub struct BetaIotaMu;

impl Reduction for BetaIotaMu {
    fn is_redex(&self, term: &Term) -> bool {
        redex(term).is_some()
    }

    fn contract(&self, term: &Term, fuel: &mut Fuel) -> Result<Option<Term>, OutOfFuel> {
        contract(term, fuel)
    }
}

/// [`Reduction::redexes`] for `→βιμ`.
pub fn redexes(term: &Term) -> Vec<usize> {
    BetaIotaMu.redexes(term)
}

/// [`Reduction::step`] for `→βιμ`.
pub fn step(term: &Term, positions: &[usize], fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    BetaIotaMu.step(term, positions, fuel)
}

/// The normal form, by the leftmost outermost strategy.
pub fn normalize(term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    normalize_children(&weak_head(term, fuel)?, fuel)
}

/// Precondition: the term is in weak head normal form, and so its head is too.
fn normalize_children(term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    fuel.spend(LEVEL)?;
    let mut is_head = matches!(term.kind(), Kind::App(..) | Kind::Case(..));
    term.try_map(|child, _| match std::mem::take(&mut is_head) {
        true => normalize_children(child, fuel),
        false => normalize(child, fuel),
    })
}

/// What a level of recursion costs, so that fuel bounds the stack and the result.
const LEVEL: u64 = 8;

/// Reduces until the term is no redex and cannot become one.
fn weak_head(term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    let mut term = term.clone();
    loop {
        fuel.spend(LEVEL)?;
        let exposed = deep(|| match term.kind() {
            Kind::App(function, argument) => {
                let function = weak_head(function, fuel)?;
                let is_recursive = matches!(function.kind(), Kind::Rec(..));
                let argument =
                    if is_recursive { weak_head(argument, fuel)? } else { argument.clone() };
                Ok(function.apply([argument]))
            }
            Kind::Case(scrutinee, branches) => {
                fuel.spend(branches.len() as u64)?;
                Ok(Kind::Case(weak_head(scrutinee, fuel)?, branches.clone()).into())
            }
            _ => Ok::<_, OutOfFuel>(term.clone()),
        })?;
        match contract(&exposed, fuel)? {
            Some(contractum) => term = contractum,
            None => return Ok(exposed),
        }
    }
}
