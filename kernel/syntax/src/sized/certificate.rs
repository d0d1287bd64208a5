//! What a kernel hands over so that a derivation can be built without any search.

use super::{Stage, Substitution, Type};

/// What a rule leaves open at one node.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Choice {
    /// Nothing, as in (var) and (app).
    Nothing,
    /// The instance at which a definition is used.
    Instance(Substitution),
    /// The domain in (abs).
    Domain(Type),
    /// The stage `s` and the parameters in (cons).
    Constructor(Stage, Vec<Type>),
    /// The stage `s` and the result `θ` in (case).
    Case(Stage, Type),
    /// The type `dⁱ τ → θ` of the function in its body, and the stage `s`, in (rec).
    Recursion(Type, Stage),
}

/// A typing of a term.
#[derive(Clone, Debug)]
pub struct Certificate {
    /// The choice at each position.
    pub choices: Vec<Choice>,
    /// The type of the whole term.
    pub ty: Type,
}
