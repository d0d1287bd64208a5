//! `lemmafuzz completions`

use crate::arguments::{Arguments, Completions};
use crate::output::{Exit, print};
use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, CommandFactory};
use lemmafuzz::CALCULI;
use lemmafuzz_adapters::TOOLS;
use lemmafuzz_campaign::Error;
use std::collections::BTreeSet;

pub fn completions(arguments: &Completions) -> Result<Exit, Error> {
    let mut script = Vec::new();
    let mut command = offering_names(Arguments::command());
    clap_complete::generate(arguments.shell, &mut command, "lemmafuzz", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|_| Exit::Success)
}

/// The real parser takes any text for these flags, so that it can suggest the nearest name, or read a file.
fn offering_names(command: Command) -> Command {
    let offer = |argument: Arg| match names(argument.get_id().as_str()) {
        Some(names) if argument.get_possible_values().is_empty() => {
            argument.value_parser(PossibleValuesParser::new(names))
        }
        _ => argument,
    };
    command.mut_args(offer).mut_subcommands(offering_names)
}

fn names(flag: &str) -> Option<BTreeSet<String>> {
    let all = CALCULI.0.iter();
    Some(match flag {
        "calculus" => all.map(|it| it.name.to_owned()).collect(),
        "system" => all.flat_map(|it| (it.systems)()).map(String::from).collect(),
        "property" => all.flat_map(|it| (it.properties)()).map(|it| it.name.to_owned()).collect(),
        "avoid" => all.flat_map(|it| it.features).map(|&it| it.to_owned()).collect(),
        "kernel" => {
            let planted = CALCULI.faults().into_iter().map(|fault| format!("fault:{}", fault.name));
            ["fast", "plain"].into_iter().chain(TOOLS).map(String::from).chain(planted).collect()
        }
        _ => return None,
    })
}
