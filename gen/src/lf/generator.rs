//! Whole cases: questions that hold, and near misses.

use super::builder::{Builder, Built, Swarm};
use super::mutate::mutate;
use crate::Choices;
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
    let will_slip = near_miss && choices.chance(2, 3);
    let mut builder = Builder::new(choices, swarm, size, will_slip);
    let budget = (size / if system == System::Lf { 6 } else { 5 }) as i32;
    let question = match system {
        System::Lf => builder.lf_question(budget),
        _ => builder.fomega_question(budget),
    };
    let has_slipped = will_slip && !builder.will_slip;
    let case = builder.finish(&question.ok()?).filter(|case| case.size() < 300 + 3 * size)?;
    if near_miss && !has_slipped { mutate(&case, choices) } else { Some(case) }
}

fn swarm(system: System, choices: &mut Choices<'_>) -> Swarm {
    let is_plain = choices.chance(1, 5);
    let mut weight = |options: &[usize]| choices.pick(options).copied().unwrap_or(0);
    let mut swarm = Swarm {
        sums: weight(&[1, 2, 4, 6]),
        units: weight(&[0, 1, 1, 3]),
        metas: weight(&[0, 1, 3]),
        variables: weight(&[0, 2, 6]),
        definitions: weight(&[0, 0, 2]),
        eta: weight(&[3, 5, 7]),
        redexes: weight(&[0, 1, 3]),
        contexts: system == System::Lf,
        partial: weight(&[0, 0, 0, 1]) == 1,
    };
    if is_plain {
        (swarm.sums, swarm.units, swarm.metas, swarm.definitions) = (0, 0, 0, 0);
    }
    if system == System::Fomega {
        (swarm.variables, swarm.sums, swarm.eta) = (0, swarm.sums / 3, swarm.eta / 2);
    }
    swarm
}

impl Builder<'_, '_> {
    fn lf_question(&mut self, budget: i32) -> Built {
        let form = self.among(&[5, 4, 4]);
        if form == 2 {
            return self.problem(budget);
        }
        let (term, ty) = match self.among(&[7, 2, 2, 1, 7]) {
            0 => self.any_object(budget)?,
            // An index that η applies to.
            4 => {
                let types = [self.ty(3)?, self.ty(3)?, self.ty((3 + budget / 8).min(12))?];
                let domain =
                    types.iter().find(|ty| ty.head().place().is_none()).unwrap_or(&types[0]);
                let index = self.assumption(domain)?;
                if form == 1 && self.choices.chance(2, 3) {
                    return self.equation(&index, domain, 2);
                }
                let ty = self.predicate(&index)?;
                (self.object(&ty, budget - 4)?, ty)
            }
            1 => {
                let ty = self.ty((budget / 2).min(20))?;
                (self.object(&ty, budget / 2)?, ty)
            }
            2 => {
                let kind = self.kind(budget / 3)?;
                (self.inhabitant(&kind, budget)?, kind)
            }
            _ => (self.kind(budget + 1)?, Tag::Kind.into()),
        };
        if form == 0 { self.typing(term, &ty) } else { self.equation(&term, &ty, 2) }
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
            self.detours = if side == 0 { self.among(&[2, 1]) } else { 2 + term.size() / 10 };
            children.push(self.disguise(term, ty)?);
        }
        Ok(Term::new(Tag::Equation, children.into_iter().chain([ty.clone()])))
    }

    fn problem(&mut self, budget: i32) -> Built {
        let (count, is_wild) = (1 + self.among(&[3, 3, 1]), std::mem::take(&mut self.will_slip));
        (self.swarm.variables, self.swarm.redexes) =
            (self.swarm.variables + 3, self.swarm.redexes / 2);
        let equations = (1..=count)
            .map(|at| self.constraint(budget / (count as i32 + 1), is_wild && at == count));
        Ok(Term::new(Tag::Problem, equations.collect::<Built<Vec<_>>>()?))
    }

    fn fomega_question(&mut self, budget: i32) -> Built {
        let form = self.among(&[10, 6, 2, 3, 2]);
        if form == 4 {
            let ty = self.simple_type(3);
            return Ok(Term::new(
                Tag::Typing,
                [self.simply_typed(&ty, 2 * budget)?, Tag::Omitted.into()],
            ));
        }
        for _ in 0..1 + (budget / 25).min(4) + i32::from(self.choices.chance(1, 10)) {
            self.datatype()?;
        }
        if form == 0 {
            (self.ceiling, self.swarm.metas) = (Class::Constructor, 0);
            let (program, ty) = self.main_program(budget)?;
            return self.typing(program, &ty);
        }
        self.swarm.metas += 2;
        if form == 1 {
            return self.open_program(budget);
        }
        let kind = self.constructor_kind(3);
        self.swarm.redexes += 3;
        let constructor = self.constructor(&kind, budget / 2)?;
        match form {
            2 => Ok(Term::new(Tag::Typing, [self.disguise(&constructor, &kind)?, kind])),
            _ => self.equation(&constructor, &kind, 3),
        }
    }

    fn main_program(&mut self, budget: i32) -> Built<(Term, Term)> {
        match self.choices.chance(2, 3) {
            true => self.matching(None, budget).or_else(|_| self.any_program(budget)),
            false => self.any_program(budget),
        }
    }

    /// A program with assumptions, and perhaps constraints on them.
    fn open_program(&mut self, budget: i32) -> Built {
        let datatypes = self.visible(|head, _| head.is(Class::Datatype));
        let datatype = self.favour(&datatypes).unwrap_or(Tag::UnitType.into());
        let (mut rest, mut indices) = (self.declared(&datatype), Vec::new());
        while rest.tag() == Tag::Given {
            let index = self.assume(Class::Meta, &rest[0], &[], None)?;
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
        let domain = self.declared(index);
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
