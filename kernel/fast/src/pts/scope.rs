//! The variables in scope while a term is checked.

use super::classify::{Classes, Rank};
use super::code::{Code, NameId};
use super::heap::{Cell, Environment, Level, Value};
use super::infer::{Checker, Type, Typed};
use lemmafuzz_syntax::Name;

/// A variable in scope.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub name: NameId,
    pub value: Value,
    /// The variable as a term. A local's `type_code` is in the environment outside it, and its `code` is not used.
    pub typed: Typed,
    /// The length of the environment outside it.
    pub outside: u32,
}

impl Entry {
    /// The variable of an arrow, which nothing mentions. It only counts for the indices of the others.
    pub const UNUSED: Self = Self {
        name: NameId::ANONYMOUS,
        value: Value::UNUSED,
        typed: Typed {
            code: Code::local(0),
            ty: Value::UNUSED,
            type_code: Code::local(0),
            classes: Classes { sort: Rank::UNDEFINED, element: Rank::UNDEFINED },
        },
        outside: 0,
    };
}

/// The environment outside a binder, and its length.
pub(super) type Outer = (Environment, u32);

impl Checker {
    /// A variable of this type.
    #[inline]
    pub fn assumption(&mut self, name: NameId, domain: Type) -> Entry {
        let ty = self.delay(domain.code);
        let classes = self.classifier.with_element(domain.class);
        let value = self.machine.variable(self.depth(), ty);
        let typed = Typed { code: domain.code, ty, type_code: domain.code, classes };
        Entry { name, value, typed, outside: self.locals }
    }

    /// A variable that stands for this term.
    pub fn defined(&mut self, name: &Name, typed: Typed) -> Entry {
        let cell = Cell::Definition { level: self.depth(), unfolded: self.delay(typed.code) };
        let name = self.machine.codes.push_name(name);
        Entry { name, value: self.machine.heap.push(cell), typed, outside: self.locals }
    }

    /// Brings a local variable into scope, until [`leave`](Self::leave).
    #[inline]
    pub fn enter(&mut self, entry: Entry) -> Outer {
        let outer = (self.environment, self.locals);
        self.environment = self.machine.heap.extend(self.environment, entry.value);
        self.locals += 1;
        self.scope.push(entry);
        outer
    }

    #[inline]
    pub fn assume(&mut self, name: NameId, domain: Type) -> Outer {
        let entry = self.assumption(name, domain);
        self.enter(entry)
    }

    #[inline]
    pub fn leave(&mut self, outer: Outer) {
        self.scope.pop();
        (self.environment, self.locals) = outer;
    }

    /// The names in scope, outermost first.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.scope.iter().map(|entry| self.machine.codes.name(entry.name))
    }

    pub fn depth(&self) -> Level {
        Level(self.scope.len() as u32)
    }
}
