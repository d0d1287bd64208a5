//! The mistakes that the generator makes on purpose. Each ignores one side condition, and the reference decides whether
//! that mattered.

/// A mistake in an inductive block.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BlockFlaw {
    /// The type stands to the left of an arrow.
    Negative,
    /// It is nested in a type that has its parameter to the left of an arrow.
    NegativeContainer,
    /// It is the argument of a variable.
    UnderVariable,
    /// An occurrence has another parameter.
    Parameter,
    /// An occurrence has another level.
    Level,
    /// It occurs in an index.
    InIndex,
    /// A nested occurrence has a parameter that depends on a field.
    DependentNesting,
    /// A field is in a higher universe.
    LargeField,
    /// A constructor ends in another type.
    Result,
    /// A constructor gives a parameter another type.
    ConstructorParameter,
    /// The second of two mutual types gives a parameter another type.
    MutualParameter,
    /// Mutual types are in different universes.
    MutualUniverse,
    /// The arity does not end in a sort.
    Arity,
}

/// One mistake.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flaw {
    Block(BlockFlaw),
    /// The export lets a proposition that holds information eliminate into any sort.
    Elimination,
    /// A term of another type stands where one is needed.
    WrongType,
    /// The sides of an equation are not related in the way that it was meant to show, as when η is used for a recursive
    /// type, or irrelevance for what is a proof only at some levels.
    Equation,
    /// Two levels with several parameters are nearly equal.
    Levels,
    /// One side of an equation is any other term of its type.
    OtherSide,
    /// A projection that the rules forbid.
    Projection,
    /// A theorem whose type is no proposition.
    Theorem,
    /// A definition uses itself, or one that is unsafe.
    Unavailable,
    /// Quotients are declared with a false type, or over a false equality.
    Quotient,
}

impl BlockFlaw {
    pub const ALL: [Self; 13] = [
        Self::Negative,
        Self::NegativeContainer,
        Self::UnderVariable,
        Self::Parameter,
        Self::Level,
        Self::InIndex,
        Self::DependentNesting,
        Self::LargeField,
        Self::Result,
        Self::ConstructorParameter,
        Self::MutualParameter,
        Self::MutualUniverse,
        Self::Arity,
    ];
}
