//! What a kernel hands over so that a derivation can be built without any search.

use crate::algebraic::{Stage, Substitution, Type};

/// What a rule leaves open at one node. A datatype is given by its index.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Choice {
    /// Nothing, as in (var) and (app).
    Nothing,
    /// The domain in (abs).
    Domain(Type),
    /// The datatype, the stage and the parameters in (cons).
    Constructor(usize, Stage, Vec<Type>),
    /// The same in (case), and the result.
    Case(usize, Stage, Vec<Type>, Type),
    /// The index of the function's type, and the substitution, in (fun).
    Function(usize, Substitution),
    /// The type of each function in the bodies, and the stage `s`, in (rec).
    Recursion(Vec<Type>, Stage),
}

/// A typing of a term.
#[derive(Clone, Debug)]
pub struct Certificate {
    /// The choice at each position.
    pub choices: Vec<Choice>,
    /// The type of the whole term.
    pub ty: Type,
}

impl Certificate {
    /// The annotated term (Definitions 8.5.5 and 9.5.1): the datatype or the function's type at each position, or 0.
    pub fn annotation(&self) -> Vec<usize> {
        let tag = |choice: &Choice| match choice {
            Choice::Constructor(tag, ..) | Choice::Case(tag, ..) | Choice::Function(tag, _) => *tag,
            _ => 0,
        };
        self.choices.iter().map(tag).collect()
    }
}
