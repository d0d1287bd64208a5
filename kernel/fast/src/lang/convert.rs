//! βδc-conversion of thunks.

use super::heap::{Code, Environment, Heap, Thunk};
use lemmafuzz_syntax::lang::Term;
use lemmafuzz_syntax::{OutOfFuel, deep};

/// The most nodes that are compared before two thunks are evaluated.
const GLANCE: u32 = 400;

/// A subterm of a closure, under `bound` of its binders.
#[derive(Clone, Copy)]
struct Piece<'a> {
    term: &'a Term,
    environment: Environment,
    bound: u32,
}

/// What a piece is, once variables of its environment are looked up.
enum Resolved<'a> {
    Piece(Piece<'a>),
    Level(u32),
    Opaque(Thunk),
}

impl Heap {
    pub fn convertible(
        &mut self,
        left: Thunk,
        right: Thunk,
        scope: Environment,
    ) -> Result<bool, OutOfFuel> {
        // A recursive function unfolds for ever under its `case`, so terms that are written alike are not evaluated.
        // Nothing evaluates a product, so its parts get that chance in turn.
        let is_product = matches!(self.closure(left), Some((Term::Pi(_), _)));
        let (mut budget, given) = if is_product { (1, 1) } else { (GLANCE, GLANCE) };
        let is_alike =
            left == right || self.alike(self.resolve(left), self.resolve(right), &mut budget);
        self.spend(u64::from(given - budget))?;
        if is_alike {
            return Ok(true);
        }
        let (left, right) = (self.expose(left, scope)?, self.expose(right, scope)?);
        let form = self.form(left, scope)?;
        if !form.same_head(&self.form(right, scope)?) {
            return Ok(false);
        }
        for number in 0..form.children().count() {
            let (one, inside) = self.part(left, number, scope)?;
            let (other, _) = self.part(right, number, scope)?;
            if !self.nested(|heap| heap.convertible(one, other, inside))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn resolve(&self, thunk: Thunk) -> Resolved<'_> {
        match self.code(thunk) {
            Code::Closure(term, environment) | Code::Recursion(term, environment) => {
                Resolved::Piece(Piece { term, environment: *environment, bound: 0 })
            }
            Code::Variable(level, _) => Resolved::Level(*level),
            Code::Eliminate(..) => Resolved::Opaque(thunk),
        }
    }

    fn look_up<'a>(&'a self, piece: Piece<'a>) -> Resolved<'a> {
        match *piece.term {
            Term::Var(index) if index >= piece.bound => {
                self.resolve(self.lookup(piece.environment, index - piece.bound))
            }
            _ => Resolved::Piece(piece),
        }
    }

    /// Whether the two are seen to be the same term, within the budget.
    fn alike(&self, left: Resolved<'_>, right: Resolved<'_>, budget: &mut u32) -> bool {
        let (left, right) = match (left, right) {
            (Resolved::Level(left), Resolved::Level(right)) => return left == right,
            (Resolved::Opaque(left), Resolved::Opaque(right)) => return left == right,
            (Resolved::Piece(left), Resolved::Piece(right)) if *budget > 0 => (left, right),
            _ => return false,
        };
        *budget -= 1;
        let is_closed = left.term.loose() <= left.bound.min(right.bound);
        let share_variables = (left.environment, left.bound) == (right.environment, right.bound);
        if (is_closed || share_variables) && left.term == right.term {
            return true;
        }
        // Only a definition that is a bare variable leaves a free one here, and evaluation sees to that.
        let is_free = |it: Piece<'_>| matches!(*it.term, Term::Var(index) if index >= it.bound);
        if is_free(left) || is_free(right) || !left.term.same_head(right.term) {
            return false;
        }
        left.term.children().zip(right.term.children()).all(|((one, more), (other, _))| {
            let one = self.look_up(Piece { term: one, bound: left.bound + more, ..left });
            let other = self.look_up(Piece { term: other, bound: right.bound + more, ..right });
            deep(|| self.alike(one, other, budget))
        })
    }
}
