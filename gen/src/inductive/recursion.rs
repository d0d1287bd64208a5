//! Applications of recursors.

use super::builder::{Builder, product};
use lemmafuzz_reference::inductive::Role;
use lemmafuzz_reference::inductive::levels::is_always_zero;
use lemmafuzz_reference::inductive::substitution::{close, replace};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::name::child;
use lemmafuzz_syntax::inductive::{Binder, Kind, Level, Term};

/// What a recursor is applied to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Major {
    /// A constructor.
    Constructed,
    /// A variable of the type that a constructor has.
    LikeConstructor,
    /// A variable, at indices that are variables too.
    Unrelated,
    /// Any term.
    Any,
}

/// The type with each application of a constant function, such as a motive, replaced by that function's value.
fn without_redexes(ty: &Term) -> Term {
    replace(ty, &mut |part| {
        let (head, arguments) = part.spine();
        let body = arguments.iter().try_fold(head, |function, _| match function.kind() {
            Kind::Binding(Binder::Lambda, _, _, body) => Some(body),
            _ => None,
        })?;
        (!arguments.is_empty() && body.loose() == 0).then(|| body.clone())
    })
}

impl Builder<'_, '_> {
    /// A recursor of this type's block with all its arguments. It has the type `goal`, if one is given.
    pub(super) fn recursion(
        &mut self,
        name: &Name,
        goal: Option<&Term>,
        major: Major,
        depth: usize,
    ) -> Option<Term> {
        let inductive = self.kernel.get(name)?;
        let Role::Inductive(family) = &inductive.role else { return None };
        let recursor = match self
            .choices
            .below(2 * family.nested as usize)
            .checked_sub(family.nested as usize)
        {
            Some(nested) if family.nested > 0 => {
                child(&family.all[0], &format!("rec_{}", nested + 1))
            }
            _ => child(name, "rec"),
        };
        let declared = self.kernel.get(&recursor)?;
        let Role::Recursor(shape) = &declared.role else { return None };
        let is_large =
            declared.header.level_parameters.len() > inductive.header.level_parameters.len();
        let result = match goal {
            Some(goal) => Some(goal.clone()),
            None if is_large && self.choices.chance(2, 3) => self.data_type(0),
            None => None,
        };
        let level = match &result {
            Some(result) => self.kernel.level_of(result).ok()?,
            None if is_large => self.level_parameter().unwrap_or(Level::number(1)),
            None => Level::Zero,
        };
        if !is_large && !is_always_zero(&level) {
            return None;
        }
        let own = self.at_some_levels(name)?;
        let levels =
            is_large.then_some(level).into_iter().chain(own.kind().levels().iter().cloned());
        let (motives, minors) =
            (shape.parameters as usize, (shape.parameters + shape.motives) as usize);
        let prefix = self.apply(
            &Term::constant(recursor, levels),
            shape.prefix(),
            |it, position, domain| match &result {
                _ if position < motives => it.term(domain, 0),
                Some(result) if position < minors => {
                    let (variables, _) = it.kernel.telescope(domain).ok()?;
                    Some(close(Binder::Lambda, &variables, result))
                }
                None if position < minors => it.assume(domain),
                // A minor premise that is a variable shows every argument that it gets.
                _ if !it.local.is_closed && it.choices.chance(1, 2) => {
                    it.assume(&without_redexes(domain))
                }
                _ => it.term(&without_redexes(domain), depth.saturating_sub(1)),
            },
        )?;
        self.with_major(&prefix, shape.indices as usize, major, depth)
    }

    /// The recursor, which has its minor premises, applied to indices and a major premise.
    fn with_major(
        &mut self,
        prefix: &Term,
        indices: usize,
        major: Major,
        depth: usize,
    ) -> Option<Term> {
        if matches!(major, Major::Unrelated | Major::Any) {
            return self.apply(prefix, indices + 1, |it, _, domain| {
                if major == Major::Any { it.term(domain, depth) } else { it.assume(domain) }
            });
        }
        let ty = self.type_of(prefix)?;
        let ty = std::iter::successors(Some(&ty), |ty| Some(product(ty)?.1)).nth(indices)?;
        let (head, arguments) = product(ty)?.0.spine();
        let family = head.apply(arguments[..arguments.len().checked_sub(indices)?].iter().copied());
        let value = self.constructed(&family, depth.max(1))?;
        let ty = self.type_of(&value)?;
        let value = match major {
            Major::Constructed => self.sometimes_disguised(value, 8)?,
            _ => self.assume(&ty)?,
        };
        let (_, arguments) = ty.spine();
        Some(
            prefix
                .apply(arguments[arguments.len().checked_sub(indices)?..].iter().copied())
                .apply([&value]),
        )
    }
}
