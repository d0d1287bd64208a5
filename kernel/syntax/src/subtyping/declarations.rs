//! What can be wrong with a signature or an environment, and how to say it. Each kernel finds these by itself.

use super::{Function, Scope, System, number_variables};
use crate::algebraic::{Failure, Printer, Term, Type};
use crate::{Name, OutOfFuel};

/// The most characters of a type or a pattern in a message.
const SHOWN: usize = 300;

/// A condition on signatures that the declaration of a constructor can break. A number is the index of a datatype.
pub enum Breach<'a> {
    /// That datatype has the constructor too, and another number of parameters.
    Arity(usize),
    /// That supertype lacks the constructor.
    NotInherited(usize),
    /// That supertype is also a subtype.
    Cycle(usize),
    /// This field is not strictly positive in the datatypes of its stratum.
    NotStrictlyPositive(&'a Type),
    /// This field has a parameter in a negative position.
    NegativeParameter(&'a Type),
    /// This field applies a datatype of its stratum to other parameters.
    OtherParameters(&'a Type),
    /// The first field is no subtype of the second, which is its counterpart in that supertype.
    NotStrictlyOverloaded(&'a Type, &'a Type, usize),
}

/// A condition that a constructor breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Defect {
    /// The datatype whose declaration is at fault.
    pub datatype: usize,
    /// The constructor.
    pub constructor: Name,
    /// One sentence, with the number of the condition.
    pub message: String,
}

impl Breach<'_> {
    /// The defect of this constructor of this datatype.
    pub fn by(self, scope: &Scope, datatype: usize, constructor: &Name) -> Defect {
        let name = |index: usize| &scope.signature.datatypes()[index].name;
        let takes = |field: &Type, problem, condition| {
            let field = field.abbreviated(SHOWN);
            format!("takes `{field}`, which {problem} (Definition 8.1.17, condition {condition})")
        };
        let problem = match self {
            Breach::Arity(other) => {
                format!("is also in `{}`, which has another arity (condition 8.1)", name(other))
            }
            Breach::NotInherited(upper) => {
                format!("is not in its supertype `{}` (condition 8.2)", name(upper))
            }
            Breach::Cycle(upper) => format!(
                "is in a cycle of subtypes with `{}`: ⊑ must be a partial order",
                name(upper)
            ),
            Breach::NotStrictlyPositive(field) => {
                takes(field, "is not strictly positive in the datatypes of its stratum", 3)
            }
            Breach::NegativeParameter(field) => {
                takes(field, "has a parameter in a negative position", 4)
            }
            Breach::OtherParameters(field) => takes(
                field,
                "applies a datatype of its stratum to other parameters than its own",
                5,
            ),
            Breach::NotStrictlyOverloaded(own, other, upper) => format!(
                "is not strictly overloaded: it takes `{}`, which is no subtype of the `{}` that it \
                 takes in the supertype `{}` (Definition {})",
                own.abbreviated(SHOWN),
                other.abbreviated(SHOWN),
                name(upper),
                if scope.system == System::Hat { "8.4.8" } else { "8.1.24" },
            ),
        };
        let message = format!("the constructor `{constructor}` of `{}` {problem}", name(datatype));
        Defect { datatype, constructor: constructor.clone(), message }
    }
}

/// Why an environment does not meet a condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A function breaks it.
    Found {
        /// The index of the function.
        function: usize,
        /// The index of the equation, and the position in its body, as far as they are at fault.
        place: Option<(usize, Option<usize>)>,
        /// One sentence, with the witness.
        message: String,
    },
    /// There is no answer.
    OutOfFuel,
}

impl From<OutOfFuel> for Flaw {
    fn from(_: OutOfFuel) -> Self {
        Flaw::OutOfFuel
    }
}

/// A condition on environments that a function can break. A number is the index of an equation.
pub enum Violation<'a> {
    /// This type of the function is no function type.
    NoFunctionType(&'a Type),
    /// No pattern has the domain of this type of the function.
    NoEquation(&'a Type),
    /// At this type of the function, the body of that equation is not accepted in this scope.
    Body(&'a Type, usize, &'a Scope, Failure),
    /// An earlier equation and a later one both apply to this pattern.
    Overlap(usize, usize, Term),
    /// No equation applies to this pattern of this domain.
    Uncovered(&'a Type, Term),
}

/// `f p`, with `_` for each variable.
fn call(function: &Function, pattern: &Term) -> String {
    let (pattern, count) = number_variables(pattern);
    let mut printer = Printer::new(vec![Name::ANONYMOUS; count], |_| false).abbreviated(SHOWN);
    printer.term(&function.symbol().apply([pattern]))
}

impl Violation<'_> {
    /// The flaw of the function with this index.
    pub fn by(self, scope: &Scope, function: usize) -> Flaw {
        let declared @ Function { name, equations, .. } = &scope.environment.functions()[function];
        let lacks = |ty: &Type, problem: &str| {
            format!("`{name}` does not have type `{}`: {problem}", ty.abbreviated(SHOWN))
        };
        let (place, message) = match self {
            Violation::NoFunctionType(ty) => (None, lacks(ty, "that is no function type")),
            Violation::NoEquation(ty) => (
                None,
                lacks(ty, "no pattern has the domain as a type (Definition 9.1.15, condition 1)"),
            ),
            Violation::Body(ty, index, inner, Failure::Rejected(error)) => {
                let definition = declared.definition().filter(|_| scope.system == System::Def);
                let problem = inner.explain(definition.unwrap_or(&equations[index].body), &error);
                (Some((index, Some(error.position))), lacks(ty, &problem))
            }
            Violation::Body(..) => return Flaw::OutOfFuel,
            Violation::Overlap(earlier, later, both) => {
                let patterns = [&equations[earlier].pattern, &equations[later].pattern, &both];
                let [one, two, both] = patterns.map(|pattern| call(declared, pattern));
                let message = format!(
                    "the equations for `{one}` and `{two}` overlap: both apply to `{both}`"
                );
                (Some((later, None)), message)
            }
            Violation::Uncovered(domain, missing) => {
                let (domain, missing) = (domain.abbreviated(SHOWN), call(declared, &missing));
                let problem = format!("no equation applies to `{missing}`");
                (None, format!("`{name}` is not exhaustive on `{domain}`: {problem}"))
            }
        };
        Flaw::Found { function, place, message }
    }
}
