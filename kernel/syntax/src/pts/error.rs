//! Why a kernel rejects a judgment. Both kernels report in these terms, and decide for themselves.

use super::{Part, Printer, Rule, Sort, System, Term};
use crate::Name;

/// A kernel's answer other than acceptance.
pub type Failure = crate::Failure<TypeError>;

impl Failure {
    /// A rejection of the subterm in hand, in a context with these names.
    pub fn rejected(context: Vec<Name>, problem: Problem) -> Self {
        Failure::Rejected(Box::new(TypeError {
            context,
            problem,
            part: Part::Term,
            steps_up: Vec::new(),
        }))
    }

    /// The same failure, seen from the parent of the subterm, whose child of this number it is.
    #[must_use]
    pub fn within(self, child: u8) -> Self {
        self.edited(|error| error.steps_up.push(child))
    }

    /// The same failure, as one of the claimed type.
    #[must_use]
    pub fn in_type(self) -> Self {
        self.edited(|error| error.part = Part::Type)
    }

    /// The same failure, for a judgment that is the annotation and the value of a `let`.
    #[must_use]
    pub fn within_let(self, annotated: bool) -> Self {
        self.edited(|error| {
            error.steps_up.push(u8::from(annotated && error.part == Part::Term));
            error.part = Part::Term;
        })
    }
}

/// A problem, and the subterm that has it.
#[derive(Clone, Debug)]
pub struct TypeError {
    /// The names in scope of the problem's terms, outermost first.
    pub context: Vec<Name>,
    /// What is wrong.
    pub problem: Problem,
    /// The side that the path starts from.
    pub part: Part,
    steps_up: Vec<u8>,
}

/// What is wrong with a subterm. A type is `None` where it is too large to show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem {
    /// No binder has this name.
    Unbound,
    /// No axiom gives this sort a type.
    TopSort(Sort),
    /// A type is needed, and the subterm's type, this one, is no sort.
    NotAType(Option<Term>),
    /// The subterm is applied, and its type, this one, is no product.
    NotAFunction(Option<Term>),
    /// No rule forms a product from the first sort to the second.
    NoRule(Sort, Sort),
    /// The body of a λ has this top sort as its type, so the λ's product has no sort.
    BodyInTopSort(Sort),
    /// In a relation other than that of Figure 1, this side condition of this rule does not hold.
    Unmet(Rule, &'static str),
    /// The subterm's type is not convertible with the one needed.
    Mismatch {
        /// The type needed.
        expected: Option<Term>,
        /// The subterm's type.
        found: Option<Term>,
    },
}

impl TypeError {
    /// The numbers of the children that lead from the root to the subterm.
    pub fn path(&self) -> impl Iterator<Item = u8> {
        self.steps_up.iter().rev().copied()
    }

    /// The rule of Figure 1 whose premise or side condition fails.
    pub fn rule(&self) -> &'static str {
        match self.problem {
            Problem::Unbound | Problem::NotAType(_) => "start",
            Problem::TopSort(Sort::ERASED) => "abstraction",
            Problem::TopSort(_) => "axiom",
            Problem::NotAFunction(_) => "application",
            Problem::NoRule(..) => "product",
            Problem::BodyInTopSort(_) => "abstraction",
            Problem::Mismatch { .. } => "conversion",
            Problem::Unmet(rule, _) => rule.name(),
        }
    }

    /// One line that says what is wrong, in the user's names.
    pub fn message(&self, system: &System) -> String {
        let mut printer = Printer::new(system, self.context.iter().cloned()).abbreviated(2000);
        let mut show = |ty: &Option<Term>| match ty {
            Some(ty) => format!("`{}`", printer.term(ty)),
            None => "(too large to show)".to_owned(),
        };
        let name = |sort: &Sort| system.sort_name(*sort);
        match &self.problem {
            Problem::Unbound => "unbound name".to_owned(),
            Problem::Unmet(rule, condition) => {
                format!("({}) requires that {condition}", rule.name())
            }
            Problem::TopSort(Sort::ERASED) => "this λ needs a domain or an annotation".to_owned(),
            Problem::TopSort(sort) => format!("the sort `{}` has no type", name(sort)),
            Problem::NotAType(found) => {
                format!("expected a type, found a term of type {}", show(found))
            }
            Problem::NotAFunction(found) => {
                format!("expected a function, found a term of type {}", show(found))
            }
            Problem::NoRule(domain, body) => {
                format!(
                    "the system has no rule ({}, {}, _) to form this product",
                    name(domain),
                    name(body)
                )
            }
            Problem::BodyInTopSort(sort) => {
                format!(
                    "this function would return a member of `{}`, a sort that has no type",
                    name(sort)
                )
            }
            Problem::Mismatch { expected, found } => {
                format!("expected type {}, found type {}", show(expected), show(found))
            }
        }
    }
}
