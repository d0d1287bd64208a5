//! Files of `inductive`: the readable notation, and Lean's exports.

use super::driver::{self, Role, Session, Statement, Subject};
use super::reporter::MAX_OUTPUT;
use super::verdict::{Answers, PerKernel};
use super::{Abort, Diagnostic, Front, Options, Purpose, Reporter};
use crate::arguments::Kernels;
use crate::output::{Exit, complain, print};
use lemmafuzz_campaign::{Error, SystemChoice};
use lemmafuzz_fast::inductive::{self as fast, Stopped};
use lemmafuzz_properties::inductive::{SYSTEM, require_system};
use lemmafuzz_reference::inductive::{self as reference, Rule, Verdict};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::inductive::{
    Condition, Declaration, Doubt, Export, Failure, File, Item, TypeError, parse,
};
use lemmafuzz_syntax::{Fuel, Line, OutOfFuel, Span};
use std::num::NonZero;
use std::ops::Range;
use std::path::Path;

pub const FRONT: Front = Front { calculus: "inductive", run, describe };

fn describe(system: &SystemChoice, json: bool) -> Result<String, Error> {
    require_system(system)?;
    let rules = Rule::ALL.map(|(_, name)| name);
    let conditions = Vec::from_iter(Condition::ALL.iter().map(|condition| condition.text()));
    let doubts = Vec::from_iter(Doubt::ALL.iter().map(|doubt| doubt.text()));
    if json {
        return Ok(serde_json::json!({ "name": SYSTEM, "rules": rules, "conditions": conditions, "either": doubts }).to_string());
    }
    let (rules, conditions, doubts) =
        (rules.join(", "), conditions.join("\n  "), doubts.join("\n  "));
    Ok(format!(
        "system {SYSTEM};\n\nRules of equality: {rules}.\n\nSide conditions:\n  {conditions}\n\nCorrect kernels may differ where:\n  {doubts}"
    ))
}

/// Where each kernel that is in use stops, if it does.
fn verdicts(export: &Export, options: &Options) -> PerKernel<Result<(), Stopped>> {
    let (chosen, fuel) = (options.kernels.unwrap_or(Kernels::Fast), |default| {
        options.fuel.map_or(default, Fuel::new)
    });
    let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
    let fast = (chosen != Kernels::Reference)
        .then(|| fast::check(export, fuel(fast::DEFAULT_FUEL), threads));
    let reference = (chosen != Kernels::Fast).then(|| {
        let mut kernel = reference::Kernel::new(Fuel::new(0));
        export.expand().chunks(1).enumerate().try_for_each(|(declaration, next)| {
            kernel.refuel(fuel(reference::DEFAULT_FUEL));
            let stopped = |failure| Stopped { declaration, failure };
            match (kernel.judge(next).map_err(|out_of_fuel| stopped(out_of_fuel.into()))?, &fast) {
                // Where correct kernels may differ, these two do not disagree.
                (Verdict::Either { .. }, Some(Err(own))) if own.declaration == declaration => {
                    Err(own.clone())
                }
                (Verdict::Either { .. }, Some(_)) => Ok(()),
                (verdict, _) => verdict.error().map_or(Ok(()), |error| {
                    Err(stopped(Failure::Rejected(Box::new(error.clone()))))
                }),
            }
        })
    });
    PerKernel { fast, reference }
}

/// Whether the file's name is that of an export.
pub fn is_export(path: &Path) -> bool {
    [".ndjson", ".ndjson.gz"].iter().any(|extension| path.to_string_lossy().ends_with(extension))
}

/// Reads an export as a stream, so that the limit on other files does not apply.
pub fn read_export(path: &Path) -> Result<Export, Error> {
    let name = printable(&path.display().to_string());
    let file = std::fs::File::open(path).map_err(Error::io("read", &name))?;
    Export::read(file).map_err(|error| Error::Usage(format!("{name}, {error}")))
}

/// `check` on a file for which [`is_export`] holds.
pub fn run_export(path: &Path, options: &Options) -> Result<(), Abort> {
    check_export(&printable(&path.display().to_string()), &read_export(path)?, options)
}

/// `export --to lean-export`. Nothing is checked, so an invalid file gives an invalid export.
pub fn write_export(report: Reporter<'_>) -> Result<(), Abort> {
    report.options.system.as_ref().map(require_system).transpose()?;
    let file = parse(&report.source.text).map_err(|error| report.unreadable(error))?;
    let declarations = reference::elaborate(&file.case, reference::DEFAULT_FUEL)
        .map_err(|_| report.refuse("has types whose recursors take too long to derive"))?;
    Ok(print(&Export::new(&declarations).to_string()).map(drop)?)
}

fn check_export(name: &str, export: &Export, options: &Options) -> Result<(), Abort> {
    options.system.as_ref().map(require_system).transpose()?;
    if options.purpose == Purpose::Evaluate || options.derivation {
        return Err(Error::Usage(format!("{name} is an export, which can only be checked")).into());
    }
    let PerKernel { fast, reference } = verdicts(export, options);
    let position =
        |verdict: &Result<(), Stopped>| verdict.as_ref().err().map(|stopped| stopped.declaration);
    let do_agree = fast
        .as_ref()
        .zip(reference.as_ref())
        .is_none_or(|(fast, reference)| position(fast) == position(reference));
    let stops = [("fast", fast), ("reference", reference)]
        .into_iter()
        .filter_map(|(kernel, verdict)| Some((kernel, verdict?.err()?)));
    let Some((kernel, Stopped { declaration, failure })) =
        stops.min_by_key(|(_, stopped)| stopped.declaration)
    else {
        let count = export.declarations().len();
        let skipped =
            export.declarations().iter().filter(|declaration| !declaration.is_safe()).count();
        let note = if skipped > 0 {
            format!(", and {skipped} unsafe or partial ones are skipped")
        } else {
            String::new()
        };
        let checked = if count - skipped == 1 {
            "1 declaration is".to_owned()
        } else {
            format!("{} declarations are", count - skipped)
        };
        return Ok(print(&format!("{name}: {checked} valid{note}")).map(drop)?);
    };
    let Failure::Rejected(error) = failure else {
        let constant = export.declarations()[declaration]
            .headers()
            .first()
            .map(|header| export.name(header.name));
        let constant = constant.as_ref().map_or("", |constant| constant.as_str());
        complain(&format!(
            "error: {name}: no answer: the {kernel} kernel ran out of fuel in `{constant}`; --fuel sets the number of steps"
        ));
        return Err(Abort::Shown(Exit::NoAnswer));
    };
    complain(&format!("error: {name}: {error}"));
    if !do_agree {
        complain(&format!(
            "note: the kernels disagree, which is a bug: only the {kernel} kernel rejects"
        ));
    }
    Err(Abort::Shown(Exit::Failure))
}

fn run(report: Reporter<'_>) -> Result<(), Abort> {
    let (name, text) = (&report.source.name, &report.source.text);
    if Export::starts(text) {
        let export = Export::read(text.as_bytes())
            .map_err(|error| Error::Usage(format!("{name}, {error}")))?;
        return check_export(name, &export, report.options);
    }
    report.options.system.as_ref().map(require_system).transpose()?;
    if report.options.derivation {
        return Err(report.refuse("is of `inductive`, whose reference keeps no derivations"));
    }
    let file = parse(text).map_err(|error| report.unreadable(error))?;
    let (mut kernel, mut declarations) = (reference::Kernel::new(Fuel::new(0)), Vec::new());
    for item in &file.case.items {
        kernel.refuel(report.fuel(reference::DEFAULT_FUEL));
        let Ok(declaration) = kernel.assume(item) else { break };
        declarations.push(declaration);
    }
    let verdicts = verdicts(&Export::new(&declarations), report.options);
    driver::run(report, Inductive { report, file, declarations, kernel, verdicts, next: 0 })
}

struct Inductive<'a> {
    report: Reporter<'a>,
    file: File,
    /// The export of the file's items, up to the first whose recursors take too long to derive.
    declarations: Vec<Declaration>,
    /// The reference with those declarations, unchecked.
    kernel: reference::Kernel,
    verdicts: PerKernel<Result<(), Stopped>>,
    next: usize,
}

impl Session for Inductive<'_> {
    /// The positions of some items: one, or all that follow `reject`.
    type Claim = Range<usize>;
    type Finding = ();
    type Derivation = ();
    type Error = TypeError;

    fn read(&mut self) -> Option<Result<Range<usize>, Abort>> {
        let (start, count) = (self.next, self.file.spans.len());
        self.next = if self.file.rejected == Some(start) { count } else { start + 1 };
        (start < count).then_some(Ok(start..self.next))
    }

    fn statement(&self, claim: &Range<usize>) -> Statement {
        let holds = self.file.rejected != Some(claim.start);
        let role = match &self.file.case.items[claim.start] {
            _ if !holds => Role::Question,
            Item::Definition(definition) if definition.body.value().is_some() => Role::Definition,
            _ => Role::Declaration(1),
        };
        Statement::new(self.file.spans[claim.start], role, holds)
            .meaning("the declaration is valid")
    }

    fn ask(&mut self, claim: &Range<usize>) -> Answers<(), (), TypeError> {
        let derived = self.declarations.len();
        let answer = |verdict: &mut Result<(), Stopped>| match verdict {
            Err(stopped) if stopped.declaration < claim.end => Err(stopped.failure.clone()),
            _ if derived < claim.end => Err(Failure::out_of_fuel()),
            _ => Ok(()),
        };
        self.verdicts.ask(answer, |verdict| answer(verdict).map(|()| ((), None)))
    }

    fn lines<'a>(&'a mut self, (): &'a ()) -> impl Iterator<Item = Line> {
        std::iter::empty()
    }

    fn explain(&self, claim: &Range<usize>, error: &TypeError) -> Diagnostic {
        let title = Diagnostic::new(
            self.file.spans[claim.start],
            format!("in `{}`: {}", error.declaration, error.condition),
        );
        error.details.iter().fold(title, |diagnostic, (label, term)| {
            diagnostic.noting(Some(format!("{label}: {}", term.abridged())))
        })
    }

    fn record(&mut self, _: &Range<usize>, _: Option<()>) -> Result<(), Abort> {
        Ok(())
    }

    /// Only the reference has normal forms.
    fn evaluate(&mut self, span: Span, _: Subject<'_, Range<usize>>) -> Result<(), Abort> {
        let position = self.file.spans.iter().position(|own| *own == span);
        let value = position.and_then(|position| self.file.case.items[position].terms().pop());
        let value = value.ok_or_else(|| self.report.refuse("has no term to evaluate"))?;
        self.kernel.refuel(self.report.fuel(reference::DEFAULT_FUEL));
        let normal = self.kernel.normalize(value).map_err(|_| OutOfFuel::now());
        let normal = self.report.normal_form(
            span,
            PerKernel { fast: None, reference: Some(normal) },
            || None,
        )?;
        self.report.result(span, &normal.shortened(MAX_OUTPUT))
    }
}
