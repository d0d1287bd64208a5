//! The questions for a kernel under test, and the answers of our own.

use super::faults::{Mistake, Plain};
use crate::Error;
use crate::verdict::reply;
use lemmafuzz_base::{Answer, CHECK, Greeting};
use lemmafuzz_campaign::OwnKernel;
use lemmafuzz_campaign::kernel::{Capabilities, Kernel, Reply};
use lemmafuzz_fast::lang as fast;
use lemmafuzz_gen::lang::{fuel_for, tidy_names};
use lemmafuzz_reference::lang::context_of;
use lemmafuzz_syntax::feature::SHADOWING;
use lemmafuzz_syntax::lang::{Case, Failure, System, Term};
use lemmafuzz_syntax::{Fuel, pts};

pub(super) const INFER: &str = "infer";
pub(super) const OBSERVE: &str = "observe";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Check,
    /// The type of the case's term.
    Infer,
    /// The normal form of the case's term, down to some depth.
    Observe {
        depth: usize,
        fuel: Fuel,
    },
}

#[derive(PartialEq)]
pub(super) struct Question {
    pub operation: Operation,
    pub case: Case,
    pub system: System,
}

/// The specification, with the sort of `Int` and of data types, and whether only terms may recurse.
pub(super) fn greeting(system: &System) -> Greeting {
    let mut json = pts::json::system(system.pure());
    json["name"] = system.label().into();
    json["star"] = system.pure().sort_name(system.star()).into();
    json["restricted"] = system.is_restricted().into();
    Greeting::new("lang", json, ())
}

impl lemmafuzz_base::Question for Question {
    fn greeting(&self) -> Greeting {
        greeting(&self.system)
    }

    fn operation(&self) -> &'static str {
        match self.operation {
            Operation::Check => CHECK,
            Operation::Infer => INFER,
            Operation::Observe { .. } => OBSERVE,
        }
    }

    fn text(&self) -> String {
        self.case.to_source(&self.system, true)
    }

    fn fields(&self) -> String {
        match super::feature::uses(&self.case, SHADOWING) {
            true => tidy_names(&self.system, &self.case).json_fields(&self.system),
            false => self.case.json_fields(&self.system),
        }
    }

    fn uses(&self, feature: &str) -> bool {
        super::feature::uses(&self.case, feature)
    }
}

pub(super) struct Own(pub OwnKernel<Mistake>);

impl Own {
    fn decide(
        &self,
        Question { operation, case, system }: &Question,
    ) -> Result<Option<Term>, Failure> {
        let fuel = match *operation {
            Operation::Observe { fuel, .. } => fuel,
            _ => fuel_for(case.size()),
        };
        if let OwnKernel::Plain(mistakes) = self.0 {
            let mut kernel = Plain::new(system, mistakes, fuel);
            return Ok(match *operation {
                Operation::Check => kernel.judge(case, true).map(|_| None)?,
                Operation::Infer => Some(kernel.judge(case, false)?),
                Operation::Observe { depth, .. } => {
                    Some(kernel.observe(&context_of(&case.context), &case.term, depth)?)
                }
            });
        }
        let mut kernel = fast::Kernel::new(system, fuel);
        case.context.iter().try_for_each(|declaration| kernel.declare(declaration))?;
        Ok(match *operation {
            Operation::Check => kernel.check(&case.term, case.ty.as_ref()).map(|()| None)?,
            Operation::Infer => Some(kernel.infer(&case.term)?),
            Operation::Observe { depth, .. } => Some(kernel.observe(&case.term, depth)?),
        })
    }
}

impl Kernel for Own {
    type Question = Question;

    fn capabilities(&mut self, _: &Greeting) -> Result<Capabilities, Error> {
        Ok(Capabilities::new(&[CHECK, INFER, OBSERVE], &[]))
    }

    fn answer(&mut self, question: &Question) -> Reply {
        let answer = self.decide(question).map(|term| term.map(Answer::of).unwrap_or_default());
        reply(answer, |error| error.message(&question.system))
    }
}
