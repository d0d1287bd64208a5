//! A few trivial judgments before a run, which tell a user whose glue or system is wrong what is wrong.
//!
//! They go to an instance of their own, and the result is only advice: the run goes on as it would have.

use crate::examination::{Claimed, Examination};
use crate::kernel::{Connector, Deadline, Reply, Session, Wait};
use crate::{Harness, Request, avoid};
use lemmafuzz_base::{Choices, speculate};
use std::time::Duration;

/// The judgments get at most this long, and at most one part in this many of a run's time.
const LONGEST: Duration = Duration::from_secs(5);
const SHARE: u32 = 10;

/// For a calculus that lists no trivial cases, this many of this size are generated. Half are near misses.
const GENERATED: u64 = 12;
const GENERATED_SIZE: usize = 5;

/// The most wrong answers that are shown.
const SHOWN: usize = 3;

/// A judgment that any kernel for the system gets right.
pub struct Trivial<Case> {
    /// The judgment, well typed or not.
    pub case: Case,
    /// What to try if the kernel is wrong on it, and right on others.
    pub hint: &'static str,
}

/// A copy of a user's kernel that shares nothing with it, and what to try for each sign that its glue is wrong.
pub struct Preflight {
    /// The copy.
    pub kernel: Box<dyn Connector>,
    /// It accepts nothing.
    pub if_none_accepted: &'static str,
    /// It accepts everything.
    pub if_all_accepted: &'static str,
    /// Where it should reject, it always crashes or has no answer.
    pub if_none_rejected: &'static str,
}

/// The time for the judgments, in a run that has this much.
pub(crate) fn budget(run: Option<Duration>) -> Duration {
    run.map_or(LONGEST, |time| (time / SHARE).min(LONGEST))
}

struct Exchange {
    request: Request,
    reply: Reply,
    hint: &'static str,
}

impl Exchange {
    fn must_accept(&self) -> bool {
        self.request.expectation.holds() == Some(true)
    }

    fn is_accepted(&self) -> bool {
        matches!(self.reply, Reply::Accept(_))
    }

    fn is_rejected(&self) -> bool {
        matches!(self.reply, Reply::Reject(_))
    }

    /// The file and the reply, and then the advice. A traceback is left to the report.
    fn show(&self, kernel: &dyn Connector, advice: &str) -> String {
        let Request { question, expectation, .. } = &self.request;
        let file = kernel.export(&**question, expectation);
        let file = file.map_or_else(|| question.text(), |it| it.source);
        let reply = match &self.reply {
            Reply::Accept(_) => "accepts".to_owned(),
            Reply::Reject(reason) => format!("rejects: {reason}"),
            Reply::Broken(broken) => broken.to_string(),
            Reply::Unknown | Reply::Unsupported => "has no answer".to_owned(),
        };
        let reply = reply.lines().next().unwrap_or_default();
        let reply = reply.split("; its ").next().unwrap_or(reply);
        let file = String::from_iter(file.lines().map(|line| format!("    {line}\n")));
        let owed = if self.must_accept() { "accept" } else { "reject" };
        format!("\n\n{file}\n  It must {owed} this, and it {reply}\n  {advice}")
    }
}

/// What seems to be wrong with the glue or the choice of system, if anything. An error is left for the run to meet.
pub(crate) fn advice<H: Harness>(harness: &H, deadline: &Deadline) -> Option<String> {
    let timeout = deadline.left().filter(|left| !left.is_zero())?;
    let preflight = harness.subject()?.connector().preflight(timeout)?;
    let kernel = &*preflight.kernel;
    let mut connection = kernel.connect().ok()?;
    let mut exchanges = Vec::new();
    for (request, hint) in requests(harness).take_while(|_| !deadline.has_passed()) {
        match speculate(|| connection.ask(&request.question, Wait::Usual)).ok()? {
            // With so short a wait, it may only be slow.
            Reply::Broken(crate::Broken::Hang(_)) => break,
            Reply::Unsupported => {}
            reply => exchanges.push(Exchange { request, reply, hint }),
        }
    }
    let (derivable, ill_typed): (Vec<_>, Vec<_>) =
        exchanges.iter().partition(|it| it.must_accept());
    // One wrong answer is no pattern.
    let always = |among: &[&Exchange], test: fn(&Exchange) -> bool| {
        among.len() > 1 && among.iter().all(|it| test(it))
    };
    let (sign, details) = if always(&derivable, |it| !it.is_accepted()) {
        ("accepts no trivial judgment", derivable[0].show(kernel, preflight.if_none_accepted))
    } else if always(&ill_typed, Exchange::is_accepted) {
        ("accepts every trivial mistake", ill_typed[0].show(kernel, preflight.if_all_accepted))
    } else if always(&ill_typed, |it| !it.is_accepted() && !it.is_rejected()) {
        ("rejects no trivial mistake", ill_typed[0].show(kernel, preflight.if_none_rejected))
    } else {
        let is_wrong =
            |it: &&Exchange| if it.must_accept() { it.is_rejected() } else { it.is_accepted() };
        let mut wrong = Vec::from_iter(exchanges.iter().filter(is_wrong));
        wrong.retain(|it| !it.hint.is_empty());
        wrong.dedup_by_key(|it| it.hint);
        let shown = wrong.iter().take(SHOWN).map(|it| it.show(kernel, it.hint));
        ("gets trivial judgments wrong", String::from_iter(shown))
    };
    let (calculus, system) = (H::CALCULUS, harness.system());
    (!details.is_empty()).then(|| {
        format!("in {calculus}/{system} the kernel {sign}, so its glue or its system may be wrong{details}")
    })
}

/// The first request about each trivial case, where it has only one right answer.
fn requests<H: Harness>(harness: &H) -> impl Iterator<Item = (Request, &'static str)> {
    let mut cases = harness.trivial_cases();
    if cases.is_empty() {
        let generated = (0..GENERATED).filter_map(|seed| {
            harness.generate(&mut Choices::seeded(seed), GENERATED_SIZE, seed % 2 == 1)
        });
        cases.extend(generated.map(|case| Trivial { case, hint: "" }));
    }
    cases.into_iter().filter_map(|Trivial { case, hint }| {
        let claimed = Claimed::from(avoid::allowed(harness, case)?);
        let unasked = Session::pooled(harness.subject(), Deadline::default());
        let request =
            Examination::new(harness, &claimed, &unasked).requests().ok()?.into_iter().next()?;
        request.expectation.holds().map(|_| (request, hint))
    })
}
