//! The languages of `export` as syntaxes. A checker of one is held to two things: it accepts what the system derives,
//! and it rejects what even the language's envelope does not derive.

use super::not_pts;
use crate::embedding::Embedding;
use crate::{Language, export};
use lemmafuzz_base::{Greeting, OutOfFuel, Question, speculate};
use lemmafuzz_campaign::{Error, Expectation, Syntax};
use lemmafuzz_syntax::pts::{self, Case, System, Term};
use std::sync::Arc;

impl Language {
    pub(super) const ALL: [Self; 4] = [Self::Coq, Self::Agda, Self::Dedukti, Self::Dhall];
}

impl Syntax for Language {
    fn name(&self) -> &str {
        match self {
            Language::Coq => "coq",
            Language::Agda => "agda",
            Language::Dedukti => "dedukti",
            Language::Dhall => "dhall",
        }
    }

    fn extension(&self) -> &str {
        match self {
            Language::Coq => "v",
            Language::Agda => "agda",
            Language::Dedukti => "dk",
            Language::Dhall => "dhall",
        }
    }

    fn home(&self) -> (&'static str, &'static [&'static str]) {
        let systems: &[&str] = match self {
            Language::Coq => &["coc", "cu"],
            Language::Agda => &["p-weak-omega", "x", "q"],
            Language::Dedukti => &["p"],
            Language::Dhall => &["dhall"],
        };
        ("pts", systems)
    }

    fn features(&self, greeting: &Greeting) -> Result<Vec<String>, Error> {
        let system: &System = greeting.system().ok_or_else(not_pts)?;
        let features: &[&str] = match self {
            Language::Coq | Language::Agda => &[pts::Question::LET, "eta"],
            Language::Dedukti if system.eta() => &["eta"],
            Language::Dedukti => &[],
            Language::Dhall => &[pts::Question::LET],
        };
        Ok(features.iter().map(|&feature| feature.to_owned()).collect())
    }

    fn write(&self, question: &dyn Question) -> Option<String> {
        let pts::Question { system, case, .. } = question.downcast()?;
        let embedding = Embedding::new(*self, system);
        Some(export::cases(&embedding, &[], &[&sharpened(&embedding, case)]))
    }

    fn write_together(&self, questions: &[Arc<dyn Question>]) -> Option<String> {
        let questions = questions.iter().map(|question| question.downcast::<pts::Question>());
        let questions = questions.collect::<Option<Vec<_>>>()?;
        let cases = Vec::from_iter(questions.iter().map(|question| &question.case));
        Some(export::cases(&Embedding::new(*self, &questions.first()?.system), &[], &cases))
    }

    fn expect(
        &self,
        question: &dyn Question,
        by_rules: Expectation,
    ) -> Result<Expectation, OutOfFuel> {
        let (Expectation::Reject(_), Some(pts::Question { system, case, .. })) =
            (&by_rules, question.downcast())
        else {
            return Ok(by_rules);
        };
        Ok(match Embedding::new(*self, system).envelope_derives(case)? {
            true => Expectation::Either("the tool's theory is larger than the system".into()),
            false => by_rules,
        })
    }

    fn comment(&self, text: &str) -> Option<String> {
        Some(export::comment(*self, text))
    }
}

/// What to put in the file for a case.
///
/// A term with no type is asked about alone: against a sort, it would mostly be rejected for not being a type.
pub(crate) fn sharpened(embedding: &Embedding, case: &Case) -> Case {
    let alone = case.with(case.term.clone(), None);
    let is_untypable = || speculate(|| embedding.envelope_derives(&alone)) == Ok(false);
    if matches!(case.ty, Some(Term::Sort(_))) && embedding.gap().is_none() && is_untypable() {
        return alone;
    }
    case.clone()
}
