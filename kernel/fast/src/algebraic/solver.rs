//! Inequalities between stages.
//!
//! Every unknown is ∞ unless a demand reaches it: one walk backwards from each finite upper bound gives the unknowns
//! below it their variable. Their hats are then longest paths, found in sweeps in depth-first order.
//!
//! A demand that reaches the result of a `letrec` without an annotation leaves a choice: the result follows the
//! argument's stage, or it does not. Neither is more general. The solver prefers the first, and tries a limited number
//! of combinations before it asks for an annotation.

use lemmafuzz_syntax::algebraic::{Failure, Problem, TypeError};
use lemmafuzz_syntax::{Fuel, deep};

/// How many combinations of choices are tried.
const ATTEMPTS: usize = 64;

/// How many sweeps are spent on a finite stage that nothing asks for.
#[cfg(feature = "sized")]
const WISHFUL_SWEEPS: usize = 32;

/// ∞, a variable or an unknown, under some hats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Size {
    /// The number of the variable or the unknown. Zero is ∞.
    pub node: usize,
    /// The hats.
    pub hats: i64,
}

impl Size {
    /// `∞`
    pub const INFINITY: Size = Size { node: 0, hats: 0 };

    /// The stage under more hats.
    pub fn plus(self, hats: i64) -> Size {
        Size { hats: self.hats.saturating_add(hats), ..self }
    }
}

/// Who asks for an inequality.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The position of the subterm.
    pub position: usize,
    /// Whether it is a recursive function, whose argument has to be smaller.
    pub is_call: bool,
}

#[derive(Clone, Copy)]
enum Role {
    /// ∞ or a variable.
    Fixed,
    Plain,
    /// The unknown in `θ`, of the link with this index.
    Call(usize),
    /// The unknown in `θ[i := s]`, of the link with this index.
    Result(usize),
}

struct Node {
    role: Role,
    /// How many `letrec`s stand around it. It can only have a variable that is no deeper.
    depth: usize,
    /// The latest of its lower bounds.
    edge: Option<usize>,
}

/// A lower bound of an unknown, and the one before it.
struct Edge(Size, Option<usize>);

/// A positive position of `θ` in (rec). The fields are nodes.
#[derive(Clone, Copy)]
struct Link {
    own: usize,
    at: usize,
    call: usize,
    body: usize,
}

/// `lower ≼ variable`, where the hats of `lower` may be negative.
#[derive(Clone, Copy)]
struct Demand {
    lower: Size,
    variable: usize,
    origin: Origin,
}

/// The inequalities of one term.
pub struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    links: Vec<Link>,
    demands: Vec<Demand>,
}

/// A variable, or ∞, and a number of hats for each node.
pub struct Solution(Vec<Size>);

impl Solution {
    /// The stage without unknowns.
    pub fn of(&self, size: Size) -> Size {
        if self.0[size.node].node == 0 { Size::INFINITY } else { self.0[size.node].plus(size.hats) }
    }
}

impl Default for Graph {
    fn default() -> Self {
        let nodes = vec![Node { role: Role::Fixed, depth: 0, edge: None }];
        Self { nodes, edges: Vec::new(), links: Vec::new(), demands: Vec::new() }
    }
}

impl Graph {
    fn node(&mut self, role: Role, depth: usize) -> Size {
        self.nodes.push(Node { role, depth, edge: None });
        Size { node: self.nodes.len() - 1, hats: 0 }
    }

    /// A new stage variable: a free one at depth 0, or that of the `letrec` whose body is at this depth.
    pub fn variable(&mut self, depth: usize) -> Size {
        self.node(Role::Fixed, depth)
    }

    /// A new unknown, inside this many `letrec`s.
    pub fn unknown(&mut self, depth: usize) -> Size {
        self.node(Role::Plain, depth)
    }

    /// The unknowns at one positive position of `θ`, `θ[own := own + 1]` and `θ[own := at]`.
    pub fn link(&mut self, own: Size, at: Size) -> [Size; 3] {
        let (index, depth) = (self.links.len(), self.nodes[own.node].depth);
        let (call, body) = (self.node(Role::Call(index), depth), self.unknown(depth));
        self.links.push(Link { own: own.node, at: at.node, call: call.node, body: body.node });
        [call, body, self.node(Role::Result(index), depth - 1)]
    }

    /// Asks for `lower ≼ upper`.
    pub fn below(&mut self, lower: Size, upper: Size, origin: Origin) {
        let (lower, node) = (lower.plus(-upper.hats), &mut self.nodes[upper.node]);
        match node.role {
            _ if upper.node == 0 => {}
            Role::Fixed => self.demands.push(Demand { lower, variable: upper.node, origin }),
            _ => self.edges.push(Edge(lower, node.edge.replace(self.edges.len()))),
        }
    }

    fn lower_bounds(&self, node: usize) -> impl Iterator<Item = Size> {
        let edges = std::iter::successors(self.nodes[node].edge, |&edge| self.edges[edge].1);
        edges.map(|edge| self.edges[edge].0)
    }

    /// A solution. Of several faults, a recursive call is the one reported.
    pub fn solve(&mut self, fuel: &mut Fuel) -> Result<Solution, Failure> {
        self.demands.sort_by_key(|demand| !demand.origin.is_call);
        self.search(usize::MAX, fuel)
    }

    /// A solution in which the stage has this variable, if one is found quickly.
    #[cfg(feature = "sized")]
    pub fn solve_finite(
        &mut self,
        stage: Size,
        variable: Size,
        fuel: &mut Fuel,
    ) -> Option<Solution> {
        let (lower, origin) = (
            stage.plus(-(lemmafuzz_syntax::algebraic::MAX_HATS as i64)),
            Origin { position: 0, is_call: false },
        );
        self.demands.push(Demand { lower, variable: variable.node, origin });
        let solution = lemmafuzz_syntax::speculate(|| self.search(WISHFUL_SWEEPS, fuel));
        self.demands.pop();
        solution.ok()
    }

    fn search(&self, sweeps: usize, fuel: &mut Fuel) -> Result<Solution, Failure> {
        let (mut choices, mut first) = (Vec::new(), None);
        let error = |Origin { position, is_call }| {
            let problem = if is_call { Problem::NotSmaller } else { Problem::Stages };
            Box::new(TypeError { position, problem })
        };
        for _ in 0..ATTEMPTS {
            fuel.spend((self.nodes.len() + self.edges.len()) as u64)?;
            let mut attempt = Attempt::new(self);
            let origin = match attempt.run(Some(&mut choices), sweeps, fuel)? {
                None => return Ok(Solution(attempt.values)),
                Some(origin) => origin,
            };
            // What fails with every choice left open fails with every choice.
            if first.is_none()
                && !choices.is_empty()
                && let Some(origin) = Attempt::new(self).run(None, sweeps, fuel)?
            {
                return Err(Failure::Rejected(error(origin)));
            }
            let origin = *first.get_or_insert(origin);
            let Some(last) = choices.iter().rposition(|&follows| follows) else {
                return Err(Failure::Rejected(error(origin)));
            };
            choices.truncate(last);
            choices.push(false);
        }
        Err(first.map_or(Failure::out_of_fuel(), |origin| Failure::Undecided(error(origin))))
    }
}

/// One combination of choices.
struct Attempt<'a> {
    graph: &'a Graph,
    values: Vec<Size>,
    /// The unknowns that have been given a variable, in order.
    finite: Vec<usize>,
    /// The results of `letrec`s among them, each with its link and the demand that reached it.
    results: Vec<(usize, Link, Origin)>,
    /// The steps that have been undone, and not paid for.
    wasted: u64,
}

impl<'a> Attempt<'a> {
    fn new(graph: &'a Graph) -> Self {
        let values = graph.nodes.iter().enumerate().map(|(node, it)| match it.role {
            Role::Fixed => Size { node, hats: 0 },
            _ => Size::INFINITY,
        });
        Self { graph, values: values.collect(), finite: Vec::new(), results: Vec::new(), wasted: 0 }
    }

    /// Gives the variable to the node and to all below it, unless one of them cannot have it.
    fn spread(&mut self, node: usize, variable: usize, origin: Origin) -> bool {
        let (graph, mut pending) = (self.graph, vec![node]);
        while let Some(node) = pending.pop() {
            if self.values[node].node == variable {
                continue;
            }
            let is_taken = node == 0 || self.values[node].node != 0;
            if is_taken || graph.nodes[node].depth < graph.nodes[variable].depth {
                return false;
            }
            self.values[node].node = variable;
            self.finite.push(node);
            pending.extend(graph.lower_bounds(node).map(|lower| lower.node));
            match graph.nodes[node].role {
                Role::Call(link) => pending.push(graph.links[link].body),
                Role::Result(link) => self.results.push((node, graph.links[link], origin)),
                _ => {}
            }
        }
        true
    }

    /// Makes the result follow the argument's stage, or changes nothing.
    fn follow(&mut self, link: Link, variable: usize, origin: Origin) -> bool {
        let (finite, results) = (self.finite.len(), self.results.len());
        if self.spread(link.call, link.own, origin) && self.spread(link.at, variable, origin) {
            return true;
        }
        self.wasted += (self.finite.len() - finite) as u64;
        self.finite.drain(finite..).for_each(|node| self.values[node] = Size::INFINITY);
        self.results.truncate(results);
        false
    }

    /// The demand that fails, if one does. Choices are read in order, and those that are missing are added.
    fn run(
        &mut self,
        mut choices: Option<&mut Vec<bool>>,
        sweeps: usize,
        fuel: &mut Fuel,
    ) -> Result<Option<Origin>, Failure> {
        let mut demands = self.graph.demands.iter();
        if let Some(failed) = demands.find(|it| !self.spread(it.lower.node, it.variable, it.origin))
        {
            return Ok(Some(failed.origin));
        }
        let (mut next, mut made) = (0, 0);
        while let Some(&(result, link, origin)) = self.results.get(next) {
            next += 1;
            fuel.spend(std::mem::take(&mut self.wasted))?;
            let (variable, known) = (self.values[result].node, self.values[link.call].node);
            let holds = match &mut choices {
                _ if known == link.own => self.spread(link.at, variable, origin),
                _ if known != 0 => known == variable,
                None => true,
                Some(choices) => {
                    let follows =
                        choices.get(made) != Some(&false) && self.follow(link, variable, origin);
                    choices.extend((made == choices.len()).then_some(follows));
                    made += 1;
                    follows || self.spread(link.call, variable, origin)
                }
            };
            if !holds {
                return Ok(Some(origin));
            }
        }
        self.count_hats(sweeps, fuel)
    }

    /// Lists the unknowns with what they depend on first, and counts the edges that go against that order.
    fn sort(&self, node: usize, done: &mut [Option<bool>], order: &mut Vec<usize>) -> usize {
        let role = self.graph.nodes[node].role;
        if done[node].is_some() || self.values[node].node == 0 || matches!(role, Role::Fixed) {
            return usize::from(done[node] == Some(false));
        }
        done[node] = Some(false);
        let linked = match role {
            Role::Call(link) => [self.graph.links[link].body, 0],
            Role::Result(link) => [self.graph.links[link].call, self.graph.links[link].at],
            _ => [0, 0],
        };
        let below = self.graph.lower_bounds(node).map(|lower| lower.node).chain(linked);
        let backwards = deep(|| below.map(|lower| self.sort(lower, done, order)).sum());
        done[node] = Some(true);
        order.push(node);
        backwards
    }

    /// The fewest hats that the node's lower bounds allow.
    fn least(&self, node: usize) -> i64 {
        let hats = |node: usize| self.values[node].hats;
        let follows = |link: &Link| self.values[link.call].node == link.own;
        let linked = match self.graph.nodes[node].role {
            Role::Call(link) => {
                hats(self.graph.links[link].body) - i64::from(follows(&self.graph.links[link]))
            }
            Role::Result(link) => {
                let link = &self.graph.links[link];
                hats(link.call).saturating_add(if follows(link) { hats(link.at) } else { 0 })
            }
            _ => 0,
        };
        let bounds = self.graph.lower_bounds(node).map(|it| hats(it.node).saturating_add(it.hats));
        bounds.fold(linked.max(0), i64::max)
    }

    fn count_hats(&mut self, sweeps: usize, fuel: &mut Fuel) -> Result<Option<Origin>, Failure> {
        let (mut done, mut order) = (vec![None; self.values.len()], Vec::new());
        let backwards: usize =
            self.finite.iter().map(|&it| self.sort(it, &mut done, &mut order)).sum();
        // A sweep follows a path up to its next backward edge, so only a cycle that adds hats outlasts these.
        for _ in 0..sweeps.min(backwards + 2) {
            fuel.spend((order.len() + self.graph.demands.len()) as u64)?;
            let mut changed = false;
            for &node in &order {
                let hats = self.least(node);
                changed |= std::mem::replace(&mut self.values[node].hats, hats) != hats;
            }
            let is_broken = |it: &&Demand| self.values[it.lower.node].plus(it.lower.hats).hats > 0;
            let broken = self.graph.demands.iter().find(is_broken);
            if broken.is_some() || !changed {
                return Ok(broken.map(|demand| demand.origin));
            }
        }
        Ok(Some(Origin { position: 0, is_call: false }))
    }
}
