//! `lemmafuzz run`

use crate::arguments::Run;
use crate::input::system_choice;
use crate::output::{Exit, complain};
use crate::report::{View, read_record, show};
use indicatif::{ProgressBar, ProgressStyle};
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::record::{Record, State};
use lemmafuzz_campaign::{Counterexample, Error, Observer, Plan, Selection, Setup, Store};
use lemmafuzz_reports::printable;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const DEFAULT_TIME: Duration = Duration::from_secs(10);
pub const DEFAULT_FOLDER: &str = "lemmafuzz-out";
const TICKS: u64 = 1000;

/// The longest that counts go unsaved, in seconds. A new counterexample is saved at once.
const STALEST: f64 = 10.0;

/// Without a terminal, a line of progress is printed after this long, or a tenth of the time so far if that is more.
const PROGRESS_PAUSE: Duration = Duration::from_secs(15);

/// `timeout` and schedulers send one signal twice, so a second counts only after this long.
const ECHO: Duration = Duration::from_millis(500);

/// Where a run's results go: the progress bar, which shows only on a terminal, the disk, and standard output.
struct Results {
    bar: ProgressBar,
    folder: PathBuf,
    store: Store,
    /// Whether to save a record that has no findings.
    always: bool,
    view: View,
    baseline: Option<Record>,
    /// The last record that was due to be saved.
    latest: Option<Record>,
    /// Whether the run began with a warning about the glue.
    has_warned: bool,
}

/// The run and the handler of signals share the results.
#[derive(Clone)]
struct Shared(Arc<Mutex<Results>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Results> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Shared {
    fn advise(&mut self, advice: &str) {
        let mut results = self.lock();
        results.has_warned = true;
        results.bar.suspend(|| complain(&format!("warning: {}\n", printable(advice))));
    }

    fn update(&mut self, record: &Record, done: f64) -> Result<(), Error> {
        let mut results = self.lock();
        results.bar.set_position((done * TICKS as f64) as u64);
        let failures = record.failures.len();
        results.bar.set_message(format!("{} cases, {failures} failures", record.cases));
        let fresh = results.latest.as_ref().is_some_and(|latest| {
            let witnesses = [latest, record].map(|it| it.findings().map(|it| &it.smallest));
            let [before, now] = witnesses;
            record.state == State::Running
                && record.seconds - latest.seconds < (record.seconds / 10.0).min(STALEST)
                && before.eq(now)
        });
        if fresh { Ok(()) } else { results.keep(record.clone()) }
    }
}

impl Results {
    fn keep(&mut self, record: Record) -> Result<(), Error> {
        let record = self.latest.insert(record);
        let wanted = self.always || record.findings().next().is_some();
        if wanted { self.store.save(record) } else { Ok(()) }
    }

    /// Prints the latest record. After an error, what could not be saved is at least shown.
    fn finish(&self, ending: Result<(), Error>) -> Result<Exit, Error> {
        self.bar.finish_and_clear();
        let Some(record) = self.latest.as_ref().filter(|it| ending.is_ok() || it.cases > 0) else {
            return ending.map(|()| Exit::NoAnswer);
        };
        let shown = show(record, &self.folder, self.baseline.as_ref(), self.view);
        if self.has_warned && !record.failures.is_empty() {
            complain("note: see the warning at the start before you take these failures for bugs");
        }
        ending.and(shown).map(|()| record.conclusion().into())
    }
}

/// Says now and then what a bar that is hidden would show. It has a thread of its own, since one request can take long.
fn narrate(bar: &ProgressBar) {
    loop {
        std::thread::sleep((bar.elapsed() / 10).max(PROGRESS_PAUSE));
        if bar.is_finished() {
            return;
        }
        let (seconds, percent) = (bar.elapsed().as_secs(), 100 * bar.position() / TICKS);
        complain(&format!("{seconds} s, {percent}% done: {}", bar.message()));
    }
}

/// The first signal asks the run to stop. The second does not wait for a kernel that is slow or stuck.
fn on_signal(stop: Arc<AtomicBool>, shared: Shared) -> impl FnMut() {
    let mut first = None;
    move || {
        stop.store(true, Ordering::Relaxed);
        let mut results = shared.lock();
        if first.is_none() {
            results.bar.suspend(|| complain("stopping; interrupt again to stop at once"));
        }
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            let saved = results.latest.take().map_or(Ok(()), |mut record| {
                record.state = State::Interrupted;
                results.keep(record)
            });
            let exit = results.finish(saved).unwrap_or_else(|error| Exit::of_error(&error));
            std::process::exit(exit.status().into());
        }
    }
}

pub fn run(arguments: &Run) -> Result<Exit, Error> {
    let plan = plan(arguments)?;
    let folder = arguments.out.clone().unwrap_or_else(|| DEFAULT_FOLDER.into());
    let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let mut shared = Shared(Arc::new(Mutex::new(Results {
        // It is read first, since it may be the record that this run replaces.
        baseline: arguments.baseline.as_deref().map(read_record).transpose()?,
        bar: ProgressBar::new(TICKS).with_style(style),
        store: Store::new(&folder),
        folder,
        always: arguments.out.is_some(),
        view: view(arguments),
        latest: None,
        has_warned: false,
    })));
    let bar = shared.lock().bar.clone();
    if bar.is_hidden() {
        // If there is no thread to be had, the run is only silent.
        let _ = std::thread::Builder::new().spawn(move || narrate(&bar));
    }
    // Without a handler the run still works, and a signal ends it with the last record on disk.
    let _ = ctrlc::set_handler(on_signal(plan.stop.clone(), shared.clone()));
    let ending = lemmafuzz_campaign::run(CALCULI, &plan, &mut shared).map(drop);
    shared.lock().finish(ending)
}

fn view(arguments: &Run) -> View {
    match arguments.full || !arguments.system.is_empty() || !arguments.property.is_empty() {
        _ if arguments.json => View::Json,
        true => View::Table,
        false => View::Brief,
    }
}

/// The counterexamples that `--known` names.
pub fn known(paths: &[PathBuf]) -> Result<Vec<(String, Counterexample)>, Error> {
    let loaded = paths.iter().map(|path| Counterexample::load(CALCULI, path));
    Ok(loaded.collect::<Result<Vec<_>, _>>()?.concat())
}

fn plan(arguments: &Run) -> Result<Plan, Error> {
    let setup = Setup {
        kernel: arguments.kernel.choice()?.unwrap_or_default(),
        avoid: arguments.avoid.clone(),
        exhaustive: arguments.exhaustive,
        ignore_hypotheses: arguments.ignore_hypotheses,
    };
    let systems =
        arguments.system.iter().map(|system| system_choice(system)).collect::<Result<_, _>>()?;
    // Shards have to agree on a seed. A drawn one is short enough to type, and for JSON readers to keep exactly.
    let drawn_seed = || RandomState::new().hash_one(()) % 1_000_000_000;
    let is_endless = arguments.cases.is_none() && arguments.exhaustive.is_none();
    Ok(Plan {
        selection: Selection { calculi: arguments.calculus.clone(), systems, setup, custom: None },
        properties: arguments.property.clone(),
        label: arguments.label.clone().unwrap_or_default(),
        seed: arguments.seed.or(arguments.shard.map(|_| 0)).unwrap_or_else(drawn_seed),
        size: arguments.size,
        cases: arguments.cases,
        time: arguments.time.or(is_endless.then_some(DEFAULT_TIME)),
        shrink_time: arguments.shrink_time,
        known: known(&arguments.known)?,
        shard: arguments.shard.unwrap_or_default(),
        jobs: arguments.jobs.map_or(0, usize::from),
        fail_fast: arguments.fail_fast,
        stop: Arc::default(),
    })
}
