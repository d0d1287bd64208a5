//! Pattern unification, over the reference's moves.

use super::{Mistake, Plain};
use lemmafuzz_reference::lf::Context;
use lemmafuzz_reference::lf::patterns::Obstacle;
use lemmafuzz_syntax::lf::{Class, Solution, Solvability, Term};
use lemmafuzz_syntax::{OutOfFuel, deep};

impl Plain {
    pub(super) fn solve(&self, context: &mut Context) -> Result<Solvability, OutOfFuel> {
        context.solve_by(&mut |context, equation| {
            self.unify(context, &equation[0], &equation[1], &equation[2])
        })
    }

    /// Drops the assignments that all but the last equation make.
    pub(super) fn forget_earlier(
        &self,
        context: &Context,
        equations: &[Term],
        solution: &mut Solution,
    ) -> Result<(), OutOfFuel> {
        let mut earlier = context.clone();
        earlier.constrain(&equations[..equations.len().max(1) - 1]);
        self.solve(&mut earlier)?;
        let earlier = earlier.solution(context).assignments;
        solution.assignments.retain(|(place, _)| earlier.iter().all(|(other, _)| other != place));
        Ok(())
    }

    fn unify(
        &self,
        context: &mut Context,
        left: &Term,
        right: &Term,
        ty: &Term,
    ) -> Result<Solvability, OutOfFuel> {
        let (left, right, ty) = (&context.whnf(left)?, &context.whnf(right)?, &context.whnf(ty)?);
        if self.equal(context, left, right, ty)? {
            return Ok(Solvability::Solved);
        }
        let again = |context: &mut Context| deep(|| self.unify(context, left, right, ty));
        let (is_base, is_later) = (!ty.tag().binds(), left.head().place() >= right.head().place());
        for (meta, other) in
            if is_later { [(left, right), (right, left)] } else { [(right, left), (left, right)] }
        {
            match (meta.is(Class::Meta) && meta.tag() != other.head().tag())
                .then(|| self.assign(context, meta, other, ty))
                .transpose()?
            {
                Some(None) => return again(context),
                Some(Some(Solvability::Solved)) => return Ok(Solvability::Solved),
                Some(Some(Solvability::False)) if is_base => return Ok(Solvability::False),
                _ => {}
            }
        }
        let flexible = Vec::from_iter(
            [left, right].into_iter().filter(|side| is_base && side.head().is(Class::Meta)),
        );
        for side in &flexible {
            if side.head() != *side && context.lower(side.head())? {
                return again(context);
            }
        }
        if flexible.len() == 2 && left.tag() == right.tag() && context.intersect(left, right)? {
            return Ok(Solvability::Solved);
        } else if !flexible.is_empty()
            || (context.is_flexible(ty)? && !self.has(Mistake::RigidAtAnyType))
        {
            return Ok(Solvability::Open);
        }
        deep(|| {
            context.decompose(left, right, ty, &mut |context, left, right, ty| {
                self.unify(context, left, right, ty)
            })
        })
    }

    fn assign(
        &self,
        context: &mut Context,
        meta: &Term,
        other: &Term,
        ty: &Term,
    ) -> Result<Option<Solvability>, OutOfFuel> {
        let atoms = match context.pattern(meta)? {
            Some(atoms) => atoms.concat(),
            None if self.has(Mistake::NonPattern) => {
                context.atoms(meta)?.into_iter().flatten().flatten().collect()
            }
            None => return Ok(Some(Solvability::Open)),
        };
        let other = context.canonical(other, ty)?;
        let mut obstacles = context.obstacles(meta, &atoms, &other)?;
        obstacles.retain(|obstacle| match obstacle {
            Obstacle::Occurs(_) => !self.has(Mistake::NoOccursCheck),
            _ => !self.has(Mistake::NoScopeCheck),
        });
        if !obstacles.is_empty() {
            return context.overcome(&obstacles);
        }
        context.assign(meta, context.replace(&other, &atoms)?);
        Ok(Some(Solvability::Solved))
    }
}
