//! A parsed file: a system and a list of claims.

use super::{Case, Declaration, Solvability, System, Term};

/// A parsed file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// The system that it was read in.
    pub system: System,
    /// The claims in order. Each is in the scope of the declarations before it.
    pub claims: Vec<Claim>,
}

/// What a full stop ends, unless it is a directive.
pub type Claim = crate::Claim<ClaimKind>;

/// The form of a claim. A question is a `Typing`, an `Equation` or a `Problem`.
#[derive(Clone, Debug)]
pub enum ClaimKind {
    /// A declaration, which takes the next place in the context.
    Declare(Declaration),
    /// `refuse` and a declaration, which is to be ill formed. It takes a place that nothing can use.
    Refuse(Declaration),
    /// `check` or `solve` and a question, with what the solver is to answer if the file says.
    Check(Term, Option<Solvability>),
    /// `reject` and a question.
    Reject(Term),
}

impl Claim {
    /// What is declared, or refused.
    pub fn declaration(&self) -> Option<&Declaration> {
        match &self.kind {
            ClaimKind::Declare(entry) | ClaimKind::Refuse(entry) => Some(entry),
            ClaimKind::Check(..) | ClaimKind::Reject(_) => None,
        }
    }

    /// Whether a kernel is to accept it.
    pub fn holds(&self) -> bool {
        matches!(self.kind, ClaimKind::Declare(_) | ClaimKind::Check(..))
    }
}

impl File {
    /// The declarations, in order.
    pub fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.claims.iter().filter_map(Claim::declaration)
    }

    /// The case, and whether it is claimed to hold, if the file is some declarations and then one question.
    pub fn to_case(&self) -> Option<(Case, bool)> {
        let (last, context) = self.claims.split_last()?;
        let (ClaimKind::Check(question, _) | ClaimKind::Reject(question)) = &last.kind else {
            return None;
        };
        let declarations = context.iter().map(|it| it.declaration().cloned());
        let case =
            Case { declarations: declarations.collect::<Option<_>>()?, question: question.clone() };
        Some((case, self.claims.iter().all(Claim::holds)))
    }
}
