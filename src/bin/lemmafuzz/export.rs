//! `lemmafuzz export`

use crate::front::pts::read;
use crate::front::{Abort, Options, Reporter, inductive};
use crate::input::{Source, system_choice};
use crate::output::{Exit, complain, print};
use clap::{Args, ValueEnum};
use lemmafuzz_adapters::Language;
use lemmafuzz_campaign::Error;
use std::path::PathBuf;

#[derive(Args)]
pub struct Export {
    /// A file of a pure type system, or of `inductive` for lean-export, or - for standard input
    file: PathBuf,
    /// The language
    #[arg(long)]
    to: Target,
    /// The system, by name or as a file with a header [default: the file's header, or coc]
    #[arg(long, value_name = "S")]
    system: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Coq,
    Agda,
    #[value(alias = "kontroli")]
    Dedukti,
    Dhall,
    LeanExport,
}

pub fn export(arguments: &Export) -> Result<Exit, Error> {
    let system = arguments.system.as_deref().map(system_choice).transpose()?;
    let source = Source::read(&arguments.file)?;
    let options = &Options { system, ..Options::default() };
    let report = Reporter { source: &source, options };
    let language = match arguments.to {
        Target::Coq => Language::Coq,
        Target::Agda => Language::Agda,
        Target::Dedukti => Language::Dedukti,
        Target::Dhall => Language::Dhall,
        Target::LeanExport => return Ok(Abort::exit(inductive::write_export(report))),
    };
    let file = match read(report) {
        Ok(file) => file,
        Err(stop) => return Ok(Abort::exit(Err(stop))),
    };
    let text = lemmafuzz_adapters::export(&file, language);
    print(&text.map_err(|error| Error::Usage(format!("{}: {error}", source.name)))?)?;
    if let Some(gap) = language.lacks(&file.system) {
        complain(&format!("note: {gap}, so what is well typed here may be ill typed there"));
    }
    Ok(Exit::Success)
}
