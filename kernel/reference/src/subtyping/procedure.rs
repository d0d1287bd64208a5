//! The thesis's decision procedure: `typeJudg` and `derivable` on each annotated term (Figures 8.14, 8.15 and 9.4).
//!
//! It knows neither stages nor the guard condition.

use super::annotations::{annotations, scheme};
use super::constraints::{Constraints, Scheme, Solver};
use lemmafuzz_syntax::algebraic::{Failure, Kind, Problem, Term, Type};
use lemmafuzz_syntax::subtyping::{Scope, System};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};
use std::collections::BTreeMap;

/// What `typeJudg` gives a `letrec`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// The type that the function has in its own body. It misses typings in which (sub) follows (rec).
    Printed,
    /// Any supertype of that, as for a variable.
    Repaired,
}

/// `(Γ, ρ, Δ, Θ)`. The context goes by de Bruijn index.
struct Typing {
    context: BTreeMap<u32, Scheme>,
    ty: Scheme,
    constraints: Constraints,
}

struct Inference<'a> {
    version: Version,
    scope: &'a Scope,
    solver: Solver<'a>,
    tags: std::slice::Iter<'a, usize>,
}

impl<'a> Inference<'a> {
    fn new(version: Version, scope: &'a Scope, annotation: &'a [usize], fuel: Fuel) -> Self {
        Self {
            version,
            scope,
            solver: Solver::new(&scope.signature, fuel),
            tags: annotation.iter(),
        }
    }

    /// `typeJudg(e)`
    fn type_judgment(&mut self, term: &Term) -> Result<Typing, Failure> {
        let tag = self.tags.next().copied().unwrap_or_default();
        let parts = term.children().map(|(child, _)| deep(|| self.type_judgment(child)));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        let types = Vec::from_iter(parts.iter().map(|part| part.ty.clone()));
        let (result, system) = (self.solver.fresh(), self.scope.system);
        let mut instance = || {
            self.solver.import(&scheme(self.scope, term, tag), &mut Some(&mut Default::default()))
        };
        let leaf = |context, ty, result: &Scheme| {
            let constraints =
                Constraints { types: vec![(ty, result.clone())], ..Default::default() };
            Typing { context, ty: result.clone(), constraints }
        };
        match term.kind() {
            Kind::Var(index) => {
                let ty = self.solver.fresh();
                Ok(leaf([(*index, ty.clone())].into(), ty, &result))
            }
            Kind::Con(_) => {
                let part = leaf(BTreeMap::new(), instance(), &result);
                self.combine(vec![part], Vec::new(), result)
            }
            Kind::App(..) => {
                let wanted = Scheme::arrow(types[1].clone(), result.clone());
                self.combine(parts, vec![(types[0].clone(), wanted)], result)
            }
            Kind::Lam(..) => {
                let Typing { mut context, ty, constraints } = parts.remove(0);
                let ty = Scheme::arrow(context.remove(&0).unwrap_or(result), ty);
                self.solver.fuel.spend(context.len() as u64)?;
                Ok(Typing { context: leave(context, 1), ty, constraints })
            }
            // One equation says that `ρ₀ = d α⃗`, and that each `ρᵢ = Dom(cᵢ) → β`.
            Kind::Case(..) if system != System::Fun => {
                let found =
                    types.into_iter().rfold(result.clone(), |to, from| Scheme::arrow(from, to));
                let equations = vec![(instance(), found)];
                self.combine(parts, equations, result)
            }
            Kind::Rec(chosen, _) if !system.has_functions() => {
                let functions = types.iter().rev().zip(0..);
                let assumed = functions.flat_map(|(ty, index)| {
                    parts
                        .iter()
                        .filter_map(move |it| Some((ty.clone(), it.context.get(&index)?.clone())))
                });
                let equations = assumed.collect();
                let mut ty = types[*chosen].clone();
                if self.version == Version::Repaired {
                    parts.push(leaf(
                        BTreeMap::new(),
                        std::mem::replace(&mut ty, result.clone()),
                        &result,
                    ));
                }
                let typing = self.combine(parts, equations, ty)?;
                Ok(Typing { context: leave(typing.context, types.len() as u32), ..typing })
            }
            _ => Err(Problem::Overloading.at(0)),
        }
    }

    /// `R = unify(A ∪ B)`, `S = match(R(⋃ Δᵢ)) ∘ R`, and then `(⋃ S(Γᵢ), S(ρ), S • (⋃ Δᵢ, ⋃ Θᵢ))`.
    fn combine(
        &mut self,
        parts: Vec<Typing>,
        mut equations: Vec<(Scheme, Scheme)>,
        ty: Scheme,
    ) -> Result<Typing, Failure> {
        let (mut context, mut constraints) = (BTreeMap::new(), Constraints::default());
        for part in parts {
            constraints.extend(part.constraints);
            for (index, ty) in part.context {
                equations.extend(context.insert(index, ty.clone()).map(|other| (other, ty)));
            }
        }
        self.solver.unify(&mut constraints, equations)?;
        self.solver.matched(&mut constraints)?;
        Ok(Typing { context, ty, constraints })
    }

    /// `derivable(Γ ⊢ e : τ)`, which fails where the thesis's returns false.
    fn derivable(&mut self, term: &Term, claimed: Option<&Type>) -> Result<(), Failure> {
        let Typing { context, ty, mut constraints } = self.type_judgment(term)?;
        let mut equations =
            Vec::from_iter(claimed.map(|it| (self.solver.import(it, &mut None), ty)));
        for (index, ty) in context {
            let given = self.scope.context.iter().rev().nth(index as usize);
            let (_, given) = given.ok_or_else(|| Problem::Unbound.at(0))?;
            equations.push((self.solver.import(given, &mut None), ty));
        }
        self.solver.unify(&mut constraints, equations)?;
        self.solver.matched(&mut constraints)?;
        self.solver.satisfy(&mut constraints, 0).map(drop)
    }
}

/// The context without its innermost variables.
fn leave(context: BTreeMap<u32, Scheme>, binders: u32) -> BTreeMap<u32, Scheme> {
    context.into_iter().filter_map(|(index, ty)| Some((index.checked_sub(binders)?, ty))).collect()
}

/// `derivable`, for the term with this annotation. Without a type, whether it has any.
pub fn derivable(
    version: Version,
    scope: &Scope,
    term: &Term,
    annotation: &[usize],
    ty: Option<&Type>,
    fuel: &mut Fuel,
) -> Result<bool, OutOfFuel> {
    fuel.spend(annotation.len() as u64)?;
    let mut inference = Inference::new(version, scope, annotation, *fuel);
    let verdict = inference.derivable(term, ty);
    *fuel = inference.solver.fuel;
    match verdict {
        Err(Failure::OutOfFuel(_)) => Err(OutOfFuel::now()),
        verdict => Ok(verdict.is_ok()),
    }
}

/// Corollary 8.5.60: whether `derivable` holds of some term in `an(e)`.
pub fn decide(
    version: Version,
    scope: &Scope,
    term: &Term,
    ty: Option<&Type>,
    fuel: &mut Fuel,
) -> Result<bool, OutOfFuel> {
    let mut verdicts =
        annotations(scope, term).map(|it| derivable(version, scope, term, &it, ty, fuel));
    verdicts.find(|verdict| *verdict != Ok(false)).unwrap_or(Ok(false))
}

/// The context and the type of an instance of the repaired `typeJudg(e)` that has no constraints left. `variety` picks among them.
pub fn instance(
    scope: &Scope,
    term: &Term,
    annotation: &[usize],
    variety: usize,
    fuel: Fuel,
) -> Result<(Scope, Type), Failure> {
    let mut inference = Inference::new(Version::Repaired, scope, annotation, fuel);
    let Typing { context, ty, mut constraints } = inference.type_judgment(term)?;
    let mut solver = inference.solver;
    let ground = solver.satisfy(&mut constraints, variety)?;
    let mut found = Vec::new();
    for index in (0..term.loose()).rev() {
        let ty = context.get(&index).cloned().unwrap_or_else(|| solver.fresh());
        let name = Name::fixed("v").numbered(index as usize);
        found.push((name, solver.export(&constraints.substitution, &ground, &ty)?));
    }
    Ok((scope.with_context(found), solver.export(&constraints.substitution, &ground, &ty)?))
}
