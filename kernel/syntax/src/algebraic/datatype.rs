//! Datatype declarations, as written. The kernels say whether they are valid.

use super::{Constructor, Type, Variable};
use crate::Name;

/// `data name parameters = variant | …`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Datatype {
    /// Its name.
    pub name: Name,
    /// Its parameters.
    pub parameters: Vec<Variable>,
    /// Its constructors.
    pub variants: Vec<Variant>,
}

/// The declaration of a constructor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    /// The constructor's name.
    pub name: Name,
    /// The types of its arguments, with every stage ∞. The datatype itself is meant at stage `i`, and the result at `î`.
    pub fields: Vec<Type>,
}

impl Variant {
    /// The constructor, as terms have it.
    pub fn constructor(&self) -> Constructor {
        Constructor { name: self.name.clone(), arity: self.fields.len() }
    }
}
