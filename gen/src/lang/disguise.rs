//! (conv) backwards: other ways to write a type.

use super::builder::{Builder, STEPS};
use crate::when;
use lemmafuzz_reference::lang::{reducts, shift};
use lemmafuzz_syntax::lang::{Alternative, Constructor, Operator, Signature, Term};

impl Builder<'_, '_> {
    /// The type, or now and then one that is convertible with it.
    pub fn disguise(&mut self, ty: &Term) -> Term {
        let wanted = self.choices.chance(self.swarm.disguise, 16);
        wanted.then(|| self.rewrite(ty)).flatten().unwrap_or_else(|| ty.clone())
    }

    /// The term after one step, anywhere in it.
    pub fn reduct(&mut self, term: &Term) -> Option<Term> {
        let all = reducts(&self.context, term, &mut || true, &mut { STEPS }).ok()?;
        self.choices.pick(&all).cloned()
    }

    fn rewrite(&mut self, ty: &Term) -> Option<Term> {
        let system = self.system;
        let sort = self.sort(ty)?;
        let kind = Term::Sort(sort);
        let above = system.above(Some(sort));
        let has_data = system.above(Some(system.star())).is_some();
        self.first_of(&mut [
            (6, &|it| it.reduct(ty)),
            (when(matches!(ty, Term::Pi(_)), 4), &|it| {
                Some(ty.with_child(0, &it.rewrite(ty.child(0)?.0)?))
            }),
            // `P n` as `P ((n + 1) - 1)`.
            (when(matches!(ty, Term::App(_)), 4), &|it| {
                let (Term::Literal(number), _) = ty.child(1)? else { return None };
                let operands = [number.wrapping_add(1), 1].map(Term::Literal);
                let difference = Term::Operator(Operator::Subtract).applied(operands);
                it.operator().map(|_| ty.with_child(1, &difference))
            }),
            (when(above.is_some(), 1), &|it| {
                Some(Term::let_in(it.name(&["a"]), kind.clone(), shift(ty, 1), Term::Var(0)))
            }),
            // The type mentions another, which reduction removes.
            (when(has_data, 6), &|it| {
                let other = it.application(&it.star(), 1, false)?;
                Some(Term::let_in(it.name(&["a"]), it.star(), shift(&other, 1), shift(ty, 1)))
            }),
            (when(system.rho(above, above).is_some(), 1), &|it| {
                Some(Term::app(Term::lam(it.name(&["a"]), kind.clone(), Term::Var(0)), ty.clone()))
            }),
            (when(has_data, 1), &|it| Some(it.with_unit(shift(ty, 2)))),
            (when(has_data && above.is_some() && !system.is_restricted(), 1), &|it| {
                let only =
                    Alternative { constructor: Term::Var(0), names: vec![], body: shift(ty, 2) };
                Some(it.with_unit(Term::case(Term::Var(0), vec![only])))
            }),
        ])
    }

    /// `data U : * = { C : U } in body`
    fn with_unit(&mut self, body: Term) -> Term {
        let constructors = vec![Constructor { name: self.name(&["C"]), ty: Term::Var(0) }];
        Term::data(Signature { name: self.name(&["U"]), kind: self.star(), constructors }, body)
    }
}
