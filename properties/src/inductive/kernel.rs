//! The question for a kernel under test, and the answers of our own.

use super::faults::FAULTS;
use super::feature;
use super::harness::SYSTEM;
use crate::Error;
use crate::verdict::reply;
use lemmafuzz_base::{Answer, CHECK, Greeting};
use lemmafuzz_campaign::OwnKernel;
use lemmafuzz_campaign::kernel::{Capabilities, Kernel, Reply};
use lemmafuzz_fast::inductive as fast;
use lemmafuzz_gen::inductive::fuel_for;
use lemmafuzz_reference::inductive::{self as reference, Departure, elaborate};
use lemmafuzz_syntax::inductive::{Case, Declaration, Export, parse};
use lemmafuzz_syntax::{OutOfFuel, speculate};
use std::sync::Arc;

/// Whether an environment is valid.
#[derive(Clone, PartialEq)]
pub(super) struct Question {
    pub case: Arc<Case>,
    /// The case as it is exported.
    pub declarations: Arc<[Declaration]>,
}

pub(super) fn greeting() -> Greeting {
    Greeting::named("inductive", SYSTEM)
}

impl Question {
    pub fn new(case: &Case) -> Result<Self, OutOfFuel> {
        Ok(Self {
            declarations: elaborate(case, fuel_for(case.size()))?.into(),
            case: Arc::new(case.clone()),
        })
    }

    /// The file that a checker of exports gets.
    ///
    /// Printing renames binders, and a checker may wrongly care for their names. So this is the export of the case as it
    /// reads back, and a saved counterexample fails as the original did.
    pub fn export(&self) -> String {
        let read = parse(&self.case.to_source(None)).ok();
        let printed = read.and_then(|file| speculate(|| Self::new(&file.case)).ok());
        Export::new(&printed.as_ref().unwrap_or(self).declarations).to_string()
    }
}

impl lemmafuzz_base::Question for Question {
    fn greeting(&self) -> Greeting {
        greeting()
    }

    fn operation(&self) -> &'static str {
        CHECK
    }

    fn text(&self) -> String {
        self.case.to_source(None)
    }

    fn fields(&self) -> String {
        format!(r#""export":{}"#, serde_json::Value::from(self.export()))
    }

    fn uses(&self, feature: &str) -> bool {
        feature::uses(&self.case, feature)
    }
}

/// The fast kernel; or the reference, following Lean's algorithm, with some conditions waived or rules left out.
pub(super) struct Own(pub OwnKernel<Departure>);

impl Kernel for Own {
    type Question = Question;

    fn capabilities(&mut self, _: &Greeting) -> Result<Capabilities, Error> {
        Ok(Capabilities::new(&[CHECK], &[feature::AXIOM]))
    }

    fn answer(&mut self, Question { case, declarations }: &Question) -> Reply {
        let fuel = fuel_for(case.size());
        let OwnKernel::Plain(departures) = self.0 else {
            let verdict =
                fast::check(&Export::new(declarations), fuel, 1).map_err(|stopped| stopped.failure);
            return reply(verdict.map(|()| Answer::default()), ToString::to_string);
        };
        let planted = FAULTS
            .0
            .iter()
            .map(|(departure, _)| *departure)
            .filter(|departure| departures.has(*departure));
        match reference::Kernel::new(fuel).departing(planted).judge(declarations) {
            Ok(verdict) => {
                verdict.error().map_or_else(Reply::accept, |error| Reply::Reject(error.to_string()))
            }
            Err(_) => Reply::Unknown,
        }
    }
}
