//! A parsed file: its declarations and a list of claims.

use super::{Case, Scope};
use crate::algebraic::{Located, Type};
use crate::{Name, Span};

/// A parsed file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// The system, and all the datatypes and functions of the file, with an empty context.
    pub scope: Scope,
    /// The claims on the signature and the environment, implied or not, and then the others in order.
    pub claims: Vec<Claim>,
}

/// One statement of a file.
pub type Claim = crate::Claim<ClaimKind>;

/// What a claim says. With `false`, it says the opposite.
#[derive(Clone, Debug)]
pub enum ClaimKind {
    /// The signature is valid.
    Signature(bool),
    /// The environment is well formed.
    Environment(bool),
    /// The environment is argument decreasing.
    Decreasing(bool),
    /// `assume name : type`
    Assume(Name, Type),
    /// `def name : type = term`
    Define(Name, Located, Type),
    /// The judgment is derivable.
    Judge(Located, Option<Type>, bool),
}

/// Where the datatypes and the functions of a file are declared.
#[derive(Debug, Default)]
pub struct Places {
    /// For each datatype, its name and each of its constructors. One that is inherited stands at the name.
    pub(super) datatypes: Vec<(Span, Vec<Span>)>,
    pub(super) functions: Vec<(Span, Vec<Located>)>,
}

impl Places {
    /// Where a datatype of the file declares a constructor, or else where it is named.
    pub fn variant(&self, scope: &Scope, datatype: usize, constructor: &Name) -> Span {
        let (name, spans) = &self.datatypes[datatype];
        let mut variants = scope.signature.datatypes()[datatype].variants.iter();
        variants.position(|it| it.name == *constructor).map_or(*name, |index| spans[index])
    }

    /// Where a function is last declared, and the bodies of its equations.
    pub fn function(&self, function: usize) -> (Span, &[Located]) {
        (self.functions[function].0, &self.functions[function].1)
    }
}

impl File {
    /// The case, if the file is some declarations and assumptions, and then one `check` or `reject`.
    pub fn to_case(&self) -> Option<Case> {
        let (mut scope, mut judgments) = (self.scope.clone(), Vec::new());
        for claim in &self.claims {
            match &claim.kind {
                ClaimKind::Assume(name, ty) if judgments.is_empty() => {
                    scope.context.push((name.clone(), ty.clone()));
                }
                ClaimKind::Assume(..) | ClaimKind::Define(..) => return None,
                ClaimKind::Judge(subject, ty, _) => {
                    judgments.push((subject.term.clone(), ty.clone()))
                }
                _ => {}
            }
        }
        let [(term, ty)] = judgments.try_into().ok()?;
        Some(Case { scope, term, ty })
    }
}
