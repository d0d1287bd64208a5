//! One case under test: the reference's verdicts, each worked out at most once, and the questions for the kernel.

use super::harness::{Pts, Specified};
use super::shape::reason;
use crate::Stop;
use crate::verdict::{decided, expectation, given};
use lemmafuzz_base::CHECK;
use lemmafuzz_campaign::kernel::Session;
use lemmafuzz_campaign::{Expectation, Memo, Request};
use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::pts::{self as reference, Lenient, Relation, convertible};
use lemmafuzz_syntax::pts::{
    Case, Derivation, Failure, Operation, Question, System, Term, TypeError,
};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// The most bytes of a term that a message shows.
const SHOWN: usize = 600;

/// The reference's verdict, where it has one.
pub(super) type Decided<T> = Result<T, Box<TypeError>>;

pub(super) struct Trial<'a> {
    pub harness: &'a Pts,
    pub system: &'a System,
    pub case: &'a Case,
    pub specified: &'a Specified,
    pub kernel: &'a Session<'a>,
    /// The reference in the case's context, for each relation that has been asked about.
    references: Vec<(Relation, Result<reference::Kernel, Failure>)>,
    verdict: Memo<Result<Derivation, Failure>>,
}

impl<'a> Trial<'a> {
    pub fn new(harness: &'a Pts, specified: &'a Specified, kernel: &'a Session<'a>) -> Self {
        Self {
            harness,
            system: harness.system_of(specified),
            case: &specified.case,
            specified,
            kernel,
            references: Vec::new(),
            verdict: Memo::default(),
        }
    }

    pub fn fuel(&self) -> Fuel {
        fuel_for(self.case.size())
    }

    /// The reference in the case's context. Nothing is tested in a context that is not well formed.
    pub fn reference(&mut self) -> Result<&mut reference::Kernel, Stop> {
        self.reference_for(Relation::Standard)?.map_err(|_| Stop::Vacuous)
    }

    /// The reference for a relation in the case's context, or why that relation refuses the context.
    pub fn reference_for(
        &mut self,
        relation: Relation,
    ) -> Result<Decided<&mut reference::Kernel>, Stop> {
        let known = self.references.iter().position(|(known, _)| *known == relation);
        let index = known.unwrap_or_else(|| {
            let (context, fuel) = (&self.case.context, self.fuel());
            let kernel = reference::Kernel::for_relation(relation, self.system, context, fuel);
            self.references.push((relation, kernel));
            self.references.len() - 1
        });
        decided(self.references[index].1.as_mut().map_err(|failure| failure.clone()))
    }

    /// The reference's verdict on a judgment in the case's context.
    pub fn judge(&mut self, term: &Term, ty: Option<&Term>) -> Result<Decided<Derivation>, Stop> {
        decided(self.reference()?.judge(term, ty))
    }

    /// The reference's verdict on the case.
    pub fn verdict(&mut self) -> Result<Decided<Derivation>, Stop> {
        let (case, verdict) = (self.case, std::mem::take(&mut self.verdict));
        let found = self
            .reference()
            .map(|it| verdict.get(|| it.judge(&case.term, case.ty.as_ref())).clone());
        self.verdict = verdict;
        decided(found?)
    }

    /// A type of the term: the claimed one if that is right, and otherwise one that the reference finds.
    /// This is the premise of most properties, so they are vacuous if the term has no type.
    pub fn typing(&mut self) -> Result<Term, Stop> {
        let (case, verdict) = (self.case, self.verdict()?);
        let derivation = verdict.or_else(|_| given(self.reference()?.judge(&case.term, None)))?;
        Ok(derivation.conclusion().ty.clone())
    }

    pub fn convertible(&self, left: &Term, right: &Term) -> Result<bool, OutOfFuel> {
        convertible(left, right, self.system.eta(), &mut self.fuel())
    }

    /// What a kernel must answer, given the reference's verdict.
    fn expect<T>(&self, verdict: Decided<T>) -> Result<Expectation, Stop> {
        let system = self.system.clone();
        expectation(verdict.map_err(Failure::Rejected), move |error| reason(error, &system))
    }

    /// What the rules say of the case, its context included.
    pub fn expectation(&mut self) -> Result<Expectation, Stop> {
        let verdict = match self.reference_for(Relation::Standard)? {
            Ok(_) => self.verdict()?,
            Err(error) => Err(error),
        };
        self.expect(verdict)
    }

    /// The checker for the most that the kernel may accept, in the case's context.
    pub fn lenient(&self) -> Lenient<'a> {
        self.harness.lenient(self.system, self.case)
    }

    /// The question in the form that the kernel takes.
    pub fn question(&self, operation: Operation, case: Case) -> Result<Question, Stop> {
        self.harness.question(self.system, operation, case)
    }

    /// The question with what the kernel must answer, given the reference's verdict on the case.
    fn request<T>(
        &self,
        operation: Operation,
        case: Case,
        verdict: Decided<T>,
    ) -> Result<Request, Stop> {
        let (question, expectation) = match verdict.is_err() && self.harness.declared.are_lenient()
        {
            true => self.harness.underivable(self.system, operation, &case)?,
            false => (self.question(operation, case)?, self.expect(verdict)?),
        };
        Ok(Request::new(question, expectation))
    }

    /// A question about the case's term.
    pub fn about_term(&self, operation: Operation) -> Result<Question, Stop> {
        self.question(operation, self.case.with(self.case.term.clone(), None))
    }

    /// Another judgment in the case's context, with names that a kernel can go by.
    pub fn restated(&self, term: Term, ty: Option<Term>) -> Case {
        let mut case = self.case.with(term, ty);
        case.disambiguate(self.system);
        super::avoid::without(self.system, case, self.kernel.excluded())
    }

    /// The ways to ask the kernel whether the case is well typed.
    pub fn requests(&mut self) -> Result<Vec<Request>, Stop> {
        let (case, subject, verdict) = (self.case, &self.harness.subject, self.verdict()?);
        let infers = subject.answers(Operation::INFER);
        let check = |ty: Term| self.restated(case.term.clone(), Some(ty));
        let claim = match (&case.ty, &verdict) {
            _ if !subject.answers(CHECK) => None,
            (Some(_), _) => Some(case.clone()),
            (None, Ok(derivation)) => Some(check(derivation.conclusion().ty.clone())),
            (None, Err(_)) if infers => None,
            (None, Err(_)) => self.type_for_ill_typed_term().map(check),
        };
        let mut requests = Vec::new();
        if let Some(claim) = claim {
            requests.push(self.request(Operation::Check, claim, verdict.clone())?);
        }
        if infers {
            let typing = match verdict {
                Err(_) if case.ty.is_some() => self.judge(&case.term, None)?,
                verdict => verdict,
            };
            requests.push(self.request(
                Operation::Infer,
                case.with(case.term.clone(), None),
                typing,
            )?);
        }
        Ok(requests)
    }

    /// A term with no type has no sort either. But a bidirectional kernel would not look into a λ that is claimed to have one.
    fn type_for_ill_typed_term(&self) -> Option<Term> {
        let guess = || self.lenient().guess(&self.case.term).ok();
        let guessed = self.harness.declared.bidirectional.then(guess).flatten();
        guessed.or_else(|| self.system.sorts().next().map(Term::Sort))
    }

    /// A term of the case's context, in backquotes.
    pub fn show(&self, term: &Term) -> String {
        format!("`{}`", self.case.printer(self.system).abbreviated(SHOWN).term(term))
    }
}
