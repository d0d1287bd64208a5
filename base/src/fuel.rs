//! A budget of steps, which makes every kernel total.
//!
//! Running out of fuel says nothing about a case, so it must never count as a pass. An [`OutOfFuel`] is a value that
//! code could drop, as `.ok()` does. So making one also leaves a mark on the thread, which the runner reads after each
//! property through [`watch_fuel`]. Only [`speculate`] removes the mark.

use std::cell::Cell;
use std::fmt;

thread_local! {
    static RAN_OUT: Cell<bool> = const { Cell::new(false) };
}

/// The steps that a computation may still take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fuel(u64);

/// The budget was spent before there was an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfFuel(());

impl Fuel {
    /// A budget of this many steps.
    pub const fn new(steps: u64) -> Self {
        Self(steps)
    }

    /// The steps that remain.
    #[inline]
    pub const fn left(self) -> u64 {
        self.0
    }

    /// Pays for some steps.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), OutOfFuel> {
        self.0 = self.0.checked_sub(steps).ok_or_else(OutOfFuel::now)?;
        Ok(())
    }
}

impl OutOfFuel {
    /// Gives up for lack of steps, or of any other resource.
    #[cold]
    pub fn now() -> Self {
        RAN_OUT.set(true);
        Self(())
    }
}

impl fmt::Display for OutOfFuel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("out of fuel")
    }
}

impl std::error::Error for OutOfFuel {}

/// The result of the code, and whether fuel ran out anywhere in it, whatever the code made of that.
pub fn watch_fuel<T>(code: impl FnOnce() -> T) -> (T, Option<OutOfFuel>) {
    let outer = RAN_OUT.replace(false);
    let result = code();
    (result, RAN_OUT.replace(outer).then_some(OutOfFuel(())))
}

/// Runs code that may run out of fuel without making the property around it unknown.
///
/// This is for an attempt from whose failure nothing is concluded: a short cut that is followed by the long way, or a
/// search for more terms to test.
pub fn speculate<T>(attempt: impl FnOnce() -> T) -> T {
    watch_fuel(attempt).0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_error_is_seen_unless_it_was_speculative() {
        let starve = || Fuel::new(1).spend(2).is_ok();
        assert!(watch_fuel(starve).1.is_some());
        assert!(watch_fuel(|| speculate(starve)).1.is_none());
        assert!(watch_fuel(|| (starve(), speculate(|| ()))).1.is_some());
        assert!(watch_fuel(|| Fuel::new(2).spend(2)).1.is_none());
    }
}
