//! The fast kernel, behind the same trait as anyone else's.

use super::{Features, Kernel, Verdict};
use lemmafuzz_fast::pts as fast;
use lemmafuzz_reference::pts::shift;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::pts::{Declaration, Failure, System, Term};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Far more than a generated case needs, and still only milliseconds. The kernel looks at its memory at each multiple
/// of 2¹⁶, which with this start small cases reach too.
const FUEL: Fuel = Fuel::new((1 << 21) + 20);

/// One instance serves case after case, so that state which leaks from one to the next would show.
#[derive(Default)]
pub(super) struct Fast(Option<fast::Kernel>);

impl Fast {
    pub fn decide<T>(
        &mut self,
        system: &System,
        context: &[Declaration],
        question: impl FnOnce(&mut fast::Kernel) -> Result<T, Failure>,
    ) -> Option<Result<T, Failure>> {
        if self.0.as_ref().is_none_or(|kernel| kernel.system() != system) {
            self.0 = fast::Kernel::new(system, FUEL).ok();
        }
        Some(self.0.as_mut()?.in_context(context, question))
    }

    fn verdict<T>(
        &mut self,
        system: &System,
        context: &[Declaration],
        subject: &Term,
        question: impl FnOnce(&mut fast::Kernel) -> Result<T, Failure>,
    ) -> Verdict<T> {
        let tuned = |kernel: &mut fast::Kernel| {
            kernel.tune(tuning(subject));
            question(kernel)
        };
        match self.decide(system, context, tuned) {
            Some(Ok(answer)) => Verdict::Accept(answer),
            Some(Err(Failure::Rejected(error))) => Verdict::Reject(error.message(system)),
            Some(Err(Failure::InvalidStep(reason))) => panic!("{reason}"),
            Some(Err(Failure::Undecided(_) | Failure::OutOfFuel(_))) => Verdict::Unknown,
            None => Verdict::Unsupported,
        }
    }
}

/// The usual thresholds or very low ones, by the term alone, so that a counterexample can be run again.
fn tuning(subject: &Term) -> fast::Tuning {
    let hash = FxBuildHasher.hash_one(subject) as u32 as usize;
    let patience = [0, 1, 2, 34][hash / 4 % 4];
    match hash % 4 {
        0 | 1 => fast::Tuning::default(),
        2 => fast::Tuning { patience, large_region: 0, memorable: 0, thrift: 0 },
        _ => fast::Tuning { patience, large_region: 2, memorable: 3, thrift: 2 },
    }
}

/// Checks a term as a file's claim, with the `let`s around it as the file's definitions.
fn check_as_file(kernel: &mut fast::Kernel, mut term: &Term, ty: &Term) -> Result<(), Failure> {
    let mut definitions = 0;
    while let Term::Let(node) = term {
        kernel.define(&node.name, &node.value, node.annotation.as_ref())?;
        (term, definitions) = (&node.body, definitions + 1);
    }
    kernel.check(term, Some(&shift(ty, definitions, 0)))
}

impl Kernel for Fast {
    fn features(&self) -> Features {
        Features::default().with_let()
    }

    fn check(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
        ty: &Term,
    ) -> Verdict {
        self.verdict(system, context, term, |kernel| check_as_file(kernel, term, ty))
    }

    fn infer(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        self.verdict(system, context, term, |kernel| kernel.infer(term))
    }

    fn normalize(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
    ) -> Verdict<Term> {
        self.verdict(system, context, term, |kernel| kernel.normalize(term))
    }

    fn convertible(
        &mut self,
        system: &System,
        context: &[Declaration],
        left: &Term,
        right: &Term,
    ) -> Verdict {
        match self.verdict(system, context, left, |kernel| kernel.convertible(left, right)) {
            Verdict::Accept(true) => Verdict::Accept(()),
            Verdict::Accept(false) => Verdict::Reject("not convertible".to_owned()),
            Verdict::Reject(reason) => Verdict::Reject(reason),
            Verdict::Unknown => Verdict::Unknown,
            Verdict::Unsupported => Verdict::Unsupported,
        }
    }
}
