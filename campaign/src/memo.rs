//! A result that the properties of one case share.

use lemmafuzz_base::{OutOfFuel, watch_fuel};
use std::cell::OnceCell;

/// A value that is worked out at most once. If fuel ran out on the way, it does so again for each property that uses it.
pub struct Memo<T>(OnceCell<(T, bool)>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<T> Memo<T> {
    /// The value, which `compute` gives the first time.
    pub fn get(&self, compute: impl FnOnce() -> T) -> &T {
        let (value, ran_out) = self.0.get_or_init(|| {
            let (value, out_of_fuel) = watch_fuel(compute);
            (value, out_of_fuel.is_some())
        });
        if *ran_out {
            OutOfFuel::now();
        }
        value
    }
}
