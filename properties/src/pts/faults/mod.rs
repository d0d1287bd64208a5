//! Planted faults: small, plain kernels with mistakes switched on. The real kernels have no such switches.

mod both;
mod checker;
mod etna;
mod lazy;
mod redex;
mod simple;
mod table;

pub(super) use table::FAULTS;

use super::fast::Fast;
use super::{Adapted, Features, Kernel, Verdict};
use crate::Error;
use both::Both;
use checker::{Checker, Mistake};
use lazy::Lazy;
use lemmafuzz_campaign::kernel::{InProcess, Pool};
use lemmafuzz_campaign::{KernelChoice, OwnKernel, Switches, guarded};
use lemmafuzz_syntax::pts::{Declaration, System, Term};
use simple::Evaluator;
use std::sync::Arc;

/// The nodes that a simply typed evaluator may build. One parallel step can need exponentially many, which is no hang.
const WORK: u64 = 50_000;

/// Where a fault sits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Planted {
    Checker(Mistake),
    Lazy(lazy::Mistake),
    Etna(etna::Mistake),
    Redex(redex::Mistake),
}

pub(super) fn pool(choice: &KernelChoice) -> Result<Arc<Pool>, Error> {
    FAULTS.pool(choice, |own| {
        Adapted::<dyn Kernel + Send>(match own {
            OwnKernel::Fast => Box::new(Fast::default()),
            OwnKernel::Plain(planted) => plain(planted),
        })
    })
}

/// The kernel that has these faults, or both kernels if each has some.
fn plain(planted: Switches<Planted>) -> Box<dyn Kernel + Send> {
    let mistakes = planted.part(|it| if let Planted::Lazy(it) = it { Some(it) } else { None });
    let others = planted.part(|it| Some(it).filter(|it| !matches!(it, Planted::Lazy(_))));
    match (mistakes == Switches::NONE, others == Switches::NONE) {
        (true, _) => Box::new(Plain::new(others)),
        (false, true) => Box::new(Lazy::new(mistakes)),
        (false, false) => Box::new(Both { lazy: Lazy::new(mistakes), other: Plain::new(others) }),
    }
}

/// The plain kernel with closures and no fault. It has what it declares of `let`, cumulativity and η in part.
pub fn lazy_kernel(features: Features) -> impl Kernel {
    Lazy { features, mistakes: Switches::NONE }
}

/// The two evaluators that faults are planted in, with none switched on.
pub fn plain_evaluators() -> [Arc<Pool>; 2] {
    let evaluators = [Simple::Etna(Switches::NONE), Simple::Redex(Switches::NONE)];
    evaluators.map(|evaluator| {
        let plain = move || Plain { checker: Switches::NONE, evaluators: Some([evaluator; 2]) };
        Pool::new(InProcess::new("plain", move || Adapted(Box::new(plain()))))
    })
}

/// An evaluator of simply typed terms, which stands in for the checker's own if a fault sits in it.
#[derive(Clone, Copy)]
enum Simple {
    Etna(Switches<etna::Mistake>),
    Redex(Switches<redex::Mistake>),
}

struct Plain {
    checker: Switches<Mistake>,
    /// That for one step, and that for normal forms. They differ if each evaluator has a fault.
    evaluators: Option<[Simple; 2]>,
}

impl Plain {
    fn new(planted: Switches<Planted>) -> Self {
        let checker =
            planted.part(|it| if let Planted::Checker(it) = it { Some(it) } else { None });
        let etna = planted.part(|it| if let Planted::Etna(it) = it { Some(it) } else { None });
        let redex = planted.part(|it| if let Planted::Redex(it) = it { Some(it) } else { None });
        let etna = (etna != Switches::NONE).then_some(Simple::Etna(etna));
        let redex = (redex != Switches::NONE).then_some(Simple::Redex(redex));
        Self { checker, evaluators: redex.or(etna).zip(etna.or(redex)).map(<[_; 2]>::from) }
    }

    fn checker<'a>(&self, system: &'a System, context: &[Declaration]) -> Checker<'a> {
        Checker::new(system, context, self.checker)
    }

    /// Runs the evaluator of simply typed terms, if the fault sits in one.
    fn evaluate(
        &self,
        system: &System,
        context: &[Declaration],
        term: &Term,
        fully: bool,
    ) -> Option<Verdict<Term>> {
        let depth = context.len() as u32;
        let has_let = term.contains(&|it| matches!(it, Term::Let(_)));
        let result = match self.evaluators.filter(|_| !has_let)?[usize::from(fully)] {
            Simple::Etna(mistakes) => {
                guarded(WORK, || etna::Etna(mistakes).evaluate(depth, term, fully))
            }
            Simple::Redex(mistakes) => {
                guarded(WORK, || redex::Redex(mistakes).evaluate(depth, term, fully))
            }
        };
        Some(match result {
            Ok(Some(term)) if system.rules().len() == 1 => Verdict::Accept(term),
            Ok(_) => Verdict::Unsupported,
            Err(_) => Verdict::Unknown,
        })
    }
}

impl Kernel for Plain {
    fn features(&self) -> Features {
        // The evaluators know no `let`, but a fault in the checker may need one.
        match self.evaluators.is_some() && self.checker == Switches::NONE {
            true => Features::default(),
            false => Features::default().with_let(),
        }
    }

    fn check(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
        ty: &Term,
    ) -> Verdict {
        self.checker(system, context).check(term, ty).into()
    }

    fn infer(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        self.checker(system, context).infer(term).into()
    }

    fn normalize(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
    ) -> Verdict<Term> {
        let simple = self.evaluate(system, context, term, true);
        simple.unwrap_or_else(|| Verdict::Accept(self.checker(system, context).normalize(term)))
    }

    fn reduce(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        self.evaluate(system, context, term, false).unwrap_or(Verdict::Unsupported)
    }
}
