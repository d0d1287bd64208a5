//! A case taken apart, in a form that is easy to edit.

use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{
    Constructor, Datatype, Equation, Form, Kind, Term, Type, Variant,
};

/// A case of either calculus. One of `sized` has no axioms and no functions.
#[derive(Clone)]
pub(crate) struct Draft {
    pub datatypes: Vec<Datatype>,
    /// The pairs `d ⊑ d'`.
    pub axioms: Vec<(Name, Name)>,
    pub functions: Vec<Function>,
    /// The assumptions, outermost first.
    pub context: Vec<(Name, Type)>,
    pub term: Term,
    pub ty: Option<Type>,
}

/// A function symbol, which has either equations or a definition.
#[derive(Clone)]
pub(crate) struct Function {
    pub name: Name,
    pub types: Vec<Type>,
    pub equations: Vec<Equation>,
    pub definition: Option<Term>,
}

impl Draft {
    pub fn edited(&self, edit: impl FnOnce(&mut Draft)) -> Draft {
        let mut draft = self.clone();
        edit(&mut draft);
        draft
    }

    pub(super) fn variants(&mut self) -> impl Iterator<Item = &mut Variant> {
        self.datatypes.iter_mut().flat_map(|datatype| &mut datatype.variants)
    }

    /// The constructors, each once, and then the function symbols.
    pub(super) fn constants(&self) -> Vec<Constructor> {
        let mut found = Vec::new();
        for variant in self.datatypes.iter().flat_map(|datatype| &datatype.variants) {
            let constructor = variant.constructor();
            found.extend((!found.contains(&constructor)).then_some(constructor));
        }
        found.sort_by_key(|constructor| constructor.arity);
        found.extend(self.functions.iter().map(|it| Constructor::function(it.name.clone())));
        found
    }

    /// Changes each term but the patterns. `change` also gets the number of variables in scope.
    pub(super) fn change_terms(&mut self, change: &mut dyn FnMut(&Term, u32) -> Term) {
        for function in &mut self.functions {
            function.definition = function.definition.as_ref().map(|term| change(term, 0));
            for equation in &mut function.equations {
                equation.body = change(&equation.body, equation.names.len() as u32);
            }
        }
        self.term = change(&self.term, self.context.len() as u32);
    }

    /// Changes each type outside the datatypes: of a function, an assumption, an annotation or the claim.
    pub fn change_claimed_types(&mut self, change: &mut dyn FnMut(&Type) -> Type) {
        let declared = self.functions.iter_mut().flat_map(|function| &mut function.types);
        let assumed = self.context.iter_mut().map(|(_, ty)| ty);
        declared.chain(assumed).chain(&mut self.ty).for_each(|ty| *ty = change(ty));
        self.term = self.term.map_annotations(&mut |ty| Some(change(ty)));
    }

    /// Changes every type. A field has no stages.
    pub(super) fn change_types(&mut self, change: &mut dyn FnMut(&Type) -> Type) {
        let fields = self.variants().flat_map(|variant| &mut variant.fields);
        fields.for_each(|ty| *ty = change(ty).erased());
        self.change_claimed_types(change);
    }

    /// Whether a file can state the case: it uses only what is declared, as it is declared.
    pub(super) fn is_declared(&mut self) -> bool {
        let constants = self.constants();
        let has_known_constants = |term: &Term| {
            term.subterms().iter().all(|(node, _)| match node.kind() {
                Kind::Con(constant) => constants.contains(constant),
                Kind::Case(_, branches) => {
                    !branches.is_empty()
                        && branches.iter().all(|(head, _)| constants.contains(head))
                }
                _ => true,
            })
        };
        let has_own_variables = |datatype: &Datatype| {
            let is_stray = &mut |form: &Form| matches!(form, Form::Var(it) if !datatype.parameters.contains(it));
            !datatype.variants.iter().flat_map(|variant| &variant.fields).any(|ty| ty.any(is_stray))
        };
        let mut equations = self.functions.iter().flat_map(|function| &function.equations);
        let mut is_declared = !self.datatypes.is_empty()
            && self.datatypes.iter().all(|it| !it.variants.is_empty() && has_own_variables(it))
            && self.functions.iter().all(|function| !function.types.is_empty())
            && equations.all(|equation| has_known_constants(&equation.pattern));
        self.change_terms(&mut |term, _| {
            is_declared &= has_known_constants(term);
            term.clone()
        });
        let arities =
            Vec::from_iter(self.datatypes.iter().map(|it| (it.name.clone(), it.parameters.len())));
        self.change_types(&mut |ty| {
            is_declared &= !ty.any(&mut |form| {
                matches!(form, Form::Data(name, _, parameters) if !arities.contains(&(name.clone(), parameters.len())))
            });
            ty.clone()
        });
        is_declared
    }
}
