//! A judgment as a test case.

use super::{Datatype, Kind, Scope, Term, Type};
use std::fmt::Write;

/// A judgment to decide. Without a type, the question is whether the term has any.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    /// The datatypes and the assumptions.
    pub scope: Scope,
    /// The subject.
    pub term: Term,
    /// The type claimed.
    pub ty: Option<Type>,
}

impl Case {
    /// The number of nodes in the declarations, the term, its annotations and the type.
    pub fn size(&self) -> usize {
        let datatypes = self.scope.signature.datatypes();
        let mut size = self.term.size() + self.ty.as_ref().map_or(0, Type::size);
        size += datatypes.iter().map(|datatype| datatype.parameters.len()).sum::<usize>();
        for variant in datatypes.iter().flat_map(|datatype| &datatype.variants) {
            size += 1 + variant.fields.iter().map(Type::size).sum::<usize>();
        }
        for (term, _) in self.term.subterms() {
            if let Kind::Rec(_, bindings) = term.kind() {
                size +=
                    bindings.iter().flat_map(|it| &it.annotation).map(Type::size).sum::<usize>();
            }
        }
        size + self.scope.declarations().iter().map(|it| it.ty.size()).sum::<usize>()
    }

    /// The case with every type of its context, its annotations and its claim changed.
    pub fn map_types(&self, change: &mut dyn FnMut(&Type) -> Type) -> Case {
        let mut scope = Scope::new(self.scope.system, self.scope.signature.clone());
        for declaration in self.scope.declarations() {
            scope.assume(declaration.name.clone(), change(&declaration.ty));
        }
        let term = self.term.map_annotations(&mut |ty| Some(change(ty)));
        Case { scope, term, ty: self.ty.as_ref().map(change) }
    }

    /// The case as a file, given whether the judgment is derivable and which datatypes are valid.
    pub fn to_source(&self, derivable: bool, valid: impl Fn(&Datatype) -> bool) -> String {
        let mut text = format!("system {};\n", self.scope.system.name());
        for datatype in self.scope.signature.datatypes() {
            let _ = writeln!(text, "{}{datatype};", if valid(datatype) { "" } else { "reject " });
        }
        for declaration in self.scope.declarations() {
            let _ = writeln!(text, "assume {} : {};", declaration.name, declaration.ty);
        }
        let claim = if derivable { "check" } else { "reject" };
        let ty = self.ty.as_ref().map_or_else(String::new, |ty| format!("\n  : {ty}"));
        let _ = writeln!(text, "{claim} {}{ty};", self.scope.printer().term(&self.term));
        text
    }
}
