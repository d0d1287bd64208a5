//! Algorithmic equality `⊢ t ∼ t′`.

use super::evaluate::{Heap, Value};
use crate::lazy::Thunk;
use lemmafuzz_syntax::OutOfFuel;

impl Heap {
    /// Whether two closures under `depth` variables are equal. An infinite derivation runs out of fuel.
    ///
    /// ```text
    /// t₁ ⟶w t₁′   t₁′ ∼ t₂                           n ∼ n′   u ∼ u′         t ∼ t′          A ∼ A′   B ∼ B′
    /// ────────────────────    ─────    ───────────    ───────────────    ────────────    ───────────────────
    ///       t₁ ∼ t₂           x ∼ x    Type ∼ Type      n u ∼ n′ u′      λx t ∼ λx t′    Πx:A. B ∼ Πx:A′. B′
    /// ```
    ///
    /// The first rule has a mirror image. Beyond the paper's rules, a closure is equal to itself unevaluated.
    pub fn convertible(
        &mut self,
        left: Thunk,
        right: Thunk,
        depth: u32,
    ) -> Result<bool, OutOfFuel> {
        let (mut next, mut later) = (Some((left, right, depth)), Vec::new());
        while let Some((left, right, depth)) = next.take().or_else(|| later.pop()) {
            if left == right {
                continue;
            }
            self.spend_holding(1, later.capacity() * size_of::<(Thunk, Thunk, u32)>())?;
            let bodies = match (self.force(left)?, self.force(right)?) {
                (Value::Type, Value::Type) => continue,
                (Value::Generic(one), Value::Generic(two)) if one == two => continue,
                (Value::Applied(one, first), Value::Applied(two, second)) => {
                    later.push((first, second, depth));
                    next = Some((one, two, depth));
                    continue;
                }
                (Value::Function(one, first), Value::Function(two, second)) => {
                    [(one, first), (two, second)]
                }
                (Value::Product(one, first, from), Value::Product(two, second, other)) => {
                    next = Some((from, other, depth));
                    [(one, first), (two, second)]
                }
                _ => return Ok(false),
            };
            self.spend(2)?;
            let generic = self.evaluated(Value::Generic(depth));
            let [one, two] = bodies.map(|(binder, inside)| self.instance(&binder, inside, generic));
            later.push((one, two, depth + 1));
        }
        Ok(true)
    }
}
