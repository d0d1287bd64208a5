//! `lemmafuzz report`, and how every command reads and shows a record.

use crate::arguments;
use crate::input::Source;
use crate::output::{Exit, complain, print};
use lemmafuzz_campaign::record::Record;
use lemmafuzz_campaign::{Error, Store};
use lemmafuzz_reports::{Format, Report, printable};
use std::path::{Path, PathBuf};

pub fn report(arguments: &arguments::Report) -> Result<Exit, Error> {
    let record = read_record(&arguments.record)?;
    let baseline = arguments.baseline.as_deref().map(read_record).transpose()?;
    let file = record_file(&arguments.record);
    let folder = file.parent().unwrap_or(Path::new(""));
    print(&Report::new(&record, folder, baseline.as_ref()).render(arguments.format))?;
    Ok(Exit::Success)
}

fn record_file(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(Store::RECORD) } else { path.to_owned() }
}

/// Reads the record in this file or folder.
pub fn read_record(path: &Path) -> Result<Record, Error> {
    let source = Source::read(&record_file(path))?;
    Record::parse(&source.text).map_err(|error| Error::Usage(format!("{}: {error}", source.name)))
}

/// How a command shows the record that it has made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// As one line.
    Json,
    Table,
    /// With a line for each calculus in place of a long table.
    Brief,
}

pub fn show(
    record: &Record,
    folder: &Path,
    baseline: Option<&Record>,
    view: View,
) -> Result<(), Error> {
    let report = || Report::new(record, folder, baseline);
    let text = match view {
        View::Json => serde_json::to_string(record)
            .map_err(|error| Error::io("write", "standard output")(error.into()))?,
        View::Table => report().render(Format::Terminal),
        View::Brief => report().render_briefly(),
    };
    if view == View::Json {
        record.doubts().iter().for_each(|doubt| complain(&printable(&doubt.to_string())));
    }
    print(&text).map(drop)
}

/// Refuses to add what one kernel does to the record of another.
pub fn same_kernel(record: &Record, kernel: &str) -> Result<(), Error> {
    let own = &record.settings.kernel;
    let refusal =
        || Error::Usage(format!("the record is of the kernel `{own}`, not of `{kernel}`"));
    (own == kernel).then_some(()).ok_or_else(refusal)
}
