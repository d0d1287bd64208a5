//! Failures that need earlier requests, as those of a wrong cache or a leak do: how they are shrunk and saved.

use crate::examination::{Claimed, Examination};
use crate::investigation::Reproduction;
use crate::kernel::{Deadline, Session, Wait};
use crate::reproducer::Reproducer;
use crate::{Counterexample, Error, Harness, avoid};
use lemmafuzz_base::Question;
use serde_json::Value;
use std::sync::Arc;

/// The most earlier requests that a file may ask for.
const MAX_EARLIER: usize = 100_000;

/// Each try starts a kernel and sends it the whole sequence. One step of the search ends after this many in vain.
const TRIES: usize = 24;

/// A sequence of at most this many requests has each of them shrunk, and gets more tries.
const SHORT: usize = 4;
const TRIES_WHEN_SHORT: usize = 150;

pub(crate) type Questions = Vec<Arc<dyn Question>>;

/// A request that is sent some times in a row, as in the header of a counterexample: `3 check "TEXT AS A JSON STRING"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Earlier {
    times: usize,
    operation: String,
    text: String,
}

impl Earlier {
    pub(crate) fn of(questions: &[Arc<dyn Question>]) -> Vec<Self> {
        let all = Vec::from_iter(questions.iter().map(|it| (it.operation(), it.text())));
        let runs = all.chunk_by(|one, next| one == next);
        runs.map(|run| Self {
            times: run.len(),
            operation: run[0].0.to_owned(),
            text: run[0].1.clone(),
        })
        .collect()
    }

    /// Those of a file, which has none unless it is a counterexample.
    pub(crate) fn in_header(source: &str) -> Result<Vec<Self>, Error> {
        match Counterexample::recognises(source) {
            true => Ok(Counterexample::parse(source)?.earlier),
            false => Ok(Vec::new()),
        }
    }

    pub(crate) fn parse(line: &str) -> Result<Self, Error> {
        let parse = || {
            let (times, rest) = line.split_once(' ')?;
            let (operation, text) = rest.split_once(' ')?;
            let text = serde_json::from_str(text).ok()?;
            Some(Self { times: times.parse().ok()?, operation: operation.to_owned(), text })
        };
        let form = "an `earlier:` line has a count, an operation and a file as a JSON string";
        parse().ok_or_else(|| Error::Usage(form.to_owned()))
    }

    pub(crate) fn to_line(&self) -> String {
        format!("{} {} {}", self.times, self.operation, Value::from(self.text.as_str()))
    }

    pub(crate) fn read<H: Harness>(harness: &H, earlier: &[Self]) -> Result<Questions, Error> {
        if earlier.iter().fold(0, |sum: usize, it| sum.saturating_add(it.times)) > MAX_EARLIER {
            let limit = format!("a counterexample has at most {MAX_EARLIER} earlier requests");
            return Err(Error::Usage(limit));
        }
        let mut questions = Vec::new();
        for Self { times, operation, text } in earlier {
            questions.extend(std::iter::repeat_n(harness.read_question(operation, text)?, *times));
        }
        Ok(questions)
    }
}

/// The questions as a saved counterexample would give them back, without any that it could not hold.
pub(crate) fn readable<H: Harness>(harness: &H, questions: Questions) -> Questions {
    let ours = questions.into_iter().filter(|it| it.greeting().calculus == H::CALCULUS);
    ours.filter_map(|it| harness.read_question(it.operation(), &it.text()).ok()).collect()
}

/// A shorter and smaller sequence that fails in the same way on a fresh kernel.
pub(crate) fn shrink<H: Harness>(
    reproducer: &Reproducer<'_, H>,
    start: Reproduction<H::Case>,
) -> Result<Reproduction<H::Case>, Error> {
    let mut search = Search { reproducer, best: start };
    search.repeat_least()?;
    search.drop_requests()?;
    search.shrink_case()?;
    if search.best.earlier.len() <= SHORT {
        (0..search.best.earlier.len()).try_for_each(|index| search.shrink_request(index))?;
        search.shrink_case()?;
    }
    Ok(search.best)
}

struct Search<'a, H: Harness> {
    reproducer: &'a Reproducer<'a, H>,
    best: Reproduction<H::Case>,
}

impl<H: Harness> Search<'_, H> {
    /// Takes the first of these sequences that still fails, if that is among the first few.
    fn improve(
        &mut self,
        candidates: impl IntoIterator<Item = (Questions, Claimed<H::Case>)>,
    ) -> Result<bool, Error> {
        let tries = if self.best.earlier.len() <= SHORT { TRIES_WHEN_SHORT } else { TRIES };
        for (earlier, claimed) in candidates.into_iter().take(tries) {
            if self.reproducer.is_out_of_time() {
                break;
            }
            if let Some(evidence) = self.reproducer.fails_afresh(&earlier, &claimed, Wait::Usual)? {
                self.best = Reproduction { earlier, claimed, evidence };
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn improve_earlier(
        &mut self,
        candidates: impl IntoIterator<Item = Questions>,
    ) -> Result<bool, Error> {
        let claimed = self.best.claimed.clone();
        self.improve(candidates.into_iter().map(|earlier| (earlier, claimed.clone())))
    }

    /// Where only the number of requests matters, they can all be one small one.
    fn repeat_least(&mut self) -> Result<(), Error> {
        let length = self.best.earlier.len();
        let least = self.best.earlier.iter().min_by_key(|question| question.text().len());
        let mut candidates = Vec::from_iter(least.cloned());
        while self.improve_earlier(candidates.into_iter().map(|it| vec![it; length]))? {
            candidates = self.smaller_questions(&*self.best.earlier[0]);
        }
        Ok(())
    }

    /// Leaves out a half, a quarter and so on, the oldest first.
    fn drop_requests(&mut self) -> Result<(), Error> {
        loop {
            let all = self.best.earlier.clone();
            let halved = |length: &usize| (*length > 1).then(|| length.div_ceil(2));
            let lengths = std::iter::successors(halved(&all.len()), halved);
            let gaps = lengths.flat_map(|length| {
                let end = all.len();
                (0..end).step_by(length).map(move |start| start..end.min(start + length))
            });
            if !self
                .improve_earlier(gaps.map(|gap| [&all[..gap.start], &all[gap.end..]].concat()))?
            {
                return Ok(());
            }
        }
    }

    fn shrink_case(&mut self) -> Result<(), Error> {
        loop {
            let (earlier, variants) =
                (self.best.earlier.clone(), self.smaller(&self.best.claimed.case));
            if !self.improve(variants.into_iter().map(|case| (earlier.clone(), case.into())))? {
                return Ok(());
            }
        }
    }

    fn shrink_request(&mut self, index: usize) -> Result<(), Error> {
        loop {
            let all = self.best.earlier.clone();
            let variants = self.smaller_questions(&*all[index]).into_iter();
            let with = |variant| [&all[..index], &[variant], &all[index + 1..]].concat();
            if !self.improve_earlier(variants.map(with))? {
                return Ok(());
            }
        }
    }

    fn smaller(&self, case: &H::Case) -> Vec<H::Case> {
        let mut variants = avoid::smaller(self.reproducer.harness, case);
        variants.retain(|variant| H::size(variant) < H::size(case));
        variants
    }

    /// Requests about smaller variants of a question's case. They are built as a campaign's are, so that each keeps what
    /// the protocol promises to a kernel, such as a well-formed context.
    fn smaller_questions(&self, question: &dyn Question) -> Questions {
        let (harness, text) = (self.reproducer.harness, question.text());
        let Ok((case, _)) = harness.parse(&text) else { return Vec::new() };
        let kernel = Session::pooled(harness.subject(), Deadline::default());
        let requests = self.smaller(&case).into_iter().flat_map(|variant| {
            let claimed = Claimed::from(variant);
            Examination::new(harness, &claimed, &kernel).requests().unwrap_or_default()
        });
        let questions = requests.map(|request| request.question);
        questions.filter(|it| it.text().len() < text.len()).take(TRIES_WHEN_SHORT).collect()
    }
}
