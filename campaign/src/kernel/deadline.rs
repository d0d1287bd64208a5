//! When work on a kernel has to end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A time after which no request is sent, and a flag that brings that time forward to now. By default there is neither.
#[derive(Clone, Default)]
pub struct Deadline {
    at: Option<Instant>,
    stop: Arc<AtomicBool>,
}

impl Deadline {
    /// The moment at which this flag is set.
    pub fn when_set(stop: Arc<AtomicBool>) -> Self {
        Self { at: None, stop }
    }

    /// The earlier of this deadline and that much time from now.
    #[must_use]
    pub fn within(&self, time: Option<Duration>) -> Self {
        let other = time.and_then(|time| Instant::now().checked_add(time));
        Self { at: self.at.into_iter().chain(other).min(), stop: self.stop.clone() }
    }

    /// The time that is left, if it is limited.
    pub fn left(&self) -> Option<Duration> {
        if self.stop.load(Ordering::Relaxed) {
            return Some(Duration::ZERO);
        }
        Some(self.at?.saturating_duration_since(Instant::now()))
    }

    /// Whether no time is left.
    pub fn has_passed(&self) -> bool {
        self.left().is_some_and(|left| left.is_zero())
    }
}
