//! `lemmafuzz triage`: from libFuzzer's artifacts to shrunk counterexamples in a record.

mod log;
mod reduce;

use crate::arguments::Triage;
use crate::kernels;
use crate::output::Exit;
use crate::probe::{Probed, Prober};
use crate::report::{View, read_record, same_kernel, show};
use crate::run::DEFAULT_FOLDER;
use lemmafuzz::CALCULI;
use lemmafuzz::fuzzing::{FuzzTarget, Tested};
use lemmafuzz_campaign::kernel::Deadline;
use lemmafuzz_campaign::record::{
    Counts, Finding, Origin, Place, Record, Settings, Shrunk, Signature, State,
};
use lemmafuzz_campaign::{
    Counterexample, Error, Evidence, Inquiry, KernelChoice, Kind, Sample, Store,
};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// Set by a signal. The artifacts that are left are still filed, but not shrunk.
static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

struct Sorter<'a> {
    name: &'a str,
    target: &'a FuzzTarget,
    prober: Prober<'a>,
    record: Record,
    store: Store,
    /// How many artifacts each symptom has had in each system. As in a campaign, only the first few are shrunk.
    seen: BTreeMap<(String, Signature), usize>,
}

pub fn triage(arguments: &Triage) -> Result<Exit, Error> {
    let folder = arguments.out.as_deref().unwrap_or(Path::new(DEFAULT_FOLDER));
    let record = match arguments.out.is_some() && folder.join(Store::RECORD).exists() {
        true => read_record(folder)?,
        false => empty_record(arguments.kernel.as_deref().unwrap_or("fast")),
    };
    let name = arguments.kernel.as_ref().unwrap_or(&record.settings.kernel).clone();
    same_kernel(&record, &name)?;
    let kernel = kernels::named(&name)?;
    if matches!(kernel, KernelChoice::External(_)) {
        return Err(Error::Usage(format!("only built-in kernels are fuzzed, and not `{name}`")));
    }
    let target = &FuzzTarget::named(&arguments.target, &kernel)?;
    let log = arguments.log.as_deref().map(log::read).transpose()?.unwrap_or_default();
    let prober = Prober { kernel: &name, hang_after: arguments.patience.hang_after };
    let (store, seen) = (Store::new(folder), BTreeMap::new());
    let mut sorter = Sorter { name: &arguments.target, target, prober, record, store, seen };
    let _ = ctrlc::set_handler(|| STOP.store(true, Ordering::Relaxed));
    let mut fuzzing = log.fuzzing;
    fuzzing.target.clone_from(&arguments.target);
    for (path, bytes) in artifacts(&arguments.paths)? {
        let failed = sorter.sort(&path, &bytes)?;
        fuzzing.artifacts += 1;
        fuzzing.unreproduced += u64::from(!failed);
    }
    if log.crashes > 0 && fuzzing.artifacts == 0 {
        let evidence =
            Evidence { kind: Kind::Crash, message: "crashed: libFuzzer saved no input".to_owned() };
        let mut nothing = Shrunk::default();
        nothing.signature = Signature::of(Counterexample::ROBUST, &evidence);
        nothing.message = evidence.message;
        sorter.record.count_failure(sorter.robust(), nothing);
    }
    let passed = fuzzing.runs.saturating_sub(fuzzing.artifacts);
    sorter.record.count(sorter.robust(), Counts { passed, ..Counts::default() });
    sorter.record.add_fuzzing(&fuzzing);
    if log.interrupted || STOP.load(Ordering::Relaxed) {
        sorter.record.state = State::Interrupted;
    }
    sorter.store.save(&sorter.record)?;
    show(&sorter.record, folder, None, View::Table)?;
    let clean = sorter.seen.is_empty() && (log.crashes == 0 || fuzzing.artifacts > 0);
    Ok(if clean { Exit::Success } else { Exit::Failure })
}

fn empty_record(kernel: &str) -> Record {
    let mut settings = Settings::default();
    (settings.version, settings.kernel) = (env!("CARGO_PKG_VERSION").to_owned(), kernel.to_owned());
    if kernel != "fast" {
        settings.kernel_arguments = vec!["--kernel".to_owned(), kernel.to_owned()];
    }
    Record::new(0, settings)
}

fn is_named(path: &Path, prefix: &str) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(prefix))
}

/// The distinct files with their bytes, the shortest first. An input that was only slow is no finding.
fn artifacts(paths: &[PathBuf]) -> Result<Vec<(PathBuf, Vec<u8>)>, Error> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        for entry in path.read_dir().map_err(Error::io("read", path))? {
            let file = entry.map_err(Error::io("read", path))?.path();
            files.extend(Some(file).filter(|file| file.is_file() && !is_named(file, "slow-unit-")));
        }
    }
    let read = |file: PathBuf| {
        let bytes = std::fs::read(&file).map_err(Error::io("read", &file))?;
        Ok((file, bytes))
    };
    let mut artifacts = files.into_iter().map(read).collect::<Result<Vec<_>, Error>>()?;
    artifacts.sort_by_cached_key(|(file, bytes)| (bytes.len(), bytes.clone(), file.clone()));
    artifacts.dedup_by(|(_, one), (_, other)| one == other);
    Ok(artifacts)
}

impl<'a> Sorter<'a> {
    /// Where failures go that cannot be laid to a property of a calculus.
    fn robust(&self) -> Place<'a> {
        Place { calculus: Counterexample::FUZZ, system: self.name, about: Counterexample::ROBUST }
    }

    fn input(&self, bytes: &[u8]) -> Counterexample {
        Counterexample::of_input(self.name, self.prober.kernel, bytes)
    }

    /// Files one artifact, and says whether it fails again.
    fn sort(&mut self, path: &Path, bytes: &[u8]) -> Result<bool, Error> {
        let input = self.input(bytes);
        let (evidence, died) = match self.prober.test(&input.source)? {
            Probed::Failed(evidence) => (evidence, false),
            Probed::Died(evidence) => (evidence, true),
            // Instrumented code is slower and larger, so only a crash is a finding even if it does not recur.
            Probed::Passed if !is_named(path, "crash-") => return Ok(false),
            Probed::Passed => {
                let message = "crashed: under libFuzzer, but not when this input runs alone";
                let evidence = Evidence { kind: Kind::Crash, message: message.to_owned() };
                let whole = input.to_shrunk(CALCULI, self.prober.kernel, &evidence)?;
                self.file(self.robust(), whole.clone(), |_| Ok(whole))?;
                return Ok(false);
            }
        };
        if self.prober.can_draw(&input)?
            && let Some((tested, sample)) = self.target.draw(bytes)
            && if died { self.fatal(tested, &sample)? } else { self.wrong(tested, &sample)? }
        {
            return Ok(true);
        }
        let whole = input.to_shrunk(CALCULI, self.prober.kernel, &evidence)?;
        self.file(self.robust(), whole, |sorter| {
            let text = |bytes: &Vec<u8>| sorter.input(bytes).source;
            let start = (bytes.to_vec(), evidence.clone());
            let (bytes, evidence) = reduce::reduce(sorter.prober, start, text, reduce::cuts)?;
            sorter.input(&bytes).to_shrunk(CALCULI, sorter.prober.kernel, &evidence)
        })?;
        Ok(true)
    }

    /// Files each property that fails on a case that is safe to test here. Returns whether any does.
    fn wrong(&mut self, tested: &Tested, sample: &Sample) -> Result<bool, Error> {
        let (kernel, failures) = (self.prober.kernel, tested.failures(sample)?);
        for (property, evidence) in &failures {
            let whole = sample.to_shrunk(*property, kernel, evidence);
            self.file(Place::of(&tested.target, *property), whole, |_| {
                let inquiry =
                    Inquiry::new(*property, evidence, kernel, &Deadline::when_set(STOP.clone()));
                sample.investigate(&Inquiry { others: &tested.properties, ..inquiry })
            })?;
        }
        Ok(!failures.is_empty())
    }

    /// Files the first property that kills a probe on the case. Returns whether any does.
    fn fatal(&mut self, tested: &Tested, sample: &Sample) -> Result<bool, Error> {
        let (prober, blank) = (self.prober, Evidence { kind: Kind::Wrong, message: String::new() });
        for &property in &tested.properties {
            let text = |sample: &Sample| sample.to_shrunk(property, prober.kernel, &blank).source;
            let Probed::Died(evidence) = prober.test(&text(sample))? else { continue };
            let whole = sample.to_shrunk(property, prober.kernel, &evidence);
            self.file(Place::of(&tested.target, property), whole, |_| {
                let start = (sample.clone(), evidence.clone());
                let (small, evidence) = reduce::reduce(prober, start, text, Sample::smaller)?;
                Ok(small.to_shrunk(property, prober.kernel, &evidence))
            })?;
            return Ok(true);
        }
        Ok(false)
    }

    /// Counts a failure. If it is among the first of its symptom, it is saved whole, and then shrunk and saved again.
    fn file(
        &mut self,
        place: Place<'_>,
        mut whole: Shrunk,
        shrink: impl FnOnce(&Self) -> Result<Shrunk, Error>,
    ) -> Result<(), Error> {
        let seen = self.seen.entry((place.system.to_owned(), whole.signature.clone()));
        let seen = *seen.and_modify(|seen| *seen += 1).or_insert(1);
        whole.origin = Origin::Fuzzer;
        let counted = if seen > Finding::SHRUNK {
            // It is counted with a shrunk one.
            whole
        } else {
            let mut provisional = self.record.clone();
            provisional.count_failure(place, whole.clone());
            self.store.save(&provisional)?;
            let mut shrunk = shrink(self)?;
            shrunk.origin = Origin::Fuzzer;
            shrunk.original_size = whole.size;
            shrunk
        };
        self.record.count_failure(place, counted);
        self.store.save(&self.record)
    }
}
