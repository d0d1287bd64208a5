//! Why a kernel rejects a judgment. Both kernels report in these terms, and decide for themselves.

use super::{Printer, Sort, System, Term, TypeError};
use crate::Names;
use crate::dependent::placing;

/// A kernel's answer other than acceptance.
pub type Failure = crate::Failure<TypeError>;

impl Failure {
    /// A rejection of the subterm in hand, where these names are in scope.
    pub fn rejected(names: impl Into<Names>, problem: Problem) -> Self {
        Self::Rejected(TypeError::new(names.into(), problem))
    }

    placing!();
}

/// What is wrong with a subterm. A type that is too large to show is [`Term::Elided`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem {
    /// No binder has this name.
    Unbound,
    /// No axiom gives this sort a type.
    TopSort(Sort),
    /// A type is needed, and the subterm's type, this one, is no sort.
    NotAType(Term),
    /// The subterm is applied, and its type, this one, is no product.
    NotAFunction(Term),
    /// No rule forms a product from the first sort to the second.
    NoRule(Sort, Sort),
    /// The type needed is not convertible with the subterm's, which comes second.
    Mismatch(Term, Term),
    /// The kind of a `data` does not end in `*`.
    Kind,
    /// The type of a data constructor does not take the parameters first, and end in the data type at them.
    Constructor,
    /// The scrutinee's type, this one, is no data type.
    NotData(Term),
    /// The head of a pattern is no constructor of the scrutinee's type, this one.
    Pattern(Term),
    /// A pattern needs the first number of variables, and has the second.
    Arity(usize, usize),
    /// A right-hand side has a parameter of its pattern at the head of a pattern, or in a malformed `data`.
    ParameterAsSyntax,
    /// The type of the body of a `data`, this one, depends on what it declares.
    DataEscapes(Term),
    /// The type of a right-hand side, this one, depends on a variable of its pattern.
    FieldEscapes(Term),
    /// A `let` is recursive, and does not define a term.
    RecursiveType,
    /// The right-hand sides of a `case` are not terms.
    LargeCase,
}

impl TypeError {
    /// One line that says what is wrong, in the user's names.
    pub fn message(&self, system: &System) -> String {
        let mut printer = Printer::new(system, self.names()).abbreviated(2000);
        let mut show = |term: &Term| format!("`{}`", printer.term(term));
        let name = |sort: &Sort| system.pure().sort_name(*sort);
        let lift = "`unrestricted;` in the header allows it";
        match &self.problem {
            Problem::Unbound => "unbound name".to_owned(),
            Problem::TopSort(sort) => format!("the sort `{}` has no type", name(sort)),
            Problem::NotAType(ty) => format!("expected a type, found a term of type {}", show(ty)),
            Problem::NotAFunction(ty) => {
                format!("expected a function, found a term of type {}", show(ty))
            }
            Problem::NoRule(from, to) => {
                format!(
                    "the system has no rule ({}, {}, _) to form this product",
                    name(from),
                    name(to)
                )
            }
            Problem::Mismatch(expected, found) => {
                format!("expected type {}, found type {}", show(expected), show(found))
            }
            Problem::Kind => format!(
                "the kind of a data type must be written as products that end in `{}`",
                name(&system.star())
            ),
            Problem::Constructor => "a constructor must take the parameters of its data type \
                first, and return that type at those parameters"
                .to_owned(),
            Problem::NotData(ty) => format!("expected a data type, found type {}", show(ty)),
            Problem::Pattern(ty) => format!("this is not a constructor of {}", show(ty)),
            Problem::Arity(expected, found) => format!(
                "this pattern needs a variable for each parameter and each field: {expected}, not {found}"
            ),
            Problem::ParameterAsSyntax => {
                "a parameter of this pattern heads a pattern, or stands in a malformed `data`"
                    .to_owned()
            }
            Problem::DataEscapes(ty) => {
                format!(
                    "the type {} would leave the scope of the `data` that it mentions",
                    show(ty)
                )
            }
            Problem::FieldEscapes(ty) => {
                format!(
                    "the type {} would leave the scope of the pattern that it mentions",
                    show(ty)
                )
            }
            Problem::RecursiveType => format!("only a term may be recursive; {lift}"),
            Problem::LargeCase => format!("a `case` may only return a term; {lift}"),
        }
    }
}
