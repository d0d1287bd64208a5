//! An injective specification, with or without the decidable restriction.

use super::Sort;
use crate::pts::{self, Class, Offence};
use std::fmt;

/// What follows the name of a system whose restriction is lifted.
const SUFFIX: &str = "+unrestricted";

/// Words that name neither a variable nor a sort.
pub(super) const KEYWORDS: &[&str] = &[
    "Int",
    "assume",
    "case",
    "check",
    "data",
    "def",
    "forall",
    "in",
    "let",
    "of",
    "reject",
    "unrestricted",
    "(+)",
    "(-)",
    "(**)",
];

/// One member of the paper's family of languages. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    pure: pts::System,
    star: Sort,
    restricted: bool,
}

/// Why there is no language over a system.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SystemError {
    /// There is no such system.
    #[error(transparent)]
    Specification(#[from] pts::SystemError),
    /// The classification algorithm is not defined for it.
    #[error("`lang` needs an injective system, and in this one {0}")]
    NotInjective(Offence),
    /// Its conversion includes η.
    #[error("the conversion of `lang` has no η")]
    Eta,
    /// One of its sorts could not be written in a program.
    #[error("`{0}` means something else in `lang`, so it cannot be a sort")]
    Keyword(String),
}

pub(super) fn is_reserved(word: &str) -> bool {
    KEYWORDS.contains(&word) || word.starts_with(['λ', 'Π'])
}

impl System {
    /// The language over a system. Its `*` is the sort of that name, or else the first.
    pub fn new(pure: pts::System, restricted: bool) -> Result<Self, SystemError> {
        pure.membership(Class::Injective)
            .map_err(|offence| SystemError::NotInjective(offence.clone()))?;
        if pure.eta() {
            return Err(SystemError::Eta);
        }
        if let Some(word) = pure.sorts().map(|it| pure.sort_name(it)).find(|it| is_reserved(it)) {
            return Err(SystemError::Keyword(word.to_owned()));
        }
        let star = pure.sort("*").or(pure.sorts().next()).ok_or(pts::SystemError::SortCount(0))?;
        Ok(Self { pure, star, restricted })
    }

    /// The language over a built-in system. A suffix `+unrestricted` lifts the restriction.
    pub fn named(name: &str) -> Result<Self, SystemError> {
        let base = name.strip_suffix(SUFFIX);
        Self::new(pts::System::named(base.unwrap_or(name))?, base.is_none())
    }

    /// The name that [`System::named`] reads.
    pub fn label(&self) -> String {
        format!("{}{}", self.pure.name(), if self.restricted { "" } else { SUFFIX })
    }

    /// The pure type system that it extends.
    pub fn pure(&self) -> &pts::System {
        &self.pure
    }

    /// The sort of `Int` and of data types.
    pub fn star(&self) -> Sort {
        self.star
    }

    /// Whether only terms may be recursive, and only terms may be the right-hand sides of a `case`.
    pub fn is_restricted(&self) -> bool {
        self.restricted
    }

    /// Whether no type can depend on a term, so that the restriction keeps recursion out of conversion.
    pub fn separates_terms(&self) -> bool {
        let stays = |&[domain, body, sort]: &[Sort; 3]| {
            (body == self.star) == (sort == self.star) && (domain != self.star || body == self.star)
        };
        self.below(Some(self.star)).is_none() && self.pure.rules().iter().all(stays)
    }

    /// `s⁺`. Here and below, `None` is the paper's ↑.
    pub fn above(&self, sort: Option<Sort>) -> Option<Sort> {
        self.pure.types_of(sort?).first().copied()
    }

    /// `s⁻`
    pub fn below(&self, sort: Option<Sort>) -> Option<Sort> {
        sort.and_then(|_| self.pure.sorts().find(|&other| self.above(Some(other)) == sort))
    }

    /// `ρ(s₁, s₂)`: the sort of a product.
    pub fn rho(&self, domain: Option<Sort>, body: Option<Sort>) -> Option<Sort> {
        self.pure.products(domain?, body?).first().copied()
    }

    /// `μ(s₁, s₃)`: the sort of the body of a product.
    pub fn mu(&self, domain: Option<Sort>, product: Option<Sort>) -> Option<Sort> {
        product.and_then(|_| self.pure.sorts().find(|&it| self.rho(domain, Some(it)) == product))
    }
}

/// The shortest header that denotes the language.
impl fmt::Display for System {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.pure, if self.restricted { "" } else { " unrestricted;" })
    }
}
