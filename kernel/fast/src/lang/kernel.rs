//! The fast kernel: a context that grows, and questions asked in it.

use super::heap::Heap;
use super::infer::Checker;
use lemmafuzz_syntax::lang::{Declaration, Failure, System, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// The budget of one question, unless the user sets another.
pub const DEFAULT_FUEL: Fuel = Fuel::new(200_000_000);

/// A type checker and an interpreter. What a question allocates is freed when it is answered.
pub struct Kernel {
    checker: Checker,
    budget: Fuel,
}

impl Kernel {
    /// A kernel with an empty context, and this budget for each question.
    pub fn new(system: &System, budget: Fuel) -> Self {
        let (locals, naming, scope) = Default::default();
        let (system, heap) = (system.clone(), Heap::new());
        Self { checker: Checker { system, heap, locals, naming, scope }, budget }
    }

    /// Runs a question about some terms with a full budget.
    fn ask<T, E>(
        &mut self,
        terms: [Option<&Term>; 2],
        question: impl FnOnce(&mut Checker) -> Result<T, E>,
    ) -> Result<T, E> {
        let nodes = terms.into_iter().flatten().map(Term::size).sum();
        self.checker.heap.begin(self.budget, nodes);
        self.checker.in_region(nodes, question)
    }

    /// Adds a declaration if it is legal.
    pub fn declare(&mut self, declaration: &Declaration) -> Result<(), Failure> {
        let (checker, nodes) = (&mut self.checker, declaration.size());
        checker.heap.begin(self.budget, nodes);
        let (depth, region) = (checker.locals.len(), checker.heap.open());
        let answer = match declaration {
            Declaration::Assume(name, ty) => checker.assume(name, ty).map(drop),
            Declaration::Define(name, ty, value) => {
                checker.define(name, [ty, value], || value.mentions(0..1))
            }
            Declaration::Data(signature) => checker.declare_data(signature),
        };
        if answer.is_ok() {
            checker.heap.keep(region);
            checker.heap.declare(checker.locals.len() - depth, nodes);
            checker.naming.declare();
        } else {
            checker.leave(depth);
            checker.heap.free(region);
        }
        answer
    }

    /// Decides whether the term has this type, or some type.
    pub fn check(&mut self, term: &Term, ty: Option<&Term>) -> Result<(), Failure> {
        self.ask([Some(term), ty], |checker| {
            let found = checker.infer(term)?.ty;
            let Some(ty) = ty else { return Ok(()) };
            if !matches!(ty, Term::Sort(_)) {
                checker.sort_of(ty).map_err(Failure::in_type)?;
            }
            let expected = checker.heap.delay(ty, checker.scope);
            checker.agree(expected, found)
        })
    }

    /// The type of the term, reduced no further than the rules need.
    pub fn infer(&mut self, term: &Term) -> Result<Term, Failure> {
        self.ask([Some(term), None], |checker| {
            let ty = checker.infer(term)?.ty;
            Ok(checker.heap.reify(ty, checker.scope)?)
        })
    }

    /// The normal form, with what lies under more than `depth` arguments and binders elided, so the value may be
    /// infinite. With a depth of `usize::MAX`, this is the whole normal form.
    pub fn observe(&mut self, term: &Term, depth: usize) -> Result<Term, OutOfFuel> {
        self.ask([Some(term), None], |Checker { heap, scope, .. }| {
            let thunk = heap.delay(term, *scope);
            heap.observe(thunk, *scope, depth)
        })
    }
}
