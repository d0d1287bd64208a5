//! The list of properties, with their sources.

use super::harness::Inductive;
use super::lemmas;
use lemmafuzz_campaign::{Property, table};

pub(super) fn properties() -> Vec<Property<Inductive>> {
    table! {
        for Inductive;
        Kernel "soundness" is soundness;
            "Carneiro 2019, section 2", "The kernel accepts no environment that breaks a rule, and no export that lies.";
        Kernel "completeness" is completeness;
            "Lean's own algorithm", "The kernel accepts what every version of Lean does.";
        Lemma "subject-reduction" = lemmas::subject_reduction;
            "Carneiro 2019, section 3, for the ideal judgment",
            "If ⊢ e : A and e reduces to e′, then e′ : A breaks no rule. Lean's algorithm may fail to see it.";
        Lemma "correctness-of-types" = lemmas::correctness_of_types;
            "Carneiro 2019, section 3", "If ⊢ e : A, then A has a sort.";
        Lemma "uniqueness-of-types" = lemmas::uniqueness_of_types;
            "Carneiro 2019, section 4", "The types of a term and of its normal form are equal, and are in one universe.";
        Lemma "substitution" = lemmas::substitution;
            "Carneiro 2019, section 3", "If x : A ⊢ e : B and ⊢ a : A, then ⊢ e[x := a] : B[x := a].";
        Lemma "level-substitution" = lemmas::level_substitution;
            "Carneiro 2019, section 2", "If ⊢ e : A, then ⊢ e[u := l] : A[u := l].";
        Lemma "recursor-rules" = lemmas::recursor_rules;
            "Carneiro 2019, section 2.6", "Both sides of each derived rule of a recursor are well typed, at one type.";
        Lemma "canonicity" = lemmas::canonicity;
            "Carneiro 2019, section 2, without axioms or opaque constants", "Closed data computes to a constructor.";
        Lemma "consistency" = lemmas::consistency;
            "Carneiro 2019, section 6", "No accepted environment without axioms has a term of an empty type.";
        Lemma "generator" is generator;
            "Carneiro 2019, section 2", "What the generator calls valid breaks no rule.";
        Lemma "round-trip" = lemmas::round_trip;
            "The notation and the export format", "Printing a case and parsing it gives the same case, and so does its export.";
    }
}
