//! Checking and inference.

use super::evaluation::{Form, Value, variable};
use super::{Checker, Mistake};
use lemmafuzz_campaign::heartbeat;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::pts::{Binder, Let, Sort, Term};
use std::rc::Rc;

type Checked<T> = Result<T, &'static str>;

impl Checker<'_> {
    pub(super) fn next_variable(&self) -> Value {
        variable(self.environment.len())
    }

    pub(super) fn bind(&mut self, ty: Value, value: Value) {
        let serial = self.serial();
        self.bindings.push((ty, serial));
        Rc::make_mut(&mut self.environment).push(value);
    }

    fn under<T>(&mut self, ty: Value, value: Value, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.environment.clone();
        self.bind(ty, value);
        let result = deep(|| inside(self));
        self.bindings.pop();
        self.environment = outer;
        result
    }

    /// What a cache knows the scope by. Under the mistake, sibling scopes share it.
    fn scope(&self, by_depth: Mistake) -> usize {
        let serial = self.bindings.last().map_or(0, |(_, serial)| *serial);
        if self.has(by_depth) { self.bindings.len() } else { serial }
    }

    /// Checks `term : ty`, and returns the type.
    pub(super) fn ascribe(&mut self, term: &Term, ty: &Term) -> Checked<Value> {
        if !matches!(ty, Term::Sort(_)) {
            self.sort(ty)?;
        }
        self.against(term, ty)
    }

    fn against(&mut self, term: &Term, ty: &Term) -> Checked<Value> {
        let ty = self.evaluate_here(ty);
        self.check(term, &ty).map(|()| ty)
    }

    fn check(&mut self, term: &Term, expected: &Value) -> Checked<()> {
        let Term::Lam(function) = term else {
            let found = self.infer(term)?;
            return self.subsume(&found, expected);
        };
        let is_lazy = self.has(Mistake::ExpectedProductNotUnfolded);
        let product = match &*if is_lazy { expected.clone() } else { self.unfold(expected) } {
            Form::Pi(product) => product.clone(),
            _ if self.has(Mistake::LambdaHasAnyType) => return Ok(()),
            _ => return Err("a λ needs a product as its type"),
        };
        if function.given_domain().is_some() {
            let found = self.infer(term)?;
            return self.subsume(&found, expected);
        }
        let fresh = self.next_variable();
        let (domain, body) = (self.domain(&product), self.body(&product, fresh.clone()));
        self.under(domain, fresh, |inner| inner.check(&function.body, &body))
    }

    fn subsume(&mut self, found: &Value, expected: &Value) -> Checked<()> {
        let (scope, depth) = (self.scope(Mistake::ConversionCachedByDepth), self.bindings.len());
        let key = (scope, self.quote(found, depth), self.quote(expected, depth));
        if !self.comparisons.contains(&key) && !self.fits(found, expected, &mut Vec::new()) {
            return Err("the types are not convertible");
        }
        self.comparisons.insert(key);
        Ok(())
    }

    fn sort(&mut self, ty: &Term) -> Checked<Sort> {
        let kind = self.infer(ty)?;
        match &*if self.has(Mistake::SortNotUnfolded) { kind } else { self.unfold(&kind) } {
            Form::Sort(sort) => Ok(*sort),
            Form::Stuck(_, spine) if self.has(Mistake::StuckTypeIsSort) && !spine.is_empty() => {
                self.system.sorts().next().ok_or("there is no sort")
            }
            _ => Err("not a type"),
        }
    }

    pub(super) fn infer(&mut self, term: &Term) -> Checked<Value> {
        heartbeat();
        if term.size() == 1 {
            return self.infer_afresh(term);
        }
        let key = (self.scope(Mistake::InferenceCachedByDepth), term.clone());
        if let Some(ty) = self.inferences.get(&key) {
            return Ok(ty.clone());
        }
        let ty = deep(|| self.infer_afresh(term))?;
        self.inferences.insert(key, ty.clone());
        Ok(ty)
    }

    fn infer_afresh(&mut self, term: &Term) -> Checked<Value> {
        let sort = |sort| Rc::new(Form::Sort(sort));
        match term {
            Term::Sort(it) => {
                self.system.types_of(*it).first().copied().map(sort).ok_or("the sort has no type")
            }
            Term::Var(index) => {
                let clamped =
                    self.bindings.first().filter(|_| self.has(Mistake::UnboundIndexClamped));
                let binding = self.bindings.iter().nth_back(*index as usize).or(clamped);
                Ok(binding.ok_or("unbound variable")?.0.clone())
            }
            Term::App(node) => {
                let function = self.infer(&node.function)?;
                let Form::Pi(product) = &*self.unfold(&function) else {
                    return Err("not a function");
                };
                let domain = self.domain(product);
                self.check(&node.argument, &domain)?;
                let argument = self.evaluate_here(&node.argument);
                Ok(self.body(product, argument))
            }
            Term::Pi(node) => self.product(node).map(sort),
            Term::Lam(node) => self.abstraction(node),
            Term::Let(node) => match term.as_annotation() {
                Some((term, ty)) if self.has(Mistake::AnnotationNotTyped) => self.against(term, ty),
                _ => self.definition(node),
            },
        }
    }

    fn product(&mut self, node: &Binder) -> Checked<Sort> {
        let from = self.sort(&node.domain)?;
        let domain = self.evaluate_here(&node.domain);
        let to = self.under(domain, self.next_variable(), |inner| inner.sort(&node.body))?;
        self.system.products(from, to).first().copied().ok_or("no rule forms the product")
    }

    fn abstraction(&mut self, node: &Binder) -> Checked<Value> {
        let written = node.given_domain().ok_or("the type of a λ cannot be inferred")?;
        self.sort(written)?;
        let domain = self.evaluate_here(written);
        let body = self.under(domain, self.next_variable(), |inner| {
            inner.infer(&node.body).map(|ty| inner.quote(&ty, inner.bindings.len()))
        })?;
        let product = Term::pi(node.name.clone(), written.clone(), body);
        self.sort(&product)?;
        Ok(self.evaluate_here(&product))
    }

    /// The definition stays folded in the type, after its scope has ended.
    fn definition(&mut self, node: &Let) -> Checked<Value> {
        let ty = match &node.annotation {
            Some(ty) => self.ascribe(&node.value, ty)?,
            None => self.infer(&node.value)?,
        };
        let value = self.define(&node.name, &node.value, &self.environment.clone());
        self.under(ty, value, |inner| inner.infer(&node.body))
    }
}
