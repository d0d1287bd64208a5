//! The conditions on an environment (Definitions 9.1.15 to 9.1.23 and 9.7.6), each with a witness.

use super::patterns::{context_of, overlap, rivals, uncovered};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Equation, Failure, Form, Term, Type};
pub use lemmafuzz_syntax::subtyping::Flaw;
use lemmafuzz_syntax::subtyping::{Scope, System, Violation};

/// Decides `Γ ⊢ e : τ`.
pub type Judge<'a> = &'a dyn Fn(&Scope, &Term, &Type) -> Result<(), Failure>;

/// Definition 9.1.23, or in `cs-def`, 9.7.6. The fuel is for each function.
pub fn well_formed(scope: &Scope, judge: Judge<'_>, fuel: Fuel) -> Result<(), Flaw> {
    well_typed(scope, judge)?;
    non_overlapping(scope, fuel)?;
    exhaustive(scope, fuel)
}

/// The domain and the codomain.
pub fn sides(ty: &Type) -> Option<(&Type, &Type)> {
    let Form::Arrow(domain, codomain) = ty.form() else { return None };
    Some((domain, codomain))
}

/// The scope of an equation's body at one type of its function, and the type that the body needs, if the pattern has
/// the domain as a type.
pub fn obligation<'a>(
    scope: &Scope,
    equation: &Equation,
    ty: &'a Type,
) -> Option<(Scope, &'a Type)> {
    let (domain, codomain) = sides(ty)?;
    let types = context_of(&scope.signature, &equation.pattern, domain)?;
    Some((scope.with_context(equation.names.iter().cloned().zip(types).collect()), codomain))
}

/// Definition 9.1.15: at each type, some equation applies, and each that applies has a body of the codomain.
pub fn well_typed(scope: &Scope, judge: Judge<'_>) -> Result<(), Flaw> {
    for (function, declared) in scope.environment.functions().iter().enumerate() {
        for ty in &declared.types {
            let typed = |equation, inner: &Scope, body, wanted| {
                judge(inner, body, wanted).map_err(|failure| {
                    Violation::Body(ty, equation, inner, failure).by(scope, function)
                })
            };
            sides(ty).ok_or_else(|| Violation::NoFunctionType(ty).by(scope, function))?;
            if let Some(definition) = declared.definition().filter(|_| scope.system == System::Def)
            {
                typed(0, &scope.with_context(Vec::new()), definition, ty)?;
                continue;
            }
            let mut applies = false;
            for (index, equation) in declared.equations.iter().enumerate() {
                let Some((inner, codomain)) = obligation(scope, equation, ty) else { continue };
                typed(index, &inner, &equation.body, codomain)?;
                applies = true;
            }
            if !applies {
                return Err(Violation::NoEquation(ty).by(scope, function));
            }
        }
    }
    Ok(())
}

/// Definition 9.1.18.
fn non_overlapping(scope: &Scope, budget: Fuel) -> Result<(), Flaw> {
    for (function, declared) in scope.environment.functions().iter().enumerate() {
        let (equations, mut fuel) = (&declared.equations, budget);
        rivals(&Vec::from_iter(equations.iter().map(|it| &it.pattern)), |earlier, index| {
            let (one, two) = (&equations[earlier], &equations[index]);
            fuel.spend(one.pattern.size().min(two.pattern.size()) as u64)?;
            match overlap(&one.pattern, &two.pattern).filter(|_| one != two) {
                Some(both) => Err(Violation::Overlap(earlier, index, both).by(scope, function)),
                None => Ok(()),
            }
        })?;
    }
    Ok(())
}

/// Definition 9.1.21, as Figure 9.6 decides it.
pub fn exhaustive(scope: &Scope, budget: Fuel) -> Result<(), Flaw> {
    for (function, declared) in scope.environment.functions().iter().enumerate() {
        let patterns = Vec::from_iter(declared.equations.iter().map(|it| &it.pattern));
        let fuel = &mut budget.clone();
        for (domain, _) in declared.types.iter().filter_map(sides) {
            if let Some(missing) = uncovered(&scope.signature, &patterns, domain, fuel)? {
                return Err(Violation::Uncovered(domain, missing).by(scope, function));
            }
        }
    }
    Ok(())
}
