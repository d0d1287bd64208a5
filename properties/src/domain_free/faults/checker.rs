//! A plain bidirectional checker on closures that are evaluated by name, with a switch for each planted fault.

use super::super::kernel::{Operation, Question, Refusal, rejection};
use super::Mistake;
use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::domain_free::{Declaration, Form, Term};
use lemmafuzz_syntax::{Fuel, deep};

/// The number of a link in the checker's list, or `None` for no variables.
type Scope = Option<usize>;

#[derive(Clone, Copy)]
enum Closure<'a> {
    Type,
    Generic(u32),
    Delayed(&'a Term, Scope),
}

enum Head<'a> {
    Type,
    Function(&'a Term, Scope),
    Product(Closure<'a>, &'a Term, Scope),
    /// The arguments are last first.
    Neutral(u32, Vec<Closure<'a>>),
    Stuck,
}

struct Checker<'a> {
    mistakes: Switches<Mistake>,
    fuel: Fuel,
    links: Vec<(Closure<'a>, Scope)>,
    scope: Scope,
    types: Vec<Closure<'a>>,
}

type Answer<T = ()> = Result<T, Refusal>;

pub(in super::super) fn answer(
    mistakes: Switches<Mistake>,
    Question { operation, case, fuel }: &Question,
) -> Answer<Option<Term>> {
    let (context, term, ty, fuel) = (&case.context, &case.term, case.ty.as_ref(), *fuel);
    let mut checker = Checker { mistakes, fuel, links: Vec::new(), scope: None, types: Vec::new() };
    for entry in context {
        checker.declare(entry)?;
        checker.fuel = fuel;
    }
    let (depth, scope) = (context.len() as u32, checker.scope);
    let result = match operation {
        Operation::Check => return checker.judge(term, ty).map(|()| None),
        Operation::Equal => {
            let [left, right] =
                [term, ty.unwrap_or(term)].map(|term| Closure::Delayed(term, scope));
            return checker.equal(left, right, depth).map(|()| None);
        }
        Operation::Infer => checker.infer(term)?,
        Operation::Normalize => checker.judge(term, ty).map(|()| checker.close(term))?,
    };
    checker.quote(result, depth).map(Some)
}

fn reject<T>(reason: &str) -> Answer<T> {
    Err(rejection(reason))
}

impl<'a> Checker<'a> {
    fn has(&self, mistake: Mistake) -> bool {
        self.mistakes.has(mistake)
    }

    fn close(&self, term: &'a Term) -> Closure<'a> {
        Closure::Delayed(term, self.scope)
    }

    fn link(&mut self, value: Closure<'a>, rest: Scope) -> Scope {
        self.links.push((value, rest));
        Some(self.links.len() - 1)
    }

    fn open(&mut self, body: &'a Term, scope: Scope, value: Closure<'a>) -> Closure<'a> {
        Closure::Delayed(body, self.link(value, scope))
    }

    fn weak_head(&mut self, mut closure: Closure<'a>) -> Answer<Head<'a>> {
        let mut arguments = Vec::new();
        loop {
            if self.fuel.spend(1).is_err() {
                return if self.has(Mistake::FuelRejects) {
                    reject("out of fuel")
                } else {
                    Err(Refusal::out_of_fuel())
                };
            }
            let (term, scope) = match closure {
                Closure::Generic(level) => return Ok(Head::Neutral(level, arguments)),
                Closure::Type => {
                    return Ok(if arguments.is_empty() { Head::Type } else { Head::Stuck });
                }
                Closure::Delayed(term, scope) => (term, scope),
            };
            closure = match term.form() {
                Form::Type => Closure::Type,
                Form::Var(index) => {
                    let mut chain = std::iter::successors(scope, |&link| self.links[link].1);
                    let Some(link) = chain.nth(*index as usize) else { return Ok(Head::Stuck) };
                    self.links[link].0
                }
                Form::App(function, argument) => {
                    arguments.push(Closure::Delayed(argument, scope));
                    Closure::Delayed(function, scope)
                }
                Form::Lam(_, body) => match arguments.pop() {
                    Some(argument) => self.open(body, scope, argument),
                    None => return Ok(Head::Function(body, scope)),
                },
                Form::Pi(..) if !arguments.is_empty() => return Ok(Head::Stuck),
                Form::Pi(_, domain, body) => {
                    return Ok(Head::Product(Closure::Delayed(domain, scope), body, scope));
                }
            };
        }
    }

    fn equal(&mut self, left: Closure<'a>, right: Closure<'a>, depth: u32) -> Answer {
        let heads = (self.weak_head(left)?, self.weak_head(right)?);
        deep(|| self.equal_heads(heads, depth))
    }

    fn equal_heads(&mut self, heads: (Head<'a>, Head<'a>), depth: u32) -> Answer {
        let (generic, inner) =
            (Closure::Generic(depth), depth + u32::from(!self.has(Mistake::GenericReused)));
        let [(one, first), (two, second)] = match heads {
            (Head::Type, Head::Type) => return Ok(()),
            (Head::Neutral(one, lefts), Head::Neutral(two, rights))
                if (one == two || (self.has(Mistake::HeadsIgnored) && !lefts.is_empty()))
                    && (lefts.len() == rights.len() || self.has(Mistake::SpineLengthIgnored)) =>
            {
                let compared = if self.has(Mistake::LastArgumentOnly) { 1 } else { usize::MAX };
                let mut pairs = lefts.into_iter().zip(rights).take(compared);
                return pairs.try_for_each(|(left, right)| self.equal(left, right, depth));
            }
            (Head::Function(..), Head::Function(..))
                if self.has(Mistake::FunctionBodiesIgnored) =>
            {
                return Ok(());
            }
            (Head::Function(one, first), Head::Function(two, second)) => {
                [(one, first), (two, second)]
            }
            (Head::Product(from, one, first), Head::Product(other, two, second)) => {
                if !self.has(Mistake::DomainsIgnored) {
                    self.equal(from, other, depth)?;
                }
                [(one, first), (two, second)]
            }
            (Head::Function(body, scope), Head::Neutral(head, mut arguments))
            | (Head::Neutral(head, mut arguments), Head::Function(body, scope))
                if self.has(Mistake::UndeclaredEta) =>
            {
                arguments.insert(0, generic);
                let body = self.open(body, scope, generic);
                let heads = (self.weak_head(body)?, Head::Neutral(head, arguments));
                return self.equal_heads(heads, inner);
            }
            _ => return reject("two types differ"),
        };
        let (left, right) = (self.open(one, first, generic), self.open(two, second, generic));
        self.equal(left, right, inner)
    }

    fn quote(&mut self, closure: Closure<'a>, depth: u32) -> Answer<Term> {
        let inside = |checker: &mut Self, body, scope| {
            let body = checker.open(body, scope, Closure::Generic(depth));
            checker.quote(body, depth + 1)
        };
        deep(|| match self.weak_head(closure)? {
            Head::Type => Ok(Term::sort()),
            Head::Function(body, scope) => Ok(Term::lam("x", inside(self, body, scope)?)),
            Head::Product(domain, body, scope) => {
                Ok(Term::pi("x", self.quote(domain, depth)?, inside(self, body, scope)?))
            }
            Head::Neutral(level, arguments) if level < depth => {
                let mut arguments = arguments.into_iter().rev();
                arguments.try_fold(Term::var(depth - 1 - level), |function, argument| {
                    Ok(Term::app(function, self.quote(argument, depth)?))
                })
            }
            _ => reject("evaluation is stuck"),
        })
    }

    /// Adds a variable, and returns its value.
    fn push(&mut self, ty: Closure<'a>, value: Option<Closure<'a>>) -> Answer<Closure<'a>> {
        if self.has(Mistake::EagerContext) {
            self.weak_head(ty)?;
        }
        let value = value.unwrap_or(Closure::Generic(self.types.len() as u32));
        self.scope = self.link(value, self.scope);
        self.types.push(ty);
        Ok(value)
    }

    fn pop(&mut self) {
        self.scope = self.scope.and_then(|link| self.links[link].1);
        self.types.pop();
    }

    fn declare(&mut self, Declaration { ty, value, .. }: &'a Declaration) -> Answer {
        if !self.has(Mistake::DeclaredTypeUnchecked) {
            self.check(ty, Closure::Type)?;
        }
        if let Some(value) = value.as_ref().filter(|_| !self.has(Mistake::ValueUnchecked)) {
            self.check(value, self.close(ty))?;
        }
        let value = value.as_ref().filter(|_| !self.has(Mistake::DefinitionsOpaque));
        self.push(self.close(ty), value.map(|value| self.close(value))).map(drop)
    }

    fn judge(&mut self, term: &'a Term, ty: Option<&'a Term>) -> Answer {
        let Some(ty) = ty else { return self.infer(term).map(drop) };
        self.check(ty, Closure::Type)?;
        self.check(term, self.close(ty))
    }

    fn infer(&mut self, term: &'a Term) -> Answer<Closure<'a>> {
        deep(|| match term.form() {
            Form::Type => Ok(Closure::Type),
            Form::Var(index) => {
                self.types.iter().nth_back(*index as usize).map_or(reject("unbound"), |&ty| Ok(ty))
            }
            Form::Lam(..) => reject("the type of a λ cannot be inferred"),
            Form::Pi(_, domain, body) => {
                if !self.has(Mistake::DomainUnchecked) {
                    self.check(domain, Closure::Type)?;
                }
                self.push(self.close(domain), None)?;
                self.check(body, Closure::Type)?;
                self.pop();
                Ok(Closure::Type)
            }
            Form::App(function, argument) => {
                let ty = self.infer(function)?;
                let Head::Product(domain, body, scope) = self.weak_head(ty)? else {
                    return reject("what is applied is no function");
                };
                if !self.has(Mistake::ArgumentUnchecked) {
                    self.check(argument, domain)?;
                }
                let scope_of_argument =
                    if self.has(Mistake::ArgumentInWrongScope) { scope } else { self.scope };
                let value = match self.has(Mistake::ResultNotInstantiated) {
                    true => Closure::Generic(self.types.len() as u32),
                    false => Closure::Delayed(argument, scope_of_argument),
                };
                Ok(self.open(body, scope, value))
            }
        })
    }

    fn check(&mut self, term: &'a Term, ty: Closure<'a>) -> Answer {
        let Form::Lam(_, body) = term.form() else {
            let found = self.infer(term)?;
            return self.equal(found, ty, self.types.len() as u32);
        };
        let Head::Product(domain, result, scope) = self.weak_head(ty)? else {
            return reject("a λ stands where no function is wanted");
        };
        let generic = self.push(domain, None)?;
        let result = self.open(result, scope, generic);
        deep(|| self.check(body, result))?;
        self.pop();
        Ok(())
    }
}
