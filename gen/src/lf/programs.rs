//! Programs of LF/Fω.

use super::builder::{Builder, Built, GaveUp, Mistake, RULE_WORK};
use crate::when;
use lemmafuzz_syntax::lf::{Class, Tag, Term};

/// A program with its type.
pub(super) type Typed = (Term, Term);

/// The program applied to an argument, which is static unless its classifier is a type.
fn call(function: Term, argument: Term, domain: &Term) -> Term {
    Term::new(
        if domain.classifies_programs() { Tag::App } else { Tag::Specialise },
        [function, argument],
    )
}

impl Builder<'_, '_> {
    /// A function of this variable, which may or may not see itself.
    pub fn function(
        &mut self,
        parameter: &Term,
        result: &Term,
        body: impl FnOnce(&mut Self) -> Built,
    ) -> Built<Typed> {
        let domain = self.declared(parameter);
        let ty = self.context.bind(Tag::Pi, parameter, Some(&domain), result)?;
        let written = match self.choices.chance(1, 4) && !parameter.is(Class::Value) {
            true => self
                .under(std::slice::from_ref(parameter), |this| this.disguise_classifier(result))?,
            false => result.clone(),
        };
        let written = self.context.bind(Tag::Pi, parameter, Some(&domain), &written)?;
        let name = self.name("fg");
        let scope = [self.context.assume(Class::Value, &name, &ty), parameter.clone()];
        let hidden = usize::from(!self.choices.chance(1, 8));
        let body = self.under(&scope[hidden..], body)?;
        Ok(match parameter.is(Class::TypeVariable) {
            true if scope[0].place().is_some_and(|itself| body.uses(itself)) => return Err(GaveUp),
            true => (self.context.bind(Tag::Generic, parameter, Some(&domain), &body)?, ty),
            false => (Term::new(Tag::Fun, [written, self.context.scope(&scope, &body)?]), ty),
        })
    }

    /// A function of this variable, applied to an argument. Returns the type too.
    pub fn redex(
        &mut self,
        parameter: &Term,
        argument: Term,
        result: &Term,
        body: impl FnOnce(&mut Self) -> Built,
    ) -> Built<Typed> {
        let (function, ty) = self.function(parameter, result, body)?;
        Ok((call(function, argument.clone(), &ty[0]), self.context.open(&ty, &argument)?))
    }

    fn argument(&mut self, domain: &Term, budget: i32) -> Built {
        if domain.classifies_programs() {
            self.program(domain, budget)
        } else {
            self.inhabitant(domain, budget.min(3))
        }
    }

    pub fn program(&mut self, goal: &Term, budget: i32) -> Built {
        self.context.spend(2 * RULE_WORK)?;
        let exposed = self.context.whnf(goal)?;
        if self.makes(Mistake::Goal, 6) {
            return Ok(self.any_program(budget.min(2))?.0);
        } else if budget < 4
            && self.choices.chance(4, 5)
            && let Some(known) = self.known(&exposed)
        {
            return Ok(known);
        }
        let has_room = budget > 3;
        let (first, rest) = self.split(budget);
        let built = self.one_of(&[
            // This falls through to the form that the type calls for.
            (when(exposed.tag().binds() || budget < 6, 5), &|_| Err(GaveUp)),
            (when(has_room, 7), &|it| Ok(it.matching(Some(goal), budget)?.0)),
            (when(has_room, 2), &|it| {
                let package = it.package(first)?;
                Ok(it.unpack(package, |it| Ok((it.program(goal, rest)?, goal.clone())))?.0)
            }),
            (when(has_room, 2), &|it| {
                let (argument, ty) = it.any_program(first)?;
                let ty = it.disguise_classifier(&ty)?;
                let result = it.disguise_classifier(goal)?;
                let parameter = it.variable(&ty, true);
                Ok(it.redex(&parameter, argument, &result, |it| it.program(goal, rest))?.0)
            }),
            (when(has_room, 2), &|it| {
                let mut parts = [it.program(goal, rest)?, it.any_program(first)?.0];
                let projection = it.projection(&mut parts);
                Ok(Term::new(Tag::Tuple, parts).under(projection))
            }),
            (when(budget > 0, 1), &|it| {
                let (term, ty) = it.used(budget)?;
                it.matches(&ty, &exposed)?.then_some(term).ok_or(GaveUp)
            }),
        ]);
        built
            .or_else(|_| self.by_introduction(&exposed, budget))
            .or_else(|_| self.last_resort(goal, &exposed))
    }

    /// A program of the form that its type calls for.
    fn by_introduction(&mut self, exposed: &Term, budget: i32) -> Built {
        let (first, rest) = self.split(budget);
        match exposed.tag() {
            Tag::UnitType => Ok(Tag::Unit.into()),
            Tag::Pi => {
                let domain = self.disguise_classifier(&exposed[0])?;
                let parameter = self.variable(&domain, true);
                let result = self.context.open(exposed, &parameter)?;
                Ok(self.function(&parameter, &result, |this| this.program(&result, budget - 2))?.0)
            }
            Tag::Sigma => {
                let first = self.argument(&exposed[0], first)?;
                let second = self.program(&self.context.open(exposed, &first)?, rest)?;
                Ok(match exposed[0].classifies_programs() {
                    true => Term::new(Tag::Tuple, [first, second]),
                    false => Term::new(Tag::Pack, [first, second, exposed.clone()]),
                })
            }
            _ => self.construction(exposed, budget),
        }
    }

    /// A variable, an assumption, or a loop.
    fn last_resort(&mut self, goal: &Term, exposed: &Term) -> Built {
        if let Some(known) = self.known(exposed) {
            return Ok(known);
        } else if self.ceiling == Class::Value
            && let Ok(assumed) = self.assume(Class::Value, goal, &[], None)
        {
            return Ok(assumed);
        }
        let body = Term::app(&Tag::Bound(1).into(), &Tag::Bound(0).into());
        let scope = ["x", "loop"]
            .into_iter()
            .fold(body, |body, name| Term::named(Tag::Bind, name.into(), [body]));
        let function =
            Term::new(Tag::Fun, [Term::new(Tag::Pi, [Tag::UnitType.into(), goal.clone()]), scope]);
        Ok(Term::app(&function, &Tag::Unit.into()))
    }

    /// A variable in scope, applied and projected a few times.
    fn used(&mut self, budget: i32) -> Built<Typed> {
        let variables = self.visible(|head, _| head.is(Class::Value));
        let variable = self.pick_early(&variables).ok_or(GaveUp)?;
        let ty = self.declared(&variable);
        self.eliminated((variable, ty), budget)
    }

    fn eliminated(&mut self, (mut term, mut ty): Typed, mut budget: i32) -> Built<Typed> {
        while budget > 0 && self.choices.chance(4, 5) {
            let exposed = self.context.whnf(&ty)?;
            budget /= 2;
            (term, ty) = match exposed.tag() {
                Tag::Pi => {
                    let argument = self.argument(&exposed[0], budget)?;
                    (
                        call(term, argument.clone(), &exposed[0]),
                        self.context.open(&exposed, &argument)?,
                    )
                }
                Tag::Sigma
                    if exposed[0].classifies_programs() || self.makes(Mistake::Witness, 2) =>
                {
                    match self.choices.chance(1, 2) {
                        true => (term.under(Tag::Second), self.context.open(&exposed, &term)?),
                        false => (term.under(Tag::First), exposed[0].clone()),
                    }
                }
                _ => break,
            };
        }
        Ok((term, ty))
    }

    /// A program of a type `Σw:Q.τ`, in which `τ` mentions `w` if it can.
    fn package(&mut self, budget: i32) -> Built<Typed> {
        let (contents, ty) = self.datum(budget - 2)?;
        let indices = self.context.arguments(ty.head())?;
        let (witness, domain, rest) = match indices.last() {
            Some((index, domain)) => {
                let head = ty.head().with_child(indices.len() - 1, Tag::Bound(0).into());
                (
                    index.clone(),
                    domain.clone(),
                    self.context.replace(&ty, &[(ty.head().clone(), head)])?,
                )
            }
            None => {
                let domain = self.index_classifier()?;
                (self.inhabitant(&domain, 1)?, domain, ty)
            }
        };
        let sum = Term::named(Tag::Sigma, self.name("wuv"), [domain, rest]);
        Ok((Term::new(Tag::Pack, [self.disguise(&witness, &sum[0])?, contents, sum.clone()]), sum))
    }

    fn unpack(
        &mut self,
        (package, sum): Typed,
        body: impl FnOnce(&mut Self) -> Built<Typed>,
    ) -> Built<Typed> {
        let witness = self.variable(&sum[0], true);
        let scope = [witness.clone(), self.variable(&self.context.open(&sum, &witness)?, true)];
        let (body, ty) = self.under(&scope, body)?;
        if !self.is_visible(&ty) && !self.makes(Mistake::Witness, 1) {
            return Err(GaveUp);
        }
        Ok((Term::new(Tag::Unpack, [package, self.context.scope(&scope, &body)?]), ty))
    }

    pub fn any_program(&mut self, budget: i32) -> Built<Typed> {
        self.context.spend(2 * RULE_WORK)?;
        let unpacking = if self.mistake == Some(Mistake::Witness) { 12 } else { 2 };
        let built = self.one_of(&[
            (when(budget < 8, 3), &|it| it.used(budget)),
            (when(budget < 8, 2), &|it| it.datum(budget)),
            // This falls through to a program for a random type.
            (1, &|_| Err(GaveUp)),
            (when(budget > 3, 6), &|it| it.matching(None, budget)),
            (when(budget > 3, 2), &|it| {
                let domain = it.domain(2, 3)?;
                let parameter = it.variable(&domain, true);
                let (body, result) =
                    it.under(std::slice::from_ref(&parameter), |it| it.any_program(budget - 3))?;
                let function = it.function(&parameter, &result, |_| Ok(body))?;
                it.eliminated(function, 4)
            }),
            (when(budget > 0, unpacking), &|it| {
                let (first, rest) = it.split(budget);
                let package = it.package(first)?;
                it.unpack(package.clone(), |it| it.any_program(rest)).or(Ok(package))
            }),
        ]);
        built.or_else(|_| {
            let ty = self.constructor(&Tag::Base.into(), (budget / 2).min(5))?;
            Ok((self.program(&ty, budget - 1)?, ty))
        })
    }

    /// A closed term of the simply typed λ-calculus with `1` as its base type, unless the deliberate mistake falls in it.
    pub fn simply_typed(&mut self, goal: &Term, budget: i32) -> Built {
        let other = self.simple_type(3);
        let goal = if self.makes(Mistake::Goal, 4) { &other } else { goal };
        let known = self.known(goal);
        let is_arrow = goal.tag() == Tag::Pi;
        self.one_of(&[
            (when(is_arrow, 4), &|it| {
                it.binder(Tag::Lam, &goal[0], |it, _| it.simply_typed(&goal[1], budget - 2))
            }),
            (when(!is_arrow && budget < 3, 1), &|_| Ok(Tag::Star.into())),
            (when(known.is_some() && budget < 4, 6), &|_| known.clone().ok_or(GaveUp)),
            (when(budget > 2, 3), &|it| {
                let (first, rest) = it.split(budget);
                let functions = it.visible(|_, ty| ty.tag() == Tag::Pi && ty[1] == *goal);
                let domain = it.pick_early(&functions).map(|head| it.declared(&head)[0].clone());
                let domain = domain.unwrap_or_else(|| it.simple_type(3));
                let function =
                    it.simply_typed(&Term::new(Tag::Pi, [domain.clone(), goal.clone()]), first)?;
                Ok(Term::app(&function, &it.simply_typed(&domain, rest)?))
            }),
        ])
    }

    pub fn simple_type(&mut self, depth: usize) -> Term {
        match self.choices.chance(depth, 6) {
            true => Term::new(Tag::Pi, [self.simple_type(depth - 1), self.simple_type(depth - 1)]),
            false => Tag::One.into(),
        }
    }
}
