//! Type-directed equality by substitution.

use super::{Mistake, Plain};
use lemmafuzz_reference::lf::Context;
use lemmafuzz_reference::lf::patterns::same_spine;
use lemmafuzz_syntax::lf::{Class, Tag, Term};
use lemmafuzz_syntax::{OutOfFuel, deep};

impl Plain {
    /// Precondition: both terms have the classifier.
    pub(super) fn equal(
        &self,
        context: &Context,
        left: &Term,
        right: &Term,
        ty: &Term,
    ) -> Result<bool, OutOfFuel> {
        let (left, right, ty) = (context.whnf(left)?, context.whnf(right)?, context.whnf(ty)?);
        // Without η, a function or a pair is still taken apart if both sides are written as one.
        let is_written = |tag| left.tag() == tag && right.tag() == tag;
        let has_eta = |fault| !self.has(fault) && !self.has(Mistake::NoEta);
        deep(|| match ty.tag() {
            Tag::One if has_eta(Mistake::NoUnitEta) => Ok(true),
            Tag::Pi if has_eta(Mistake::NoFunctionEta) || is_written(Tag::Lam) => {
                let (inner, variable) = context.entering(&ty);
                let result = context.open(&ty, &variable)?;
                self.equal(
                    &inner,
                    &Term::app(&left, &variable),
                    &Term::app(&right, &variable),
                    &result,
                )
            }
            Tag::Sigma if has_eta(Mistake::NoPairEta) || is_written(Tag::Pair) => {
                let parts =
                    |tag, ty: &Term| self.equal(context, &left.under(tag), &right.under(tag), ty);
                Ok(parts(Tag::First, &ty[0])?
                    && parts(Tag::Second, &context.open(&ty, &left.under(Tag::First))?)?)
            }
            _ => self.alike(context, &left, &right),
        })
    }

    /// Equality of classifiers, and of terms that η does not apply to.
    pub(super) fn alike(
        &self,
        context: &Context,
        left: &Term,
        right: &Term,
    ) -> Result<bool, OutOfFuel> {
        let (left, right) = (context.whnf(left)?, context.whnf(right)?);
        if left == right || !same_spine(&left, &right) {
            return Ok(left == right);
        } else if left.tag().binds() {
            let (inner, variable) = context.entering(&left);
            let bodies = || {
                self.alike(
                    &inner,
                    &context.open(&left, &variable)?,
                    &context.open(&right, &variable)?,
                )
            };
            return deep(|| Ok(self.alike(context, &left[0], &right[0])? && bodies()?));
        }
        let ignored = left.head().is(Class::Meta) && self.has(Mistake::SubstitutionsIgnored);
        let pairs = context.arguments(&left)?.into_iter().zip(context.arguments(&right)?);
        for ((left, ty), (right, _)) in
            pairs.skip(if ignored { left.head().children().len() } else { 0 })
        {
            if !self.equal(context, &left, &right, &ty)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
