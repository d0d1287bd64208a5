//! Checking a whole export, on any number of threads.

use super::heap::Machine;
use super::program::Program;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::inductive::{Export, Failure};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// The steps that one declaration may take, unless the user says otherwise.
pub const DEFAULT_FUEL: Fuel = Fuel::new(1_000_000_000);

/// How many declarations a thread takes at once. Neighbours have much in common, which its heap remembers.
const BATCH: usize = 32;

/// The first declaration that is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stopped {
    /// Its position in the export.
    pub declaration: usize,
    /// Why.
    pub failure: Failure,
}

/// Checks every declaration, with this much fuel for each.
pub fn check(export: &Export, fuel: Fuel, threads: usize) -> Result<(), Stopped> {
    let program = Program::new(export);
    let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(export.declarations().len()));
    let work = || {
        let mut machine = Machine::new(&program);
        loop {
            let start = next.fetch_add(BATCH, Ordering::Relaxed);
            for declaration in start..start + BATCH {
                if declaration >= end.load(Ordering::Relaxed) {
                    return None;
                }
                machine.tidy();
                machine.fuel = fuel;
                if let Err(failure) = machine.declaration(declaration) {
                    end.fetch_min(declaration, Ordering::Relaxed);
                    return Some(Stopped { declaration, failure });
                }
            }
        }
    };
    let others = threads.min(export.declarations().len().div_ceil(BATCH)).saturating_sub(1);
    let first = thread::scope(|scope| {
        let others: Vec<_> = (0..others).map(|_| scope.spawn(work)).collect();
        let own = work();
        let others = others.into_iter().filter_map(|other| {
            other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        others.chain(own).min_by_key(|stopped| stopped.declaration)
    });
    first.map_or(Ok(()), Err)
}
