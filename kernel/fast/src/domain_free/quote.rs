//! Reads a closure back as a term in normal form.

use super::evaluate::{Heap, Value};
use crate::lazy::Thunk;
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::domain_free::{Form, Term};

/// What a node of a normal form costs, in steps of evaluation.
const NODE_COST: u64 = 8;

impl Heap {
    /// The normal form of a closure under `depth` variables. Precondition: the closure is typable.
    pub fn quote(&mut self, thunk: Thunk, depth: u32) -> Result<Term, OutOfFuel> {
        self.build(NODE_COST)?;
        let (binder, inside, domain) = match self.force(thunk)? {
            Value::Type => return Ok(Term::sort()),
            Value::Generic(level) => return Ok(Term::var(depth - 1 - level)),
            Value::Applied(function, argument) => {
                return self.nested(|heap| {
                    Ok(Term::app(heap.quote(function, depth)?, heap.quote(argument, depth)?))
                });
            }
            Value::Function(binder, inside) => (binder, inside, Self::TYPE),
            Value::Product(binder, inside, domain) => (binder, inside, domain),
            Value::Stuck => unreachable!("a typable term is never stuck"),
        };
        let generic = self.evaluated(Value::Generic(depth));
        let body = self.instance(&binder, inside, generic);
        self.nested(|heap| match binder.form() {
            Form::Pi(name, ..) => {
                Ok(Term::pi(name.clone(), heap.quote(domain, depth)?, heap.quote(body, depth + 1)?))
            }
            _ => binder.try_map(|_, _| heap.quote(body, depth + 1)),
        })
    }
}
