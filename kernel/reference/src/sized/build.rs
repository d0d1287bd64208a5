//! From a certificate to a derivation.

use super::datatypes::{Validity, domain};
use super::rules::Rules;
use crate::algebraic::derivation::{Context, Derivation, STEP, pay};
use crate::algebraic::stages::at_stage;
use lemmafuzz_syntax::sized::{
    Certificate, Choice, Failure, Form, Kind, Problem, Scope, Stage, Substitution, System, Term,
    Type,
};
use lemmafuzz_syntax::{Fuel, deep};

/// The derivation that a certificate describes. A rejection means that the certificate is wrong, and no more.
pub(super) fn confirm(
    (scope, validity): (&Scope, &Validity),
    term: &Term,
    certificate: &Certificate,
    mut fuel: Fuel,
) -> Result<Derivation, Failure> {
    fuel.spend(STEP * term.size() as u64)?;
    let rules = Rules { scope, validity, steps: 0.into() };
    let mut builder = Builder { rules, choices: &certificate.choices, next: 0, fuel };
    builder.at_type(&Context::EMPTY, term, &certificate.ty)
}

struct Builder<'a> {
    rules: Rules<'a>,
    choices: &'a [Choice],
    next: usize,
    fuel: Fuel,
}

impl Builder<'_> {
    fn at_type(
        &mut self,
        context: &Context,
        term: &Term,
        ty: &Type,
    ) -> Result<Derivation, Failure> {
        let position = self.next;
        let derivation = deep(|| self.build(context, term))?;
        self.rules.sub(derivation, ty).map_err(|problem| problem.at(position))
    }

    fn build(&mut self, context: &Context, term: &Term) -> Result<Derivation, Failure> {
        let (position, scope) = (self.next, self.rules.scope);
        self.next += 1;
        let misfit = |rule| Problem::Rule(rule).at(position);
        let checked = match (term.kind(), self.choices.get(position).unwrap_or(&Choice::Nothing)) {
            (Kind::Var(index), Choice::Instance(instance)) => {
                self.rules.var(context, *index, instance)
            }
            (Kind::Var(index), _) => self.rules.var(context, *index, &Substitution::default()),
            (Kind::Con(constructor), Choice::Constructor(stage, parameters)) => {
                self.rules.cons(context, &constructor.name, stage, parameters)
            }
            (Kind::Lam(name, body), Choice::Domain(domain)) => {
                let body = deep(|| self.build(&context.bind(name, domain), body))?;
                self.rules.abs(body)
            }
            (Kind::App(function, argument), _) => {
                let function = deep(|| self.build(context, function))?;
                let Form::Arrow(domain, _) = function.ty().form() else {
                    return Err(misfit("app"));
                };
                let argument = self.at_type(context, argument, domain)?;
                self.rules.app(function, argument)
            }
            (Kind::Case(scrutinee, branches), Choice::Case(stage, result)) => {
                let scrutinee = deep(|| self.build(context, scrutinee))?;
                let Form::Data(name, _, parameters) = scrutinee.ty().form().clone() else {
                    return Err(misfit("case"));
                };
                let outer = stage.plus((scope.system == System::Hat).into());
                let scrutinee =
                    self.rules.sub(scrutinee, &Type::data(&name, outer, parameters.clone()));
                let mut premises = Vec::new();
                for (constructor, branch) in branches {
                    let declared = scope.signature.variant(&constructor.name);
                    let (datatype, variant) = declared.ok_or_else(|| misfit("case"))?;
                    self.fuel.spend(parameters.len() as u64)?;
                    let ty = Type::arrows(
                        &domain(datatype, variant, stage, &parameters),
                        result.clone(),
                    );
                    premises.push((constructor.clone(), self.at_type(context, branch, &ty)?));
                }
                scrutinee.and_then(|scrutinee| self.rules.case(scrutinee, premises, stage, result))
            }
            (Kind::Rec(0, bindings), Choice::Recursion(ty, stage)) if bindings.len() == 1 => {
                let (context, body) = (context.bind(&bindings[0].name, ty), &bindings[0].body);
                let Form::Arrow(domain, _) = ty.form() else { return Err(misfit("rec")) };
                match domain.form() {
                    Form::Data(_, own @ Stage { base: Some(i), .. }, _) => {
                        let next = at_stage(ty, i, &own.plus(1));
                        let body = self.at_type(&context, body, &next)?;
                        self.rules.rec(body, stage)
                    }
                    _ => {
                        let body = self.at_type(&context, body, ty)?;
                        self.rules.guarded_rec(body)
                    }
                }
            }
            (Kind::Con(_), _) => return Err(misfit("cons")),
            (Kind::Lam(..), _) => return Err(misfit("abs")),
            (Kind::Case(..), _) => return Err(misfit("case")),
            (Kind::Rec(..), _) => return Err(misfit("rec")),
        };
        let step = checked.map_err(|problem| problem.at(position))?;
        pay(&mut self.fuel, &step, self.rules.steps.take())?;
        Ok(step)
    }
}
