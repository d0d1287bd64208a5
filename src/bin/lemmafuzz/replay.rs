//! `lemmafuzz replay`

use crate::arguments::Replay;
use crate::input::Source;
use crate::kernels;
use crate::output::{Exit, complain, print};
use crate::probe::{Probed, Prober, replay_here};
use crate::report::{read_record, same_kernel};
use crate::run::known;
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::kernel::Deadline;
use lemmafuzz_campaign::record::{self, Origin, Place, Record, ReplayOutcome};
use lemmafuzz_campaign::{
    Counterexample, Error, Evidence, KernelChoice, KnownBugs, Replayed, Selection, Store,
    check_features,
};
use lemmafuzz_reports::{printable, replays};
use std::path::Path;
use std::time::Duration;

struct Replayer {
    /// It overrides the kernel that each file names.
    kernel: Option<KernelChoice>,
    avoid: Vec<String>,
    /// Counterexamples to the bugs that are set aside.
    known: Vec<(String, Counterexample)>,
    hang_after: Duration,
    /// The campaign that gets the results.
    record: Option<Record>,
}

pub fn replay(arguments: &Replay) -> Result<Exit, Error> {
    check_features(&arguments.avoid, CALCULI.0)?;
    let record = arguments.out.as_deref().map(read_record).transpose()?;
    let mut kernel = arguments.kernel.choice()?;
    if let Some(record) = &record {
        let chosen = kernel.map_or_else(|| kernel_in_file(&record.settings.kernel), Ok)?;
        same_kernel(record, &chosen.name())?;
        kernel = Some(chosen);
    }
    // Each file, and whether it was named rather than found in a folder.
    let mut files = Vec::new();
    for path in &arguments.paths {
        match path.is_dir() {
            true => files.extend(
                Counterexample::search(path, &CALCULI.extensions())?
                    .into_iter()
                    .map(|it| (it, false)),
            ),
            false => files.push((path.clone(), true)),
        }
    }
    let mut replayer = Replayer {
        kernel,
        avoid: arguments.avoid.clone(),
        known: known(&arguments.known)?,
        hang_after: arguments.patience.hang_after,
        record,
    };
    let mut replayed = Vec::new();
    for (path, named) in files {
        let mut replay = record::Replay::default();
        replay.file = path.display().to_string();
        match replayer.file(&path, named, &mut replay) {
            Ok(None) => continue,
            Ok(Some(result)) => {
                print(&printable(&format!("{}: {} {result}", replay.file, replay.property)))?;
                (replay.outcome, replay.message) = outcome(result);
            }
            Err(error) => {
                Exit::of_error(&Error::Usage(format!("{}: {error}", replay.file)));
                (replay.outcome, replay.message) = (ReplayOutcome::Unreadable, error.to_string());
            }
        }
        replayed.push(replay);
    }
    if replayed.len() != 1 {
        print(replays(&replayed).as_deref().unwrap_or("no counterexamples"))?;
    }
    let exits = replayed.iter().map(|replay| match replay.outcome {
        ReplayOutcome::StillFails => Exit::Failure,
        ReplayOutcome::Fixed | ReplayOutcome::StillRefutes => Exit::Success,
        ReplayOutcome::Unreadable => Exit::Usage,
        _ => Exit::NoAnswer,
    });
    let exit = exits.max().unwrap_or(Exit::Success);
    if let (Some(mut record), Some(folder)) = (replayer.record, &arguments.out) {
        record.replayed.extend(replayed);
        Store::new(folder).save(&record)?;
    }
    Ok(exit)
}

fn outcome(result: Replayed) -> (ReplayOutcome, String) {
    match result {
        Replayed::StillFails(evidence) => (ReplayOutcome::StillFails, evidence.message),
        Replayed::StillRefutes(evidence) => (ReplayOutcome::StillRefutes, evidence.message),
        Replayed::Fixed => (ReplayOutcome::Fixed, String::new()),
        Replayed::Flaky => (ReplayOutcome::Flaky, String::new()),
        Replayed::Unknown => (ReplayOutcome::Unknown, String::new()),
    }
}

/// A file may name a kernel, but never chooses a command to run.
fn kernel_in_file(name: &str) -> Result<KernelChoice, Error> {
    kernels::named(name).map_err(|_| {
        Error::Usage(format!(
            "it was found with the kernel `{name}`; say which kernel to run it with"
        ))
    })
}

/// The fast kernels can run any counterexample of a calculus. Another kernel is held only to what the campaign tested.
fn concerns(record: &Record, saved: &Counterexample) -> bool {
    let covered = record.properties.iter().any(|row| row.calculus == saved.calculus);
    match record.settings.kernel.as_str() {
        "fast" => covered || saved.calculus == Counterexample::FUZZ,
        _ => record.row(&saved.calculus, &saved.system, &saved.property).is_some(),
    }
}

impl Replayer {
    /// Runs one file, unless it is to be passed over.
    fn file(
        &mut self,
        path: &Path,
        named: bool,
        replay: &mut record::Replay,
    ) -> Result<Option<Replayed>, Error> {
        let source = Source::read(path)?;
        if !named && !Counterexample::recognises(&source.text) {
            complain(&format!(
                "{}: passed over, as it has no counterexample's header",
                source.name
            ));
            return Ok(None);
        }
        let saved = Counterexample::parse(&source.text)?;
        replay.property.clone_from(&saved.property);
        if self.record.as_ref().is_some_and(|record| !concerns(record, &saved)) {
            print(&format!("{}: passed over, as it is outside the campaign", source.name))?;
            return Ok(None);
        }
        let kernel = self.kernel.clone().map_or_else(|| kernel_in_file(&saved.kernel), Ok)?;
        let prober = Prober { kernel: &kernel.name(), hang_after: self.hang_after };
        // Anyone else's kernel is another process already.
        let probed = match kernel {
            KernelChoice::External(_) => Probed::Passed,
            _ => prober.test(&saved.source)?,
        };
        let mut selection = Selection::from(kernel);
        selection.setup.avoid.clone_from(&self.avoid);
        let (result, safe) = match probed {
            Probed::Died(evidence) => (Replayed::StillFails(evidence), false),
            _ => (replay_here(&saved, &selection)?, true),
        };
        if matches!(result, Replayed::StillFails(_)) && safe && self.is_known(&saved, &selection)? {
            print(&format!(
                "{}: {} still fails, through a known bug",
                source.name,
                printable(&saved.property)
            ))?;
            return Ok(None);
        }
        if let (Some(record), Replayed::StillFails(evidence) | Replayed::StillRefutes(evidence)) =
            (&mut self.record, &result)
        {
            add(record, &saved, evidence, Some(&selection).filter(|_| safe))?;
        }
        Ok(Some(result))
    }

    fn is_known(&self, saved: &Counterexample, selection: &Selection) -> Result<bool, Error> {
        let files = self.known.iter().filter(|(_, known)| known.calculus == saved.calculus);
        if saved.calculus == Counterexample::FUZZ || files.clone().next().is_none() {
            return Ok(false);
        }
        let known = KnownBugs::examine(files, CALCULI, selection, &Deadline::default())?;
        let shown = saved.examine(CALCULI, selection, &Deadline::default())?;
        Ok(shown.is_some_and(|shown| known.include(&saved.calculus, &shown)))
    }
}

/// Counts a counterexample that still fails. It is explained if there is a kernel that is safe to run on it.
fn add(
    record: &mut Record,
    saved: &Counterexample,
    evidence: &Evidence,
    selection: Option<&Selection>,
) -> Result<(), Error> {
    let examined = match selection.filter(|_| saved.calculus != Counterexample::FUZZ) {
        Some(selection) => saved.examine(CALCULI, selection, &Deadline::default())?,
        None => None,
    };
    let bare = saved.to_shrunk(CALCULI, &record.settings.kernel, evidence)?;
    let mut shrunk = examined.unwrap_or_else(|| bare.clone());
    // It stays the file that it was.
    shrunk.file = bare.file;
    shrunk.source = bare.source;
    shrunk.origin = Origin::Saved;
    let place =
        Place { calculus: &saved.calculus, system: &saved.system, about: saved.about(CALCULI)? };
    record.count_failure(place, shrunk);
    Ok(())
}
