//! The rules of the five systems for the shared builder, and terms that call the environment's functions.

use crate::Choices;
use crate::algebraic::{Builder, Cases, Forms, Mistake, Recursion, Rules};
use crate::walk::Tree;
use lemmafuzz_reference::subtyping::signature::{domain, is_subtype};
use lemmafuzz_syntax::algebraic::{Datatype, Form, Stage, Term, Type, Variant};
use lemmafuzz_syntax::subtyping::{Scope, System};

fn index(scope: &Scope, datatype: &Datatype) -> usize {
    scope.signature.index(&datatype.name).unwrap_or_default()
}

impl Rules for Scope {
    fn forms(&self) -> Forms {
        let (cases, recursion) = match self.system {
            System::Core => (Cases::Exact, Recursion::General),
            System::Guard => (Cases::Exact, Recursion::Guarded),
            System::Hat => (Cases::Exact, Recursion::Staged),
            System::Fun => (Cases::Absent, Recursion::Absent),
            System::Def => (Cases::Surplus, Recursion::Absent),
        };
        Forms { cases, recursion, is_mutual: true }
    }

    fn datatypes(&self) -> &[Datatype] {
        self.signature.datatypes()
    }

    fn is_subtype(&self, lower: &Type, upper: &Type) -> bool {
        is_subtype(&self.signature, lower, upper)
    }

    fn is_below(&self, lower: &Datatype, upper: &Datatype) -> bool {
        lower.name != upper.name
            && self.signature.above()[index(self, lower)].has(index(self, upper))
    }

    fn fields(
        &self,
        of: &Datatype,
        variant: &Variant,
        at: &Stage,
        parameters: &[Type],
    ) -> Vec<Type> {
        domain(&self.signature, index(self, of), variant, at, parameters)
    }

    fn is_recursive(&self, of: &Datatype, variant: &Variant, field: usize) -> bool {
        let result = variant.fields[field].uncurried().1.form();
        matches!(result, Form::Data(name, ..) if self.signature.same_stratum(index(self, of), name))
    }
}

/// Terms in a scope, each with a type: function symbols, and their calls on smaller patterns. The builder sees them as
/// the innermost variables.
pub(super) struct Calls(pub Vec<(Term, Type)>);

impl Calls {
    pub fn builder<'a, 'b>(
        &self,
        choices: &'a mut Choices<'b>,
        scope: &'a Scope,
        size: usize,
        mistake: Option<Mistake>,
    ) -> Builder<'a, 'b> {
        let types = scope.context.iter().map(|(_, ty)| ty).chain(self.0.iter().map(|(_, ty)| ty));
        Builder::new(choices, scope, types.cloned(), size, mistake)
    }

    /// The builder's term with each call in place of its variable.
    pub fn substituted(&self, term: &Term) -> Option<Term> {
        term.map_free(|index, binders| match self.0.iter().nth_back(index as usize) {
            Some((call, _)) => Some(call.lifted(binders)),
            None => Some(Term::var(index - self.0.len() as u32 + binders)),
        })
    }
}
