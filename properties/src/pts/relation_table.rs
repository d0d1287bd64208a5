//! The properties of the paper's other derivability relations, with their sources.

use super::harness::Pts;
use super::relations::{agrees, all, implies};
use super::specifications;
use super::table::{Assuming, functional, injective};
use lemmafuzz_campaign::{Property, table};
use lemmafuzz_reference::pts::Relation::{
    Classified, Full, Modulo, ModuloShortProduct, Natural, Postponed, Reduction, SemiFull,
    Standard, SyntaxDirected, TypedReduction,
};
use lemmafuzz_syntax::pts::Class;

pub(super) fn properties() -> Vec<Property<Pts>> {
    // The relations are defined with β alone, whatever hypotheses are ignored.
    let beta = |harness: &Pts| !harness.system.eta();
    let morphic = |harness: &Pts| {
        harness.admits(|it| it.is(Class::MInjective) || it.is(Class::Full) || injective(it))
    };
    table! {
        for Pts;
        Lemma "nat-soundness" = |trial| implies(trial, Natural, Standard), when(beta);
            "Barthe 1999, Section 3.1", "What ⊢nat derives, ⊢ derives.";
        Printed "nat-completeness" = |trial| implies(trial, Standard, Natural), when(beta), assuming(functional);
            "Barthe 1999, Open Problem 14",
            "In a functional system, if Γ ⊢ M : A, then ⊢nat gives M a type convertible with A.";
        Lemma "reduction-soundness" = |trial| all(trial, [(TypedReduction, Standard), (Reduction, Standard)]), when(beta);
            "Barthe 1999, Section 3.2", "What ⊢R or ⊢r derives, ⊢ derives.";
        Printed "expansion-postponement" = |trial| implies(trial, Standard, Reduction), when(beta);
            "Barthe 1999, Open Problem 16", "If Γ ⊢ M : A, then ⊢r gives M a reduct of A as its type.";
        Printed "typed-expansion-postponement" = |trial| implies(trial, Standard, TypedReduction), when(beta);
            "Barthe 1999, Open Problem 16", "If Γ ⊢ M : A, then ⊢R gives M a reduct of A as its type.";
        Lemma "cl-equivalence" = |trial| agrees(trial, Classified), when(beta), assuming(injective);
            "Barthe 1999, Proposition 18", "In an injective system, ⊢cl and ⊢ derive the same judgments.";
        Lemma "sd-soundness" = |trial| implies(trial, SyntaxDirected, Classified), when(beta), assuming(injective);
            "Barthe 1999, Proposition 20", "In an injective system, what ⊢sd derives, ⊢cl derives.";
        Lemma "sd-completeness" = |trial| implies(trial, Classified, SyntaxDirected), when(beta), assuming(injective);
            "Barthe 1999, Proposition 21",
            "In an injective system, if Γ ⊢cl M : A, then ⊢sd gives M a type convertible with A.";
        Lemma "ep-soundness" = |trial| implies(trial, Postponed, Classified), when(beta), assuming(injective);
            "Barthe 1999, Proposition 23", "In an injective system, what ⊢ep derives, ⊢cl derives.";
        Lemma "ep-completeness" = |trial| implies(trial, Classified, Postponed), when(beta), assuming(injective);
            "Barthe 1999, Proposition 24",
            "In an injective system, if Γ ⊢cl M : A, then ⊢ep gives M a reduct of A as its type.";
        Lemma "full-rules" = |trial| agrees(trial, Full), when(beta), assuming(|system| system.is(Class::Full));
            "Barthe 1999, Section 6.2",
            "In a full system, the syntax-directed rules for full systems are sound and complete.";
        Lemma "semi-full-rules" = |trial| agrees(trial, SemiFull), when(beta), assuming(|system| system.is(Class::SemiFull));
            "Barthe 1999, Section 6.2",
            "In a semi-full system, the syntax-directed rules for semi-full systems are sound and complete.";
        Lemma "clm-equivalence" = |trial| agrees(trial, Modulo), when(beta), assuming(|system| system.is(Class::MInjective));
            "Barthe 1999, Proposition 32", "In an M-injective system, ⊢clm and ⊢ derive the same judgments.";
        // In an injective system the rule is that of ⊢cl, which Proposition 18 covers.
        Printed "pollack-product-modulo" = |trial| implies(trial, ModuloShortProduct, Standard), when(beta), assuming(|system| system.is(Class::MInjective) && !injective(system));
            "Barthe 1999, after Definition 31, which denies it",
            "In an M-injective system, ⊢clm stays sound with Pollack's product rule.";
        Lemma "m-injectivity" = specifications::m_injectivity, when(morphic);
            "Barthe 1999, Fact 30 (1, 2) and Definition 29",
            "An injective or full specification has a faithful morphism to an injective one.";
        Printed "m-injective-examples" = specifications::m_injective_examples, when(|harness| specifications::is_example(&harness.system));
            "Barthe 1999, Fact 30 (3), with X as our damaged copy has it", "Q, C′ and X are M-injective.";
    }
}
