//! Where the typing rules of `sized` and `subtyping` differ.

use lemmafuzz_syntax::algebraic::{Datatype, Stage, Type, Variant};

/// The rules of one system, over one signature.
pub(crate) trait Rules {
    fn forms(&self) -> Forms;

    fn datatypes(&self) -> &[Datatype];

    fn is_subtype(&self, lower: &Type, upper: &Type) -> bool;

    /// Whether one datatype is declared to be below another.
    fn is_below(&self, _lower: &Datatype, _upper: &Datatype) -> bool {
        false
    }

    /// The types of a constructor's arguments.
    fn fields(
        &self,
        of: &Datatype,
        variant: &Variant,
        at: &Stage,
        parameters: &[Type],
    ) -> Vec<Type>;

    /// Whether a function that recurses on the datatype may call itself on this field.
    fn is_recursive(&self, of: &Datatype, variant: &Variant, field: usize) -> bool;
}

/// The forms of term that a system has.
#[derive(Clone, Copy)]
pub(crate) struct Forms {
    pub cases: Cases,
    pub recursion: Recursion,
    /// Whether a `letrec` may define several functions. Otherwise it may have an annotation.
    pub is_mutual: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cases {
    Absent,
    /// There is one branch for each constructor.
    Exact,
    /// There may be more branches, which are never taken.
    Surplus,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Recursion {
    Absent,
    General,
    /// Calls are on components of the argument.
    Guarded,
    /// Calls are at a smaller stage.
    Staged,
}
