//! A parsed file, and the single question that a saved case is.

use super::TypeError;
use crate::Part;
use crate::Span;

/// A question for a kernel: are the declarations legal, and under them, has the term the type, or some type?
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case<Term, Declaration> {
    /// Outermost first.
    pub context: Vec<Declaration>,
    /// The subject.
    pub term: Term,
    /// The claimed type.
    pub ty: Option<Term>,
}

/// All the claims of a file at once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File<System, Term, Declaration> {
    /// That of the header, or the default.
    pub system: System,
    /// Whether the file names or spells out a system.
    pub has_header: bool,
    /// In order, each in the scope of the declarations before it.
    pub claims: Vec<Claim<Term, Declaration>>,
}

/// One statement of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim<Term, Declaration> {
    /// What it says.
    pub kind: ClaimKind<Declaration>,
    /// The subject. That of a declaration is the term that a kernel's errors point into.
    pub term: Located<Term>,
    /// The type given for the subject.
    pub ty: Option<Located<Term>>,
    /// Where it is written.
    pub span: Span,
}

/// What a statement says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClaimKind<Declaration> {
    /// The declaration is legal.
    Declare(Declaration),
    /// The judgment is derivable.
    Check,
    /// It is not.
    Reject,
}

/// A term with the place of each of its nodes.
#[derive(Clone, Debug)]
pub struct Located<Term> {
    /// An unbound name is an index past the end of the context.
    pub term: Term,
    /// Children before their parent.
    pub(super) spans: Box<[Span]>,
}

/// A term, as far as finding a place in it goes.
pub trait Tree {
    /// The number of nodes.
    fn nodes(&self) -> usize;

    /// The child of this number, and how many nodes of its siblings the parser has recorded before it.
    fn branch(&self, number: usize) -> Option<(&Self, usize)>;
}

impl<Term: Tree, Declaration> Claim<Term, Declaration> {
    /// The term of [`ty`](Self::ty).
    pub fn given_type(&self) -> Option<&Term> {
        self.ty.as_ref().map(|located| &located.term)
    }

    /// Where the subterm that an error is about is written.
    pub fn locate<Problem>(&self, error: &TypeError<Problem>) -> Span {
        let located = self.ty.as_ref().filter(|_| error.part == Part::Type).unwrap_or(&self.term);
        let (mut term, mut first) = (&located.term, 0);
        for &number in error.steps_up.iter().rev() {
            let Some((child, before)) = term.branch(number) else { break };
            (term, first) = (child, first + before);
        }
        located.spans[first + term.nodes() - 1]
    }
}

impl<System, Term: Tree + Clone, Declaration: Clone> File<System, Term, Declaration> {
    /// The file as one case, if it is declarations followed by one `check` or `reject`.
    pub fn to_case(&self) -> Option<Case<Term, Declaration>> {
        let declarations = self.claims.iter().map_while(|claim| match &claim.kind {
            ClaimKind::Declare(declaration) => Some(declaration.clone()),
            _ => None,
        });
        let context = Vec::from_iter(declarations);
        let [last] = &self.claims[context.len()..] else { return None };
        Some(Case { context, term: last.term.term.clone(), ty: last.given_type().cloned() })
    }
}
