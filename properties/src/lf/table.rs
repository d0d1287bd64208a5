//! The list of properties, with their sources.

use super::harness::Lf;
use super::kernel::{EVALUATE, EXPLAIN};
use super::{agreement, certified, constructors, embedding, lemmas, programs, solving};
use lemmafuzz_campaign::{Property, table};
use lemmafuzz_syntax::lf::{Level, System, Tag};

pub(super) fn properties() -> Vec<Property<Lf>> {
    let lf = |harness: &Lf| harness.system == System::Lf;
    let fomega = |harness: &Lf| harness.system == System::Fomega;
    table! {
        for Lf;
        Kernel "soundness" is soundness, given(|trial| !trial.is(Tag::Equation));
            "Sarkar and Crary 2005, Theorem 2.3", "What the kernel accepts has a typing derivation.";
        Kernel "completeness" is completeness, given(|trial| !trial.is(Tag::Equation));
            "Sarkar and Crary 2005, Theorem 2.3", "The kernel accepts what has a typing derivation.";
        Kernel "equality-soundness" is soundness, given(|trial| trial.is(Tag::Equation)), when(lf);
            "Sarkar and Crary 2005, Theorem 2.3", "Terms that the kernel finds equal are definitionally equal.";
        Kernel "equality-completeness" is completeness, given(|trial| trial.is(Tag::Equation)), when(lf);
            "Sarkar and Crary 2005, Theorem 2.3", "The kernel finds definitionally equal terms equal.";
        Kernel "types-agree" = agreement::types_agree, needs(EXPLAIN);
            "Sarkar and Crary 2005, Theorem 2.3", "The type that the kernel infers is equal to the derived one.";
        Kernel "canonical-forms" = agreement::canonical_forms, needs(EVALUATE), when(lf);
            "Sarkar and Crary 2005, Theorem 2.4",
            "The kernel's canonical form is canonical, well typed and equal to the term.";
        Printed "canonical-forms-as-printed" = agreement::canonical_forms_as_printed, when(lf);
            "Sarkar and Crary 2005, Theorem 2.4",
            "Each term is equal to one in the printed grammar of canonical forms.";
        Kernel "false-is-unsolvable" = solving::false_is_unsolvable, needs(EXPLAIN), when(lf);
            "Sarkar and Crary 2005, Theorem 3.1(1)", "Constraints that the solver finds false have no solution.";
        Printed "false-is-unsolvable-as-printed" = solving::false_is_unsolvable_as_printed, when(lf);
            "Sarkar and Crary 2005, Theorem 3.1(1)", "The same, where distinct heads clash at any type.";
        Kernel "solutions-solve" = solving::solutions_solve, needs(EXPLAIN), when(lf);
            "Sarkar and Crary 2005, Theorem 3.1(2)",
            "The solver's substitution is well typed, and makes each equation hold.";
        Printed "solutions-solve-as-printed" = solving::solutions_solve_as_printed, when(lf);
            "Sarkar and Crary 2005, Theorem 3.1(2)",
            "The same, where a conjunction returns the substitution of its last part.";
        Kernel "solutions-are-most-general" = solving::solutions_are_most_general, needs(EXPLAIN), when(lf);
            "Sarkar and Crary 2005, section 3", "A known solution agrees with the solver's assignments.";
        Kernel "solvers-agree" = solving::solvers_agree, needs(EXPLAIN), when(lf);
            "Sarkar and Crary 2005, section 3",
            "The kernel and the reference find the same constraints solved, false and open.";
        Lemma "variable-substitution" = lemmas::variable_substitution, when(lf);
            "Sarkar and Crary 2005, section 2.2", "Putting an object for a variable preserves a judgment.";
        Lemma "metavariable-substitution" = lemmas::meta_substitution, when(lf);
            "Sarkar and Crary 2005, Definition 2.1", "Putting a term for a metavariable preserves a judgment.";
        Lemma "equality-regularity" = |trial| lemmas::regularity(trial, &[Level::Object, Level::Family, Level::Kind]), when(lf);
            "Sarkar and Crary 2005, section 2.2", "Both sides of an equation have its classifier.";
        Kernel "pts-agrees" = embedding::pts_agrees, when(lf);
            "Sarkar and Crary 2005, section 2",
            "Without pairs, unit and metavariables, the kernel agrees with that of `p+eta`.";
        Lemma "constructor-weakening" = constructors::weakening, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.3", "More assumptions preserve kinding and equivalence.";
        Lemma "free-variables" = constructors::free_variables, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.4", "A judgment mentions only the variables of its contexts.";
        Lemma "reflexivity" = constructors::reflexivity, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.5", "A well-kinded constructor is equivalent to itself.";
        Lemma "identity-substitution" = constructors::identity_substitution, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.6", "The identity substitution is equivalent to itself.";
        Lemma "extending-substitution" = constructors::extending_substitution, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.7", "Equivalent substitutions stay so when extended by a variable.";
        Lemma "constructor-substitution" = constructors::substitution, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.8", "Substitution preserves kinding and equivalence.";
        Lemma "functionality" = constructors::functionality, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.9",
            "So does simultaneous substitution, and equal ones give equivalent constructors.";
        Lemma "constructor-regularity" = constructors::regularity, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.10", "Equivalent constructors are well kinded.";
        Lemma "kinding-inversion" = constructors::kinding_inversion, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.11", "A constructor's form gives its kind and those of its parts.";
        Printed "kinding-inversion-as-printed" = constructors::kinding_inversion_as_printed, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.11(8), under our wider rule for datatypes",
            "A datatype at its indices has the kind T. That is true of the paper's own rule.";
        Lemma "determinacy" = constructors::determinacy, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.12", "A constructor has at most one weak-head reduct.";
        Kernel "algorithm-weakening" = constructors::algorithm_weakening, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.13", "More assumptions preserve algorithmic equivalence.";
        Kernel "algorithm-symmetry" = constructors::algorithm_symmetry, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.14", "Algorithmic equivalence is symmetric.";
        Kernel "algorithm-transitivity" = constructors::algorithm_transitivity, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.15", "Algorithmic equivalence is transitive.";
        Kernel "equivalence-completeness" is completeness, given(|trial| trial.is(Tag::Equation)), when(fomega);
            "Sarkar and Crary 2005, Theorem 4.24", "The kernel finds equivalent constructors equivalent.";
        Lemma "constructor-subject-reduction" = constructors::subject_reduction, when(fomega);
            "Sarkar and Crary 2005, Lemma 4.25", "A weak-head reduct has the same kind, and is equivalent.";
        Kernel "equivalence-soundness" is soundness, given(|trial| trial.is(Tag::Equation)), when(fomega);
            "Sarkar and Crary 2005, Theorem 4.26", "Constructors that the kernel finds equivalent are so.";
        Kernel "consistency" = constructors::consistency, when(fomega);
            "Sarkar and Crary 2005, Lemmas 4.27 and 4.28", "Neither Unit nor a product is equivalent to an arrow.";
        Lemma "term-weakening" = programs::weakening, when(fomega);
            "Sarkar and Crary 2005, Lemma 5.2", "More assumptions preserve typing.";
        Lemma "term-substitution" = programs::substitution, when(fomega);
            "Sarkar and Crary 2005, Lemma 5.5, with a proviso for our refinement rule",
            "Substitution of any class preserves typing, unless it leaves constraints open.";
        Lemma "constraint-solving" = programs::constraint_solving, when(fomega);
            "Sarkar and Crary 2005, Lemma 5.6",
            "Applying the solution of the constraints preserves typing without them.";
        Lemma "term-regularity" = programs::regularity, when(fomega);
            "Sarkar and Crary 2005, Lemma 5.7", "A term's type has the kind T.";
        Printed "typing-inversion-as-printed" = programs::typing_inversion_as_printed, when(fomega);
            "Sarkar and Crary 2005, Lemma 5.8(8)", "Under the printed rule for Fun, its body has its stated type.";
        Lemma "canonical-values" = programs::canonical_values, when(fomega);
            "Sarkar and Crary 2005, Lemma 5.9", "A closed value has the form that its type calls for.";
        Lemma "progress" = programs::progress, when(fomega);
            "Sarkar and Crary 2005, Theorem 6.1",
            "A closed, well-typed term with exhaustive matches is a value or steps.";
        Printed "progress-as-printed" = programs::progress_as_printed, when(fomega);
            "Sarkar and Crary 2005, Theorem 6.1",
            "A closed, well-typed term is a value or steps, even without the exhaustive matches that the proof assumes.";
        Lemma "preservation" = programs::preservation, when(fomega);
            "Sarkar and Crary 2005, Theorem 6.2, with a proviso for our refinement rule",
            "A step preserves typing, unless it leaves constraints open.";
        Printed "preservation-as-printed" = programs::preservation_as_printed, when(fomega);
            "Sarkar and Crary 2005, Theorem 6.2, under our refinement rule",
            "A step preserves typing. The counterexamples need a rule that the paper does not have.";
        Kernel "exhaustiveness-agrees" = agreement::exhaustiveness_agrees, needs(EXPLAIN), when(fomega);
            "Sarkar and Crary 2005, Theorem 6.1", "The kernel and the reference find the same terms exhaustive.";
        Kernel "evaluation-agrees" = programs::evaluation_agrees, needs(EVALUATE), when(fomega);
            "Sarkar and Crary 2005, section 6", "The kernel's value is where the steps end.";
        Lemma "certified-checker" = certified::certified_checker, when(fomega);
            "Sarkar and Crary 2005, section 7.6",
            "The certified checker agrees with the `stlc` kernel, and its derivation checks.";
        Lemma "generator" is generator;
            "Sarkar and Crary 2005, sections 2, 4 and 5", "What the generator promises is derivable.";
        Lemma "round-trip" is round_trip;
            "The file syntax", "A printed case parses as itself.";
    }
}
