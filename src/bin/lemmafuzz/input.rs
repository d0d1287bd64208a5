//! The one place where users' files are read, and where errors are shown against them.

use crate::front::inductive;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::{Error, SystemChoice, decode};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::{MAX_FILE_BYTES, Span};
use std::cell::Cell;
use std::io::Read;
use std::path::Path;

/// How much of the text around an error is shown, in bytes on each side.
const MARGIN: usize = 400;

/// The name of the source that `-` stands for.
pub const STANDARD_INPUT: &str = "<stdin>";

/// A decoded file, with `\n` as its line end.
pub struct Source {
    pub name: String,
    pub text: String,
    /// The last offset whose line was asked for, and that line. Claims come in order, so no text is counted twice.
    counted: Cell<(usize, usize)>,
}

impl Source {
    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let (mut bytes, limit) = (Vec::new(), MAX_FILE_BYTES as u64 + 1);
        let (name, read) = match path == Path::new("-") {
            true => {
                (STANDARD_INPUT.to_owned(), std::io::stdin().take(limit).read_to_end(&mut bytes))
            }
            false => (
                path.display().to_string(),
                std::fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)),
            ),
        };
        read.map_err(Error::io("read", &name))?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(Error::Usage(format!(
                "{name} is larger than the limit of {} MiB",
                MAX_FILE_BYTES >> 20
            )));
        }
        Ok(Self { name: printable(&name), text: decode(bytes), counted: Cell::new((0, 1)) })
    }

    /// The extension of the file's name, in lower case. It may be empty.
    pub fn extension(&self) -> String {
        extension(Path::new(&self.name))
    }

    /// The number of the line on which the span starts.
    pub fn line(&self, span: Span) -> usize {
        let ((last, line), at) = (self.counted.get(), span.range().start);
        let between = self.text[last.min(at)..last.max(at)].matches('\n').count();
        self.counted.set((at, if at < last { line - between } else { line + between }));
        self.counted.get().1
    }

    /// An error, with the file, the line, the column and the text of the span.
    pub fn diagnostic(&self, span: Span, title: &str, notes: &[String]) -> String {
        let (text, range) = (&self.text, span.range());
        let boundary = |at: usize| {
            (at.min(text.len())..=text.len())
                .find(|&at| text.is_char_boundary(at))
                .unwrap_or(text.len())
        };
        let line_start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
        let end = boundary(range.end.min(range.start + MARGIN));
        let first = boundary(line_start.max(range.start.saturating_sub(MARGIN)));
        let last =
            boundary(text[end..].find('\n').map_or(text.len(), |at| end + at).min(end + MARGIN));
        let mut snippet = Snippet::source(&text[first..last]).line_start(self.line(span));
        let mut notes = notes.to_vec();
        if first == line_start {
            snippet = snippet.path(&self.name);
        } else {
            notes.insert(
                0,
                format!(
                    "at {}:{}:{}",
                    self.name,
                    self.line(span),
                    1 + text[line_start..range.start].chars().count()
                ),
            );
        }
        let snippet =
            snippet.annotation(AnnotationKind::Primary.span(range.start - first..end - first));
        let report = Level::ERROR
            .primary_title(title)
            .element(snippet)
            .elements(notes.iter().map(|note| Level::NOTE.message(note)));
        Renderer::styled().render(&[report])
    }
}

/// The extension of a path, in lower case. It may be empty.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The argument of `--system`: a built-in name if there is one, and otherwise a file if it looks like one.
pub fn system_choice(argument: &str) -> Result<SystemChoice, Error> {
    let (path, built_in) =
        (Path::new(argument), CALCULI.0.iter().any(|calculus| (calculus.has_system)(argument)));
    if built_in || !(path.is_file() || argument.contains(['.', '/', '\\']) || argument == "-") {
        return Ok(SystemChoice::Named(argument.to_owned()));
    }
    let label = path
        .file_name()
        .map_or_else(|| argument.to_owned(), |name| name.to_string_lossy().into_owned());
    let source = match inductive::is_export(path) {
        true => inductive::read_export(path)?.to_string(),
        false => Source::read(path)?.text,
    };
    Ok(SystemChoice::Header { label, source })
}
