//! The reader of formats 3.0.0 and 3.1.0, which holds one line of the file at a time.

use super::{Export, LevelId, NameId, TermId};
use flate2::bufread::MultiGzDecoder;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::io::{self, BufRead, BufReader, Read};

/// The most bytes that an export may unpack to. With this many, no table can have 2³² entries.
pub const MAX_EXPORT_BYTES: u64 = 32 << 30;

const MAX_LINE_BYTES: u64 = 64 << 20;
const BUFFER_BYTES: usize = 1 << 16;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A file that is not an export, or is past a limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct ExportError {
    /// The line, counted from 1.
    pub line: u64,
    /// What is wrong.
    pub message: String,
}

pub(super) type Outcome<T> = Result<T, String>;

/// The position in a table of each number that the file has given to an entry.
pub(super) struct Numbering {
    what: &'static str,
    /// For the numbers that came in order from zero, as all do in an exporter's files.
    consecutive: Vec<u32>,
    others: FxHashMap<u64, u32>,
}

impl Numbering {
    fn new(what: &'static str, predefined: &[u32]) -> Self {
        Self { what, consecutive: predefined.to_vec(), others: FxHashMap::default() }
    }

    #[inline]
    fn find(&self, number: u64) -> Option<u32> {
        let near = usize::try_from(number).ok().and_then(|number| self.consecutive.get(number));
        near.or_else(|| self.others.get(&number)).copied()
    }

    #[inline]
    fn get(&self, number: u64) -> Outcome<u32> {
        self.find(number)
            .ok_or_else(|| format!("{} {number} is not defined on an earlier line", self.what))
    }

    #[inline]
    pub fn define(&mut self, number: u64, position: u32) -> Outcome<()> {
        if self.find(number).is_some() {
            return Err(format!("{} {number} is defined twice", self.what));
        }
        if number == self.consecutive.len() as u64 {
            self.consecutive.push(position);
        } else {
            self.others.insert(number, position);
        }
        Ok(())
    }
}

pub(super) struct Reader {
    pub export: Export,
    pub names: Numbering,
    pub levels: Numbering,
    pub terms: Numbering,
    /// The number of components of each name, and of nodes of each level, which are limited.
    pub name_lengths: Vec<u16>,
    pub level_sizes: Vec<u16>,
}

impl Reader {
    pub fn name(&self, number: u64) -> Outcome<NameId> {
        self.names.get(number).map(NameId)
    }

    pub fn level(&self, number: u64) -> Outcome<LevelId> {
        self.levels.get(number).map(LevelId)
    }

    #[inline]
    pub fn term(&self, number: u64) -> Outcome<TermId> {
        self.terms.get(number).map(TermId)
    }

    fn line(&mut self, line: &[u8]) -> Outcome<()> {
        match self.usual_entry(line) {
            Some(outcome) => outcome,
            None => self.object(&json(line)?),
        }
    }
}

fn json(line: &[u8]) -> Outcome<Value> {
    serde_json::from_slice(line).map_err(|error| match () {
        _ if line.trim_ascii().is_empty() => "the line is empty".to_owned(),
        _ if error.is_eof() => "the line is cut off".to_owned(),
        _ => format!("the line is not JSON, from column {}", error.column()),
    })
}

fn header(line: &[u8]) -> Outcome<()> {
    let header = json(line).map_err(|cause| format!("this is no export of format 3: {cause}"))?;
    match header.pointer("/meta/format/version").and_then(Value::as_str) {
        Some(version) if version.starts_with("3.0.") || version.starts_with("3.1.") => Ok(()),
        Some(version) => {
            Err(format!("the format is {version:.20?}, and only 3.0 and 3.1 can be read"))
        }
        None => Err("the first line must be the header, with `meta.format.version`".to_owned()),
    }
}

fn unreadable(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => "the compressed file is cut off".to_owned(),
        _ => format!("the file cannot be read: {error}"),
    }
}

fn read_lines(mut input: impl BufRead) -> Result<Export, ExportError> {
    let mut reader = Reader {
        export: Export::empty(),
        names: Numbering::new("name", &[0]),
        levels: Numbering::new("level", &[0]),
        terms: Numbering::new("expression", &[]),
        name_lengths: vec![0],
        level_sizes: vec![1],
    };
    let (mut text, mut total, mut line) = (Vec::new(), 0, 0);
    // An exporter writes an entry only for the sake of a declaration that follows.
    let mut ends_in_entry = false;
    loop {
        line += 1;
        text.clear();
        let located = |message| ExportError { line, message };
        let length = input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut text);
        let length = length.map_err(|error| located(unreadable(&error)))? as u64;
        total += length;
        let declarations = reader.export.declarations.len();
        match length {
            MAX_LINE_BYTES => Err(format!("a line may have at most {} MiB", MAX_LINE_BYTES >> 20)),
            _ if total > MAX_EXPORT_BYTES => {
                Err(format!("an export may have at most {} GiB", MAX_EXPORT_BYTES >> 30))
            }
            _ if line == 1 => header(&text),
            0 if ends_in_entry => {
                Err("the file is cut off: no declaration follows its last entries".to_owned())
            }
            0 => return Ok(reader.export),
            _ => reader.line(&text),
        }
        .map_err(located)?;
        ends_in_entry = line > 1 && reader.export.declarations.len() == declarations;
    }
}

impl Export {
    /// Whether the text starts as an export does, and as no other file can.
    pub fn starts(text: &str) -> bool {
        text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
    }

    /// Reads an export, which may be compressed with gzip.
    pub fn read(input: impl Read) -> Result<Self, ExportError> {
        let mut input = BufReader::with_capacity(BUFFER_BYTES, input);
        let start = input
            .fill_buf()
            .map_err(|error| ExportError { line: 1, message: unreadable(&error) })?;
        if start.starts_with(&GZIP_MAGIC) {
            read_lines(BufReader::with_capacity(BUFFER_BYTES, MultiGzDecoder::new(input)))
        } else {
            read_lines(input)
        }
    }
}
