//! Type inference `Γ ⊢ t ⇒ A` and type checking `Γ ⊢ t ⇐ A`.

use super::evaluate::{Heap, Value};
use crate::lazy::{Environment, Naming, Thunk};
use lemmafuzz_syntax::domain_free::{Failure, Form, Problem, Term};
use lemmafuzz_syntax::{Fuel, Name, deep};

/// What showing one type in a message may cost.
const SHOWING: Fuel = Fuel::new(50_000);

pub(super) struct Checker {
    pub heap: Heap,
    /// The value of each variable in scope.
    pub scope: Environment,
    /// Their types, which stay unevaluated until they are used.
    pub types: Vec<Thunk>,
    pub naming: Naming,
}

impl Checker {
    pub fn delay(&mut self, term: &Term) -> Thunk {
        self.heap.delay(term, self.scope)
    }

    pub fn depth(&self) -> u32 {
        self.types.len() as u32
    }

    /// The closure of a term, once it is known to be a type.
    pub fn check_type(&mut self, ty: &Term) -> Result<Thunk, Failure> {
        self.check(ty, Heap::TYPE).map(|()| self.delay(ty))
    }

    /// Adds a variable, which is generic unless it has a value. Returns what it stands for.
    pub fn bind(&mut self, name: &Name, ty: Thunk, value: Option<Thunk>) -> Thunk {
        let value = value.unwrap_or_else(|| self.heap.evaluated(Value::Generic(self.depth())));
        self.scope = self.heap.push(self.scope, value);
        self.types.push(ty);
        self.naming.push(name);
        value
    }

    /// Does some work on so many nodes, and frees what it allocated. The answer must hold no thunk.
    pub fn in_region<T, E>(
        &mut self,
        nodes: usize,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let (region, answer) = (self.heap.open(), work(self));
        self.heap.close(region, nodes, answer.is_ok());
        answer
    }

    /// ```text
    /// ─────────── INF-VAR    ───────────── INF-TYPE
    /// Γ ⊢ x ⇒ Γ(x)           Γ ⊢ Type ⇒ Type
    ///
    /// Γ ⊢ t ⇒ C    C ⟶w* Πx:A. B    Γ ⊢ u ⇐ A              Γ ⊢ A ⇐ Type    Γ, x : A ⊢ B ⇐ Type
    /// ─────────────────────────────────────── INF-FUN-E    ─────────────────────────────────── INF-FUN-F
    ///           Γ ⊢ t u ⇒ B[u/x]                                   Γ ⊢ Πx:A. B ⇒ Type
    /// ```
    pub fn infer(&mut self, term: &Term) -> Result<Thunk, Failure> {
        self.heap.spend(1)?;
        match term.form() {
            Form::Type => Ok(Heap::TYPE),
            Form::Var(index) => {
                let ty = self.types.iter().nth_back(*index as usize);
                ty.copied().ok_or_else(|| self.reject(Problem::Unbound))
            }
            Form::App(function, argument) => deep(|| {
                let ty = self.infer(function).map_err(Failure::within(0))?;
                let Value::Product(product, inside, domain) = self.heap.force(ty)? else {
                    let problem = Problem::NotAFunction(self.show(ty));
                    return Err(Failure::within(0)(self.reject(problem)));
                };
                self.check(argument, domain).map_err(Failure::within(1))?;
                let argument = self.delay(argument);
                Ok(self.heap.instance(&product, inside, argument))
            }),
            Form::Pi(name, domain, body) => deep(|| {
                let domain = self.check_type(domain).map_err(Failure::within(0))?;
                let body = self.under(name, domain, |checker, _| checker.check(body, Heap::TYPE));
                body.map(|()| Heap::TYPE).map_err(Failure::within(1))
            }),
            Form::Lam(..) => Err(self.reject(Problem::NotInferable)),
        }
    }

    /// ```text
    /// C ⟶w* Πx:A. B    Γ, x : A ⊢ t ⇐ B              Γ ⊢ t ⇒ A    ⊢ A ∼ A′    t is no λ
    /// ───────────────────────────────── CHK-FUN-I    ────────────────────────────────── CHK-INF
    ///          Γ ⊢ λx t ⇐ C                                      Γ ⊢ t ⇐ A′
    /// ```
    pub fn check(&mut self, term: &Term, ty: Thunk) -> Result<(), Failure> {
        self.in_region(term.size(), |checker| {
            let problem = match term.form() {
                Form::Lam(name, body) => match checker.heap.force(ty)? {
                    Value::Product(product, inside, domain) => {
                        return checker.under(name, domain, |checker, generic| {
                            let result = checker.heap.instance(&product, inside, generic);
                            deep(|| checker.check(body, result)).map_err(Failure::within(0))
                        });
                    }
                    _ => Problem::UnexpectedFunction(checker.show(ty)),
                },
                _ => {
                    let found = checker.infer(term)?;
                    if checker.heap.convertible(found, ty, checker.depth())? {
                        return Ok(());
                    }
                    Problem::Mismatch(checker.show(ty), checker.show(found))
                }
            };
            Err(checker.reject(problem))
        })
    }

    /// Runs `inside` under a new variable, whose generic value it gets.
    fn under(
        &mut self,
        name: &Name,
        ty: Thunk,
        inside: impl FnOnce(&mut Self, Thunk) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (outside, generic) = (self.scope, self.bind(name, ty, None));
        let result = inside(self, generic);
        self.types.pop();
        self.naming.truncate(self.types.len());
        self.scope = outside;
        result
    }

    fn show(&mut self, ty: Thunk) -> Option<Term> {
        let fuel = std::mem::replace(&mut self.heap.fuel, SHOWING);
        let shown = self.heap.quote(ty, self.depth()).ok();
        self.heap.fuel = fuel;
        shown
    }

    fn reject(&self, problem: Problem) -> Failure {
        Failure::rejected(self.naming.names(), problem)
    }
}
