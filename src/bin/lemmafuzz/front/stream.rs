//! Decides each claim of a file as soon as it is parsed, and then drops it.

use super::reporter::Hint;
use super::{Reporter, Stop};
use crate::output::complain;
use lemmafuzz_syntax::{Span, SyntaxError};

/// The most errors that are shown for one file.
const MAX_ERRORS: usize = 20;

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

    const HINT: Hint = |_, _| None;

    fn effect(claim: &Self::Claim) -> (Span, Effect);

    /// Decides a claim, and for `eval`, prints the normal form of a term that is checked.
    fn claim(&mut self, claim: &Self::Claim) -> Result<(), Stop>;

    /// The type of a claim's term, if it can be shown. Precondition: nothing is declared.
    fn type_of(&mut self, claim: &Self::Claim) -> Option<String>;

    /// Prints the normal form of the variable with this index.
    fn evaluate_variable(&mut self, definition: Span, index: u32) -> Result<(), Stop>;
}

impl Reporter<'_> {
    /// Decides the claims in order, and returns their number. `is_needed` says whether a claim's failure ends the file.
    pub fn decide<C, E>(
        &self,
        claims: impl Iterator<Item = Result<C, E>>,
        unreadable: impl FnOnce(&E) -> Stop,
        is_needed: impl Fn(&C) -> bool,
        mut decide: impl FnMut(C) -> Result<(), Stop>,
    ) -> Result<usize, Stop> {
        let (mut count, mut exits, mut has_ended) = (0, Vec::new(), false);
        for claim in claims {
            let claim = match claim {
                Err(error) => return Err(unreadable(&error)),
                // An error in the text counts even where checking has stopped before it.
                Ok(_) if has_ended => continue,
                Ok(claim) => claim,
            };
            count += 1;
            let is_needed = is_needed(&claim);
            match decide(claim) {
                Ok(()) => continue,
                Err(Stop::Shown(exit)) => exits.push(exit),
                Err(fatal) => return Err(fatal),
            }
            if exits.len() == MAX_ERRORS {
                complain(&format!(
                    "note: {}: stopping after {MAX_ERRORS} errors",
                    self.source.name
                ));
            }
            has_ended = is_needed || exits.len() == MAX_ERRORS;
        }
        exits.into_iter().max().map_or(Ok(count), |worst| Err(Stop::Shown(worst)))
    }

    /// Does the job. `is_bare` says whether the claim just read is the one term of its file.
    pub fn stream<D: Decider, Claims: Iterator<Item = Result<D::Claim, SyntaxError>>>(
        &self,
        mut claims: Claims,
        is_bare: fn(&Claims) -> bool,
        mut decider: D,
    ) -> Result<(), Stop> {
        let (mut bare, mut has_check, mut definition) = (None, false, None);
        let claims = std::iter::from_fn(|| Some(claims.next()?.map(|it| (it, is_bare(&claims)))));
        let unreadable = |error: &SyntaxError| self.misspelled(error, D::HINT);
        let is_needed = |(claim, _): &(D::Claim, bool)| {
            matches!(D::effect(claim).1, Effect::Assumes(_) | Effect::Defines)
        };
        let count = self.decide(claims, unreadable, is_needed, |(claim, is_bare)| {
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
        })?;
        match (bare, definition) {
            (Some(claim), _) => self.well_typed(|| decider.type_of(&claim)),
            _ if has_check || !self.evaluates() => self.all_hold(count),
            (_, Some((span, index))) => decider.evaluate_variable(span, index),
            _ => Err(self.nothing_to_evaluate()),
        }
    }
}
