//! The reference as a whole: a growing signature, and the questions that it answers.

use super::rules::{self, Concluded};
use super::search::Search;
use super::{Context, Derivation, Progress, step};
use lemmafuzz_syntax::lf::{
    Answer, Case, Class, Declaration, Evaluation, Failure, Level, MAX_TERM_SIZE, Problem, Tag, Term,
};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// Fuel for one claim. Spending all of it takes a few seconds, and up to a gigabyte.
pub const DEFAULT_FUEL: Fuel = Fuel::new(8_000_000);

/// The most nodes in the declarations, each of which counts as four more. Past it the kernel is out of fuel.
const MAX_CONTEXT: usize = 4_000_000;

/// An answer, with the derivations of all that the claim asserts.
#[derive(Clone)]
#[non_exhaustive]
pub struct Derived {
    /// The answer.
    pub answer: Answer,
    /// The last is that of the claim itself, unless it is a `Problem`.
    pub derivations: Vec<Derivation>,
}

/// Decides claims in a growing context.
pub struct Kernel {
    context: Context,
    budget: Fuel,
    search: Search,
    /// What counts towards [`MAX_CONTEXT`].
    held: usize,
}

/// Checks the declarations of a case and answers its question, with this much fuel for each.
pub fn derive(case: &Case, fuel: Fuel) -> Result<Derived, Failure> {
    let mut kernel = Kernel::new(fuel);
    case.declarations.iter().try_for_each(|entry| kernel.declare(entry).map(drop))?;
    kernel.answer(&case.question)
}

fn among(premise: &Derivation, levels: &[Level], term: &Term) -> Result<(), Failure> {
    let error = || Failure::rejected(Problem::WrongLevel, [term]).within(term);
    if levels.contains(&premise.level) { Ok(()) } else { Err(error()) }
}

/// A name past the end of the context would be taken for the variable of the next binder that is opened.
fn in_scope<'a>(
    context: &Context,
    terms: impl IntoIterator<Item = &'a Term>,
) -> Result<(), Failure> {
    let outside = terms.into_iter().filter(|term| term.reach() > context.length());
    let mut names =
        outside.flat_map(Term::subterms).filter(|it| it.place() >= Some(context.length()));
    names.next().map_or(Ok(()), |name| Err(Failure::rejected(Problem::Unbound, [name])))
}

impl Kernel {
    /// A kernel with an empty context, which may spend `fuel` on each call.
    pub fn new(fuel: Fuel) -> Self {
        Self { context: Context::new(fuel), budget: fuel, search: Search::default(), held: 0 }
    }

    /// The declarations so far, with fresh fuel.
    pub fn context(&self) -> &Context {
        self.context.refuel(self.budget);
        &self.context
    }

    /// `⊢ Σ`, `⊢ Ψ`, `Ψ ⊢ Γ` or `Ψ; Δ ⊢ Γ`, for one more entry. Precondition: its class has all its names in scope.
    pub fn declare(&mut self, entry: &Declaration) -> Result<Derived, Failure> {
        use Level::{Constructor, ConstructorKind, Family, Kind, Object, Program};
        let (parameters, results): (&[Level], &[Level]) = match entry.class {
            Class::Constant | Class::Meta => (&[Family], &[Family, Kind]),
            Class::Variable => (&[], &[Family]),
            Class::Datatype => (&[Family, Kind], &[ConstructorKind]),
            Class::TypeVariable => (&[], &[ConstructorKind]),
            Class::Constructor | Class::Value => (&[Family, Kind, ConstructorKind], &[Constructor]),
        };
        self.search = Search::default();
        self.admit(entry.parts())?;
        let (mut inner, mut rest) = (self.context().clone(), entry.ty.clone());
        let (mut derivations, mut entry) = (Vec::new(), entry.clone());
        while rest.tag() == Tag::Given {
            among(&self.search.classifier(&inner, &rest[0])?, parameters, &rest[0])?;
            let (extended, variable) = inner.entering(&rest);
            (rest, inner) = (inner.open(&rest, &variable)?, extended);
        }
        if rest.tag() != Tag::Omitted {
            derivations.push(self.search.classifier(&inner, &rest)?);
            among(&derivations[0], results, &rest)?;
        }
        if entry.class == Class::Constructor && entry.constructs().is_none() {
            return Err(Failure::rejected(Problem::ConstructorShape, []));
        }
        if let Some(definition) = &entry.definition {
            let typing = self.typing(&inner, definition, &rest)?;
            let levels: &[Level] =
                if entry.class == Class::Value { &[Program] } else { &[Object, Family] };
            among(&typing, levels, definition)?;
            entry.ty = typing.ty.clone();
            derivations.push(typing);
        }
        self.held += 4 + entry.parts().map(Term::size).sum::<usize>();
        self.context.push(entry);
        Ok(self.derived(derivations))
    }

    /// Checks that there is room for the terms of a claim, and that their names are in scope.
    fn admit<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Result<(), Failure> {
        terms.into_iter().try_for_each(|term| {
            let fits = term.size() <= MAX_TERM_SIZE && self.held + term.size() <= MAX_CONTEXT;
            if fits { in_scope(&self.context, [term]) } else { Err(Failure::out_of_fuel()) }
        })
    }

    fn derived(&mut self, derivations: Vec<Derivation>) -> Derived {
        let mut answer = Answer::default();
        answer.missing = std::mem::take(&mut self.search).missing;
        Derived { answer, derivations }
    }

    fn typing(&mut self, context: &Context, term: &Term, ty: &Term) -> Concluded {
        match ty.tag() {
            Tag::Omitted => self.search.infer(context, term),
            _ => self.search.check(context, term, ty),
        }
    }

    /// Checks that the terms of an equation have its classifier, which is at one of these levels or is `kind`.
    fn sides(&mut self, equation: &Term, levels: &[Level]) -> Result<Vec<Derivation>, Failure> {
        let (context, ty) = (self.context.clone(), equation.last());
        if ty.tag() != Tag::Kind || !levels.contains(&Level::ConstructorKind) {
            among(&self.search.classifier(&context, ty)?, levels, ty)?;
        }
        let sides = &equation.children()[..equation.children().len() - 1];
        sides.iter().map(|side| self.search.check(&context, side, ty)).collect()
    }

    /// Decides a `Typing` or an `Equation`, or checks and solves a `Problem`.
    pub fn answer(&mut self, question: &Term) -> Result<Derived, Failure> {
        self.search = Search::default();
        self.admit([question])?;
        let (context, children) = (self.context().clone(), question.children());
        let (mut derivations, mut constrained) = (Vec::new(), context.clone());
        if question.tag() == Tag::Equation {
            self.sides(question, &[Level::Family, Level::Kind, Level::ConstructorKind])?;
            for pair in children[..children.len() - 1].windows(2) {
                let found = self.search.directed(&context, &pair[0], &pair[1], question.last())?;
                let error = || Failure::rejected(Problem::NotEqual, [&pair[0], &pair[1]]);
                derivations.push(found.ok_or_else(error)?);
            }
            return Ok(self.derived(derivations));
        }
        let equations = &children[if question.tag() == Tag::Typing { 2 } else { 0 }..];
        for equation in equations {
            derivations.extend(self.sides(equation, &[Level::Family, Level::Kind])?);
        }
        constrained.constrain(equations);
        if question.tag() == Tag::Typing {
            let (subject, ty) = (&question[0], &question[1]);
            if !equations.is_empty() {
                rules::program_type(&self.search.infer(&context, ty)?)?;
                derivations.push(self.search.constrained(&constrained, subject, ty)?);
            } else if matches!(ty.tag(), Tag::Omitted | Tag::Kind) {
                derivations.push(self.typing(&context, subject, ty)?);
            } else {
                derivations.push(self.search.classifier(&context, ty)?);
                derivations.push(self.typing(&context, subject, ty)?);
            }
        }
        let (outcome, mut derived) = (constrained.solve()?, self.derived(derivations));
        derived.answer.solution = constrained.solution(&context);
        derived.answer.solution.outcome = outcome;
        if question.tag() == Tag::Typing && question[1].tag() == Tag::Omitted {
            derived.answer.inferred = derived.derivations.last().map(|typing| typing.ty.clone());
        }
        Ok(derived)
    }

    /// Derives a typing or an equation in any context whose entries are well formed, such as that of a premise.
    pub fn judge(context: &Context, left: &Term, right: Option<&Term>, ty: &Term) -> Concluded {
        in_scope(context, [left, ty].into_iter().chain(right))?;
        let mut search = Search::default();
        if !matches!(ty.tag(), Tag::Kind | Tag::Box) {
            search.classifier(context, ty)?;
        }
        let typing = search.check(context, left, ty)?;
        let Some(right) = right else { return Ok(typing) };
        search.check(context, right, ty)?;
        let error = || Failure::rejected(Problem::NotEqual, [left, right]);
        search.directed(context, left, right, ty)?.ok_or_else(error)
    }

    /// Steps a program until it is a value or stuck.
    pub fn evaluate(&self, program: &Term) -> Result<Evaluation, OutOfFuel> {
        let (context, mut program) = (self.context(), program.clone());
        loop {
            match step(context, &program)? {
                Progress::Value => return Ok(Evaluation::Value(program)),
                Progress::Next(next) => program = next,
                Progress::Stuck(span) => return Ok(Evaluation::Stuck(span)),
            }
        }
    }
}
