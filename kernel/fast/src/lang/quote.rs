//! From thunks back to terms: as written, as far as some variables need it, or in normal form.

use super::heap::{Code, Environment, Frame, Heap, Thunk};
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::lang::Term;
use std::ops::Range;

/// The price of opening a value.
const OPENING: u64 = 12;

/// The price of making a node of a term.
const COPYING: u64 = 4;

type Quoted<T = Term> = Result<T, OutOfFuel>;

impl Heap {
    /// The thunk as a term in the scope, with nothing reduced.
    pub fn reify(&mut self, thunk: Thunk, scope: Environment) -> Quoted {
        match self.closure(thunk) {
            Some((term, environment)) if environment == scope => Ok(term.clone()),
            _ => self.written(thunk, self.depth(scope)),
        }
    }

    fn written(&mut self, thunk: Thunk, depth: u32) -> Quoted {
        self.spend(1)?;
        self.nested(|heap| heap.unfolded(thunk, depth))
    }

    fn unfolded(&mut self, thunk: Thunk, depth: u32) -> Quoted {
        match self.code(thunk).clone() {
            Code::Closure(term, environment) | Code::Recursion(term, environment) => {
                self.substituted(&term, environment, 0, depth)
            }
            Code::Variable(level, _) => Ok(Term::Var(depth - 1 - level)),
            Code::Eliminate(inner, frame) => {
                self.build(COPYING)?;
                let inner = self.written(inner, depth)?;
                Ok(match frame {
                    Frame::Argument(argument) => Term::app(inner, self.written(argument, depth)?),
                    Frame::Match(term, environment) => {
                        let rest = term.with_child(0, &Term::Elided);
                        self.substituted(&rest, environment, 0, depth)?.with_child(0, &inner)
                    }
                    Frame::Left(operator, right) => {
                        Term::Operator(operator).applied([inner, self.written(right, depth)?])
                    }
                    Frame::Right(operator, left) => {
                        Term::Operator(operator).applied([Term::Literal(left), inner])
                    }
                })
            }
        }
    }

    /// The term with the environment put in for all but its innermost `bound` variables.
    fn substituted(
        &mut self,
        term: &Term,
        environment: Environment,
        bound: u32,
        depth: u32,
    ) -> Quoted {
        self.spend(1)?;
        match term {
            _ if term.loose() <= bound => Ok(term.clone()),
            Term::Var(index) => {
                let value = self.written(self.lookup(environment, index - bound), depth + bound)?;
                // A shared term costs nothing to copy, but its tree must stay within the budget.
                self.spend(value.size() as u64).map(|()| value)
            }
            _ => {
                self.build(COPYING)?;
                self.nested(|heap| {
                    term.try_map(|_, it, more| {
                        heap.substituted(it, environment, bound + more, depth)
                    })
                })
            }
        }
    }

    /// The outermost node of a value, whose children mean nothing. A `data` comes out of the frames around it.
    pub fn form(&mut self, value: Thunk, scope: Environment) -> Quoted {
        self.spend(OPENING)?;
        Ok(match (self.code(self.heart(value)), self.code(value)) {
            (Code::Closure(term @ Term::Data(_), _), _)
            | (_, Code::Closure(term, _) | Code::Recursion(term, _))
            | (_, Code::Eliminate(_, Frame::Match(term, _))) => term.clone(),
            (_, Code::Variable(level, _)) => Term::Var(self.depth(scope) - 1 - level),
            (_, Code::Eliminate(..)) => Term::app(Term::Elided, Term::Elided),
        })
    }

    /// A child of the value's [`form`](Self::form), under new variables for its binders, and the scope with them.
    pub fn part(
        &mut self,
        value: Thunk,
        number: usize,
        scope: Environment,
    ) -> Quoted<(Thunk, Environment)> {
        if let Some((term @ Term::Data(node), environment)) = self.closure(self.heart(value)) {
            let is_body = number == node.signature.width() as usize;
            let (child, inside) = self.opened(&term.clone(), environment, number, scope)?;
            return Ok((if is_body { self.reframe(value, child)? } else { child }, inside));
        }
        let partial = |heap: &mut Heap, operator, left| {
            let operator = heap.constant(Term::Operator(operator));
            heap.value(Code::Eliminate(operator, Frame::Argument(left)))
        };
        let child = match (self.code(value).clone(), number) {
            (Code::Eliminate(inner, Frame::Argument(_) | Frame::Match(..)), 0) => inner,
            (Code::Eliminate(left, Frame::Left(operator, _)), 0) => partial(self, operator, left),
            (Code::Eliminate(_, Frame::Right(operator, left)), 0) => {
                let left = self.constant(Term::Literal(left));
                partial(self, operator, left)
            }
            (Code::Eliminate(_, Frame::Argument(last) | Frame::Left(_, last)), _)
            | (Code::Eliminate(last, Frame::Right(..)), _) => last,
            (Code::Closure(term, environment), _)
            | (Code::Eliminate(_, Frame::Match(term, environment)), _) => {
                return self.opened(&term, environment, number, scope);
            }
            (Code::Variable(..) | Code::Recursion(..), _) => Heap::NOTHING,
        };
        Ok((child, scope))
    }

    fn opened(
        &mut self,
        term: &Term,
        mut environment: Environment,
        number: usize,
        mut scope: Environment,
    ) -> Quoted<(Thunk, Environment)> {
        let (child, binders) = term.child(number).unwrap_or((&Term::Elided, 0));
        self.spend(binders.into())?;
        for _ in 0..binders {
            let variable = self.value(Code::Variable(self.depth(scope), None));
            (environment, scope) = (self.push(environment, variable), self.push(scope, variable));
        }
        Ok((self.delay(child, environment), scope))
    }

    /// The frames of the value around another heart.
    fn reframe(&mut self, mut value: Thunk, heart: Thunk) -> Quoted<Thunk> {
        let mut frames = Vec::new();
        while let Code::Eliminate(inner, frame) = self.code(value) {
            frames.push(frame.clone());
            value = *inner;
        }
        self.spend(frames.len() as u64)?;
        Ok(frames.into_iter().rfold(heart, |it, frame| self.allocate(Code::Eliminate(it, frame))))
    }

    /// The value, without each `data` around it whose names evaluation can get rid of.
    pub fn expose(&mut self, thunk: Thunk, scope: Environment) -> Quoted<Thunk> {
        let mut value = self.force(thunk)?;
        while let Some((Term::Data(node), _)) = self.closure(self.heart(value)) {
            let width = node.signature.width();
            let (body, inside) = self.part(value, width as usize, scope)?;
            // Dropping a nest of them one by one would copy its heart each time.
            let (mut heart, mut deepest) = (body, inside);
            while let Some((Term::Data(inner), _)) = self.closure(heart) {
                (heart, deepest) = self.part(heart, inner.signature.width() as usize, deepest)?;
            }
            let all = 0..self.depth(deepest) - self.depth(scope);
            let nest = (heart != body).then(|| self.confine(heart, deepest, all)).transpose()?;
            let confined = match nest.flatten() {
                None => self.confine(body, inside, 0..width)?,
                whole => whole,
            };
            match confined {
                Some(body) => value = self.force(body)?,
                None => break,
            }
        }
        Ok(value)
    }

    /// An equal thunk that does not mention the variables with these indices, if there is one.
    pub fn confine(
        &mut self,
        thunk: Thunk,
        scope: Environment,
        hidden: Range<u32>,
    ) -> Quoted<Option<Thunk>> {
        match self.avoid(thunk, scope, hidden) {
            Ok(term) => Ok(Some(self.delay(&term, scope))),
            Err(error) => error.map_or(Ok(None), Err),
        }
    }

    /// The error is `None` if a hidden variable is there to stay.
    fn avoid(
        &mut self,
        thunk: Thunk,
        scope: Environment,
        hidden: Range<u32>,
    ) -> Result<Term, Option<OutOfFuel>> {
        let term = self.reify(thunk, scope)?;
        let is_searched = term.loose() > hidden.start && term.unused() < hidden.end;
        self.spend(if is_searched { term.size() as u64 } else { 0 })?;
        if !term.mentions(hidden.clone()) {
            return Ok(term);
        }
        let value = self.nested(|heap| heap.expose(thunk, scope))?;
        self.build(COPYING)?;
        let form = self.form(value, scope)?;
        if matches!(form, Term::Var(index) if hidden.contains(&index)) {
            return Err(None);
        }
        form.try_map(|number, _, binders| {
            let (child, inside) = self.part(value, number, scope)?;
            let hidden = hidden.start + binders..hidden.end + binders;
            self.nested(|heap| heap.avoid(child, inside, hidden))
        })
    }

    /// The normal form, with what lies under more than `depth` arguments and binders elided.
    pub fn observe(&mut self, thunk: Thunk, scope: Environment, depth: usize) -> Quoted {
        if depth == 0 {
            return Ok(Term::Elided);
        }
        let value = self.force(thunk)?;
        let form = self.form(value, scope)?;
        if form.child(0).is_some() {
            self.build(COPYING)?;
        }
        let observe_part = |heap: &mut Heap, number, depth| {
            let (child, inside) = heap.part(value, number, scope)?;
            heap.nested(|heap| heap.observe(child, inside, depth))
        };
        let mut body = None;
        if let Term::Data(node) = &form {
            let width = node.signature.width();
            let observed = observe_part(self, width as usize, depth)?;
            self.spend(if observed.loose() == 0 { 0 } else { observed.size() as u64 })?;
            if !observed.mentions(0..width) {
                return Ok(hoist(&observed, 0, width));
            }
            body = Some((width as usize, observed));
        }
        form.try_map(|number, _, _| match (&form, &body) {
            (_, Some((last, body))) if number == *last => Ok(body.clone()),
            (Term::App(_), _) if number == 0 => observe_part(self, number, depth),
            _ => observe_part(self, number, depth - 1),
        })
    }
}

/// Takes a term out of `gone` binders that it does not use, which lie outside its innermost `bound`.
fn hoist(term: &Term, bound: u32, gone: u32) -> Term {
    match *term {
        _ if term.loose() <= bound => term.clone(),
        Term::Var(index) => Term::Var(index - gone),
        _ => term.map(|_, child, more| hoist(child, bound + more, gone)),
    }
}
