//! Planted faults, and the plain kernel's check of signatures.

mod environment;
mod table;

pub(super) use crate::algebraic::plain::Mistake;
pub(super) use table::FAULTS;

use crate::algebraic::plain::{Branches, Kernel, Recursion};
use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Failure, Form, Stage, Term, Type, Variable, Variant};
use lemmafuzz_syntax::subtyping::{Scope, System};

/// The plain kernel, with these mistakes.
#[derive(Clone, Copy)]
pub(super) struct Plain(pub Switches<Mistake>);

impl Plain {
    fn kernel(self, scope: &Scope) -> Kernel<'_> {
        let (signature, datatypes) = (&scope.signature, scope.signature.datatypes());
        let (recursion, branches) = match scope.system {
            System::Core => (Recursion::General, Branches::OnePerConstructor),
            System::Guard => (Recursion::Guarded, Branches::OnePerConstructor),
            System::Hat => (Recursion::Staged, Branches::OnePerConstructor),
            System::Fun => (Recursion::Absent, Branches::Absent),
            System::Def => (Recursion::Absent, Branches::Spare),
        };
        let stratum = |own| (0..own).find(|&it| signature.same_stratum(it, &datatypes[own].name));
        Kernel {
            mistakes: self.0,
            recursion,
            branches,
            datatypes,
            above: signature.above().iter().map(|set| set.0).collect(),
            strata: (0..datatypes.len()).map(|own| stratum(own).unwrap_or(own)).collect(),
            invalid: Vec::new(),
            functions: scope
                .environment
                .functions()
                .iter()
                .map(|it| (&it.name, &it.types[..]))
                .collect(),
        }
    }

    pub fn check(
        self,
        scope: &Scope,
        term: &Term,
        ty: Option<&Type>,
        fuel: Fuel,
    ) -> Result<(), Failure> {
        self.kernel(scope).check(
            &Vec::from_iter(scope.context.iter().map(|it| &it.1)),
            term,
            ty,
            fuel,
        )
    }

    /// Conditions (8.1) and (8.2), and Definitions 8.1.17 and 8.1.24.
    pub fn is_valid(self, scope: &Scope) -> bool {
        let kernel = self.kernel(scope);
        kernel.datatypes.iter().enumerate().all(|(own, datatype)| {
            let mut others = (0..kernel.datatypes.len()).filter(|&other| other != own);
            kernel.fields_meet(own, &|form, at| match form {
                Form::Var(_) => at.is_positive,
                _ => at.is_strict || !kernel.is_recursive(own, form),
            }) && others.all(|other| {
                datatype.variants.iter().all(|it| is_coherent(&kernel, own, it, other))
            })
        })
    }
}

/// Whether a constructor of one datatype agrees with what another datatype says of it.
fn is_coherent(kernel: &Kernel<'_>, own: usize, variant: &Variant, other: usize) -> bool {
    let is_below = |lower: usize, upper: usize| kernel.above[lower] >> upper & 1 == 1;
    let Some(counterpart) = kernel.variant(other, &variant.name) else {
        return !is_below(own, other);
    };
    let parameters = kernel.parameters(own);
    let is_staged =
        kernel.recursion == Recursion::Staged && !kernel.has(Mistake::OverloadingIgnoresStages);
    let stage = if is_staged { Variable::from("i").into() } else { Stage::INFINITY };
    let is_strictly_overloaded = || {
        let [lower, upper] = [(own, variant), (other, counterpart)]
            .map(|it| kernel.fields(it.0, it.1, &stage, &parameters));
        // Two written types leave nothing to search for, so the comparison ends.
        let mut pairs = lower.iter().zip(&upper);
        pairs.all(|(lower, upper)| {
            kernel.check(&[lower], &Term::var(0), Some(upper), Fuel::new(u64::MAX)).is_ok()
        })
    };
    parameters.len() == kernel.datatypes[other].parameters.len()
        && (!is_below(own, other)
            || !is_below(other, own)
                && (kernel.has(Mistake::NoStrictOverloading) || is_strictly_overloaded()))
}
