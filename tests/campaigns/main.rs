//! Campaigns: regressions, records, reports, shards and fuzz targets.

mod avoid;
mod bugs;
mod durability;
mod formats;
mod fuzzing;
mod recurrence;
mod regressions;
mod reports;
mod shards;
#[path = "../support/mod.rs"]
mod support;

use serde_json::Value;
use std::path::{Path, PathBuf};
use support::Ran;

/// A planted fault that one case in a few dozen shows, and that shrinks quickly.
const FAULT: &str = "fault:extra-product-rule";

/// A temporary folder, which `@` stands for in commands.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The words of a command, in which `%` stands for the folder of this package.
    fn words(&self, command: &str) -> Vec<String> {
        let expand = |word: &str| match word.split_at(1) {
            ("@", rest) => self.path(rest).display().to_string(),
            ("%", rest) => package(rest).display().to_string(),
            _ => word.to_owned(),
        };
        command.split_whitespace().map(expand).collect()
    }

    fn run(&self, command: &str) -> Ran {
        support::lemmafuzz(&Vec::from_iter(self.words(command).iter().map(String::as_str)), "")
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    fn record(&self, name: &str) -> Value {
        serde_json::from_slice(&std::fs::read(self.path(name).join("campaign.json")).unwrap())
            .unwrap()
    }
}

fn package(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The text of a file that was written in format 1. Those files never change.
fn stored(name: &str) -> String {
    std::fs::read_to_string(package("tests/campaigns/format-1").join(name)).unwrap()
}

/// The stored record that has every field.
fn full_record() -> Value {
    serde_json::from_str(&stored("campaign.json")).unwrap()
}

/// One field of each item of a list.
fn column<'a>(items: &'a Value, field: &str) -> Vec<&'a Value> {
    items.as_array().unwrap().iter().map(|item| &item[field]).collect()
}
