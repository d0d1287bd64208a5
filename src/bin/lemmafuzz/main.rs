//! The command line.

mod arguments;
mod client;
mod completions;
mod export;
mod files;
mod front;
mod generate;
mod input;
mod kernels;
mod list;
mod merge;
mod output;
mod probe;
mod replay;
mod report;
mod run;
mod triage;

use arguments::{Arguments, Command};
use clap::Parser;
use output::Exit;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let exit = match arguments.command.unwrap_or(Command::Run(arguments.run)) {
        Command::Run(arguments) => run::run(&arguments),
        Command::Check(arguments) => files::check(&arguments),
        Command::Eval(arguments) => files::eval(&arguments),
        Command::Export(arguments) => export::export(&arguments),
        Command::Client(arguments) => client::client(&arguments),
        Command::Compile(arguments) => front::subtyping::compile::compile(&arguments),
        Command::Generate(arguments) => generate::generate(&arguments),
        Command::System(arguments) => files::system(&arguments),
        Command::List(arguments) => list::list(&arguments),
        Command::Replay(arguments) => probe::on_large_stack(|| replay::replay(&arguments)),
        Command::Merge(arguments) => merge::merge(&arguments),
        Command::Report(arguments) => report::report(&arguments),
        Command::Triage(arguments) => probe::on_large_stack(|| triage::triage(&arguments)),
        Command::Completions(arguments) => completions::completions(&arguments),
        Command::Probe(arguments) => probe::on_large_stack(|| probe::serve(&arguments)),
    };
    exit.unwrap_or_else(|error| Exit::of_error(&error)).into()
}
