//! Counterexample files: a few lines of comment, and then the case in the calculus's own syntax.
//!
//! They hold the case and not a seed, so they outlive changes to the generator.

mod input;

use crate::plan::stable_hash;
use crate::record::{FORMAT, Shrunk, check_format};
use crate::{
    About, Error, Evidence, Outcome, Role, Sample, Setup, Stop, SystemChoice, Target, calculi,
    calculus,
};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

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
    /// The case.
    pub source: String,
}

/// What became of a counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replayed {
    /// The property still fails.
    StillFails(Evidence),
    /// The printed statement is still refuted, as expected.
    StillRefutes(Evidence),
    /// The property holds now, or its premise does not.
    Fixed,
    /// Fuel ran out.
    Unknown,
}

impl Replayed {
    /// What this outcome of a property with this role means for its counterexample.
    pub fn of(role: Role, outcome: Outcome) -> Self {
        match outcome {
            Err(Stop::Failed(evidence)) if role == Role::Printed => Self::StillRefutes(evidence),
            Err(Stop::Failed(evidence)) => Self::StillFails(evidence),
            Err(Stop::Unknown | Stop::Abort(_)) => Self::Unknown,
            Ok(()) | Err(Stop::Vacuous) => Self::Fixed,
        }
    }
}

impl fmt::Display for Replayed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StillFails(evidence) => write!(formatter, "still fails: {}", evidence.message),
            Self::StillRefutes(evidence) => {
                write!(formatter, "is still refuted: {}", evidence.message)
            }
            Self::Fixed => formatter.write_str("is fixed"),
            Self::Unknown => formatter.write_str("has no answer"),
        }
    }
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

    fn field(&self, name: &str) -> Result<String, Error> {
        let value = self.header.split(['\r', '\n']).find_map(|line| {
            let line = line.trim_start().strip_prefix(self.comment)?;
            line.trim_start().strip_prefix(name)?.strip_prefix(':')
        });
        let missing = || Error::Usage(format!("the counterexample's header has no `{name}:` line"));
        value.map(|value| value.trim().to_owned()).ok_or_else(missing)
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

    /// The files in a folder, and in those below it, that have the extension of a counterexample, in order.
    pub fn search(folder: &Path) -> Result<Vec<PathBuf>, Error> {
        let extensions = calculi().iter().map(|calculus| calculus.extension()).chain([Self::INPUT]);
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
        let lines = fields.map(|(name, value)| {
            format!("{comment} {name}: {}\n", value.replace(char::is_control, " "))
        });
        format!("{comment} {TITLE}\n{comment} format: {FORMAT}\n{}{}", lines.concat(), self.source)
    }

    /// A name that depends on the content, so that one run never overwrites what another found.
    pub(crate) fn file_name(&self, extension: &str) -> String {
        let system: String = self
            .system
            .chars()
            .take(40)
            .map(|it| if it.is_ascii_alphanumeric() { it } else { '-' })
            .collect();
        let digest = stable_hash(0, &[&self.kernel, &self.source]) as u32;
        format!(
            "counterexamples/{}-{system}-{}-{digest:08x}.{extension}",
            self.calculus, self.property
        )
    }

    /// The extension of its file, and the property that it fails.
    fn look_up(&self) -> Result<(&'static str, About), Error> {
        if self.calculus == Self::FUZZ {
            return Ok((Self::INPUT, Self::ROBUST));
        }
        let calculus = calculus(&self.calculus)?;
        let known = calculus.properties();
        let about = known.iter().find(|about| about.name == self.property).ok_or_else(|| {
            Error::unknown("property", &self.property, known.iter().map(|about| about.name))
        })?;
        Ok((calculus.extension(), *about))
    }

    /// The property that it fails.
    pub fn about(&self) -> Result<About, Error> {
        Ok(self.look_up()?.1)
    }

    /// The file as a record holds it, under the kernel of this name. Nothing is run, so a case has the size zero.
    pub fn to_shrunk(&self, kernel: &str, evidence: &Evidence) -> Result<Shrunk, Error> {
        let ((extension, about), parts) = (self.look_up()?, Parts::of(&self.source));
        let bare = Self {
            property: about.name.to_owned(),
            kernel: kernel.to_owned(),
            source: Self::body(&self.source).to_owned(),
            ..self.clone()
        };
        let size = self.input()?.map_or(0, |bytes| bytes.len());
        Ok(Shrunk {
            size,
            original_size: size,
            file: bare.file_name(extension),
            source: bare.to_text(parts.map_or("--", |parts| parts.comment)),
            message: evidence.message.clone(),
            ..Shrunk::default()
        })
    }

    /// The case, with a target for it under the kernel of `setup` and the index of the property there.
    pub fn open(&self, setup: &Setup) -> Result<(Sample, Target, usize), Error> {
        let system =
            SystemChoice::Header { label: self.system.clone(), source: self.source.clone() };
        let name = self.about()?.name;
        // The case may have been found outside the hypotheses on purpose.
        let setup = Setup { ignore_hypotheses: true, ..setup.clone() };
        let target = calculus(&self.calculus)?.target(&system, &setup)?;
        let Some(property) = target.property(name) else {
            let (system, kernel) = (&self.system, setup.kernel.name());
            return Err(Error::Usage(format!(
                "`{name}` does not apply to `{system}` with the kernel `{kernel}`"
            )));
        };
        Ok((target.read(&self.source)?, target, property))
    }

    /// Tests the property on the case again, with the kernel of `setup`.
    pub fn replay(&self, setup: &Setup) -> Result<Replayed, Error> {
        let (sample, target, property) = self.open(setup)?;
        Ok(Replayed::of(target.properties()[property].role, sample.test(&[property])?.remove(0)))
    }
}

impl Target {
    /// Shrinks a case that fails a property, explains the result, and notes which of the `others` it fails too.
    /// Setting `stop` ends the search early.
    pub fn witness(
        &self,
        sample: &Sample,
        (property, evidence): (usize, &Evidence),
        others: &[usize],
        kernel: &str,
        stop: &AtomicBool,
    ) -> Result<Shrunk, Error> {
        let (small, evidence) = sample.shrink(property, evidence, stop)?;
        let mut shrunk = small.to_shrunk(property, kernel, &evidence);
        shrunk.original_size = sample.size();
        // After Ctrl-C, nobody wants to wait for a kernel to hang again.
        if evidence.kind == "wrong" || !stop.load(Ordering::Relaxed) {
            shrunk.explanation = small.explain()?;
        }
        let real = |index: usize| self.properties()[index].role != Role::Printed;
        if evidence.kind == "wrong" && real(property) && !stop.load(Ordering::Relaxed) {
            let others = others.iter().copied().filter(|&other| other != property && real(other));
            let others: Vec<usize> = others.collect();
            for (&other, outcome) in others.iter().zip(small.test(&others)?) {
                if matches!(outcome, Err(Stop::Failed(found)) if found.kind == evidence.kind) {
                    shrunk.also_fails.push(self.properties()[other].name.to_owned());
                }
            }
        }
        Ok(shrunk)
    }
}
