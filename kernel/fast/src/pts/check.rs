//! A term against a claimed type.

use super::classify::{Classes, Strategy};
use super::code::{Binding, Code, Node};
use super::heap::{Cell, Value};
use super::infer::{Checker, Typed};
use lemmafuzz_syntax::pts::{Failure, Term};

impl Checker {
    /// `term : ty`, or with no type, inference. A claimed sort need not have a type itself.
    pub fn judge(&mut self, term: &Term, ty: Option<&Term>) -> Result<Typed, Failure> {
        let Some(ty) = ty else { return self.infer(term) };
        let type_code = match ty {
            Term::Sort(sort) => Code::sort(*sort),
            _ => self.infer_type(ty).map_err(Failure::in_type)?.code,
        };
        let ty = self.delay(type_code);
        // A mismatch is found a second time, to name the whole types.
        if self.classifier.strategy == Strategy::Injective
            && matches!(term, Term::Lam(_))
            && let Some((code, classes)) = self.against(term, ty)?
        {
            return Ok(Typed { code, ty, type_code, classes });
        }
        let typed = self.infer(term)?;
        self.expect(typed.ty, ty)?;
        Ok(Typed { ty, type_code, ..typed })
    }

    /// `Γ ⊢ λx:A. b : Πx:A′. B` if `A =β A′` and `Γ, x : A ⊢ b : B`, with no type made for the λ only to be compared.
    /// The product is known to have a sort, which is the side condition of (abstraction). A mismatch gives nothing.
    fn against(&mut self, term: &Term, ty: Value) -> Result<Option<(Code, Classes)>, Failure> {
        let Term::Lam(node) = term else {
            let typed = self.infer(term)?;
            return Ok(self
                .machine
                .convertible(typed.ty, ty)?
                .then_some((typed.code, typed.classes)));
        };
        self.machine.tick()?;
        let written = self.infer_type(&node.domain).map_err(|failure| failure.within(0))?;
        let Cell::Product { code, environment, domain } = self.machine.weak_head(ty)? else {
            return Ok(None);
        };
        let name = self.machine.codes.push_name(&node.name);
        let entry = self.assumption(name, written);
        if !self.machine.convertible(entry.typed.ty, domain)? {
            return Ok(None);
        }
        let codomain = self.machine.instantiate(code, environment, entry.value);
        let outer = self.enter(entry);
        let body = term.descend(|| self.against(&node.body, codomain));
        self.leave(outer);
        Ok(body.map_err(|failure| failure.within(1))?.map(|(body, classes)| {
            let lambda = Node::Lambda(Binding { domain: written.code, body });
            let element = self.classifier.rho(written.class, classes.element);
            (self.machine.codes.push_binder(lambda, name), self.classifier.with_element(element))
        }))
    }
}
