//! Runs a saved counterexample again.

use super::{Counterexample, Parts};
use crate::kernel::Deadline;
use crate::record::{Shrunk, Signature};
use crate::{
    About, Aim, Catalogue, Error, Evidence, Inquiry, Outcome, Role, Sample, Selection, Setup, Stop,
    SystemChoice, Target, decode,
};
use std::fmt;
use std::path::Path;

/// What became of a counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Replayed {
    /// The property still fails.
    StillFails(Evidence),
    /// The printed statement is still refuted, as expected.
    StillRefutes(Evidence),
    /// The property holds now, or its premise does not.
    Fixed,
    /// It does not fail now, but it did not recur when it was found either.
    Flaky,
    /// Fuel ran out.
    Unknown,
}

impl fmt::Display for Replayed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StillFails(evidence) => write!(formatter, "still fails: {}", evidence.message),
            Self::StillRefutes(evidence) => {
                write!(formatter, "is still refuted: {}", evidence.message)
            }
            Self::Fixed => formatter.write_str("is fixed"),
            Self::Flaky => formatter.write_str("is flaky: it does not fail this time"),
            Self::Unknown => formatter.write_str("has no answer"),
        }
    }
}

impl Counterexample {
    /// The counterexample in this file, or those in this folder, each with the name of its file.
    pub fn load(catalogue: Catalogue, path: &Path) -> Result<Vec<(String, Self)>, Error> {
        let files = match path.is_dir() {
            true => Self::search(path, &catalogue.extensions())?,
            false => vec![path.to_owned()],
        };
        let mut all = Vec::new();
        for file in files {
            let text = decode(std::fs::read(&file).map_err(Error::io("read", &file))?);
            if file == path || Self::recognises(&text) {
                let name = file.display().to_string();
                let saved =
                    Self::parse(&text).map_err(|it| Error::Usage(format!("{name}: {it}")))?;
                all.push((name, saved));
            }
        }
        Ok(all)
    }

    /// What this outcome of its property, which has this role, means for it.
    pub fn verdict(&self, role: Role, outcome: Outcome) -> Replayed {
        match outcome {
            Err(Stop::Failed(evidence)) if role == Role::Printed => {
                Replayed::StillRefutes(evidence)
            }
            Err(Stop::Failed(evidence)) => Replayed::StillFails(evidence),
            Ok(()) | Err(Stop::Vacuous) if self.is_flaky => Replayed::Flaky,
            Ok(()) | Err(Stop::Vacuous) => Replayed::Fixed,
            Err(Stop::Unknown | Stop::OutOfTime | Stop::Abort(_)) => Replayed::Unknown,
        }
    }

    /// The extension of its file, and the property that it fails.
    fn look_up(&self, catalogue: Catalogue) -> Result<(&'static str, About), Error> {
        if self.calculus == Self::FUZZ {
            return Ok((Self::INPUT, Self::ROBUST));
        }
        let calculus = catalogue.calculus(&self.calculus)?;
        let known = (calculus.properties)();
        let about = known.iter().find(|about| about.name == self.property).ok_or_else(|| {
            Error::unknown("property", &self.property, known.iter().map(|about| about.name))
        })?;
        Ok((calculus.extension, *about))
    }

    /// The property that it fails.
    pub fn about(&self, catalogue: Catalogue) -> Result<About, Error> {
        Ok(self.look_up(catalogue)?.1)
    }

    /// The file as a record holds it, under the kernel of this name. Nothing is run, so a case has the size zero.
    pub fn to_shrunk(
        &self,
        catalogue: Catalogue,
        kernel: &str,
        evidence: &Evidence,
    ) -> Result<Shrunk, Error> {
        let (extension, about) = self.look_up(catalogue)?;
        let source = Self::body(&self.source).to_owned();
        let bare = Self { kernel: kernel.to_owned(), source, ..self.clone() };
        let size = self.input()?.map_or(0, |bytes| bytes.len());
        Ok(Shrunk {
            size,
            original_size: size,
            file: bare.file_name(extension),
            source: bare.to_text(Parts::of(&self.source).map_or("--", |parts| parts.comment)),
            message: evidence.message.clone(),
            signature: Signature::of(about, evidence),
            ..Shrunk::default()
        })
    }

    /// The case, with a target for it under the kernel of the selection and the index of the property there.
    pub fn open(
        &self,
        catalogue: Catalogue,
        selection: &Selection,
    ) -> Result<(Sample, Target, usize), Error> {
        let target = match &selection.custom {
            Some(target) => target.clone(),
            None => {
                self.about(catalogue)?;
                let system = SystemChoice::Header {
                    label: self.system.clone(),
                    source: self.source.clone(),
                };
                // The case may have been found outside the hypotheses on purpose.
                let setup =
                    Setup { ignore_hypotheses: true, exhaustive: None, ..selection.setup.clone() };
                catalogue.calculus(&self.calculus)?.target(&system, &setup)?
            }
        };
        let Some(property) = target.property(&self.property) else {
            let (name, system, kernel) =
                (&self.property, &self.system, selection.setup.kernel.name());
            return Err(Error::Usage(format!(
                "`{name}` does not apply to `{system}` with the kernel `{kernel}`"
            )));
        };
        Ok((target.read(&self.source)?, target, property))
    }

    /// Tests the property on the case again, with the kernel of the selection.
    pub fn replay(&self, catalogue: Catalogue, selection: &Selection) -> Result<Replayed, Error> {
        let (sample, target, property) = self.open(catalogue, selection)?;
        Ok(self.verdict(target.properties()[property].role, sample.test(&[property])?.remove(0)))
    }

    /// The case as it is, explained and with its signature, if it still fails with the kernel of the selection.
    pub fn examine(
        &self,
        catalogue: Catalogue,
        selection: &Selection,
        deadline: &Deadline,
    ) -> Result<Option<Shrunk>, Error> {
        let (sample, target, property) = self.open(catalogue, selection)?;
        let Err(Stop::Failed(evidence)) = sample.test(&[property])?.remove(0) else {
            return Ok(None);
        };
        let kernel = selection.setup.kernel.name();
        let mut others = Vec::from_iter(0..target.properties().len());
        others.retain(|&index| target.properties()[index].role == Role::Kernel);
        let inquiry = Inquiry {
            others: &others,
            aim: Aim::AsItIs,
            ..Inquiry::new(property, &evidence, &kernel, deadline)
        };
        sample.investigate(&inquiry).map(Some)
    }
}
