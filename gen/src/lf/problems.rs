//! Constraints. A solvable one is a term with different holes in its two copies, and the instances of the holes solve it.

use super::builder::{Builder, Built, GaveUp};
use crate::when;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::lf::{Class, Tag, Term};

impl Builder<'_, '_> {
    /// An equation that the instances solve, or if `is_arbitrary`, one that anything or nothing may solve.
    pub fn constraint(&mut self, budget: i32, is_arbitrary: bool) -> Built {
        let metas = self.visible(|head, _| head.is(Class::Meta));
        let [left, right, ty] = match self.pick_early(&metas).filter(|_| self.choices.chance(1, 2))
        {
            Some(meta) => self.about(&meta, budget, is_arbitrary)?,
            None => {
                let (term, ty) = self.one_of(&[
                    (5, &|it| it.any_object(budget)),
                    (1, &|it| Ok((it.ty(budget)?, Tag::Type.into()))),
                    // An object whose type is a metavariable.
                    (2, &|it| {
                        let ty = if it.choices.chance(1, 3) {
                            Tag::One.into()
                        } else {
                            it.ty(budget.min(6))?
                        };
                        let ty = it.hole(&ty, &Tag::Type.into())?;
                        Ok((it.object(&ty, 1)?, ty))
                    }),
                ])?;
                let other = if is_arbitrary && ty.ending() != Tag::Type && self.choices.chance(1, 3)
                {
                    self.assumption(&ty)?
                } else if is_arbitrary {
                    self.inhabitant(&ty, budget / 2)?
                } else {
                    self.disguise(&term, &ty)?
                };
                [self.with_holes(&term, &ty, 3)?, self.with_holes(&other, &ty, 5)?, ty]
            }
        };
        Ok(Term::new(
            Tag::Equation,
            if self.choices.chance(1, 2) { [right, left, ty] } else { [left, right, ty] },
        ))
    }

    /// An equation with this metavariable on the left.
    fn about(&mut self, meta: &Term, budget: i32, is_arbitrary: bool) -> Built<[Term; 3]> {
        let left = self.occurrence(meta, 0)?;
        let ty = self.context.type_of(&left)?;
        let right = self.one_of(&[
            (when(is_arbitrary, 2), &|it| it.inhabitant(&ty, budget)),
            (when(is_arbitrary, 2), &|it| it.again(meta, &left, &ty)),
            // The metavariable under an arrow or a function, for the occurs check.
            (when(is_arbitrary && ty.tag() == Tag::Type, 3), &|it| {
                Ok(Term::new(Tag::Pi, [it.again(meta, &left, &ty)?, it.ty(0)?]))
            }),
            (when(is_arbitrary && ty.ending() != Tag::Type, 3), &|it| {
                let function = it.assumption(&Term::new(Tag::Pi, [ty.clone(), ty.clone()]))?;
                Ok(Term::app(&function, &it.again(meta, &left, &ty)?))
            }),
            (when(!is_arbitrary, 1), &|it| {
                let entry = meta.place().and_then(|place| it.context.entry(place));
                let instance = entry.and_then(|entry| entry.instance.as_ref()).ok_or(GaveUp)?;
                let right = it.context.instantiate(instance, left.children())?;
                it.with_holes(&right, &ty, 8)
            }),
        ])?;
        Ok([left, right, ty])
    }

    /// Another occurrence of the metavariable with the same classifier, perhaps the first one again.
    fn again(&mut self, meta: &Term, first: &Term, ty: &Term) -> Built {
        let other = self.occurrence(meta, 0)?;
        let fits = self.context.same_classifier(&self.context.type_of(&other)?, ty)?;
        Ok(if fits { other } else { first.clone() })
    }

    /// The term with metavariables in place of about one in so many of the subterms on which no type depends.
    fn with_holes(&mut self, term: &Term, ty: &Term, rarity: usize) -> Built {
        if self.choices.chance(1, rarity.max(term.size() / 4)) {
            return self.hole(term, ty);
        }
        let sort = Term::from(Tag::Type);
        deep(|| match term.tag() {
            Tag::Lam | Tag::Pi | Tag::Sigma => {
                let is_free = term.tag() != Tag::Lam && !term[1].mentions(0);
                let domain = if is_free {
                    self.with_holes(&term[0], &sort, rarity)?
                } else {
                    term[0].clone()
                };
                let variable = self.variable(&term[0], false);
                let body = self.context.open(term, &variable)?;
                let visible = if domain == term[0] { std::slice::from_ref(&variable) } else { &[] };
                let body = self.under(visible, |this| {
                    this.with_holes(&body, &this.context.type_of(&body)?, rarity)
                })?;
                Ok(self.context.bind(term.tag(), &variable, Some(&domain), &body)?)
            }
            Tag::Pair => {
                let second =
                    self.with_holes(&term[1], &self.context.open(&term[2], &term[0])?, rarity)?;
                Ok(term.with_child(1, second))
            }
            Tag::App | Tag::First | Tag::Second => {
                let inner = self.context.whnf(&self.context.type_of(&term[0])?)?;
                if !inner.tag().binds() || inner[1].mentions(0) {
                    return Ok(term.clone());
                }
                let term = term.with_child(0, self.with_holes(&term[0], &inner, 2 * rarity)?);
                match term.tag() {
                    Tag::App => {
                        Ok(term.with_child(1, self.with_holes(&term[1], &inner[0], rarity.min(2))?))
                    }
                    _ => Ok(term),
                }
            }
            _ => Ok(term.clone()),
        })
    }

    /// A new metavariable with the term as its instance. Its arguments are not always a pattern.
    fn hole(&mut self, term: &Term, ty: &Term) -> Built {
        let is_object = ty.ending() != Tag::Type;
        if is_object && self.choices.chance(self.swarm.sums, 24) {
            let (other, rest) = self.any_object(0)?;
            let sum = Term::new(Tag::Sigma, [ty.clone(), rest]);
            return Ok(self
                .hole(&Term::new(Tag::Pair, [term.clone(), other, sum.clone()]), &sum)?
                .under(Tag::First));
        }
        let variables = self.visible(|head, _| head.is(Class::Variable));
        let mut extra =
            Vec::from_iter(variables.iter().take(4).filter(|_| self.choices.chance(1, 3)).cloned());
        if !self.choices.chance(3, 13) {
            return self.assume(Class::Meta, ty, &extra, Some(term));
        }
        // One more argument that spoils the pattern: the solution itself, a repeated variable, or anything.
        let argument = self.one_of(&[
            (when(is_object, 1), &|_| Ok(term.clone())),
            (when(!extra.is_empty(), 1), &|_| Ok(extra[0].clone())),
            (1, &|it| Ok(it.any_object(2)?.0)),
        ])?;
        let parameter = self.variable(&self.context.type_of(&argument)?, false);
        extra.push(parameter.clone());
        let instance =
            if argument == *term && self.choices.chance(1, 2) { &parameter } else { term };
        let meta = self.assume(Class::Meta, ty, &extra, Some(instance))?;
        Ok(self.context.replace(&meta, &[(parameter, argument)])?)
    }
}
