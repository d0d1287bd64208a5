//! Turns a panic or an endless loop in the code under test into a value.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// The code under test gave no answer at all. That is always a failure, and never a rejection.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Broken {
    /// It panicked.
    #[error("panicked {0}")]
    Panic(String),
    /// Its process ended.
    #[error("crashed: {0}")]
    Crash(String),
    /// It did not finish.
    #[error("hung: {0}")]
    Hang(String),
}

impl Broken {
    /// What the code did, in a word.
    pub(crate) fn verb(&self) -> &'static str {
        match self {
            Broken::Panic(_) => "panics",
            Broken::Crash(_) => "crashes",
            Broken::Hang(_) => "hangs",
        }
    }
}

/// The payload with which [`heartbeat`] unwinds.
struct Exhausted;

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
    static BEATS: Cell<u64> = const { Cell::new(u64::MAX) };
    static LAST_PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs the code, and reports a panic, or more than `beats` calls of [`heartbeat`], without printing anything.
pub fn guarded<T>(beats: u64, code: impl FnOnce() -> T) -> Result<T, Broken> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !GUARDED.get() {
                return usual(info);
            }
            let text = info.payload().downcast_ref::<String>().map(String::as_str);
            let text =
                text.or(info.payload().downcast_ref::<&str>().copied()).unwrap_or("(no message)");
            let place = info.location().map_or_else(String::new, |place| format!("at {place}"));
            LAST_PANIC.set(format!("{place}: {text}"));
        }));
    });
    let outer = (GUARDED.replace(true), BEATS.replace(beats));
    let result = panic::catch_unwind(AssertUnwindSafe(code));
    GUARDED.set(outer.0);
    BEATS.set(outer.1);
    result.map_err(|payload| match payload.is::<Exhausted>() {
        true => Broken::Hang(format!("no answer after {beats} steps")),
        false => Broken::Panic(LAST_PANIC.take()),
    })
}

/// Counts a step of a planted kernel, and unwinds once there have been too many.
///
/// A count, unlike a clock, finds the same hang on every machine, and finds it in a millisecond.
#[inline]
pub fn heartbeat() {
    match BEATS.get().checked_sub(1) {
        Some(left) => BEATS.set(left),
        None => panic::resume_unwind(Box::new(Exhausted)),
    }
}
