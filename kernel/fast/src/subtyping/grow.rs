//! Gives each unknown type a tree of new nodes, of the shape that unification has found for it.

use super::atoms::ALLOCATION;
use super::infer::Inference;
use super::shapes::{Node, Shapes};
use crate::algebraic::sharing::{SMALL, is_worthwhile};
use lemmafuzz_syntax::algebraic::{Failure, Problem};
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};
use rustc_hash::FxHashMap;

/// The size of a shape that is being visited.
const VISITED: u32 = u32::MAX;

pub(super) struct Growth<'a> {
    shapes: &'a Shapes,
    fuel: &'a mut Fuel,
    nodes: Vec<Node>,
    depths: Vec<usize>,
    /// The number of nodes in the shape of each witness that has been measured, and 0 elsewhere.
    sizes: Vec<u32>,
    /// The one tree of each large shape, if they are to be shared.
    shared: Option<FxHashMap<usize, usize>>,
}

impl Growth<'_> {
    /// The nodes of the shapes and more, and how many `letrec`s stand around each.
    pub fn all(inference: &mut Inference<'_>) -> Result<(Vec<Node>, Vec<usize>), Failure> {
        let (shapes, fuel, count) =
            (&inference.shapes, &mut inference.fuel, inference.shapes.nodes.len());
        fuel.spend(ALLOCATION / 2 * count as u64)?;
        let (nodes, depths, sizes) = (shapes.nodes.clone(), vec![0; count], vec![0; count]);
        let mut this = Growth { shapes, fuel, nodes, depths, sizes, shared: None };
        let unknowns = shapes.nodes.iter().enumerate().filter_map(|(index, node)| match node {
            Node::Unknown(depth) => Some((index, *depth)),
            _ => None,
        });
        for (index, _) in unknowns.clone() {
            this.measure(index).ok_or_else(|| Problem::Cyclic.at(0))?;
        }
        let sizes = unknowns.clone().map(|(index, _)| this.sizes[shapes.witness(index)]);
        this.shared = (inference.may_share && is_worthwhile(sizes)).then(FxHashMap::default);
        inference.is_shared |= this.shared.is_some();
        for (index, depth) in unknowns {
            (this.nodes[index], this.depths[index]) = (this.grow(index, depth, true)?, depth);
        }
        Ok((this.nodes, this.depths))
    }

    /// The number of nodes, as far as it can be counted, unless the shape is infinite.
    fn measure(&mut self, node: usize) -> Option<u32> {
        let witness = self.shapes.witness(node);
        match self.sizes[witness] {
            0 => self.sizes[witness] = VISITED,
            size => return (size != VISITED).then_some(size),
        }
        let mut parts = self.shapes.nodes[witness].parts().iter();
        let size = parts
            .try_fold(1, |size, &part| Some(deep(|| self.measure(part))?.saturating_add(size)))?;
        self.sizes[witness] = size.min(VISITED - 1);
        Some(self.sizes[witness])
    }

    /// A node with the shape of this one. The domain of a `whole` unknown is never shared, since it may be that of a
    /// `letrec`, whose stage differs from place to place.
    fn grow(&mut self, node: usize, depth: usize, whole: bool) -> Result<Node, OutOfFuel> {
        self.fuel.spend(ALLOCATION)?;
        let witness = self.shapes.witness(node);
        Ok(match &self.shapes.nodes[witness] {
            Node::Unknown(_) => Node::Unknown(witness),
            Node::Arrow([from, to]) => {
                let from = if whole { self.fresh(*from, depth) } else { self.part(*from, depth) };
                Node::Arrow([from?, self.part(*to, depth)?])
            }
            Node::Data(_, parts) => Node::Data(
                None,
                parts.iter().map(|&it| self.part(it, depth)).collect::<Result<_, _>>()?,
            ),
            rigid => rigid.clone(),
        })
    }

    fn fresh(&mut self, node: usize, depth: usize) -> Result<usize, OutOfFuel> {
        let grown = deep(|| self.grow(node, depth, false))?;
        self.nodes.push(grown);
        self.depths.push(depth);
        Ok(self.nodes.len() - 1)
    }

    fn part(&mut self, node: usize, depth: usize) -> Result<usize, OutOfFuel> {
        let witness = self.shapes.witness(node);
        let Some(shared) = self.shared.as_ref().filter(|_| self.sizes[witness] > SMALL) else {
            return self.fresh(node, depth);
        };
        if let Some(&known) = shared.get(&witness) {
            return Ok(known);
        }
        // It may be used anywhere, so it can have the stage variable of no `letrec`.
        let fresh = self.fresh(node, 0)?;
        self.shared.get_or_insert_default().insert(witness, fresh);
        Ok(fresh)
    }
}
