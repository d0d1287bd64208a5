//! The questions for a kernel under test, and the answers of our own.

use super::faults::{self, Mistake};
use crate::Error;
use crate::algebraic::in_small_steps;
use crate::verdict::reply;
use lemmafuzz_base::{Answer, CHECK, Greeting};
use lemmafuzz_campaign::OwnKernel;
use lemmafuzz_campaign::kernel::{Capabilities, Kernel, Reply};
use lemmafuzz_fast::sized as fast;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::sized::{Case, Certificate, Scope, System, json};

pub(super) const VALIDATE: &str = "validate";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    /// Are all the datatypes valid, and is the judgment derivable? The fast kernel answers with a [`Certificate`].
    Check,
    /// Is the datatype with this index valid?
    Validate(usize),
}

#[derive(PartialEq)]
pub(super) struct Question {
    pub operation: Operation,
    pub case: Case,
    /// What one of our own kernels may spend.
    pub fuel: Fuel,
}

pub(super) fn greeting(system: System) -> Greeting {
    Greeting::named("sized", system.name())
}

impl lemmafuzz_base::Question for Question {
    fn greeting(&self) -> Greeting {
        greeting(self.case.scope.system)
    }

    fn operation(&self) -> &'static str {
        if self.operation == Operation::Check { CHECK } else { VALIDATE }
    }

    fn text(&self) -> String {
        self.case.to_source(true, |_| true)
    }

    fn fields(&self) -> String {
        json::fields(&self.case)
    }

    fn uses(&self, feature: &str) -> bool {
        super::feature::uses(&self.case, feature)
    }

    fn show_answer(&self, answer: &Answer) -> Option<String> {
        Some(format!(
            "the type {}",
            answer.get::<Certificate>()?.ty.abbreviated(super::trial::SHOWN)
        ))
    }
}

pub(super) fn fast_kernel(scope: &Scope, fuel: Fuel) -> fast::Kernel {
    fast::Kernel::new(scope.clone(), in_small_steps(fuel))
}

pub(super) struct Own(pub OwnKernel<Mistake>);

impl Kernel for Own {
    type Question = Question;

    fn capabilities(&mut self, _: &Greeting) -> Result<Capabilities, Error> {
        Ok(Capabilities::new(&[CHECK, VALIDATE], &[]))
    }

    fn answer(&mut self, &Question { operation, ref case, fuel }: &Question) -> Reply {
        let (Case { scope, term, ty }, datatypes) = (case, case.scope.signature.datatypes());
        let fast = fast_kernel(scope, fuel);
        let is_valid = |index: usize| match self.0 {
            OwnKernel::Fast => fast.validate(index).is_ok(),
            OwnKernel::Plain(mistakes) => faults::is_valid(mistakes, scope, &datatypes[index]),
        };
        let mut asked = match operation {
            Operation::Check => 0..datatypes.len(),
            Operation::Validate(index) => index..index + 1,
        };
        if let Some(index) = asked.find(|&index| !is_valid(index)) {
            return Reply::Reject(format!("the datatype `{}` is not valid", datatypes[index].name));
        }
        let verdict = match self.0 {
            _ if operation != Operation::Check => Ok(Answer::default()),
            OwnKernel::Fast => fast.certify(term, ty.as_ref()).map(Answer::of),
            OwnKernel::Plain(mistakes) => {
                faults::check(mistakes, scope, term, ty.as_ref(), fuel).map(|()| Answer::default())
            }
        };
        reply(verdict, |error| error.message(scope, term))
    }
}
