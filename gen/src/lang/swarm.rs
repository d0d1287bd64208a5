//! The weights of one case, and the side condition that a near miss ignores.

use crate::Choices;

/// A side condition that the generator skips once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mistake {
    /// A subterm has any type.
    Goal,
    /// A `λ` has no product rule.
    Rule,
    /// A type is recursive.
    Recursion,
    /// A `case` returns a type.
    LargeCase,
    /// The type of a `data` mentions it.
    DataEscape,
    /// The type of a `case` mentions a field.
    FieldEscape,
    /// A constructor returns any type.
    Result,
    /// The type of a variable that is never used is ill formed.
    Annotation,
}

impl Mistake {
    pub const ALL: [Mistake; 8] = [
        Mistake::Goal,
        Mistake::Rule,
        Mistake::Recursion,
        Mistake::LargeCase,
        Mistake::DataEscape,
        Mistake::FieldEscape,
        Mistake::Result,
        Mistake::Annotation,
    ];
}

/// Each case leaves some constructs out and is rich in others.
#[derive(Clone, Copy)]
pub(super) struct Swarm {
    pub redex: usize,
    pub definition: usize,
    pub recursion: usize,
    pub data: usize,
    pub case: usize,
    pub arithmetic: usize,
    pub existential: usize,
    /// Out of 16, how often a type is written in another way.
    pub disguise: usize,
    /// Whether recursion may be unguarded, and matches partial.
    pub is_partial: bool,
}

impl Swarm {
    /// The weight of all kinds of declaration together.
    pub fn declarations(self) -> usize {
        self.definition + self.recursion + self.data
    }

    pub fn draw(choices: &mut Choices<'_>, mistake: Option<Mistake>) -> Self {
        let mut weight = |needed_by: &[Mistake]| {
            let is_needed = mistake.is_some_and(|mistake| needed_by.contains(&mistake));
            if is_needed { 6 } else { choices.one_of([0, 1, 2, 5]) }
        };
        Self {
            redex: weight(&[Mistake::Rule]),
            definition: weight(&[]),
            recursion: weight(&[Mistake::Recursion]),
            data: weight(&[Mistake::DataEscape, Mistake::Result]),
            case: 2 * weight(&[Mistake::LargeCase, Mistake::FieldEscape]) + 1,
            arithmetic: weight(&[]) + 1,
            existential: weight(&[Mistake::FieldEscape]),
            disguise: weight(&[]),
            is_partial: choices.chance(1, 8),
        }
    }
}
