//! Cases with a type that has no weak head normal form. Only a paradox gives one, and none is small enough to be drawn.

use crate::Choices;
use lemmafuzz_reference::domain_free::shift;
use lemmafuzz_syntax::domain_free::{Case, ClaimKind, Declaration, Term, parse};
use std::sync::LazyLock;

/// Hurkens' paradox as declarations, the last of which is `loop : ∀(A : Type) → A`.
pub const PARADOX: &str = "\
def Sets : Type → Type = λS → (S → Type) → Type;
def U : Type = ∀(X : Type) → (Sets X → X) → Sets X;
def fold : Sets U → U = λt X f p → t (λx → p (f (x X f)));
def next : U → U = λx → fold (x U fold);
def top : U = fold (λp → ∀(x : U) → x U fold p → p x);
def Sound : U → Type = λy → ∀(p : U → Type) → y U fold p → p (next y);
def Bad : Type → U → Type = λA y → Sound y → A;
def induct : ∀(p : U → Type) → (∀(x : U) → x U fold p → p x) → p top =
  λp h → h top (λx → h (next x));
def loop : ∀(A : Type) → A = λA →
  induct (Bad A) (λx b s → s (Bad A) b (λp → s (λy → p (next y))))
    (λp → induct (λy → p (next y)));
";

static DECLARATIONS: LazyLock<Vec<Declaration>> = LazyLock::new(|| {
    let claims = parse(PARADOX).expect("the paradox is in the grammar").claims.into_iter();
    let declarations = claims.filter_map(|claim| match claim.kind {
        ClaimKind::Declare(entry) => Some(entry),
        _ => None,
    });
    declarations.collect()
});

/// The number of declarations at the start of the case that are the paradox: all of them, or none.
pub(super) fn prefix(case: &Case) -> usize {
    if case.context.starts_with(&DECLARATIONS) { DECLARATIONS.len() } else { 0 }
}

/// What a claim does with a variable whose type diverges.
#[derive(Clone, Copy)]
enum Use {
    None,
    /// A λ binds another, which is as unused as the declared one.
    Bound,
    /// It is an argument, so the algorithm compares its type with itself for ever.
    Compared,
}

/// The case after the paradox, with a variable of the type `loop Type`. It is well typed if the case was.
pub(super) fn with_divergence(case: Case, choices: &mut Choices<'_>) -> Case {
    let diverging = |distance: usize| Term::app(Term::var(distance as u32), Term::sort());
    let after = case.context.len();
    let mut context = DECLARATIONS.clone();
    context.push(Declaration::assumption("never", diverging(0)));
    context.extend(case.context);
    let (term, ty) =
        match (choices.choose(&[(2, Use::None), (1, Use::Bound), (1, Use::Compared)]), case.ty) {
            (Some(Use::Bound), Some(ty)) => {
                let ty = Term::pi("_", diverging(after + 1), shift(&ty, 1, 0));
                (Term::lam("unused", shift(&case.term, 1, 0)), Some(ty))
            }
            (Some(Use::Compared), Some(ty)) => {
                let ty = shift(&ty, 1, 0);
                let function = Term::pi("_", diverging(after + 1), ty.clone());
                context.push(Declaration::assumption("use", function));
                (Term::app(Term::var(0), Term::var(after as u32 + 1)), Some(ty))
            }
            (_, ty) => (case.term, ty),
        };
    Case { context, term, ty }
}
