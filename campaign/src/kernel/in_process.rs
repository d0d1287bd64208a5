//! A kernel that is a value in this program.

use super::{Capabilities, Connection, Connector, Reply, Wait};
use crate::{Broken, Error, guarded};
use lemmafuzz_base::{Greeting, Question};
use std::sync::Arc;

/// A type checker in Rust, of any calculus.
pub trait Kernel: 'static {
    /// The questions of its calculus, or `dyn Question` if it takes any.
    type Question: Narrow + ?Sized;

    /// What it can be asked in this system.
    fn capabilities(&mut self, greeting: &Greeting) -> Result<Capabilities, Error>;

    /// Its reply. A panic is caught, and a new kernel is then made.
    fn answer(&mut self, question: &Self::Question) -> Reply;
}

/// A type that some or all questions have.
pub trait Narrow {
    /// The question, if it has this type.
    fn narrow(question: &dyn Question) -> Option<&Self>;
}

impl<Q: Question> Narrow for Q {
    fn narrow(question: &dyn Question) -> Option<&Self> {
        question.downcast()
    }
}

impl Narrow for dyn Question {
    fn narrow(question: &dyn Question) -> Option<&Self> {
        Some(question)
    }
}

pub(super) type Make<K> = Arc<dyn Fn() -> K + Send + Sync>;

/// Runs a [`Kernel`] on the caller's thread, and makes a new one after a panic.
pub(super) struct Restarting<K> {
    make: Make<K>,
    kernel: Option<K>,
}

impl<K: Kernel> Restarting<K> {
    pub fn new(make: Make<K>) -> Self {
        Self { make, kernel: None }
    }

    fn call<T>(&mut self, call: impl FnOnce(&mut K) -> T) -> Result<T, Broken> {
        guarded(u64::MAX, || call(self.kernel.get_or_insert_with(&*self.make)))
            .inspect_err(|_| self.kernel = None)
    }

    pub fn capabilities(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        self.call(|kernel| kernel.capabilities(greeting))
            .map_err(|broken| Error::Kernel(format!("the kernel {broken}")))?
    }

    pub fn answer(&mut self, question: &dyn Question) -> Reply {
        let Some(question) = K::Question::narrow(question) else { return Reply::Unsupported };
        let reply = self.call(|kernel| kernel.answer(question)).unwrap_or_else(Reply::Broken);
        if matches!(reply, Reply::Broken(_)) {
            self.kernel = None;
        }
        reply
    }
}

impl<K: Kernel + Send> Connection for Restarting<K> {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        self.capabilities(greeting)
    }

    fn ask(&mut self, question: &Arc<dyn Question>, _: Wait) -> Result<Reply, Error> {
        Ok(self.answer(&**question))
    }
}

/// A kind of [`Kernel`] that is trusted to return or to panic, and so runs on the threads of the campaign.
pub struct InProcess<K> {
    name: String,
    make: Make<K>,
}

impl<K> InProcess<K> {
    /// The kernels that `make` makes, under this name.
    pub fn new(name: impl Into<String>, make: impl Fn() -> K + Send + Sync + 'static) -> Self {
        Self { name: name.into(), make: Arc::new(make) }
    }
}

impl<K: Kernel + Send> Connector for InProcess<K> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn connect(&self) -> Result<Box<dyn Connection>, Error> {
        Ok(Box::new(Restarting::new(self.make.clone())))
    }
}
