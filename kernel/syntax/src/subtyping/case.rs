//! A judgment as a test case.

use super::Scope;
use crate::algebraic::{Term, Type};
use std::fmt::Write;

/// A judgment to decide. Without a type, the question is whether the term has any.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    /// The declarations.
    pub scope: Scope,
    /// The subject.
    pub term: Term,
    /// The type claimed.
    pub ty: Option<Type>,
}

impl Case {
    /// The number of nodes in the declarations, the term and the type.
    pub fn size(&self) -> usize {
        let Scope { signature, environment, context, .. } = &self.scope;
        let (datatypes, functions) = (signature.datatypes(), environment.functions());
        let variants = datatypes.iter().flat_map(|datatype| &datatype.variants);
        let types = (variants.clone().flat_map(|variant| &variant.fields))
            .chain(functions.iter().flat_map(|function| &function.types))
            .chain(context.iter().map(|it| &it.1))
            .chain(&self.ty);
        let equations = functions.iter().flat_map(|function| &function.equations);
        let terms = equations.flat_map(|it| [&it.pattern, &it.body]).chain([&self.term]);
        let parameters = datatypes.iter().map(|datatype| datatype.parameters.len());
        let nodes = types.map(Type::size).chain(terms.map(Term::size)).chain(parameters);
        nodes.sum::<usize>() + variants.count() + signature.axioms().len()
    }

    /// The case as a file, given whether the signature, the environment and the judgment hold.
    pub fn to_source(&self, [signature, environment, judgment]: [bool; 3]) -> String {
        let mut text = self.scope.to_string();
        text += if signature { "" } else { "reject signature;\n" };
        text += if environment { "" } else { "reject environment;\n" };
        text += if judgment { "check " } else { "reject " };
        text += &self.scope.printer().term(&self.term);
        let _ = self.ty.iter().try_for_each(|ty| write!(text, "\n  : {ty}"));
        text + ";\n"
    }
}
