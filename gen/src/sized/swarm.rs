//! Weights that vary from case to case, so that some cases are dense in one feature.

use crate::Choices;

/// The one mistake that the generator makes in a near miss. Each breaks one premise or side condition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mistake {
    /// A goal has a wrong stage.
    Stage,
    /// A recursive call is on an argument that need not be smaller.
    Argument,
    /// A recursive function is used other than by a call on a component.
    Escape,
    /// The stage variable of a `letrec` occurs negatively in its result.
    Positivity,
    /// The stage variable of a `letrec` is one that its context has.
    Freshness,
}

#[derive(Clone, Copy)]
pub(super) struct Swarm {
    pub constructor: usize,
    pub head: usize,
    pub case: usize,
    pub redex: usize,
    pub letrec: usize,
    /// The weight of a recursive call, among the heads.
    pub call: usize,
    /// In eighths: how often a result follows the stage of the argument.
    pub exact: usize,
    /// In eighths: how often a `letrec` has an annotation.
    pub annotated: usize,
    /// In eighths: how often a random type is a function's.
    pub arrows: usize,
    /// In eighths: how often a recursive function has one more argument.
    pub arguments: usize,
    /// A mistake is made at one in so many of the places for it, so that in some cases it is made deep inside.
    pub mistake_one_in: usize,
}

impl Swarm {
    pub fn draw(choices: &mut Choices<'_>) -> Self {
        Self {
            constructor: choices.one_of([4, 2, 8]),
            head: choices.one_of([8, 4, 16]),
            case: choices.one_of([2, 1, 6]),
            redex: choices.one_of([0, 1, 4]),
            letrec: choices.one_of([2, 1, 8]),
            call: choices.one_of([12, 6, 40]),
            exact: choices.one_of([0, 3, 7]),
            annotated: choices.one_of([0, 8, 8, 4]),
            arrows: choices.one_of([0, 1, 3]),
            arguments: choices.one_of([0, 2, 5, 7]),
            mistake_one_in: choices.one_of([1, 2, 4]),
        }
    }
}
