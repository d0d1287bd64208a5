//! Puts many cases in one file, for tools that check files and stop at the first error.

use super::{Tool, excused, not_pts};
use crate::embedding::Embedding;
use crate::export;
use crate::shared_file::SharedFile;
use lemmafuzz_base::{CHECK, Greeting, Question};
use lemmafuzz_campaign::kernel::{Capabilities, Connection, Reply, Wait};
use lemmafuzz_campaign::{Error, Syntax};
use lemmafuzz_syntax::pts::{self, System};
use std::sync::Arc;

/// A way to have a tool check a file.
pub(super) trait Checker: Send + 'static {
    fn check(&mut self, tool: &Tool, system: &System, file: &str) -> Result<Reply, Error>;
}

pub(super) struct Batches<C> {
    tool: Tool,
    checker: C,
    shared: SharedFile,
}

impl<C: Checker> Batches<C> {
    pub fn connect(tool: Tool, checker: C) -> Result<Box<dyn Connection>, Error> {
        Ok(Box::new(Self { tool, checker, shared: SharedFile::default() }))
    }
}

impl<C: Checker> Connection for Batches<C> {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        let system: &System = greeting.system().ok_or_else(not_pts)?;
        let language = self.tool.about.language;
        let empty = export::cases(&Embedding::new(language, system), &[], &[]);
        // A broken installation would otherwise look like a kernel that rejects everything.
        match self.checker.check(&self.tool, system, &empty)? {
            Reply::Accept(_) => {}
            Reply::Reject(reason) => {
                return Err(self.tool.unusable(format!("it rejects an empty file: {reason}")));
            }
            Reply::Broken(broken) => {
                return Err(self.tool.unusable(format!("on an empty file it {broken}")));
            }
            _ => return Err(self.tool.unusable("it has no verdict on an empty file")),
        }
        Ok(Capabilities {
            operations: vec![CHECK.to_owned()],
            features: language.features(greeting)?,
            avoided: Vec::new(),
        })
    }

    fn ask(&mut self, question: &Arc<dyn Question>, wait: Wait) -> Result<Reply, Error> {
        if self.shared.has_accepted(&**question) {
            return Ok(Reply::accept());
        }
        let pts::Question { system, .. } = question.downcast().ok_or_else(not_pts)?;
        let language = self.tool.about.language;
        let Some(file) = language.write(&**question) else { return Ok(Reply::Unsupported) };
        let tool = Tool { timeout: wait.instead_of(self.tool.timeout), ..self.tool.clone() };
        Ok(excused(&Embedding::new(language, system), self.checker.check(&tool, system, &file)?))
    }

    fn announce(&mut self, acceptable: &[Arc<dyn Question>]) -> Result<(), Error> {
        self.shared.try_all(&self.tool.about.language, acceptable, |first, file| {
            let pts::Question { system, .. } = first.downcast().ok_or_else(not_pts)?;
            self.checker.check(&self.tool, system, file)
        })
    }
}
