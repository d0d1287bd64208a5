//! A kernel written in Rust, on a thread of its own: so it need not be `Send`, and an endless loop can be reported.

use super::in_process::{Make, Restarting};
use super::{Capabilities, Connection, Connector, Kernel, Reply, Timeout, Wait, no_answer};
use crate::Error;
use lemmafuzz_base::{Greeting, Question};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

/// A stack overflow cannot be caught, so honest recursion gets plenty.
const STACK_BYTES: usize = 256 << 20;

/// A thread cannot be killed, so each hang leaves one spinning. After this many, no new request is made.
const MAX_HANGS: usize = 12;

type Job<K> = Box<dyn FnOnce(&mut Restarting<K>) + Send>;

/// A kind of [`Kernel`] that may panic or never return.
pub struct Watched<K> {
    name: &'static str,
    make: Make<K>,
    timeout: Arc<Timeout>,
}

impl<K> Watched<K> {
    /// The kernels that `make` makes, under this name. A call that takes longer than `timeout` is a hang.
    pub fn new(
        name: &'static str,
        make: impl Fn() -> K + Send + Sync + 'static,
        timeout: Option<Duration>,
    ) -> Self {
        Self { name, make: Arc::new(make), timeout: Arc::new(Timeout::new(timeout)) }
    }
}

impl<K: Kernel> Connector for Watched<K> {
    fn name(&self) -> String {
        self.name.to_owned()
    }

    fn connect(&self) -> Result<Box<dyn Connection>, Error> {
        Ok(Box::new(Worker { make: self.make.clone(), timeout: self.timeout.clone(), jobs: None }))
    }
}

struct Worker<K> {
    make: Make<K>,
    timeout: Arc<Timeout>,
    /// The thread ends when this is dropped, unless it hangs.
    jobs: Option<Sender<Job<K>>>,
}

impl<K: Kernel> Worker<K> {
    fn start(&self) -> Result<Sender<Job<K>>, Error> {
        let (sender, jobs) = mpsc::channel::<Job<K>>();
        let make = self.make.clone();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let mut kernel = Restarting::new(make);
            jobs.iter().for_each(|job| job(&mut kernel));
        });
        thread
            .map_err(|error| Error::Kernel(format!("cannot start the kernel's thread: {error}")))?;
        Ok(sender)
    }

    /// The result of the call, unless it hangs.
    fn within<T: Send + 'static>(
        &mut self,
        limit: Duration,
        call: impl FnOnce(&mut Restarting<K>) -> T + Send + 'static,
    ) -> Result<Option<T>, Error> {
        let jobs = self.jobs.take().map_or_else(|| self.start(), Ok)?;
        let (sender, result) = mpsc::sync_channel(1);
        let _ = jobs.send(Box::new(move |kernel| drop(sender.send(call(kernel)))));
        Ok(result.recv_timeout(limit).ok().inspect(|_| self.jobs = Some(jobs)))
    }
}

impl<K: Kernel> Connection for Worker<K> {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        let limit = self.timeout.to_start();
        let greeting = greeting.clone();
        self.within(limit, move |kernel| kernel.capabilities(&greeting))?.ok_or_else(|| {
            Error::Kernel(format!("the kernel gave {} to its first question", no_answer(limit)))
        })?
    }

    fn ask(&mut self, question: &Arc<dyn Question>, wait: Wait) -> Result<Reply, Error> {
        let limit = match self.timeout.allowance(&**question, wait) {
            Ok(_) if self.timeout.hangs() >= MAX_HANGS && wait == Wait::Usual => {
                return Ok(Reply::Unknown);
            }
            Ok(limit) => limit,
            Err(hang) => return Ok(Reply::Broken(hang)),
        };
        let since = Instant::now();
        let sent = question.clone();
        Ok(match self.within(limit, move |kernel| kernel.answer(&*sent))? {
            Some(reply) => {
                self.timeout.answered(since.elapsed());
                reply
            }
            None => Reply::Broken(self.timeout.hung(&**question, no_answer(limit))),
        })
    }
}
