//! Well-formed environments (Definitions 9.1.23 and 9.7.6).

use super::Kernel;
use super::patterns::{Trie, meet, spell};
use super::signature::fields;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Form, Stage, Term, Type};
use lemmafuzz_syntax::subtyping::{Flaw, Function, Scope, Signature, System, Violation};

/// Checks the types of all functions, and then their patterns. The fuel is for the patterns of each function.
pub(super) fn well_formed(kernel: &Kernel, scope: &Scope, fuel: Fuel) -> Result<(), Flaw> {
    let mut functions = scope.environment.functions().iter().enumerate();
    for (index, function) in functions.clone() {
        function.types.iter().try_for_each(|ty| has_type(kernel, scope, index, ty))?;
    }
    functions.try_for_each(|(index, function)| patterns(scope, index, function, fuel))
}

/// Definition 9.1.15, at one type of one function.
fn has_type(kernel: &Kernel, scope: &Scope, index: usize, ty: &Type) -> Result<(), Flaw> {
    let function = &scope.environment.functions()[index];
    let Form::Arrow(domain, codomain) = ty.form() else {
        return Err(Violation::NoFunctionType(ty).by(scope, index));
    };
    let check = |equation, context: Vec<_>, body, wanted| {
        kernel.check_in(&context, body, Some(wanted)).map(drop).map_err(|failure| {
            Violation::Body(ty, equation, &scope.with_context(context), failure).by(scope, index)
        })
    };
    if let (System::Def, Some(definition)) = (scope.system, function.definition()) {
        return check(0, Vec::new(), definition, ty);
    }
    let mut is_defined = false;
    for (number, equation) in function.equations.iter().enumerate() {
        if let Some(types) = variable_types(&scope.signature, &equation.pattern, domain) {
            let context = equation.names.iter().cloned().zip(types).collect();
            check(number, context, &equation.body, codomain)?;
            is_defined = true;
        }
    }
    if is_defined { Ok(()) } else { Err(Violation::NoEquation(ty).by(scope, index)) }
}

/// The types of the pattern's variables from left to right, if the pattern has the type (Definition 9.3.9).
fn variable_types(signature: &Signature, pattern: &Term, ty: &Type) -> Option<Vec<Type>> {
    let (mut variables, mut expected) = (Vec::new(), vec![ty.clone()]);
    for letter in spell(pattern) {
        let ty = expected.pop()?;
        match (letter, ty.form()) {
            (None, _) => variables.push(ty),
            (Some(constructor), Form::Data(name, _, parameters)) => {
                let datatype = signature.index(name)?;
                let variant = signature.variant(datatype, &constructor.name)?;
                let fields = fields(signature, datatype, variant, &Stage::INFINITY, parameters);
                expected.extend(fields.into_iter().rev());
            }
            _ => return None,
        }
    }
    Some(variables)
}

/// No two equations overlap, and together they cover each domain. The equations are a set, so one may be repeated.
fn patterns(scope: &Scope, index: usize, function: &Function, mut fuel: Fuel) -> Result<(), Flaw> {
    let (mut trie, equations) = (Trie::new(), &function.equations);
    for (later, equation) in equations.iter().enumerate() {
        let word = spell(&equation.pattern);
        match trie.overlapping(&word, &mut fuel)? {
            None => trie.insert(&word, later),
            Some(earlier) if equations[earlier] == *equation => {}
            Some(earlier) => {
                let both = meet(&equations[earlier].pattern, &equation.pattern);
                return Err(Violation::Overlap(earlier, later, both).by(scope, index));
            }
        }
    }
    for ty in &function.types {
        if let Form::Arrow(domain, _) = ty.form()
            && let Some(missing) = trie.uncovered(&scope.signature, domain, &mut fuel)?
        {
            return Err(Violation::Uncovered(domain, missing).by(scope, index));
        }
    }
    Ok(())
}
