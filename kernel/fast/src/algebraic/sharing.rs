//! A first attempt for terms whose types are large.
//!
//! Each subterm gets a type of its own, with unknowns of its own. That is quadratic where the types are as large as the
//! term, as in a long nest of `letrec`s or of pairs. There, a kernel first gives all the large types of one shape the
//! same unknowns. That asks for more than the rules do, so an acceptance stands, and a rejection does not.

use lemmafuzz_syntax::algebraic::Failure;

/// The most nodes of a type that is never shared.
pub(crate) const SMALL: u32 = 64;

/// A number of nodes that can be walked, but not once for each subterm.
const MANY: u64 = 1 << 20;

/// Whether to share among types of these sizes. One that is exponential is left to run out of fuel.
pub(crate) fn is_worthwhile(sizes: impl Iterator<Item = u32>) -> bool {
    let large = sizes.filter(|&size| size > SMALL).map(u64::from);
    let (total, most) = large.fold((0, 0), |(total, most), size| (total + size, most.max(size)));
    total > MANY / 4 && most <= MANY
}

/// The verdict of `attempt`, which is told whether it may share, and says whether it did.
pub(crate) fn attempts<T>(
    attempt: impl Fn(bool) -> (Result<T, Failure>, bool),
) -> Result<T, Failure> {
    match attempt(true) {
        (Err(Failure::Rejected(_) | Failure::Undecided(_)), true) => attempt(false).0,
        (verdict, _) => verdict,
    }
}
