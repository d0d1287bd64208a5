//! What the targets in `fuzz/` do with their bytes. The command line runs the same code on their artifacts.

use crate::CALCULI;
use arbitrary::Unstructured;
use lemmafuzz_campaign::record::{Record, merge};
use lemmafuzz_campaign::{
    Counterexample, Error, Evidence, KernelChoice, Kind, Registration, Role, Sample, Selection,
    Setup, Stop, SystemChoice, Target, guarded,
};
use lemmafuzz_gen::Choices;
use lemmafuzz_reference::inductive::{Kernel, Verdict};
use lemmafuzz_reports::{Format, Report};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::inductive::{Export, Failure};
use lemmafuzz_syntax::pts::{Claims, Part, System};
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::OnceLock;

/// A function that may refuse its bytes, but not panic, crash or hang.
type Reader = fn(&[u8]);

/// The fuzz targets that belong to no calculus.
const READERS: &[(&str, Reader)] = &[
    ("record", read_record),
    ("counterexample", read_header),
    ("dhall", read_dhall),
    ("export", check_export),
    ("reply", |line| drop(lemmafuzz_adapters::read_reply(line))),
];

/// How often the generator may give up on one input. Each attempt reads further into it.
const ATTEMPTS: usize = 4;

/// The work of one fuzz target.
pub enum FuzzTarget {
    /// `properties-CALCULUS`: the bytes drive the generator, in one of these systems.
    Properties(Vec<Tested>),
    /// `parse-CALCULUS`: the bytes are a file, which is in this system unless it has a header.
    Parser(Registration, Target),
    /// The bytes go to a function.
    Reader(Reader),
}

/// One system, with the properties that must hold in it.
pub struct Tested {
    /// The system.
    pub target: Target,
    /// Indices into its properties.
    pub properties: Vec<usize>,
}

/// The body of the fuzz target with this name. `LEMMAFUZZ_KERNEL=fault:NAME` puts a planted fault under test.
///
/// # Panics
///
/// If the bytes make the target fail, so that libFuzzer saves them.
pub fn run(name: &str, bytes: &[u8]) {
    static TARGET: OnceLock<FuzzTarget> = OnceLock::new();
    let target = TARGET.get_or_init(|| {
        let kernel = match std::env::var("LEMMAFUZZ_KERNEL").as_deref() {
            Err(_) | Ok("" | "fast") => Ok(KernelChoice::Fast),
            Ok(other) => (other.strip_prefix("fault:"))
                .map(KernelChoice::faults)
                .ok_or_else(|| Error::unknown("kernel to fuzz", other, ["fast", "fault:NAME"])),
        };
        // A panic would be taken for a finding.
        kernel.and_then(|kernel| FuzzTarget::named(name, &kernel)).unwrap_or_else(|error| {
            eprintln!("error: {error}");
            std::process::exit(2)
        })
    });
    if let Some(evidence) = noted(bytes, || target.test(bytes)) {
        panic!("{}\n`lemmafuzz triage {name} ARTIFACT` shrinks it", evidence.message);
    }
}

/// Keeps the bytes in a file while they are tested, if `LEMMAFUZZ_UNFINISHED` names a folder for it.
///
/// Without a sanitizer, libFuzzer saves nothing when the stack overflows.
fn noted<T>(bytes: &[u8], test: impl FnOnce() -> T) -> T {
    static FILE: OnceLock<Option<File>> = OnceLock::new();
    let file = FILE.get_or_init(|| {
        let folder = std::env::var_os("LEMMAFUZZ_UNFINISHED")?;
        let path = Path::new(&folder).join(format!("unfinished-{}", std::process::id()));
        File::options().create(true).append(true).open(path).ok()
    });
    let Some(mut file) = file.as_ref() else { return test() };
    let _ = file.write_all(bytes);
    let result = test();
    let _ = file.set_len(0);
    result
}

impl FuzzTarget {
    /// The target with this name. Only the targets of properties test the kernel.
    pub fn named(name: &str, kernel: &KernelChoice) -> Result<Self, Error> {
        let targets = |calculus: &str, kernel: KernelChoice| {
            Selection { calculi: vec![calculus.to_owned()], ..kernel.into() }.targets(CALCULI)
        };
        if let Some(calculus) = name.strip_prefix("properties-") {
            let lemmas = matches!(kernel, KernelChoice::Fast);
            let tested = targets(calculus, kernel.clone())?.into_iter().map(|target| {
                let properties = (0..target.properties().len()).filter(|&index| {
                    let role = target.properties()[index].role;
                    role == Role::Kernel || (role == Role::Lemma && lemmas)
                });
                Tested { properties: properties.collect(), target }
            });
            return Ok(Self::Properties(tested.collect()));
        }
        if let Some(name) = name.strip_prefix("parse-") {
            return Ok(Self::Parser(
                CALCULI.calculus(name)?,
                targets(name, KernelChoice::Fast)?.remove(0),
            ));
        }
        let reader = READERS.iter().find(|reader| reader.0 == name);
        reader.map(|reader| Self::Reader(reader.1)).ok_or_else(|| {
            let readers = READERS.iter().map(|reader| reader.0);
            let known = readers.chain(["properties-CALCULUS", "parse-CALCULUS"]);
            Error::unknown("fuzz target", name, known)
        })
    }

    /// The case that the bytes stand for, if this is a target of properties and the generator does not give up.
    ///
    /// The first byte chooses the system, and the second a size up to 128 and whether the case is a near miss.
    pub fn draw(&self, bytes: &[u8]) -> Option<(&Tested, Sample)> {
        let Self::Properties(systems) = self else { return None };
        let mut source = Unstructured::new(bytes);
        let tested = source.choose(systems).ok()?;
        let shape = usize::from(source.arbitrary::<u8>().ok()?);
        let (size, near_miss) = (1 + shape / 2, shape % 2 == 1);
        let mut attempt = |_| tested.target.draw(Choices::from_bytes(&mut source), size, near_miss);
        Some((tested, (0..ATTEMPTS).find_map(&mut attempt)?))
    }

    /// What goes wrong on these bytes, if anything does.
    pub fn test(&self, bytes: &[u8]) -> Option<Evidence> {
        let outcome = guarded(u64::MAX, || match self {
            Self::Properties(_) => {
                let Some((tested, sample)) = self.draw(bytes) else { return Ok(()) };
                let Some((property, mut evidence)) = tested.failures(&sample)?.into_iter().next()
                else {
                    return Ok(());
                };
                let name = tested.target.properties()[property].name;
                evidence.message = format!("{name}: {}\n{}", evidence.message, sample.source());
                Err(Stop::Failed(evidence))
            }
            Self::Parser(calculus, default) => {
                round_trip(*calculus, default, &String::from_utf8_lossy(bytes))
            }
            Self::Reader(read) => {
                read(bytes);
                Ok(())
            }
        });
        match outcome.unwrap_or_else(|broken| Err(broken.into())) {
            Err(Stop::Failed(evidence)) => Some(evidence),
            Err(Stop::Abort(error)) => {
                Some(Evidence { kind: Kind::Wrong, message: error.to_string() })
            }
            _ => None,
        }
    }
}

impl Tested {
    /// The properties that fail on the case, by index.
    pub fn failures(&self, sample: &Sample) -> Result<Vec<(usize, Evidence)>, Error> {
        let outcomes = self.properties.iter().zip(sample.test(&self.properties)?);
        let failures = outcomes.filter_map(|(&property, outcome)| match outcome {
            Err(Stop::Failed(evidence)) => Some((property, evidence)),
            _ => None,
        });
        Ok(failures.collect())
    }
}

/// Reads a file as `replay` does. If it holds a case, the case has to print as a file that can be read again.
fn round_trip(calculus: Registration, default: &Target, text: &str) -> Result<(), Stop> {
    let header = SystemChoice::Header { label: "input".to_owned(), source: text.to_owned() };
    let own = calculus.target(&header, &Setup::default());
    let target = own.as_ref().unwrap_or(default);
    let Ok(sample) = target.read(text) else { return Ok(()) };
    let printed = sample.source();
    let problem = match target.read(&printed) {
        Ok(again) if again.size() == sample.size() => return Ok(()),
        Ok(_) => "holds another case".to_owned(),
        Err(error) => format!("cannot be read: {error}"),
    };
    Err(Stop::wrong(format!("the case prints as a file that {problem}\n{printed}")))
}

/// Whatever opens as a record has to open again once it is saved, and to go through every report and a merge.
fn read_record(bytes: &[u8]) {
    let Ok(record) = Record::parse(&String::from_utf8_lossy(bytes)) else { return };
    Record::parse(&record.to_json()).expect("a record that was saved opens");
    let mut twin = record.clone();
    twin.settings.shard.index = (twin.settings.shard.index + 1) % twin.settings.shard.count;
    twin.failures.truncate(1);
    let parts = [record, twin].map(|part| (String::new(), part));
    let merged = merge(&parts).unwrap_or_else(|_| parts[1].1.clone());
    let report = Report::new(&merged, Path::new("out"), Some(&parts[0].1));
    Format::ALL.iter().for_each(|&format| drop(report.render(format)));
}

/// Whatever is read by Dhall's grammar has a place in the text for each of its nodes.
fn read_dhall(bytes: &[u8]) {
    let system = |_| System::named("dhall").expect("it is built in");
    let text = String::from_utf8_lossy(bytes);
    for claim in Claims::new(&text, system).into_iter().flat_map(Claims::in_dhall).flatten() {
        let path = bytes.iter().map(|byte| byte % 3);
        assert!(text.get(claim.locate(Part::Term, path).range()).is_some());
    }
}

/// Whatever opens as an export of Lean gets an answer from both kernels. The fast one accepts nothing that breaks a rule,
/// and rejects nothing that Lean accepts.
fn check_export(bytes: &[u8]) {
    const FUEL: Fuel = Fuel::new(200_000);
    let Ok(export) = Export::read(bytes) else { return };
    let fast = lemmafuzz_fast::inductive::check(&export, FUEL, 1).map_err(|it| it.failure);
    match (fast, Kernel::new(FUEL).judge(&export.expand())) {
        (Ok(()), Ok(Verdict::Rejected(error))) => panic!("only the reference rejects: {error}"),
        (Err(Failure::Rejected(error)), Ok(Verdict::Accepted)) => {
            panic!("only the fast kernel rejects: {error}")
        }
        _ => {}
    }
}

/// Any bytes may be taken for a counterexample file, and any can be kept in one.
fn read_header(bytes: &[u8]) {
    if let Ok(saved) = Counterexample::parse(&String::from_utf8_lossy(bytes)) {
        drop((saved.about(CALCULI), saved.input()));
    }
    let kept = Counterexample::parse(&Counterexample::of_input("any", "fast", bytes).source);
    assert_eq!(kept.and_then(|kept| kept.input()).ok().flatten().as_deref(), Some(bytes));
}
