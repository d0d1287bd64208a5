//! A derivation of any calculus, as it is printed.

/// One line of a printed derivation. Its premises follow it, one level deeper.
#[derive(Clone, Debug)]
pub struct Line {
    /// The distance from the root.
    pub depth: usize,
    /// The rule's name.
    pub rule: &'static str,
    /// The conclusion.
    pub judgment: String,
    /// The index of an earlier line with the same derivation, whose premises are not repeated here.
    pub repeats: Option<usize>,
}

/// The steps of a derivation from the root down, each with its depth.
///
/// Derivations share their parts, and as trees they can be exponentially larger. So a step that has come before is
/// given with the index of its first place, and without its premises.
pub fn outline<'a, Step: 'a, Premises: DoubleEndedIterator<Item = &'a Step>>(
    root: &'a Step,
    identity: impl Fn(&Step) -> usize,
    premises: impl Fn(&'a Step) -> Premises,
) -> impl Iterator<Item = (&'a Step, usize, Option<usize>)> {
    let (mut pending, mut places) = (vec![(root, 0)], rustc_hash::FxHashMap::default());
    (0..).map_while(move |place: usize| {
        let (step, depth) = pending.pop()?;
        let first = *places.entry(identity(step)).or_insert(place);
        if first == place {
            pending.extend(premises(step).rev().map(|premise| (premise, depth + 1)));
        }
        Some((step, depth, (first != place && premises(step).next().is_some()).then_some(first)))
    })
}
