//! The stages of `cs-hat`: one for each datatype of a typing, found by the solver of `sized`.

use super::atoms::Atoms;
use super::infer::Inference;
use super::schemes::Row;
use super::shapes::Node;
use crate::algebraic::solver::{Graph, Origin, Size};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Failure, Stage, Variable};
use rustc_hash::FxHashMap;

/// The stage of each node, and the stage `s` of each site and of each `letrec`. All are ∞ where there are none.
#[derive(Default)]
pub(super) struct Stages {
    pub nodes: Vec<Stage>,
    pub sites: Vec<Stage>,
    pub groups: Vec<Stage>,
}

/// Stages for the typing in which the sites take these rows.
pub(super) fn solve(
    inference: &Inference<'_>,
    atoms: &Atoms,
    rows: &[&Row],
    fuel: &mut Fuel,
) -> Result<Stages, Failure> {
    fuel.spend(24 * atoms.nodes.len() as u64)?;
    let (mut graph, mut given, mut names) =
        (Graph::default(), FxHashMap::default(), FxHashMap::default());
    let mut sizes = Vec::from_iter(atoms.nodes.iter().zip(&atoms.depths).map(|node| match node {
        (Node::Data(Some(written), _), _) => {
            written.1.base.as_ref().map_or(Size::INFINITY, |variable| {
                let size = *given.entry(variable).or_insert_with(|| graph.variable(0));
                names.insert(size.node, variable.clone());
                size.plus(written.1.hats as i64)
            })
        }
        (Node::Data(None, _), &depth) => graph.unknown(depth),
        _ => Size::INFINITY,
    }));
    let (mut sites, mut groups) = (Vec::new(), Vec::new());
    for (site, row) in inference.sites.iter().zip(rows) {
        let stage = graph.unknown(site.depth);
        for (&slot, hats) in site.chosen.iter().flat_map(|it| &it.1.slots).zip(&row.hats) {
            sizes[slot] = hats.map_or(Size::INFINITY, |hats| stage.plus(hats));
        }
        sites.push(stage);
    }
    for group in &inference.groups {
        let (own, at) = (graph.variable(group.depth + 1), graph.unknown(group.depth));
        names.insert(own.node, Variable { number: group.position + 1, name: "i".into() });
        for &[call, body, outside] in &group.functions {
            // The datatypes of the domain come first: its own, and then those of its parameters.
            let domains = [call, body].map(|node| atoms.nodes[node].parts()[0]);
            let in_domain = atoms.pairs(domains[0], domains[1], fuel)?.len();
            let places =
                atoms.pairs(call, body, fuel)?.into_iter().zip(atoms.pairs(call, outside, fuel)?);
            for (index, ((call, body, positive), (_, outside, _))) in places.enumerate() {
                [sizes[call], sizes[body], sizes[outside]] = match index {
                    0 => [own, own.plus(1), at],
                    _ if positive && index >= in_domain => graph.link(own, at),
                    _ => [sizes[outside]; 3],
                };
            }
        }
        groups.push(at);
    }
    for &(lower, upper, position) in &atoms.below {
        graph.below(sizes[lower], sizes[upper], Origin { position, is_call: false });
    }
    let solution = graph.solve(fuel)?;
    let stage = |size| {
        let Size { node, hats } = solution.of(size);
        Stage { base: names.get(&node).cloned(), hats: hats.max(0) as u64 }
    };
    let [nodes, sites, groups] =
        [sizes, sites, groups].map(|it| it.into_iter().map(stage).collect());
    Ok(Stages { nodes, sites, groups })
}
