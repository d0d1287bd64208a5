//! The weights of one case, and the side condition that a near miss ignores.

use crate::Choices;

/// A side condition that the generator skips once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Liberty {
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

impl Liberty {
    pub const ALL: [Liberty; 8] = [
        Liberty::Goal,
        Liberty::Rule,
        Liberty::Recursion,
        Liberty::LargeCase,
        Liberty::DataEscape,
        Liberty::FieldEscape,
        Liberty::Result,
        Liberty::Annotation,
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
    pub is_wild: bool,
}

impl Swarm {
    pub fn draw(choices: &mut Choices<'_>, liberty: Option<Liberty>) -> Self {
        let mut weight = |needed_by: &[Liberty]| {
            let is_needed = liberty.is_some_and(|liberty| needed_by.contains(&liberty));
            if is_needed { 6 } else { choices.one_of([0, 1, 2, 5]) }
        };
        Self {
            redex: weight(&[Liberty::Rule]),
            definition: weight(&[]),
            recursion: weight(&[Liberty::Recursion]),
            data: weight(&[Liberty::DataEscape, Liberty::Result]),
            case: 2 * weight(&[Liberty::LargeCase, Liberty::FieldEscape]) + 1,
            arithmetic: weight(&[]) + 1,
            existential: weight(&[Liberty::FieldEscape]),
            disguise: weight(&[]),
            is_wild: choices.chance(1, 8),
        }
    }
}
