//! One case under test, and the answers that its properties share.

use super::harness::Lang;
use super::kernel::{Operation, Question};
use crate::Stop;
use crate::verdict::{expectation, given, required};
use lemmafuzz_campaign::kernel::Session;
use lemmafuzz_campaign::{Expectation, Memo};
use lemmafuzz_gen::lang::fuel_for;
use lemmafuzz_reference::lang::{Kernel, context_of, observe, reducts};
use lemmafuzz_syntax::lang::{Case, Context, Derivation, Failure, Printer, System, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// How deep a value that may be infinite is compared.
const DEPTH: usize = 6;

/// About how many reducts of a term are tested.
const REDUCTS: usize = 4;

pub(super) struct Trial<'a> {
    pub harness: &'a Lang,
    pub system: &'a System,
    pub case: &'a Case,
    pub kernel: &'a Session<'a>,
    pub context: Context,
    /// The budget of one question.
    pub fuel: Fuel,
    /// The reference with the declarations, unless they are illegal.
    reference: Option<Result<Kernel, Failure>>,
    verdict: Option<Result<Derivation, Failure>>,
    observation: Memo<Result<(Term, u64), OutOfFuel>>,
}

impl<'a> Trial<'a> {
    pub fn new(harness: &'a Lang, case: &'a Case, kernel: &'a Session<'a>) -> Self {
        Self {
            harness,
            system: &harness.system,
            case,
            kernel,
            context: context_of(&case.context),
            fuel: fuel_for(case.size()),
            reference: None,
            verdict: None,
            observation: Memo::default(),
        }
    }

    pub fn show(&self, term: &Term) -> String {
        self.show_in(&self.context, term)
    }

    pub fn show_in(&self, context: &Context, term: &Term) -> String {
        format!("`{}`", Printer::new(self.system, context.names()).abbreviated(400).term(term))
    }

    /// The reference's answer about any term under the case's declarations.
    pub fn judge(&mut self, term: &Term, ty: Option<&Term>) -> Result<Derivation, Failure> {
        let reference = self.reference.get_or_insert_with(|| {
            let mut kernel = Kernel::new(self.system, self.fuel);
            self.case.context.iter().try_for_each(|it| kernel.declare(it).map(|_| ()))?;
            Ok(kernel)
        });
        reference.as_mut().map_err(|failure| failure.clone())?.judge(term, ty)
    }

    /// The reference's answer about the case.
    pub fn verdict(&mut self) -> Result<Derivation, Failure> {
        let known = self.verdict.take();
        let answer = known.unwrap_or_else(|| self.judge(&self.case.term, self.case.ty.as_ref()));
        self.verdict.insert(answer).clone()
    }

    /// The premise that the term is well typed: at the claimed type if that is right, and otherwise at its own.
    pub fn typed(&mut self) -> Result<Derivation, Stop> {
        let answer = match self.verdict() {
            Err(Failure::Rejected(_)) if self.case.ty.is_some() => {
                self.judge(&self.case.term, None)
            }
            answer => answer,
        };
        given(answer)
    }

    /// Fails unless the answer is an acceptance. The reason for a rejection follows the message.
    pub fn required<T>(
        &self,
        answer: Result<T, Failure>,
        message: impl FnOnce() -> String,
    ) -> Result<T, Stop> {
        required(answer, |error| format!("{}: {}", message(), error.message(self.system)))
    }

    pub fn expectation(&mut self) -> Result<Expectation, Stop> {
        let system = self.system.clone();
        expectation(self.verdict(), move |error| error.message(&system))
    }

    pub fn question(&self, operation: Operation) -> Question {
        Question { operation, case: self.case.clone(), system: self.system.clone() }
    }

    pub fn has_recursion(&self) -> bool {
        self.case.fold().contains(&|term| matches!(term, Term::Let(node) if node.is_recursive()))
    }

    /// How deep values are compared: all the way down, unless something is recursive.
    pub fn depth(&self) -> usize {
        if self.has_recursion() { DEPTH } else { usize::MAX }
    }

    /// The reference's normal form of the term down to that depth, and the fuel that it took.
    pub fn observation(&self) -> Result<(Term, u64), OutOfFuel> {
        let compute = || {
            let mut fuel = self.fuel;
            let value = observe(&self.context, &self.case.term, self.depth(), &mut fuel)?;
            Ok((value, self.fuel.left() - fuel.left()))
        };
        self.observation.get(compute).clone()
    }

    /// Some of the terms that one step leads to, from redexes all over the term.
    pub fn reducts(&self, term: &Term) -> Result<Vec<Term>, OutOfFuel> {
        let stride = 1 + term.size() / (4 * REDUCTS);
        let mut turns = (0..stride).cycle().skip(self.case.size() % stride);
        reducts(&self.context, term, &mut || turns.next() == Some(0), &mut { self.fuel })
    }
}
