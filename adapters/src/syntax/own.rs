//! A calculus's own file syntax.

use super::naming::Namer;
use lemmafuzz_base::{Greeting, Question};
use lemmafuzz_campaign::record::Export;
use lemmafuzz_campaign::{Error, Expectation, Registration, Syntax};
use lemmafuzz_syntax::pts;
use std::sync::Arc;

pub struct Own(pub Registration);

impl Syntax for Own {
    fn name(&self) -> &str {
        self.0.name
    }

    fn extension(&self) -> &str {
        self.0.extension
    }

    fn home(&self) -> (&'static str, &'static [&'static str]) {
        (self.0.name, &[])
    }

    /// A checker that reads the whole syntax has `let`, and has η where the header says so.
    fn features(&self, greeting: &Greeting) -> Result<Vec<String>, Error> {
        let eta = (greeting.json["eta"] == true).then_some("eta");
        Ok([pts::Question::LET].into_iter().chain(eta).map(str::to_owned).collect())
    }

    fn write(&self, question: &dyn Question) -> Option<String> {
        Some(question.text())
    }

    fn write_together(&self, questions: &[Arc<dyn Question>]) -> Option<String> {
        let system = &questions.first()?.downcast::<pts::Question>()?.system;
        let header = format!("{system}\n");
        let is_sort = |name: &str| system.sort(name).is_some();
        let mut namer = Namer::new(&str::to_owned, &is_sort).keeping_anonymous_in(|_| true);
        let mut file = header.clone();
        for question in questions {
            let case = namer.case(&question.downcast::<pts::Question>()?.case);
            file += case.to_source(system, true).strip_prefix(&header)?;
        }
        Some(file)
    }

    /// The counterexample is in this syntax already.
    fn export(&self, _: &dyn Question, _: &Expectation) -> Option<Export> {
        None
    }
}
