//! Puts many cases in one file, for tools that check files and stop at the first error.

use super::{Tool, excused, not_pts, sharpened};
use crate::embedding::Embedding;
use crate::{Language, export};
use lemmafuzz_base::{CHECK, Greeting, Question};
use lemmafuzz_campaign::Error;
use lemmafuzz_campaign::kernel::{Capabilities, Connection, Reply, Wait};
use lemmafuzz_syntax::pts::{self, Case, System};
use std::sync::Arc;

/// A way to have a tool check a file.
pub(super) trait Checker: Send + 'static {
    fn check(&mut self, tool: &Tool, system: &System, file: &str) -> Result<Reply, Error>;
}

pub(super) struct Batches<C> {
    tool: Tool,
    checker: C,
    /// The last batch, if the tool accepted it.
    accepted: Vec<Arc<dyn Question>>,
}

impl<C: Checker> Batches<C> {
    pub fn connect(tool: Tool, checker: C) -> Result<Box<dyn Connection>, Error> {
        Ok(Box::new(Self { tool, checker, accepted: Vec::new() }))
    }

    fn check(&mut self, embedding: &Embedding, cases: &[&Case]) -> Result<Reply, Error> {
        self.checker.check(&self.tool, &embedding.system, &export::cases(embedding, &[], cases))
    }
}

impl<C: Checker> Connection for Batches<C> {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        let system: &System = greeting.system().ok_or_else(not_pts)?;
        let language = self.tool.about.language;
        // A broken installation would otherwise look like a kernel that rejects everything.
        match self.check(&Embedding::new(language, system), &[])? {
            Reply::Accept(_) => {}
            Reply::Reject(reason) => {
                return Err(self.tool.unusable(format!("it rejects an empty file: {reason}")));
            }
            Reply::Broken(broken) => {
                return Err(self.tool.unusable(format!("on an empty file it {broken}")));
            }
            _ => return Err(self.tool.unusable("it has no verdict on an empty file")),
        }
        let features: &[&str] = match language {
            Language::Dedukti if system.eta() => &["eta"],
            Language::Dedukti => &[],
            _ => &[pts::Question::LET, "eta"],
        };
        Ok(Capabilities::new(&[CHECK], features))
    }

    fn ask(&mut self, question: &Arc<dyn Question>, wait: Wait) -> Result<Reply, Error> {
        if self.accepted.iter().any(|accepted| (**accepted).equals(&**question)) {
            return Ok(Reply::accept());
        }
        let pts::Question { system, case, .. } = question.downcast().ok_or_else(not_pts)?;
        let embedding = Embedding::new(self.tool.about.language, system);
        let file = export::cases(&embedding, &[], &[&sharpened(&embedding, case)]);
        let tool = Tool { timeout: wait.instead_of(self.tool.timeout), ..self.tool.clone() };
        Ok(excused(&embedding, self.checker.check(&tool, system, &file)?))
    }

    /// Only acceptances can share a file. Any other case needs its own, and so waits until it is asked about: the
    /// shrinker never asks about most.
    fn announce(&mut self, acceptable: &[Arc<dyn Question>]) -> Result<(), Error> {
        self.accepted.clear();
        let questions =
            Vec::from_iter(acceptable.iter().filter_map(|it| it.downcast::<pts::Question>()));
        if let [first, _, ..] = questions[..] {
            let embedding = Embedding::new(self.tool.about.language, &first.system);
            let cases = Vec::from_iter(questions.iter().map(|question| &question.case));
            if matches!(self.check(&embedding, &cases)?, Reply::Accept(_)) {
                self.accepted = acceptable.to_vec();
            }
        }
        Ok(())
    }
}
