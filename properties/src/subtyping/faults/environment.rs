//! The plain kernel's check of environments (Definitions 9.1.23 and 9.7.6).

use super::{Mistake, Plain};
use crate::algebraic::plain::Kernel;
use lemmafuzz_syntax::algebraic::{Form, Kind, Stage, Term, Type};
use lemmafuzz_syntax::subtyping::{Flaw, Function, Scope, System, Violation};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};

impl Plain {
    pub fn well_formed(self, scope: &Scope, fuel: Fuel) -> Result<(), Flaw> {
        let kernel = &self.kernel(scope);
        for (index, function) in scope.environment.functions().iter().enumerate() {
            let Function { name, types, equations } = function;
            let flaw = |problem| Flaw::Found {
                function: index,
                place: None,
                message: format!("`{name}` {problem}"),
            };
            let checked = if kernel.has(Mistake::LaterTypesUnchecked) { 1 } else { types.len() };
            types
                .iter()
                .take(checked)
                .try_for_each(|ty| has_type(kernel, scope, index, ty, fuel))?;
            let mut pairs =
                equations.iter().flat_map(|one| equations.iter().map(move |two| (one, two)));
            if !kernel.has(Mistake::NoOverlapCheck)
                && pairs.any(|(one, two)| one != two && overlap(&one.pattern, &two.pattern))
            {
                return Err(flaw("has equations that overlap"));
            }
            let rows = Vec::from_iter(equations.iter().map(|it| vec![it.pattern.clone()]));
            for ty in types.iter().filter(|_| !kernel.has(Mistake::NoExhaustivenessCheck)) {
                if let Form::Arrow(domain, _) = ty.form()
                    && !covers(kernel, std::slice::from_ref(domain), &rows, &mut { fuel })?
                {
                    return Err(flaw("is not exhaustive"));
                }
            }
        }
        Ok(())
    }
}

fn has_type(
    kernel: &Kernel<'_>,
    scope: &Scope,
    index: usize,
    ty: &Type,
    fuel: Fuel,
) -> Result<(), Flaw> {
    let function = &scope.environment.functions()[index];
    let Form::Arrow(domain, codomain) = ty.form() else {
        return Err(Violation::NoFunctionType(ty).by(scope, index));
    };
    let check = |equation: usize, types: Vec<Type>, body, wanted| {
        kernel.check(&Vec::from_iter(&types), body, Some(wanted), fuel).map_err(|failure| {
            let context = function.equations[equation].names.iter().cloned().zip(types).collect();
            Violation::Body(ty, equation, &scope.with_context(context), failure).by(scope, index)
        })
    };
    if let (System::Def, Some(definition)) = (scope.system, function.definition()) {
        return check(0, Vec::new(), definition, ty);
    }
    let equations = function.equations.iter().enumerate();
    let verdicts = equations.filter_map(|(number, equation)| {
        Some(check(
            number,
            variable_types(kernel, &equation.pattern, domain)?,
            &equation.body,
            codomain,
        ))
    });
    verdicts.reduce(Result::and).unwrap_or_else(|| Err(Violation::NoEquation(ty).by(scope, index)))
}

/// Each constructor of the type with its fields. There are none unless it is a datatype.
fn constructors<'a>(kernel: &Kernel<'a>, ty: &Type) -> Vec<(&'a Name, Vec<Type>)> {
    let Form::Data(name, _, parameters) = ty.form() else { return Vec::new() };
    let Some(datatype) = kernel.index(name) else { return Vec::new() };
    let variants = kernel.datatypes[datatype].variants.iter();
    variants
        .map(|it| (&it.name, kernel.fields(datatype, it, &Stage::INFINITY, parameters)))
        .collect()
}

/// The constructor that the pattern starts with, unless it is a variable.
fn head(pattern: &Term) -> Option<&Name> {
    if let Kind::Con(constructor) = pattern.spine().0.kind() {
        Some(&constructor.name)
    } else {
        None
    }
}

/// The types of the pattern's variables, if it has the type.
fn variable_types(kernel: &Kernel<'_>, pattern: &Term, ty: &Type) -> Option<Vec<Type>> {
    let Some(name) = head(pattern) else { return Some(vec![ty.clone()]) };
    let (_, fields) = constructors(kernel, ty).into_iter().find(|it| it.0 == name)?;
    let parts = pattern.spine().1.into_iter().zip(&fields);
    Some(
        parts
            .map(|(part, ty)| deep(|| variable_types(kernel, part, ty)))
            .collect::<Option<Vec<_>>>()?
            .concat(),
    )
}

fn overlap(one: &Term, two: &Term) -> bool {
    let mut parts = one.spine().1.into_iter().zip(two.spine().1);
    head(one)
        .zip(head(two))
        .is_none_or(|(c, d)| c == d && parts.all(|(a, b)| deep(|| overlap(a, b))))
}

/// Whether some row of patterns matches, whatever values of the types are given.
fn covers(
    kernel: &Kernel<'_>,
    types: &[Type],
    rows: &[Vec<Term>],
    fuel: &mut Fuel,
) -> Result<bool, OutOfFuel> {
    let Some((ty, rest)) = types.split_first() else { return Ok(!rows.is_empty()) };
    let mut cases = Vec::from_iter(
        constructors(kernel, ty).into_iter().map(|(name, fields)| (Some(name), fields)),
    );
    if !cases.iter().any(|(name, _)| rows.iter().any(|row| head(&row[0]) == *name)) {
        cases = vec![(None, Vec::new())];
    }
    for (name, fields) in cases {
        fuel.spend((rows.len() * types.len()) as u64)?;
        let rows = Vec::from_iter(rows.iter().filter_map(|row| {
            let first = match head(&row[0]) {
                None => vec![row[0].clone(); fields.len()],
                own if own == name => row[0].spine().1.into_iter().cloned().collect(),
                _ => return None,
            };
            Some([&first, &row[1..]].concat())
        }));
        if !deep(|| covers(kernel, &[&fields, rest].concat(), &rows, fuel))? {
            return Ok(false);
        }
    }
    Ok(true)
}
