//! One case under test, and the verdict that its properties share.

use super::kernel::Question;
use crate::{Stop, premise};
use lemmafuzz_campaign::{Expectation, Memo, Reason};
use lemmafuzz_gen::inductive::fuel_for;
use lemmafuzz_reference::inductive::{Departure, Kernel, Verdict};
use lemmafuzz_syntax::inductive::{Case, Condition, TypeError};
use lemmafuzz_syntax::{OutOfFuel, speculate};

pub(super) struct Trial<'a> {
    pub case: &'a Case,
    judged: Memo<Result<Judged, OutOfFuel>>,
}

/// A case that the reference has been through.
pub(super) struct Judged {
    pub question: Question,
    pub verdict: Verdict,
    /// The reference, with the declarations that it accepted.
    pub kernel: Kernel,
}

/// The error, with the finer condition that is to blame for it, if waiving one such condition mends the case.
///
/// Most mistakes in conversion end in the same error, that a term has the wrong type. This tells them apart.
fn explain(question: &Question, error: &TypeError) -> String {
    let mends = |condition: &&Condition| {
        let fuel = fuel_for(question.case.size());
        let mut kernel = Kernel::new(fuel).departing([Departure::Waive(**condition)]);
        speculate(|| kernel.judge(&question.declarations)).is_ok_and(|it| it.error().is_none())
    };
    let condition =
        Condition::UNDERLYING.iter().find(mends).map_or(error.condition, |cause| *cause);
    TypeError { condition, ..error.clone() }.to_string()
}

impl<'a> Trial<'a> {
    pub fn new(case: &'a Case) -> Self {
        Self { case, judged: Memo::default() }
    }

    pub fn judged(&self) -> Result<&Judged, OutOfFuel> {
        let judged = self.judged.get(|| {
            let (question, fuel) = (Question::new(self.case)?, fuel_for(self.case.size()));
            let mut kernel = Kernel::new(fuel);
            let verdict = kernel.judge(&question.declarations)?;
            kernel.refuel(fuel);
            Ok(Judged { question, verdict, kernel })
        });
        judged.as_ref().map_err(|out_of_fuel| *out_of_fuel)
    }

    /// The premise that Lean accepts the case, all of which is part of the logic.
    pub fn accepted(&self) -> Result<&Judged, Stop> {
        let judged = self.judged()?;
        premise(
            judged.verdict.error().is_none()
                && judged.question.declarations.iter().all(|declaration| declaration.is_safe()),
        )?;
        Ok(judged)
    }

    pub fn expectation(&self) -> Result<Expectation, Stop> {
        let judged = self.judged()?;
        Ok(match judged.verdict.clone() {
            Verdict::Accepted => Expectation::Accept,
            Verdict::Rejected(error) => {
                let question = judged.question.clone();
                Expectation::Reject(Reason::new(move || explain(&question, &error)))
            }
            Verdict::Either { doubt, .. } => Expectation::Either(doubt.text().into()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::lemmas;
    use super::*;
    use lemmafuzz_syntax::inductive::parse;

    /// A trial in which the case counts as accepted, as it would under a broken set of rules.
    fn believing(case: &Case) -> Trial<'_> {
        let (trial, mut kernel) = (Trial::new(case), Kernel::new(fuel_for(case.size())));
        case.items.iter().for_each(|item| _ = kernel.assume(item).unwrap());
        let question = Question::new(case).unwrap();
        trial.judged.get(|| Ok(Judged { question, verdict: Verdict::Accepted, kernel }));
        trial
    }

    #[test]
    fn each_lemma_fails_where_a_broken_rule_would_let_it() {
        type Lemma = fn(&mut Trial<'_>) -> crate::Outcome;
        let table: [(Lemma, &str); 8] = [
            (lemmas::subject_reduction, "def d : Type := (fun (x : Type) => x) Type"),
            (
                lemmas::correctness_of_types,
                "axiom a : (fun (x : Prop) => x) Prop def d : Prop := a",
            ),
            (lemmas::uniqueness_of_types, "def d : Type := (fun (x : Type) => x) Type"),
            (lemmas::substitution, "def d (x : Type) : Prop := x"),
            (lemmas::level_substitution, "def d.{u} : Type (max 1 u) := Sort u"),
            (lemmas::recursor_rules, "inductive A : Type | a : A forge A.rec rhs 0 := Prop"),
            (lemmas::canonicity, "inductive A : Type | a : A def d : A := Prop"),
            (lemmas::consistency, "inductive A : Prop def d : A := Prop"),
        ];
        for (lemma, source) in table {
            let case = parse(source).unwrap().case;
            assert!(matches!(lemma(&mut believing(&case)), Err(Stop::Failed(_))), "{source}");
        }
    }
}
