//! How long a kernel may take over a request.
//!
//! Shrinking a hang means waiting for it dozens of times. So once a kernel has really hung, the wait drops to a multiple
//! of the slowest answer that it has given, and a request that hung is sent again only to wait longer for it.

use super::Wait;
use crate::Broken;
use lemmafuzz_base::Question;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const DEFAULT: Duration = Duration::from_secs(5);
const SHORTEST: Duration = Duration::from_millis(250);

/// How many times its slowest answer a kernel that has hung still gets.
const MARGIN: u32 = 10;

/// How many timeouts a kernel gets to start, and to show that it is only slow.
const LONG: u32 = 4;

impl Wait {
    /// The wait for a kernel that usually gets this long.
    pub fn instead_of(self, usual: Duration) -> Duration {
        match self {
            Wait::Usual => usual,
            Wait::Long(limit) => usual.saturating_mul(LONG).min(limit.max(SHORTEST)),
        }
    }
}

/// Shared by all the instances of one kernel.
pub struct Timeout {
    /// The user's choice, which is never shortened.
    fixed: Option<Duration>,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    slowest: Duration,
    hung: FxHashMap<String, Broken>,
}

/// Unlike `==` on questions, this tells names apart, as a kernel may.
fn key(question: &dyn Question) -> String {
    format!("{} {}", question.operation(), question.text())
}

impl Timeout {
    /// The user's choice, or else the default.
    pub fn new(fixed: Option<Duration>) -> Self {
        Self { fixed, seen: Mutex::default() }
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The wait for a kernel to start, which may involve a compiler or a virtual machine.
    pub fn to_start(&self) -> Duration {
        self.fixed.unwrap_or(DEFAULT).saturating_mul(LONG).max(Duration::from_secs(2))
    }

    /// The wait for this question, or how it hung before.
    pub fn allowance(&self, question: &dyn Question, wait: Wait) -> Result<Duration, Broken> {
        let seen = self.seen();
        match wait {
            Wait::Long(_) => Ok(wait.instead_of(self.fixed.unwrap_or(DEFAULT))),
            Wait::Usual if seen.hung.is_empty() => Ok(self.fixed.unwrap_or(DEFAULT)),
            Wait::Usual => match seen.hung.get(&key(question)) {
                Some(hang) => Err(hang.clone()),
                None => Ok(self.fixed.unwrap_or((seen.slowest * MARGIN).clamp(SHORTEST, DEFAULT))),
            },
        }
    }

    /// Notes an answer that came in time.
    pub fn answered(&self, took: Duration) {
        let mut seen = self.seen();
        seen.slowest = seen.slowest.max(took);
    }

    /// Notes a question that had none, and gives the hang.
    pub fn hung(&self, question: &dyn Question, how: String) -> Broken {
        let hang = Broken::Hang(how);
        self.seen().hung.insert(key(question), hang.clone());
        hang
    }

    /// The number of requests that have hung.
    pub(super) fn hangs(&self) -> usize {
        self.seen().hung.len()
    }
}

/// `no answer within 5.00 s`
pub fn no_answer(limit: Duration) -> String {
    format!("no answer within {:.2} s", limit.as_secs_f64())
}
