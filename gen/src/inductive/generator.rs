//! Whole cases: valid environments and near misses.

use super::blocks::Flavor;
use super::builder::Builder;
use super::burial::buried;
use super::edits::{mutated, trimmed};
use super::flaws::{BlockFlaw, Flaw};
use super::forgeries::{forged, misdeclared};
use crate::{Choices, near_miss_size};
use lemmafuzz_syntax::inductive::Case;
use lemmafuzz_syntax::speculate;

/// A case has one more definition for each so many nodes of the size that is aimed at, up to a limit. Datatypes and
/// hypotheses come on top of that size.
const NODES_PER_CLAIM: usize = 20;
const MOST_CLAIMS: usize = 60;

/// How often a declaration is drawn until the mistake is made in one.
const TRIES: usize = 4;

#[derive(Clone, Copy)]
enum Miss {
    Aimed(Flaw),
    /// One node is changed, whatever its type.
    Blind,
    /// A node is put under a redex with a mistake that reduction drops.
    Buried,
    /// The export lies about a block.
    Forged,
    /// A name or a level parameter is declared wrongly.
    Misdeclared,
}

/// How deep the rules for terms nest.
fn depth_for(size: usize) -> usize {
    (size / NODES_PER_CLAIM).checked_ilog2().map_or(0, |doublings| 1 + doublings as usize / 2)
}

/// An environment that breaks no rule, unless this attempt gives up.
pub fn well_typed(choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    speculate(|| {
        let mut builder = Builder::new(choices, size, None);
        let flavor = builder.some_flavor()?;
        builder.block(flavor);
        let claims = (1 + size / NODES_PER_CLAIM).min(MOST_CLAIMS);
        let made = (0..claims).filter_map(|_| builder.claim(depth_for(size))).count();
        (made > 0).then(|| builder.finish())
    })
}

/// An environment with one mistake, which the rest of it may happen to excuse.
pub fn near_miss(choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    let in_block = Flaw::Block(choices.one_of(BlockFlaw::ALL));
    let miss = choices.choose(&[
        (20, Miss::Aimed(Flaw::Equation)),
        (18, Miss::Aimed(in_block)),
        (6, Miss::Aimed(Flaw::OtherSide)),
        (5, Miss::Aimed(Flaw::WrongType)),
        (5, Miss::Aimed(Flaw::Elimination)),
        (5, Miss::Aimed(Flaw::Projection)),
        (1, Miss::Aimed(Flaw::Theorem)),
        (2, Miss::Aimed(Flaw::Unavailable)),
        (2, Miss::Aimed(Flaw::Quotient)),
        (4, Miss::Aimed(Flaw::Levels)),
        (14, Miss::Blind),
        (8, Miss::Buried),
        (16, Miss::Forged),
        (5, Miss::Misdeclared),
    ])?;
    let size = near_miss_size(choices, size);
    speculate(|| match miss {
        Miss::Aimed(flaw) => aimed(choices, size, flaw),
        Miss::Blind => well_typed(choices, size).and_then(|case| mutated(choices, &case, 0)),
        Miss::Buried => well_typed(choices, size).and_then(|case| buried(choices, &case, 0)),
        Miss::Forged => well_typed(choices, size).and_then(|case| forged(choices, case)),
        Miss::Misdeclared => well_typed(choices, size).and_then(|case| misdeclared(choices, case)),
    })
}

/// The case ends with the declaration that has the mistake.
fn aimed(choices: &mut Choices<'_>, size: usize, flaw: Flaw) -> Option<Case> {
    let mut builder = Builder::new(choices, size, None);
    if flaw != Flaw::Quotient && builder.choices.chance(1, 2) {
        let flavor = builder.some_flavor()?;
        builder.block(flavor);
    }
    builder.flaw = Some(flaw);
    for _ in 0..TRIES {
        let made = match flaw {
            Flaw::Block(flaw) => {
                flavor_for(builder.choices, flaw).and_then(|flavor| builder.block(flavor)).map(drop)
            }
            Flaw::Elimination => builder.forged_elimination(),
            Flaw::Quotient => builder.forged_quotient(),
            Flaw::Unavailable => builder.unavailable(),
            _ => builder.claim(depth_for(size)),
        };
        if builder.flaw.is_none() {
            // Nothing mentions the four primitives, and a case with only some of them is in doubt.
            return made.map(|()| {
                if flaw == Flaw::Quotient { builder.finish() } else { trimmed(&builder.finish()) }
            });
        }
    }
    None
}

/// A kind of type in which the mistake can be made.
fn flavor_for(choices: &mut Choices<'_>, flaw: BlockFlaw) -> Option<Flavor> {
    match flaw {
        BlockFlaw::NegativeContainer | BlockFlaw::DependentNesting => Some(Flavor::Nested),
        BlockFlaw::MutualParameter | BlockFlaw::MutualUniverse => Some(Flavor::Mutual),
        _ => choices.choose(&[
            (4, Flavor::Data),
            (2, Flavor::Mutual),
            (2, Flavor::Nested),
            (1, Flavor::Proposition),
            (1, Flavor::SometimesProposition),
        ]),
    }
}
