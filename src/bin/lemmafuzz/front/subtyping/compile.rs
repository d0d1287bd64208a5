//! `lemmafuzz compile`: from the equations of `cs-fun` to the `case` of `cs-def`.

use crate::front::algebraic::unreadable;
use crate::front::reporter::MAX_OUTPUT;
use crate::front::{Abort, Options, Purpose, Reporter};
use crate::input::Source;
use crate::output::{Exit, complain, print};
use lemmafuzz_campaign::Error;
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_reference::subtyping::DEFAULT_FUEL;
use lemmafuzz_reference::subtyping::compile::{Specializer, translate};
use lemmafuzz_reference::subtyping::environment::{Flaw, well_typed};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::algebraic::{Term, Type};
use lemmafuzz_syntax::subtyping::{ClaimKind, Claims, Scope, System, header};
use std::path::PathBuf;

/// The largest file that is compiled. The source and the result are both in memory as terms.
const MAX_SOURCE: usize = 16 << 20;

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
    let options =
        &Options { purpose: Purpose::Prepare, fuel: arguments.fuel, ..Options::default() };
    Ok(Abort::exit(
        Compiler { report: Reporter { source, options }, printed: arguments.printed }.run(),
    ))
}

struct Compiler<'a> {
    report: Reporter<'a>,
    printed: bool,
}

impl Compiler<'_> {
    fn refuse(&self, reason: &str) -> Abort {
        self.report.refuse(&format!("cannot be compiled: {reason}"))
    }

    fn fail(&self, exit: Exit, message: &str) -> Abort {
        complain(&format!("error: {}: {}", self.report.source.name, printable(message)));
        Abort::Shown(exit)
    }

    fn no_answer(&self) -> Abort {
        self.fail(Exit::NoAnswer, "no answer: the compiler ran out of fuel; --fuel sets it")
    }

    fn claims(&self) -> Result<Claims<'_>, Abort> {
        Claims::new(&self.report.source.text, Some(System::Fun))
            .map_err(|it| unreadable(self.report, it))
    }

    fn kernel(&self, scope: &Scope) -> fast::Kernel {
        fast::Kernel::new(scope.clone(), self.report.fuel(fast::DEFAULT_FUEL))
    }

    fn run(&self) -> Result<(), Abort> {
        let text = &self.report.source.text;
        if header(text).is_some_and(|system| system != System::Fun) {
            return Err(self.refuse("only `cs-fun` has equations"));
        } else if text.len() > MAX_SOURCE {
            return Err(
                self.refuse(&format!("it is larger than the limit of {} MiB", MAX_SOURCE >> 20))
            );
        }
        super::run_in(self.report, Some(System::Fun))?;
        let (target, text) = self.translate()?;
        if text.len() > MAX_OUTPUT {
            return Err(self.refuse("the result is past the limit on the size of a file"));
        }
        print(&text)?;
        let kernel = self.kernel(&target);
        match well_typed(&target, &|scope, term, ty| {
            kernel.check_in(&scope.context, term, Some(ty)).map(drop)
        }) {
            Ok(()) => Ok(()),
            Err(Flaw::Found { message, .. }) => {
                Err(self.fail(Exit::Failure, &format!("in the translation, {message}")))
            }
            Err(Flaw::OutOfFuel) => {
                Err(self.fail(Exit::NoAnswer, "no answer on whether the translation is well typed"))
            }
        }
    }

    /// The declarations in `cs-def`, and the whole file. Precondition: its claims hold.
    fn translate(&self) -> Result<(Scope, String), Abort> {
        // The new names of functions must not be those of variables.
        let (claims, mut context) = (self.claims()?, Vec::new());
        let declared = claims.scope().clone();
        for claim in claims.flatten() {
            match claim.kind {
                ClaimKind::Signature(false) | ClaimKind::Environment(false) => {
                    return Err(self.refuse("it rejects its own declarations"));
                }
                ClaimKind::Assume(name, ty) | ClaimKind::Define(name, _, ty) => {
                    context.push((name, ty))
                }
                _ => {}
            }
        }
        let (whole, kernel) = (declared.with_context(context), self.kernel(&declared));
        let (compiler, fuel) = (Specializer::new(&whole), &mut self.report.fuel(DEFAULT_FUEL));
        let typist = |scope: &Scope, term: &Term, ty: &Type| {
            kernel.certify_in(&scope.context, term, Some(ty))
        };
        let target = match self.printed {
            true => translate(&declared, fuel).ok(),
            false => compiler.scope(&typist, fuel).ok(),
        };
        let target = target.ok_or_else(|| self.no_answer())?.with_context(Vec::new());
        let (mut text, mut printer) = (target.to_string(), target.printer());
        for claim in self.claims()?.flatten() {
            let context = &whole.context[..printer.depth()];
            let mut show = |term: &Term, ty: Option<&Type>| match self.printed {
                true => Ok(printer.term(term)),
                false => (kernel.certify_in(context, term, ty))
                    .map(|typing| printer.term(&compiler.term(term, &typing)))
                    .map_err(|_| self.no_answer()),
            };
            text += &match &claim.kind {
                ClaimKind::Assume(name, ty) => format!("assume {name} : {ty};\n"),
                ClaimKind::Define(name, it, ty) => {
                    format!("def {name} : {ty} = {};\n", show(&it.term, Some(ty))?)
                }
                ClaimKind::Judge(it, Some(ty), true) => {
                    format!("check {} : {ty};\n", show(&it.term, Some(ty))?)
                }
                ClaimKind::Judge(it, None, true) => format!("check {};\n", show(&it.term, None)?),
                _ => continue,
            };
            if let ClaimKind::Assume(name, _) | ClaimKind::Define(name, ..) = &claim.kind {
                printer.bind(name);
            }
        }
        Ok((target, text))
    }
}
