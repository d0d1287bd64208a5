//! The questions for a kernel under test, and the answers of our own.

use super::faults::{self, Mistake};
use crate::Error;
use lemmafuzz_base::{Answer, CHECK, Greeting};
use lemmafuzz_campaign::OwnKernel;
use lemmafuzz_campaign::kernel::{Capabilities, Kernel, Reply};
use lemmafuzz_fast::domain_free as fast;
use lemmafuzz_syntax::domain_free::{Case, System, Term, TypeError};
use lemmafuzz_syntax::{Failure, Fuel};

/// What is asked after the declarations, which the kernel checks too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Check,
    Infer,
    Normalize,
    /// Algorithmic equality of the case's term and its type. They need not be typable.
    Equal,
}

impl Operation {
    const ALL: [Self; 4] = [Self::Check, Self::Infer, Self::Normalize, Self::Equal];

    pub fn name(self) -> &'static str {
        match self {
            Self::Check => CHECK,
            Self::Infer => "infer",
            Self::Normalize => "normalize",
            Self::Equal => "equal",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|operation| operation.name() == name)
    }
}

#[derive(PartialEq)]
pub(super) struct Question {
    pub operation: Operation,
    pub case: Case,
    /// What one of our own kernels may spend.
    pub fuel: Fuel,
}

pub(super) fn greeting() -> Greeting {
    Greeting::named(System::NAME, System::NAME)
}

impl lemmafuzz_base::Question for Question {
    fn greeting(&self) -> Greeting {
        greeting()
    }

    fn operation(&self) -> &'static str {
        self.operation.name()
    }

    fn text(&self) -> String {
        self.case.to_source(true)
    }

    fn fields(&self) -> String {
        self.case.json_fields()
    }

    fn uses(&self, feature: &str) -> bool {
        super::feature::uses(&self.case, feature)
    }
}

/// Why one of our kernels does not say yes, with a message in place of a type error.
pub(super) type Refusal = Failure<String>;

pub(super) fn rejection(reason: &str) -> Refusal {
    Failure::Rejected(Box::new(reason.to_owned()))
}

/// The fast kernel's answer. Yes comes with the type or the normal form, if one was asked for.
pub(super) fn fast_answer(
    Question { operation, case, fuel }: &Question,
) -> Result<Option<Term>, Refusal> {
    let worded = |failure: Failure<TypeError>| failure.map(|error| error.message());
    let (mut kernel, term, ty) = (fast::Kernel::new(*fuel), &case.term, case.ty.as_ref());
    case.context.iter().try_for_each(|entry| kernel.declare(entry)).map_err(worded)?;
    match operation {
        Operation::Check => kernel.check(term, ty).map(|()| None).map_err(worded),
        Operation::Infer => kernel.infer(term).map(Some).map_err(worded),
        Operation::Normalize => kernel.normalize(term, ty).map(Some).map_err(worded),
        Operation::Equal if kernel.convertible(term, ty.unwrap_or(term))? => Ok(None),
        Operation::Equal => Err(rejection("they are not equal")),
    }
}

pub(super) struct Own(pub OwnKernel<Mistake>);

impl Kernel for Own {
    type Question = Question;

    fn capabilities(&mut self, _: &Greeting) -> Result<Capabilities, Error> {
        Ok(Capabilities::new(&Operation::ALL.map(Operation::name), &[]))
    }

    fn answer(&mut self, question: &Question) -> Reply {
        let answer = match self.0 {
            OwnKernel::Fast => fast_answer(question),
            OwnKernel::Plain(mistakes) => faults::answer(mistakes, question),
        };
        match answer {
            // The algorithm fails where it would need the type of a λ, and the reference knows where that is allowed.
            Err(Failure::Undecided(reason)) => Reply::Reject(*reason),
            answer => crate::verdict::reply(
                answer.map(|it| it.map(Answer::of).unwrap_or_default()),
                String::clone,
            ),
        }
    }
}
