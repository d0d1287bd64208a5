//! The conditions on an environment (Definitions 9.1.15 to 9.1.23 and 9.7.6), each with a witness.

use super::patterns::{context_of, overlap, rivals, uncovered};
use lemmafuzz_syntax::algebraic::{Equation, Failure, Form, Printer, Term, Type};
use lemmafuzz_syntax::subtyping::{Function, Scope, System, number_variables};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};

/// Why an environment does not meet a condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A function breaks it.
    Found {
        /// The index of the function.
        function: usize,
        /// The index of the equation, and the position in its body, as far as they are at fault.
        place: Option<(usize, Option<usize>)>,
        /// One sentence, with the witness.
        message: String,
    },
    /// There is no answer.
    OutOfFuel,
}

impl From<OutOfFuel> for Flaw {
    fn from(_: OutOfFuel) -> Self {
        Flaw::OutOfFuel
    }
}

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

/// `f p`, with `_` for each variable.
fn call(function: &Function, pattern: &Term) -> String {
    let (pattern, count) = number_variables(pattern);
    let mut printer = Printer::new(vec![Name::ANONYMOUS; count], |_| false).abbreviated(300);
    printer.term(&function.symbol().apply([pattern]))
}

/// Definition 9.1.15: at each type, some equation applies, and each that applies has a body of the codomain.
pub fn well_typed(scope: &Scope, judge: Judge<'_>) -> Result<(), Flaw> {
    for (function, Function { name, types, equations }) in
        scope.environment.functions().iter().enumerate()
    {
        for ty in types {
            let flaw = |place, problem: String| {
                let message =
                    format!("`{name}` does not have type `{}`: {problem}", ty.abbreviated(300));
                Flaw::Found { function, place, message }
            };
            let typed = |equation, inner: &Scope, body, ty| match judge(inner, body, ty) {
                Err(Failure::Rejected(error)) => {
                    Err(flaw(Some((equation, Some(error.position))), inner.explain(body, &error)))
                }
                verdict => verdict.map_err(|_| Flaw::OutOfFuel),
            };
            sides(ty).ok_or_else(|| flaw(None, "that is no function type".to_owned()))?;
            let definition = scope.environment.functions()[function].definition();
            if let Some(definition) = definition.filter(|_| scope.system == System::Def) {
                typed(0, &scope.with_context(Vec::new()), definition, ty)?;
                continue;
            }
            let mut applies = false;
            for (index, equation) in equations.iter().enumerate() {
                let Some((inner, codomain)) = obligation(scope, equation, ty) else { continue };
                typed(index, &inner, &equation.body, codomain)?;
                applies = true;
            }
            if !applies {
                let problem =
                    "no pattern has the domain as a type (Definition 9.1.15, condition 1)";
                return Err(flaw(None, problem.to_owned()));
            }
        }
    }
    Ok(())
}

/// Definition 9.1.18.
pub fn non_overlapping(scope: &Scope, budget: Fuel) -> Result<(), Flaw> {
    for (function, declared) in scope.environment.functions().iter().enumerate() {
        let (equations, mut fuel) = (&declared.equations, budget);
        rivals(&Vec::from_iter(equations.iter().map(|it| &it.pattern)), |earlier, index| {
            let (earlier, equation) = (&equations[earlier], &equations[index]);
            fuel.spend(earlier.pattern.size().min(equation.pattern.size()) as u64)?;
            let both = overlap(&earlier.pattern, &equation.pattern).filter(|_| earlier != equation);
            let Some(both) = both else { return Ok(()) };
            let [one, two, both] =
                [&earlier.pattern, &equation.pattern, &both].map(|it| call(declared, it));
            let message =
                format!("the equations for `{one}` and `{two}` overlap: both apply to `{both}`");
            Err(Flaw::Found { function, place: Some((index, None)), message })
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
            let Some(missing) = uncovered(&scope.signature, &patterns, domain, fuel)? else {
                continue;
            };
            let (domain, missing) = (domain.abbreviated(300), call(declared, &missing));
            let message = format!(
                "`{}` is not exhaustive on `{domain}`: no equation applies to `{missing}`",
                declared.name
            );
            return Err(Flaw::Found { function, place: None, message });
        }
    }
    Ok(())
}
