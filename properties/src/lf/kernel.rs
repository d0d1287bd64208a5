//! The questions for a kernel under test, and the answers of our own.

use super::faults::{Mistake, Plain};
use crate::Error;
use crate::verdict::reply;
use lemmafuzz_base::{Answer, CHECK, Greeting};
use lemmafuzz_campaign::OwnKernel;
use lemmafuzz_campaign::kernel::{Capabilities, Kernel, Reply};
use lemmafuzz_fast::lf as fast;
use lemmafuzz_gen::lf::fuel_for;
use lemmafuzz_syntax::lf::{self, Case, Failure, Printer, System, Tag, Term, parse};
use serde_json::Value;

/// A kernel that lists this gives an [`lf::Answer`] with each acceptance of a case.
pub(super) const EXPLAIN: &str = "explain";

pub(super) const EVALUATE: &str = "evaluate";

#[derive(Clone, PartialEq)]
pub(super) enum Operation {
    Check,
    /// The value or the canonical form of a term that has this classifier in the case's context.
    Evaluate {
        term: Term,
        ty: Term,
    },
}

#[derive(PartialEq)]
pub(super) struct Question {
    pub operation: Operation,
    pub case: Case,
    pub system: System,
}

pub(super) fn greeting(system: System) -> Greeting {
    Greeting::named("lf", system.name())
}

/// The declarations and the question's parts, each in the file syntax.
pub(super) fn json_fields(system: System, case: &Case) -> String {
    // Read back, so that the names are those of the file.
    let read = parse(&case.to_source(system, &[]), None).ok().and_then(|file| file.to_case());
    let case = read.as_ref().map_or(case, |(case, _)| case);
    let text = |term: &Term| Value::from(Printer::new(usize::MAX).term(term));
    let context = case.declarations.iter().map(|it| Printer::new(usize::MAX).declaration(it));
    let question = &case.question;
    let (form, term, ty) = match question.tag() {
        Tag::Typing => {
            ("typing", &question[0], Some(&question[1]).filter(|ty| ty.tag() != Tag::Omitted))
        }
        Tag::Equation => ("equation", question, Some(question.last())),
        _ => ("problem", question, None),
    };
    let (context, term, ty) = (Value::from_iter(context), text(term), Value::from(ty.map(text)));
    format!(r#""context":{context},"question":"{form}","term":{term},"type":{ty}"#)
}

impl lemmafuzz_base::Question for Question {
    fn greeting(&self) -> Greeting {
        greeting(self.system)
    }

    fn operation(&self) -> &'static str {
        if self.operation == Operation::Check { CHECK } else { EVALUATE }
    }

    fn text(&self) -> String {
        self.case.to_source(self.system, &[])
    }

    fn fields(&self) -> String {
        json_fields(self.system, &self.case)
    }

    fn uses(&self, feature: &str) -> bool {
        super::feature::uses(&self.case, feature)
    }

    fn show_answer(&self, answer: &Answer) -> Option<String> {
        let answer: &lf::Answer = answer.get()?;
        match self.case.question.tag() {
            Tag::Problem => Some(format!("constraints that are {}", answer.solution.outcome)),
            _ => answer.inferred.as_ref().map(|ty| format!("the type {ty}")),
        }
    }
}

pub(super) struct Own(pub OwnKernel<Mistake>);

impl Own {
    fn decide(&self, Question { operation, case, .. }: &Question) -> Result<Answer, Failure> {
        let fast = || {
            let mut kernel = fast::Kernel::new(fuel_for(case.size()));
            case.declarations
                .iter()
                .try_for_each(|entry| kernel.declare(entry).map(drop))
                .map(|()| kernel)
        };
        match (self.0, operation) {
            (OwnKernel::Fast, Operation::Check) => fast()?.answer(&case.question).map(Answer::of),
            (OwnKernel::Fast, Operation::Evaluate { term, ty }) => {
                fast()?.evaluate(term, ty).map(Answer::of)
            }
            (OwnKernel::Plain(mistakes), _) => Plain::new(mistakes).answer(case).map(Answer::of),
        }
    }
}

impl Kernel for Own {
    type Question = Question;

    fn capabilities(&mut self, _: &Greeting) -> Result<Capabilities, Error> {
        Ok(match self.0 {
            OwnKernel::Fast => Capabilities::new(&[CHECK, EXPLAIN, EVALUATE], &[]),
            OwnKernel::Plain(_) => Capabilities::new(&[CHECK, EXPLAIN], &[]),
        })
    }

    fn answer(&mut self, question: &Question) -> Reply {
        reply(self.decide(question), ToString::to_string)
    }
}
