//! One plain kernel for `sized` and `subtyping`, with a switch for each planted fault.
//!
//! `typing` turns a term into inequalities between types, `solver` decides them, and `guard` checks the guard
//! condition. From the reference it borrows only the arithmetic of stages.

mod guard;
mod solver;
mod typing;

use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::algebraic::{Constructor, Datatype, Form, Stage, Term, Type, Variant};
use lemmafuzz_syntax::{Name, deep};

/// A mistake. The tables of the two calculi say what each is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mistake {
    StageNotFresh,
    CallAtSameStage,
    StagesReversed,
    CovariantDomain,
    NegativeDatatype,
    InfinityBelowItself,
    NoPositivity,
    ArgumentsNotScanned,
    OneBranchSmaller,
    EscapesToInnerLetrec,
    NoStrictOverloading,
    OverloadingIgnoresStages,
    GuardsOwnCallsOnly,
    FirstTypeOnly,
    LaterTypesUnchecked,
    NoOverlapCheck,
    NoExhaustivenessCheck,
}

/// What (rec) asks of a `letrec`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Recursion {
    /// The system has no `letrec`.
    Absent,
    General,
    /// Calls are on components of the argument, which may have any type.
    Guarded,
    /// The same, and the argument has a datatype as its type.
    GuardedOnData,
    /// Calls are at a smaller stage.
    Staged,
}

/// What (case) asks of the branches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Branches {
    /// The system has no `case`.
    Absent,
    OnePerConstructor,
    /// There may be further branches, of any type.
    Spare,
}

/// The rules of a system and the declarations of a case. A datatype is known by its index.
pub(crate) struct Kernel<'a> {
    pub mistakes: Switches<Mistake>,
    pub recursion: Recursion,
    pub branches: Branches,
    pub datatypes: &'a [Datatype],
    /// For each datatype, the set of its supertypes as bits.
    pub above: Vec<u128>,
    /// For each datatype, a number that it shares with those that are mutually recursive with it.
    pub strata: Vec<usize>,
    /// The datatypes whose constructors may not be used, because their declarations are invalid.
    pub invalid: Vec<usize>,
    pub functions: Vec<(&'a Name, &'a [Type])>,
}

/// Where a type stands in the field of a constructor.
#[derive(Clone, Copy)]
pub(crate) struct Occurrence {
    pub is_positive: bool,
    /// Whether only codomains lead to it.
    pub is_strict: bool,
}

impl Kernel<'_> {
    pub fn has(&self, mistake: Mistake) -> bool {
        self.mistakes.has(mistake)
    }

    pub fn index(&self, name: &Name) -> Option<usize> {
        self.datatypes.iter().position(|datatype| datatype.name == *name)
    }

    pub fn variant(&self, datatype: usize, constructor: &Name) -> Option<&Variant> {
        self.datatypes[datatype].variants.iter().find(|variant| variant.name == *constructor)
    }

    /// Whether the form is a datatype in the stratum of this one.
    pub fn is_recursive(&self, datatype: usize, form: &Form) -> bool {
        let Form::Data(name, ..) = form else { return false };
        self.index(name).is_some_and(|other| self.strata[other] == self.strata[datatype])
    }

    /// The datatype's parameters, as types.
    pub fn parameters(&self, datatype: usize) -> Vec<Type> {
        self.datatypes[datatype].parameters.iter().map(|it| Form::Var(it.clone()).into()).collect()
    }

    /// The fields of a constructor at some parameters, with a stage on the recursive ones.
    pub fn fields(
        &self,
        datatype: usize,
        variant: &Variant,
        stage: &Stage,
        actual: &[Type],
    ) -> Vec<Type> {
        let formal = &self.datatypes[datatype].parameters;
        let mut instantiate = |form: Form, _| match &form {
            Form::Var(variable) => match formal.iter().zip(actual).find(|it| it.0 == variable) {
                Some((_, ty)) => ty.clone(),
                None => form.into(),
            },
            Form::Data(name, _, parts) if self.is_recursive(datatype, &form) => {
                Type::data(name, stage.clone(), parts.clone())
            }
            _ => form.into(),
        };
        variant.fields.iter().map(|field| field.rebuild(&mut instantiate)).collect()
    }

    /// The datatypes that a `case` with these branches may analyse.
    fn analysed(&self, branches: &[(Constructor, Term)]) -> impl Iterator<Item = usize> {
        let count = |name: &Name| branches.iter().filter(|it| it.0.name == *name).count();
        (0..self.datatypes.len()).filter(move |&datatype| {
            let variants = &self.datatypes[datatype].variants;
            variants.iter().all(|variant| count(&variant.name) == 1)
                && match self.branches {
                    Branches::Absent => false,
                    Branches::OnePerConstructor => variants.len() == branches.len(),
                    Branches::Spare => branches.iter().all(|it| count(&it.0.name) == 1),
                }
        })
    }

    /// Whether the test holds of every part of every field of the datatype, and each recursive occurrence has the
    /// datatype's own parameters.
    pub fn fields_meet(&self, datatype: usize, test: &dyn Fn(&Form, Occurrence) -> bool) -> bool {
        fn all(ty: &Type, at: Occurrence, test: &dyn Fn(&Form, Occurrence) -> bool) -> bool {
            let nested = Occurrence { is_strict: false, ..at };
            test(ty.form(), at)
                && deep(|| match ty.form() {
                    Form::Var(_) => true,
                    Form::Arrow(from, to) => {
                        all(from, Occurrence { is_positive: !at.is_positive, ..nested }, test)
                            && all(to, at, test)
                    }
                    Form::Data(_, _, parts) => parts.iter().all(|part| all(part, nested, test)),
                })
        }
        let own = self.parameters(datatype);
        let is_uniform = |form: &Form| {
            !self.is_recursive(datatype, form)
                || matches!(form, Form::Data(_, _, parts) if *parts == own)
        };
        let top = Occurrence { is_positive: true, is_strict: true };
        let mut fields = self.datatypes[datatype].variants.iter().flat_map(|it| &it.fields);
        fields.all(|field| all(field, top, &|form, at| is_uniform(form) && test(form, at)))
    }
}
