//! The list of properties, with their sources.

use super::harness::Lang;
use super::kernel::{INFER, OBSERVE};
use super::{agreement, lemmas, printed};
use lemmafuzz_campaign::{Property, table};

pub(super) fn properties() -> Vec<Property<Lang>> {
    let separated = |Lang { system, ignore_hypotheses, .. }: &Lang| {
        *ignore_hypotheses || system.is_restricted() && system.separates_terms()
    };
    // One system is enough to refute a statement, and each refutation is shrunk and reported in every run.
    let coc = |harness: &Lang| harness.ignore_hypotheses || harness.system.label() == "coc";
    table! {
        for Lang;
        Kernel "soundness" is soundness;
            "Roorda and Jeuring, section 4", "What the kernel accepts is derivable.";
        Kernel "completeness" is completeness;
            "Roorda and Jeuring, section 4", "The kernel accepts what is derivable.";
        Kernel "types-agree" = agreement::types_agree, needs(INFER);
            "Roorda and Jeuring, section 4",
            "The type that the kernel infers is legal, and convertible with the reference's.";
        Kernel "interpreter-agrees" = agreement::interpreter_agrees, needs(OBSERVE);
            "Roorda and Jeuring, section 5",
            "The interpreter computes what normal order reduction does, down to a depth where that may be infinite.";
        Kernel "subject-reduction" = agreement::subject_reduction, needs(OBSERVE);
            "Barthe 1999, Proposition 5, for βδc", "If Γ ⊢ M : A and M reduces or is interpreted to N, then Γ ⊢ N : A.";
        Lemma "correctness-of-types" = lemmas::correctness_of_types;
            "Barthe 1999, Lemma 4, for let, data and case", "If Γ ⊢ M : A, then A is a sort or has one.";
        Lemma "classification" = lemmas::classification;
            "Roorda and Jeuring, Figures 7 and 8",
            "elmt gives the sort of a term's type, and sort gives the sort of a type.";
        Lemma "progress" = lemmas::progress;
            "Roorda and Jeuring, section 1",
            "If its matches are exhaustive, a well-typed term is a value, steps, or waits for a variable.";
        Lemma "confluence" = lemmas::confluence;
            "Roorda and Jeuring, section 4", "All the reducts of a term have one normal form.";
        Lemma "types-normalise" = lemmas::types_normalise, when(separated);
            "Roorda and Jeuring, section 4",
            "Under the restriction, and where no type depends on a term, every type has a normal form.";
        Lemma "generator" is generator;
            "Roorda and Jeuring, section 3", "What the generator calls well typed has a checked derivation.";
        Lemma "round-trip" is round_trip;
            "The file syntax", "Printing a case and parsing it gives the same case.";
        Printed "let-as-printed" = printed::definition, when(coc);
            "Roorda and Jeuring, (let)", "With the body's type as the type of a let, every type is a sort or has one.";
        Printed "data-as-printed" = printed::data, when(coc);
            "Roorda and Jeuring, (data)",
            "With the body's type as the type of a data, every type is a sort or has one.";
        Printed "case-as-printed" = printed::case, when(coc);
            "Roorda and Jeuring, Figure 9, (case), in our damaged copy",
            "Without the premise Γ ⊢ t : s, which section 3 has, what (case) accepts is derivable.";
        Printed "int-as-printed" = printed::integers, when(coc);
            "Roorda and Jeuring, Figure 9, (int1) and (int2)",
            "With integers typed in any context, legal or not, what the algorithm accepts is derivable.";
        Printed "data-shape-as-printed" = printed::data_shape, when(coc);
            "Roorda and Jeuring, (data), of which they do not claim this",
            "Reduction keeps the side condition that constructors repeat the parameters' types letter for letter.";
        Printed "types-normalise-as-printed" = printed::types_normalise, when(coc);
            "Roorda and Jeuring, section 4, on one reading",
            "Under the restriction, every type has a normal form, even where types depend on terms.";
    }
}
