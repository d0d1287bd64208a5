//! Types whose stages are nodes of the solver's graph.

use super::shapes::{CELL, Cell, Shape, Shapes, run};
use crate::algebraic::sharing::SMALL;
use crate::algebraic::solver::{Graph, Origin, Size};
use lemmafuzz_syntax::sized::{Form, Stage, Type, Variable};
use lemmafuzz_syntax::{Name, OutOfFuel, deep};
use rustc_hash::FxHashMap;

/// A type in the store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Handle(pub usize);

#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    /// A shape that nothing constrains.
    Open(Shape),
    Rigid(&'a Variable),
    Arrow(Handle, Handle),
    Data(&'a Name, Size, Parameters),
}

/// Consecutive handles in the store.
#[derive(Clone, Copy)]
pub(super) struct Parameters(usize, usize);

/// What the variables of a written type stand for.
#[derive(Default)]
pub(super) struct Instance<'a> {
    pub types: FxHashMap<&'a Variable, Handle>,
    pub stages: FxHashMap<&'a Variable, Size>,
    /// The stage of a datatype in its own declaration.
    pub own: Option<(&'a Name, Size)>,
}

pub(super) struct Store<'a> {
    pub shapes: Shapes<'a>,
    pub graph: Graph,
    pub entries: Vec<Entry<'a>>,
    parameters: Vec<Handle>,
    /// The name of each node of the graph that is a variable.
    pub names: FxHashMap<usize, Variable>,
    free: FxHashMap<Variable, Size>,
    /// The stage variables of the annotations around the current subterm.
    pub bound: FxHashMap<&'a Variable, Size>,
    /// How many `letrec`s stand around the current subterm.
    pub depth: usize,
    /// False in λG, where every stage is ∞.
    pub has_stages: bool,
    /// The one type of each large shape, if they are to be shared.
    shared: Option<FxHashMap<u32, Handle>>,
}

impl<'a> Store<'a> {
    pub fn new(shapes: Shapes<'a>, has_stages: bool, shares: bool) -> Self {
        let (graph, parameters, names, free, bound, depth) = Default::default();
        let (entries, shared) = (Vec::with_capacity(32), shares.then(FxHashMap::default));
        Self { shapes, graph, entries, parameters, names, free, bound, depth, has_stages, shared }
    }

    /// Whether some types have had to be the same.
    pub fn is_shared(&self) -> bool {
        self.shared.as_ref().is_some_and(|it| !it.is_empty())
    }

    /// Whether all the types of this shape are to be the same.
    pub fn shares(&mut self, shape: Shape) -> bool {
        self.shared.is_some() && {
            let (root, _) = self.shapes.find(shape);
            self.shapes.size(root) > SMALL
        }
    }

    pub fn push(&mut self, entry: Entry<'a>) -> Result<Handle, OutOfFuel> {
        self.shapes.fuel.spend(4 * CELL)?;
        self.entries.push(entry);
        Ok(Handle(self.entries.len() - 1))
    }

    pub fn parameters(&self, Parameters(start, end): Parameters) -> &[Handle] {
        &self.parameters[start..end]
    }

    pub fn collect<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        mut make: impl FnMut(&mut Self, T) -> Result<Handle, OutOfFuel>,
    ) -> Result<Parameters, OutOfFuel> {
        let handles = items.map(|item| deep(|| make(self, item))).collect::<Result<Vec<_>, _>>()?;
        self.parameters.extend(&handles);
        Ok(Parameters(self.parameters.len() - handles.len(), self.parameters.len()))
    }

    pub fn unknown(&mut self) -> Size {
        if self.has_stages { self.graph.unknown(self.depth) } else { Size::INFINITY }
    }

    /// The node of a variable that no `letrec` binds.
    pub fn free(&mut self, variable: &Variable) -> Size {
        if let Some(&size) = self.free.get(variable) {
            return size;
        }
        let size = self.graph.variable(0);
        self.names.insert(size.node, variable.clone());
        self.free.insert(variable.clone(), size);
        size
    }

    /// The shape with a new unknown on each datatype, unless it is shared.
    pub fn decorate(&mut self, shape: Shape) -> Result<Handle, OutOfFuel> {
        if !self.shares(shape) {
            return self.decorate_with(shape, true, &mut |store, _| store.unknown());
        }
        let (Shape(root), cell) = self.shapes.find(shape);
        if let Some(&known) = self.shared.as_ref().and_then(|it| it.get(&root)) {
            return Ok(known);
        }
        // It may be used anywhere, so it can have the variable of no `letrec`.
        let depth = std::mem::take(&mut self.depth);
        let entry = match cell {
            Cell::Arrow(from, to) => {
                Entry::Arrow(deep(|| self.decorate(from))?, deep(|| self.decorate(to))?)
            }
            Cell::Data(name, first, count) => {
                Entry::Data(name, self.unknown(), self.collect(run(first, count), Self::decorate)?)
            }
            _ => Entry::Open(Shape(root)),
        };
        self.depth = depth;
        let handle = self.push(entry)?;
        self.shared.get_or_insert_default().insert(root, handle);
        Ok(handle)
    }

    /// The shape with what `stage` gives on each datatype, which is told whether the position is positive.
    pub fn decorate_with(
        &mut self,
        shape: Shape,
        positive: bool,
        stage: &mut dyn FnMut(&mut Self, bool) -> Size,
    ) -> Result<Handle, OutOfFuel> {
        let entry = match self.shapes.find(shape) {
            (root, Cell::Open | Cell::Link(_)) => Entry::Open(root),
            (_, Cell::Rigid(variable)) => Entry::Rigid(variable),
            (_, Cell::Arrow(from, to)) => {
                let mut part =
                    |shape, positive| deep(|| self.decorate_with(shape, positive, stage));
                Entry::Arrow(part(from, !positive)?, part(to, positive)?)
            }
            (_, Cell::Data(name, first, count)) => {
                let size = stage(self, positive);
                let part = |store: &mut Self, shape| store.decorate_with(shape, positive, stage);
                Entry::Data(name, size, self.collect(run(first, count), part)?)
            }
        };
        self.push(entry)
    }

    /// A written type. Only an annotation sees the stage variables of the annotations around it.
    pub fn import(
        &mut self,
        ty: &'a Type,
        instance: &Instance<'a>,
        is_annotation: bool,
    ) -> Result<Handle, OutOfFuel> {
        let entry = match ty.form() {
            Form::Var(variable) => match instance.types.get(variable) {
                Some(&handle) => return Ok(handle),
                None => Entry::Rigid(variable),
            },
            Form::Arrow(from, to) => {
                let mut part = |ty| deep(|| self.import(ty, instance, is_annotation));
                Entry::Arrow(part(from)?, part(to)?)
            }
            Form::Data(name, stage, parameters) => {
                let size = match instance.own {
                    Some((own, size)) if own == name => size,
                    _ => self.import_stage(stage, instance, is_annotation),
                };
                let part = |store: &mut Self, ty| store.import(ty, instance, is_annotation);
                Entry::Data(name, size, self.collect(parameters.iter(), part)?)
            }
        };
        self.push(entry)
    }

    fn import_stage(
        &mut self,
        stage: &Stage,
        instance: &Instance<'a>,
        is_annotation: bool,
    ) -> Size {
        let Some(variable) = stage.base.as_ref().filter(|_| self.has_stages) else {
            return Size::INFINITY;
        };
        let bound = || self.bound.get(variable).filter(|_| is_annotation);
        let size = instance.stages.get(variable).or_else(bound).copied();
        size.unwrap_or_else(|| self.free(variable)).plus(stage.hats.try_into().unwrap_or(i64::MAX))
    }

    /// States `lower ≤ upper`. Precondition: the types have one shape.
    pub fn subtype(
        &mut self,
        lower: Handle,
        upper: Handle,
        origin: Origin,
    ) -> Result<(), OutOfFuel> {
        if lower == upper || !self.has_stages {
            return Ok(());
        }
        self.shapes.fuel.spend(CELL)?;
        match (self.entries[lower.0], self.entries[upper.0]) {
            (Entry::Arrow(from, to), Entry::Arrow(upper_from, upper_to)) => deep(|| {
                self.subtype(upper_from, from, origin)?;
                self.subtype(to, upper_to, origin)
            }),
            (
                Entry::Data(_, s, Parameters(start, end)),
                Entry::Data(_, r, Parameters(other, _)),
            ) => {
                self.graph.below(s, r, origin);
                (start..end).zip(other..).try_for_each(|(lower, upper)| {
                    deep(|| self.subtype(self.parameters[lower], self.parameters[upper], origin))
                })
            }
            _ => Ok(()),
        }
    }
}
