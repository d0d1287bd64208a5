//! (conv) backwards: other ways to write a type.

use super::builder::{Builder, STEPS};
use lemmafuzz_reference::lang::{reducts, shift};
use lemmafuzz_syntax::lang::{Alternative, Constructor, Operator, Signature, Term};

#[derive(Clone, Copy)]
enum Way {
    Reduce,
    /// Within a domain, or a number that the type is applied to.
    Inside,
    Let,
    /// Under the definition of another type, which it ignores.
    Unused,
    Identity,
    Data,
    Case,
}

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
        let mut ways = [
            (6, Way::Reduce),
            (if matches!(ty, Term::Pi(_) | Term::App(_)) { 4 } else { 0 }, Way::Inside),
            (above.is_some().into(), Way::Let),
            (3 * usize::from(has_data), Way::Unused),
            (system.rho(above, above).is_some().into(), Way::Identity),
            (has_data.into(), Way::Data),
            ((has_data && above.is_some() && !system.is_restricted()).into(), Way::Case),
        ];
        self.attempt(&mut ways, |builder, way| match (way, ty) {
            (Way::Reduce, _) => builder.reduct(ty),
            (Way::Inside, Term::Pi(node)) => {
                Some(ty.with_child(0, &builder.rewrite(&node.domain)?))
            }
            (Way::Inside, _) => {
                let (Term::Literal(number), _) = ty.child(1)? else { return None };
                let operands = [number.wrapping_add(1), 1].map(Term::Literal);
                let difference = Term::Operator(Operator::Subtract).applied(operands);
                builder.operator().map(|_| ty.with_child(1, &difference))
            }
            (Way::Let, _) => {
                Some(Term::let_in(builder.name(&["a"]), kind.clone(), shift(ty, 1), Term::Var(0)))
            }
            (Way::Unused, _) => {
                let star = builder.star();
                let other = builder.application(&star, 1, false)?;
                Some(Term::let_in(builder.name(&["a"]), star, shift(&other, 1), shift(ty, 1)))
            }
            (Way::Identity, _) => {
                let identity = Term::lam(builder.name(&["a"]), kind.clone(), Term::Var(0));
                Some(Term::app(identity, ty.clone()))
            }
            (Way::Data, _) => Some(builder.with_unit(shift(ty, 2))),
            (Way::Case, _) => {
                let only =
                    Alternative { constructor: Term::Var(0), names: vec![], body: shift(ty, 2) };
                Some(builder.with_unit(Term::case(Term::Var(0), vec![only])))
            }
        })
    }

    /// `data U : * = { C : U } in body`
    fn with_unit(&mut self, body: Term) -> Term {
        let constructors = vec![Constructor { name: self.name(&["C"]), ty: Term::Var(0) }];
        Term::data(Signature { name: self.name(&["U"]), kind: self.star(), constructors }, body)
    }
}
