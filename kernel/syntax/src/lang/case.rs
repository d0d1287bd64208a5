//! A question for a kernel: some declarations, a term, and perhaps a type.

use super::{Case, Printer, Signature, System, Term};
use crate::Name;
use std::hash::{Hash, Hasher};

/// What a file declares for the claims after it. `==` ignores names.
#[derive(Clone, Debug)]
pub enum Declaration {
    /// `assume name : ty;`
    Assume(Name, Term),
    /// `def name : ty = value;`, where the value is in the scope of the name.
    Define(Name, Term, Term),
    /// `data signature;`
    Data(Signature),
}

impl Declaration {
    /// The `λ`, `let` or `data` that declares the same over a body.
    pub fn around(&self, body: Term) -> Term {
        match self.clone() {
            Declaration::Assume(name, ty) => Term::lam(name, ty, body),
            Declaration::Define(name, ty, value) => Term::let_in(name, ty, value, body),
            Declaration::Data(signature) => Term::data(signature, body),
        }
    }

    /// The inverse of [`around`](Self::around).
    pub fn of(term: &Term) -> Option<(Declaration, &Term)> {
        Some(match term {
            Term::Lam(it) => (Declaration::Assume(it.name.clone(), it.domain.clone()), &it.body),
            Term::Let(it) => {
                (Declaration::Define(it.name.clone(), it.ty.clone(), it.value.clone()), &it.body)
            }
            Term::Data(it) => (Declaration::Data(it.signature.clone()), &it.body),
            _ => return None,
        })
    }

    /// The names that it binds, outermost first.
    pub fn names(&self) -> Vec<Name> {
        match self {
            Declaration::Assume(name, _) | Declaration::Define(name, ..) => vec![name.clone()],
            Declaration::Data(signature) => signature.names().cloned().collect(),
        }
    }

    /// The number of nodes in its terms.
    pub fn size(&self) -> usize {
        match self {
            Declaration::Assume(_, ty) => ty.size(),
            Declaration::Define(_, ty, value) => ty.size() + value.size(),
            Declaration::Data(it) => {
                it.kind.size() + it.constructors.iter().map(|it| it.ty.size()).sum::<usize>()
            }
        }
    }
}

impl PartialEq for Declaration {
    fn eq(&self, other: &Self) -> bool {
        self.around(Term::Int) == other.around(Term::Int)
    }
}

impl Eq for Declaration {}

impl Hash for Declaration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.around(Term::Int).hash(state);
    }
}

impl Case {
    /// The number of nodes in the declarations, the term and the type.
    pub fn size(&self) -> usize {
        let claim = self.term.size() + self.ty.as_ref().map_or(0, Term::size);
        claim + self.context.iter().map(Declaration::size).sum::<usize>()
    }

    /// The whole case as one pseudo-term, `… term ty` under the declarations, to be searched or edited.
    pub fn fold(&self) -> Term {
        let claim = Term::app(Term::Elided, self.term.clone()).applied(self.ty.clone());
        self.context.iter().rfold(claim, |body, declaration| declaration.around(body))
    }

    /// The inverse of [`fold`](Self::fold), unless an edit has left something that no file can hold.
    pub fn unfold(folded: &Term) -> Option<Case> {
        let (mut context, mut rest) = (Vec::new(), folded);
        while let Some((declaration, body)) = Declaration::of(rest) {
            context.push(declaration);
            rest = body;
        }
        let (term, ty) = match rest.spine() {
            (Term::Elided, parts) if parts.len() <= 2 => {
                (parts.first()?.clone(), parts.get(1).cloned())
            }
            _ => return None,
        };
        let elisions = std::cell::Cell::new(0);
        let unwritable = |term: &Term| match term {
            Term::Elided => elisions.replace(1) == 1,
            Term::Case(node) => {
                node.alternatives.is_empty()
                    || node.alternatives.iter().any(|it| !matches!(it.constructor, Term::Var(_)))
            }
            _ => false,
        };
        (folded.loose() == 0 && !folded.contains(&unwritable)).then_some(Case { context, term, ty })
    }

    /// The case as a file with a header: a `check` claim if `holds`, and otherwise a `reject` claim.
    pub fn to_source(&self, system: &System, holds: bool) -> String {
        let (mut printer, mut lines) = (Printer::new(system, []), vec![system.to_string()]);
        lines.extend(self.context.iter().map(|declaration| printer.declare(declaration)));
        let keyword = if holds { "check" } else { "reject" };
        let ty = self.ty.as_ref().map_or_else(String::new, |ty| format!(" : {}", printer.term(ty)));
        lines.push(format!("{keyword} {}{ty};\n", printer.term(&self.term)));
        lines.join("\n")
    }
}
