//! The list of properties, with their sources.

use super::harness::Pts;
use super::{agreement, lemmas};
use lemmafuzz_base::CHECK;
use lemmafuzz_campaign::{Property, table};
use lemmafuzz_syntax::pts::{Class, Operation, System};

/// A property under a hypothesis on the specification.
pub(super) trait Assuming {
    /// Where each case has a specification of its own, those that do not meet the hypothesis are vacuous.
    fn assuming(self, hypothesis: fn(&System) -> bool) -> Self;
}

impl Assuming for Property<Pts> {
    fn assuming(self, hypothesis: fn(&System) -> bool) -> Self {
        self.when(move |harness| harness.admits(hypothesis))
            .given(move |trial| trial.harness.ignore_hypotheses || hypothesis(trial.system))
    }
}

pub(super) fn functional(system: &System) -> bool {
    system.is(Class::Functional)
}

pub(super) fn injective(system: &System) -> bool {
    system.is(Class::Injective)
}

pub(super) fn properties() -> Vec<Property<Pts>> {
    let decides =
        |harness: &Pts| harness.subject.answers(CHECK) || harness.subject.answers(Operation::INFER);
    // A kernel that takes cases in batches is asked only about the cases themselves.
    let reduces = |harness: &Pts| {
        harness.subject.connector().batch() == 1 || harness.subject.answers(Operation::NORMALIZE)
    };
    table! {
        for Pts;
        Kernel "soundness" is soundness, when(decides);
            "Barthe 1999, Propositions 18 and 20", "What the kernel accepts is derivable.";
        Kernel "completeness" is completeness, when(decides);
            "Barthe 1999, Propositions 18 and 21", "The kernel accepts what is derivable.";
        Kernel "types-agree" = agreement::types_agree, needs(Operation::INFER);
            "Barthe 1999, Proposition 21", "The type that the kernel infers is convertible with the reference's.";
        Kernel "conversion-agrees" = agreement::conversion_agrees, needs(Operation::CONVERTIBLE);
            "Barthe 1999, Definition 3", "The kernel and the reference find the same terms convertible.";
        Kernel "normal-forms-agree" = agreement::normal_forms_agree, needs(Operation::NORMALIZE);
            "Barthe 1999, Definition 3", "The kernel and the reference compute the same normal form.";
        Kernel "subject-reduction" = agreement::subject_reduction, when(reduces);
            "Barthe 1999, Proposition 5", "If Γ ⊢ M : A and M reduces to N, then Γ ⊢ N : A.";
        Lemma "correctness-of-types" = lemmas::correctness_of_types;
            "Barthe 1999, Lemma 4", "If Γ ⊢ M : A, then A is a sort or has one.";
        Lemma "uniqueness-of-types" = lemmas::uniqueness_of_types, assuming(functional);
            "Barthe 1999, Lemma 6", "In a functional system, the types of a term are convertible.";
        Lemma "preservation-of-sorts" = lemmas::preservation_of_sorts, assuming(functional);
            "Barthe 1999, Corollary 7", "In a functional system, convertible types have one sort.";
        Lemma "weakening" = lemmas::weakening;
            "Standard; Barthe 1999, Figure 1 has it for variables and sorts",
            "A judgment stays derivable when a declaration is added anywhere.";
        Lemma "substitution" = lemmas::substitution;
            "Standard; used in Barthe 1999, Proposition 11",
            "A judgment stays derivable when a variable is replaced by a term of its type.";
        Lemma "confluence" = lemmas::confluence;
            "Standard; used in Barthe 1999, Proposition 24", "All the reducts of a term have one normal form.";
        Lemma "normalisation" = lemmas::normalisation, assuming(System::is_known_to_normalise);
            "Luo 1990, the strong normalisation theorem for ECC",
            "In a system that embeds in ECC, a well-typed term has no endless reduction.";
        Lemma "classification" = lemmas::classification, assuming(injective);
            "Barthe 1999, Proposition 11",
            "In an injective system, elmt gives the sort of a term's type, and sort gives the sort of a type.";
        Lemma "classification-maps" = lemmas::classification_maps, assuming(injective);
            "Barthe 1999, Fact 10", "In an injective system, elmt⁻ = sort and sort⁺ = elmt wherever both are defined.";
        Lemma "extended-classification" = lemmas::extended_classification, assuming(injective);
            "Barthe 1999, Corollary 12",
            "In an injective system, a defined elmt is the sort of the type, and sort is defined on declared types.";
        Lemma "generator" is generator, and(lemmas::concludes_the_case);
            "Barthe 1999, Figure 1", "What the generator calls well typed has a checked derivation.";
        Lemma "round-trip" is round_trip, and(lemmas::respellings_read_back);
            "The file syntax", "Printing a case and parsing it gives the same case.";
    }
}
