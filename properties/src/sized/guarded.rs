//! The lemmas on the guard predicate, over all terms and all choices of `f`, `x` and `U`.

use super::trial::Trial;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_gen::Choices;
use lemmafuzz_reference::algebraic::guard::{Guard, Judgment, Reading};
use lemmafuzz_reference::sized::is_recursive_position;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::sized::{Constructor, Kind, Signature, Term};

/// How many choices of `f`, `x` and `U` are tried on a subterm.
const DRAWS: usize = 3;

/// How many subterms of a case are tried.
const SUBTERMS: usize = 12;

/// `G_f^x(U, a)`, and a superset of `U`. A variable need not occur in `a`.
struct Instance<'a> {
    position: usize,
    term: &'a Term,
    function: u32,
    argument: u32,
    components: Vec<u32>,
    more: Vec<u32>,
}

impl<'a> Instance<'a> {
    fn draw(choices: &mut Choices<'_>, position: usize, term: &'a Term, absent: bool) -> Self {
        let mut free =
            Vec::from_iter(term.subterms().into_iter().filter_map(|(it, depth)| match it.kind() {
                Kind::Var(index) => index.checked_sub(depth),
                _ => None,
            }));
        free.sort_unstable();
        free.dedup();
        let mut take = |may_occur: bool, fresh: u32| {
            let index = choices.below(free.len() + 1);
            if may_occur && index < free.len() { free.remove(index) } else { term.loose() + fresh }
        };
        let (function, argument) = (take(!absent, 1000), take(true, 1001));
        free.retain(|_| choices.chance(3, 4));
        let components = free.iter().copied().filter(|_| choices.chance(1, 2)).collect();
        Self { position, term, function, argument, components, more: free }
    }

    fn judgment(&self, components: &[u32]) -> Judgment<'a> {
        Judgment::new(&[self.function], self.argument, components, self.term)
    }

    fn show(&self, trial: &Trial<'_>, components: &[u32]) -> String {
        let mut printer =
            trial.case.scope.printer_at(&trial.erased, self.position).abbreviated(300);
        let term = printer.term(self.term);
        let name =
            |index: &u32| if *index < self.term.loose() { printer.name(*index) } else { "fresh" };
        let (f, x, set) = (
            name(&self.function),
            name(&self.argument),
            Vec::from_iter(components.iter().map(name)),
        );
        format!("G({{{}}}, {term}) with f = {f} and x = {x}", set.join(", "))
    }
}

/// Definition 3.2.2: a `case` has one branch for each constructor of a datatype.
fn is_term(signature: &Signature, term: &Term) -> bool {
    let Kind::Case(_, branches) = term.kind() else { return true };
    branches.first().and_then(|it| signature.variant(&it.0.name)).is_some_and(|(datatype, _)| {
        let is_handled = |name: &Name| branches.iter().any(|it| it.0.name == *name);
        branches.len() == datatype.variants.len()
            && datatype.variants.iter().all(|it| is_handled(&it.name))
    })
}

/// Runs the test on instances from the larger subterms of the case. It says whether the lemma's premise held.
fn for_instances(
    trial: &Trial<'_>,
    reading: Reading,
    absent: bool,
    test: impl Fn(&Guard<'_>, &Instance<'_>) -> Result<bool, Stop>,
) -> Outcome {
    let (signature, subterms) = (&trial.case.scope.signature, trial.erased.subterms());
    premise(subterms.iter().all(|it| is_term(signature, it.0)))?;
    let is_recursive =
        &|_: &[_], it: &Constructor, index| is_recursive_position(signature, it, index);
    let (guard, mut tested) = (Guard { reading, is_recursive }, false);
    let compound =
        subterms.iter().enumerate().filter(|(_, it)| it.0.size() > 1 && it.0.loose() > 0);
    let compound = Vec::from_iter(compound);
    for &(position, &(term, _)) in compound.iter().step_by(1 + compound.len() / SUBTERMS) {
        // The draws depend on the subterm alone, so that a counterexample survives the shrinking of the rest.
        let mut choices = Choices::seeded(term.digest());
        for _ in 0..DRAWS {
            tested |= test(&guard, &Instance::draw(&mut choices, position, term, absent))?;
        }
    }
    premise(tested)
}

/// Lemma 5.1.6.
pub(super) fn absence(trial: &Trial<'_>, reading: Reading) -> Outcome {
    for_instances(trial, reading, true, |guard, it| {
        let holds = guard.derive(&it.judgment(&it.components)).is_some();
        ensure(holds, || format!("There is no derivation of {}.", it.show(trial, &it.components)))?;
        Ok(true)
    })
}

/// Lemma 5.1.13.
pub(super) fn generation(trial: &Trial<'_>, reading: Reading) -> Outcome {
    for_instances(trial, reading, false, |guard, it| {
        let rules = guard.last_rules(&it.judgment(&it.more));
        ensure(rules.len() <= 1, || {
            format!("The rules {rules:?} all derive {}.", it.show(trial, &it.more))
        })?;
        Ok(!rules.is_empty())
    })
}

/// Lemma 5.1.14.
pub(super) fn weakening(trial: &Trial<'_>, reading: Reading) -> Outcome {
    for_instances(trial, reading, false, |guard, it| {
        let holds = |components| guard.derive(&it.judgment(components)).is_some();
        let applies = it.components != it.more && holds(&it.components);
        ensure(!applies || holds(&it.more), || {
            format!(
                "{} is derivable, and {} is not.",
                it.show(trial, &it.components),
                it.show(trial, &it.more)
            )
        })?;
        Ok(applies)
    })
}
