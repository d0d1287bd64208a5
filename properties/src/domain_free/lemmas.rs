//! The metatheory of Section 2, with the reference as the judge of what is derivable.

use super::erasure;
use super::kernel::Operation;
use super::trial::Trial;
use crate::verdict::decided;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::agreement::reads_back;
use lemmafuzz_campaign::worst;
use lemmafuzz_reference::domain_free::{
    convertible, erase, normalize, reduces_to, reducts, unfold, weak_head,
};
use lemmafuzz_syntax::domain_free::{Context, Declaration, Form, Term};

/// The most steps of one reduction sequence.
const STEPS: usize = 5;

pub(super) fn is_normal(trial: &mut Trial<'_>) -> Outcome {
    ensure(trial.case.parts().all(|(part, _)| part.is_normal()), || "it is not β-normal".into())
}

/// The head and the arguments.
fn spine(mut term: &Term) -> (&Term, Vec<&Term>) {
    let mut arguments = Vec::new();
    while let Form::App(function, argument) = term.form() {
        arguments.insert(0, argument);
        term = function;
    }
    (term, arguments)
}

/// Follows a reduction sequence that is mostly not the standard one, and tests each term on it that has one of the
/// four shapes. The terms need not be typable.
pub(super) fn standardisation(trial: &mut Trial<'_>) -> Outcome {
    let (empty, mut fuel) = (Context::default(), trial.fuel);
    let mut starts = Vec::new();
    for part in [&trial.case.term].into_iter().chain(&trial.case.ty) {
        starts.push(unfold(trial.reference()?.context(), part, &mut fuel)?);
    }
    starts.extend(trial.origin.map(|origin| erase(&origin.term, &mut fuel)).transpose()?);
    let mut tested = false;
    for start in starts {
        let mut term = start.clone();
        for step in 0..STEPS {
            let mut next = reducts(&empty, &term, &mut fuel)?;
            let Some(choice) = (term.size() / 2 + step).checked_rem(next.len()) else { break };
            term = next.swap_remove(choice);
            let (head, arguments) = spine(&term);
            if !arguments.is_empty() && !matches!(head.form(), Form::Var(_)) {
                continue;
            }
            let weak = weak_head(&empty, &start, &mut fuel)?;
            let (weak_head, weak_arguments) = spine(&weak);
            let mut holds = weak_head.same_head(head) && weak_arguments.len() == arguments.len();
            let parts = weak_head.children().zip(head.children()).map(|(one, two)| (one.0, two.0));
            for (earlier, later) in parts.chain(weak_arguments.into_iter().zip(arguments)) {
                holds = holds && reduces_to(earlier, later, &mut fuel)?;
            }
            ensure(holds, || {
                let [start, term, weak] = [&start, &term, &weak].map(|it| trial.show(it));
                format!("{start} reduces to {term}, and its weak head normal form is {weak}")
            })?;
            tested = true;
        }
    }
    premise(tested)
}

/// The premise is decided by normal forms, and the conclusion by conversion, so that neither assumes the other.
pub(super) fn product_injectivity(trial: &mut Trial<'_>) -> Outcome {
    let (context, mut fuel) = (trial.reference()?.context(), trial.fuel);
    let mut tested = false;
    for pair in trial.pairs()?.iter().filter(|pair| pair.convertible) {
        let left = weak_head(context, &pair.terms[0], &mut fuel)?;
        let right = weak_head(context, &pair.terms[1], &mut fuel)?;
        if let (Form::Pi(name, domain, body), Form::Pi(_, other_domain, other_body)) =
            (left.form(), right.form())
            && left != right
        {
            let inside = context.extended([Declaration::assumption(name.clone(), domain.clone())]);
            let holds = convertible(context, domain, other_domain, &mut fuel)?
                && convertible(&inside, body, other_body, &mut fuel)?;
            ensure(holds, || {
                let (left, right) = (trial.show(&left), trial.show(&right));
                format!("{left} and {right} are β-equal, and their parts are not")
            })?;
            tested = true;
        }
    }
    premise(tested)
}

/// A β-normal term steps by unfolding a definition, and then by β until it is β-normal again. Single β-steps are
/// taken from the erased judgment of `star`.
pub(super) fn subject_reduction(trial: &mut Trial<'_>) -> Outcome {
    worst([unfolding_keeps_type(trial), erasure::step_keeps_type(trial)])
}

fn unfolding_keeps_type(trial: &Trial<'_>) -> Outcome {
    let (reference, empty) = (trial.reference()?, Context::default());
    let ty = normalize(&empty, &trial.typing()?, &mut { trial.fuel })?;
    let steps = reducts(reference.context(), &trial.case.term, &mut { trial.fuel })?;
    worst(steps.iter().take(STEPS).map(|step| {
        let reduct = normalize(&empty, step, &mut { trial.fuel })?;
        let shown = || format!("the reduct {}", trial.show(&reduct));
        if let Err(error) = decided(reference.judge(&reduct, Some(&ty)))? {
            let reason = error.message();
            return Err(Stop::wrong(format!("{} loses the term's type: {reason}", shown())));
        }
        trial.kernel.required(trial.question(Operation::Check, &reduct, Some(&ty)), shown).map(drop)
    }))
}

/// The term reads back with its definitions unfolded, which gives it redexes, and with names that clash.
pub(super) fn respelling_reads_back(trial: &mut Trial<'_>) -> Outcome {
    // With one name for all binders, each variable needs its `@n`.
    fn alike(term: &Term) -> Term {
        match term.map(|child, _| alike(child)).form().clone() {
            Form::Lam(_, body) => Term::lam("_", body),
            Form::Pi(_, domain, body) => Term::pi("_", domain, body),
            other => other.into(),
        }
    }
    let Ok(reference) = decided(trial.declarations())? else { return Ok(()) };
    let unfolded = unfold(reference.context(), &trial.case.term, &mut { trial.fuel })?;
    reads_back(trial.harness, &trial.case.with(alike(&unfolded), None).into())
}
