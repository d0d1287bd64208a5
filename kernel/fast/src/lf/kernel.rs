//! The fast kernel as a whole: a growing signature, and the questions that it answers.

use super::evaluate::Halt;
use super::infer::Typed;
use super::machine::{Environment, Machine, Value};
use lemmafuzz_syntax::lf::Level::{Constructor, ConstructorKind, Family, Kind, Object, Program};
use lemmafuzz_syntax::lf::{
    Answer, Class, Declaration, Evaluation, Failure, Level, Problem, Solution, Tag, Term,
};
use lemmafuzz_syntax::{Fuel, Name};

/// Fuel for one claim of a file. Spending all of it takes about a second.
pub const DEFAULT_FUEL: Fuel = Fuel::new(10_000_000);

const EMPTY: Environment = Environment::EMPTY;

/// Decides claims in a growing context. Precondition: they are grammatical, as the parser's are.
pub struct Kernel {
    machine: Machine,
    budget: Fuel,
}

impl Kernel {
    /// A kernel with an empty context, which may spend `fuel` on each call.
    pub fn new(fuel: Fuel) -> Self {
        Self { machine: Machine::new(fuel), budget: fuel }
    }

    fn start(&mut self) -> &mut Machine {
        self.machine.reset(self.budget);
        &mut self.machine
    }

    /// Checks a declaration, and adds it to the context.
    pub fn declare(&mut self, entry: &Declaration) -> Result<Answer, Failure> {
        let machine = self.start();
        let (ty, level) = machine.declaration(entry)?;
        let mut answer = Answer::default();
        answer.missing = machine.missing.take();
        let machine = self.start();
        let place = machine.declared() as u32;
        machine
            .constructors
            .extend(entry.constructs().map(|(datatype, types)| ((datatype, place), types)));
        machine.keep(entry.at(place), &ty, level, entry.definition.clone());
        Ok(answer)
    }

    /// The name and the classifier of the declaration at this place.
    pub fn declared(&self, place: u32) -> Option<(&Name, Term)> {
        let entry = self.machine.entries[..self.machine.declared()].get(place as usize)?;
        Some((entry.head.name(), self.machine.parts(entry.ty).0))
    }

    /// Decides a `Typing` or an `Equation`, or checks and solves a `Problem`.
    pub fn answer(&mut self, question: &Term) -> Result<Answer, Failure> {
        let (machine, children, mut answer) =
            (self.start(), question.children(), Answer::default());
        match question.tag() {
            Tag::Equation => {
                let (sides, ty) = machine.sides(question, &[Family, Kind, ConstructorKind])?;
                for (index, pair) in sides.windows(2).enumerate() {
                    if !machine.equal(pair[0], pair[1], ty)? {
                        return Err(Failure::rejected(
                            Problem::NotEqual,
                            [&children[index], &children[index + 1]],
                        ));
                    }
                }
            }
            Tag::Problem => {
                machine.pending = machine.constraints(children)?;
                answer.solution = machine.solution()?;
            }
            _ if children.len() > 2 => {
                let equations = machine.constraints(&children[2..])?;
                let (ty, _) = machine.among(&children[1], EMPTY, &[Constructor])?;
                machine.assuming(&equations, |machine| {
                    machine.check(&children[0], EMPTY, ty).map(drop)
                })?;
                machine.pending = equations;
                answer.solution = machine.solution()?;
            }
            _ => {
                let (ty, _) = machine.typing(&children[0], &children[1])?;
                answer.inferred =
                    (children[1].tag() == Tag::Omitted).then(|| machine.reify(ty)).transpose()?;
            }
        }
        answer.missing = machine.missing.take();
        Ok(answer)
    }

    /// The value of a program, or the canonical form of anything else, if it has the type. That may be omitted.
    pub fn evaluate(&mut self, term: &Term, ty: &Term) -> Result<Evaluation, Failure> {
        let machine = self.start();
        let (ty, level) = machine.typing(term, ty)?;
        Ok(Evaluation::Value(match level {
            Program => match machine.run(term, EMPTY) {
                Ok(value) => machine.reify(value)?,
                Err(Halt::Stuck(span)) => return Ok(Evaluation::Stuck(span)),
                Err(Halt::OutOfFuel) => return Err(Failure::out_of_fuel()),
            },
            _ => {
                let value = machine.closed(term);
                machine.canonical(value, ty)?
            }
        }))
    }
}

impl Machine {
    fn typing(&mut self, term: &Term, ty: &Term) -> Typed {
        match ty.tag() {
            Tag::Omitted => return self.infer(term, EMPTY),
            Tag::Kind => {}
            _ => drop(self.classifier(ty, EMPTY)?),
        }
        let ty = self.closed(ty);
        Ok((ty, self.check(term, EMPTY, ty)?))
    }

    /// The classifier and the level of what is declared.
    fn declaration(&mut self, entry: &Declaration) -> Result<(Term, Level), Failure> {
        if let (Tag::Omitted, Some(definition)) = (entry.ty.tag(), &entry.definition) {
            let (ty, level) = self.infer(definition, EMPTY)?;
            return match (entry.class, level) {
                (Class::Value, Program) | (Class::Constant, Object | Family) => {
                    Ok((self.reify(ty)?, level))
                }
                _ => Err(Failure::rejected(Problem::WrongLevel, [definition]).within(definition)),
            };
        }
        let ((parameters, result), mut environment) = (entry.ty.telescope(Tag::Given), EMPTY);
        for parameter in parameters {
            let count = match entry.class {
                Class::Constructor => 3,
                Class::Datatype => 2,
                _ => 1,
            };
            let (ty, level) =
                self.among(&parameter[0], environment, &[Family, Kind, ConstructorKind][..count])?;
            let variable = self.assume(Class::Variable, parameter.name(), ty, level);
            environment = self.extend(environment, variable);
        }
        let levels: &[Level] = match entry.class {
            Class::Constant | Class::Meta => &[Family, Kind],
            Class::Variable => &[Family],
            Class::Datatype | Class::TypeVariable => &[ConstructorKind],
            Class::Constructor | Class::Value => &[Constructor],
        };
        let (ty, level) = self.among(result, environment, levels)?;
        if let Some(definition) = &entry.definition {
            self.check(definition, EMPTY, ty)?;
        } else if entry.class == Class::Constructor && entry.constructs().is_none() {
            return Err(Failure::rejected(Problem::ConstructorShape, []));
        }
        Ok((entry.ty.clone(), level))
    }

    /// Checks the terms of an equation against its classifier. Kinds may be compared where those of LF/Fω may.
    fn sides(&mut self, equation: &Term, levels: &[Level]) -> Result<(Vec<Value>, Value), Failure> {
        let ty = match equation.last().tag() {
            Tag::Kind if levels.contains(&ConstructorKind) => self.closed(equation.last()),
            _ => self.among(equation.last(), EMPTY, levels)?.0,
        };
        let sides = equation.children()[..equation.children().len() - 1].iter();
        let sides = sides.map(|side| self.check(side, EMPTY, ty).map(|_| self.closed(side)));
        Ok((sides.collect::<Result<_, _>>()?, ty))
    }

    fn constraints(&mut self, equations: &[Term]) -> Result<Vec<[Value; 3]>, Failure> {
        let checked = equations.iter().map(|equation| self.sides(equation, &[Family, Kind]));
        checked.map(|found| found.map(|(sides, ty)| [sides[0], sides[1], ty])).collect()
    }

    fn solution(&mut self) -> Result<Solution, Failure> {
        let start = self.entries.len();
        let mut solution = Solution { outcome: self.solve()?, ..Solution::default() };
        for place in start..self.entries.len() {
            if self.entries[place].head.is(Class::Meta) {
                solution
                    .fresh
                    .push((self.entries[place].head.clone(), self.reify(self.entries[place].ty)?));
            }
        }
        let assigned = |&place: &u32| Some((place, self.entry(place).definition.clone()?));
        solution.assignments.extend(self.trail.iter().filter_map(assigned));
        solution.assignments.sort_by_key(|(place, _)| *place);
        Ok(solution)
    }
}
