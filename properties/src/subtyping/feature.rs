//! What a case has that a checker may lack, or have a known bug in.

use crate::algebraic::feature::{self, MUTUAL, PARAMETER, renamed};
use lemmafuzz_syntax::feature::{Binders, CASE, CONTEXT, LETREC, REDEX, Rename, SHADOWING};
use lemmafuzz_syntax::subtyping::{Case, Environment, Scope, System};
use std::sync::Arc;

/// A function has several types.
const OVERLOADING: &str = "overloading";

/// One datatype is declared to be below another.
const SUBTYPE: &str = "subtype";

pub(super) const ALL: &[&str] =
    &[SHADOWING, LETREC, MUTUAL, REDEX, CONTEXT, CASE, PARAMETER, SUBTYPE, OVERLOADING];

pub(super) fn uses(case: &Case, feature: &str) -> bool {
    let Scope { system, signature, environment, context } = &case.scope;
    let mut functions = environment.functions().iter();
    match feature {
        SHADOWING => Named(case.clone()).has_shadowing(),
        CONTEXT => !context.is_empty(),
        SUBTYPE => !signature.axioms().is_empty(),
        OVERLOADING => functions.any(|function| function.types.len() > 1),
        _ if *system == System::Def => {
            let terms = functions.filter_map(|it| it.definition()).chain([&case.term]);
            feature::uses(signature.datatypes(), terms, feature)
        }
        _ => {
            let bodies = functions.flat_map(|it| &it.equations).map(|equation| &equation.body);
            feature::uses(signature.datatypes(), bodies.chain([&case.term]), feature)
        }
    }
}

/// The case without shadowing, if that is among the features.
pub(super) fn without(case: Case, features: &[&str]) -> Case {
    if !features.contains(&SHADOWING) {
        return case;
    }
    let scope = case.scope.clone();
    Named(case).unshadowed(|name| scope.is_constant(name)).0
}

struct Named(Case);

impl Binders for Named {
    fn renamed(&self, rename: &mut Rename<'_>) -> Self {
        let Case { scope, term, ty } = &self.0;
        let context = scope.context.iter().map(|(name, ty)| (rename(name), ty.clone()));
        let (mut scope, mut environment) =
            (scope.with_context(context.collect()), Environment::default());
        for mut function in scope.environment.functions().iter().cloned() {
            for equation in &mut function.equations {
                // The variable of a definition's δ-rule is not written.
                if scope.system != System::Def {
                    equation.names.iter_mut().for_each(|name| *name = rename(name));
                }
                equation.body = renamed(&equation.body, rename);
            }
            environment.declare(function);
        }
        scope.environment = Arc::new(environment);
        Self(Case { scope, term: renamed(term, rename), ty: ty.clone() })
    }
}
