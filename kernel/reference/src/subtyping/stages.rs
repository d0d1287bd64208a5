//! Puts stages on a typing that has none, for `cs-hat`.

use super::rules::argument_of;
use super::signature::{built, domain};
use crate::algebraic::constraints::Constraints;
use lemmafuzz_syntax::algebraic::{Failure, Form, Kind, Problem, Stage, Term, Type, Variable};
use lemmafuzz_syntax::subtyping::{Certificate, Choice, Scope};
use lemmafuzz_syntax::{Fuel, deep};

/// The same typing with stages that meet Figure 8.7, unless there are none.
pub(super) fn restore(
    scope: &Scope,
    term: &Term,
    Certificate { choices, ty }: Certificate,
    claimed: Option<&Type>,
    fuel: &mut Fuel,
) -> Result<Certificate, Failure> {
    let (context, constraints) = Default::default();
    let mut walk = Walk { scope, choices, context, constraints, next: 0, depth: 0 };
    let ty = claimed.cloned().unwrap_or_else(|| walk.open(&ty));
    walk.check(term, &ty)?;
    let solution = walk.constraints.solve(fuel)?;
    let solve = |ty: &mut Type| *ty = ty.map_stages(|stage, _| solution.of(&stage));
    for choice in &mut walk.choices {
        if let Choice::Domain(ty) | Choice::Case(.., ty) = choice {
            solve(ty);
        }
        if let Choice::Constructor(_, stage, types)
        | Choice::Case(_, stage, types, _)
        | Choice::Recursion(types, stage) = choice
        {
            *stage = solution.of(stage);
            types.iter_mut().for_each(solve);
        }
    }
    let ty = claimed.cloned().unwrap_or_else(|| ty.map_stages(|stage, _| solution.of(&stage)));
    Ok(Certificate { choices: walk.choices, ty })
}

struct Walk<'a> {
    scope: &'a Scope,
    choices: Vec<Choice>,
    context: Vec<Type>,
    constraints: Constraints,
    next: usize,
    /// How many `letrec`s stand around the node.
    depth: usize,
}

impl Walk<'_> {
    /// The type with an unknown for each stage.
    fn open(&mut self, ty: &Type) -> Type {
        ty.map_stages(|_, _| self.constraints.unknown(self.depth))
    }

    fn open_instance(&mut self, parameters: &[Type]) -> (Stage, Vec<Type>) {
        (self.constraints.unknown(self.depth), parameters.iter().map(|it| self.open(it)).collect())
    }

    /// Precondition: the two have the same shape.
    fn below(&mut self, lower: &Type, upper: &Type, position: usize) {
        deep(|| match (lower.form(), upper.form()) {
            (Form::Arrow(a, b), Form::Arrow(c, d)) => {
                self.below(c, a, position);
                self.below(b, d, position);
            }
            (Form::Data(_, s, these), Form::Data(_, r, those)) => {
                self.constraints.below(s, r, position);
                these.iter().zip(those).for_each(|(a, b)| self.below(a, b, position));
            }
            _ => {}
        });
    }

    fn check(&mut self, term: &Term, wanted: &Type) -> Result<(), Failure> {
        let position = self.next;
        self.infer(term).map(|found| self.below(&found, wanted, position))
    }

    fn infer(&mut self, term: &Term) -> Result<Type, Failure> {
        let (position, scope) = (self.next, self.scope);
        self.next += 1;
        let over = |name, d, (stage, parameters): &(Stage, Vec<Type>), result| {
            let variant = scope.signature.variant(d, name);
            let fields = variant.map(|it| domain(&scope.signature, d, it, stage, parameters));
            Type::arrows(&fields.unwrap_or_default(), result)
        };
        deep(|| match (term.kind(), self.choices[position].clone()) {
            (Kind::Var(index), _) => {
                let (index, count) = (*index as usize, self.context.len());
                Ok(match index.checked_sub(count) {
                    Some(outer) => scope.context[scope.context.len() - 1 - outer].1.clone(),
                    None => self.context[count - 1 - index].clone(),
                })
            }
            (Kind::Con(constructor), Choice::Constructor(d, _, parameters)) => {
                let at = self.open_instance(&parameters);
                let ty = over(&constructor.name, d, &at, built(scope, d, &at.0, &at.1));
                self.choices[position] = Choice::Constructor(d, at.0, at.1);
                Ok(ty)
            }
            (Kind::Lam(_, body), Choice::Domain(ty)) => {
                let ty = self.open(&ty);
                self.choices[position] = Choice::Domain(ty.clone());
                self.context.push(ty.clone());
                let result = self.infer(body)?;
                self.context.pop();
                Ok(Type::arrow(ty, result))
            }
            (Kind::App(function, argument), _) => match self.infer(function)?.form() {
                Form::Arrow(from, to) => self.check(argument, from).map(|()| to.clone()),
                _ => Err(Problem::Rule("app").at(position)),
            },
            (Kind::Case(scrutinee, branches), Choice::Case(d, _, parameters, result)) => {
                let (at, result) = (self.open_instance(&parameters), self.open(&result));
                self.check(scrutinee, &built(scope, d, &at.0, &at.1))?;
                for (constructor, branch) in branches {
                    self.check(branch, &over(&constructor.name, d, &at, result.clone()))?;
                }
                self.choices[position] = Choice::Case(d, at.0, at.1, result.clone());
                Ok(result)
            }
            (Kind::Rec(chosen, bindings), Choice::Recursion(types, _)) => {
                let own = Variable { number: position + 1, name: "i".into() };
                let at = self.constraints.unknown(self.depth);
                self.constraints.confine(own.clone(), self.depth + 1);
                let types = types.iter().map(|ty| self.function(ty, &own, &at));
                let types =
                    types.collect::<Option<Vec<_>>>().ok_or(Problem::Rule("rec").at(position))?;
                let calls = Vec::from_iter(types.iter().map(|[call, ..]| call.clone()));
                self.context.extend(calls.iter().cloned());
                self.choices[position] = Choice::Recursion(calls, at);
                self.depth += 1;
                bindings
                    .iter()
                    .zip(&types)
                    .try_for_each(|(it, [_, body, _])| self.check(&it.body, body))?;
                self.depth -= 1;
                self.context.truncate(self.context.len() - types.len());
                Ok(types[*chosen][2].clone())
            }
            _ => Err(Problem::Unbound.at(position)),
        })
    }

    /// The type `dⁱ τ⃗ → θ` of a recursive function, and the same with `î` and with `s` for `i`.
    fn function(&mut self, ty: &Type, own: &Variable, at: &Stage) -> Option<[Type; 3]> {
        let (_, parameters, result) = argument_of(ty)?;
        let Form::Data(name, ..) = ty.uncurried().0[0].form() else { return None };
        let parameters = Vec::from_iter(parameters.iter().map(|it| self.open(it)));
        let results = self.constraints.results(result, (own, at), self.depth);
        let stages = [own.clone().into(), Stage::from(own.clone()).plus(1), at.clone()];
        Some([0, 1, 2].map(|index| {
            let from = Type::data(name, stages[index].clone(), parameters.clone());
            Type::arrow(from, results[index].clone())
        }))
    }
}
