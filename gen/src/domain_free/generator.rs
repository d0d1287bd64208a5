//! Whole cases: well-typed claims and near misses.

use super::lifting::lift;

use super::edits::{Edits, is_decidable};
use super::paradox::with_divergence;
use super::{fuel_for, shrink::declaration_as_claim};
use crate::walk::Walk;
use crate::{Choices, pts};
use lemmafuzz_reference::domain_free::Kernel;
use lemmafuzz_syntax::domain_free::Case;
use lemmafuzz_syntax::pts::{Case as Annotated, System};

/// The least size at which a case is now and then given the paradox as well.
const ROOM_FOR_PARADOX: usize = 20;

/// A case, and the judgment of `star` that it is the erasure of, if it still is one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Drawn {
    /// The declarations and the claim, all β-normal.
    pub case: Case,
    /// The judgment, whose redexes and domains are in place.
    pub origin: Option<Annotated>,
}

impl From<Case> for Drawn {
    fn from(case: Case) -> Self {
        Self { case, origin: None }
    }
}

/// Generates cases.
pub struct Generator(pts::Generator);

impl Default for Generator {
    fn default() -> Self {
        let star = System::named("star").expect("`star` is built in");
        Self(pts::Generator::new(&star, false))
    }
}

impl Generator {
    /// The system `star`.
    pub fn star(&self) -> &System {
        self.0.system()
    }

    /// A case whose claim holds, of about `size` nodes on average, unless this attempt gives up.
    pub fn well_typed(&self, choices: &mut Choices<'_>, size: usize) -> Option<Drawn> {
        let diverges = size >= ROOM_FOR_PARADOX && choices.chance(1, 32);
        let drawn =
            self.erased(self.0.well_typed(choices, if diverges { size / 8 } else { size })?)?;
        Some(if diverges { with_divergence(drawn.case, choices).into() } else { drawn })
    }

    /// A case whose declarations are well typed, and whose claim is close to one that holds.
    pub fn near_miss(&self, choices: &mut Choices<'_>, size: usize) -> Option<Drawn> {
        let mut drawn = match choices.chance(1, 2) {
            true => self.erased(self.0.near_miss(choices, size)?)?,
            false => {
                let case = self.erased(self.0.well_typed(choices, size)?)?.case;
                Walk::new(Edits(&case)).mutated(choices)?.into()
            }
        };
        let case = &drawn.case;
        let mut reference = Kernel::new(fuel_for(case.size()));
        let wrong = case.context.iter().position(|entry| reference.declare(entry).is_err());
        if let Some(level) = wrong {
            drawn = declaration_as_claim(case, level).into();
        }
        is_decidable(&drawn.case).then_some(drawn)
    }

    /// The case that a judgment of `star` gives.
    pub fn erased(&self, origin: Annotated) -> Option<Drawn> {
        Some(Drawn { case: lift(self.star(), &origin)?, origin: Some(origin) })
    }
}
