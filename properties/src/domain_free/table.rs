//! The list of properties, with their sources.

use super::harness::DomainFree;
use super::kernel::Operation;
use super::{agreement, erasure, lemmas};
use lemmafuzz_campaign::{Property, table};

pub(super) fn properties() -> Vec<Property<DomainFree>> {
    table! {
        for DomainFree;
        Kernel "soundness" is soundness;
            "Abel and Altenkirch, Theorem 4.2",
            "What the kernel accepts, as a claim or as a declaration, is derivable.";
        Kernel "completeness" is completeness;
            "Abel and Altenkirch, Theorem 5.2 (ii)", "The kernel never rejects a well-typed β-normal term.";
        Kernel "types-agree" = agreement::types_agree, needs(Operation::Infer.name());
            "Abel and Altenkirch, Theorems 4.2 (i) and 5.2 (i)",
            "The kernel infers a type for a typable term that is no λ, and it is convertible with the reference's.";
        Kernel "equality-soundness" = agreement::equality_soundness, needs(Operation::Equal.name());
            "Abel and Altenkirch, Lemma 4.1", "If ⊢ t ∼ t′, then t =β t′.";
        Kernel "equality-completeness" = agreement::equality_completeness, needs(Operation::Equal.name());
            "Abel and Altenkirch, Lemma 5.1, for typable terms",
            "If t =β t′ and both are typable, then ⊢ t ∼ t′ does not fail.";
        Printed "equality-completeness-as-printed" = agreement::equality_completeness_as_printed, needs(Operation::Equal.name());
            "Abel and Altenkirch, Lemma 5.1", "If t =β t′, then ⊢ t ∼ t′ does not fail.";
        Kernel "normal-forms-agree" = agreement::normal_forms_agree, needs(Operation::Normalize.name());
            "Abel and Altenkirch, Section 2", "The kernel and the reference compute the same normal form.";
        // Here no answer is a failure, so it is only for kernels that count their steps as ours do.
        Kernel "unused-variables" = agreement::unused_variables, needs(Operation::Equal.name());
            "Abel and Altenkirch, Section 6",
            "An unused variable does not change the kernel's answer, even if its type diverges.";
        Lemma "standardisation" = lemmas::standardisation;
            "Abel and Altenkirch, Proposition 2.1",
            "If t reduces to a weak head normal form, weak head reduction reaches one whose parts reduce to its parts.";
        Lemma "product-injectivity" = lemmas::product_injectivity;
            "Abel and Altenkirch, Corollary 2.2", "β-equal products have β-equal domains and β-equal bodies.";
        Lemma "subject-reduction" = lemmas::subject_reduction;
            "Abel and Altenkirch, after Lemma 2.3", "If Γ ⊢ t : A and t reduces to t′, then Γ ⊢ t′ : A.";
        Lemma "erasure" = erasure::erasure;
            "Abel and Altenkirch, Section 2, against Barthe 1999, Figure 1",
            "Erasing the domains of a judgment of `star` gives a derivable judgment.";
        Lemma "generator" is generator, and(lemmas::is_normal);
            "Abel and Altenkirch, Section 2",
            "What the generator calls well typed is β-normal and has a checked derivation.";
        Lemma "round-trip" is round_trip, and(lemmas::respelling_reads_back);
            "The file syntax", "Printing a case and parsing it gives the same case.";
    }
}
