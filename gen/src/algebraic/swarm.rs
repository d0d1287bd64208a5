//! Weights that vary from case to case, so that some cases are dense in one feature.

use crate::Choices;

/// The one mistake that the generator makes in a near miss. Each breaks one premise or side condition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mistake {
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

/// The kinds of near miss.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Miss {
    Aimed(Mistake),
    /// One node, type or equation is changed, whatever the rules say.
    Blind,
    /// A datatype may break the conditions on signatures.
    Signature,
    /// The term is any term at all.
    Untyped,
}

impl Miss {
    pub fn mistake(self) -> Option<Mistake> {
        if let Miss::Aimed(mistake) = self { Some(mistake) } else { None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Swarm {
    pub constructor: usize,
    pub head: usize,
    pub case: usize,
    pub redex: usize,
    pub letrec: usize,
    pub subsumption: usize,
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
    /// Whether a recursive call may be on any argument, where the system allows that. Such a term need not stop.
    pub is_partial: bool,
}

impl Swarm {
    /// A case with a mistake is rich in the places for it.
    pub fn draw(choices: &mut Choices<'_>, mistake: Option<Mistake>) -> Self {
        let needs_nesting = matches!(mistake, Some(Mistake::Escape | Mistake::Freshness));
        let needs_arguments = matches!(mistake, Some(Mistake::Escape | Mistake::Argument));
        Self {
            constructor: choices.one_of([4, 2, 8]),
            head: choices.one_of([8, 4, 16]),
            case: choices.one_of([2, 1, 6]),
            redex: choices.one_of([0, 1, 4]),
            letrec: choices.one_of(if needs_nesting { [4, 8, 24] } else { [2, 1, 8] }),
            subsumption: choices.one_of([0, 2, 6]),
            call: choices.one_of([12, 6, 40]),
            exact: choices.one_of([0, 3, 7]),
            annotated: choices.one_of([0, 8, 8, 4]),
            arrows: choices.one_of([0, 1, 3]),
            arguments: choices.one_of(if needs_arguments { [2, 7, 7, 7] } else { [0, 2, 5, 7] }),
            mistake_one_in: choices.one_of([1, 2, 2, 4]),
            is_partial: choices.chance(1, 12),
        }
    }
}
