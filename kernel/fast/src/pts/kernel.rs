//! The fast kernel as a whole: a context of assumptions and definitions, and the questions that it answers.

use super::classify::Classifier;
use super::code::Code;
use super::convert::Tuning;
use super::evaluate::Machine;
use super::heap::{Environment, Value};
use super::infer::Checker;
use super::quote::Quotation;
use super::scope::Entry;
use lemmafuzz_syntax::pts::{Class, Declaration, Failure, Offence, System, Term};
use lemmafuzz_syntax::{Fuel, Name};

/// Fuel for one claim of a file. Spending all of it takes a few seconds.
pub const DEFAULT_FUEL: Fuel = Fuel::new(600_000_000);

/// The fast kernel needs uniqueness of types.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the system is not functional ({0}), so only the reference kernel can decide it")]
pub struct NotFunctional(Offence);

/// Decides judgments in a growing context. Indices, in and out, count both assumptions and definitions.
pub struct Kernel {
    checker: Checker,
    budget: Fuel,
}

impl Kernel {
    /// A kernel with an empty context, which may spend `fuel` on each call.
    pub fn new(system: &System, fuel: Fuel) -> Result<Self, NotFunctional> {
        system.membership(Class::Functional).map_err(|offence| NotFunctional(offence.clone()))?;
        let checker = Checker {
            system: system.clone(),
            classifier: Classifier::new(system),
            machine: Machine::new(system, fuel),
            scope: Vec::with_capacity(16),
            globals: 0,
            environment: Environment::EMPTY,
            locals: 0,
        };
        Ok(Self { checker, budget: fuel })
    }

    /// Sets the thresholds of later comparisons.
    pub fn tune(&mut self, tuning: Tuning) {
        self.checker.machine.tuning = tuning;
    }

    /// The system that the kernel decides.
    pub fn system(&self) -> &System {
        &self.checker.system
    }

    /// The names of the context, outermost first.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.checker.names()
    }

    /// Adds `name : ty` to the context.
    pub fn assume(&mut self, name: &Name, ty: &Term) -> Result<(), Failure> {
        let domain = match ty {
            // Checking a sort makes nothing to free.
            Term::Sort(_) => self.checker.infer_type(ty)?,
            _ => self.settled(|checker| checker.infer_type(ty))?.0,
        };
        let name = self.checker.machine.codes.push_name(name);
        let entry = self.checker.assumption(name, domain);
        self.declare(entry);
        Ok(())
    }

    /// Adds a variable that stands for `value`.
    pub fn define(&mut self, name: &Name, value: &Term, ty: Option<&Term>) -> Result<(), Failure> {
        let (mut typed, freed) = self.settled(|checker| checker.judge(value, ty))?;
        if freed {
            typed.ty = self.checker.delay(typed.type_code);
        }
        let entry = self.checker.defined(name, typed);
        self.declare(entry);
        Ok(())
    }

    /// Asks questions under some more assumptions, and then forgets them.
    pub fn in_context<T>(
        &mut self,
        context: &[Declaration],
        ask: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let machine = &mut self.checker.machine;
        let (codes, region, globals) =
            (machine.codes.mark(), machine.heap.open(), self.checker.globals);
        self.checker.machine.fuel = self.budget;
        let answer = context
            .iter()
            .try_for_each(|entry| self.assume(&entry.name, &entry.ty))
            .and_then(|()| ask(self));
        self.checker.machine.heap.free(region);
        self.checker.machine.codes.restore(codes);
        self.checker.scope.truncate(globals);
        self.checker.globals = globals;
        answer
    }

    /// Decides `term : ty`, or with no type, whether the term has one.
    pub fn check(&mut self, term: &Term, ty: Option<&Term>) -> Result<(), Failure> {
        self.ask(|checker| checker.judge(term, ty).map(|_| ()))
    }

    /// The normal form of the term's type.
    pub fn infer(&mut self, term: &Term) -> Result<Term, Failure> {
        self.ask(|checker| {
            let typed = checker.infer(term)?;
            checker.normal_form(typed.ty)
        })
    }

    /// The term's type with the context's definitions left folded, or nothing if it is too large to show.
    pub fn describe(&mut self, term: &Term) -> Result<Option<Term>, Failure> {
        self.ask(|checker| {
            let typed = checker.infer(term)?;
            Ok(checker.show(typed.ty))
        })
    }

    /// The normal form of the term, if it is typable.
    pub fn normalize(&mut self, term: &Term) -> Result<Term, Failure> {
        self.ask(|checker| {
            let value = checker.value(term)?;
            checker.normal_form(value)
        })
    }

    /// Whether two terms are convertible, if both are typable.
    pub fn convertible(&mut self, left: &Term, right: &Term) -> Result<bool, Failure> {
        self.ask(|checker| {
            let (left, right) = (checker.value(left)?, checker.value(right)?);
            Ok(checker.machine.convertible(left, right)?)
        })
    }

    /// A question leaves nothing behind, so a file of many needs the memory of its largest.
    fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut Checker) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.in_context(&[], |kernel| question(&mut kernel.checker))
    }

    /// Checks, and then frees the values that this made, unless they would be dear to make again. It says if it did.
    #[inline]
    fn settled<T>(
        &mut self,
        check: impl FnOnce(&mut Checker) -> Result<T, Failure>,
    ) -> Result<(T, bool), Failure> {
        let checker = &mut self.checker;
        let (codes, region) = (checker.machine.codes.mark(), checker.machine.heap.open());
        checker.machine.fuel = self.budget;
        let checked = check(checker).inspect_err(|_| {
            checker.machine.heap.free(region);
            checker.machine.codes.restore(codes);
        })?;
        let cheap = checker.machine.heap.waste(region).0 <= checker.machine.tuning.memorable;
        if cheap {
            checker.machine.heap.free(region)
        } else {
            checker.machine.heap.keep(region)
        }
        Ok((checked, cheap))
    }

    #[inline]
    fn declare(&mut self, mut entry: Entry) {
        let checker = &mut self.checker;
        entry.typed.code = Code::constant(entry.value);
        // An arrow shows its codomain to (application). Any other type is better evaluated once, as a constant.
        let ty = entry.typed.type_code;
        if !(ty.is_closed() && ty.is_arrow()) {
            entry.typed.type_code = Code::constant(entry.typed.ty);
        }
        checker.scope.push(entry);
        checker.globals += 1;
    }
}

impl Checker {
    fn value(&mut self, term: &Term) -> Result<Value, Failure> {
        let typed = self.infer(term)?;
        Ok(self.delay(typed.code))
    }

    fn normal_form(&mut self, value: Value) -> Result<Term, Failure> {
        let depth = self.depth();
        Ok(Quotation::new(None).quote(&mut self.machine, value, depth)?)
    }
}
