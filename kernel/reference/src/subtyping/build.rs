//! Builds a derivation from a certificate, by calling the rules.

use super::rules::{Rules, argument_of};
use super::signature::{built, domain};
use crate::algebraic::derivation::{Context, Derivation, STEP, pay};
use crate::algebraic::stages::at_stage;
use lemmafuzz_syntax::algebraic::{Failure, Form, Kind, Problem, Term, Type, Variable};
use lemmafuzz_syntax::subtyping::{Certificate, Choice, Scope, System};
use lemmafuzz_syntax::{Fuel, deep};

/// The derivation that the certificate describes, unless some rule does not apply.
pub(super) fn confirm(
    (scope, has_stage): (&Scope, &dyn Fn(&Variable) -> bool),
    term: &Term,
    certificate: &Certificate,
    mut fuel: Fuel,
) -> Result<Derivation, Failure> {
    fuel.spend(STEP * term.size() as u64)?;
    let mut builder = Builder { scope, has_stage, choices: &certificate.choices, next: 0, fuel };
    builder.at(&Context::EMPTY, term, Some(&certificate.ty))
}

struct Builder<'a> {
    scope: &'a Scope,
    has_stage: &'a dyn Fn(&Variable) -> bool,
    choices: &'a [Choice],
    next: usize,
    fuel: Fuel,
}

impl Builder<'_> {
    /// Ends with (sub) if the term's own type is not the one wanted.
    fn at(
        &mut self,
        context: &Context,
        term: &Term,
        wanted: Option<&Type>,
    ) -> Result<Derivation, Failure> {
        let Self { scope, has_stage, next: position, .. } = *self;
        let rules = Rules { scope, has_stage, context, steps: 0.into() };
        self.next += 1;
        let own = deep(|| self.own(&rules, term, position))?;
        pay(&mut self.fuel, &own, rules.steps.take())?;
        match wanted.filter(|&wanted| wanted != own.ty()) {
            Some(wanted) => rules.subsumption(own, wanted).map_err(|it| it.at(position)),
            None => Ok(own),
        }
    }

    fn own(
        &mut self,
        rules: &Rules<'_>,
        term: &Term,
        position: usize,
    ) -> Result<Derivation, Failure> {
        let Rules { scope, context, .. } = *rules;
        let derived = match (term.kind(), self.choices.get(position).unwrap_or(&Choice::Nothing)) {
            (Kind::Var(index), _) => rules.variable(*index),
            (Kind::Con(c), Choice::Constructor(d, s, types)) => rules.constructor(c, *d, s, types),
            (Kind::Con(f), Choice::Function(index, instance)) => {
                rules.function(f, *index, instance)
            }
            (Kind::Lam(name, body), Choice::Domain(ty)) => {
                rules.abstraction(self.at(&context.bind(name, ty), body, None)?)
            }
            (Kind::App(function, argument), _) => {
                let function = self.at(context, function, None)?;
                let wanted = match function.ty().form() {
                    Form::Arrow(domain, _) => Some(domain),
                    _ => None,
                };
                let argument = self.at(context, argument, wanted)?;
                rules.application(function, argument)
            }
            (Kind::Case(scrutinee, branches), Choice::Case(d, s, types, result))
                if *d < scope.signature.datatypes().len() =>
            {
                let scrutinee = self.at(context, scrutinee, Some(&built(scope, *d, s, types)))?;
                let mut premises = Vec::new();
                for (constructor, branch) in branches {
                    self.fuel.spend(types.len() as u64)?;
                    let wanted = scope.signature.variant(*d, &constructor.name).map(|variant| {
                        Type::arrows(
                            &domain(&scope.signature, *d, variant, s, types),
                            result.clone(),
                        )
                    });
                    premises
                        .push((constructor.clone(), self.at(context, branch, wanted.as_ref())?));
                }
                rules.case(scrutinee, premises, (*d, s, types), result)
            }
            (Kind::Rec(chosen, bindings), Choice::Recursion(types, s))
                if types.len() == bindings.len() =>
            {
                let each = bindings.iter().zip(types);
                let inner = each.clone().fold(context.clone(), |it, (f, ty)| it.bind(&f.name, ty));
                let bodies = each.map(|(binding, ty)| {
                    let own =
                        argument_of(ty).map(|it| it.0).filter(|_| scope.system == System::Hat);
                    let raised =
                        own.and_then(|own| Some(at_stage(ty, own.base.as_ref()?, &own.plus(1))));
                    self.at(&inner, &binding.body, Some(raised.as_ref().unwrap_or(ty)))
                });
                rules.recursion(bodies.collect::<Result<_, _>>()?, *chosen, s)
            }
            _ => Err(Problem::Rule("of the certificate")),
        };
        derived.map_err(|problem| problem.at(position))
    }
}
