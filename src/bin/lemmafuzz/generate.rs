//! `lemmafuzz generate`

use crate::arguments::Generate;
use crate::input::system_choice;
use crate::output::{Exit, complain, print};
use lemmafuzz::CALCULI;
use lemmafuzz_adapters::Notation;
use lemmafuzz_campaign::kernel::Pool;
use lemmafuzz_campaign::{Error, KernelChoice, Sample, Selection, Setup, Target, case_seed};
use lemmafuzz_gen::{Choices, Statistics};
use serde_json::json;
use std::fs;

/// How often in a row the generator may give up before the system is taken to have no cases.
const PATIENCE: u64 = 1000;

/// The folders of `--out`, by whether a checker must accept their files.
const FOLDERS: [(Option<bool>, &str); 3] =
    [(Some(true), "accept"), (Some(false), "reject"), (None, "either")];

pub fn generate(arguments: &Generate) -> Result<Exit, Error> {
    let writes_files = arguments.syntax.is_some() || arguments.out.is_some();
    let notation = Notation::new(CALCULI, arguments.syntax.as_deref(), &arguments.features)?;
    let notation = writes_files.then_some(notation);
    let target = &target(arguments, notation.as_ref())?;
    for path in arguments.out.iter().flat_map(|out| FOLDERS.map(|(_, folder)| out.join(folder))) {
        fs::create_dir_all(&path).map_err(Error::io("create", &path))?;
    }
    let count = arguments.count.unwrap_or(if arguments.stats { 2000 } else { 10 });
    let mut statistics = Statistics::new(target.expected_rules());
    let (mut made, mut attempt, mut last) = (0, 0, 0);
    while made < count {
        if attempt - last > PATIENCE {
            complain(&format!(
                "the generator gave up {PATIENCE} times in a row: the system may have no derivable judgment"
            ));
            return Ok(Exit::NoAnswer);
        }
        let seed =
            case_seed(arguments.seed, target.calculus(), target.system(), arguments.size, attempt);
        attempt += 1;
        let Some(sample) = target.draw(Choices::seeded(seed), arguments.size, arguments.near_miss)
        else {
            statistics.give_up();
            continue;
        };
        if arguments.stats {
            sample.count(&mut statistics);
        } else if let Some(notation) = &notation {
            let Some(file) = File::of(&sample, notation) else { continue };
            if !file.deliver(arguments, made)? {
                break;
            }
        } else {
            // A line of JSON states a verdict, so a case that the reference cannot decide is left out.
            let Some(text) =
                (if arguments.json { sample.json() } else { Some(sample.source() + "\n") })
            else {
                continue;
            };
            if !print(&text)? {
                break;
            }
        }
        (made, last) = (made + 1, attempt);
    }
    if arguments.stats {
        print(&if arguments.json { to_json(&statistics) } else { statistics.to_string() })?;
    }
    Ok(Exit::Success)
}

/// The system that the flags choose. With a notation, its kernel is a checker of that.
fn target(arguments: &Generate, notation: Option<&Notation>) -> Result<Target, Error> {
    let mut systems = Vec::from_iter(arguments.system.as_deref().map(system_choice).transpose()?);
    let kernel = notation.map(|it| KernelChoice::External(Pool::new(it.clone())));
    if systems.is_empty() && kernel.is_none() {
        let name = arguments.calculus.as_deref();
        let calculus = name.map_or(Ok(CALCULI.0[0]), |name| CALCULI.calculus(name))?;
        systems.push((calculus.main_system)().into());
    }
    let setup = Setup { avoid: arguments.avoid.clone(), ..kernel.unwrap_or_default().into() };
    let calculi = Vec::from_iter(arguments.calculus.clone());
    let targets = Selection { calculi, systems, setup, custom: None }.targets(CALCULI)?;
    targets.into_iter().next().ok_or_else(|| Error::Usage("the calculus has no system".to_owned()))
}

/// A case as a checker gets it.
struct File {
    text: String,
    extension: String,
    folder: &'static str,
}

impl File {
    /// Nothing if the syntax cannot state the case, or the reference cannot decide it.
    fn of(sample: &Sample, notation: &Notation) -> Option<Self> {
        let request = sample.requests().into_iter().next()?;
        let syntax = notation.syntax(&request.question.greeting()).ok()?;
        let (_, folder) = FOLDERS.into_iter().find(|(it, _)| *it == request.expectation.holds())?;
        let text = syntax.write(&*request.question)?;
        Some(Self { text, extension: syntax.extension().to_owned(), folder })
    }

    /// Saves or prints it. Returns whether more is wanted.
    fn deliver(self, arguments: &Generate, number: u64) -> Result<bool, Error> {
        let Some(out) = &arguments.out else { return print(&self.text) };
        // The name says how the case was made, so that several commands can fill one folder. It has only letters and
        // digits, so that Coq and Agda both take it for the name of a module.
        let kind = if arguments.near_miss { "Miss" } else { "Case" };
        let name = format!("{kind}{number:05}Seed{}.{}", arguments.seed, self.extension);
        let path = out.join(self.folder).join(name);
        fs::write(&path, self.text).map_err(Error::io("write", &path))?;
        Ok(true)
    }
}

fn to_json(statistics: &Statistics) -> String {
    let shares: serde_json::Map<_, _> =
        statistics.shares().map(|(name, share)| (name.to_owned(), share.into())).collect();
    let (cases, gave_up, mean_size) =
        (statistics.cases(), statistics.gave_up(), statistics.mean_size());
    json!({"cases": cases, "gave_up": gave_up, "mean_size": mean_size, "shares": shares, "rules": statistics.rules()}).to_string()
}
