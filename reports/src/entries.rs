//! Groups a record's findings, so that one bug is one entry.
//!
//! A record tells bugs apart within one system, and has a finding for each property that failed. So one bug in a kernel
//! can still make dozens.

use crate::words::{counted, grouped, total};
use lemmafuzz_campaign::Counterexample;
use lemmafuzz_campaign::record::{Finding, Origin, Record, Shrunk, Standing, same_bug};

/// The findings that look like one bug.
pub(crate) struct Entry<'a> {
    /// The one with the smallest counterexample comes first. There is at least one.
    pub findings: Vec<&'a Finding>,
    pub standing: Standing,
    pub change: Option<Change>,
    /// What more there is to say of the change, in whole sentences.
    pub note: String,
}

/// How an entry stands against a baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Change {
    New,
    Fixed,
    StillFailing,
    NotRetested,
    NewlyRefuted,
}

impl Change {
    pub const ALL: [Change; 5] =
        [Self::New, Self::Fixed, Self::StillFailing, Self::NotRetested, Self::NewlyRefuted];

    pub fn name(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Fixed => "fixed",
            Self::StillFailing => "still failing",
            Self::NotRetested => "not retested",
            Self::NewlyRefuted => "newly refuted",
        }
    }

    /// The name as one word.
    pub fn word(self) -> String {
        self.name().replace(' ', "-")
    }
}

/// A finding's key without its system. The fuzz targets stand as systems, but have no code in common.
pub(crate) fn symptom(finding: &Finding) -> [&str; 4] {
    let [calculus, system, property, kind] = finding.key();
    [calculus, if calculus == Counterexample::FUZZ { system } else { "" }, property, kind]
}

/// Whether two findings, perhaps of two systems or two records, look like one bug.
pub(crate) fn alike(one: &Finding, other: &Finding) -> bool {
    let shows = |one: &Shrunk, other: &Shrunk| {
        // Where no cause was looked for, it is enough that a counterexample fails the other's property too.
        let is_untraced = one.cause.is_none() || other.cause.is_none();
        same_bug(one, other)
            || (is_untraced
                && one.also_fails.contains(&other.signature.property)
                && other.signature.is_wrong_answer())
    };
    symptom(one)[..2] == symptom(other)[..2]
        && (shows(&one.smallest, &other.smallest) || shows(&other.smallest, &one.smallest))
}

/// The entries of a record's findings with this standing, those with the most failures first.
pub(crate) fn group(record: &Record, standing: Standing) -> Vec<Entry<'_>> {
    let mut findings = Vec::from_iter(record.list(standing));
    findings.sort_by_key(|&finding| (finding.smallest.precedence(), finding.smallest.rank()));
    let mut entries: Vec<Entry<'_>> = Vec::new();
    for finding in findings {
        // The record has already told the bugs of one property in one system apart.
        let is_home = |entry: &&mut Entry<'_>| {
            entry.findings.iter().any(|it| alike(it, finding))
                && entry.findings.iter().all(|it| it.key() != finding.key())
        };
        match entries.iter_mut().find(is_home) {
            Some(entry) => entry.findings.push(finding),
            None => entries.push(Entry {
                findings: vec![finding],
                standing,
                change: None,
                note: String::new(),
            }),
        }
    }
    let place = |entry: &Entry<'_>| {
        record.list(standing).iter().position(|it| std::ptr::eq(it, entry.first()))
    };
    entries.sort_by_cached_key(|entry| (std::cmp::Reverse(entry.count()), place(entry)));
    entries
}

/// `soundness in coc, f; completeness in coc`
pub(crate) fn places<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Option<String> {
    in_words(findings.into_iter().map(|finding| [&*finding.property, &*finding.system]))
}

/// The same, for pairs of a property and a system.
fn in_words<'a>(places: impl IntoIterator<Item = [&'a str; 2]>) -> Option<String> {
    let groups = grouped(places, |&[property, _]| property).into_iter().map(|group| {
        let mut systems = Vec::from_iter(group.iter().map(|&[_, system]| system));
        systems.sort_unstable();
        systems.dedup();
        format!("{} in {}", group[0][0], systems.join(", "))
    });
    Some(groups.collect::<Vec<_>>().join("; ")).filter(|places| !places.is_empty())
}

impl<'a> Entry<'a> {
    /// The finding that stands for the rest.
    pub fn first(&self) -> &'a Finding {
        self.findings[0]
    }

    /// How often a property failed.
    pub fn count(&self) -> u64 {
        total(self.findings.iter().map(|finding| finding.count))
    }

    /// Whether they refute a printed statement.
    pub fn is_printed(&self) -> bool {
        self.standing == Standing::Refutation
    }

    /// A panic, a crash or a hang is no verdict on the property that met it, so it is titled as what it is.
    pub fn title(&self) -> String {
        let [calculus, system, property, kind] = self.first().key();
        let is_wrong = self.first().smallest.signature.is_wrong_answer();
        format!("{} in {calculus}/{system}", if is_wrong { property } else { kind })
    }

    /// What went wrong, and whether it recurs.
    pub fn message(&self) -> String {
        let shrunk = &self.first().smallest;
        shrunk
            .caveat()
            .map_or_else(|| shrunk.message.clone(), |it| format!("{}\n{it}", shrunk.message))
    }

    /// One sentence on an entry that fails no run.
    pub fn aside(&self) -> String {
        let ([calculus, system, ..], cases) = (self.first().key(), counted(self.count(), "case"));
        let (title, file) = (self.title(), &self.first().smallest.file);
        match self.standing {
            Standing::Slow => format!(
                "The kernel is slow in {calculus}/{system}: it missed its timeout on {cases}, such as {file}, and \
                 answered when it was given longer. `--kernel-timeout` sets the wait."
            ),
            _ => format!("A known bug is set aside: {title}, on {cases}, such as {file}."),
        }
    }

    /// Where the counterexample came from, its size and the count. No word of it comes from a user.
    pub fn origin(&self) -> String {
        let shrunk = &self.first().smallest;
        let unit = if self.first().calculus == Counterexample::FUZZ { "byte" } else { "node" };
        let size = counted(shrunk.size as u64, unit);
        let parts = [
            Some(match shrunk.origin {
                _ if shrunk.file.is_empty() => "no counterexample".to_owned(),
                Origin::Generator => format!("case {}", shrunk.case),
                Origin::Fuzzer => "found by libFuzzer".to_owned(),
                _ => "saved earlier".to_owned(),
            }),
            match shrunk.original_size > shrunk.size {
                true => Some(format!("shrunk from {} to {size}", shrunk.original_size)),
                false => (shrunk.size > 0).then_some(size),
            },
            (shrunk.is_cut_short && !shrunk.file.is_empty() && shrunk.origin == Origin::Generator)
                .then(|| "with shrinking cut short".to_owned()),
            (self.count() > 1).then(|| counted(self.count(), "time")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The counterexample, without its header.
    pub fn case(&self) -> Option<&'a str> {
        let body = Counterexample::body(&self.first().smallest.source).trim_end();
        Some(body).filter(|body| !body.is_empty())
    }

    /// Each kernel that has a verdict, and that verdict.
    pub fn verdicts(&self) -> impl Iterator<Item = (&'static str, &'a str)> + use<'a> {
        let explanation = &self.first().smallest.explanation;
        [("reference", &*explanation.reference_verdict), ("kernel", &*explanation.kernel_verdict)]
            .into_iter()
            .filter(|(_, verdict)| !verdict.is_empty())
    }

    /// What tells it from other bugs of its property, and where else it fails, each with its label.
    pub fn evidence(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let (first, shrunk) = (self.first(), &self.first().smallest);
        let place = Some(&shrunk.signature.place).filter(|it| !it.is_empty());
        let needs = shrunk.signature.needs.iter().cloned();
        let needs =
            Vec::from_iter(place.map(|it| format!("an error in {it}")).into_iter().chain(needs));
        let needs = Some(needs.join(", ")).filter(|it| !it.is_empty() && !shrunk.is_cut_short);
        let places = self.findings.iter().flat_map(|finding| {
            finding.shrunk().map(|it| [&*it.signature.property, &*finding.system])
        });
        let also = in_words(places.filter(|it| *it != [&*first.property, &*first.system]));
        [("needs", needs), ("also", also)].into_iter().filter_map(|(label, it)| Some((label, it?)))
    }
}
