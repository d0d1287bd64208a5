//! Reads values back as terms.

use super::code::Code;
use super::evaluate::{Definitions, Machine};
use super::heap::{Cell, Environment, Level, Value};
use lemmafuzz_syntax::pts::Term;
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};

/// The most nodes that a quoted term may have.
const MAX_NODES: u64 = 3_000_000;

pub(super) struct Quotation<'a> {
    /// Says whether a definition, given with its level, may stay as a variable. With none, the result is normal.
    keep: Option<&'a dyn Fn(Level, Value) -> bool>,
    nodes: Fuel,
}

impl<'a> Quotation<'a> {
    pub fn new(keep: Option<&'a dyn Fn(Level, Value) -> bool>) -> Self {
        Self { keep, nodes: Fuel::new(MAX_NODES) }
    }

    /// The term of a value, in a scope of `depth` variables.
    pub fn quote(
        &mut self,
        machine: &mut Machine,
        value: Value,
        depth: Level,
    ) -> Result<Term, OutOfFuel> {
        self.nodes.spend(1)?;
        let value = self.expose(machine, value)?;
        machine.recurse(|machine| match machine.heap[value] {
            Cell::Sort(sort) => Ok(Term::Sort(sort)),
            Cell::Variable { level, .. } | Cell::Definition { level, .. } => {
                Ok(Term::Var(depth.0 - level.0 - 1))
            }
            Cell::Stuck { function, argument } | Cell::Folded { function, argument, .. } => {
                Ok(Term::app(
                    self.quote(machine, function, depth)?,
                    self.quote(machine, argument, depth)?,
                ))
            }
            Cell::Lambda { code, environment } => {
                self.binder(machine, Term::lam, code, environment, depth)
            }
            Cell::Product { code, environment, .. } => {
                self.binder(machine, Term::pi, code, environment, depth)
            }
            Cell::Thunk { .. } | Cell::Pending { .. } | Cell::Link(_) => {
                unreachable!("the value was forced")
            }
        })
    }

    /// Forces the value, and unfolds it until its head may be shown.
    fn expose(&self, machine: &mut Machine, mut value: Value) -> Result<Value, OutOfFuel> {
        machine.tick()?;
        let Some(keep) = self.keep else { return machine.force(value, Definitions::Unfold) };
        loop {
            value = machine.force(value, Definitions::Keep)?;
            let hidden = |head: Value| matches!(machine.heap[head], Cell::Definition { level, .. } if !keep(level, head));
            match machine.heap[value] {
                Cell::Definition { unfolded, .. } | Cell::Folded { unfolded, .. }
                    if machine.defined_head(value).is_some_and(hidden) =>
                {
                    value = unfolded;
                }
                _ => return Ok(value),
            }
        }
    }

    fn binder(
        &mut self,
        machine: &mut Machine,
        build: fn(Name, Term, Term) -> Term,
        code: Code,
        environment: Environment,
        depth: Level,
    ) -> Result<Term, OutOfFuel> {
        let domain = machine.domain(code, environment);
        let variable = machine.variable(depth, domain);
        let body = machine.instantiate(code, environment, variable);
        let name = machine.codes.bound_name(code);
        Ok(build(
            name,
            self.quote(machine, domain, depth)?,
            self.quote(machine, body, Level(depth.0 + 1))?,
        ))
    }
}
