//! Kinds, families and objects of LF.

use super::builder::{Builder, Built, GaveUp, Mistake, RULE_WORK};
use crate::when;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::lf::{Class, Tag, Term};

/// The largest budget for a domain or an index. Types are copied into annotations and declarations, so large ones
/// inside each other make a case grow exponentially.
const SMALL: i32 = 6;

/// The most nodes of an index and its kind together, past which a type does not depend on it.
const LARGEST_PREDICATE: usize = 60;

fn is_object(head: &Term, ty: &Term) -> bool {
    matches!(head.tag(), Tag::Free(Class::Constant | Class::Meta | Class::Variable, _))
        && ty.ending() != Tag::Type
}

impl Builder<'_, '_> {
    /// An object, a family, a kind or a constructor with this classifier.
    pub fn inhabitant(&mut self, classifier: &Term, budget: i32) -> Built {
        self.context.spend(RULE_WORK)?;
        deep(|| match classifier.ending() {
            Tag::Kind => self.kind(budget),
            Tag::Type => self.family(classifier, budget),
            Tag::Base => self.constructor(classifier, budget),
            _ => self.object(classifier, budget),
        })
    }

    pub fn kind(&mut self, budget: i32) -> Built {
        if budget <= 1 {
            return Ok(Tag::Type.into());
        }
        let (domain, rest) = self.small_domain(budget)?;
        self.binder(Tag::Pi, &domain, |this, _| this.kind(rest))
    }

    /// The domain of a binder, and the budget that is left for its body.
    fn small_domain(&mut self, budget: i32) -> Built<(Term, i32)> {
        let (first, rest) = self.split(budget.min(2 * SMALL));
        Ok((self.ty(first.min(SMALL))?, rest.max(budget - 2 * SMALL)))
    }

    fn family(&mut self, kind: &Term, budget: i32) -> Built {
        match kind.tag() {
            Tag::Type => self.ty(budget),
            _ if self.choices.chance(1, 3) => self.assumption(kind),
            _ => self.binder(Tag::Lam, &kind[0], |this, variable| {
                this.family(&this.context.open(kind, variable)?, budget - 1)
            }),
        }
    }

    /// A family of kind `type`.
    pub fn ty(&mut self, budget: i32) -> Built {
        let atoms = if budget > SMALL { when(budget < 3 * SMALL, 1) } else { 5 };
        self.one_of(&[
            (atoms, &|it| it.atom(budget)),
            (self.swarm.units.min(atoms), &|_| Ok(Tag::One.into())),
            (when(budget > 1, 4), &|it| it.dependent(Tag::Pi, budget)),
            (when(budget > 1, 2 * self.swarm.sums), &|it| it.dependent(Tag::Sigma, budget)),
        ])
    }

    /// A product or a sum.
    fn dependent(&mut self, tag: Tag, budget: i32) -> Built {
        let (domain, rest) = self.small_domain(budget)?;
        self.binder(tag, &domain, |this, variable| match this.choices.chance(1, 3) && rest < 6 {
            true => this.predicate(variable).or_else(|_| this.ty(rest)),
            false => this.ty(rest),
        })
    }

    /// A type that depends on this object.
    pub fn predicate(&mut self, index: &Term) -> Built {
        let kind = Term::new(Tag::Pi, [self.context.type_of(index)?, Tag::Type.into()]);
        if kind.size() + index.size() > LARGEST_PREDICATE {
            return self.atom(0);
        }
        let known = self.visible(|_, other| *other == kind);
        let family = self.pick_early(&known).map_or_else(|| self.assumption(&kind), Ok)?;
        Ok(Term::app(&family, index))
    }

    fn atom(&mut self, budget: i32) -> Built {
        let budget = budget.min(SMALL);
        let families = self.visible(|_, kind| {
            kind.ending() == Tag::Type && kind.size() as i32 <= 3 * budget.max(1) - 2
        });
        let is_new = self.choices.chance(1, 2 + 5 * families.len());
        match self.pick_early(&families).filter(|_| !is_new) {
            _ if budget > 1 && self.choices.chance(1, 2) => {
                let (index, _) = self.any_object(budget - 1)?;
                self.predicate(&index)
            }
            Some(head) => {
                let family = self.occurrence(&head, budget)?;
                self.saturate(family, budget - 1)
            }
            None => self.assumption(&Tag::Type.into()),
        }
    }

    /// A name with an argument for each of its parameters.
    pub fn occurrence(&mut self, head: &Term, budget: i32) -> Built {
        let (mut rest, mut arguments) = (self.declared(head), Vec::new());
        while rest.tag() == Tag::Given {
            let argument = self.inhabitant(&rest[0], budget / 3)?;
            rest = self.context.open(&rest, &argument)?;
            arguments.push(argument);
        }
        Ok(head.with(arguments))
    }

    /// A family or a constructor, applied until it is a type.
    pub fn saturate(&mut self, mut term: Term, mut budget: i32) -> Built {
        let mut kind = self.context.type_of(&term)?;
        while kind.tag() == Tag::Pi {
            let share = if kind[1].tag() == Tag::Pi { budget / 2 } else { budget };
            let argument = self.inhabitant(&kind[0], share)?;
            term = Term::app(&term, &argument);
            kind = self.context.open(&kind, &argument)?;
            budget -= share + 1;
        }
        Ok(term)
    }

    /// Something new with this classifier.
    pub fn assumption(&mut self, goal: &Term) -> Built {
        let swarm = self.swarm;
        let class = self.among(&[
            (3, Class::Constant),
            (when(self.ceiling >= Class::Meta, swarm.metas), Class::Meta),
            (
                when(
                    self.ceiling >= Class::Variable && goal.ending() != Tag::Type,
                    swarm.variables,
                ),
                Class::Variable,
            ),
        ])?;
        let mut extra = Vec::new();
        if class == Class::Meta && swarm.contexts && self.choices.chance(1, 2) {
            let variables = self.visible(|head, _| head.is(Class::Variable));
            extra.extend(self.pick_early(&variables));
        }
        self.assume(class, goal, &extra, None)
    }

    /// Whether two classifiers are equal. Most that are not differ at the head.
    pub fn matches(&self, ty: &Term, exposed: &Term) -> Built<bool> {
        let ty = self.context.whnf(ty)?;
        Ok(ty.head().tag() == exposed.head().tag() && self.context.same_classifier(&ty, exposed)?)
    }

    /// A name in scope that has the classifier, which is in weak-head normal form.
    pub fn known(&mut self, exposed: &Term) -> Option<Term> {
        let found = self.visible(|head, ty| {
            !head.is(Class::Constructor)
                && ty.tag() != Tag::Given
                && self.matches(ty, exposed).unwrap_or(false)
        });
        self.pick_early(&found)
    }

    pub fn object(&mut self, goal: &Term, budget: i32) -> Built {
        let exposed = self.context.whnf(goal)?;
        if self.makes(Mistake::Goal, 8) {
            return Ok(self.any_object(budget)?.0);
        } else if (budget <= 1 && self.choices.chance(7, 8)
            || budget < 4 && self.choices.chance(1, 3))
            && let Some(known) = self.known(&exposed)
        {
            return Ok(known);
        }
        let has_form = exposed.place().is_none() && exposed.tag() != Tag::App;
        let introduction =
            if exposed.tag() == Tag::One && budget > 3 { 1 } else { when(has_form, 8) };
        let assumption = when(budget < 4, if has_form { 1 } else { 2 }) + when(budget > 2, 3);
        self.one_of(&[
            (introduction, &|it| it.introduction(&exposed, budget)),
            (when(budget > 0, 3), &|it| {
                it.elimination(&exposed, budget).or_else(|_| it.by_assumption(goal, budget))
            }),
            (assumption, &|it| {
                it.by_assumption(goal, budget).or_else(|_| it.known(&exposed).ok_or(GaveUp))
            }),
            (when(budget > 2, self.swarm.redexes), &|it| {
                let (first, rest) = it.split(budget);
                let (argument, domain) = it.any_object(first)?;
                let domain = it.disguise_classifier(&domain)?;
                Ok(Term::app(
                    &it.binder(Tag::Lam, &domain, |it, _| it.object(goal, rest - 2))?,
                    &argument,
                ))
            }),
        ])
    }

    fn introduction(&mut self, exposed: &Term, budget: i32) -> Built {
        let (first, rest) = self.split(budget);
        match exposed.tag() {
            Tag::Pi => {
                let domain = self.disguise_classifier(&exposed[0])?;
                self.binder(Tag::Lam, &domain, |this, variable| {
                    this.object(&this.context.open(exposed, variable)?, budget - 2)
                })
            }
            Tag::Sigma => {
                let first = self.inhabitant(&exposed[0], first)?;
                let second = self.inhabitant(&self.context.open(exposed, &first)?, rest - 2)?;
                Ok(Term::new(Tag::Pair, [first, second, exposed.clone()]))
            }
            _ => Ok(Tag::Star.into()),
        }
    }

    /// A name in scope, under eliminations that lead to the goal.
    fn elimination(&mut self, exposed: &Term, budget: i32) -> Built {
        let wanted = exposed.head().tag();
        let leads = |ty: &Term| {
            let mut codomains =
                std::iter::successors(Some(ty), |ty| ty.tag().binds().then(|| ty.last()));
            codomains.any(|ty| {
                ty.head().tag() == wanted
                    || (ty.tag() == Tag::Sigma && ty[0].head().tag() == wanted)
            })
        };
        let heads = self.visible(|head, ty| {
            is_object(head, ty) && (budget < 4 || ty.tag().binds()) && leads(ty)
        });
        let head = self.pick_early(&heads).ok_or(GaveUp)?;
        let mut term = self.occurrence(&head, budget)?;
        let mut budget = budget;
        while !self.matches(&self.context.type_of(&term)?, exposed)? {
            term = self.eliminate(&term, &mut budget)?;
        }
        Ok(term)
    }

    /// The object under one more application or projection.
    fn eliminate(&mut self, term: &Term, budget: &mut i32) -> Built {
        let ty = self.context.whnf(&self.context.type_of(term)?)?;
        *budget -= 1;
        match ty.tag() {
            Tag::Pi => {
                let share = if ty[1].tag() == Tag::Pi { *budget / 2 } else { *budget };
                *budget -= share;
                Ok(Term::app(term, &self.inhabitant(&ty[0], share)?))
            }
            Tag::Sigma => {
                Ok(term.under(if self.choices.chance(2, 3) { Tag::Second } else { Tag::First }))
            }
            _ => Err(GaveUp),
        }
    }

    /// Something new, under eliminations that lead to the goal.
    fn by_assumption(&mut self, goal: &Term, budget: i32) -> Built {
        let goal = &self.disguise_classifier(goal)?;
        self.one_of(&[
            (when(budget < 4, 4), &|it| it.assumption(goal)),
            // `f M`, for `f : A → B`
            (when(budget > 1, 6), &|it| {
                let (first, rest) = if budget > 8 { it.split(budget) } else { (budget - 2, 0) };
                let (argument, domain) = it.any_object(first)?;
                let product = Term::new(Tag::Pi, [it.disguise_classifier(&domain)?, goal.clone()]);
                Ok(Term::app(&it.by_assumption(&product, rest - 2)?, &argument))
            }),
            // `f M : p M`, for `f : Πx:A. p x`
            (when(goal.tag() == Tag::App, 2), &|it| {
                let domain = it.context.type_of(&goal[1])?;
                let product =
                    it.binder(Tag::Pi, &domain, |_, index| Ok(Term::app(&goal[0], index)))?;
                Ok(Term::app(&it.assumption(&product)?, &goal[1]))
            }),
            // A projection of a pair.
            (when(budget > 0, self.swarm.sums / 2), &|it| {
                let mut parts = [goal.clone(), it.ty(0)?];
                let projection = it.projection(&mut parts);
                Ok(it.by_assumption(&Term::new(Tag::Sigma, parts), budget - 2)?.under(projection))
            }),
        ])
    }

    /// Perhaps exchanges the parts of a pair, and returns the projection to the one that was first.
    pub fn projection(&mut self, parts: &mut [Term; 2]) -> Tag {
        if !self.choices.chance(1, 2) {
            return Tag::First;
        }
        parts.reverse();
        Tag::Second
    }

    /// An object with its type.
    pub fn any_object(&mut self, budget: i32) -> Built<(Term, Term)> {
        self.context.spend(RULE_WORK)?;
        let heads =
            self.visible(|head, ty| is_object(head, ty) && (budget < 6 || ty.tag().binds()));
        let (first, rest) = self.split(budget);
        let term = self.one_of(&[
            (when(!heads.is_empty(), 6), &|it| it.neutral(&heads, budget)),
            (2, &|it| {
                let ty = it.ty((budget / 3).clamp(0, SMALL) + 1)?;
                it.object(&ty, budget - ty.size() as i32 / 2)
            }),
            (when(budget > 2, 1), &|it| {
                let domain = it.ty(first.min(4))?;
                it.binder(Tag::Lam, &domain, |it, _| Ok(it.any_object(rest.max(budget - 5))?.0))
            }),
            (when(budget > 2, self.swarm.redexes), &|it| {
                let (argument, domain) = it.any_object(first)?;
                let function =
                    it.binder(Tag::Lam, &domain, |it, _| Ok(it.any_object(rest - 2)?.0))?;
                Ok(Term::app(&function, &argument))
            }),
            // Something of a dependent type, eliminated.
            (when(budget > 1, 1 + self.swarm.sums), &|it| {
                let tag = it.among(&[(1, Tag::Pi), (it.swarm.sums, Tag::Sigma)])?;
                let domain = it.ty(first.min(4))?;
                let ty = it.binder(tag, &domain, |it, variable| it.predicate(variable))?;
                let whole = it.object(&ty, rest - 3)?;
                it.eliminate(&whole, &mut first.clone())
            }),
        ])?;
        let ty = self.context.type_of(&term)?;
        Ok((term, ty))
    }

    /// One of the names, under a few eliminations.
    fn neutral(&mut self, heads: &[Term], mut budget: i32) -> Built {
        let head = self.pick_early(heads).ok_or(GaveUp)?;
        let mut term = self.occurrence(&head, budget)?;
        while budget > 0 && self.choices.chance(3, 4) {
            term = self.eliminate(&term, &mut budget).unwrap_or(term);
        }
        Ok(term)
    }
}
