//! Whole cases: questions that hold, and near misses.

use super::builder::{Builder, Built, Mistake, Swarm};
use super::edits::Edits;
use super::fuel_for;
use crate::walk::Walk;
use crate::{Choices, near_miss_size, when};
use lemmafuzz_reference::lf::Context;
use lemmafuzz_syntax::lf::{Case, Class, Solvability, System, Tag, Term};

/// A case of about this many nodes whose question holds, or a near miss, unless this attempt gives up.
///
/// A near miss has one deliberate mistake, such as another term of the same type deep inside a type, or else one
/// untyped edit. It may still hold.
pub fn generate(
    system: System,
    choices: &mut Choices<'_>,
    size: usize,
    near_miss: bool,
) -> Option<Case> {
    let swarm = swarm(system, choices);
    let has_programs = system == System::Fomega;
    let mistakes = [
        (3, None),
        (2, Some(Mistake::Goal)),
        (if has_programs { 1 } else { 4 }, Some(Mistake::Disguise)),
        (when(!has_programs, 3), Some(Mistake::Unsolvable)),
        (when(has_programs, 3), Some(Mistake::Witness)),
        (when(has_programs, 2), Some(Mistake::Leak)),
        (when(has_programs, 2), Some(Mistake::Reachable)),
    ];
    let mistake = if near_miss { choices.choose(&mistakes)? } else { None };
    let size = if near_miss { near_miss_size(choices, size) } else { size };
    let mut builder = Builder::new(choices, swarm, size, mistake);
    let budget = (size / if system == System::Lf { 6 } else { 5 }) as i32;
    let question = match system {
        System::Lf => builder.lf_question(budget),
        _ => builder.fomega_question(budget),
    };
    let is_mistaken = builder.mistake != mistake;
    let case = builder.finish(&question.ok()?).filter(|case| case.size() < 300 + 3 * size)?;
    if is_mistaken || !near_miss {
        return Some(case);
    }
    let context = Context::of(&case.declarations, fuel_for(size));
    Walk::new(Edits { case: &case, context: &context, has_programs }).mutated(choices)
}

fn swarm(system: System, choices: &mut Choices<'_>) -> Swarm {
    // A plain case is in LF as it was before the paper: no pairs, unit, metavariables or definitions.
    let is_rich = !choices.chance(1, 5);
    let is_lf = system == System::Lf;
    Swarm {
        sums: when(is_rich, choices.one_of(if is_lf { [1, 2, 4, 6] } else { [0, 0, 1, 2] })),
        units: when(is_rich, choices.one_of([0, 1, 1, 3])),
        metas: when(is_rich, choices.one_of([0, 1, 3])),
        variables: when(is_lf, choices.one_of([0, 2, 6])),
        definitions: when(is_rich, choices.one_of([0, 0, 2])),
        eta: choices.one_of(if is_lf { [3, 5, 7] } else { [1, 2, 3] }),
        redexes: choices.one_of([0, 1, 3]),
        contexts: is_lf,
        partial: choices.chance(1, 4),
    }
}

impl Builder<'_, '_> {
    fn lf_question(&mut self, budget: i32) -> Built {
        let is_problem = match self.mistake {
            Some(mistake) => mistake == Mistake::Unsolvable,
            None => self.choices.chance(4, 13),
        };
        if is_problem {
            return self.problem(budget);
        }
        let is_equation = self.choices.chance(4, 9);
        let (term, ty) = self.one_of(&[
            (7, &|it| it.any_object(budget)),
            (7, &|it| it.indexed(budget, is_equation)),
            (2, &|it| {
                let ty = it.ty((budget / 2).min(20))?;
                Ok((it.object(&ty, budget / 2)?, ty))
            }),
            (2, &|it| {
                let kind = it.kind(budget / 3)?;
                Ok((it.inhabitant(&kind, budget)?, kind))
            }),
            (1, &|it| Ok((it.kind(budget + 1)?, Tag::Kind.into()))),
        ])?;
        if is_equation { self.equation(&term, &ty, 2) } else { self.typing(term, &ty) }
    }

    /// An assumption that η applies to, if `may_be_bare`, or an object whose type has one as its index.
    fn indexed(&mut self, budget: i32, may_be_bare: bool) -> Built<(Term, Term)> {
        let types = [self.ty(3)?, self.ty(3)?, self.ty((3 + budget / 8).min(12))?];
        let domain = types.iter().find(|ty| ty.head().place().is_none()).unwrap_or(&types[0]);
        let index = self.assumption(domain)?;
        if may_be_bare && self.choices.chance(2, 3) {
            return Ok((index, domain.clone()));
        }
        let ty = self.predicate(&index)?;
        Ok((self.object(&ty, budget - 4)?, ty))
    }

    fn typing(&mut self, term: Term, ty: &Term) -> Built {
        self.detours += 2;
        let ty = match ty.tag() {
            _ if !self.is_visible(ty) || self.choices.chance(1, 10) => Tag::Omitted.into(),
            Tag::Kind => ty.clone(),
            _ => self.disguise_classifier(ty)?,
        };
        Ok(Term::new(Tag::Typing, [term, ty]))
    }

    fn equation(&mut self, term: &Term, ty: &Term, sides: usize) -> Built {
        let mut children = Vec::new();
        for side in 0..sides {
            self.detours = if side == 0 {
                usize::from(self.choices.chance(1, 3))
            } else {
                2 + term.size() / 10
            };
            children.push(self.disguise(term, ty)?);
        }
        Ok(Term::new(Tag::Equation, children.into_iter().chain([ty.clone()])))
    }

    fn problem(&mut self, budget: i32) -> Built {
        let count = self.among(&[(3, 1), (3, 2), (1, 3)])?;
        let is_arbitrary = self.makes(Mistake::Unsolvable, 1);
        self.swarm.variables += 3;
        self.swarm.redexes /= 2;
        let equations = (1..=count)
            .map(|at| self.constraint(budget / (count + 1), is_arbitrary && at == count));
        Ok(Term::new(Tag::Problem, equations.collect::<Built<Vec<_>>>()?))
    }

    fn fomega_question(&mut self, budget: i32) -> Built {
        let needs_program =
            matches!(self.mistake, Some(Mistake::Witness | Mistake::Leak | Mistake::Reachable));
        if !needs_program && self.choices.chance(1, 11) {
            let ty = self.simple_type(3);
            return Ok(Term::new(
                Tag::Typing,
                [self.simply_typed(&ty, 2 * budget)?, Tag::Omitted.into()],
            ));
        }
        for _ in 0..1 + (budget / 25).min(4) + i32::from(self.choices.chance(1, 10)) {
            self.datatype()?;
        }
        self.swarm.metas += 2;
        self.one_of(&[
            (10, &|it| it.closed_program(budget)),
            (if needs_program { 20 } else { 6 }, &|it| it.open_program(budget)),
            (when(!needs_program, 5), &|it| it.constructor_question(budget)),
        ])
    }

    fn closed_program(&mut self, budget: i32) -> Built {
        self.ceiling = Class::Constructor;
        self.swarm.metas = 0;
        let (program, ty) = self.main_program(budget)?;
        self.typing(program, &ty)
    }

    fn constructor_question(&mut self, budget: i32) -> Built {
        let kind = self.constructor_kind(3);
        self.swarm.redexes += 3;
        let constructor = self.constructor(&kind, budget / 2)?;
        match self.choices.chance(3, 5) {
            true => self.equation(&constructor, &kind, 3),
            false => Ok(Term::new(Tag::Typing, [self.disguise(&constructor, &kind)?, kind])),
        }
    }

    fn main_program(&mut self, budget: i32) -> Built<(Term, Term)> {
        let needs_case = matches!(self.mistake, Some(Mistake::Leak | Mistake::Reachable));
        match needs_case || self.mistake != Some(Mistake::Witness) && self.choices.chance(2, 3) {
            true => self.matching(None, budget).or_else(|_| self.any_program(budget)),
            false => self.any_program(budget),
        }
    }

    /// A metavariable, or one applied to an object. That is no pattern, so the solver leaves its constraints open.
    fn unknown_index(&mut self, classifier: &Term) -> Built {
        let one_in = if self.mistake == Some(Mistake::Reachable) { 1 } else { 8 };
        if classifier.ending() == Tag::Type || !self.choices.chance(1, one_in) {
            return self.assume(Class::Meta, classifier, &[], None);
        }
        let ty = Term::new(Tag::Pi, [classifier.clone(), classifier.clone()]);
        let function = self.assume(Class::Meta, &ty, &[], None)?;
        Ok(Term::app(&function, &self.inhabitant(classifier, 1)?))
    }

    /// A program with assumptions, and perhaps constraints on them.
    fn open_program(&mut self, budget: i32) -> Built {
        let datatypes = self.visible(|head, _| head.is(Class::Datatype));
        let datatype = self.pick_early(&datatypes).unwrap_or(Tag::UnitType.into());
        let (mut rest, mut indices) = (self.declared(&datatype), Vec::new());
        while rest.tag() == Tag::Given {
            let index = self.unknown_index(&rest[0])?;
            rest = self.context.open(&rest, &index)?;
            indices.push(index);
        }
        let ty = self.saturate(datatype.with(indices.clone()), 1)?;
        self.assume(Class::Value, &ty, &[], None)?;
        let Some(index) = indices.first().filter(|_| self.choices.chance(1, 3)) else {
            let (program, ty) = self.main_program(budget - 2)?;
            return self.typing(program, &ty);
        };
        let goal =
            if self.choices.chance(1, 2) { ty } else { self.constructor(&Tag::Base.into(), 2)? };
        let domain = self.context.type_of(index)?;
        let equation =
            Term::new(Tag::Equation, [index.clone(), self.inhabitant(&domain, 2)?, domain]);
        self.context.constrain(std::slice::from_ref(&equation));
        let program = match self.context.solve()? {
            Solvability::False => Tag::Unit.into(),
            _ => self.refined(&goal, budget - 3)?,
        };
        Ok(Term::new(Tag::Typing, [program, goal, equation]))
    }
}
