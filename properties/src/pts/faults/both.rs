//! Faults of the two plain kernels at once.

use super::Plain;
use super::lazy::Lazy;
use crate::pts::{Features, Kernel, Verdict};
use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::pts::{Declaration, System, Term};

/// The kernel with closures answers where its faults change its answer, and the other kernel everywhere else.
pub(super) struct Both {
    pub lazy: Lazy,
    pub other: Plain,
}

impl Both {
    fn answer<T: PartialEq>(&mut self, ask: impl Fn(&mut dyn Kernel) -> Verdict<T>) -> Verdict<T> {
        let (faulty, correct) =
            (ask(&mut self.lazy), ask(&mut Lazy { mistakes: Switches::NONE, ..self.lazy }));
        if faulty == correct { ask(&mut self.other) } else { faulty }
    }
}

impl Kernel for Both {
    /// The other kernel needs the domains of λs.
    fn features(&self) -> Features {
        let mut features = self.other.features().with_unbound_variables();
        features.cumulative = self.lazy.features.cumulative;
        features
    }

    fn check(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
        ty: &Term,
    ) -> Verdict {
        self.answer(|kernel| kernel.check(system, context, term, ty))
    }

    fn infer(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        self.answer(|kernel| kernel.infer(system, context, term))
    }

    fn normalize(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
    ) -> Verdict<Term> {
        self.answer(|kernel| kernel.normalize(system, context, term))
    }

    fn reduce(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        self.other.reduce(system, context, term)
    }
}
