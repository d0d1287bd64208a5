//! Substitution for bound variables, for entries of the context and for metavariables.

use super::Context;
use lemmafuzz_syntax::lf::{MAX_TERM_SIZE, Tag, Term};
use lemmafuzz_syntax::{OutOfFuel, deep};

/// The term with each loose index from `from` on moved by `by`.
pub fn shift(term: &Term, by: i32, from: u32) -> Term {
    match term.tag() {
        _ if term.loose() <= from || by == 0 => term.clone(),
        Tag::Bound(index) => Tag::Bound(index.saturating_add_signed(by)).into(),
        _ => term.map(|child, binders| shift(child, by, from + binders)),
    }
}

impl Context {
    /// The term with each subterm replaced for which `change` has a replacement, given the number of binders over it.
    fn rewrite(
        &self,
        term: &Term,
        depth: u32,
        change: &impl Fn(&Term, u32) -> Result<Option<Term>, OutOfFuel>,
    ) -> Result<Term, OutOfFuel> {
        if let Some(changed) = change(term, depth)? {
            return Ok(changed);
        }
        self.spend(1)?;
        let term = term.try_map(|child, binders| self.rewrite(child, depth + binders, change))?;
        if term.size() > MAX_TERM_SIZE {
            return Err(OutOfFuel::now());
        }
        // Subterms are shared, but a later comparison may have to look at each copy.
        self.spend(if depth == 0 { term.size() as u64 / 4096 } else { 0 })?;
        Ok(term)
    }

    /// `[M₁/x₁, …, Mₙ/xₙ] body`, where `xₙ` is the loose index 0.
    pub fn instantiate(&self, body: &Term, arguments: &[Term]) -> Result<Term, OutOfFuel> {
        let count = arguments.len() as u32;
        self.rewrite(body, 0, &|term, depth| {
            Ok(match term.tag() {
                _ if term.loose() <= depth => Some(term.clone()),
                Tag::Bound(index) if index >= depth + count => {
                    Some(Tag::Bound(index - count).into())
                }
                Tag::Bound(index) => {
                    Some(shift(&arguments[(count + depth - index - 1) as usize], depth as i32, 0))
                }
                _ => None,
            })
        })
    }

    /// `[argument/x] B`, where the binder is `x:A. B`.
    pub fn open(&self, binder: &Term, argument: &Term) -> Result<Term, OutOfFuel> {
        self.instantiate(binder.last(), std::slice::from_ref(argument))
    }

    /// The term with a loose index in place of each of these subterms, the last of which becomes 0.
    pub fn generalise(&self, term: &Term, subterms: &[Term]) -> Result<Term, OutOfFuel> {
        let indices = (0..subterms.len() as u32).rev().map(|index| Tag::Bound(index).into());
        self.replace(term, &Vec::from_iter(subterms.iter().cloned().zip(indices)))
    }

    /// The term with the second of each pair in place of the first, which has no loose index.
    pub fn replace(&self, term: &Term, pairs: &[(Term, Term)]) -> Result<Term, OutOfFuel> {
        let least = pairs.iter().map(|(old, _)| old.reach()).min().unwrap_or(u32::MAX);
        self.rewrite(term, 0, &|term, depth| {
            if term.reach() < least {
                return Ok(Some(term.clone()));
            }
            self.spend(pairs.len() as u64 / 64)?;
            let pair = pairs.iter().find(|(old, _)| old == term);
            Ok(pair.map(|(_, new)| shift(new, depth as i32, 0)))
        })
    }

    /// The binder with this tag over a variable of the context.
    pub fn bind(
        &self,
        tag: Tag,
        variable: &Term,
        domain: Option<&Term>,
        body: &Term,
    ) -> Result<Term, OutOfFuel> {
        let body = self.generalise(body, std::slice::from_ref(variable))?;
        Ok(Term::named(tag, variable.name().clone(), domain.cloned().into_iter().chain([body])))
    }

    /// The body under a `Bind` for each of these variables.
    pub fn scope(&self, variables: &[Term], body: &Term) -> Result<Term, OutOfFuel> {
        let bind = |body: Term, variable| self.bind(Tag::Bind, variable, None, &body);
        variables.iter().try_rfold(body.clone(), bind)
    }

    /// `[ρ] term`, where `ρ` gives terms for some places and is applied to those terms too. Precondition: it has no cycle.
    pub fn substitute<'a>(
        &self,
        term: &Term,
        substitution: &impl Fn(u32) -> Option<&'a Term>,
    ) -> Result<Term, OutOfFuel> {
        self.rewrite(term, 0, &|term, _| match term.place().and_then(substitution) {
            Some(value) => {
                let value = self.instantiate(value, term.children())?;
                self.spend(10)?;
                deep(|| self.substitute(&value, substitution)).map(Some)
            }
            None => Ok((term.reach() == 0).then(|| term.clone())),
        })
    }

    /// For `u[M…]`, `D(P…)` or `C[c…, P…]`: what classifies each argument, and then what classifies the whole. It is
    /// empty if the head is not in the context, or the number of arguments is wrong.
    pub fn classifiers(&self, term: &Term) -> Result<Vec<Term>, OutOfFuel> {
        let Some(declared) = self.declared(term) else { return Ok(Vec::new()) };
        let (parameters, result) = declared.telescope(Tag::Given);
        if parameters.len() != term.children().len() {
            return Ok(Vec::new());
        }
        let all = parameters.iter().map(|parameter| &parameter[0]).chain([result]).enumerate();
        all.map(|(count, ty)| self.instantiate(ty, &term.children()[..count])).collect()
    }
}
