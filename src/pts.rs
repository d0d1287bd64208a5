//! Pure type systems for a user's own properties: their cases, and the reference to ask about them.

use crate::{Calculus, Case, Choices, Declaration, Features, Kernel, System, Term, Verdict};
use lemmafuzz_gen::pts::{Generator, fuel_for, smaller, tidy_names};
use lemmafuzz_reference::pts as reference;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::pts::{Failure, parse_in};

/// The judgments of one pure type system, as a [`Calculus`].
///
/// About half are derivable, which [`Reference`] can tell. Each has a well-formed context, no unbound name and no `let`.
pub struct Pts(Generator);

impl Pts {
    /// The judgments of this system.
    pub fn new(system: &System) -> Self {
        Self(Generator::new(system, false))
    }
}

impl Calculus for Pts {
    const NAME: &str = "pts";
    const EXTENSION: &str = "pts";

    type Case = Case;

    fn generate(&self, choices: &mut Choices<'_>, size: usize, near_miss: bool) -> Option<Case> {
        let draw = if near_miss { Generator::near_miss } else { Generator::well_typed };
        draw(&self.0, &mut choices.0, size)
    }

    fn size(case: &Case) -> usize {
        case.size()
    }

    fn print(&self, case: &Case) -> String {
        let system = self.0.system();
        let derived = reference::derive(system, case, fuel_for(case.size()));
        tidy_names(system, case).to_source(system, !matches!(derived, Err(Failure::Rejected(_))))
    }

    fn smaller(&self, case: &Case) -> Vec<Case> {
        smaller(self.0.system(), case)
    }

    fn admits(&self, case: &Case) -> bool {
        let fuel = fuel_for(case.size());
        !case.has_let()
            && case.parts().all(|(term, depth)| term.loose() as usize <= depth)
            && reference::Kernel::in_context(self.0.system(), &case.context, fuel).is_ok()
    }

    fn parse(&self, source: &str) -> Result<Case, String> {
        let file = parse_in(source, self.0.system()).map_err(|error| error.message)?;
        file.to_case().ok_or_else(|| lemmafuzz_campaign::Error::not_a_case().to_string())
    }

    fn system(&self) -> String {
        self.0.system().label()
    }
}

/// The declarative rules, as a [`Kernel`]. Each acceptance rests on a checked derivation.
///
/// Unlike other kernels it may be given anything: it rejects an ill-formed context, an unbound name, and an ill-typed
/// term to normalise. It is [`Verdict::Unknown`] when its fuel, which grows with the question, runs out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reference;

fn ask<T>(
    system: &System,
    context: &[Declaration],
    terms: &[&Term],
    question: impl FnOnce(&mut reference::Kernel, Fuel) -> Result<T, Failure>,
) -> Verdict<T> {
    let types = context.iter().map(|entry| &entry.ty);
    let fuel = fuel_for(types.chain(terms.iter().copied()).map(Term::size).sum());
    let kernel = reference::Kernel::in_context(system, context, fuel);
    match kernel.and_then(|mut kernel| question(&mut kernel, fuel)) {
        Ok(answer) => Verdict::Accept(answer),
        Err(Failure::Rejected(error)) => Verdict::Reject(error.message(system)),
        Err(_) => Verdict::Unknown,
    }
}

impl Kernel for Reference {
    fn features(&self) -> Features {
        Features::default().with_let()
    }

    fn check(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
        ty: &Term,
    ) -> Verdict {
        ask(system, context, &[term, ty], |kernel, _| kernel.judge(term, Some(ty)).map(drop))
    }

    fn infer(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        ask(system, context, &[term], |kernel, _| {
            Ok(kernel.judge(term, None)?.conclusion().ty.clone())
        })
    }

    fn normalize(
        &mut self,
        system: &System,
        context: &[Declaration],
        term: &Term,
    ) -> Verdict<Term> {
        ask(system, context, &[term], |kernel, _| kernel.normalize(term))
    }

    fn convertible(
        &mut self,
        system: &System,
        context: &[Declaration],
        left: &Term,
        right: &Term,
    ) -> Verdict {
        let same = ask(system, context, &[left, right], |_, mut fuel| {
            Ok(reference::convertible(left, right, system.eta(), &mut fuel)?)
        });
        match same {
            Verdict::Accept(true) => Verdict::Accept(()),
            Verdict::Accept(false) => Verdict::Reject("not convertible".to_owned()),
            Verdict::Reject(reason) => Verdict::Reject(reason),
            _ => Verdict::Unknown,
        }
    }
}
