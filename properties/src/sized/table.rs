//! The list of properties, with their sources.

use super::harness::SizedTypes;
use super::kernel::VALIDATE;
use super::{agreement, guarded, lemmas, rewriting, termination};
use lemmafuzz_campaign::{Property, table};
use lemmafuzz_reference::algebraic::guard::Reading;
use lemmafuzz_syntax::sized::System;

pub(super) fn properties() -> Vec<Property<SizedTypes>> {
    let hat = |harness: &SizedTypes| harness.system == System::Hat;
    let guard = |harness: &SizedTypes| harness.system == System::Guard;
    table! {
        for SizedTypes;
        Kernel "soundness" is soundness;
            "Frade 2003, Figures 3.4 and 5.3", "What the kernel accepts is derivable.";
        Kernel "completeness" is completeness;
            "Frade 2003, Figures 3.4 and 5.3", "The kernel accepts what is derivable.";
        Kernel "certificate" = agreement::certificate, fast_only();
            "Frade 2003, Figures 3.4 and 5.3",
            "The rules build a derivation from the kernel's certificate, with no search.";
        Kernel "declarations" = agreement::declarations, needs(VALIDATE);
            "Frade 2003, Definitions 3.3.5 and 5.1.2", "The kernel accepts exactly the valid datatypes.";
        Kernel "inference" = agreement::inference;
            "Frade 2003, Theorem 4.2.8", "The kernel accepts a typable term and its reducts without their annotations.";
        Kernel "normal-forms-agree" = agreement::normal_forms, fast_only();
            "Frade 2003, Corollary 4.1.9", "The kernel computes the normal form that the rules do.";
        Kernel "strong-normalisation" = termination::strong_normalization;
            "Frade 2003, Theorem 4.3.31",
            "What the kernel accepts stops under the innermost, the outermost and a random strategy.";
        Kernel "depth-bound" = termination::depth_bound, when(hat);
            "Frade 2003, section 3.3.1", "A closed term accepted at dˢ computes a value no deeper than s.";
        Lemma "generator" is generator;
            "Frade 2003, Figures 3.4 and 5.3", "What the generator calls well typed has a checked derivation.";
        Lemma "round-trip" is round_trip;
            "The file syntax", "A printed case is read back as itself.";
        Lemma "substitutions-commute" = rewriting::substitutions_commute;
            "Frade 2003, Lemma 3.2.7",
            "If x ≠ y and x is not free in b, then e[x := a][y := b] = e[y := b][x := a[y := b]].";
        Lemma "substitution-reduction" = rewriting::substitution_and_reduction;
            "Frade 2003, Lemma 3.2.11", "A step in e is a step in e[x := a], and a step in a is some steps in it.";
        Lemma "subtyping-transitive" = lemmas::transitivity, when(hat);
            "Frade 2003, Lemma 3.3.10", "If σ ≤ τ and τ ≤ θ, then σ ≤ θ.";
        Lemma "hat-cancellation" = lemmas::hat_cancellation, when(hat);
            "Frade 2003, Lemma 3.3.11", "If r + 1 ≼ s + 1, then r ≼ s.";
        Lemma "diamond" = rewriting::diamond;
            "Frade 2003, Lemma 4.1.6", "Two parallel steps from a term are joined by one parallel step each.";
        Lemma "confluence" = rewriting::confluence;
            "Frade 2003, Theorem 4.1.8", "Two reducts of a term have a common reduct.";
        Lemma "substitution" = lemmas::substitution;
            "Frade 2003, Lemma 4.2.6", "If Γ, x : τ ⊢ a : σ and Γ ⊢ b : τ, then Γ ⊢ a[x := b] : σ.";
        Lemma "stage-substitution" = lemmas::stage_substitution, when(hat);
            "Frade 2003, Lemma 4.2.7", "A derivable judgment stays so when a stage replaces a stage variable.";
        Lemma "subject-reduction" = lemmas::subject_reduction;
            "Frade 2003, Theorem 4.2.8", "A reduct has every type that its term has.";
        Lemma "guard-absence" = |trial| guarded::absence(trial, Reading::Repaired), when(guard);
            "Frade 2003, Lemma 5.1.6, rule 8 repaired", "If f does not occur in a, then G(U, a).";
        Printed "guard-absence-as-printed" = |trial| guarded::absence(trial, Reading::Printed), when(guard);
            "Frade 2003, Lemma 5.1.6", "If f does not occur in a, then G(U, a), by Figure 5.2 as printed.";
        Lemma "guard-generation" = |trial| guarded::generation(trial, Reading::Repaired), when(guard);
            "Frade 2003, Lemma 5.1.13, rule 8 repaired", "Only one rule can end a derivation of G(U, a).";
        Lemma "guard-generation-as-printed" = |trial| guarded::generation(trial, Reading::Printed), when(guard);
            "Frade 2003, Lemma 5.1.13", "Only one rule can end a derivation of G(U, a), by Figure 5.2 as printed.";
        Lemma "guard-weakening" = |trial| guarded::weakening(trial, Reading::Repaired), when(guard);
            "Frade 2003, Lemma 5.1.14, rule 8 repaired", "If G(U, a) and U ⊆ V, then G(V, a).";
        Printed "guard-weakening-as-printed" = |trial| guarded::weakening(trial, Reading::Printed), when(guard);
            "Frade 2003, Lemma 5.1.14", "If G(U, a) and U ⊆ V, then G(V, a), by Figure 5.2 as printed.";
        Lemma "guard-embeds" = lemmas::embedding, when(guard);
            "Frade 2003, Theorem 5.2.2", "What λG derives, λ^ derives.";
    }
}
