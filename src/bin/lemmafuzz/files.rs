//! `lemmafuzz check`, `eval` and `system`: each finds the calculus and hands over to its front end.

use crate::arguments::{Check, Eval, Reading, System};
use crate::front::lf::signature;
use crate::front::{Abort, Front, Options, Purpose, Reporter, front, inductive};
use crate::input::{Source, system_choice};
use crate::output::{Exit, print};
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::Error;
use std::path::{Path, PathBuf};

pub fn check(arguments: &Check) -> Result<Exit, Error> {
    let options = Options { derivation: arguments.derivation, ..options(&arguments.reading)? };
    run_all(&arguments.reading, &options, &arguments.files)
}

pub fn eval(arguments: &Eval) -> Result<Exit, Error> {
    let options = Options { purpose: Purpose::Evaluate, ..options(&arguments.reading)? };
    run_all(&arguments.reading, &options, std::slice::from_ref(&arguments.file))
}

/// Each file stands alone, but for those of Twelf that follow one another.
fn run_all(reading: &Reading, options: &Options, paths: &[PathBuf]) -> Result<Exit, Error> {
    let may_be_twelf = reading.calculus.as_deref().is_none_or(|name| name == "lf");
    let is_twelf = |path: &PathBuf| may_be_twelf && signature::is_twelf(path);
    let groups = paths.chunk_by(|one, next| is_twelf(one) && is_twelf(next));
    let exits = groups.map(|group| match is_twelf(&group[0]) {
        true => signature::run(group, options).unwrap_or_else(|error| Exit::of_error(&error)),
        false => Abort::exit(run(reading, options, &group[0])),
    });
    Ok(exits.max().unwrap_or(Exit::Success))
}

fn run(reading: &Reading, options: &Options, path: &Path) -> Result<(), Abort> {
    if inductive::is_export(path) {
        return inductive::run_export(path, options);
    }
    let source = &Source::read(path)?;
    (front_for(reading, options, source)?.run)(Reporter { source, options })
}

pub fn system(arguments: &System) -> Result<Exit, Error> {
    let system = system_choice(&arguments.system)?;
    let calculus = match &arguments.calculus {
        Some(name) => CALCULI.calculus(name)?,
        None => CALCULI.owner(CALCULI.0, &system)?,
    };
    print(&(front(calculus.name)?.describe)(&system, arguments.json)?)?;
    Ok(Exit::Success)
}

fn options(reading: &Reading) -> Result<Options, Error> {
    let system = reading.system.as_deref().map(system_choice).transpose()?;
    Ok(Options { system, kernels: reading.kernel, fuel: reading.fuel, ..Options::default() })
}

fn front_for(
    reading: &Reading,
    options: &Options,
    source: &Source,
) -> Result<&'static Front, Error> {
    let calculus = match (&reading.calculus, CALCULI.by_extension(&source.name), &options.system) {
        (Some(name), ..) => CALCULI.calculus(name)?,
        (None, Some(calculus), _) if calculus.name != "pts" => calculus,
        (None, _, Some(system)) => CALCULI.owner(CALCULI.0, system)?,
        (None, _, None) => CALCULI.by_header(&source.text),
    };
    front(calculus.name)
}
