//! Types without stages, by union-find. The occurs check is made once, at the end.

use super::Kernel;
use lemmafuzz_syntax::sized::{
    Constructor, Datatype, Failure, Form, Kind, Problem, Stage, Term, Type, Variable, Variant,
};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// A cell of the union-find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape(pub u32);

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    Open,
    Link(Shape),
    Rigid(&'a Variable),
    Arrow(Shape, Shape),
    /// The parameters are this many consecutive cells, from this one.
    Data(&'a Name, Shape, u32),
}

/// This many consecutive cells.
pub(super) fn run(first: Shape, count: u32) -> impl Iterator<Item = Shape> {
    (first.0..first.0 + count).map(Shape)
}

pub(super) struct Shapes<'a> {
    kernel: &'a Kernel,
    cells: Vec<Cell<'a>>,
    /// The shape at each position.
    pub of_position: Vec<Shape>,
    locals: Vec<Shape>,
    /// The domain of each `letrec`.
    domains: Vec<Shape>,
    /// The number of nodes of each root that some position reaches, and 0 elsewhere.
    sizes: Vec<u32>,
    pub fuel: Fuel,
}

/// The cell that each of some variables stands for.
type Variables<'a> = FxHashMap<&'a Variable, Shape>;

fn variables(names: &[Variable], first: Shape) -> Variables<'_> {
    names.iter().zip(run(first, names.len() as u32)).collect()
}

/// The size of a shape that is being visited.
const VISITED: u32 = u32::MAX;

/// What a cell costs, so that fuel bounds memory.
pub(super) const CELL: u64 = 4;

impl<'a> Shapes<'a> {
    pub fn infer(
        kernel: &'a Kernel,
        term: &'a Term,
        ty: Option<&'a Type>,
    ) -> Result<Self, Failure> {
        let (scope, mut fuel) = (kernel.scope(), kernel.fuel);
        fuel.spend(2 * CELL * term.size() as u64)?;
        let (cells, of_position) = (Vec::with_capacity(32), Vec::with_capacity(term.size()));
        let (locals, domains, sizes) = Default::default();
        let mut shapes = Self { kernel, cells, of_position, locals, domains, sizes, fuel };
        let expected = match ty {
            Some(ty) => shapes.import(ty, &Variables::default())?,
            None => shapes.push(Cell::Open)?,
        };
        shapes.check(term, expected)?;
        // A `letrec` whose argument nothing constrains recurses on some datatype, and any will do.
        for domain in std::mem::take(&mut shapes.domains) {
            if let (Cell::Open, [datatype, ..]) =
                (shapes.find(domain).1, scope.signature.datatypes())
            {
                let (any, _) = shapes.instance(datatype)?;
                shapes.unify(domain, any);
            }
        }
        // The innermost subterm with an infinite type is the one to blame.
        shapes.sizes = vec![0; shapes.cells.len()];
        for position in (0..shapes.of_position.len()).rev() {
            let (root, _) = shapes.find(shapes.of_position[position]);
            shapes.of_position[position] = root;
            shapes.measure(root).ok_or_else(|| Problem::Cyclic.at(position))?;
        }
        // A type can be exponential and yet made in a few steps. Whoever is given it will walk all of it.
        shapes.fuel.spend(CELL * u64::from(shapes.sizes().max().unwrap_or(0)))?;
        Ok(shapes)
    }

    /// The number of nodes, as far as it can be counted, unless the shape is infinite.
    fn measure(&mut self, shape: Shape) -> Option<u32> {
        let (Shape(root), cell) = self.find(shape);
        match self.sizes[root as usize] {
            0 => self.sizes[root as usize] = VISITED,
            size => return (size != VISITED).then_some(size),
        }
        let mut add = |size: u32, part| Some(size.saturating_add(deep(|| self.measure(part))?));
        let size = match cell {
            Cell::Arrow(from, to) => [from, to].into_iter().try_fold(1, &mut add)?,
            Cell::Data(_, first, count) => run(first, count).try_fold(1, &mut add)?,
            _ => 1,
        };
        self.sizes[root as usize] = size.min(VISITED - 1);
        Some(self.sizes[root as usize])
    }

    /// The number of nodes in the shape of each position.
    pub fn sizes(&self) -> impl Iterator<Item = u32> {
        self.of_position.iter().map(|&root| self.size(root))
    }

    /// The number of nodes in a representative that some position reaches.
    pub fn size(&self, root: Shape) -> u32 {
        self.sizes[root.0 as usize]
    }

    fn push(&mut self, cell: Cell<'a>) -> Result<Shape, OutOfFuel> {
        self.open(1).inspect(|shape| self.cells[shape.0 as usize] = cell)
    }

    /// The first of this many new unknowns.
    fn open(&mut self, count: usize) -> Result<Shape, OutOfFuel> {
        self.fuel.spend(CELL * count as u64)?;
        let end = u32::try_from(self.cells.len() + count).map_err(|_| OutOfFuel::now())?;
        self.cells.resize(end as usize, Cell::Open);
        Ok(Shape(end - count as u32))
    }

    /// The representative, and its cell, which is no link.
    pub fn find(&mut self, mut shape: Shape) -> (Shape, Cell<'a>) {
        loop {
            let cell = self.cells[shape.0 as usize];
            let Cell::Link(next) = cell else { return (shape, cell) };
            if let link @ Cell::Link(_) = self.cells[next.0 as usize] {
                self.cells[shape.0 as usize] = link;
            }
            shape = next;
        }
    }

    /// The shape of a written type.
    fn import(&mut self, ty: &'a Type, variables: &Variables<'_>) -> Result<Shape, OutOfFuel> {
        let cell = match ty.form() {
            Form::Var(variable) => match variables.get(variable) {
                Some(&shape) => return Ok(shape),
                None => Cell::Rigid(variable),
            },
            Form::Arrow(from, to) => {
                let mut import = |ty| deep(|| self.import(ty, variables));
                Cell::Arrow(import(from)?, import(to)?)
            }
            Form::Data(name, _, parameters) => {
                let (start, count) = (self.open(parameters.len())?, parameters.len() as u32);
                for (slot, ty) in run(start, count).zip(parameters) {
                    let shape = deep(|| self.import(ty, variables))?;
                    self.cells[slot.0 as usize] = Cell::Link(shape);
                }
                Cell::Data(name, start, count)
            }
        };
        self.push(cell)
    }

    /// Joins the roots before their parts, which ends even on a cyclic shape.
    fn unify(&mut self, one: Shape, two: Shape) -> bool {
        let ((one, this), (two, that)) = (self.find(one), self.find(two));
        if one == two {
            return true;
        }
        if let Cell::Open = that {
            self.cells[two.0 as usize] = Cell::Link(one);
            return true;
        }
        self.cells[one.0 as usize] = Cell::Link(two);
        let same = match (this, that) {
            (Cell::Open, _) => true,
            (Cell::Rigid(this), Cell::Rigid(that)) => this == that,
            (Cell::Arrow(a, b), Cell::Arrow(c, d)) => deep(|| self.unify(a, c) && self.unify(b, d)),
            (Cell::Data(this, a, count), Cell::Data(that, b, _)) if this == that => {
                deep(|| run(a, count).zip(run(b, count)).all(|(a, b)| self.unify(a, b)))
            }
            _ => false,
        };
        if !same {
            self.cells[one.0 as usize] = this;
        }
        same
    }

    /// The first nodes of a shape, for a message.
    fn sketch(&mut self, shape: Shape, nodes: &mut u32) -> Type {
        *nodes = nodes.saturating_sub(1);
        match self.find(shape).1 {
            Cell::Rigid(variable) => Form::Var(variable.clone()).into(),
            Cell::Arrow(from, to) if *nodes > 0 => {
                Type::arrow(self.sketch(from, nodes), self.sketch(to, nodes))
            }
            Cell::Data(name, first, count) if *nodes > 0 => {
                let parameters = run(first, count).map(|it| self.sketch(it, nodes));
                Type::data(name, Stage::INFINITY, parameters.collect())
            }
            _ => Form::Var("_".into()).into(),
        }
    }

    fn same(&mut self, found: Shape, expected: Shape, position: usize) -> Result<(), Failure> {
        if self.unify(found, expected) {
            return Ok(());
        }
        let (found, expected) = (self.sketch(found, &mut 40), self.sketch(expected, &mut 40));
        Err(Problem::Mismatch { expected, found }.at(position))
    }

    fn split(&mut self, shape: Shape, position: usize) -> Result<(Shape, Shape), Failure> {
        if let Cell::Arrow(from, to) = self.find(shape).1 {
            return Ok((from, to));
        }
        let (from, to) = (self.open(1)?, self.open(1)?);
        let arrow = self.push(Cell::Arrow(from, to))?;
        self.same(arrow, shape, position).map(|()| (from, to))
    }

    /// The declaration of a constructor, once it is known to be valid.
    fn declared(
        &mut self,
        constructor: &Constructor,
        position: usize,
    ) -> Result<(&'a Datatype, &'a Variant), Failure> {
        let (signature, unbound) =
            (&self.kernel.scope().signature, || Problem::Unbound.at(position));
        let (datatype, variant) = signature.variant(&constructor.name).ok_or_else(unbound)?;
        let index = signature.stratum(&datatype.name).ok_or_else(unbound)?;
        self.kernel.validate(index).map_err(|problem| problem.at(position))?;
        Ok((datatype, variant))
    }

    /// The datatype on new unknowns, and the first of those.
    fn instance(&mut self, datatype: &'a Datatype) -> Result<(Shape, Shape), OutOfFuel> {
        let (first, count) = (self.open(datatype.parameters.len())?, datatype.parameters.len());
        Ok((self.push(Cell::Data(&datatype.name, first, count as u32))?, first))
    }

    /// `Dom → result`
    fn fields(
        &mut self,
        (datatype, variant): (&'a Datatype, &'a Variant),
        parameters: Shape,
        result: Shape,
    ) -> Result<Shape, OutOfFuel> {
        self.fuel.spend(datatype.parameters.len() as u64)?;
        let parameters = variables(&datatype.parameters, parameters);
        variant.fields.iter().try_rfold(result, |result, field| {
            let field = self.import(field, &parameters)?;
            self.push(Cell::Arrow(field, result))
        })
    }

    fn under(&mut self, bound: Shape, body: &'a Term, expected: Shape) -> Result<(), Failure> {
        self.locals.push(bound);
        self.check(body, expected).map(|()| self.locals.truncate(self.locals.len() - 1))
    }

    fn check(&mut self, term: &'a Term, expected: Shape) -> Result<(), Failure> {
        let position = self.of_position.len();
        self.of_position.push(expected);
        let found = match term.kind() {
            Kind::Var(index) => match self.locals.iter().rev().nth(*index as usize) {
                Some(&local) => local,
                None => {
                    let declared = self.kernel.scope().lookup(*index as usize - self.locals.len());
                    let declared = declared.ok_or_else(|| Problem::Unbound.at(position))?;
                    let first = self.open(declared.generic_types.len())?;
                    self.import(&declared.ty, &variables(&declared.generic_types, first))?
                }
            },
            Kind::Con(constructor) => {
                let declared = self.declared(constructor, position)?;
                let (result, parameters) = self.instance(declared.0)?;
                self.fields(declared, parameters, result)?
            }
            _ => return deep(|| self.check_compound(term, expected, position)),
        };
        self.same(found, expected, position)
    }

    fn check_compound(
        &mut self,
        term: &'a Term,
        expected: Shape,
        position: usize,
    ) -> Result<(), Failure> {
        match term.kind() {
            Kind::Lam(_, body) => {
                let (from, to) = self.split(expected, position)?;
                self.under(from, body, to)
            }
            Kind::App(function, argument) => {
                let (from, to) = (self.open(1)?, self.open(1)?);
                let arrow = self.push(Cell::Arrow(from, to))?;
                self.check(function, arrow)?;
                self.same(to, expected, position)?;
                self.check(argument, from)
            }
            Kind::Case(scrutinee, branches) if !branches.is_empty() => {
                let (datatype, _) = self.declared(&branches[0].0, position)?;
                let names = FxHashSet::from_iter(branches.iter().map(|(it, _)| &it.name));
                let variants = &datatype.variants;
                if branches.len() != variants.len()
                    || !variants.iter().all(|it| names.contains(&it.name))
                {
                    return Err(Problem::Branches(datatype.name.clone()).at(position));
                }
                let (analysed, parameters) = self.instance(datatype)?;
                self.check(scrutinee, analysed)?;
                branches.iter().try_for_each(|(constructor, branch)| {
                    let declared = self.declared(constructor, position)?;
                    let function = self.fields(declared, parameters, expected)?;
                    self.check(branch, function)
                })
            }
            Kind::Rec(0, bindings) if bindings.len() == 1 => {
                if let Some(annotation) = &bindings[0].annotation {
                    let given = self.import(annotation, &Variables::default())?;
                    self.same(given, expected, position)?;
                }
                let (domain, _) = self.split(expected, position)?;
                self.domains.push(domain);
                self.under(expected, &bindings[0].body, expected)
            }
            Kind::Rec(..) => Err(Problem::Rule("rec").at(position)),
            _ => Err(Problem::Rule("case").at(position)),
        }
    }
}
