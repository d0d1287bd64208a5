//! Planted faults: mistakes in the rules of λ^, and kinds of fault that guard checkers have shipped with.

mod table;

pub(super) use crate::algebraic::plain::Mistake;
pub(super) use table::FAULTS;

use crate::algebraic::plain::{Branches, Kernel, Recursion};
use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::sized::{Datatype, Failure, Form, Scope, System, Term, Type};

fn kernel(mistakes: Switches<Mistake>, scope: &Scope) -> Kernel<'_> {
    let datatypes = scope.signature.datatypes();
    let mut kernel = Kernel {
        mistakes,
        recursion: if scope.system == System::Hat {
            Recursion::Staged
        } else {
            Recursion::GuardedOnData
        },
        branches: Branches::OnePerConstructor,
        datatypes,
        above: (0..datatypes.len() as u32).map_while(|index| 1_u128.checked_shl(index)).collect(),
        strata: (0..datatypes.len()).collect(),
        invalid: Vec::new(),
        functions: Vec::new(),
    };
    kernel.invalid =
        (0..datatypes.len()).filter(|&index| !meets_conditions(&kernel, index)).collect();
    kernel
}

/// Definition 3.3.5, or without stages, Definition 5.1.2.
fn meets_conditions(kernel: &Kernel<'_>, datatype: usize) -> bool {
    let is_staged = kernel.recursion == Recursion::Staged;
    kernel.fields_meet(datatype, &|form, at| match form {
        Form::Var(_) => at.is_positive || !is_staged,
        _ if kernel.is_recursive(datatype, form) => {
            kernel.has(Mistake::NegativeDatatype)
                || if is_staged { at.is_positive } else { at.is_strict }
        }
        Form::Data(name, ..) => kernel.index(name).is_some_and(|other| other < datatype),
        Form::Arrow(..) => true,
    })
}

pub(super) fn is_valid(mistakes: Switches<Mistake>, scope: &Scope, datatype: &Datatype) -> bool {
    let kernel = kernel(mistakes, scope);
    kernel.index(&datatype.name).is_some_and(|index| !kernel.invalid.contains(&index))
}

/// Precondition: the scope has no definitions.
pub(super) fn check(
    mistakes: Switches<Mistake>,
    scope: &Scope,
    term: &Term,
    ty: Option<&Type>,
    fuel: Fuel,
) -> Result<(), Failure> {
    let context = Vec::from_iter(scope.declarations().iter().map(|declaration| &declaration.ty));
    kernel(mistakes, scope).check(&context, term, ty, fuel)
}
