//! The planted faults, each with the smallest known cases that show it.

use super::Planted;
use super::checker::Mistake;
use super::etna::Mistake as Etna;
use super::lazy::Mistake as Lazy;
use super::redex::Mistake as Redex;
use lemmafuzz_campaign::{Faults, faults};

/// The text after fourteen type variables, of which `A` is the outermost.
macro_rules! far {
    ($text:literal) => {
        concat!(
            "assume A : *; assume B : *; assume C : *; assume D : *; assume E : *; ",
            "assume F : *; assume G : *; assume H : *; assume I : *; assume J : *; ",
            "assume K : *; assume L : *; assume M : *; assume N : *; ",
            $text
        )
    };
}

pub(in super::super) const FAULTS: Faults<Planted> = faults! {
    in "pts";
    Planted::Etna(Etna::ShiftNone), "etna-shift-none" in "stlc",
        "A shift moves nothing.",
        "subject-reduction" => "assume A : *; check λ(x : A) → (λ(y : A) → x) x;";
    Planted::Etna(Etna::ShiftAll), "etna-shift-all" in "stlc",
        "A shift moves bound variables too.",
        "subject-reduction" => "assume A : *; assume x : A; check (λ(y : A) → λ(z : A) → z) x;";
    Planted::Etna(Etna::ShiftOffByOne), "etna-shift-off-by-one" in "stlc",
        "A shift's cutoff is off by one.",
        "subject-reduction" => "assume A : *; assume B : *; check λ(x : A) → (λ(y : A) → λ(z : B) → y) x;";
    Planted::Etna(Etna::ShiftCutoffNotRaised), "etna-shift-cutoff-not-raised" in "stlc",
        "A shift's cutoff is not raised under a λ.",
        "subject-reduction" => "assume A : *; assume x : A; check (λ(y : A) → λ(z : A) → z) x;";
    Planted::Etna(Etna::SubstituteAll), "etna-subst-all" in "stlc",
        "Substitution replaces every variable.",
        "subject-reduction" => "assume A : *; assume x : A; assume B : *; check λ(y : B) → (λ(z : A) → y) x;";
    Planted::Etna(Etna::SubstituteNone), "etna-subst-none" in "stlc",
        "Substitution replaces no variable.",
        "subject-reduction" => "assume A : *; assume x : A; check (λ(y : A) → y) x;";
    Planted::Etna(Etna::SubstituteNotLifted), "etna-subst-not-lifted" in "stlc",
        "The replacement is not lifted under a λ.",
        "subject-reduction" => "assume A : *; assume B : *; check λ(x : A) → (λ(y : A) → λ(z : B) → y) x;";
    Planted::Etna(Etna::SubstituteIndexNotRaised), "etna-subst-index-not-raised" in "stlc",
        "The substituted index is not raised under a λ.",
        "subject-reduction" => "assume A : *; assume x : A; assume B : *; check (λ(y : A) → λ(z : B) → z) x;";
    Planted::Etna(Etna::BetaNoShifts), "etna-beta-no-shifts" in "stlc",
        "β omits both shifts.",
        "subject-reduction" => "assume A : *; check λ(x : A) → (λ(y : A) → x) x;";
    Planted::Etna(Etna::BetaNoShiftBack), "etna-beta-no-shift-back" in "stlc",
        "β omits the last shift.",
        "subject-reduction" => "assume A : *; check λ(x : A) → (λ(y : A) → x) x;";
    Planted::Redex(Redex::NeverReplaced), "redex-never-replaced" in "stlc",
        "The variable is never replaced.",
        "subject-reduction" => "assume A : *; assume x : A; check (λ(y : A) → y) x;";
    Planted::Redex(Redex::RenamesBackwards), "redex-renames-backwards" in "stlc",
        "Renaming a binder goes the wrong way.",
        "subject-reduction" => "assume A : *; assume x : A; check (λ(y : A) → λ(z : A) → z) x;";
    Planted::Redex(Redex::OperandsExchanged), "redex-operands-exchanged" in "stlc",
        "Substitution exchanges function and argument.",
        "subject-reduction" => "assume A : *; assume x : A; assume f : A → A; check (λ(y : A) → f y) x;";
    Planted::Redex(Redex::FreshNameCaptures), "redex-fresh-name-captures" in "stlc",
        "The fresh name can be free in the replacement.",
        "subject-reduction" => "assume y : *; assume x : *; check λ(y2 : x) → (λ(y1 : x) → λ(y : y) → y1) y2;";
    Planted::Redex(Redex::AllReplaced), "redex-all-replaced" in "stlc",
        "Every variable is replaced.",
        "subject-reduction" => "assume A : *; assume x : A; assume B : *; check λ(y : B) → (λ(z : A) → y) x;";
    Planted::Checker(Mistake::ContextNotShifted), "context-not-shifted" in "coc",
        "A type is not shifted when it is taken from the context.",
        "completeness" | "types-agree" => "assume A : *; assume x : A; check x;",
        "subject-reduction" => "assume A : *; assume x : A; check let y = A in x;";
    Planted::Checker(Mistake::ResultNotShifted), "result-not-shifted" in "coc",
        "An application's result type is substituted without shifts.",
        "completeness" | "types-agree" => "assume A : *; assume f : * → A; check f A;";
    Planted::Checker(Mistake::BinderInOwnDomain), "binder-in-own-domain" in "coc",
        "A shift treats a binder as in scope of its own domain.",
        "completeness" => "assume A : *; assume B : A → *; check B;";
    Planted::Checker(Mistake::CutoffNotRaisedUnderProduct), "cutoff-not-raised-under-product" in "coc",
        "A shift's cutoff is not raised under a product.",
        "completeness" | "types-agree" => "assume f : ∀(A : *) → A; check f;",
        // This one hangs.
        "completeness" => "assume f : ∀(A : *) → (λ(B : *) → A) A; check λ(C : *) → f;",
        "normal-forms-agree" | "subject-reduction" => "check let x = * in let y = x in y → y;";
    Planted::Checker(Mistake::AnnotationEvaluatedFirst), "annotation-evaluated-first" in "coc",
        "A λ's domain is evaluated before it is checked, which can hang.",
        "soundness" => "reject λ(x : let y = λ(A : *) → A A in y y) → x;";
    Planted::Checker(Mistake::LetVariableEscapes), "let-variable-escapes" in "coc",
        "A let's variable escapes into its type.",
        "completeness" | "types-agree" => "check let x = * in λ(y : x) → y;";
    Planted::Checker(Mistake::WrongProductSort), "wrong-product-sort" in "coc",
        "A product has the greater of its two sorts, so none is impredicative.",
        "completeness" | "types-agree" => "check ∀(A : *) → A;";
    Planted::Checker(Mistake::ExtraProductRule), "extra-product-rule" in "f-omega",
        "A product is allowed that the system lacks.",
        "soundness" => "assume A : *; reject A → *;";
    Planted::Checker(Mistake::ArrowBinderNotPushed), "arrow-binder-not-pushed" in "coc",
        "The binder of an arrow is not pushed on the context.",
        "completeness" => "check * → _;";
    Planted::Checker(Mistake::OnePlaceholder), "one-placeholder" in "coc",
        "Conversion uses one placeholder for every binder.",
        "soundness" => "assume f : * → ∀(A : *) → A; reject f : ∀(B : *) → * → B;";
    Planted::Checker(Mistake::LambdaProductUnchecked), "lambda-product-unchecked" in "coc",
        "A λ's product is not checked.",
        "soundness" => "reject λ(A : *) → *;";
    Planted::Checker(Mistake::DomainsForCodomains), "domains-for-codomains" in "coc",
        "Conversion compares two products' domains in place of their codomains.",
        "soundness" => "reject λ(A : *) → A : ∀(B : *) → B;";
    Planted::Checker(Mistake::WrongSuccessor), "wrong-successor" in "dhall",
        "The sort below the top has itself as its type.",
        "completeness" | "types-agree" => "check Kind;",
        "soundness" => "reject Kind : Kind;";
    Planted::Checker(Mistake::UnusedLetDropped), "unused-let-dropped" in "coc",
        "A let is dropped as unused although a type uses it.",
        "completeness" => "check let x = * in λ(y : x) → y;",
        "types-agree" => "assume A : *; check let x = * in λ(y : x) → y;";
    Planted::Checker(Mistake::LooseBoundOverflows), "loose-bound-overflows" in "coc",
        "The cached bound on loose variables overflows its four bits.",
        "completeness" => far!("assume O : *; assume P : *; assume x : A; check x;"),
        "types-agree" => far!("assume x : A; check let y = A in x;"),
        "normal-forms-agree" | "subject-reduction" => far!("assume O : *; check let y = A in y;");
    Planted::Checker(Mistake::LongSpineTruncated), "long-spine-truncated" in "coc",
        "Conversion ignores the arguments after the fourth.",
        "soundness" =>
            "assume A : * → * → * → * → * → *; assume B : *; assume C : *; reject let F = A B B B B in λ(x : F B) → let y : F C = x in y;";
    Planted::Checker(Mistake::DeepArgumentsIgnored), "deep-arguments-ignored" in "coc",
        "Conversion ignores arguments that are nested three deep.",
        "soundness" => "assume A : *; assume B : * → *; assume C : *; assume x : B (B (B C)); reject x : B (B (B A));";
    Planted::Checker(Mistake::LambdaBodiesIgnored), "lambda-bodies-ignored" in "coc",
        "Conversion takes any two λs to be equal.",
        "soundness" =>
            "assume A : *; assume B : (* → *) → *; assume x : B (λ(C : *) → C); reject x : B (λ(D : *) → A);";
    Planted::Checker(Mistake::CacheIgnoresContext), "cache-ignores-context" in "coc",
        "Inferred types are cached by term, whatever the context.",
        "completeness" => "assume A : * → *; assume f : ∀(C : *) → A C; assume B : *; check let x = B in f x;",
        "subject-reduction" => "assume A : * → *; check λ(f : ∀(B : *) → A B) → λ(C : *) → let x = C in f C;",
        "types-agree" => "assume A : * → *; check λ(f : ∀(B : *) → A B) → λ(C : *) → f C;";
    Planted::Checker(Mistake::HeadReducedTwiceOnly), "head-reduced-twice-only" in "coc",
        "A type gets two steps to show that it is a sort or a product.",
        "completeness" => "assume A : let y = let z = * in let u = * in * in y; assume x : A; check x;";
    Planted::Checker(Mistake::LetAnnotationUnchecked), "let-annotation-unchecked" in "coc",
        "A let's annotation is ignored.",
        "soundness" => "reject let A : * = * in *;";
    Planted::Checker(Mistake::UndeclaredEta), "undeclared-eta" in "coc",
        "Conversion includes η, which the kernel does not declare.",
        "soundness" => "assume A : * → *; assume B : (* → *) → *; assume x : B A; reject x : B (λ(C : *) → A C);";
    Planted::Lazy(Lazy::BindersMatchedByName), "binders-matched-by-name" in "coc",
        "Two bound variables are equal if they have one name and equally many binders of it outside.",
        "soundness" => "assume f : * → ∀(A : *) → A; reject f : ∀(A : *) → * → A;";
    Planted::Lazy(Lazy::DefinitionArgumentsIgnored), "definition-arguments-ignored" in "coc",
        "Two applications of one definition are equal, whatever their arguments.",
        "soundness" =>
            "assume A : *; assume B : *; assume x : A; reject let F = λ(C : *) → C in let y : F B = let z : F A = x in z in B;";
    Planted::Lazy(Lazy::DefinitionKeptFolded), "definition-kept-folded" in "coc",
        "Two applications of one definition are not unfolded when their arguments differ.",
        "completeness" =>
            "assume A : *; assume B : *; assume x : A; check let F = λ(C : *) → A in let y : F A = let z : F B = x in z in A;";
    Planted::Lazy(Lazy::DefinitionKnownByLevel), "definition-known-by-level" in "coc",
        "Definitions at one level are equal, even in different scopes.",
        "soundness" => "assume A : let x = * in let y = * in y; reject A : let z = A in z;";
    Planted::Lazy(Lazy::DefinitionKnownByName), "definition-known-by-name" in "coc",
        "Definitions with one name are equal, even in different scopes.",
        "soundness" => "assume A : let x = * in x; reject A : let x = A in x;";
    Planted::Lazy(Lazy::UnfoldingCachedByHead), "unfolding-cached-by-head" in "coc",
        "The unfolding of an applied definition is cached, whatever its arguments.",
        "soundness" =>
            "assume A : *; assume B : *; assume x : A; reject let F = λ(C : *) → C in let y : F B = let z : F A = x in z in B;",
        "completeness" =>
            "assume A : * → *; assume B : *; assume x : A (A B); check let F = A in let y : F (F B) = x in y;",
        "normal-forms-agree" => "assume A : *; assume B : *; check let F = λ(C : *) → C in F A → F B;";
    Planted::Lazy(Lazy::ConversionCachedByDepth), "conversion-cached-by-depth" in "coc",
        "A successful comparison is remembered in other scopes of the same depth.",
        "soundness" =>
            "assume A : *; reject (let x = * in let y : x = A in λ(B : *) → A) (let z = A in let u : z = A in A);";
    Planted::Lazy(Lazy::InferenceCachedByDepth), "inference-cached-by-depth" in "coc",
        "An inferred type is remembered in other scopes of the same depth.",
        "soundness" => "reject (λ(A : *) → * → A) (let x = * in * → x);",
        "completeness" => "check λ(f : ∀(A : *) → let x = A in A) → let y = f in f;";
    Planted::Lazy(Lazy::ClosuresComparedByBody), "closures-compared-by-body" in "coc",
        "Two closures with one body are equal, whatever their environments.",
        "soundness" => "assume A : *; assume B : let x = A in let y = * in * → y; reject B : let z = A in * → z;";
    Planted::Lazy(Lazy::StuckTypeIsSort), "stuck-type-is-sort" in "coc",
        "A stuck application passes for a sort.",
        "soundness" => "assume A : * → *; assume B : *; reject ∀(x : A B) → x;";
    Planted::Lazy(Lazy::SortNotUnfolded), "sort-not-unfolded" in "coc",
        "A definition is not unfolded where a sort is needed.",
        "completeness" => "check ∀(A : let x = * in x) → A;";
    Planted::Lazy(Lazy::UnboundIndexClamped), "unbound-index-clamped" in "coc",
        "An index past the end of the context stands for the outermost variable.",
        "soundness" => "assume A : *; reject B;";
    Planted::Lazy(Lazy::AnnotationNotTyped), "annotation-not-typed" in "coc",
        "A bidirectional kernel does not check that an annotation is a type.",
        "soundness" => "reject λ(A : □) → A;",
        // This one hangs.
        "soundness" => "reject λ(x : let y = λ(A : *) → A A in y y) → *;";
    Planted::Lazy(Lazy::ExpectedProductNotUnfolded), "expected-product-not-unfolded" in "coc",
        "A bidirectional kernel does not unfold the type that it checks a λ against.",
        "completeness" => "check λ(A : *) → A : let B = * → * in B;";
    Planted::Lazy(Lazy::LambdaHasAnyType), "lambda-has-any-type" in "coc",
        "A bidirectional kernel accepts a λ at any type that is not a product.",
        "soundness" => "reject λ(A : *) → A : *;";
    Planted::Lazy(Lazy::CovariantDomains), "covariant-domains" in "predicative",
        "A cumulative kernel makes a product covariant in its domain.",
        "soundness" => "reject λ(A : Type0) → A : Type1 → Type0;";
};
