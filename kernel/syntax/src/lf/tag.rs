//! The forms of terms, the classes of names and the levels of judgments.

use super::Term;

/// What a name in a context stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    /// `a : K` or `c : A`, in Σ.
    Constant,
    /// `b : (Γ ⊢ K)` or `u : (Γ ⊢ A)`, in Ψ.
    Meta,
    /// `x : A`, in the Γ of LF.
    Variable,
    /// `D : Πw:Q… κ`, in Σ.
    Datatype,
    /// `C : ∀α:κ… Πw:Q… τ → D(P…) α…`, in Σ.
    Constructor,
    /// `α : κ`, in Δ.
    TypeVariable,
    /// `x : τ`, in the Γ of LF/Fω.
    Value,
}

impl Class {
    /// The class of an ordinary variable with this classifier, which has no loose index.
    pub fn of_variable(ty: &Term) -> Class {
        match ty.ending() {
            Tag::Base => Class::TypeVariable,
            _ if ty.classifies_programs() => Class::Value,
            _ => Class::Variable,
        }
    }
}

/// The syntactic category of a judgment's subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    /// `M`
    Object,
    /// `A`
    Family,
    /// `K`
    Kind,
    /// `e`
    Program,
    /// `c` and `τ`
    Constructor,
    /// `κ`
    ConstructorKind,
}

/// The form of a node. Each comment gives the children, of which only the last can be under a binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tag {
    /// A variable, by the number of binders between it and its own.
    Bound(u32),
    /// An entry of the context. The children are `σ` in `u[σ]`, or the arguments of `D` or `C`.
    Free(Class, u32),
    /// A name that nothing declares.
    Unbound,
    /// A type that is left to be inferred.
    Omitted,
    /// `type`
    Type,
    /// What classifies the kinds of LF.
    Kind,
    /// `T`
    Base,
    /// What classifies the kinds of LF/Fω.
    Box,
    /// `1`
    One,
    /// `⟨⟩`
    Star,
    /// `Unit`
    UnitType,
    /// `unit`
    Unit,
    /// Domain and body of `Πx:A.B`, `Πx:A.K`, `κ → κ`, `τ → τ`, `Πw:Q.τ` or `∀α:κ.τ`.
    Pi,
    /// Domain and body of `Σx:A.B`, `τ × τ` or `Σw:Q.τ`.
    Sigma,
    /// Domain and body of `λx:A.M`, `λx:A.B` or `λα:κ.c`.
    Lam,
    /// A parameter of a metavariable, a datatype or a constructor, and the rest of its classifier.
    Given,
    /// Kind and body of `Λα:κ.e`.
    Generic,
    /// A scope alone, whose variable gets its type from the node above.
    Bind,
    /// Function and argument.
    App,
    /// `M`, `N` and `A` of `⟨M, N⟩^A`.
    Pair,
    /// The pair in `π₁`.
    First,
    /// The pair in `π₂`.
    Second,
    /// The two programs of `⟨e, e⟩`.
    Tuple,
    /// The type of `fun f(x:τ):τ.e` or `Fun f(w:Q):τ.e`, and the body under `f` and the parameter.
    Fun,
    /// The two sides of `e [c]` or `e [P]`.
    Specialise,
    /// `P`, `e` and the type of `pack ⟨P, e⟩`.
    Pack,
    /// The package, and the body under `w` and `x`.
    Unpack,
    /// `C[c…, P…]` and `e`.
    Construct,
    /// The type, the scrutinee and the branches.
    Case,
    /// `C`, and the body under `w…` and `x`.
    Branch,
    /// A question: the subject, its type, and the equations that it may assume.
    Typing,
    /// A question or a constraint: two or more terms, and their classifier.
    Equation,
    /// A question: equations to be solved together.
    Problem,
}

impl Tag {
    /// Whether the last child is under a binder.
    #[inline]
    pub fn binds(self) -> bool {
        matches!(self, Tag::Pi | Tag::Sigma | Tag::Lam | Tag::Given | Tag::Generic | Tag::Bind)
    }
}
