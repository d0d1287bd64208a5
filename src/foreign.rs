//! A user's calculus, as the runner sees it.

use crate::{Calculus, Choices, Error};
use lemmafuzz_gen::Figures;
use lemmafuzz_properties::Harness;
use lemmafuzz_properties::record::Explanation;
use std::sync::Arc;

/// It has no reference, and so no derivations and no rules.
pub(crate) struct Foreign<C>(pub Arc<C>);

impl<C: Calculus> Harness for Foreign<C> {
    const CALCULUS: &str = C::NAME;
    const EXTENSION: &str = C::EXTENSION;
    const COMMENT: &str = C::COMMENT;

    type Case = C::Case;
    type Session = ();
    /// Whether the calculus admits the case.
    type Trial<'a> = (bool, &'a C::Case);

    fn system(&self) -> String {
        self.0.system()
    }

    fn generate(
        &self,
        choices: &mut lemmafuzz_gen::Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<C::Case> {
        let mut lent = Choices(std::mem::replace(choices, lemmafuzz_gen::Choices::replay(&[])));
        let case = self.0.generate(&mut lent, size, near_miss);
        *choices = lent.0;
        case
    }

    fn size(case: &C::Case) -> usize {
        C::size(case)
    }

    fn smaller(&self, case: &C::Case) -> Vec<C::Case> {
        self.0.smaller(case)
    }

    fn open(&self) -> Result<(), Error> {
        Ok(())
    }

    fn trial<'a>(&'a self, (): &'a mut (), case: &'a C::Case) -> Self::Trial<'a> {
        (self.0.admits(case), case)
    }

    fn explain(_: &mut Self::Trial<'_>) -> Explanation {
        Explanation::default()
    }

    fn rules_used(_: &mut Self::Trial<'_>) -> Vec<String> {
        Vec::new()
    }

    fn expected_rules(&self) -> Vec<String> {
        Vec::new()
    }

    fn features(&self, _: &C::Case) -> Figures {
        Figures::default()
    }

    fn source(&self, case: &C::Case) -> String {
        self.0.print(case)
    }

    fn json(&self, _: &C::Case) -> Option<String> {
        None
    }

    fn read(&self, source: &str) -> Result<C::Case, Error> {
        let body = lemmafuzz_properties::Counterexample::body(source);
        let case = self.0.parse(body).map_err(Error::Usage)?;
        let refused = || Error::Usage(format!("`{}` does not admit this case", C::NAME));
        self.0.admits(&case).then_some(case).ok_or_else(refused)
    }
}
