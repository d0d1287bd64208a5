//! Inequalities between types with unknowns.
//!
//! Subtyping keeps the shape of a type, so shapes are found by unification. An unknown then takes on its shape with an
//! unknown datatype and stage at each place, and the inequalities fall apart into ones between those.

use super::{Kernel, Mistake, Recursion};
use lemmafuzz_reference::algebraic::constraints::{Constraints, Link};
use lemmafuzz_syntax::algebraic::{Failure, Form, Problem, Stage, Type, Variable};
use lemmafuzz_syntax::{Fuel, deep};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A type, as the index of a node.
pub(super) type Ty = usize;

#[derive(Clone, PartialEq)]
enum Head {
    Unknown,
    Variable(Variable),
    Arrow,
    Data(Stage),
}

#[derive(Clone)]
struct Node {
    head: Head,
    parts: Rc<[Ty]>,
    /// A type with the same shape. Following this leads to one that says all that is known of the shape.
    shape: Ty,
    /// How many `letrec`s stand around the term that the type belongs to.
    depth: usize,
}

/// The type `dⁱ τ⃗ → θ` of a recursive function, or a part of it, as (rec) has it three times.
#[derive(Clone)]
pub(super) struct Instances {
    /// With `i` for calls, with `î` for the body, and with `s` for the result.
    pub types: [Ty; 3],
    /// `i` and `s`
    pub stages: (Variable, Stage),
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Whole,
    Argument,
    /// Within `τ⃗`.
    Parameter,
    /// Within `θ`, positively or not.
    Result(bool),
}

/// A node of the term that has one of several generic types.
pub(super) struct Overloaded {
    pub readings: Vec<Type>,
    /// The types of the terms that it is applied to.
    pub arguments: Vec<Ty>,
    pub result: Ty,
    /// How often no reading has worked. The search tries the most troublesome node first.
    pub failures: usize,
}

#[derive(Clone)]
pub(super) struct Solver<'a> {
    kernel: &'a Kernel<'a>,
    fuel: &'a RefCell<Fuel>,
    nodes: Vec<Node>,
    /// For each node that is a datatype, the set of those that it may be.
    candidates: Vec<u128>,
    /// Inequalities and instances that wait for a shape.
    inequalities: Vec<(Ty, Ty)>,
    instances: Vec<Instances>,
    /// Inequalities between the datatypes of nodes.
    order: Vec<(Ty, Ty)>,
    pub stages: Constraints,
}

fn mismatch<T>() -> Result<T, Failure> {
    Err(Problem::Rule("sub").at(0))
}

fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let least = set.trailing_zeros() as usize;
        set &= set.checked_sub(1)?;
        Some(least)
    })
}

impl<'a> Solver<'a> {
    pub fn new(kernel: &'a Kernel<'a>, fuel: &'a RefCell<Fuel>) -> Self {
        let (nodes, candidates, inequalities, instances, order, stages) = Default::default();
        Self { kernel, fuel, nodes, candidates, inequalities, instances, order, stages }
    }

    fn spend(&self, steps: usize) -> Result<(), Failure> {
        Ok(self.fuel.borrow_mut().spend(steps as u64)?)
    }

    fn node(&mut self, head: Head, parts: Rc<[Ty]>, candidates: u128, depth: usize) -> Ty {
        self.nodes.push(Node { head, parts, shape: self.nodes.len(), depth });
        self.candidates.push(candidates);
        self.nodes.len() - 1
    }

    pub fn unknown(&mut self, depth: usize) -> Ty {
        self.node(Head::Unknown, Rc::default(), 0, depth)
    }

    pub fn arrow(&mut self, from: Ty, to: Ty) -> Ty {
        self.node(Head::Arrow, [from, to].into(), 0, 0)
    }

    pub fn unknown_stage(&mut self, depth: usize) -> Stage {
        match self.kernel.recursion {
            Recursion::Staged => self.stages.unknown(depth),
            _ => Stage::INFINITY,
        }
    }

    /// The type as it is written.
    pub fn written(&mut self, ty: &Type) -> Ty {
        self.import(ty, None, &mut |this, it| {
            this.node(Head::Variable(it.clone()), Rc::default(), 0, 0)
        })
    }

    /// The type with `stage` for its stage variable, and with what `variable` makes of its type variables.
    fn import(
        &mut self,
        ty: &Type,
        stage: Option<&Stage>,
        variable: &mut dyn FnMut(&mut Self, &Variable) -> Ty,
    ) -> Ty {
        deep(|| match ty.form() {
            Form::Var(name) => variable(self, name),
            Form::Arrow(from, to) => {
                let [from, to] = [from, to].map(|part| self.import(part, stage, variable));
                self.arrow(from, to)
            }
            Form::Data(name, own, parts) => {
                let parts = parts.iter().map(|part| self.import(part, stage, variable)).collect();
                let own = stage
                    .filter(|_| own.base.is_some())
                    .map_or(own.clone(), |it| it.plus(own.hats));
                self.node(
                    Head::Data(own),
                    parts,
                    self.kernel.index(name).map_or(0, |it| 1 << it),
                    0,
                )
            }
        })
    }

    /// Gives the node of the term an instance of one of its types.
    pub fn choose(&mut self, node: &Overloaded, reading: &Type) -> Result<(), Failure> {
        self.spend(reading.size())?;
        let (depth, mut unknowns) = (self.nodes[node.result].depth, FxHashMap::default());
        let stage = self.unknown_stage(depth);
        let mut ty = self.import(reading, Some(&stage), &mut |this, variable| {
            *unknowns.entry(variable.clone()).or_insert_with(|| this.unknown(depth))
        });
        for &argument in &node.arguments {
            self.below(argument, self.nodes[ty].parts[0])?;
            ty = self.nodes[ty].parts[1];
        }
        self.below(ty, node.result)
    }

    pub fn below(&mut self, lower: Ty, upper: Ty) -> Result<(), Failure> {
        self.inequalities.push((lower, upper));
        self.unify(lower, upper)
    }

    /// Precondition: nothing is known yet of the three types.
    pub fn relate(&mut self, instances: Instances) {
        instances.types.iter().for_each(|&ty| self.nodes[ty].shape = instances.types[0]);
        self.instances.push(instances);
    }

    fn shape(&self, mut ty: Ty) -> Ty {
        while self.nodes[ty].shape != ty {
            ty = self.nodes[ty].shape;
        }
        ty
    }

    fn unify(&mut self, one: Ty, two: Ty) -> Result<(), Failure> {
        self.spend(1)?;
        let (one, two) = (self.shape(one), self.shape(two));
        let [these, those] = [one, two].map(|ty| self.nodes[ty].parts.clone());
        match (&self.nodes[one].head, &self.nodes[two].head) {
            _ if one == two => return Ok(()),
            (Head::Unknown, _) => {
                let mut inside = those.to_vec();
                while let Some(part) = inside.pop().map(|part| self.shape(part)) {
                    self.spend(1)?;
                    if part == one {
                        return Err(Problem::Cyclic.at(0));
                    }
                    inside.extend(&*self.nodes[part].parts);
                }
            }
            (_, Head::Unknown) => return self.unify(two, one),
            (Head::Data(_), Head::Data(_)) if these.len() == those.len() => {}
            (left, right) if left == right && these.len() == those.len() => {}
            _ => return mismatch(),
        }
        these.iter().zip(&*those).try_for_each(|(&a, &b)| deep(|| self.unify(a, b)))?;
        self.nodes[one].shape = two;
        Ok(())
    }

    /// The outermost node of the type, which an unknown takes from its shape if that is known.
    fn expose(&mut self, ty: Ty) -> Node {
        if self.nodes[ty].head == Head::Unknown {
            let (Node { mut head, parts, .. }, depth) =
                (self.nodes[self.shape(ty)].clone(), self.nodes[ty].depth);
            if let Head::Data(stage) = &mut head {
                *stage = self.unknown_stage(depth);
                let each = self.kernel.datatypes.iter().zip(0..);
                self.candidates[ty] = each
                    .map(|(it, bit)| u128::from(it.parameters.len() == parts.len()) << bit)
                    .sum();
            }
            let like = |&shape: &Ty| {
                let part = self.unknown(depth);
                self.nodes[part].shape = shape;
                part
            };
            self.nodes[ty].parts = parts.iter().map(like).collect();
            self.nodes[ty].head = head;
        }
        self.nodes[ty].clone()
    }

    /// Takes an inequality apart by (func) and (data), as far as its shape is known.
    fn decompose(&mut self, lower: Ty, upper: Ty) -> Result<(), Failure> {
        self.spend(1)?;
        let (one, two) = (self.expose(lower), self.expose(upper));
        let mut parts = Vec::from_iter(one.parts.iter().copied().zip(two.parts.iter().copied()));
        match (&one.head, &two.head) {
            (Head::Unknown, _) => self.inequalities.push((lower, upper)),
            (Head::Arrow, _) if !self.kernel.has(Mistake::CovariantDomain) => {
                parts[0] = (two.parts[0], one.parts[0])
            }
            (Head::Data(s), Head::Data(r)) => {
                let (s, r) = if self.kernel.has(Mistake::StagesReversed) { (r, s) } else { (s, r) };
                self.stages.below(s, r, 0);
                self.order.push((lower, upper));
            }
            _ => {}
        }
        parts.into_iter().try_for_each(|(lower, upper)| deep(|| self.decompose(lower, upper)))
    }

    /// Makes the three types differ in their stages alone, and those as (rec) says, as far as their shape is known.
    fn instantiate(&mut self, instances: Instances) -> Result<(), Failure> {
        self.spend(1)?;
        let Instances { types, stages: (own, at), place } = instances.clone();
        let nodes = types.map(|ty| self.expose(ty));
        match nodes.each_ref().map(|node| node.head.clone()) {
            [Head::Unknown, ..] => self.instances.push(instances.clone()),
            [Head::Data(call), Head::Data(body), Head::Data(result)] => {
                self.order.extend([0, 1, 2].map(|index| (types[index], types[(index + 1) % 3])));
                let i = Stage::from(own.clone());
                let equations = match place {
                    Place::Argument => {
                        let callable = i.plus(self.kernel.has(Mistake::CallAtSameStage).into());
                        vec![(call, callable), (body, i.plus(1)), (result, at)]
                    }
                    Place::Result(true) => {
                        self.stages.link(Link { own, at, call, body, result });
                        Vec::new()
                    }
                    _ => vec![(call, result.clone()), (body, result)],
                };
                for (one, two) in equations {
                    self.stages.below(&one, &two, 0);
                    self.stages.below(&two, &one, 0);
                }
            }
            _ => {}
        }
        (0..nodes[0].parts.len()).try_for_each(|index| {
            let is_domain = nodes[0].head == Head::Arrow && index == 0;
            let place = match place {
                Place::Whole if is_domain => Place::Argument,
                Place::Whole => Place::Result(true),
                Place::Argument | Place::Parameter => Place::Parameter,
                Place::Result(is_positive) => Place::Result(is_positive != is_domain),
            };
            let types = nodes.each_ref().map(|node| node.parts[index]);
            deep(|| self.instantiate(Instances { types, place, ..instances.clone() }))
        })
    }

    /// Strikes out each candidate that breaks an inequality whatever the other side is.
    fn narrow(&self, candidates: &mut [u128]) -> Result<(), Failure> {
        let (above, mut has_changed) = (&self.kernel.above, true);
        while std::mem::take(&mut has_changed) {
            self.spend(self.order.len())?;
            for &(lower, upper) in self.order.iter().chain(self.order.iter().rev()) {
                let (from, to) = (candidates[lower], candidates[upper]);
                let fitting = members(from).filter(|&datatype| above[datatype] & to != 0);
                let (kept, reached) = fitting
                    .fold((0, 0), |(kept, reached), it| (kept | 1 << it, reached | above[it]));
                if kept == 0 {
                    return mismatch();
                }
                has_changed |= (kept, reached & to) != (from, to);
                (candidates[lower], candidates[upper]) = (kept, reached & to);
            }
        }
        Ok(())
    }

    /// Looks for one datatype at each node. Precondition: the candidates have been narrowed.
    fn label(&self, candidates: &[u128]) -> Result<(), Failure> {
        let mut sides = self.order.iter().map(|&(lower, _)| lower);
        // Once each lower side is fixed, any candidate that is left for an upper side will do.
        let Some(open) = sides.find(|&ty| candidates[ty].count_ones() > 1) else { return Ok(()) };
        first_success(members(candidates[open]), |datatype| {
            let mut candidates = candidates.to_vec();
            candidates[open] = 1 << datatype;
            self.narrow(&mut candidates).and_then(|()| self.label(&candidates))
        })
    }

    /// Looks for a reading of each node under which the inequalities can be met.
    pub fn solve(mut self, nodes: &mut [Overloaded]) -> Result<(), Failure> {
        self.spend(self.nodes.len())?;
        std::mem::take(&mut self.instances).into_iter().try_for_each(|it| self.instantiate(it))?;
        for (lower, upper) in std::mem::take(&mut self.inequalities) {
            self.decompose(lower, upper)?;
        }
        let mut candidates = std::mem::take(&mut self.candidates);
        self.narrow(&mut candidates)?;
        self.candidates = candidates;
        self.stages.solve(&mut self.fuel.borrow_mut())?;
        nodes.sort_by_key(|node| node.failures);
        let Some((node, rest)) = nodes.split_last_mut() else {
            return self.label(&self.candidates);
        };
        let verdict = first_success(&node.readings, |reading| {
            let mut attempt = self.clone();
            attempt.choose(node, reading).and_then(|()| attempt.solve(rest))
        });
        node.failures += 1;
        verdict
    }
}

/// The first verdict that is no rejection, or else the last.
fn first_success<T>(
    options: impl IntoIterator<Item = T>,
    mut attempt: impl FnMut(T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut verdict = mismatch();
    for option in options {
        verdict = deep(|| attempt(option));
        if !matches!(verdict, Err(Failure::Rejected(_))) {
            break;
        }
    }
    verdict
}
