//! Property testing and metatheory fuzzing for type checkers.
//!
//! Give lemmafuzz a type checker for a pure type system, such as the calculus of constructions. It asks about random
//! well-typed terms and near misses, compares each answer with a reference that checks derivations, and shrinks any
//! difference to a few nodes. For a checker in another language, see `lemmafuzz run --kernel-cmd`.
//!
//! # Test your kernel
//!
//! Add `lemmafuzz` to your `[dev-dependencies]`, with `default-features = false` to leave out the command line.
//! Implement one or more methods of [`Kernel`], and call [`test_kernel`] from a test. The checker below works on
//! [`Term`] itself; yours will first convert to its own terms, by names or by de Bruijn indices.
//!
//! ```
#![doc = include_str!("../examples/kernel.rs")]
//! ```
//!
//! Every method that you implement is tested, and no other. You meet `let` or η only if [`Kernel::features`] says so.
//!
//! # Read a failure
//!
//! A wrong answer, a panic and an endless loop are all shrunk and reported. [`test_kernel`] panics with the report;
//! [`KernelTest`] returns it, and has the settings.
//!
//! ```
//! use lemmafuzz::{Declaration, Kernel, KernelTest, System, Term, Verdict};
//!
//! struct Unfinished;
//!
//! impl Kernel for Unfinished {
//!     fn check(&mut self, _: &System, _: &[Declaration], term: &Term, _: &Term) -> Verdict {
//!         assert!(!term.contains(&Term::is_redex), "β is not written yet");
//!         Verdict::Unknown
//!     }
//! }
//!
//! let report = KernelTest::new(&System::named("f")?, || Unfinished).cases(500).seed(7).run()?;
//! assert!(!report.passed());
//! let failure = &report.counterexamples()[0];
//! assert!(failure.message.contains("β is not written yet"));
//! assert!(failure.size <= 8, "{}", failure.source);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The counterexample is a file that `lemmafuzz check` reads, and that [`KernelTest::run_case`] tries again.
//!
//! # Test a kernel for one of the other calculi
//!
//! A [`Checker`] gets each case as a file or as JSON, in any built-in calculus. Each calculus but `pts` is a feature of
//! this crate, under its own name.
//!
//! # Test another program
//!
//! With the feature `programs`, `KernelTest::of_program` tests a checker that takes a file, and `KernelTest::of_command`
//! one that answers the kernel protocol.
//!
//! # Test a lemma, or another calculus
//!
//! [`PropertyTest`] runs your own properties, with the same runner and shrinker. Its cases come from [`Pts`], where
//! [`Reference`] answers questions about them, or from your own [`Calculus`]. Both pages have a whole example.
//!
//! # Use the cases on their own
//!
//! [`WellTyped`] and [`NearMiss`] implement `quickcheck::Arbitrary`, with shrinking, and `arbitrary::Arbitrary`, for
//! fuzz targets. They are in the calculus of constructions, unless you name another [`Theory`].
//!
//! ```
//! use lemmafuzz::{NearMiss, System, Theory, WellTyped};
//!
//! fn is_well_scoped(WellTyped { case, .. }: WellTyped) -> bool {
//!     case.term.loose() as usize <= case.context.len()
//! }
//! quickcheck::quickcheck(is_well_scoped as fn(WellTyped) -> bool);
//!
//! struct SystemF;
//!
//! impl Theory for SystemF {
//!     fn system() -> System {
//!         System::named("f").unwrap()
//!     }
//! }
//!
//! let mut bytes = arbitrary::Unstructured::new(b"whatever a fuzzer comes up with");
//! let near_miss: NearMiss<SystemF> = bytes.arbitrary()?;
//! println!("{near_miss:?} is derivable: {}", near_miss.well_typed);
//! # Ok::<(), arbitrary::Error>(())
//! ```
//!
//! # What is stable
//!
//! All that these pages show keeps working in later releases. Hidden items, and the crates `lemmafuzz-*`, may change. So
//! may the cases that a seed gives: to keep a counterexample, keep its source.

mod calculi;
mod calculus;
mod campaign;
mod cases;
mod checker;
mod foreign;
mod kernel_test;
#[cfg(feature = "programs")]
mod program;
mod property_test;
mod pts;
mod report;

pub use calculus::{Calculus, Choices};
pub use cases::{Coc, NearMiss, Theory, WellTyped};
pub use checker::{Checker, Query};
pub use kernel_test::{KernelTest, test_kernel};
pub use lemmafuzz_campaign::Error;
pub use lemmafuzz_properties::pts::{Features, Kernel, Verdict};
pub use lemmafuzz_syntax::Name;
pub use lemmafuzz_syntax::pts::{
    Application, Binder, Case, Declaration, Let, Sort, System, SystemError, Term,
};
#[cfg(feature = "programs")]
pub use program::Program;
pub use property_test::{Outcome, PropertyTest};
pub use pts::{Pts, Reference};
pub use report::{Counterexample, Report};

#[doc(hidden)]
pub use calculi::CALCULI;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
