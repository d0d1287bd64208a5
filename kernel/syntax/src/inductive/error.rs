//! Why a kernel rejects a declaration, and why correct kernels may differ on one.

use super::Term;
use crate::Name;
use std::fmt;

/// A kernel's answers other than acceptance.
pub type Failure = crate::Failure<TypeError>;

/// Defines an enumeration in which each value is documented by the text that it is displayed as.
macro_rules! described {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name { $(#[doc = $text] $variant,)* }

        impl $name {
            /// Each of them.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// What it says.
            pub const fn text(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.text())
            }
        }
    };
}

described! {
    /// A side condition of a rule. A rejection names the one that is broken.
    Condition {
        FreshName = "a name must be declared only once",
        DistinctLevelParameters = "the level parameters must be distinct",
        DeclaredType = "the type of a constant must be a type",
        ValueType = "the value must have the declared type",
        TheoremType = "the type of a theorem must be a proposition",

        BoundVariable = "a variable must be bound",
        DeclaredLevel = "a level parameter must be declared",
        KnownConstant = "a constant must be safe, and declared before it is used",
        LevelCount = "a constant must have a level for each of its level parameters",
        LambdaDomain = "the domain of a function must be a type",
        ProductDomain = "the domain of a product must be a type",
        ProductCodomain = "the body of a product must be a type",
        FunctionType = "what is applied must be a function",
        ArgumentType = "an argument must have the type that the function takes",
        LetType = "the annotation of a `let` must be a type",
        LetValue = "the value of a `let` must have the annotated type",
        LiteralType = "the type of a literal must be declared",
        ProjectionName = "a projection must name the type of its subject",
        ProjectionStructure = "a projection's subject must be of a type with one constructor",
        ProjectionField = "a projection must be of a field that exists",
        ProjectionOfProof = "only proofs may be projected out of a proof",
        ProjectionDependency = "a field of a proof may be projected only if it depends on no data",

        Arity = "the type of an inductive type must end in a sort",
        ParameterCount = "each type and constructor of a block must take the block's parameters",
        SameParameters = "the types of a block must have the same parameters",
        SameUniverse = "the types of a block and its nested occurrences must be in one universe",
        ConstructorParameters = "a constructor must have the parameters of its type",
        ConstructorResult = "a constructor must construct its own type",
        FieldUniverse = "a field must be in no higher universe than its type, unless that is `Prop`",
        Positivity = "an inductive type must not occur to the left of an arrow in its own fields",
        Occurrence = "an inductive type may occur in a field only at its head, or nested",
        UniformParameters = "an inductive type must be applied to its own parameters",
        UniformLevels = "an inductive type must be at its own level parameters",
        IndexOccurrence = "an inductive type must not occur in its own indices",
        NestedParameters = "the parameters of a nested occurrence must not depend on fields",

        StatedType = "the export must state the true counts and flags of an inductive type",
        StatedConstructors = "the export must have exactly the constructors that its types list",
        StatedConstructor = "the export must state a constructor's true type, position and counts",
        StatedRecursors = "the export must have exactly the recursors that Lean derives",
        StatedElimination = "a recursor may eliminate into any sort only where Lean's does",
        StatedRecursorCounts = "the export must state the true counts of a recursor",
        StatedK = "only a proposition with one constructor and no fields may have K",
        StatedRecursorType = "a recursor must have the type that Lean derives",
        StatedRules = "a recursor must have one rule for each constructor, with its number of fields",
        StatedRuleValue = "a recursor's rule must have the value that Lean derives",
        StatedQuotient = "the constants of quotients must be as Lean declares them",
        QuotientEquality = "quotients need `Eq`, as Lean declares it",

        LevelsAtZero = "levels must be compared where their parameters are zero too",
        ConstantLevels = "equal constants must have equal levels",
        EqualDomains = "equal binders must have equal domains",
        EqualFields = "equal projections must be of the same field",
        EqualLiterals = "equal literals must have the same value",
        OpaqueValue = "an opaque constant must not unfold",
        IrrelevantProposition = "proofs are irrelevant only where their type is always a proposition",
        KIndices = "K applies only where the indices are those of the constructor",
        EtaIndices = "η applies only to a type without indices",
        EtaRecursion = "η applies only to a type that is not recursive",
        UnitFields = "a type is like the unit only if its constructor has no fields",
        EliminationLevel = "a type that is a proposition for some levels is eliminated as one",
        EliminationConstructors = "a proposition with large elimination has at most one constructor",
        EliminationFields = "a proposition with large elimination has no data but its indices",
        EliminationMutual = "a proposition with large elimination is neither mutual nor nested",
    }
}

impl Condition {
    /// The conditions on equality and on elimination. An error never names one, but only the failure that it leads to.
    pub const UNDERLYING: &[Self] = &[
        Self::LevelsAtZero,
        Self::ConstantLevels,
        Self::EqualFields,
        Self::EqualLiterals,
        Self::OpaqueValue,
        Self::IrrelevantProposition,
        Self::KIndices,
        Self::EtaIndices,
        Self::EtaRecursion,
        Self::UnitFields,
        Self::EqualDomains,
        Self::EliminationLevel,
        Self::EliminationConstructors,
        Self::EliminationFields,
        Self::EliminationMutual,
    ];
}

described! {
    /// A reason why one correct kernel may accept what another rejects.
    Doubt {
        Levels = "levels are equal or ordered in a way that Lean may not see",
        HiddenProp = "a sort is `Prop` only after its level is simplified",
        SometimesProp = "a structure that is a proposition for some levels is taken apart",
        Eta = "terms are equal only by more η than Lean tries",
        StuckProof = "a computation is stuck on a proof, which equals any other",
        TheoremValue = "a computation needs the value of a theorem",
        Projection = "a projection is of an indexed family, or passes over data in a proof",
        InductiveForm = "an inductive type is valid only up to conversion",
        Nesting = "a nested occurrence is one that Lean's translation may not handle",
        Bookkeeping = "the export departs from Lean's in a way that Lean ignores or that is harmless",
        Order = "a constant is used before the line that declares it",
        Prelude = "a constant that kernels know by name is not as in Lean's prelude",
        Unsafe = "a declaration is unsafe or partial",
    }
}

/// A broken side condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError {
    /// The constant whose declaration breaks it.
    pub declaration: Name,
    /// The condition.
    pub condition: Condition,
    /// The terms that show it, each with a label.
    pub details: Vec<(&'static str, Term)>,
}

impl fmt::Display for TypeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "in `{}`: {}", self.declaration, self.condition)?;
        (self.details.iter())
            .try_for_each(|(label, term)| write!(formatter, "\n  {label}: {}", term.abridged()))
    }
}
