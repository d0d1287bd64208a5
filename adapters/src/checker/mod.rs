//! A program that takes a file, and answers by its status or its output.

mod invocation;
mod verdicts;

pub use verdicts::{Pattern, Verdicts};

use crate::Notation;
use crate::shared_file::{BATCH, SharedFile};
use invocation::{Finished, Invoker};
use lemmafuzz_base::{Greeting, OutOfFuel, Question};
use lemmafuzz_campaign::kernel::{
    Capabilities, Connection, Connector, Reply, Timeout, Wait, no_answer,
};
use lemmafuzz_campaign::record::Export;
use lemmafuzz_campaign::{Error, Expectation, Preflight};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The statuses with which a shell says that a command cannot be executed, and that it is not found.
const CANNOT_RUN: [i32; 2] = [126, 127];

/// A checker that a command runs once for each file.
#[derive(Clone)]
pub struct CheckerCommand(Arc<Checker>);

struct Checker {
    line: String,
    notation: Notation,
    verdicts: Verdicts,
    timeout: Timeout,
    /// Until it has, a status of [`CANNOT_RUN`] ends the run and is no crash.
    has_run: AtomicBool,
    /// Set once a shared file has taken too long, so that no other is waited for.
    is_too_slow_to_share: AtomicBool,
    /// Whether it finds an error in the middle of a file, once that has been tried. One that reads only the first claim
    /// or the last would accept a shared file unread.
    reads_every_claim: OnceLock<bool>,
}

impl CheckerCommand {
    /// The checker that this line runs in the shell, where `{}` and `$IN` are the path of the file. A file that takes
    /// longer than `timeout` is a hang.
    pub fn new(
        line: &str,
        notation: Notation,
        verdicts: Verdicts,
        timeout: Option<Duration>,
    ) -> Result<Self, Error> {
        if verdicts.reject_statuses.contains(&0) {
            return Err(Error::Usage(
                "status 0 accepts; if the checker also rejects with it, give --reject-pattern"
                    .into(),
            ));
        }
        Ok(Self::unused(line, notation, verdicts, timeout))
    }

    fn unused(
        line: &str,
        notation: Notation,
        verdicts: Verdicts,
        timeout: Option<Duration>,
    ) -> Self {
        Self(Arc::new(Checker {
            line: line.to_owned(),
            notation,
            verdicts,
            timeout: Timeout::new(timeout),
            has_run: AtomicBool::new(false),
            is_too_slow_to_share: AtomicBool::new(false),
            reads_every_claim: OnceLock::new(),
        }))
    }
}

impl Checker {
    /// What a run that ended by itself means.
    fn judge(&self, finished: &Finished) -> Result<Reply, Error> {
        let reply = self.verdicts.read(finished);
        let cannot_run = finished.status.code().is_some_and(|code| CANNOT_RUN.contains(&code));
        if cannot_run && matches!(reply, Reply::Broken(_)) && !self.has_run.load(Ordering::Relaxed)
        {
            return Err(Error::Kernel(format!("cannot run the checker `{}`{finished}", self.line)));
        }
        self.has_run.store(true, Ordering::Relaxed);
        Ok(reply)
    }
}

impl Connector for CheckerCommand {
    fn name(&self) -> String {
        format!("checker:{}", self.0.line)
    }

    fn connect(&self) -> Result<Box<dyn Connection>, Error> {
        let invoker = Invoker::new(&self.0.line)?;
        let (checker, shared) = (self.0.clone(), SharedFile::default());
        Ok(Box::new(Instance { checker, invoker, shared, rejected: None }))
    }

    fn arguments(&self) -> Vec<String> {
        let command = vec!["--checker".to_owned(), self.0.line.clone()];
        [command, self.0.notation.arguments(), self.0.verdicts.arguments()].concat()
    }

    fn home(&self) -> Option<(&'static str, &'static [&'static str])> {
        self.0.notation.home()
    }

    fn expect(
        &self,
        question: &dyn Question,
        by_rules: Expectation,
    ) -> Result<Expectation, OutOfFuel> {
        self.0.notation.expect(question, by_rules)
    }

    fn batch(&self) -> usize {
        BATCH
    }

    fn is_slow(&self) -> bool {
        true
    }

    fn patience(&self) -> usize {
        500
    }

    fn preflight(&self, timeout: Duration) -> Option<Preflight> {
        let Checker { line, notation, verdicts, .. } = &*self.0;
        Some(Preflight {
            kernel: Box::new(Self::unused(line, notation.clone(), verdicts.clone(), Some(timeout))),
            if_none_accepted: "Run the command on that file yourself. `{}` in the command is the file's path, and --syntax says how it is written.",
            if_all_accepted: "If the checker prints an error and still ends with status 0, give --reject-pattern.",
            if_none_rejected: "If that is how the checker rejects, give --reject-status or --reject-pattern.",
        })
    }

    fn export(&self, question: &dyn Question, expectation: &Expectation) -> Option<Export> {
        self.0.notation.export(question, expectation)
    }
}

struct Instance {
    checker: Arc<Checker>,
    invoker: Invoker,
    shared: SharedFile,
    /// The last question that it rejected.
    rejected: Option<Arc<dyn Question>>,
}

impl Connection for Instance {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        self.checker.notation.capabilities(greeting)
    }

    fn ask(&mut self, asked: &Arc<dyn Question>, wait: Wait) -> Result<Reply, Error> {
        let (checker, question) = (&*self.checker, &**asked);
        if self.shared.has_accepted(question) {
            return Ok(Reply::accept());
        }
        let syntax = checker.notation.syntax(&question.greeting())?;
        let Some(file) = syntax.write(question) else { return Ok(Reply::Unsupported) };
        let limit = match checker.timeout.allowance(question, wait) {
            Ok(limit) => limit,
            Err(hang) => return Ok(Reply::Broken(hang)),
        };
        let since = Instant::now();
        match self.invoker.run(&file, syntax.extension(), limit)? {
            Some(finished) => {
                checker.timeout.answered(since.elapsed());
                let reply = checker.judge(&finished)?;
                if let Reply::Reject(_) = reply {
                    self.rejected = Some(asked.clone());
                }
                Ok(reply)
            }
            None => Ok(Reply::Broken(checker.timeout.hung(question, no_answer(limit)))),
        }
    }

    fn announce(&mut self, acceptable: &[Arc<dyn Question>]) -> Result<(), Error> {
        let checker = &*self.checker;
        let is_wanted = !checker.is_too_slow_to_share.load(Ordering::Relaxed);
        let Some(first) = acceptable.first().filter(|_| is_wanted) else { return Ok(()) };
        let syntax = checker.notation.syntax(&first.greeting())?;
        let mut check = |file: &str| {
            let Ok(limit) = checker.timeout.allowance(&**first, Wait::Usual) else {
                return Ok(Reply::Unknown);
            };
            let finished = self.invoker.run(file, syntax.extension(), limit)?;
            checker.is_too_slow_to_share.fetch_or(finished.is_none(), Ordering::Relaxed);
            finished.map_or(Ok(Reply::Unknown), |finished| checker.judge(&finished))
        };
        if checker.reads_every_claim.get().is_none()
            && let Some(rejected) =
                self.rejected.take().filter(|it| it.greeting() == first.greeting())
            && let Some(file) = syntax.write_together(&[first.clone(), rejected, first.clone()])
        {
            let _ = checker.reads_every_claim.set(!matches!(check(&file)?, Reply::Accept(_)));
        }
        let shared = if checker.reads_every_claim.get() == Some(&false) { &[] } else { acceptable };
        self.shared.try_all(&*syntax, shared, |_, file| check(file))
    }
}
