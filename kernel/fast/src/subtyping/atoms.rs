//! Once shapes are known: a tree for each unknown type, and an unknown datatype at each of its nodes.

use super::grow::Growth;
use super::infer::Inference;
use super::network::Network;
use super::shapes::Node;
use lemmafuzz_syntax::algebraic::{Failure, Problem};
use lemmafuzz_syntax::subtyping::{Set, Signature};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// What a node costs, so that fuel bounds memory.
pub(super) const ALLOCATION: u64 = 16;

pub(super) struct Atoms {
    /// The nodes of the shapes and more. One that is still unknown holds the witness of its shape.
    pub nodes: Vec<Node>,
    /// How many `letrec`s stand around each node.
    pub depths: Vec<usize>,
    /// Its unknowns are the nodes, and then the row of each site.
    pub network: Network,
    /// `lower ⊑ upper`, for the subterm at a position.
    pub below: Vec<(usize, usize, usize)>,
}

impl Atoms {
    pub fn new(inference: &mut Inference<'_>) -> Result<Self, Failure> {
        let (nodes, depths) = Growth::all(inference)?;
        let Inference { schemes, fuel, sites, .. } = inference;
        let network = Network::with_capacity(nodes.len() + sites.len());
        let mut this = Self { nodes, depths, network, below: Vec::new() };
        for node in &this.nodes {
            this.network.unknown(match node {
                Node::Data(Some(given), _) => Set::of(given.0),
                Node::Data(None, parts) => schemes.of_arity(parts.len()),
                _ => Set::of(0),
            });
        }
        for site in sites.iter() {
            let Some((table, instance)) = &site.chosen else { continue };
            let row = this.network.unknown(Set::from_iter(0..table.rows.len()));
            for (&slot, column) in instance.slots.iter().zip(&table.columns) {
                this.network.relate([row, slot], column, site.position);
            }
        }
        // With the tables settled first, an inequality is what fails.
        this.network.propagate(fuel)?;
        let order = &schemes.order;
        for &(lower, upper, position) in &inference.below {
            for (lower, upper, positive) in this.pairs(lower, upper, fuel)? {
                let (lower, upper) = if positive { (lower, upper) } else { (upper, lower) };
                this.network.relate([lower, upper], order, position);
                this.below.push((lower, upper, position));
            }
        }
        for group in &inference.groups {
            for &[call, body, outside] in &group.functions {
                for (one, two, _) in
                    [this.pairs(call, body, fuel)?, this.pairs(call, outside, fuel)?].concat()
                {
                    this.network.relate([one, two], order, group.position);
                    this.network.relate([two, one], order, group.position);
                }
            }
        }
        Ok(this)
    }

    /// The datatypes at the same places of two types of one shape, in preorder, and whether each place is positive.
    pub fn pairs(
        &self,
        one: usize,
        two: usize,
        fuel: &mut Fuel,
    ) -> Result<Vec<(usize, usize, bool)>, OutOfFuel> {
        let (mut found, mut first, mut pending) = (Vec::new(), Some((one, two, true)), Vec::new());
        while let Some(pair @ (one, two, positive)) = first.take().or_else(|| pending.pop()) {
            fuel.spend(ALLOCATION / 2)?;
            match (&self.nodes[one], &self.nodes[two]) {
                _ if one == two => {}
                (Node::Arrow([a, b]), Node::Arrow([c, d])) => {
                    pending.extend([(*b, *d, positive), (*a, *c, !positive)])
                }
                (Node::Data(_, these), Node::Data(_, those)) => {
                    found.push(pair);
                    pending.extend(these.iter().zip(those).rev().map(|(&a, &b)| (a, b, positive)));
                }
                _ => {}
            }
        }
        Ok(found)
    }

    /// The rejection for a relation of the network that has failed.
    pub fn rejection(&self, signature: &Signature, network: &Network, relation: usize) -> Failure {
        let relation = &network.relations[relation];
        if relation.unknowns[0] >= self.nodes.len() {
            return Problem::Overloading.at(relation.position);
        }
        let [lower, upper] = relation.unknowns.map(|unknown| {
            network.values[unknown]
                .into_iter()
                .take(6)
                .map(|it| signature.datatypes()[it].name.clone())
                .collect()
        });
        Problem::Order(lower, upper).at(relation.position)
    }
}
