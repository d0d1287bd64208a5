//! Twelf's files that share a signature, and the configurations that list them.

use super::session::{Lf, chosen_system};
use crate::front::{Abort, Options, Purpose, Reporter, driver};
use crate::input::{Source, extension};
use crate::output::Exit;
use lemmafuzz_campaign::Error;
use lemmafuzz_syntax::lf::Claims;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const CONFIGURATION: &str = "cfg";

/// Whether this is a file of Twelf or a configuration.
pub fn is_twelf(path: &Path) -> bool {
    ["elf", CONFIGURATION].contains(&extension(path).as_str())
}

/// Takes the files in order. One that uses a name which it does not declare is read in the signature of those before it,
/// as long as they are well formed. Any other is read alone, so that unrelated files cannot disturb each other.
///
/// `eval` evaluates the last file only.
pub fn run(paths: &[PathBuf], options: &Options) -> Result<Exit, Error> {
    let (mut worst, system) = (Exit::Success, chosen_system(options)?);
    let mut sources = Vec::new();
    for path in paths {
        let read = listed(path).and_then(|files| files.iter().map(|it| Source::read(it)).collect());
        match read {
            Ok::<Vec<Source>, Error>(files) => sources.extend(files),
            Err(error) => worst = worst.max(Exit::of_error(&error)),
        }
    }
    let quietly = &Options { purpose: Purpose::Prepare, derivation: false, ..options.clone() };
    let mut signature = Signature::default();
    for (index, source) in sources.iter().enumerate() {
        let is_premise = options.purpose == Purpose::Evaluate && index + 1 < sources.len();
        let report = Reporter { source, options: if is_premise { quietly } else { options } };
        let is_self_contained =
            || Claims::new(&source.text, system).is_ok_and(Claims::is_self_contained);
        let result = if index == 0 || worst != Exit::Success || is_self_contained() {
            super::run(report)
        } else {
            let earlier = sources[signature.files..index].iter();
            let reports = earlier.map(|source| Reporter { source, options: quietly });
            reports.chain([report]).try_for_each(|report| signature.add(report))
        };
        worst = worst.max(Abort::exit(result));
    }
    Ok(worst)
}

/// The first few files, read as one.
#[derive(Default)]
struct Signature<'a> {
    session: Option<Lf<'a>>,
    files: usize,
}

impl<'a> Signature<'a> {
    fn add(&mut self, report: Reporter<'a>) -> Result<(), Abort> {
        let session = match &mut self.session {
            Some(session) => session.resume(report).map(|()| session)?,
            none => none.insert(Lf::open(report)?),
        };
        self.files += 1;
        driver::resume(report, session)
    }
}

/// The file itself, or those that it lists. As in Twelf, a configuration has one name on a line, relative to itself, may
/// have comments after `%`, and may list other configurations. A file counts only where it is first listed.
fn listed(path: &Path) -> Result<Vec<PathBuf>, Error> {
    let (mut files, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![path.to_owned()]);
    while let Some(path) = pending.pop() {
        if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            continue;
        } else if extension(&path) != CONFIGURATION {
            files.push(path);
            continue;
        }
        let (text, folder) = (Source::read(&path)?.text, path.parent().unwrap_or(Path::new("")));
        let names = text.lines().filter_map(|line| line.split_whitespace().next());
        let names = names.filter(|name| !name.starts_with('%'));
        pending.extend(names.rev().map(|name| folder.join(name)));
    }
    match files.is_empty() {
        true => Err(Error::Usage(format!("{} lists no file", path.display()))),
        false => Ok(files),
    }
}
