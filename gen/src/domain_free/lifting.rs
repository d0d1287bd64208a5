//! From a judgment of `star` to a list of β-normal declarations: the λ of each redex becomes a definition.
//!
//! Some other subterms become definitions too, so that types are not only written out but also named. Which ones
//! depends on the judgment alone.

use crate::walk::Tree;
use lemmafuzz_reference::pts::{self as star, Kernel};
use lemmafuzz_syntax::domain_free::{Case, Declaration, Form, Term};
use lemmafuzz_syntax::pts::{self, System};
use lemmafuzz_syntax::{Fuel, deep};

/// Declarations are added while terms are being built, so at first terms are indexed as if there were this many.
const SLOTS: u32 = 1 << 24;

/// About one in so many compound subterms gets a name that it does not need. Size and depth stand in for a choice.
const NAMED_ONE_IN: usize = 7;

/// The fuel that contracting a redex costs, which bounds how many are contracted.
const CONTRACTION: u64 = 200;

/// The erased judgment, unless fuel runs out. It is derivable if the judgment is.
pub(super) fn lift(system: &System, case: &pts::Case) -> Option<Case> {
    let fuel = crate::pts::fuel_for(case.size());
    let mut lifter = Lifter {
        reference: Kernel::new(system, fuel),
        fuel,
        context: Vec::new(),
        levels: Vec::new(),
        locals: Vec::new(),
        naming: true,
    };
    for entry in &case.context {
        let ty = lifter.term(&entry.ty, 0)?;
        lifter.reference.assume(&entry.name, &entry.ty).ok()?;
        lifter.levels.push(lifter.context.len() as u32);
        lifter.context.push(Declaration::assumption(entry.name.clone(), ty));
    }
    let term = lifter.term(&case.term, 1)?;
    let ty = match (&case.ty, term.form()) {
        (Some(ty), _) => Some(lifter.term(ty, 0)?),
        (None, Form::Lam(..)) => return None,
        (None, _) => None,
    };
    let spaced = Case { context: lifter.context, term, ty };
    Some(spaced.map(|part, depth| part.moved(SLOTS, depth).unwrap_or_else(|| part.clone())))
}

struct Lifter {
    /// The reference, under the judgment's declarations so far.
    reference: Kernel,
    fuel: Fuel,
    context: Vec<Declaration>,
    /// Where each of the judgment's declarations is in `context`.
    levels: Vec<u32>,
    locals: Vec<pts::Declaration>,
    /// Whether subterms that need no name may get one.
    naming: bool,
}

impl Lifter {
    fn global(&self, level: u32) -> Term {
        Term::var(self.locals.len() as u32 + SLOTS - 1 - level)
    }

    /// The term is not named if `kept` is above zero, nor its body if `kept` is above one, and so on.
    fn term(&mut self, term: &pts::Term, kept: usize) -> Option<Term> {
        self.fuel.spend(1).ok()?;
        let chosen = term.size() > 1
            && (term.size() / 2 + self.locals.len()) % NAMED_ONE_IN == NAMED_ONE_IN / 2;
        if self.naming
            && kept == 0
            && chosen
            && let Some(call) = self.named(term)
        {
            return Some(call);
        }
        deep(|| match term {
            pts::Term::Sort(_) => Some(Term::sort()),
            pts::Term::Var(index) => Some(match (*index as usize).checked_sub(self.locals.len()) {
                Some(outer) => self.global(*self.levels.iter().nth_back(outer)?),
                None => Term::var(*index),
            }),
            pts::Term::Lam(node) => {
                Some(Term::lam(node.name.clone(), self.body(node, kept.saturating_sub(1))?))
            }
            pts::Term::Pi(node) => {
                Some(Term::pi(node.name.clone(), self.term(&node.domain, 0)?, self.body(node, 0)?))
            }
            pts::Term::App(node) => {
                let function = match term.is_redex() {
                    true => self.named(&node.function),
                    false => Some(self.term(&node.function, 1)?),
                };
                match function {
                    Some(function) => Some(Term::app(function, self.term(&node.argument, 0)?)),
                    None => self.contracted(term, kept),
                }
            }
            pts::Term::Let(_) => self.contracted(term, kept),
        })
    }

    /// A λ that has no type cannot be declared, so its redex is contracted.
    fn contracted(&mut self, redex: &pts::Term, kept: usize) -> Option<Term> {
        let reduct = star::contract(redex, &mut self.fuel).ok()??;
        self.fuel.spend(CONTRACTION).ok()?;
        self.term(&reduct, kept)
    }

    fn body(&mut self, node: &pts::Binder, kept: usize) -> Option<Term> {
        self.locals.push(pts::Declaration { name: node.name.clone(), ty: node.domain.clone() });
        let body = self.term(&node.body, kept);
        self.locals.pop();
        body
    }

    /// Defines the term as a function of the local variables that it needs, and returns the call.
    fn named(&mut self, term: &pts::Term) -> Option<Term> {
        let mut closed = term.clone();
        let mut parameters = Vec::new();
        for (local, index) in self.locals.iter().rev().zip(0..) {
            closed = if closed.mentions(0) {
                parameters.push(Term::var(index));
                pts::Term::lam(local.name.clone(), local.ty.clone(), closed)
            } else {
                star::instantiate(&closed, &pts::Term::Var(0), &mut self.fuel).ok()?
            };
        }
        let typing = self.reference.judge(&closed, None).ok()?;
        let ty = star::normalize(&typing.conclusion().ty, &mut self.fuel).ok()?;
        let locals = std::mem::take(&mut self.locals);
        let naming = std::mem::replace(&mut self.naming, false);
        let ty = self.term(&ty, 0);
        self.naming = naming;
        let value = self.term(&closed, parameters.len() + 1);
        self.locals = locals;
        self.context.push(Declaration::definition("f", ty?, value?));
        let head = self.global(self.context.len() as u32 - 1);
        Some(parameters.into_iter().rev().fold(head, Term::app))
    }
}
