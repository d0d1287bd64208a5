//! Kinds and constructors of LF/Fω, and signatures of datatypes.

use super::builder::{Builder, Built, GaveUp, RULE_WORK};
use crate::when;
use lemmafuzz_syntax::lf::{Class, Declaration, Tag, Term};

impl Builder<'_, '_> {
    pub fn constructor_kind(&mut self, budget: i32) -> Term {
        if budget <= 0 || self.choices.chance(2, 3) {
            return Tag::Base.into();
        }
        Term::new(Tag::Pi, [self.constructor_kind(budget - 2), self.constructor_kind(budget - 1)])
    }

    /// What `Π` and `Σ` may range over: most often what some datatype is indexed by.
    pub fn index_classifier(&mut self) -> Built {
        let datatypes = self.visible(|head, ty| head.is(Class::Datatype) && ty.tag() == Tag::Given);
        match self.pick_early(&datatypes) {
            Some(datatype) if self.choices.chance(4, 5) => Ok(self.declared(&datatype)[0].clone()),
            _ if self.choices.chance(1, 10) => Ok(Tag::Type.into()),
            _ => {
                let budget = self.among(&[(5, 1), (1, 2), (1, 3)])?;
                self.ty(budget)
            }
        }
    }

    /// A classifier for a parameter of a program or the variable of a type: `τ`, `Q`, or with weight `kinds`, `κ`.
    pub fn domain(&mut self, budget: i32, kinds: usize) -> Built {
        self.one_of(&[
            (3, &|it| it.constructor(&Tag::Base.into(), budget)),
            (3, &Self::index_classifier),
            (kinds, &|it| Ok(it.constructor_kind(2))),
        ])
    }

    pub fn constructor(&mut self, kind: &Term, budget: i32) -> Built {
        self.context.spend(RULE_WORK)?;
        let heads =
            self.visible(|head, _| head.is(Class::Datatype) || head.is(Class::TypeVariable));
        if kind.tag() == Tag::Pi {
            return match self.known(kind).filter(|_| self.choices.chance(2, 3)) {
                Some(known) => Ok(known),
                None => self
                    .binder(Tag::Lam, &kind[0], |this, _| this.constructor(&kind[1], budget - 1)),
            };
        }
        let is_small = budget < 9;
        // Below this budget a head is not given arguments, so that types end.
        let may_apply = budget > -2;
        self.one_of(&[
            (when(is_small, 2), &|_| Ok(Tag::UnitType.into())),
            (when(is_small && may_apply && !heads.is_empty(), 4), &|it| {
                let head = it.pick_early(&heads).ok_or(GaveUp)?;
                let head = it.occurrence(&head, 2 * budget)?;
                it.saturate(head, budget - 2)
            }),
            (when(may_apply && self.ceiling >= Class::TypeVariable, 1), &|it| {
                let kind = it.constructor_kind(budget.min(3));
                let head = it.assume(Class::TypeVariable, &kind, &[], None)?;
                it.saturate(head, budget - 2)
            }),
            (when(budget > 2, 3), &|it| it.quantified(Tag::Pi, budget)),
            (when(budget > 2, 3), &|it| it.quantified(Tag::Sigma, budget)),
        ])
    }

    /// A product or a sum of kind `T`. Only a product can range over constructors.
    fn quantified(&mut self, tag: Tag, budget: i32) -> Built {
        let (first, rest) = self.split(budget);
        let domain = self.domain(first, when(tag == Tag::Pi, 2))?;
        let variable = self.variable(&domain, true);
        let visible = if variable.is(Class::Value) { &[] } else { std::slice::from_ref(&variable) };
        let body = self.under(visible, |this| this.constructor(&Tag::Base.into(), rest))?;
        Ok(self.context.bind(tag, &variable, Some(&domain), &body)?)
    }

    /// Declares a datatype with its constructors, and what their indices need.
    pub fn datatype(&mut self) -> Built<()> {
        let outer = std::mem::replace(&mut self.ceiling, Class::Constant);
        let mut indices = Vec::new();
        for _ in 0..self.among(&[(1, 0), (16, 1), (3, 2)])? {
            let classifier = match indices.last() {
                Some(earlier)
                    if self.declared(earlier).ending() != Tag::Type
                        && self.choices.chance(1, 2) =>
                {
                    self.predicate(earlier)?
                }
                _ => self.under(&indices, Self::index_classifier)?,
            };
            indices.push(self.variable(&classifier, true));
        }
        let kinds = Vec::from_iter(self.choices.chance(1, 4).then(|| self.constructor_kind(1)));
        let kind = kinds
            .iter()
            .rfold(Tag::Base.into(), |rest, kind| Term::new(Tag::Pi, [kind.clone(), rest]));
        let datatype = self.with_parameters(Class::Datatype, "DE", &indices, kind)?;
        // Metavariables are declared later than the signature, so none is in reach yet.
        let metas = std::mem::take(&mut self.swarm.metas);
        self.ceiling = Class::Datatype;
        let declared = (0..self.among(&[(2, 1), (6, 2), (1, 3)])?)
            .try_for_each(|at| self.alternative(&datatype, &kinds, at > 0));
        self.ceiling = outer;
        self.swarm.metas = metas;
        declared
    }

    fn with_parameters(
        &mut self,
        class: Class,
        names: &'static str,
        parameters: &[Term],
        rest: Term,
    ) -> Built {
        let given =
            |rest: Term, it| self.context.bind(Tag::Given, it, self.context.declared(it), &rest);
        let ty = parameters.iter().try_rfold(rest, given)?;
        let name = self.name(names);
        Ok(self.declare(Declaration::new(class, name, ty)))
    }

    fn alternative(&mut self, datatype: &Term, kinds: &[Term], may_recurse: bool) -> Built<()> {
        let mut parameters = Vec::from_iter(kinds.iter().map(|kind| self.variable(kind, false)));
        for _ in 0..self.among(&[(if may_recurse { 1 } else { 5 }, 0), (4, 1), (1, 2)])? {
            let mut classifier = self.under(&parameters, Self::index_classifier)?;
            if classifier.ending() != Tag::Type && self.choices.chance(1, 5) {
                classifier = Term::new(Tag::Pi, [classifier.clone(), classifier]);
            }
            parameters.push(self.variable(&classifier, true));
        }
        let arrow = self.under(&parameters, |this| {
            let instance = |this: &mut Self, budget| {
                let head = this.occurrence(datatype, budget)?;
                Built::Ok(
                    parameters[..kinds.len()].iter().fold(head, |head, it| Term::app(&head, it)),
                )
            };
            let budget = this.among(&[(2, 0), (2, 3), (3, 6), (1, 9)])?;
            let result = instance(this, budget)?;
            let contents = this.one_of(&[
                (3, &|_| Ok(Tag::UnitType.into())),
                (when(may_recurse, 4), &|it| instance(it, 0)),
                (1 + 3 * kinds.len(), &|it| it.constructor(&Tag::Base.into(), 1)),
            ])?;
            Ok(Term::new(Tag::Pi, [contents, result]))
        })?;
        self.with_parameters(Class::Constructor, "CKL", &parameters, arrow).map(drop)
    }
}
