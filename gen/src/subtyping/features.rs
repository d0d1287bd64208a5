//! The figures of `generate --stats`.

use crate::Figures;
use crate::algebraic::fuel_for;
use lemmafuzz_reference::algebraic::reduction::Reduction;
use lemmafuzz_reference::subtyping::{Rewriting, derive, tags};
use lemmafuzz_syntax::algebraic::Kind;
use lemmafuzz_syntax::subtyping::{Case, Set, Signature, System};

/// The rules of a system.
pub fn expected_rules(system: System) -> Vec<String> {
    let own: &[_] = match system {
        System::Fun => &["fun"],
        System::Def => &["case", "fun"],
        _ => &["case", "rec"],
    };
    ["var", "abs", "app", "cons", "sub"].iter().chain(own).map(|&it| it.to_owned()).collect()
}

/// Whether two datatypes have upper bounds, and no least one.
fn lacks_a_join(signature: &Signature) -> bool {
    let above = signature.above();
    let mut bounds = above.iter().flat_map(|one| above.iter().map(|two| Set(one.0 & two.0)));
    bounds.any(|bounds| bounds.0 != 0 && !above.contains(&bounds))
}

/// What is noteworthy about a case.
pub fn features(case: &Case) -> Figures {
    let (Case { scope, term, ty }, mut features) = (case, Figures::default());
    let (derivation, nodes) =
        (derive(scope, term, ty.as_ref(), fuel_for(case.size())), term.subterms());
    let (signature, datatypes) = (&scope.signature, scope.signature.datatypes());
    let is_mutual =
        |index| datatypes.iter().filter(|it| signature.same_stratum(index, &it.name)).count() > 1;
    features.flag("derivable", derivation.is_ok());
    features.flag("with a redex", !Rewriting::new(&scope.environment).redexes(term).is_empty());
    features.flag("with an overloaded node", nodes.iter().any(|it| tags(scope, it.0).len() > 1));
    features.flag("order without least upper bounds", lacks_a_join(signature));
    features.flag("mutual datatypes", (0..datatypes.len()).any(is_mutual));
    features.flag("parametric datatypes", datatypes.iter().any(|it| !it.parameters.is_empty()));
    if scope.system.has_functions() {
        features.flag(
            "overloaded functions",
            scope.environment.functions().iter().any(|it| it.types.len() > 1),
        );
    } else {
        features.flag(
            "mutual recursion",
            nodes.iter().any(|it| matches!(it.0.kind(), Kind::Rec(_, all) if all.len() > 1)),
        );
    }
    features.rules = derivation.map(|it| it.rules()).unwrap_or_default();
    features
}
