//! Decides each claim of a file as soon as it is parsed, and then drops it.

use super::{Reporter, Stop};
use lemmafuzz_syntax::{Span, SyntaxError};

/// What a claim means for the rest of its file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// It binds this many names, which have no values.
    Assumes(u32),
    Defines,
    Checks,
    Rejects,
}

/// The kernels of one calculus, at work on one file.
pub trait Decider {
    type Claim;

    fn effect(claim: &Self::Claim) -> (Span, Effect);

    /// Decides a claim, and for `eval`, prints the normal form of a term that is checked.
    fn claim(&mut self, claim: &Self::Claim) -> Result<(), Stop>;

    /// The type of a claim's term, if it can be shown. Precondition: nothing is declared.
    fn type_of(&mut self, claim: &Self::Claim) -> Option<String>;

    /// Prints the normal form of the variable with this index.
    fn evaluate_variable(&mut self, definition: Span, index: u32) -> Result<(), Stop>;
}

impl Reporter<'_> {
    /// Does the job. `is_bare` says whether the claim just read is the one term of its file.
    pub fn stream<D: Decider, Claims: Iterator<Item = Result<D::Claim, SyntaxError>>>(
        &self,
        mut claims: Claims,
        is_bare: fn(&Claims) -> bool,
        mut decider: D,
    ) -> Result<(), Stop> {
        let (mut unreadable, mut bare, mut has_check, mut definition) = (None, None, false, None);
        let mut readable = std::iter::from_fn(|| {
            let claim =
                claims.next()?.map_err(|it| unreadable = Some(self.unreadable(&it))).ok()?;
            let is_needed = matches!(D::effect(&claim).1, Effect::Assumes(_) | Effect::Defines);
            Some(((claim, is_bare(&claims)), is_needed))
        });
        let count = self.decide(&mut readable, |(claim, is_bare)| {
            decider.claim(&claim)?;
            match D::effect(&claim) {
                (_, Effect::Assumes(names)) => {
                    definition = definition.map(|(span, index)| (span, index + names));
                }
                (span, Effect::Defines) => definition = Some((span, 0)),
                (_, effect) => has_check |= effect == Effect::Checks,
            }
            bare = is_bare.then_some(claim);
            Ok(())
        });
        // A syntax error counts even where checking has stopped before it.
        readable.for_each(drop);
        let count = unreadable.map_or(count, Err)?;
        match (bare, definition) {
            (Some(claim), _) => self.well_typed(|| decider.type_of(&claim)),
            _ if has_check || !self.evaluates() => self.all_hold(count),
            (_, Some((span, index))) => decider.evaluate_variable(span, index),
            _ => Err(self.nothing_to_evaluate()),
        }
    }
}
