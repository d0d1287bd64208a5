//! A user's calculus, as the runner sees it.

use crate::{Calculus, Choices, Error};
use lemmafuzz_campaign::Harness;
use lemmafuzz_campaign::kernel::Session;
use std::sync::Arc;

/// It has no reference, and so no derivations and no rules.
pub(crate) struct Foreign<C>(pub Arc<C>);

impl<C: Calculus> Harness for Foreign<C> {
    const CALCULUS: &str = C::NAME;
    const EXTENSION: &str = C::EXTENSION;
    const COMMENT: &str = C::COMMENT;

    type Case = C::Case;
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

    fn trial<'a>(&'a self, case: &'a C::Case, _: &'a Session<'a>) -> Self::Trial<'a> {
        (self.0.admits(case), case)
    }

    fn print(&self, case: &C::Case, _: bool) -> String {
        self.0.print(case)
    }

    fn parse(&self, source: &str) -> Result<(C::Case, bool), Error> {
        let body = lemmafuzz_campaign::Counterexample::body(source);
        Ok((self.0.parse(body).map_err(Error::Usage)?, false))
    }

    fn admit(&self, case: C::Case) -> Result<C::Case, Error> {
        let refused = || Error::Usage(format!("`{}` does not admit this case", C::NAME));
        self.0.admits(&case).then_some(case).ok_or_else(refused)
    }
}
