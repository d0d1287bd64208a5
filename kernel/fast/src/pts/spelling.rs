//! A first look at two values that evaluates nothing, since most types that are compared are spelled alike.

use super::code::Code;
use super::evaluate::Machine;
use super::heap::{Cell, Environment, Value};
use lemmafuzz_syntax::OutOfFuel;

/// The most nodes to look at, whatever the patience. It also bounds the depth of the recursion.
const MOST_NODES: u32 = 128;

type Closure = (Code, Environment);

impl Machine {
    /// Whether the values are the same applications and arrows of the same atoms. If not, they may still be convertible.
    #[inline]
    pub fn spelled_alike(&mut self, left: Value, right: Value) -> Result<bool, OutOfFuel> {
        self.tick()?;
        let mut nodes = self.tuning.patience.min(MOST_NODES);
        let closures = self.closure(left).zip(self.closure(right));
        Ok(closures.is_some_and(|(left, right)| self.alike(left, right, &mut nodes)))
    }

    #[inline]
    fn closure(&self, value: Value) -> Option<Closure> {
        match self.heap[value] {
            Cell::Thunk { code, environment } | Cell::Product { code, environment, .. } => {
                Some((code, environment))
            }
            _ => None,
        }
    }

    #[inline]
    fn alike(&self, left: Closure, right: Closure, nodes: &mut u32) -> bool {
        if left.0 == right.0 && left.0.is_closed() {
            return true;
        }
        match (self.atom(left.0, left.1), self.atom(right.0, right.1)) {
            (None, None) => self.parts_alike(left, right, nodes),
            (left, right) => left == right,
        }
    }

    fn parts_alike(&self, left: Closure, right: Closure, nodes: &mut u32) -> bool {
        let both = |test: fn(Code) -> bool| test(left.0) && test(right.0);
        if *nodes == 0 || !(both(Code::is_arrow) || both(Code::is_application)) {
            return false;
        }
        *nodes -= 1;
        let ([a, b], [c, d]) = (self.codes.parts(left.0), self.codes.parts(right.0));
        self.alike((a, left.1), (c, right.1), nodes) && self.alike((b, left.1), (d, right.1), nodes)
    }
}
