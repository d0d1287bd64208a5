//! Theorem 3.1. Whether a substitution solves a problem is decided by a derivation of each equation.

use super::faults::{Mistake, Plain};
use super::lemmas::as_function;
use super::trial::Trial;
use crate::verdict::{decided, given};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::Switches;
use lemmafuzz_reference::lf::Kernel;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::lf::Solvability::{False, Solved};
use lemmafuzz_syntax::lf::{Case, Class, Declaration, Solution, Tag, Term};
use rustc_hash::FxHashMap;

/// `Ψ` and `ρ` together, with the places that have been put in order so far.
struct Ordering<'a> {
    entries: FxHashMap<u32, Declaration>,
    values: FxHashMap<u32, &'a Term>,
    /// Whether each place that has been reached is finished.
    reached: FxHashMap<u32, bool>,
    order: Vec<u32>,
}

impl Ordering<'_> {
    /// Puts a place after all that it depends on, or says why that cannot be done.
    fn visit(&mut self, place: u32) -> Result<(), String> {
        let entry = self
            .entries
            .get(&place)
            .ok_or("the solution mentions a variable that is out of scope")?
            .clone();
        match self.reached.insert(place, false) {
            Some(false) => return Err(format!("`{}` is defined in terms of itself", entry.name)),
            Some(true) => {}
            None => {
                let value = self.values.get(&place).copied();
                if value.is_some_and(|it| it.subterms().any(|it| it.is(Class::Variable))) {
                    return Err(format!(
                        "the solution for `{}` mentions a variable that is out of scope",
                        entry.name
                    ));
                }
                let parts =
                    value.map_or_else(|| Vec::from_iter(entry.parts()), |value| vec![value]);
                parts
                    .into_iter()
                    .flat_map(Term::subterms)
                    .filter_map(Term::place)
                    .try_for_each(|it| deep(|| self.visit(it)))?;
                self.order.extend(value.is_none().then_some(place));
            }
        }
        self.reached.insert(place, true);
        Ok(())
    }
}

/// `Ψ₁ ⊢ [ρ]question` for each of these questions, after the typings that make up `Ψ₁ ⊢ ρ : Ψ`. They are the children
/// of the question of the case that is returned, unless `ρ` is no substitution at all.
pub fn applied(
    trial: &Trial<'_>,
    solution: &Solution,
    questions: &[Term],
) -> Result<Result<Case, String>, Stop> {
    let own = trial
        .case
        .placed()
        .into_iter()
        .map(|(place, entry)| (place, Declaration { instance: None, ..entry }));
    let fresh = solution.fresh.iter().map(|(head, ty)| {
        (head.reach() - 1, Declaration::new(Class::Meta, head.name().clone(), ty.clone()))
    });
    let all = Vec::from_iter(own.chain(fresh));
    let values = solution.assignments.iter().map(|(place, value)| (*place, value)).collect();
    let mut ordering = Ordering {
        entries: all.iter().cloned().collect(),
        values,
        reached: Default::default(),
        order: Vec::new(),
    };
    if let Err(reason) = all.iter().try_for_each(|(place, _)| ordering.visit(*place)) {
        return Ok(Err(reason));
    }
    let (context, Ordering { entries, values, order, .. }) = (trial.context(), ordering);
    let apply = |term: &Term| context.substitute(term, &|place| values.get(&place).copied());
    let typings = all.iter().filter_map(|(place, it)| {
        Some(Term::new(Tag::Typing, as_function(values.get(place)?, &it.ty)))
    });
    let questions = apply(&Term::new(Tag::Problem, typings.chain(questions.iter().cloned())))?;
    let mut declarations = Vec::new();
    for place in order {
        declarations.push((
            place,
            Declaration { ty: apply(&entries[&place].ty)?, ..entries[&place].clone() },
        ));
    }
    Ok(Ok(Case::arranged(declarations, &questions)))
}

/// Why the substitution does not make these equations hold, if it does not.
fn flaw(
    trial: &Trial<'_>,
    solution: &Solution,
    equations: &[Term],
) -> Result<Option<String>, Stop> {
    let case = match applied(trial, solution, equations)? {
        Ok(case) => case,
        Err(reason) => return Ok(Some(reason)),
    };
    let mut kernel = Kernel::new(trial.fuel);
    let declared = case.declarations.iter().try_for_each(|entry| kernel.declare(entry).map(drop));
    let answered = declared.and_then(|()| {
        case.question.children().iter().try_for_each(|it| kernel.answer(it).map(drop))
    });
    Ok(decided(answered)?.err().map(|failure| failure.to_string()))
}

/// The instances that the case gives for its metavariables.
fn known(trial: &Trial<'_>) -> Solution {
    let metas =
        trial.case.declarations.iter().zip(0..).filter(|(entry, _)| entry.class == Class::Meta);
    let assignments =
        metas.filter_map(|(entry, place)| Some((place, entry.instance.clone()?))).collect();
    Solution { assignments, ..Solution::default() }
}

/// What the kernel's solver makes of a well-typed problem, or the plain solver with the mistake of a printed rule.
fn solution(trial: &Trial<'_>, mistake: Option<Mistake>) -> Result<Solution, Stop> {
    premise(trial.is(Tag::Problem))?;
    trial.derived()?;
    Ok(match mistake {
        Some(mistake) => given(Plain::new(Switches::only(mistake)).answer(trial.case))?.solution,
        None => trial.answer()?.solution,
    })
}

fn has_no_solution(trial: &Trial<'_>, mistake: Option<Mistake>) -> Outcome {
    premise(solution(trial, mistake)?.outcome == False)?;
    let candidates = [
        (&known(trial), "its instances solve"),
        (&trial.derived()?.answer.solution, "the reference solves"),
    ];
    candidates.into_iter().try_for_each(|(candidate, who)| {
        let solves = candidate.outcome != False
            && flaw(trial, candidate, trial.case.question.children())?.is_none();
        ensure(!solves, || format!("the solver answers false, and {who} it"))
    })
}

fn is_solution(trial: &Trial<'_>, mistake: Option<Mistake>) -> Outcome {
    let solution = solution(trial, mistake)?;
    premise(solution.outcome == Solved)?;
    let flaw = flaw(trial, &solution, trial.case.question.children())?;
    flaw.map_or(Ok(()), |flaw| {
        Err(Stop::wrong(format!("the solver's substitution is no solution: {flaw}")))
    })
}

pub fn false_is_unsolvable(trial: &mut Trial<'_>) -> Outcome {
    has_no_solution(trial, None)
}

pub fn false_is_unsolvable_as_printed(trial: &mut Trial<'_>) -> Outcome {
    has_no_solution(trial, Some(Mistake::RigidAtAnyType))
}

pub fn solutions_solve(trial: &mut Trial<'_>) -> Outcome {
    is_solution(trial, None)
}

pub fn solutions_solve_as_printed(trial: &mut Trial<'_>) -> Outcome {
    is_solution(trial, Some(Mistake::LastSubstitutionOnly))
}

/// If `θ` solves the problem and `ρ` is most general, then `θ(u) ≡ θ(ρ(u))`. That can be asked of each `u` whose
/// assignment mentions none of the solver's own metavariables.
pub fn solutions_are_most_general(trial: &mut Trial<'_>) -> Outcome {
    let (solution, known, count) =
        (solution(trial, None)?, known(trial), trial.case.declarations.len() as u32);
    let own = solution
        .assignments
        .iter()
        .filter(|(place, value)| *place < count && value.reach() <= count);
    let equations = Vec::from_iter(own.map(|(place, value)| {
        let entry = &trial.case.declarations[*place as usize];
        let parameters = (0..entry.ty.telescope(Tag::Given).0.len() as u32)
            .rev()
            .map(|it| Tag::Bound(it).into());
        let ([meta, ty], [value, _]) = (
            as_function(&entry.at(*place).with(parameters), &entry.ty),
            as_function(value, &entry.ty),
        );
        Term::new(Tag::Equation, [meta, value, ty])
    }));
    premise(solution.outcome != False && !equations.is_empty())?;
    premise(flaw(trial, &known, trial.case.question.children())?.is_none())?;
    let flaw = flaw(trial, &known, &equations)?;
    flaw.map_or(Ok(()), |flaw| {
        Err(Stop::wrong(format!("the instances solve it, and the solver rules them out: {flaw}")))
    })
}

pub fn solvers_agree(trial: &mut Trial<'_>) -> Outcome {
    let (found, expected) =
        (solution(trial, None)?.outcome, trial.derived()?.answer.solution.outcome);
    ensure(found == expected, || {
        format!("the kernel's solver answers {found}, and the reference's {expected}")
    })
}
