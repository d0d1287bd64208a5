//! The passes in order, and their result as a certificate.

use super::Kernel;
use super::infer::{Inference, Note};
use super::shapes::Shapes;
use super::types::{Entry, Handle, Instance, Store};
use crate::algebraic::solver::{Size, Solution};
use crate::algebraic::{guard, sharing};
use lemmafuzz_syntax::sized::{
    Certificate, Choice, Constructor, Failure, Form, Scope, Stage, Substitution, System, Term,
    Type, Variable,
};
use lemmafuzz_syntax::{OutOfFuel, deep};
use std::collections::BTreeMap;

/// An accepted term, with the type of each of its parts.
pub(super) struct Typing<'a> {
    inference: Inference<'a>,
    solution: Solution,
    root: Handle,
    claimed: Option<&'a Type>,
}

fn is_recursive(scope: &Scope, constructor: &Constructor, index: usize) -> bool {
    let Some((datatype, variant)) = scope.signature.variant(&constructor.name) else {
        return false;
    };
    // A valid declaration of λG is strictly positive, so any occurrence is the result.
    variant.fields.get(index).is_some_and(|field| field.has_datatype(&datatype.name))
}

impl<'a> Typing<'a> {
    pub fn find(kernel: &'a Kernel, term: &'a Term, ty: Option<&'a Type>) -> Result<Self, Failure> {
        sharing::attempts(|may_share| match Shapes::infer(kernel, term, ty) {
            Ok(shapes) => {
                let shares = may_share && sharing::is_worthwhile(shapes.sizes());
                let store = Store::new(shapes, kernel.scope().system == System::Hat, shares);
                let (notes, locals) = (Vec::with_capacity(term.size()), Vec::new());
                let inference = Inference { scope: kernel.scope(), store, notes, locals };
                let mut is_shared = false;
                (Self::stages(inference, term, ty, &mut is_shared), is_shared)
            }
            Err(failure) => (Err(failure), false),
        })
    }

    /// Everything after the shapes. `is_shared` says whether stages were solved for types that share them.
    fn stages(
        mut inference: Inference<'a>,
        term: &'a Term,
        ty: Option<&'a Type>,
        is_shared: &mut bool,
    ) -> Result<Self, Failure> {
        let root = match ty {
            Some(ty) => {
                let expected = inference.store.import(ty, &Instance::default(), false)?;
                inference.check(term, expected).map(|()| expected)?
            }
            None => inference.infer(term)?,
        };
        let (scope, store) = (inference.scope, &mut inference.store);
        if scope.system == System::Guard {
            guard::check(term, &|_, constructor, index| is_recursive(scope, constructor, index))?;
        }
        *is_shared = store.is_shared();
        let mut solution = store.graph.solve(&mut store.shapes.fuel)?;
        // With no type claimed, one whose result is finite says more, and has the other as an instance.
        let mut result = root;
        while let Entry::Arrow(_, to) = store.entries[result.0] {
            result = to;
        }
        if let (None, Entry::Data(_, stage, _)) = (ty, store.entries[result.0])
            && stage.node != 0
            && let Some(variable) = scope.fresh("ijk").next()
        {
            let variable = store.free(&variable);
            let finite = store.graph.solve_finite(stage, variable, &mut store.shapes.fuel);
            solution = finite.unwrap_or(solution);
        }
        Ok(Typing { inference, solution, root, claimed: ty })
    }

    fn export(&self) -> Export<'_> {
        let (done, fresh) = (self.inference.store.entries.len(), self.inference.scope.fresh("abc"));
        Export {
            typing: self,
            done: vec![None; done],
            open: BTreeMap::new(),
            fresh: Box::new(fresh),
        }
    }

    /// The type of the whole term.
    pub fn ty(&self) -> Type {
        self.claimed.cloned().unwrap_or_else(|| self.export().ty(self.root))
    }

    /// All that the reference needs to build a derivation.
    pub fn certificate(&self) -> Result<Certificate, OutOfFuel> {
        let (store, notes) = (&self.inference.store, &self.inference.notes);
        store.shapes.fuel.clone().spend(20 * (store.entries.len() + notes.len()) as u64)?;
        let mut export = self.export();
        let ty = self.claimed.cloned().unwrap_or_else(|| export.ty(self.root));
        let choices = notes.iter().map(|note| match note {
            Note::Nothing => Choice::Nothing,
            Note::Instance(instance) => Choice::Instance(Substitution {
                types: instance
                    .types
                    .iter()
                    .map(|(&it, &ty)| (it.clone(), export.ty(ty)))
                    .collect(),
                stages: instance
                    .stages
                    .iter()
                    .map(|(&it, &at)| (it.clone(), export.stage(at)))
                    .collect(),
            }),
            Note::Domain(ty) => Choice::Domain(export.ty(*ty)),
            Note::Constructor(stage, parameters) => {
                let parameters = self.inference.store.parameters(*parameters).iter();
                Choice::Constructor(
                    export.stage(*stage),
                    parameters.map(|&it| export.ty(it)).collect(),
                )
            }
            Note::Case(stage, result) => Choice::Case(export.stage(*stage), export.ty(*result)),
            Note::Recursion(ty, stage) => Choice::Recursion(export.ty(*ty), export.stage(*stage)),
        });
        Ok(Certificate { choices: choices.collect(), ty })
    }
}

/// Turns handles into types, each once.
struct Export<'a> {
    typing: &'a Typing<'a>,
    done: Vec<Option<Type>>,
    /// The variable that stands for each shape that nothing constrains.
    open: BTreeMap<u32, Variable>,
    fresh: Box<dyn Iterator<Item = Variable> + 'a>,
}

impl Export<'_> {
    fn stage(&self, size: Size) -> Stage {
        let Size { node, hats } = self.typing.solution.of(size);
        Stage {
            base: self.typing.inference.store.names.get(&node).cloned(),
            hats: hats.unsigned_abs(),
        }
    }

    fn ty(&mut self, handle: Handle) -> Type {
        if let Some(ty) = &self.done[handle.0] {
            return ty.clone();
        }
        let store = &self.typing.inference.store;
        let ty = deep(|| match store.entries[handle.0] {
            Entry::Open(shape) => {
                let fresh = || self.fresh.next().expect("the supply is endless");
                Form::Var(self.open.entry(shape.0).or_insert_with(fresh).clone()).into()
            }
            Entry::Rigid(variable) => Form::Var(variable.clone()).into(),
            Entry::Arrow(from, to) => Type::arrow(self.ty(from), self.ty(to)),
            Entry::Data(name, size, parameters) => {
                let parameters =
                    store.parameters(parameters).iter().map(|&it| self.ty(it)).collect();
                Type::data(name, self.stage(size), parameters)
            }
        });
        self.done[handle.0].insert(ty).clone()
    }
}
