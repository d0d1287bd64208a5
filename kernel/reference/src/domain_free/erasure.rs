//! From the pure type system `star` to this calculus, by erasing the domains of λs.
//!
//! No search can type a redex that has no domains, so this is also how such terms get their derivations.

use super::instantiate;
use super::search::converted;
use super::substitution::lift;
use lemmafuzz_syntax::domain_free::{
    Context, Declaration, Derivation, Form, Judgment, Rule, Term, Typing,
};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep, pts};
use rustc_hash::FxHashMap;

/// The term without its domains, with `Type` for every sort, and with each `let` substituted away.
pub fn erase(term: &pts::Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    fuel.spend(1)?;
    term.descend(|| match term {
        pts::Term::Sort(_) => Ok(Term::sort()),
        pts::Term::Var(index) => Ok(Term::var(*index)),
        pts::Term::App(node) => {
            Ok(Term::app(erase(&node.function, fuel)?, erase(&node.argument, fuel)?))
        }
        pts::Term::Lam(node) => Ok(Term::lam(node.name.clone(), erase(&node.body, fuel)?)),
        pts::Term::Pi(node) => {
            Ok(Term::pi(node.name.clone(), erase(&node.domain, fuel)?, erase(&node.body, fuel)?))
        }
        pts::Term::Let(node) => {
            instantiate(&erase(&node.body, fuel)?, &erase(&node.value, fuel)?, fuel)
        }
    })
}

/// A derivation of the erased judgment, rule by rule. It has not been checked.
///
/// Precondition: the derivation is a checked one, of a system without η.
pub fn erase_derivation(
    derivation: &pts::Derivation,
    fuel: &mut Fuel,
) -> Result<Derivation, OutOfFuel> {
    let empty = Derivation::new(Rule::EmptyContext, Vec::new(), Judgment::ok(Context::default()));
    let (typings, contexts) = (FxHashMap::default(), FxHashMap::default());
    Eraser { empty, typings, contexts, fuel }.typing(derivation)
}

struct Eraser<'a> {
    empty: Derivation,
    /// By the identity of a step, its erasure.
    typings: FxHashMap<usize, Derivation>,
    /// By the identity of a step `Γ ⊢ A : s`, the derivation of `Γ, x : A ⊢ ok`.
    contexts: FxHashMap<usize, Derivation>,
    fuel: &'a mut Fuel,
}

impl Eraser<'_> {
    fn typing(&mut self, step: &pts::Derivation) -> Result<Derivation, OutOfFuel> {
        if let Some(known) = self.typings.get(&step.identity()) {
            return Ok(known.clone());
        }
        let erased = deep(|| self.last_rule(step))?;
        self.typings.insert(step.identity(), erased.clone());
        Ok(erased)
    }

    fn last_rule(&mut self, step: &pts::Derivation) -> Result<Derivation, OutOfFuel> {
        let (goal, premises) = (step.conclusion(), Vec::from_iter(step.premises()));
        let typing =
            Typing { term: erase(&goal.term, self.fuel)?, ty: erase(&goal.ty, self.fuel)? };
        let (rule, premises) = match (step.rule(), &premises[..]) {
            (pts::Rule::Start, [declared]) | (pts::Rule::Weakening, [_, declared]) => {
                let ok = self.context(declared)?;
                return self.atom(ok, typing);
            }
            (pts::Rule::Product, [_, body]) => (Rule::FunctionFormation, vec![self.typing(body)?]),
            (pts::Rule::Abstraction, [body, _]) => {
                (Rule::FunctionIntroduction, vec![self.typing(body)?])
            }
            (pts::Rule::Application, [function, argument]) => {
                (Rule::FunctionElimination, vec![self.typing(function)?, self.typing(argument)?])
            }
            (pts::Rule::Conversion, [subject, _]) | (pts::Rule::Let, [_, subject]) => {
                return Ok(converted(self.typing(subject)?, &typing.ty));
            }
            _ => return self.atom(self.empty.clone(), typing),
        };
        let context = match (rule, premises[0].context().split()) {
            (Rule::FunctionFormation | Rule::FunctionIntroduction, Some((outer, _))) => outer,
            _ => premises[0].context(),
        };
        let context = context.clone();
        Ok(Derivation::new(rule, premises, Judgment { context, typing: Some(typing) }))
    }

    /// (axiom), (start) and (weakening) become TYPE-F or HYP. What (weakening) carries may have been converted.
    fn atom(&mut self, ok: Derivation, goal: Typing) -> Result<Derivation, OutOfFuel> {
        let (context, mut rule, mut ty) = (ok.context().clone(), Rule::TypeFormation, Term::sort());
        if let Form::Var(index) = *goal.term.form()
            && let Some(entry) = context.get(index)
        {
            (rule, ty) = (Rule::Hypothesis, lift(&entry.ty, index + 1, self.fuel)?);
        }
        let typing = Derivation::new(
            rule,
            vec![ok],
            Judgment { context, typing: Some(Typing { term: goal.term, ty }) },
        );
        Ok(converted(typing, &goal.ty))
    }

    fn context(&mut self, declared: &pts::Derivation) -> Result<Derivation, OutOfFuel> {
        if let Some(known) = self.contexts.get(&declared.identity()) {
            return Ok(known.clone());
        }
        let (premise, ty) =
            (self.typing(declared)?, erase(&declared.conclusion().term, self.fuel)?);
        let context = premise.context().extended([Declaration::assumption(Name::fixed("x"), ty)]);
        let ok = Derivation::new(Rule::ExtendedContext, vec![premise], Judgment::ok(context));
        self.contexts.insert(declared.identity(), ok.clone());
        Ok(ok)
    }
}
