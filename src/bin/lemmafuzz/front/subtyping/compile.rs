//! `lemmafuzz compile`: from the equations of `cs-fun` to the `case` of `cs-def`.

use super::claims::Session;
use crate::front::reporter::MAX_OUTPUT;
use crate::front::sized::claims::unread;
use crate::front::{Job, Options, Reporter, Stop};
use crate::input::Source;
use crate::output::{Exit, complain, print};
use lemmafuzz_properties::Error;
use lemmafuzz_reference::sized::DEFAULT_FUEL;
use lemmafuzz_reference::subtyping::compile::{Specializer, translate};
use lemmafuzz_reference::subtyping::environment::{Flaw, well_typed};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::sized::{Term, Type};
use lemmafuzz_syntax::subtyping::{ClaimKind, Scope, System, header, parse};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Compile {
    /// The file, or - for standard input
    file: PathBuf,
    /// One body for all the types of a function, as Frade 2003 prints it; the result may be ill typed
    #[arg(long)]
    printed: bool,
    /// The steps that one claim, and the compiler, may take
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
}

pub fn compile(arguments: &Compile) -> Result<Exit, Error> {
    let source = &Source::read(&arguments.file)?;
    let options = &Options { job: Job::Prepare, fuel: arguments.fuel, ..Options::default() };
    let report = Reporter { source, options };
    let refuse =
        |reason| Err(Error::Usage(format!("{} cannot be compiled: {reason}", source.name)));
    if header(&source.text).is_some_and(|system| system != System::Fun) {
        return refuse("only `cs-fun` has equations");
    }
    let file = match parse(&source.text, Some(System::Fun)) {
        Ok(file) => file,
        Err(error) => return Ok(Stop::exit(Err(unread(report, &error)))),
    };
    if file
        .claims
        .iter()
        .any(|it| matches!(it.kind, ClaimKind::Signature(false) | ClaimKind::Environment(false)))
    {
        return refuse("it rejects its own declarations");
    }
    let mut session = Session::new(report, &file);
    let exit = Stop::exit(session.run().map(drop));
    if exit != Exit::Success {
        return Ok(exit);
    }
    let (compiler, fuel) = (Specializer::new(&session.scope), &mut report.fuel(DEFAULT_FUEL));
    let typist = |scope: &Scope, term: &Term, ty: &Type| session.judge(scope, term, Some(ty));
    let target = if arguments.printed {
        translate(&file.scope, fuel).ok()
    } else {
        compiler.scope(&typist, fuel).ok()
    };
    let Some(target) = target.map(|it| it.with_context(Vec::new())) else {
        complain(&format!(
            "error: {}: no answer: the compiler ran out of fuel; --fuel sets it",
            source.name
        ));
        return Ok(Exit::NoAnswer);
    };
    let (mut text, mut typings, mut printer) =
        (target.to_string(), session.typings.iter(), target.printer());
    for claim in &file.claims {
        let mut show = |term: &Term| match typings.next().filter(|_| !arguments.printed) {
            Some(typing) => printer.term(&compiler.term(term, typing)),
            None => printer.term(term),
        };
        text += &match &claim.kind {
            ClaimKind::Declare(name, ty, None) => format!("assume {name} : {ty};\n"),
            ClaimKind::Declare(name, ty, Some(it)) => {
                format!("def {name} : {ty} = {};\n", show(&it.term))
            }
            ClaimKind::Judge(it, Some(ty), true) => format!("check {} : {ty};\n", show(&it.term)),
            ClaimKind::Judge(it, None, true) => format!("check {};\n", show(&it.term)),
            _ => continue,
        };
        if let ClaimKind::Declare(name, ..) = &claim.kind {
            printer.bind(name);
        }
    }
    if text.len() > MAX_OUTPUT {
        return refuse("the result is past the limit on the size of a file");
    }
    print(&text)?;
    Ok(match well_typed(&target, &|scope, term, ty| typist(scope, term, ty).map(drop)) {
        Ok(()) => Exit::Success,
        Err(Flaw::Found { message, .. }) => {
            complain(&format!(
                "error: {}: in the translation, {}",
                source.name,
                printable(&message)
            ));
            Exit::Failure
        }
        Err(Flaw::OutOfFuel) => {
            complain(&format!(
                "error: {}: no answer on whether the translation is well typed",
                source.name
            ));
            Exit::NoAnswer
        }
    })
}
