//! The constraint solver (section 3).

use super::machine::{Machine, Step, Value};
use super::reduce::Fueled;
use lemmafuzz_syntax::lf::{Class, Solvability, Tag};

impl Machine {
    /// Solves the pending constraints as far as it can, and leaves the rest pending.
    pub fn solve(&mut self) -> Fueled<Solvability> {
        loop {
            let before = self.trail.len();
            for equation @ [left, right, ty] in std::mem::take(&mut self.pending) {
                match self.unify(left, right, ty)? {
                    Solvability::Solved => {}
                    Solvability::Open => self.pending.push(equation),
                    Solvability::False => return Ok(Solvability::False),
                }
            }
            if self.pending.is_empty() {
                return Ok(Solvability::Solved);
            } else if self.trail.len() == before {
                return Ok(Solvability::Open);
            }
        }
    }

    fn is_flexible(&self, value: Value) -> bool {
        matches!(self.tag(value), Tag::Free(Class::Meta, _))
    }

    /// Precondition: both values have the classifier.
    fn unify(&mut self, left: Value, right: Value, ty: Value) -> Fueled<Solvability> {
        if left == right {
            return Ok(Solvability::Solved);
        }
        let (left, right, ty) = (self.force(left)?, self.force(right)?, self.force(ty)?);
        self.nested(|machine| {
            match [left, right, ty].into_iter().any(|it| machine.is_flexible(it)) {
                true if machine.equal(left, right, ty)? => Ok(Solvability::Solved),
                true => machine.flexible(left, right, ty),
                false => machine.rigid(left, right, ty),
            }
        })
    }

    /// A side or the classifier has a metavariable at its head.
    fn flexible(&mut self, left: Value, right: Value, ty: Value) -> Fueled<Solvability> {
        let (is_base, same_head) = (!self.tag(ty).binds(), self.tag(left) == self.tag(right));
        let place = |value| self.neutral(value).map(|(place, _)| place);
        // The later metavariable is tried first, so that a branch's own ones go.
        let (later, earlier) =
            if place(left) < place(right) { (right, left) } else { (left, right) };
        for (meta, other) in [(later, earlier), (earlier, later)] {
            if !same_head && self.bare_meta(meta).is_some() {
                match self.abstracting(meta, other, ty)? {
                    None => return self.unify(left, right, ty),
                    Some(Solvability::Solved) => return Ok(Solvability::Solved),
                    // At Σ or Π, an occurrence is no proof: `u ≐ ⟨z, π₂ u⟩` has solutions.
                    Some(Solvability::False) if is_base => return Ok(Solvability::False),
                    Some(_) => {}
                }
            }
        }
        if !is_base {
            return self.rigid(left, right, ty);
        }
        for side in [left, right] {
            if let (Tag::Free(Class::Meta, place), None) = (self.tag(side), self.bare_meta(side))
                && self.lower(place)?
            {
                return self.unify(left, right, ty);
            }
        }
        Ok(if same_head && self.intersect(left, right)? {
            Solvability::Solved
        } else {
            Solvability::Open
        })
    }

    /// Takes both sides apart, by their classifier or by their heads.
    fn rigid(&mut self, left: Value, right: Value, ty: Value) -> Fueled<Solvability> {
        let (mut lefts, mut rights) = (Vec::new(), Vec::new());
        match self.tag(ty) {
            Tag::One => {}
            Tag::Pi => {
                let variable = self.variable(ty);
                let result = self.body(ty, variable);
                lefts.push((self.apply(left, variable)?, result));
                rights.push((self.apply(right, variable)?, result));
            }
            Tag::Sigma => {
                lefts.extend(self.components(left, ty)?);
                rights.extend(self.components(right, ty)?);
            }
            _ if self.tag(left) != self.tag(right) || !self.same_steps(left, right) => {
                return Ok(Solvability::False);
            }
            _ if self.tag(left).binds() => {
                let (one, two) = (self.child(left, 0), self.child(right, 0));
                match self.unify(one, two, ty)? {
                    Solvability::Solved => {}
                    outcome => return Ok(outcome),
                }
                let variable = self.variable(left);
                lefts.push((self.body(left, variable), ty));
                rights.push((self.body(right, variable), ty));
            }
            _ => drop((self.arguments(left, &mut lefts)?, self.arguments(right, &mut rights)?)),
        }
        let mut is_open = false;
        for ((left, one), (right, two)) in lefts.into_iter().zip(rights) {
            // Past a part that is left open, the types may differ until it is solved.
            if !is_open || self.structural(one, two)? {
                match self.unify(left, right, one)? {
                    Solvability::False => return Ok(Solvability::False),
                    outcome => is_open |= outcome == Solvability::Open,
                }
            }
        }
        Ok(if is_open { Solvability::Open } else { Solvability::Solved })
    }

    /// Whether two values are under the same sequence of applications and projections.
    fn same_steps(&self, mut left: Value, mut right: Value) -> bool {
        loop {
            let step = |value| self.neutral(value).map(|(_, step)| step);
            (left, right) = match (step(left), step(right)) {
                (Some(Step::Apply(left, _)), Some(Step::Apply(right, _))) => (left, right),
                (Some(Step::Project(one, left)), Some(Step::Project(two, right))) if one == two => {
                    (left, right)
                }
                (Some(Step::Root(_)), Some(Step::Root(_))) | (None, None) => return true,
                _ => return false,
            };
        }
    }
}
