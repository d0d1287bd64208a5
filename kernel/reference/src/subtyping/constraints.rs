//! Types with datatype variables, and `unify`, `match`, `•` and `satisfiable` (section 8.5.3, Figures 8.11 to 8.16).

use lemmafuzz_syntax::algebraic::{Failure, Form, Problem, Stage, Type, Variable};
use lemmafuzz_syntax::subtyping::{Set, Signature};
use lemmafuzz_syntax::{Fuel, deep};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;

/// A datatype, or a datatype variable `δ`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Head {
    Known(usize),
    Open(usize),
}

/// A type of Definition 8.5.14. A `Fixed` variable is in the set `V` that every substitution preserves.
#[derive(Clone)]
pub(super) enum Scheme {
    Open(usize),
    Fixed(Variable),
    Node(Rc<Node>),
}

/// A datatype with its parameters, or without a head, a function type.
pub(super) struct Node(Option<Head>, Vec<Scheme>);

impl Drop for Node {
    fn drop(&mut self) {
        deep(|| self.1.clear());
    }
}

impl Scheme {
    fn node(head: Option<Head>, parts: Vec<Scheme>) -> Scheme {
        Scheme::Node(Rc::new(Node(head, parts)))
    }

    pub fn arrow(domain: Scheme, codomain: Scheme) -> Scheme {
        Scheme::node(None, vec![domain, codomain])
    }
}

/// A substitution, in which the image of a variable may have variables that were bound later. So to go on binding
/// variables is to compose.
#[derive(Clone, Default)]
pub(super) struct Substitution {
    types: FxHashMap<usize, Scheme>,
    heads: FxHashMap<usize, Head>,
    /// The bindings followed that have not been paid for.
    followed: Cell<u64>,
}

impl Substitution {
    fn resolve<'a>(&'a self, mut ty: &'a Scheme) -> &'a Scheme {
        while let Scheme::Open(variable) = ty
            && let Some(image) = self.types.get(variable)
        {
            ty = image;
            self.followed.set(self.followed.get() + 1);
        }
        ty
    }

    fn head(&self, mut head: Head) -> Head {
        while let Head::Open(variable) = head
            && let Some(&image) = self.heads.get(&variable)
        {
            head = image;
        }
        head
    }
}

/// A subtype context `(Δ, Θ)`, and the substitutions that have acted on it.
#[derive(Clone, Default)]
pub(super) struct Constraints {
    /// `Δ`. After [`Solver::matched`], each is atomic.
    pub types: Vec<(Scheme, Scheme)>,
    /// `Θ`
    pub datatypes: Vec<(Head, Head)>,
    pub substitution: Substitution,
}

impl Constraints {
    /// The union. Precondition: the two have no variable in common.
    pub fn extend(&mut self, other: Constraints) {
        self.types.extend(other.types);
        self.datatypes.extend(other.datatypes);
        self.substitution.types.extend(other.substitution.types);
        self.substitution.heads.extend(other.substitution.heads);
    }
}

/// A source of fresh variables, and the algorithms that need one.
pub(super) struct Solver<'a> {
    signature: &'a Signature,
    pub fuel: Fuel,
    variables: usize,
    /// For each datatype variable, the datatypes of its arity.
    ranges: Vec<Set>,
}

fn fail<T>() -> Result<T, Failure> {
    Err(Problem::Overloading.at(0))
}

impl<'a> Solver<'a> {
    pub fn new(signature: &'a Signature, fuel: Fuel) -> Self {
        Self { signature, fuel, variables: 0, ranges: Vec::new() }
    }

    pub fn fresh(&mut self) -> Scheme {
        self.variables += 1;
        Scheme::Open(self.variables)
    }

    /// The type without its stages. Its variables are renamed to fresh ones, or without a renaming, preserved.
    pub fn import(
        &mut self,
        ty: &Type,
        renaming: &mut Option<&mut FxHashMap<Variable, Scheme>>,
    ) -> Scheme {
        deep(|| match (ty.form(), &mut *renaming) {
            (Form::Var(it), Some(names)) => {
                names.entry(it.clone()).or_insert_with(|| self.fresh()).clone()
            }
            (Form::Var(it), None) => Scheme::Fixed(it.clone()),
            (Form::Arrow(from, to), _) => {
                Scheme::arrow(self.import(from, renaming), self.import(to, renaming))
            }
            (Form::Data(name, _, parts), _) => {
                let head = Head::Known(self.signature.index(name).unwrap_or_default());
                Scheme::node(Some(head), parts.iter().map(|it| self.import(it, renaming)).collect())
            }
        })
    }

    /// The type under the substitution and a ground datatype substitution.
    pub fn export(
        &mut self,
        under: &Substitution,
        ground: &[Set],
        ty: &Scheme,
    ) -> Result<Type, Failure> {
        self.fuel.spend(4 + under.followed.take())?;
        let node = match under.resolve(ty) {
            Scheme::Open(number) => {
                return Ok(Form::Var(Variable { number: *number, name: "a".into() }).into());
            }
            Scheme::Fixed(variable) => return Ok(Form::Var(variable.clone()).into()),
            Scheme::Node(node) => node,
        };
        let parts = node.1.iter().map(|part| deep(|| self.export(under, ground, part)));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        let Some(head) = node.0 else { return Ok(Type::arrow(parts[0].clone(), parts[1].clone())) };
        let index = range(ground, under.head(head)).into_iter().next().unwrap_or_default();
        Ok(Type::data(&self.signature.datatypes()[index].name, Stage::INFINITY, parts))
    }

    fn occurs(
        &mut self,
        under: &Substitution,
        variable: usize,
        ty: &Scheme,
    ) -> Result<bool, Failure> {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            self.fuel.spend(1)?;
            match under.resolve(ty) {
                Scheme::Open(other) if *other == variable => return Ok(true),
                Scheme::Node(node) => pending.extend(&node.1),
                _ => {}
            }
        }
        Ok(false)
    }

    /// `unify(E, V)` with `unifyData`, composed with a substitution. With `blind`, every datatype is `*ₙ`.
    fn unify_as(
        &mut self,
        blind: bool,
        result: &mut Substitution,
        mut equations: Vec<(Scheme, Scheme)>,
    ) -> Result<(), Failure> {
        while let Some((one, two)) = equations.pop() {
            self.fuel.spend(2 + result.followed.take())?;
            match (result.resolve(&one).clone(), result.resolve(&two).clone()) {
                (Scheme::Open(a), Scheme::Open(b)) if a == b => {}
                (Scheme::Fixed(a), Scheme::Fixed(b)) if a == b => {}
                (other, Scheme::Open(variable)) | (Scheme::Open(variable), other) => {
                    if matches!(other, Scheme::Node(_)) && self.occurs(result, variable, &other)? {
                        return Err(Problem::Cyclic.at(0));
                    }
                    result.types.insert(variable, other);
                }
                (Scheme::Node(a), Scheme::Node(b))
                    if (a.0.is_some(), a.1.len()) == (b.0.is_some(), b.1.len()) =>
                {
                    match a
                        .0
                        .zip(b.0)
                        .filter(|_| !blind)
                        .map(|(d, e)| (result.head(d), result.head(e)))
                    {
                        Some((d, e)) if d == e => {}
                        Some((Head::Open(variable), other) | (other, Head::Open(variable))) => {
                            result.heads.insert(variable, other);
                        }
                        Some(_) => return fail(),
                        None => {}
                    }
                    equations.extend(a.1.iter().cloned().zip(b.1.iter().cloned()));
                }
                _ => return fail(),
            }
        }
        Ok(())
    }

    /// `unify(E, V)`, composed with the substitution of the constraints.
    pub fn unify(
        &mut self,
        into: &mut Constraints,
        equations: Vec<(Scheme, Scheme)>,
    ) -> Result<(), Failure> {
        self.unify_as(false, &mut into.substitution, equations)
    }

    /// A type of the same shape, in which each variable and each datatype is fresh (Lemma 8.5.21).
    fn freely(&mut self, shapes: &Substitution, ty: &Scheme) -> Result<Scheme, Failure> {
        self.fuel.spend(4)?;
        let Scheme::Node(node) = shapes.resolve(ty) else { return Ok(self.fresh()) };
        let head = node.0.map(|_| {
            self.ranges.push(self.signature.of_arity(node.1.len()));
            Head::Open(self.ranges.len() - 1)
        });
        let parts = node.1.iter().map(|part| deep(|| self.freely(shapes, part)));
        Ok(Scheme::node(head, parts.collect::<Result<_, _>>()?))
    }

    /// `match(Δ, V) • (Δ, Θ)`. A variable that matches only variables is chosen to be itself.
    pub fn matched(&mut self, constraints: &mut Constraints) -> Result<(), Failure> {
        let Constraints { types, datatypes, substitution } = constraints;
        self.fuel.spend(substitution.types.len() as u64)?;
        let mut shapes = substitution.clone();
        self.unify_as(true, &mut shapes, types.clone())?;
        let mut pending = std::mem::take(types);
        while let Some(pair) = pending.pop() {
            self.fuel.spend(2 + substitution.followed.take() + shapes.followed.take())?;
            let mut sides = [&pair.0, &pair.1].map(|side| substitution.resolve(side).clone());
            for side in &mut sides {
                if let (&Scheme::Open(variable), Scheme::Node(_)) = (&*side, shapes.resolve(side)) {
                    let image = match substitution.types.get(&variable) {
                        Some(image) => image.clone(),
                        None => self.freely(&shapes, side)?,
                    };
                    substitution.types.insert(variable, image.clone());
                    *side = image;
                }
            }
            // `atomic` and `dataIneq` (Definition 8.5.24).
            match sides {
                [Scheme::Node(lower), Scheme::Node(upper)] => {
                    let first = pending.len();
                    pending.extend(lower.1.iter().cloned().zip(upper.1.iter().cloned()));
                    match lower.0.zip(upper.0) {
                        Some(pair) => datatypes.push(pair),
                        None => pending[first] = (upper.1[0].clone(), lower.1[0].clone()),
                    }
                }
                [lower, upper] => types.push((lower, upper)),
            }
        }
        Ok(())
    }

    /// For each datatype variable, the datatypes left once those that break an inequality whatever the others are
    /// have been struck out. It fails if some variable has none.
    pub fn candidates(
        &mut self,
        constraints: &Constraints,
        mut left: Vec<Set>,
    ) -> Result<Vec<Set>, Failure> {
        left.extend_from_slice(&self.ranges[left.len()..]);
        let (above, under) = (self.signature.above(), &constraints.substitution);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            self.fuel.spend(1 + constraints.datatypes.len() as u64)?;
            for &(lower, upper) in
                constraints.datatypes.iter().chain(constraints.datatypes.iter().rev())
            {
                let (lower, upper) = (under.head(lower), under.head(upper));
                let (from, to) = (range(&left, lower), range(&left, upper));
                let fitting = Set::from_iter(from.into_iter().filter(|&d| above[d].0 & to.0 != 0));
                let reached = Set(to.0 & from.into_iter().fold(0, |all, d| all | above[d].0));
                for (head, kept) in [(lower, fitting), (upper, reached)] {
                    match head {
                        _ if kept.0 == 0 => return fail(),
                        Head::Open(at) => changed |= std::mem::replace(&mut left[at], kept) != kept,
                        Head::Known(_) => {}
                    }
                }
            }
        }
        Ok(left)
    }

    /// `testSatisf`: tries the ground substitutions in order, from the `first` datatype round, but for those that
    /// [`candidates`](Self::candidates) rules out.
    fn test(
        &mut self,
        constraints: &Constraints,
        left: Vec<Set>,
        first: usize,
    ) -> Result<Vec<Set>, Failure> {
        let left = self.candidates(constraints, left)?;
        let heads = constraints.datatypes.iter().flat_map(|pair| [pair.0, pair.1]);
        let mut open = heads.filter_map(|head| match constraints.substitution.head(head) {
            Head::Open(at) if left[at].0.count_ones() > 1 => Some(at),
            _ => None,
        });
        let Some(variable) = open.next() else { return Ok(left) };
        let mut order = Vec::from_iter(left[variable]);
        order.rotate_left(first % left[variable].0.count_ones() as usize);
        for datatype in order {
            self.fuel.spend(left.len() as u64 / 8)?;
            let mut left = left.clone();
            left[variable] = Set::of(datatype);
            match deep(|| self.test(constraints, left, first.rotate_right(1))) {
                Err(Failure::Rejected(_)) => {}
                other => return other,
            }
        }
        fail()
    }

    /// `satisfiable(Δ, Θ, V)`. The constraints get the type substitution, and the result is the datatype substitution.
    /// `variety` picks among the solutions.
    pub fn satisfy(
        &mut self,
        constraints: &mut Constraints,
        variety: usize,
    ) -> Result<Vec<Set>, Failure> {
        self.unify(constraints, constraints.types.clone())?;
        self.test(constraints, Vec::new(), variety)
    }
}

fn range(left: &[Set], head: Head) -> Set {
    match head {
        Head::Known(datatype) => Set::of(datatype),
        Head::Open(variable) => left[variable],
    }
}
