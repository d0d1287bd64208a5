//! Counterexample files: a few lines of comment, and then the case in the calculus's own syntax.
//!
//! They hold the case and not a seed, so they outlive changes to the generator.

mod input;
mod replay;

pub use replay::Replayed;

use crate::Error;
use crate::plan::stable_hash;
use crate::record::{FORMAT, check_format};
use crate::sequence::Earlier;
use std::path::{Path, PathBuf};

const TITLE: &str = "lemmafuzz counterexample";

/// How many lines of a user's own comment may stand above the title.
const NOTES: usize = 100;

/// A saved counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The calculus.
    pub calculus: String,
    /// The system, as reports call it.
    pub system: String,
    /// The property that failed.
    pub property: String,
    /// The kernel that was under test.
    pub kernel: String,
    /// Whether it did not fail again when it was found.
    pub is_flaky: bool,
    /// The requests that a fresh kernel has to get first.
    pub(crate) earlier: Vec<Earlier>,
    /// The case.
    pub source: String,
}

/// The parts of a file from its title on.
struct Parts<'a> {
    /// What starts a comment.
    comment: &'a str,
    /// The lines of comment after the title.
    header: &'a str,
    body: &'a str,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let (mut lines, mut start) = (text.split_inclusive(['\r', '\n']), 0);
        let comment = lines.by_ref().take(NOTES + 1).find_map(|line| {
            start += line.len();
            let comment =
                line.trim_end().strip_suffix(TITLE)?.trim_start_matches('\u{feff}').trim();
            (!comment.is_empty() && !comment.contains(char::is_alphanumeric)).then_some(comment)
        })?;
        let header = lines.map(|line| (line.len(), line.trim_start()));
        let header = header.take_while(|(_, line)| line.is_empty() || line.starts_with(comment));
        let (header, body) = text[start..].split_at(header.map(|(length, _)| length).sum());
        Some(Self { comment, header, body })
    }

    /// The value of each line of the header with this name.
    fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.header.split(['\r', '\n']).filter_map(move |line| {
            let line = line.trim_start().strip_prefix(self.comment)?;
            Some(line.trim_start().strip_prefix(name)?.strip_prefix(':')?.trim())
        })
    }

    fn field(&self, name: &str) -> Result<String, Error> {
        let missing = || Error::Usage(format!("the counterexample's header has no `{name}:` line"));
        self.values(name).next().map(str::to_owned).ok_or_else(missing)
    }
}

impl Counterexample {
    /// Whether the text starts as a counterexample does.
    pub fn recognises(text: &str) -> bool {
        Parts::of(text).is_some()
    }

    /// The text of a file after its header.
    pub fn body(text: &str) -> &str {
        Parts::of(text).map_or(text, |parts| parts.body)
    }

    /// The files in a folder, and in those below it, that have one of these extensions or that of a fuzzer's input, in
    /// order.
    pub fn search(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, Error> {
        let extensions = extensions.iter().copied().chain([Self::INPUT]);
        let mut files = Vec::new();
        for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
            let path = entry.map_err(|error| Error::io("read", folder)(error.into()))?.into_path();
            let ours = |extension| extensions.clone().any(|ours| extension == ours);
            if path.extension().is_some_and(ours) && !path.is_dir() {
                files.push(path);
            }
        }
        Ok(files)
    }

    /// Reads a file's header.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let parts = Parts::of(text).ok_or_else(|| {
            Error::Usage(format!("not a saved counterexample: it lacks the comment `{TITLE}`"))
        })?;
        let field = |name: &str| parts.field(name);
        let format = field("format")?;
        let malformed = |_| Error::Usage(format!("the format `{format}` is not a number"));
        check_format("counterexample", format.parse().map_err(malformed)?)?;
        Ok(Self {
            calculus: field("calculus")?,
            system: field("system")?,
            property: field("property")?,
            kernel: field("kernel")?,
            is_flaky: parts.values("flaky").next() == Some("yes"),
            earlier: parts.values("earlier").map(Earlier::parse).collect::<Result<_, _>>()?,
            source: text.to_owned(),
        })
    }

    pub(crate) fn to_text(&self, comment: &str) -> String {
        let fields = [
            ("calculus", &self.calculus),
            ("system", &self.system),
            ("property", &self.property),
            ("kernel", &self.kernel),
        ];
        let fields = fields.map(|(name, value)| (name, value.replace(char::is_control, " ")));
        let flaky = self.is_flaky.then(|| ("flaky", "yes".to_owned()));
        let earlier = self.earlier.iter().map(|request| ("earlier", request.to_line()));
        let lines = fields.into_iter().chain(flaky).chain(earlier);
        let lines =
            String::from_iter(lines.map(|(name, value)| format!("{comment} {name}: {value}\n")));
        format!("{comment} {TITLE}\n{comment} format: {FORMAT}\n{lines}{}", self.source)
    }

    /// A name that depends on the content, so that one run never overwrites what another found.
    pub(crate) fn file_name(&self, extension: &str) -> String {
        let system: String = self
            .system
            .chars()
            .take(40)
            .map(|it| if it.is_ascii_alphanumeric() { it } else { '-' })
            .collect();
        let earlier = Vec::from_iter(self.earlier.iter().map(Earlier::to_line));
        let texts = [&self.kernel, &self.source].into_iter().chain(&earlier).map(String::as_str);
        let digest = stable_hash(self.is_flaky.into(), &Vec::from_iter(texts)) as u32;
        format!(
            "counterexamples/{}-{system}-{}-{digest:08x}.{extension}",
            self.calculus, self.property
        )
    }
}
