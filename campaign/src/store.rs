//! Keeps a record and its counterexamples in a folder, so that a run that is killed loses nothing.

use crate::Error;
use crate::record::{Record, Shrunk};
use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

/// A folder with `campaign.json` and `counterexamples/`.
pub struct Store {
    folder: PathBuf,
    /// The files that this store has created. Only these are ever removed.
    created: BTreeSet<PathBuf>,
}

impl Store {
    /// The name of the record in the folder.
    pub const RECORD: &str = "campaign.json";

    /// A store in this folder, which is made when something is first saved.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), created: BTreeSet::new() }
    }

    /// Writes the counterexamples and then the record, and removes those that smaller ones have replaced.
    pub fn save(&mut self, record: &Record) -> Result<(), Error> {
        record.check_file_names()?;
        let mut wanted = BTreeSet::new();
        let smallest = record.findings().map(|finding| &finding.smallest);
        let kept = smallest.filter(|shrunk| !shrunk.file.is_empty() && !shrunk.source.is_empty());
        for (name, text) in kept.flat_map(files) {
            let path = self.folder.join(name);
            if !path.exists() {
                replace(&path, text.as_bytes())?;
                self.created.insert(path.clone());
            }
            wanted.insert(path);
        }
        let path = self.folder.join(Self::RECORD);
        replace(&path, record.to_json().as_bytes())?;
        // A file that cannot be removed is still a counterexample, and no reason to end a run.
        self.created.retain(|path| wanted.contains(path) || fs::remove_file(path).is_err());
        Ok(())
    }
}

fn files(shrunk: &Shrunk) -> impl Iterator<Item = (PathBuf, &str)> {
    let path = PathBuf::from(&shrunk.file);
    let export = shrunk.explanation.export.as_ref().map(|export| {
        // Coq makes the name of a module from that of its file.
        let name =
            if export.extension == "v" { &shrunk.file.replace('-', "_") } else { &shrunk.file };
        (Path::new(name).with_extension(&export.extension), export.source.as_str())
    });
    std::iter::once((path, shrunk.source.as_str())).chain(export)
}

/// Replaces a file in one step, so that a reader sees the old text or the new and never a part.
fn replace(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(Error::io("create the folder", folder))?;
    let partial = path.with_extension("partial");
    // A network file system may report a full disk only when asked to flush.
    let written = fs::File::create(&partial)
        .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_data()))
        .and_then(|()| fs::rename(&partial, path));
    written.inspect_err(|_| drop(fs::remove_file(&partial))).map_err(Error::io("write", path))
}
