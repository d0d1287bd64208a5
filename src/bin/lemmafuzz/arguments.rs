//! The commands and their flags.

use crate::kernels::KernelUnderTest;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use lemmafuzz_campaign::DEFAULT_SIZE;
use lemmafuzz_campaign::record::Shard;
use lemmafuzz_gen::MAX_SIZE;
use lemmafuzz_reports::Format;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  lemmafuzz                                       Test every calculus for ten seconds
  lemmafuzz run --system coc --time 60s           Test one system for a minute
  lemmafuzz run --kernel fault:one-placeholder    Watch it find a planted fault
  lemmafuzz check --kernel both file.pts          Type-check a file with both kernels
  lemmafuzz generate --system f --count 3         Print random well-typed terms
  lemmafuzz report DIR --format html > page.html  Render the record that `run --out DIR` wrote

Exit status: 0 all held, 1 a failure or an ill-typed file, 2 bad usage or input, 3 no answer.";

macro_rules! examples {
    ($($line:literal),+) => {
        concat!("Examples:", $("\n  lemmafuzz ", $line),+)
    };
}

/// Property testing and metatheory fuzzing for type checkers.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten, next_help_heading = "Options of `run`, the default command")]
    pub run: Run,
}

#[derive(Subcommand)]
pub enum Command {
    /// Test the properties on generated cases
    #[command(after_help = examples!("run --system coc --time 60s", "run --calculus sized --property confluence --cases 10000", "run --kernel fault:one-placeholder --fail-fast", "run --kernel-cmd 'python3 kernel.py' --system f", "run --checker 'coqc {}' --syntax coq", "run --time 8h --seed 7 --shard 0/4 --out shard-0"))]
    Run(Run),
    /// Type-check files
    #[command(after_help = examples!("check list.pts nat.elf", "check --system dhall --kernel both id.dhall", "check --derivation - < small.pts"))]
    Check(Check),
    /// Print the normal form of a file's term, or of each term that it checks
    #[command(after_help = examples!("eval factorial.lang", "eval --system star --fuel 1000000 paradox.pts"))]
    Eval(Eval),
    /// Print a file in the language of Coq, Agda, Dedukti or Dhall
    #[command(after_help = examples!("export list.pts --to coq > List.v"))]
    Export(crate::export::Export),
    /// Print a one-file client of the kernel protocol, or a kernel to start from
    #[command(after_help = examples!("client python > lemmafuzz_client.py", "client python --starter > kernel.py", "client javascript > lemmafuzz_client.cjs"))]
    Client(crate::client::Client),
    /// Compile the equations of a cs-fun file to `case`, as a cs-def file
    #[command(after_help = examples!("compile even.subtyping > cases.subtyping"))]
    Compile(crate::front::subtyping::compile::Compile),
    /// Print generated cases
    #[command(after_help = examples!("generate --system f --count 3 --size 20", "generate --system hat --near-miss --json", "generate --calculus lf --stats", "generate --syntax coq --near-miss --count 100 --out cases"))]
    Generate(Generate),
    /// Show a specification and its classes
    #[command(after_help = examples!("system u-minus", "system mine.pts --json"))]
    System(System),
    /// Show the calculi, systems, properties and planted faults
    #[command(after_help = examples!("list", "list --json"))]
    List(List),
    /// Run saved counterexamples again
    #[command(after_help = examples!("replay lemmafuzz-out", "replay regressions --kernel fast"))]
    Replay(Replay),
    /// Join the records of shards
    #[command(after_help = examples!("merge shard-0 shard-1 --out night"))]
    Merge(Merge),
    /// Render a record as a page, Markdown, JUnit XML, JSON or text
    #[command(after_help = examples!("report night --format html > night.html", "report night --format markdown --baseline last-night"))]
    Report(Report),
    /// Turn the artifacts of a fuzz target into shrunk counterexamples
    #[command(after_help = examples!("triage properties-pts fuzz/artifacts/properties-pts --out night"))]
    Triage(Triage),
    /// Print a script that completes commands, flags and names in a shell
    #[command(after_help = examples!("completions bash > ~/.local/share/bash-completion/completions/lemmafuzz", "completions zsh > ~/.zfunc/_lemmafuzz", "completions fish > ~/.config/fish/completions/lemmafuzz.fish"))]
    Completions(Completions),
    #[command(hide = true)]
    Probe(Probe),
}

#[derive(Args)]
pub struct Run {
    /// Only this calculus; may be repeated
    #[arg(long, value_name = "C", value_delimiter = ',')]
    pub calculus: Vec<String>,
    /// Only this system, by name or as a file with a header; may be repeated
    #[arg(long, value_name = "S")]
    pub system: Vec<String>,
    /// Only this property; may be repeated
    #[arg(long, value_name = "P", value_delimiter = ',')]
    pub property: Vec<String>,
    /// The number of cases for each system
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub cases: Option<u64>,
    /// How long to run, such as 60s or 8h [default: 10s, unless --cases or --exhaustive is given]
    #[arg(long, value_parser = duration)]
    pub time: Option<Duration>,
    /// The most time for shrinking one failure; 0s turns shrinking off [default: half of what is left of --time]
    #[arg(long, value_name = "TIME", value_parser = duration_or_zero)]
    pub shrink_time: Option<Duration>,
    /// The number of nodes that a case aims at
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE, value_parser = size)]
    pub size: usize,
    /// Every term of up to N nodes, well typed or not, in place of random ones
    #[arg(long, value_name = "N", value_parser = size, conflicts_with = "size")]
    pub exhaustive: Option<usize>,
    /// The seed [default: a new one each time, but 0 with --shard]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Run share I of N of the cases, with I from 0
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
    /// Test each lemma even in systems that do not meet its hypotheses
    #[arg(long)]
    pub ignore_hypotheses: bool,
    /// Stop at the first failure
    #[arg(long)]
    pub fail_fast: bool,
    #[command(flatten)]
    pub kernel: KernelUnderTest,
    /// Leave a feature out of every request, such as shadowing or let; `list` shows them
    #[arg(long, value_name = "F", value_delimiter = ',')]
    pub avoid: Vec<String>,
    /// A counterexample to a known bug, or a folder of them. The same bug again is counted apart, and fails no run
    #[arg(long, value_name = "PATH")]
    pub known: Vec<PathBuf>,
    /// The folder for campaign.json and the counterexamples [default: lemmafuzz-out, once something is found]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// A name for the campaign in reports, such as a commit
    #[arg(long, value_name = "TEXT")]
    pub label: Option<String>,
    /// An earlier record, to say what is new, fixed and still failing
    #[arg(long, value_name = "RECORD")]
    pub baseline: Option<PathBuf>,
    /// Print the table of every property, as --system and --property do
    #[arg(long)]
    pub full: bool,
    /// Print the record in place of the table
    #[arg(long)]
    pub json: bool,
}

/// How to read a file.
#[derive(Args)]
pub struct Reading {
    /// The calculus [default: by the system, the header or the extension]
    #[arg(long, value_name = "C")]
    pub calculus: Option<String>,
    /// The system, by name or as a file with a header [default: the file's header, or coc]
    #[arg(long, value_name = "S")]
    pub system: Option<String>,
    /// The kernel [default: fast, or reference where the system needs it]
    #[arg(long)]
    pub kernel: Option<Kernels>,
    /// The steps that one claim may take
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Kernels {
    Fast,
    Reference,
    Both,
}

#[derive(Args)]
pub struct Check {
    /// The files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    /// Print the reference's derivation of each claim, or the first step that fails
    #[arg(long)]
    pub derivation: bool,
}

#[derive(Args)]
pub struct Eval {
    /// The file, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Generate {
    /// The calculus [default: the system's]
    #[arg(long, value_name = "C")]
    pub calculus: Option<String>,
    /// The system, by name or as a file with a header [default: coc, or the calculus's first]
    #[arg(long, value_name = "S")]
    pub system: Option<String>,
    /// The number of cases [default: 10, or 2000 with --stats]
    #[arg(long, value_name = "N")]
    pub count: Option<u64>,
    /// The number of nodes that a case aims at
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE, value_parser = size)]
    pub size: usize,
    /// The seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Near misses in place of well-typed cases
    #[arg(long)]
    pub near_miss: bool,
    /// Print figures about the cases in place of the cases
    #[arg(long)]
    pub stats: bool,
    /// Print JSON, a line for each case
    #[arg(long)]
    pub json: bool,
    /// Write each case as the file that `run --checker` would, in this syntax
    #[arg(long, value_name = "S", conflicts_with_all = ["json", "stats"])]
    pub syntax: Option<String>,
    /// Write a file for each case into DIR/accept, DIR/reject or DIR/either, by what a checker must do with it
    #[arg(long, value_name = "DIR", conflicts_with_all = ["json", "stats"])]
    pub out: Option<PathBuf>,
    /// With --syntax or --out, what the checker has beyond the basics, such as eta
    #[arg(long, value_name = "F", value_delimiter = ',')]
    pub features: Vec<String>,
    /// Leave a feature out of every case, such as shadowing or let
    #[arg(long, value_name = "F", value_delimiter = ',')]
    pub avoid: Vec<String>,
}

#[derive(Args)]
pub struct System {
    /// A name, or a file with a header
    #[arg(value_name = "S")]
    pub system: String,
    /// The calculus [default: the system's]
    #[arg(long, value_name = "C")]
    pub calculus: Option<String>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct List {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Replay {
    /// Counterexamples, or folders to search for them. Each is run with the kernel that found it, unless one is given
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub kernel: KernelUnderTest,
    /// Leave a feature out of every request
    #[arg(long, value_name = "F", value_delimiter = ',')]
    pub avoid: Vec<String>,
    /// A counterexample to a known bug, or a folder of them. One that shows the same bug does not count as failing
    #[arg(long, value_name = "PATH")]
    pub known: Vec<PathBuf>,
    /// Accepted so that one set of flags serves `run` too; nothing is shrunk
    #[arg(long, value_name = "TIME", value_parser = duration_or_zero, hide = true)]
    pub shrink_time: Option<Duration>,
    /// Run them with the kernel of the record in this folder, and add the results to that record
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub patience: Patience,
}

#[derive(Args)]
pub struct Patience {
    /// How long a built-in kernel may take over one counterexample before that counts as a hang
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = duration)]
    pub hang_after: Duration,
}

#[derive(Args)]
pub struct Merge {
    /// The record of each shard, or its folder
    #[arg(required = true, value_name = "RECORD")]
    pub records: Vec<PathBuf>,
    /// The folder for the joined campaign.json and the counterexamples
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Go on if shards are missing. The record and its reports say which
    #[arg(long)]
    pub partial: bool,
    /// Print the record in place of the table
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Report {
    /// A campaign.json, its folder, or - for standard input
    pub record: PathBuf,
    /// The form of the report, which goes to standard output
    #[arg(long, default_value = "terminal", value_parser = format())]
    pub format: Format,
    /// An earlier record, to say what is new, fixed and still failing
    #[arg(long, value_name = "RECORD")]
    pub baseline: Option<PathBuf>,
}

#[derive(Args)]
pub struct Triage {
    /// The fuzz target, such as properties-pts
    pub target: String,
    /// Its artifacts, or folders of them
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The kernel that was fuzzed: `fast` or `fault:NAME` [default: the record's, or fast]
    #[arg(long)]
    pub kernel: Option<String>,
    /// The folder whose record gets the findings. One is begun if there is none [default: a new record in lemmafuzz-out]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// What libFuzzer printed under -fork, for the figures in the record
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
    #[command(flatten)]
    pub patience: Patience,
}

#[derive(Args)]
pub struct Completions {
    /// The shell
    pub shell: clap_complete::Shell,
}

/// The other end of `probe::Prober`.
#[derive(Args)]
pub struct Probe {
    pub kernel: String,
    #[command(flatten)]
    pub patience: Patience,
    #[arg(long)]
    pub only_draw: bool,
}

fn format() -> impl TypedValueParser<Value = Format> {
    let names = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()));
    names.try_map(|name| Format::ALL.iter().copied().find(|it| it.name() == name).ok_or(name))
}

const NO_DURATION: &str = "expected a length of time, such as 500ms, 60s, 10m or 8h";

fn duration_or_zero(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.or_else(|| humantime::parse_duration(text).ok()).ok_or(NO_DURATION)
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    Some(duration_or_zero(text)?).filter(|duration| !duration.is_zero()).ok_or(NO_DURATION)
}

fn size(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|size| (1..=MAX_SIZE).contains(size))
        .ok_or_else(|| format!("expected a number from 1 to {MAX_SIZE}"))
}

fn shard(text: &str) -> Result<Shard, String> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse::<u32>().ok()?, count.parse::<u32>().ok()?)));
    let (index, count) = numbers
        .filter(|&(index, count)| index < count && u64::from(count) <= Shard::MAX)
        .ok_or_else(|| {
            format!("expected I/N, with I from 0 to N - 1 and N up to {}", Shard::MAX)
        })?;
    Ok(Shard { index: index.into(), count: count.into() })
}
