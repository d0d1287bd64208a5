//! How a property asks the kernel under test, and what each reply then means.

use super::pool::Instance;
use super::{Capabilities, Connector, Deadline, History, Pool, Reply, Wait};
use crate::wording::with_names_quoted;
use crate::{Error, Stop};
use lemmafuzz_base::{Answer, OutOfFuel, Question, speculate};
use std::cell::{Cell, RefCell};
use std::sync::Arc;

/// How many of its latest questions are kept for a slow kernel, and for a quick one, on which that costs more in
/// proportion.
const LONG_HISTORY: usize = 10_000;
const SHORT_HISTORY: usize = 1_000;

/// How many replies a session keeps from case to case. Each question is compared with them all.
const REMEMBERED: usize = 1_000;

/// The kernel under test, in one system.
#[derive(Clone)]
pub struct Subject {
    pool: Arc<Pool>,
    /// What it has declared.
    pub capabilities: Capabilities,
    /// Whether it is the calculus's fast kernel, which then may not vouch for anything.
    pub is_fast: bool,
    /// Whether it is someone else's, and so need not have fuel.
    pub is_external: bool,
    /// The features of the calculus that no request may have, because they are avoided or were not declared.
    pub excluded: Vec<&'static str>,
}

impl Subject {
    pub(crate) fn new(pool: Arc<Pool>, capabilities: Capabilities) -> Self {
        Self { pool, capabilities, is_fast: false, is_external: false, excluded: Vec::new() }
    }

    /// The kind of kernel.
    pub fn connector(&self) -> &dyn Connector {
        self.pool.connector()
    }

    /// Whether it answers this operation.
    pub fn answers(&self, operation: &str) -> bool {
        self.capabilities.answers(operation)
    }

    /// Whether a request may have this feature.
    pub fn allows(&self, feature: &str) -> bool {
        !self.excluded.contains(&feature)
    }
}

/// One thread's hold on an instance of the kernel under test. The instance is taken when it is first needed.
pub struct Session<'a> {
    /// Nothing if the properties are a user's own, and ask no kernel.
    subject: Option<&'a Subject>,
    deadline: Deadline,
    wait: Wait,
    /// Whether the instance is started for this session and ends with it, or belongs to the pool.
    is_private: bool,
    instance: RefCell<Option<Instance>>,
    /// The replies about the current case. Several properties need the same ones.
    replies: RefCell<Vec<(Arc<dyn Question>, Reply)>>,
    /// Whether the replies are kept from case to case.
    remembers: bool,
    /// What the instance had answered when it first broke on the current case.
    history_at_break: RefCell<Option<History>>,
    requests: Cell<u64>,
    /// An excluded feature for which a question was not sent.
    withheld: Cell<Option<&'static str>>,
}

impl<'a> Session<'a> {
    /// A session with an instance of the pool, which may have answered other questions.
    pub(crate) fn pooled(subject: Option<&'a Subject>, deadline: Deadline) -> Self {
        Self {
            subject,
            deadline,
            wait: Wait::Usual,
            is_private: false,
            instance: RefCell::default(),
            replies: RefCell::default(),
            remembers: false,
            history_at_break: RefCell::default(),
            requests: Cell::new(0),
            withheld: Cell::new(None),
        }
    }

    /// A session with an instance that has answered nothing yet.
    pub(crate) fn fresh(subject: Option<&'a Subject>, deadline: Deadline, wait: Wait) -> Self {
        let mut session = Self::pooled(subject, deadline);
        session.is_private = true;
        session.wait = wait;
        session
    }

    /// The same session, which does not send a recent question again. The variants of one case share many.
    pub(crate) fn remembering(mut self) -> Self {
        self.remembers = true;
        self
    }

    /// Whether the kernel answers this operation.
    pub fn answers(&self, operation: &str) -> bool {
        self.subject.is_some_and(|subject| subject.answers(operation))
    }

    /// How many cases the kernel wants to be told of at once.
    pub(crate) fn batch(&self) -> usize {
        self.subject.map_or(1, |subject| subject.connector().batch())
    }

    /// The features that no question may have.
    pub fn excluded(&self) -> &[&'static str] {
        self.subject.map_or(&[], |subject| &subject.excluded)
    }

    /// Whether the question may be sent.
    pub(crate) fn takes(&self, question: &dyn Question) -> bool {
        if !self.answers(question.operation()) {
            return false;
        }
        let feature = self.excluded().iter().copied().find(|it| question.uses(it));
        self.withheld.set(feature.or(self.withheld.get()));
        feature.is_none()
    }

    /// An excluded feature for which a question was not sent, if there was one.
    pub(crate) fn withheld(&self) -> Option<&'static str> {
        self.withheld.get()
    }

    /// The kernel's decision: its answer if it accepts, and its reason if it rejects.
    ///
    /// Anything else ends the property. No answer is unknown, a question that the kernel does not take is vacuous, and a
    /// panic, a crash or a hang is a failure.
    pub fn ask(&self, question: impl Question) -> Result<Result<Answer, String>, Stop> {
        self.decide(&(Arc::new(question) as Arc<dyn Question>))
    }

    /// Whether the kernel accepts.
    pub fn accepts(&self, question: impl Question) -> Result<bool, Stop> {
        Ok(self.ask(question)?.is_ok())
    }

    /// The kernel's answer, where it is a premise that the kernel accepts.
    pub fn given(&self, question: impl Question) -> Result<Answer, Stop> {
        self.ask(question)?.map_err(|_| Stop::Vacuous)
    }

    /// The kernel's answer, where it is a failure if the kernel rejects what is described.
    pub fn required(
        &self,
        question: impl Question,
        what: impl FnOnce() -> String,
    ) -> Result<Answer, Stop> {
        self.demand(&(Arc::new(question) as Arc<dyn Question>), what)
    }

    pub(crate) fn demand(
        &self,
        question: &Arc<dyn Question>,
        what: impl FnOnce() -> String,
    ) -> Result<Answer, Stop> {
        self.decide(question)?.map_err(|reason| {
            let reason = with_names_quoted(&reason, &question.text());
            Stop::wrong(format!("the kernel rejects {}: {reason}", what()))
        })
    }

    pub(crate) fn decide(
        &self,
        question: &Arc<dyn Question>,
    ) -> Result<Result<Answer, String>, Stop> {
        match self.reply(question)? {
            Reply::Accept(answer) => Ok(Ok(answer)),
            Reply::Reject(reason) => Ok(Err(reason)),
            Reply::Unknown => Err(OutOfFuel::now().into()),
            Reply::Unsupported => Err(Stop::Vacuous),
            Reply::Broken(broken) => Err(broken.into()),
        }
    }

    /// The reply as it is. No question is sent twice for one case.
    pub(crate) fn reply(&self, question: &Arc<dyn Question>) -> Result<Reply, Stop> {
        let mut replies = self.replies.borrow_mut();
        // Equal questions about different cases may still differ in their names.
        let is_same = |asked: &dyn Question| {
            asked.equals(&**question) && (!self.remembers || asked.text() == question.text())
        };
        if let Some((_, reply)) = replies.iter().find(|(asked, _)| is_same(&**asked)) {
            return Ok(reply.clone());
        }
        let reply = self.send(question)?;
        replies.push((question.clone(), reply.clone()));
        Ok(reply)
    }

    /// Every request goes through here, so none has an excluded feature, and none is sent after the deadline.
    fn send(&self, question: &Arc<dyn Question>) -> Result<Reply, Stop> {
        let Some(subject) = self.subject.filter(|_| self.takes(&**question)) else {
            return Ok(Reply::Unsupported);
        };
        if self.deadline.has_passed() {
            return Err(Stop::OutOfTime);
        }
        self.requests.set(self.requests.get() + 1);
        self.with_instance(subject, |instance| {
            // The kernel's own fuel is its own affair: the reply says whether it gave up.
            let reply = speculate(|| instance.connection.ask(question, self.wait))?;
            if let Reply::Broken(_) = reply {
                let history = std::mem::take(&mut instance.history);
                self.history_at_break.borrow_mut().get_or_insert(history);
            } else {
                let is_slow = subject.connector().is_slow();
                let limit = if is_slow { LONG_HISTORY } else { SHORT_HISTORY };
                instance.history.push(question.clone(), limit);
            }
            Ok(reply)
        })
        .map_err(Stop::Abort)
    }

    /// Sends questions for their effect on the instance alone. It is a failure if the kernel breaks on one.
    pub(crate) fn rehearse(&self, earlier: &[Arc<dyn Question>]) -> Result<(), Stop> {
        earlier.iter().try_for_each(|question| match self.send(question)? {
            Reply::Broken(broken) => Err(broken.into()),
            _ => Ok(()),
        })
    }

    /// See [`Connection::announce`](super::Connection::announce).
    pub(crate) fn announce(&self, mut acceptable: Vec<Arc<dyn Question>>) -> Result<(), Error> {
        let Some(subject) = self.subject.filter(|_| !self.deadline.has_passed()) else {
            return Ok(());
        };
        acceptable.retain(|question| self.takes(&**question));
        self.with_instance(subject, |instance| instance.connection.announce(&acceptable))
    }

    fn with_instance<T>(
        &self,
        subject: &Subject,
        call: impl FnOnce(&mut Instance) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut held = self.instance.borrow_mut();
        let instance = match &mut *held {
            Some(instance) => instance,
            None if self.is_private => held.insert(subject.pool.start()?),
            None => held.insert(subject.pool.take()?),
        };
        call(instance)
    }

    pub(crate) fn subject(&self) -> Option<&'a Subject> {
        self.subject
    }

    /// Forgets the replies about the last case.
    pub(crate) fn begin_case(&self) {
        let mut replies = self.replies.borrow_mut();
        let kept = if self.remembers { REMEMBERED } else { 0 };
        if replies.len() > kept {
            replies.clear();
        }
        self.history_at_break.take();
    }

    /// What the instance has answered: until now, or until it broke on the current case.
    pub(crate) fn history(&self) -> History {
        let now = || Some(self.instance.borrow().as_ref()?.history.clone());
        self.history_at_break.borrow().clone().or_else(now).unwrap_or_default()
    }

    /// The number of requests that have been sent.
    pub(crate) fn requests(&self) -> u64 {
        self.requests.get()
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        if let (Some(subject), Some(instance)) = (self.subject, self.instance.take())
            && !self.is_private
        {
            subject.pool.put_back(instance);
        }
    }
}
