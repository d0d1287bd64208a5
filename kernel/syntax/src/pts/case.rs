//! A question for a kernel: a context, a term, and perhaps a type.

use super::{Printer, System, Term};
use crate::Name;
use std::fmt::Write;

/// One entry `name : ty` of a context.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// The name of the variable.
    pub name: Name,
    /// Its type, in the scope of the entries before it.
    pub ty: Term,
}

impl PartialEq for Declaration {
    fn eq(&self, other: &Self) -> bool {
        self.ty == other.ty
    }
}

impl Eq for Declaration {}

impl std::hash::Hash for Declaration {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.ty.hash(state);
    }
}

/// The judgment `context ⊢ term : ty`, or with no type, the claim that the term has one. `==` ignores names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    /// The declarations, outermost first.
    pub context: Vec<Declaration>,
    /// The subject.
    pub term: Term,
    /// The claimed type.
    pub ty: Option<Term>,
}

impl Case {
    /// The types of the context, the term and the type, each with the number of declarations in its scope.
    pub fn parts(&self) -> impl Iterator<Item = (&Term, usize)> {
        let context = self.context.iter().enumerate().map(|(depth, entry)| (&entry.ty, depth));
        context
            .chain([&self.term].into_iter().chain(&self.ty).map(|term| (term, self.context.len())))
    }

    /// The number of nodes in the context, the term and the type.
    pub fn size(&self) -> usize {
        self.parts().map(|(term, _)| term.size()).sum()
    }

    /// Whether a `let` occurs anywhere.
    pub fn has_let(&self) -> bool {
        self.parts().any(|(term, _)| term.contains(&|term| matches!(term, Term::Let(_))))
    }

    /// Another judgment in the same context.
    #[must_use]
    pub fn with(&self, term: Term, ty: Option<Term>) -> Case {
        Case { context: self.context.clone(), term, ty }
    }

    /// A printer for terms in this context.
    #[doc(hidden)]
    pub fn printer<'a>(&self, system: &'a System) -> Printer<'a> {
        Printer::new(system, self.context.iter().map(|entry| entry.name.clone()))
    }

    /// The case in the file syntax, header included, as a `check` claim if `holds` and a `reject` claim if not.
    pub fn to_source(&self, system: &System, holds: bool) -> String {
        let mut text = format!("{system}\n");
        let mut printer = Printer::new(system, []);
        for entry in &self.context {
            let _ = writeln!(text, "assume {} : {};", entry.name, printer.term(&entry.ty));
            printer.bind(entry.name.clone());
        }
        let _ =
            write!(text, "{} {}", if holds { "check" } else { "reject" }, printer.term(&self.term));
        if let Some(ty) = &self.ty {
            let _ = write!(text, " : {}", printer.term(ty));
        }
        text + ";\n"
    }
}
