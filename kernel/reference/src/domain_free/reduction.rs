//! Reduction and conversion. A defined variable unfolds; in the empty context, all of this is β alone.

use super::instantiate;
use super::substitution::lift;
use lemmafuzz_syntax::domain_free::{Context, Form, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};

/// The definitions, seen from under some binders that the context does not list.
#[derive(Clone, Copy)]
struct Scope<'a>(&'a Context, u32);

impl Scope<'_> {
    fn under(self, binders: u32) -> Self {
        Self(self.0, self.1 + binders)
    }

    /// What the term steps to at its root: the contractum of a redex, or the value of a defined variable.
    fn contract(self, term: &Term, fuel: &mut Fuel) -> Result<Option<Term>, OutOfFuel> {
        match term.form() {
            Form::App(function, argument) => match function.form() {
                Form::Lam(_, body) => instantiate(body, argument, fuel).map(Some),
                _ => Ok(None),
            },
            Form::Var(index) if *index >= self.1 => {
                let value = self.0.get(index - self.1).and_then(|it| it.value.as_ref());
                value.map(|value| lift(value, index + 1, fuel)).transpose()
            }
            _ => Ok(None),
        }
    }

    /// `(λx t) u u₁ … uₙ ⟶w t[u/x] u₁ … uₙ`
    fn head_step(self, term: &Term, fuel: &mut Fuel) -> Result<Option<Term>, OutOfFuel> {
        fuel.spend(1)?;
        match term.form() {
            Form::App(function, argument) if !term.is_redex() => {
                let stepped = deep(|| self.head_step(function, fuel))?;
                Ok(stepped.map(|function| Term::app(function, argument.clone())))
            }
            _ => self.contract(term, fuel),
        }
    }

    fn weak_head(self, term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
        let mut term = term.clone();
        while let Some(next) = self.head_step(&term, fuel)? {
            term = next;
        }
        Ok(term)
    }

    fn normalize(self, term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
        let head = self.weak_head(term, fuel)?;
        self.normalize_parts(&head, fuel)
    }

    /// The function of a weak head normal application is weak head normal itself.
    fn normalize_parts(self, head: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
        fuel.spend(4)?;
        let mut is_function = matches!(head.form(), Form::App(..));
        head.try_map(|child, binders| match std::mem::take(&mut is_function) {
            true => self.normalize_parts(child, fuel),
            false => self.under(binders).normalize(child, fuel),
        })
    }

    fn convertible(self, left: &Term, right: &Term, fuel: &mut Fuel) -> Result<bool, OutOfFuel> {
        if left == right {
            return Ok(true);
        }
        fuel.spend(4)?;
        let (left, right) = (self.weak_head(left, fuel)?, self.weak_head(right, fuel)?);
        partwise(&left, &right, |one, two, binders| self.under(binders).convertible(one, two, fuel))
    }

    fn reducts(self, term: &Term, fuel: &mut Fuel) -> Result<Vec<Term>, OutOfFuel> {
        let mut found = Vec::from_iter(self.contract(term, fuel)?);
        for (place, (child, binders)) in term.children().enumerate() {
            let inside = deep(|| self.under(binders).reducts(child, fuel))?;
            fuel.spend(inside.len() as u64)?;
            found.extend(inside.iter().map(|reduct| {
                let mut places = 0..;
                term.map(|old, _| if places.next() == Some(place) { reduct } else { old }.clone())
            }));
        }
        Ok(found)
    }

    fn unfold(self, term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
        fuel.spend(1)?;
        match term.form() {
            Form::Var(_) => match self.contract(term, fuel)? {
                Some(value) => deep(|| self.unfold(&value, fuel)),
                None => Ok(term.clone()),
            },
            _ => term.try_map(|child, binders| self.under(binders).unfold(child, fuel)),
        }
    }
}

/// Whether the terms have one shape, and their parts are related pair by pair.
fn partwise(
    left: &Term,
    right: &Term,
    mut related: impl FnMut(&Term, &Term, u32) -> Result<bool, OutOfFuel>,
) -> Result<bool, OutOfFuel> {
    let mut all = left.same_head(right);
    for ((one, binders), (two, _)) in left.children().zip(right.children()) {
        all = all && deep(|| related(one, two, binders))?;
    }
    Ok(all)
}

/// The weak head normal form.
pub fn weak_head(context: &Context, term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    Scope(context, 0).weak_head(term, fuel)
}

/// The normal form, by leftmost outermost reduction.
pub fn normalize(context: &Context, term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    Scope(context, 0).normalize(term, fuel)
}

/// Whether `left =β right`. By confluence and Proposition 2.1, it is enough to compare weak head normal forms.
pub fn convertible(
    context: &Context,
    left: &Term,
    right: &Term,
    fuel: &mut Fuel,
) -> Result<bool, OutOfFuel> {
    Scope(context, 0).convertible(left, right, fuel)
}

/// Every term that is one step away, leftmost and outermost first.
pub fn reducts(context: &Context, term: &Term, fuel: &mut Fuel) -> Result<Vec<Term>, OutOfFuel> {
    Scope(context, 0).reducts(term, fuel)
}

/// The term with every definition put in its place, and nothing else reduced.
pub fn unfold(context: &Context, term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    Scope(context, 0).unfold(term, fuel)
}

/// Whether a standard reduction, which takes its weak head steps first, leads from `term` to `reduct` by β alone.
pub fn reduces_to(term: &Term, reduct: &Term, fuel: &mut Fuel) -> Result<bool, OutOfFuel> {
    let mut term = term.clone();
    while term != *reduct && !partwise(&term, reduct, |one, two, _| reduces_to(one, two, fuel))? {
        match Scope(&Context::default(), 0).head_step(&term, fuel)? {
            Some(next) => term = next,
            None => return Ok(false),
        }
    }
    Ok(true)
}
