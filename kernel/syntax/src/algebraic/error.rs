//! Why a file cannot be read, and why a judgment is not derivable.

use super::Type;
use crate::{Name, Span, SyntaxError};

/// Why a file cannot be taken to a kernel.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{error}")]
#[non_exhaustive]
pub struct ReadError {
    /// What is wrong, and where.
    pub error: SyntaxError,
    /// Whether the text is in the grammar, and misuses a datatype or a constructor.
    pub ill_formed: bool,
}

impl From<SyntaxError> for ReadError {
    fn from(error: SyntaxError) -> Self {
        Self { error, ill_formed: false }
    }
}

pub(crate) fn ill_formed<T>(span: Span, message: String) -> Result<T, ReadError> {
    Err(ReadError { error: SyntaxError { message, span }, ill_formed: true })
}

/// A kernel's answer other than acceptance.
pub type Failure = crate::Failure<TypeError>;

/// A problem, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError {
    /// The position of the subterm at fault.
    pub position: usize,
    /// What is wrong.
    pub problem: Problem,
}

/// What is wrong with a subterm or a declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// A variable or a constructor is not declared.
    Unbound,
    /// Two types differ in more than their stages.
    Mismatch {
        /// What the place needs.
        expected: Type,
        /// What the term has.
        found: Type,
    },
    /// A type would have to contain itself.
    Cyclic,
    /// A `case` does not have one branch for each constructor of this datatype.
    Branches(Name),
    /// A constructor's declaration breaks a condition.
    Declaration {
        /// The constructor.
        constructor: Name,
        /// What is wrong, with the number of the condition.
        condition: &'static str,
    },
    /// A `letrec`, or its annotation, has a form that (rec) does not allow.
    Recursion(&'static str),
    /// The argument of a recursive call is not at a smaller stage.
    NotSmaller,
    /// A recursive call is not guarded by destructors.
    Unguarded,
    /// No stages make the term's type small enough.
    Stages,
    /// No datatype has the constructors of a `case`.
    NoDatatype,
    /// No choice among the types of overloaded names fits.
    Overloading,
    /// One of the first datatypes would have to be below one of the second.
    Order(Vec<Name>, Vec<Name>),
    /// The premises do not fit the rule of this name.
    Rule(&'static str),
}

impl Problem {
    /// A rejection for this problem at this position.
    pub fn at(self, position: usize) -> Failure {
        Failure::Rejected(Box::new(TypeError { position, problem: self }))
    }

    /// One sentence, given the text of the subterm at fault.
    pub fn message(&self, subject: &str) -> String {
        match self {
            Problem::Unbound => format!("unbound name `{subject}`"),
            Problem::Mismatch { expected, found } => format!(
                "`{subject}` has type `{}`, where `{}` is needed",
                found.abbreviated(300),
                expected.abbreviated(300)
            ),
            Problem::Cyclic => format!("a type in `{subject}` would have to contain itself"),
            Problem::Branches(name) => {
                format!("a `case` needs exactly one branch for each constructor of `{name}`")
            }
            Problem::Declaration { constructor, condition } => {
                format!("in the declaration of `{constructor}`, {condition}")
            }
            Problem::Recursion(reason) => (*reason).to_owned(),
            Problem::NotSmaller => {
                format!("the recursive call `{subject}` is not on a smaller argument")
            }
            Problem::Unguarded => format!(
                "the recursive call `{subject}` is not on a recursive component of the argument"
            ),
            Problem::Stages => format!("`{subject}` may be larger than the stages here allow"),
            Problem::NoDatatype => "the branches of this `case` fit no datatype".to_owned(),
            Problem::Overloading => format!("`{subject}` has no type that fits here"),
            Problem::Order(lower, upper) => {
                let [lower, upper] = [lower, upper]
                    .map(|names| Vec::from_iter(names.iter().map(Name::as_str)).join("` or `"));
                format!("`{subject}` fits here only if `{lower}` is a subtype of `{upper}`")
            }
            Problem::Rule(rule) => format!("the rule ({rule}) does not apply to `{subject}`"),
        }
    }
}
