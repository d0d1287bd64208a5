//! What a case needs of a kernel, for `generate --stats`: a plain kernel without it rejects the case.

use super::faults::{Mistake, Plain};
use lemmafuzz_campaign::Switches;
use lemmafuzz_gen::Figures;
use lemmafuzz_gen::lf::{features, fuel_for};
use lemmafuzz_reference::lf::derive;
use lemmafuzz_syntax::lf::{Case, Failure, System, Tag, Term};

/// Whether a file of the system `lf` cannot state the case.
pub fn needs_fomega(case: &Case) -> bool {
    case.parts().flat_map(Term::subterms).any(|it| matches!(it.tag(), Tag::Unit | Tag::UnitType))
}

/// The generator's features of a case, with what it needs.
pub fn with_needs(system: System, case: &Case) -> Figures {
    let derived = derive(case, fuel_for(case.size())).ok();
    let mut features = features(system, case, derived.as_ref());
    let needs = |mistake| {
        let verdict = || Plain::new(Switches::only(mistake)).answer(case);
        derived.is_some() && matches!(verdict(), Err(Failure::Rejected(_)))
    };
    if system == System::Lf {
        let (eta, mut subterms) = (needs(Mistake::NoEta), case.question.subterms());
        let projects =
            derived.is_some() && subterms.any(|it| matches!(it.tag(), Tag::First | Tag::Second));
        features.flag("needs η or a projection", eta || projects);
        features.flag("needs η", eta);
        features.flag("needs a projection", projects);
    } else {
        features.flag("needs a branch's constraints", needs(Mistake::NoConstraints));
        features.flag("needs a branch's solution", needs(Mistake::NoRefinement));
    }
    features
}
