//! The list of properties, with their sources.

use super::harness::Subtyping;
use super::kernel::Operation;
use super::{agreement, compilation, order, patterns, procedure, rewriting};
use lemmafuzz_campaign::{Property, table};
use lemmafuzz_syntax::subtyping::System;

pub(super) fn properties() -> Vec<Property<Subtyping>> {
    let functions = |harness: &Subtyping| harness.system.has_functions();
    let equations = |harness: &Subtyping| harness.system == System::Fun;
    let general = |harness: &Subtyping| harness.system == System::Core;
    let any_recursion =
        |harness: &Subtyping| matches!(harness.system, System::Core | System::Guard);
    let stops = |harness: &Subtyping| !matches!(harness.system, System::Core | System::Def);
    let printed = |harness: &Subtyping| !matches!(harness.system, System::Guard | System::Hat);
    table! {
        for Subtyping;
        Kernel "soundness" is soundness;
            "Frade 2003, Figures 8.4, 8.6, 8.7 and 9.2", "What the kernel accepts is derivable.";
        Kernel "completeness" is completeness;
            "Frade 2003, Figures 8.4, 8.6, 8.7 and 9.2", "The kernel accepts what is derivable.";
        Kernel "certificate" = agreement::certificate, fast_only();
            "Frade 2003, Figures 8.4, 8.6, 8.7 and 9.2",
            "The rules build a derivation from the kernel's certificate, with no search.";
        Kernel "signatures" = agreement::signatures, needs(Operation::Signature.name());
            "Frade 2003, Definitions 8.1.17, 8.1.24 and 8.4.8",
            "The kernel accepts exactly the valid signatures.";
        Kernel "environments" = agreement::environments, needs(Operation::Environment.name()), when(functions);
            "Frade 2003, Definitions 9.1.23 and 9.7.6", "The kernel accepts exactly the well-formed environments.";
        Kernel "normal-forms-agree" = agreement::normal_forms, fast_only();
            "Frade 2003, Definitions 8.1.7, 9.1.13 and 9.7.8",
            "A normal form that the kernel computes is the one that the rules do.";
        Kernel "subtyping-preorder" = order::preorder;
            "Frade 2003, Figure 8.3", "The kernel's subtyping is reflexive and transitive.";
        Kernel "subtyping-algorithm" = order::algorithm;
            "Frade 2003, Figure 8.3",
            "Both kernels decide the closure of the declared order under the rules, (trans) included.";
        Kernel "subject-reduction" = rewriting::subject_reduction;
            "Frade 2003, sections 8.3 and 9.3, Theorem 9.7.11",
            "Under declarations that the kernel accepts, a reduct keeps the type.";
        Kernel "confluence" = rewriting::confluence;
            "Frade 2003, sections 8.2 and 9.2, Theorem 9.7.10",
            "Under declarations that the kernel accepts, parallel steps join, and a term has at most one normal form.";
        Kernel "strong-normalisation" = rewriting::strong_normalization, when(stops);
            "Frade 2003, section 8.4, Theorem 9.4.4",
            "What the kernel accepts stops under three strategies, if every cycle of calls in the environment decreases.";
        Printed "strong-normalisation-as-printed" = rewriting::strong_normalization_as_printed, when(equations);
            "Frade 2003, Theorem 9.4.4",
            "The same, where only functions that occur in each other are mutually dependent.";
        Kernel "totality" = rewriting::totality;
            "Frade 2003, section 9.1.5",
            "The normal form of an accepted closed term of a datatype starts with a constructor.";
        Printed "totality-of-letrec" = rewriting::totality_of_letrec, when(any_recursion);
            "Frade 2003, Figures 8.4 and 8.6, of which the thesis does not claim this",
            "The same, even where a letrec takes no data.";
        Lemma "generator" is generator;
            "Frade 2003, Figures 8.4, 8.6, 8.7 and 9.2",
            "What the generator calls well typed has valid declarations and a checked derivation.";
        Lemma "round-trip" is round_trip;
            "The file syntax", "A printed case is read back as itself.";
        Lemma "annotations" = procedure::annotated, when(printed);
            "Frade 2003, Lemma 8.5.12",
            "A judgment holds just if it does for some annotated term, and so the thesis's procedure, repaired, decides it.";
        Lemma "typejudg-sound" = procedure::instances_hold, when(printed);
            "Frade 2003, Theorems 8.5.43 and 9.5.3", "An instance of what typeJudg returns is derivable.";
        Lemma "typejudg-most-general" = procedure::most_general, when(printed), fast_only();
            "Frade 2003, Theorems 8.5.47 and 9.5.4",
            "A typing of an annotated term is an instance of what typeJudg returns, where a letrec gets any supertype.";
        Printed "typejudg-most-general-as-printed" = procedure::most_general_as_printed, when(general), fast_only();
            "Frade 2003, Theorem 8.5.47", "The same, where a letrec gets just the type that it has in its own body.";
        Lemma "derivable-sound" = procedure::sound, when(printed);
            "Frade 2003, Theorem 8.5.57", "If derivable returns true, the annotated judgment is derivable.";
        Lemma "derivable-complete" = procedure::complete, when(printed);
            "Frade 2003, Theorem 8.5.58",
            "If the annotated judgment is derivable, derivable returns true, with the repaired typeJudg.";
        Printed "derivable-complete-as-printed" = procedure::complete_as_printed, when(general);
            "Frade 2003, Theorem 8.5.58", "The same, with typeJudg as printed.";
        Lemma "overlap" = patterns::overlapping, when(equations);
            "Frade 2003, Theorem 9.6.4", "overlap holds of two patterns just if they have a common instance.";
        Lemma "exhaustiveness" = patterns::exhaustiveness, when(equations);
            "Frade 2003, Theorem 9.6.11",
            "exh holds just if the patterns match every value, finite or not; otherwise its witness matches none.";
        Printed "exhaustiveness-as-printed" = patterns::exhaustiveness_as_printed, when(equations);
            "Frade 2003, Theorem 9.6.11", "exh holds just if the patterns match every quasi-closed pattern.";
        Lemma "compiled-typing" = compilation::typing, when(equations);
            "Frade 2003, Conjecture 9.8.7", "The equations that apply at a type compile to a term of that type.";
        Printed "compiled-typing-as-printed" = compilation::typing_as_printed, when(equations);
            "Frade 2003, Conjecture 9.8.7", "All the equations of a function compile to a term of each of its types.";
        Lemma "compiled-environment" = compilation::environment, when(equations);
            "Frade 2003, Conjecture 9.8.8",
            "With a function for each type, the compiled environment is well formed, and a term keeps its type.";
        Printed "compiled-environment-as-printed" = compilation::environment_as_printed, when(equations);
            "Frade 2003, Conjecture 9.8.8", "translate takes a well-formed environment to a well-formed one.";
        Lemma "compiled-reduction" = compilation::reduction, when(equations);
            "Frade 2003, Conjecture 9.8.9",
            "In a decreasing environment, a closed term that computes data computes the same once compiled.";
        Printed "compiled-reduction-as-printed" = compilation::reduction_as_printed, when(equations);
            "Frade 2003, Conjecture 9.8.9", "A step under an environment is some steps under its translation.";
    }
}
