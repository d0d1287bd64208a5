//! One case, while its properties are tested. Every outcome passes through here.

use crate::agreement::COMPLETENESS;
use crate::kernel::{Reply, Session};
use crate::record::{Explanation, Rejections, Step};
use crate::{
    Error, Evidence, Expectation, Harness, Kind, Outcome, Property, Request, Stop, guarded,
};
use lemmafuzz_base::{speculate, watch_fuel};

/// The most lines of a derivation that go into a record.
const DERIVATION_LINES: usize = 300;

/// A case, and whether the generator or its file promised that it holds. A variant of it has no such promise.
#[derive(Clone)]
pub(crate) struct Claimed<Case> {
    pub case: Case,
    pub promised: bool,
}

impl<Case> From<Case> for Claimed<Case> {
    fn from(case: Case) -> Self {
        Self { case, promised: false }
    }
}

/// One case under test.
pub struct Examination<'a, H: Harness> {
    pub(crate) harness: &'a H,
    pub(crate) case: &'a H::Case,
    pub(crate) promised: bool,
    pub(crate) kernel: &'a Session<'a>,
    pub(crate) trial: H::Trial<'a>,
    /// While a wrong answer is shrunk: which failures are of interest. A request that cannot show one is not sent.
    pub(crate) sought: Option<&'a dyn Fn(&Evidence) -> bool>,
    /// What `soundness` has seen of the kernel's rejections.
    pub(crate) rejections: Rejections,
    requests: Option<Vec<Request>>,
}

impl<'a, H: Harness> Examination<'a, H> {
    pub(crate) fn new(
        harness: &'a H,
        claimed: &'a Claimed<H::Case>,
        kernel: &'a Session<'a>,
    ) -> Self {
        kernel.begin_case();
        Self {
            harness,
            case: &claimed.case,
            promised: claimed.promised,
            kernel,
            trial: harness.trial(&claimed.case, kernel),
            sought: None,
            rejections: Rejections::default(),
            requests: None,
        }
    }

    /// Tests one property. A panic in it is a failure like any other.
    ///
    /// If fuel runs out anywhere in it, it can still fail, but it cannot pass or be vacuous.
    pub(crate) fn test(&mut self, property: &Property<H>) -> Outcome {
        match watch_fuel(|| guarded(u64::MAX, || (property.test)(self))?) {
            (Ok(()) | Err(Stop::Vacuous), Some(out_of_fuel)) => Err(out_of_fuel.into()),
            (outcome, _) => outcome,
        }
    }

    /// Tests several properties, unless the run has to end.
    ///
    /// Where they meet the same panic, crash or hang, one fails and the others are unknown. That one is completeness if
    /// it is among them, since the judgment is then derivable.
    pub(crate) fn test_all(
        &mut self,
        properties: &[&Property<H>],
    ) -> Result<Vec<(Outcome, Rejections)>, Stop> {
        let mut outcomes = Vec::with_capacity(properties.len());
        let mut broken = Vec::new();
        for (index, property) in properties.iter().enumerate() {
            let outcome = self.test(property);
            match &outcome {
                Err(Stop::OutOfTime | Stop::Abort(_)) => return outcome.map(|()| outcomes),
                Err(Stop::Failed(it)) if it.kind != Kind::Wrong => broken.push((index, it.gist())),
                _ => {}
            }
            outcomes.push((outcome, std::mem::take(&mut self.rejections)));
        }
        broken.sort_by_key(|(index, _)| properties[*index].about.name != COMPLETENESS);
        for (position, (index, gist)) in broken.iter().enumerate() {
            if broken[..position].iter().any(|(_, earlier)| earlier == gist) {
                outcomes[*index].0 = Err(Stop::Unknown);
            }
        }
        Ok(outcomes)
    }

    /// The ways to ask whether the case is well typed, each with what this kernel must answer.
    pub(crate) fn requests(&mut self) -> Result<Vec<Request>, Stop> {
        if let Some(requests) = &self.requests {
            return Ok(requests.clone());
        }
        let subject = self.kernel.subject().ok_or(Stop::Vacuous)?;
        // The expectations rest on the result alone, so another way may have been tried in vain.
        let mut requests = speculate(|| H::requests(&mut self.trial))?;
        requests.retain(|request| self.kernel.takes(&*request.question));
        for request in &mut requests {
            let by_rules = request.expectation.clone();
            request.expectation = subject.connector().expect(&*request.question, by_rules)?;
        }
        Ok(self.requests.insert(requests).clone())
    }

    /// What the rules say of the whole case, unless the reference has no answer or breaks.
    pub(crate) fn expectation(&mut self) -> Option<Expectation> {
        guarded(u64::MAX, || H::expectation(&mut self.trial)).ok()?.ok()
    }

    /// Both kernels' verdicts, and the derivation, for a report.
    pub(crate) fn explain(&mut self) -> Result<Explanation, Error> {
        if self.kernel.subject().is_none() {
            return Ok(Explanation::default());
        }
        let derived = H::derivation(&mut self.trial, DERIVATION_LINES);
        let reference_verdict =
            match (self.expectation(), derived.as_ref().and_then(|it| it.ty.as_ref())) {
                (Some(Expectation::Accept), Some(ty)) => format!("accepts, with type {ty}"),
                (Some(Expectation::Accept), None) => "accepts".to_owned(),
                (Some(Expectation::Reject(reason)), _) => format!("rejects: {reason}"),
                (Some(Expectation::Either(reason)), _) => format!("allows either answer: {reason}"),
                (None, _) => "has no answer".to_owned(),
            };
        let requests = self.requests().unwrap_or_default();
        let mut verdicts = Vec::new();
        for request in &requests {
            let Some(verdict) = self.describe_reply(request)? else { break };
            verdicts.push(format!("{} {verdict}", request.label));
        }
        let export = self.kernel.subject().zip(requests.first()).and_then(|(subject, request)| {
            let (question, expectation) = (&*request.question, &request.expectation);
            subject.connector().export(question, expectation).or_else(|| {
                let greeting = question.greeting();
                let default = H::syntaxes().into_iter().find(|it| it.is_default_in(&greeting));
                default?.export(question, expectation)
            })
        });
        let derivation = derived.into_iter().flat_map(|it| it.lines).map(Step::from).collect();
        Ok(Explanation {
            reference_verdict,
            kernel_verdict: verdicts.join("; "),
            derivation,
            export,
        })
    }

    /// Nothing if the time is up.
    fn describe_reply(&self, request: &Request) -> Result<Option<String>, Error> {
        Ok(Some(match self.kernel.reply(&request.question) {
            Ok(Reply::Accept(answer)) => match request.question.show_answer(&answer) {
                Some(shown) => format!("gives {shown}"),
                None => "accepts".to_owned(),
            },
            // The failure's message has the details, such as a traceback.
            Ok(Reply::Reject(reason)) => match reason.split_once('\n') {
                Some((first, _)) => format!("rejects: {first} …"),
                None => format!("rejects: {reason}"),
            },
            Ok(Reply::Broken(broken)) => broken.verb().to_owned(),
            Ok(Reply::Unknown | Reply::Unsupported) => "has no answer".to_owned(),
            Err(Stop::Abort(error)) => return Err(error),
            Err(_) => return Ok(None),
        }))
    }
}

/// Tells a kernel that takes cases in batches which ones come next.
pub(crate) fn announce<'c, H: Harness>(
    harness: &H,
    kernel: &Session<'_>,
    cases: impl IntoIterator<Item = &'c H::Case>,
) -> Result<(), Error> {
    if kernel.subject().is_none_or(|subject| subject.connector().batch() == 1) {
        return Ok(());
    }
    let mut acceptable = Vec::new();
    for case in cases {
        let claimed = Claimed::from(case.clone());
        let mut requests =
            Examination::new(harness, &claimed, kernel).requests().unwrap_or_default();
        requests.retain(|request| request.expectation.holds() == Some(true));
        acceptable.extend(requests.into_iter().map(|request| request.question));
    }
    kernel.announce(acceptable)
}
