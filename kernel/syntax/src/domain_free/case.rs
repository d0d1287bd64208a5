//! A question for a kernel: a list of declarations, a term, and perhaps a type.

use super::{Case, Printer, System, Term};
use crate::Name;
use crate::dependent::Binding;
use std::hash::{Hash, Hasher};

/// `name : ty`, or with a value, `name : ty = value`. Both terms are in the scope of the declarations before it.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// The name of the variable.
    pub name: Name,
    /// Its type.
    pub ty: Term,
    /// What it stands for, if it is defined.
    pub value: Option<Term>,
}

impl Declaration {
    /// `name : ty`
    pub fn assumption(name: impl Into<Name>, ty: Term) -> Self {
        Self { name: name.into(), ty, value: None }
    }

    /// `name : ty = value`
    pub fn definition(name: impl Into<Name>, ty: Term, value: Term) -> Self {
        Self { name: name.into(), ty, value: Some(value) }
    }

    /// The type, and then the value.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.ty).chain(&self.value)
    }
}

impl PartialEq for Declaration {
    fn eq(&self, other: &Self) -> bool {
        self.parts().eq(other.parts())
    }
}

impl Eq for Declaration {}

impl Hash for Declaration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().for_each(|part| part.hash(state));
    }
}

impl Binding for Declaration {
    fn name(&self) -> &Name {
        &self.name
    }

    fn is_like(&self, other: &Self) -> bool {
        self == other
    }
}

impl Case {
    /// Every term of the case in order, each with the number of declarations in its scope.
    pub fn parts(&self) -> impl Iterator<Item = (&Term, u32)> {
        let declared = self.context.iter().zip(0..);
        let claim = std::iter::once(&self.term).chain(&self.ty);
        (declared.flat_map(|(entry, depth)| entry.parts().map(move |part| (part, depth))))
            .chain(claim.map(|part| (part, self.context.len() as u32)))
    }

    /// The case with `map` applied to each of its [`parts`](Self::parts), in order.
    #[must_use]
    pub fn map(&self, mut map: impl FnMut(&Term, u32) -> Term) -> Case {
        let context = self.context.iter().zip(0..).map(|(entry, depth)| Declaration {
            name: entry.name.clone(),
            ty: map(&entry.ty, depth),
            value: entry.value.as_ref().map(|value| map(value, depth)),
        });
        let (context, depth) = (context.collect(), self.context.len() as u32);
        Case {
            context,
            term: map(&self.term, depth),
            ty: self.ty.as_ref().map(|ty| map(ty, depth)),
        }
    }

    /// The number of nodes in all its parts.
    pub fn size(&self) -> usize {
        self.parts().map(|(part, _)| part.size()).sum()
    }

    /// Another claim under the same declarations.
    #[must_use]
    pub fn with(&self, term: Term, ty: Option<Term>) -> Case {
        Case { context: self.context.clone(), term, ty }
    }

    /// A printer for terms under the declarations.
    pub fn printer(&self) -> Printer {
        Printer::new(self.context.iter().map(|entry| entry.name.clone()))
    }

    /// The case as a file, which ends in a `check` claim if `holds` and in a `reject` claim if not.
    pub fn to_source(&self, holds: bool) -> String {
        let (mut lines, mut printer) = (vec![System.to_string()], Printer::new([]));
        for Declaration { name, ty, value } in &self.context {
            let ty = printer.term(ty);
            lines.push(match value {
                Some(value) => format!("def {name} : {ty} = {};", printer.term(value)),
                None => format!("assume {name} : {ty};"),
            });
            printer.bind([name.clone()]);
        }
        let claim = std::iter::once(&self.term).chain(&self.ty);
        let claim: Vec<String> = claim.map(|part| printer.term(part)).collect();
        lines.push(format!("{} {};\n", if holds { "check" } else { "reject" }, claim.join(" : ")));
        lines.join("\n")
    }
}
