//! A record as JSON. What is read may come from anywhere, so it is checked before it is used.

use super::{Counts, FORMAT, Finding, Record, Shard, Standing, Status};
use crate::{Error, Evidence, Kind};
use serde::Deserialize;

/// Far longer than any campaign, and short enough that sums stay finite.
const MAX_SECONDS: f64 = 1e15;

/// Of a record of any format, all that can be relied on.
#[derive(Deserialize)]
struct Version {
    format: u64,
}

/// Refuses a file, called `what`, that this version cannot be sure to understand.
pub(crate) fn check_format(what: &str, format: u64) -> Result<(), Error> {
    match format {
        0 => Err(Error::Usage(format!("the {what} has format 0, and formats start at 1"))),
        _ if format > FORMAT.into() => Err(Error::Usage(format!(
            "the {what} has format {format}, and this version reads up to format {FORMAT}; update lemmafuzz"
        ))),
        _ => Ok(()),
    }
}

impl Record {
    /// Reads the text of a `campaign.json`. Fields that this version does not know are ignored.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let malformed = |error| Error::Usage(format!("not a campaign record: {error}"));
        check_format("record", serde_json::from_str::<Version>(text).map_err(malformed)?.format)?;
        let mut record: Self = serde_json::from_str(text).map_err(malformed)?;
        let Shard { index, count } = record.settings.shard;
        if index >= count || count > Shard::MAX {
            return Err(Error::Usage(format!("the record's shard {index}/{count} is impossible")));
        }
        let mut times = (record.systems.iter().map(|system| system.seconds))
            .chain(record.fuzzing.iter().map(|fuzzing| fuzzing.seconds))
            .chain([record.seconds]);
        if let Some(seconds) = times.find(|seconds| !(0.0..=MAX_SECONDS).contains(seconds)) {
            return Err(Error::Usage(format!("the record's time of {seconds:e} s is impossible")));
        }
        record.check_file_names()?;
        for standing in Standing::ALL {
            record.list_mut(standing).iter_mut().for_each(|finding| finding.complete(standing));
        }
        for row in &mut record.properties {
            row.printed |= row.status == Status::Refuted;
            // The first release called a property held, however often it was unknown.
            if row.status == Status::Held && row.counts.doubt().is_some() {
                row.add(Counts::default());
            }
        }
        Ok(record)
    }

    /// The text of a `campaign.json`.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key of a record is a string or a number")
            + "\n"
    }

    /// A record must not make anyone write outside its folder.
    pub(crate) fn check_file_names(&self) -> Result<(), Error> {
        let plain =
            |name: &str| !["", ".", ".."].contains(&name) && !name.contains(['/', '\\', ':']);
        let all = self.findings().flat_map(|finding| finding.shrunk());
        for shrunk in all.filter(|shrunk| !shrunk.file.is_empty()) {
            let extension = shrunk.explanation.export.iter().map(|export| &*export.extension);
            if !shrunk.file.split('/').chain(extension).all(plain) {
                let file = &shrunk.file;
                return Err(Error::Usage(format!(
                    "the record names a file outside its folder: {file}"
                )));
            }
        }
        Ok(())
    }
}

impl Finding {
    /// Fills in what the first release did not write, and what a record need not have.
    fn complete(&mut self, standing: Standing) {
        self.count = self.count.max(1);
        if self.kind.is_empty() {
            Kind::Wrong.name().clone_into(&mut self.kind);
        }
        if !self.smallest.signature.property.is_empty() {
            return;
        }
        self.smallest.stands_for = self.count.saturating_sub(self.others.len() as u64).max(1);
        for shrunk in std::iter::once(&mut self.smallest).chain(&mut self.others) {
            shrunk.stands_for = shrunk.stands_for.max(1);
            shrunk.signature.property.clone_from(&self.property);
            shrunk.signature.kind.clone_from(&self.kind);
            if let Some(kind) = Kind::named(&self.kind).filter(|_| standing == Standing::Failure) {
                shrunk.signature.gist = Evidence { kind, message: shrunk.message.clone() }.gist();
            }
        }
    }
}
