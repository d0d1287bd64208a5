//! One case under test: the reference's verdicts and the kernel's replies, each worked out at most once.

use super::connection::Lease;
use super::fast::Fast;
use super::harness::{Bench, Generated};
use super::{Pool, Reply, Request};
use crate::record::Explanation;
use crate::{Error, Stop};
use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::pts::{self as reference, Relation, convertible};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::pts::{Case, Derivation, Failure, System, Term, TypeError};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::sync::Arc;

/// The reference's verdict, where it has one.
pub(super) type Decided<T> = Result<T, Box<TypeError>>;

pub(super) fn decided<T>(result: Result<T, Failure>) -> Result<Decided<T>, Stop> {
    match result {
        Ok(answer) => Ok(Ok(answer)),
        Err(Failure::Rejected(error)) => Ok(Err(error)),
        Err(_) => Err(Stop::Unknown),
    }
}

thread_local! {
    /// The fast kernel that [`Trial::screen`] asks. It is taken out for each question, so a panic does not leave it here.
    static SCREEN: Cell<Option<Box<Fast>>> = const { Cell::new(None) };
}

pub(super) struct Session {
    lease: Lease,
    /// Replies that a batch has brought in ahead of time.
    prepared: FxHashMap<Request, Reply>,
}

impl Session {
    pub fn new(pool: &Arc<Pool>) -> Self {
        Self { lease: pool.lease(), prepared: FxHashMap::default() }
    }

    pub fn prepare(&mut self, bench: &Bench, cases: &[&Generated]) -> Result<(), Error> {
        let requests: Vec<Request> = cases
            .iter()
            .flat_map(|case| Trial::new(bench, self, case).questions().unwrap_or_default())
            .collect();
        let replies = self.lease.connection()?.ask_all(&bench.system, &requests)?;
        self.prepared = requests.into_iter().zip(replies).collect();
        Ok(())
    }
}

pub(super) struct Trial<'a> {
    pub bench: &'a Bench,
    pub system: &'a System,
    pub case: &'a Case,
    pub promised: bool,
    session: &'a mut Session,
    /// The reference in the case's context, for each relation that has been asked about.
    references: Vec<(Relation, Result<reference::Kernel, Failure>)>,
    verdict: Option<Result<Derivation, Failure>>,
    replies: Vec<(Request, Reply)>,
}

impl<'a> Trial<'a> {
    pub fn new(bench: &'a Bench, session: &'a mut Session, generated: &'a Generated) -> Self {
        let Generated { case, promised, .. } = generated;
        Self {
            bench,
            system: bench.system_of(generated),
            case,
            promised: *promised,
            session,
            references: Vec::new(),
            verdict: None,
            replies: Vec::new(),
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
        let case = self.case;
        let verdict = match self.verdict.take() {
            Some(verdict) => verdict,
            None => self.reference()?.judge(&case.term, case.ty.as_ref()),
        };
        decided(self.verdict.insert(verdict).clone())
    }

    /// A type of the term: the claimed one if that is right, and otherwise one that the reference finds.
    /// This is the premise of most properties, so they are vacuous if the term has no type.
    pub fn typing(&mut self) -> Result<Term, Stop> {
        let derivation = match self.verdict()? {
            Ok(derivation) => derivation,
            Err(_) => self.judge(&self.case.term, None)?.map_err(|_| Stop::Vacuous)?,
        };
        Ok(derivation.conclusion().ty.clone())
    }

    /// Asks the fast kernel, to save the reference's time. Never while the fast kernel is itself under test.
    pub fn screen<T>(
        &mut self,
        question: impl FnOnce(&mut lemmafuzz_fast::pts::Kernel) -> Result<T, Failure>,
    ) -> Option<Result<T, Failure>> {
        if self.bench.own_kernel {
            return None;
        }
        let mut screen = SCREEN.take().unwrap_or_default();
        let answer = screen.decide(self.system, &self.case.context, question);
        SCREEN.set(Some(screen));
        answer
    }

    pub fn convertible(&self, left: &Term, right: &Term) -> Result<bool, Stop> {
        Ok(convertible(left, right, self.system.eta(), &mut self.fuel())?)
    }

    /// A judgment in the case's context, with names that a kernel can go by.
    pub fn derived(&self, term: Term, ty: Option<Term>) -> Case {
        let mut case = self.case.with(term, ty);
        case.disambiguate(self.system);
        case
    }

    /// The ways to ask the kernel whether the case is well typed.
    pub fn questions(&mut self) -> Result<Vec<Request>, Stop> {
        let (case, kernel) = (self.case, self.bench.kernel);
        self.reference()?;
        let mut questions = Vec::new();
        if kernel.check && case.ty.is_some() {
            questions.push(Request::Check(case.clone()));
        } else if kernel.check {
            // A term with no type has no sort either.
            let ty = match self.verdict()? {
                Ok(derivation) => Some(derivation.conclusion().ty.clone()),
                Err(_) => self.system.sorts().next().filter(|_| !kernel.infer).map(Term::Sort),
            };
            questions
                .extend(ty.map(|ty| Request::Check(self.derived(case.term.clone(), Some(ty)))));
        }
        questions.extend(kernel.infer.then(|| Request::Infer(case.with(case.term.clone(), None))));
        Ok(questions)
    }

    pub fn ask(&mut self, request: &Request) -> Result<Reply, Stop> {
        let earlier =
            self.replies.iter().find(|(asked, _)| asked == request).map(|(_, reply)| reply);
        if let Some(reply) = earlier.or_else(|| self.session.prepared.get(request)) {
            return Ok(reply.clone());
        }
        let reply = self.session.lease.connection()?.ask(self.system, request)?;
        // Only one property asks for a reduct.
        if !matches!(request, Request::Reduce(_)) {
            self.replies.push((request.clone(), reply.clone()));
        }
        Ok(reply)
    }

    /// A term of the case's context, in backquotes.
    pub fn show(&self, term: &Term) -> String {
        format!("`{}`", self.case.printer(self.system).abbreviated(600).term(term))
    }

    pub fn explain(&mut self) -> Explanation {
        let (system, verdict) = (self.system, self.verdict());
        let questions = self.questions().unwrap_or_default();
        let replies = questions.iter().map(|question| {
            let operation = if matches!(question, Request::Check(_)) { "check" } else { "infer" };
            match self.ask(question) {
                Ok(Reply::Accept(None)) => format!("{operation} accepts"),
                Ok(Reply::Accept(Some(ty))) => format!("{operation} gives {}", self.show(&ty)),
                Ok(Reply::Reject(reason)) => format!("{operation} rejects: {reason}"),
                Ok(Reply::Broken(broken)) => format!("{operation} {broken}"),
                _ => format!("{operation} has no answer"),
            }
        });
        let kernel_verdict = replies.collect::<Vec<_>>().join("; ");
        let reference_verdict = match &verdict {
            Ok(Ok(derivation)) => {
                format!("accepts, with type {}", self.show(&derivation.conclusion().ty))
            }
            Ok(Err(error)) => format!("rejects: {}", error.message(system)),
            Err(_) => "has no answer".to_owned(),
        };
        let lines = verdict.iter().flatten().flat_map(|derivation| derivation.lines(system));
        let asked = questions.first().map_or(self.case, Request::case);
        let export = self.bench.pool.connector().export(system, asked);
        Explanation { export, ..Explanation::new(reference_verdict, || kernel_verdict, lines) }
    }
}
