//! The questions for a kernel under test, and the answers of our own.

use super::faults::{Mistake, Plain};
use crate::Error;
use crate::algebraic::in_small_steps;
use crate::verdict::reply;
use lemmafuzz_base::{Answer, CHECK, Greeting};
use lemmafuzz_campaign::OwnKernel;
use lemmafuzz_campaign::kernel::{Capabilities, Kernel, Reply};
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::subtyping::{Case, Flaw, Scope, System, json};

/// The whole case, or one of its three parts. The fast kernel answers a judgment with a certificate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Check,
    Signature,
    Environment,
    Judgment,
}

impl Operation {
    const PARTS: [Self; 3] = [Self::Signature, Self::Environment, Self::Judgment];

    pub fn name(self) -> &'static str {
        match self {
            Self::Check => CHECK,
            Self::Signature => "signature",
            Self::Environment => "environment",
            Self::Judgment => "judgment",
        }
    }
}

#[derive(PartialEq)]
pub(super) struct Question {
    pub operation: Operation,
    pub case: Case,
    /// What one of our own kernels may spend.
    pub fuel: Fuel,
}

pub(super) fn greeting(system: System) -> Greeting {
    Greeting::named("subtyping", system.name())
}

impl lemmafuzz_base::Question for Question {
    fn greeting(&self) -> Greeting {
        greeting(self.case.scope.system)
    }

    fn operation(&self) -> &'static str {
        self.operation.name()
    }

    fn text(&self) -> String {
        self.case.to_source([true; 3])
    }

    fn fields(&self) -> String {
        json::fields(&self.case)
    }

    fn uses(&self, feature: &str) -> bool {
        super::feature::uses(&self.case, feature)
    }
}

pub(super) fn fast_kernel(scope: &Scope, fuel: Fuel) -> fast::Kernel {
    fast::Kernel::new(scope.clone(), in_small_steps(fuel))
}

pub(super) struct Own(pub OwnKernel<Mistake>);

impl Own {
    fn part(
        &self,
        part: Operation,
        fast: &fast::Kernel,
        Question { case, fuel, .. }: &Question,
    ) -> Reply {
        let (scope, term, ty) = (&case.scope, &case.term, case.ty.as_ref());
        let environment = |verdict| match verdict {
            Ok(()) => Reply::accept(),
            Err(Flaw::Found { message, .. }) => Reply::Reject(message),
            Err(_) => Reply::Unknown,
        };
        let judgment = |verdict| reply(verdict, |error| scope.explain(term, error));
        match (self.0, part) {
            (OwnKernel::Fast, Operation::Signature) => fast
                .validate()
                .map_or_else(|defect| Reply::Reject(defect.message), |()| Reply::accept()),
            (OwnKernel::Fast, Operation::Environment) => environment(fast.well_formed()),
            (OwnKernel::Fast, _) => judgment(fast.certify(term, ty).map(Answer::of)),
            (OwnKernel::Plain(mistakes), Operation::Signature) => {
                match Plain(mistakes).is_valid(scope) {
                    true => Reply::accept(),
                    false => Reply::Reject("the signature is not valid".to_owned()),
                }
            }
            (OwnKernel::Plain(mistakes), Operation::Environment) => {
                environment(Plain(mistakes).well_formed(scope, *fuel))
            }
            (OwnKernel::Plain(mistakes), _) => {
                judgment(Plain(mistakes).check(scope, term, ty, *fuel).map(|()| Answer::default()))
            }
        }
    }
}

impl Kernel for Own {
    type Question = Question;

    fn capabilities(&mut self, _: &Greeting) -> Result<Capabilities, Error> {
        let parts = Operation::PARTS.map(Operation::name);
        Ok(Capabilities::new(&[&[CHECK], &parts[..]].concat(), &[]))
    }

    fn answer(&mut self, question: &Question) -> Reply {
        let fast = fast_kernel(&question.case.scope, question.fuel);
        if question.operation != Operation::Check {
            return self.part(question.operation, &fast, question);
        }
        let mut replies = Operation::PARTS.into_iter().map(|part| self.part(part, &fast, question));
        replies.find(|reply| !matches!(reply, Reply::Accept(_))).unwrap_or_else(Reply::accept)
    }
}
