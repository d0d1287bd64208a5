//! Types as a graph, and unification of their shapes, which can be undone.

use super::schemes::Code;
use lemmafuzz_syntax::algebraic::{Stage, Variable};
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};

/// A node of a type. Its parts are indices of other nodes.
#[derive(Clone)]
pub(super) enum Node {
    /// A type to be found, inside this many `letrec`s.
    Unknown(usize),
    Rigid(Variable),
    Arrow([usize; 2]),
    /// The datatype and the stage, if they are given, and the parameters.
    Data(Option<Box<(usize, Stage)>>, Vec<usize>),
}

impl Node {
    pub fn parts(&self) -> &[usize] {
        match self {
            Node::Arrow(parts) => parts,
            Node::Data(_, parts) => parts,
            _ => &[],
        }
    }
}

/// A class of nodes with one shape.
#[derive(Clone, Copy)]
struct Class {
    parent: usize,
    size: usize,
    /// The member that says most about the shape.
    witness: usize,
}

/// A scheme with new nodes.
#[derive(Clone, Default)]
pub(super) struct Instance {
    pub root: usize,
    /// The node of each `Code::Data`.
    pub slots: Vec<usize>,
    pub variables: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Shapes {
    pub nodes: Vec<Node>,
    classes: Vec<Class>,
    trail: Vec<(usize, Class)>,
    pending: Vec<(usize, usize)>,
}

/// What a node costs, so that fuel bounds memory.
pub(super) const NODE: u64 = 10;

impl Shapes {
    pub fn new() -> Self {
        Self { nodes: Vec::with_capacity(32), classes: Vec::with_capacity(32), ..Self::default() }
    }

    pub fn push(&mut self, node: Node) -> usize {
        let index = self.nodes.len();
        self.nodes.push(node);
        self.classes.push(Class { parent: index, size: 1, witness: index });
        index
    }

    pub fn instantiate(&mut self, code: &[Code], depth: usize) -> Instance {
        let mut instance = Instance::default();
        instance.root = self.read(&mut code.iter(), depth, &mut instance);
        instance
    }

    fn read(
        &mut self,
        code: &mut std::slice::Iter<'_, Code>,
        depth: usize,
        into: &mut Instance,
    ) -> usize {
        deep(|| match code.next() {
            Some(&Code::Variable(number)) => {
                if number == into.variables.len() {
                    into.variables.push(self.push(Node::Unknown(depth)));
                }
                into.variables[number]
            }
            Some(&Code::Data(arity)) => {
                let index = self.push(Node::Unknown(depth));
                into.slots.push(index);
                self.nodes[index] =
                    Node::Data(None, (0..arity).map(|_| self.read(code, depth, into)).collect());
                index
            }
            _ => {
                let parts = [(); 2].map(|()| self.read(code, depth, into));
                self.push(Node::Arrow(parts))
            }
        })
    }

    fn root(&self, mut node: usize) -> usize {
        while self.classes[node].parent != node {
            node = self.classes[node].parent;
        }
        node
    }

    /// The node that stands for the shape of this one.
    pub fn witness(&self, node: usize) -> usize {
        self.classes[self.root(node)].witness
    }

    /// Whether the two can have one shape. A cycle is not noticed here.
    pub fn unify(&mut self, one: usize, two: usize, fuel: &mut Fuel) -> Result<bool, OutOfFuel> {
        self.pending.clear();
        self.pending.push((one, two));
        while let Some((one, two)) = self.pending.pop() {
            fuel.spend(2)?;
            let (one, two) = (self.root(one), self.root(two));
            if one == two {
                continue;
            }
            let [first, second] = [one, two].map(|root| self.classes[root]);
            let (a, b) = (&self.nodes[first.witness], &self.nodes[second.witness]);
            let witness = match (a, b) {
                (Node::Unknown(_), _) => second.witness,
                (_, Node::Unknown(_)) | (Node::Arrow(_), Node::Arrow(_)) => first.witness,
                (Node::Rigid(a), Node::Rigid(b)) if a == b => first.witness,
                (Node::Data(_, a), Node::Data(_, b)) if a.len() == b.len() => first.witness,
                _ => return Ok(false),
            };
            self.pending.extend(a.parts().iter().copied().zip(b.parts().iter().copied()));
            let parent = if first.size < second.size { two } else { one };
            self.trail.extend([(one, first), (two, second)]);
            let joined = Class { parent, size: first.size + second.size, witness };
            (self.classes[one], self.classes[two]) = (joined, joined);
        }
        Ok(true)
    }

    /// Gives up going back to any earlier point.
    pub fn commit(&mut self) {
        self.trail.clear();
    }

    /// A point to go back to.
    pub fn mark(&self) -> (usize, usize) {
        (self.nodes.len(), self.trail.len())
    }

    pub fn undo(&mut self, (nodes, trail): (usize, usize)) {
        self.trail.drain(trail..).rev().for_each(|(index, class)| self.classes[index] = class);
        self.nodes.truncate(nodes);
        self.classes.truncate(nodes);
    }
}
