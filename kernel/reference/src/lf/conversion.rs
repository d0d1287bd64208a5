//! Builds derivations of equality: by extensionality down to a base type, and there by weak-head reduction.

use super::rules::{self, Concluded};
use super::search::Search;
use super::{Context, Derivation};
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::lf::{Failure, Problem, Tag, Term};

/// A derivation, or nothing if the terms differ.
type Compared = Result<Option<Derivation>, Failure>;

/// Leaves the function if the terms differ.
macro_rules! equal {
    ($compared:expr) => {
        match $compared? {
            Some(derivation) => derivation,
            None => return Ok(None),
        }
    };
}

impl Search {
    /// The same subject at another classifier.
    pub fn convert(&mut self, subject: &Derivation, ty: &Term) -> Concluded {
        if subject.ty == *ty {
            return Ok(subject.clone());
        }
        match self.classifiers(&subject.context, &subject.ty, ty)? {
            Some(types) => rules::conversion(subject, &types),
            None => Err(Failure::rejected(Problem::Mismatch, [&subject.left, &subject.ty, ty])),
        }
    }

    /// The same subject, with its classifier in weak-head normal form.
    pub fn expose(&mut self, subject: &Derivation) -> Concluded {
        match self.reduce(&subject.context, &subject.ty)? {
            Some(types) => rules::conversion(subject, &types),
            None => Ok(subject.clone()),
        }
    }

    fn classifiers(&mut self, context: &Context, left: &Term, right: &Term) -> Compared {
        if [left, right].iter().any(|side| matches!(side.tag(), Tag::Kind | Tag::Box)) {
            return Ok(None);
        }
        let sort = self.infer(context, left)?.ty.clone();
        if self.infer(context, right)?.ty != sort {
            return Ok(None);
        }
        self.equal(context, left, right, &sort)
    }

    /// `⊢ term ≡ N : A` for one step of weak-head reduction, if there is one.
    pub fn step(&mut self, context: &Context, term: &Term) -> Compared {
        context.spend(1)?;
        deep(|| match (term.tag(), term.children().first().map(Term::tag)) {
            (Tag::App, Some(Tag::Lam)) => {
                let [domain, body] = self.binder(context, &term[0])?;
                rules::beta(&domain, &body, &self.check(context, &term[1], &domain.left)?).map(Some)
            }
            (tag @ (Tag::First | Tag::Second), Some(Tag::Pair)) => {
                rules::pair_beta(tag, &self.infer(context, &term[0])?).map(Some)
            }
            (tag @ (Tag::App | Tag::First | Tag::Second), _) => {
                let inner = equal!(self.step(context, &term[0]));
                let inner = self.expose(&inner)?;
                match tag {
                    Tag::App => rules::application(
                        tag,
                        &inner,
                        &self.check(context, &term[1], &inner.ty[0])?,
                    ),
                    _ => rules::projection(tag, &inner),
                }
                .map(Some)
            }
            _ if context.definition(term).is_some() => {
                rules::unfolding(&self.infer(context, term)?).map(Some)
            }
            _ => Ok(None),
        })
    }

    /// `⊢ term ≡ N : A` for the weak-head normal form `N`, unless that is the term itself.
    fn reduce(&mut self, context: &Context, term: &Term) -> Compared {
        let mut chain = equal!(self.step(context, term));
        while let Some(step) = self.step(context, chain.other())? {
            chain = self.join(&chain, &step)?;
        }
        Ok(Some(chain))
    }

    fn join(&mut self, first: &Derivation, second: &Derivation) -> Concluded {
        rules::transitivity(first, &self.convert(second, &first.ty)?)
    }

    /// `⊢ left ≡ right : ty`. Precondition: both have that classifier.
    pub fn equal(&mut self, context: &Context, left: &Term, right: &Term, ty: &Term) -> Compared {
        if left == right {
            return self.check(context, left, ty).map(Some);
        }
        let key = (context.clone(), [left, right, ty].map(Term::clone));
        if let Some(known) = self.equations.get(&key) {
            return Ok(Some(known.clone()));
        }
        let found = equal!(deep(|| self.directed(context, left, right, ty)));
        self.equations.insert(key, found.clone());
        Ok(Some(found))
    }

    /// [`equal`](Self::equal), with no short cut for terms that are the same.
    pub fn directed(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        ty: &Term,
    ) -> Compared {
        let exposed = context.whnf(ty)?;
        let forms = [left.tag(), right.tag()];
        let found = match exposed.tag() {
            Tag::Pi if forms == [Tag::Lam; 2] => {
                let domain = equal!(self.classifiers(context, &left[0], &right[0]));
                let (inner, variable) = self.enter(context, left);
                let [left, right, ty] =
                    [left, right, &exposed].map(|it| context.open(it, &variable));
                rules::abstraction(
                    Tag::Lam,
                    &domain,
                    &equal!(self.equal(&inner, &left?, &right?, &ty?)),
                )?
            }
            Tag::Sigma if forms == [Tag::Pair; 2] && left[2] == right[2] => {
                let (sum, rest) =
                    (self.infer(context, &left[2])?, context.open(&left[2], &left[0])?);
                let first = equal!(self.equal(context, &left[0], &right[0], &left[2][0]));
                let second = equal!(self.equal(context, &left[1], &right[1], &rest));
                rules::pair(Tag::Pair, &sum, &first, &second)?
            }
            tag @ (Tag::Pi | Tag::Sigma | Tag::One) => {
                let one = self.check(context, left, &exposed)?;
                let two = self.check(context, right, &exposed)?;
                if tag == Tag::Pi {
                    let (inner, variable) = self.enter(context, &exposed);
                    let [left, right] = [left, right].map(|side| Term::app(side, &variable));
                    let result = context.open(&exposed, &variable)?;
                    let applied = equal!(self.equal(&inner, &left, &right, &result));
                    rules::function_extensionality(&one, &two, &applied)?
                } else if tag == Tag::Sigma {
                    let parts = |tag| [left, right].map(|side| side.under(tag));
                    let ([left_first, right_first], [left, right]) =
                        (parts(Tag::First), parts(Tag::Second));
                    let first = equal!(self.equal(context, &left_first, &right_first, &exposed[0]));
                    let rest = context.open(&exposed, &left_first)?;
                    let second = equal!(self.equal(context, &left, &right, &rest));
                    rules::pair_extensionality([&one, &two], &first, &second)?
                } else {
                    rules::unit_extensionality(&one, &two)?
                }
            }
            _ => {
                let (one, two) = (self.reduce(context, left)?, self.reduce(context, right)?);
                let left = one.as_ref().map_or(left, |it| it.other());
                let right = two.as_ref().map_or(right, |it| it.other());
                let mut found = equal!(self.structural(context, left, right));
                if let Some(one) = &one {
                    found = self.join(one, &found)?;
                }
                if let Some(two) = &two {
                    found = self.join(&found, &rules::symmetry(two)?)?;
                }
                found
            }
        };
        self.convert(&found, ty).map(Some)
    }

    /// Compares two terms in weak-head normal form by congruence.
    fn structural(&mut self, context: &Context, left: &Term, right: &Term) -> Compared {
        let tag = left.tag();
        deep(|| match tag {
            _ if tag != right.tag() => Ok(None),
            Tag::Free(..) => {
                let mut arguments = Vec::new();
                for (index, ty) in
                    context.classifiers(left)?[..left.children().len()].iter().enumerate()
                {
                    arguments.push(equal!(self.equal(context, &left[index], &right[index], ty)));
                }
                rules::name(context, left, &arguments).map(Some)
            }
            Tag::App | Tag::First | Tag::Second => {
                let inner = equal!(self.structural(context, &left[0], &right[0]));
                let inner = self.expose(&inner)?;
                if tag != Tag::App {
                    return rules::projection(tag, &inner).map(Some);
                }
                let argument = equal!(self.equal(context, &left[1], &right[1], &inner.ty[0]));
                rules::application(tag, &inner, &argument).map(Some)
            }
            Tag::Pi | Tag::Sigma => {
                let domain = equal!(self.classifiers(context, &left[0], &right[0]));
                let (inner, variable) = self.enter(context, left);
                let (left, right) =
                    (context.open(left, &variable)?, context.open(right, &variable)?);
                rules::formation(tag, &domain, &equal!(self.classifiers(&inner, &left, &right)))
                    .map(Some)
            }
            _ => self.infer(context, left).map(Some),
        })
    }
}
