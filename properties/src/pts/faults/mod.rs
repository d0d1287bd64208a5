//! Planted faults: small, plain kernels with one mistake switched on. The real kernels have no such switches.

mod checker;
mod etna;
mod redex;
mod simple;
mod table;

use super::{Features, InProcess, Kernel, Pool, Verdict};
use crate::{Error, Fault, guarded};
use checker::{Checker, Slip};
use lemmafuzz_syntax::pts::{Declaration, System, Term};
use simple::Evaluator;
use std::sync::Arc;

/// The nodes that a simply typed evaluator may build. One parallel step can need exponentially many, which is no hang.
const WORK: u64 = 50_000;

/// Where a fault sits.
#[derive(Clone, Copy)]
enum Planted {
    Nothing,
    Checker(Slip),
    Etna(etna::Slip),
    Redex(redex::Slip),
}

pub(super) fn all() -> Vec<Fault> {
    table::FAULTS.all()
}

pub(super) fn pool(name: &str) -> Result<Arc<Pool>, Error> {
    let planted = table::FAULTS.named(name)?;
    Ok(Pool::new(InProcess::new(format!("fault:{name}"), move || Plain(planted))))
}

pub(super) fn plain() -> Arc<Pool> {
    Pool::new(InProcess::new("plain", || Plain(Planted::Nothing)))
}

/// One of the evaluators that faults are planted in, with none switched on: `etna` or `redex`.
pub fn plain_kernel(name: &str) -> Option<Arc<Pool>> {
    let planted = match name {
        "etna" => Planted::Etna(etna::Slip::None),
        "redex" => Planted::Redex(redex::Slip::None),
        _ => return None,
    };
    Some(Pool::new(InProcess::new(name, move || Plain(planted))))
}

struct Plain(Planted);

impl Plain {
    fn checker<'a>(&self, system: &'a System, context: &[Declaration]) -> Checker<'a> {
        Checker::new(
            system,
            context,
            if let Planted::Checker(slip) = self.0 { Some(slip) } else { None },
        )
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
        let result = match self.0 {
            Planted::Etna(slip) => guarded(WORK, || slip.evaluate(depth, term, fully)),
            Planted::Redex(slip) => guarded(WORK, || slip.evaluate(depth, term, fully)),
            _ => return None,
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
        match self.0 {
            Planted::Etna(_) | Planted::Redex(_) => Features::default(),
            _ => Features::default().with_let(),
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
