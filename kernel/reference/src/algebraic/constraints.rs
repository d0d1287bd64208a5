//! Inequalities between stages, and a plain, complete solver for them.
//!
//! An unknown is ∞ unless it is below something finite, in which case it has the same variable as that. The hats are
//! then the least solution of inequalities between numbers. The one real choice is whether the result of a `letrec`
//! is at the stage of its argument, and the solver tries both.

use lemmafuzz_syntax::algebraic::{Failure, MAX_HATS, Problem, Stage, Type, Variable};
use lemmafuzz_syntax::{Fuel, Name, deep, speculate};
use rustc_hash::FxHashMap;

const UNKNOWN: Name = Name::fixed("?");

/// A positive position of `θ` in (rec), which is either `i` under some hats, or free of `i`.
#[derive(Clone)]
pub struct Link {
    /// `i`
    pub own: Variable,
    /// `s`
    pub at: Stage,
    /// The unknown in `θ`.
    pub call: Stage,
    /// The unknown in `θ[i := î]`.
    pub body: Stage,
    /// The unknown in `θ[i := s]`.
    pub result: Stage,
}

/// What the stages of a derivation have to satisfy.
#[derive(Clone, Default)]
pub struct Constraints {
    /// For each unknown, how many `letrec`s stand around it.
    depths: Vec<usize>,
    /// The same for each variable that a `letrec` binds.
    bound: FxHashMap<Variable, usize>,
    below: Vec<(Stage, Stage, usize)>,
    links: Vec<Link>,
}

/// A stage for each unknown.
#[derive(Clone)]
pub struct Solution {
    bases: Vec<Option<Variable>>,
    hats: Vec<u64>,
}

fn index(stage: &Stage) -> Option<usize> {
    stage.base.as_ref().filter(|variable| variable.name == UNKNOWN).map(|variable| variable.number)
}

impl Solution {
    fn base<'a>(&'a self, stage: &'a Stage) -> Option<&'a Variable> {
        index(stage).map_or(&stage.base, |index| &self.bases[index]).as_ref()
    }

    fn hats(&self, stage: &Stage) -> u64 {
        stage.hats.saturating_add(index(stage).map_or(0, |index| self.hats[index]))
    }

    /// The stage without unknowns.
    pub fn of(&self, stage: &Stage) -> Stage {
        let finite = |base: &Variable| Stage { base: Some(base.clone()), hats: self.hats(stage) };
        self.base(stage).map_or(Stage::INFINITY, finite)
    }
}

impl Constraints {
    /// A new unknown, inside this many `letrec`s.
    pub fn unknown(&mut self, depth: usize) -> Stage {
        self.depths.push(depth);
        Variable { number: self.depths.len() - 1, name: UNKNOWN }.into()
    }

    /// Keeps the variable out of every unknown that is inside fewer `letrec`s than this. That is its freshness.
    pub fn confine(&mut self, variable: Variable, depth: usize) {
        self.bound.insert(variable, depth);
    }

    /// Asks for `lower ≼ upper`, on behalf of the subterm at a position.
    pub fn below(&mut self, lower: &Stage, upper: &Stage, position: usize) {
        if upper.base.is_some() {
            self.below.push((lower.clone(), upper.clone(), position));
        }
    }

    /// Ties three unknowns together.
    pub fn link(&mut self, link: Link) {
        self.links.push(link);
    }

    /// `θ`, `θ[i := î]` and `θ[i := s]` for a `letrec` inside this many others, where nothing is known of `θ` but its
    /// shape and `i pos θ`.
    pub(crate) fn results(
        &mut self,
        shape: &Type,
        (own, at): (&Variable, &Stage),
        depth: usize,
    ) -> [Type; 3] {
        let mut triples = Vec::new();
        shape.map_stages(|stage, positive| {
            let result = self.unknown(depth);
            let [call, body] =
                [(); 2].map(|()| if positive { self.unknown(depth + 1) } else { result.clone() });
            triples.push([call.clone(), body.clone(), result.clone()]);
            if positive {
                self.link(Link { own: own.clone(), at: at.clone(), call, body, result });
            }
            stage
        });
        [0, 1, 2].map(|index| {
            let mut stages = triples.iter().map(|triple| triple[index].clone());
            shape.map_stages(|stage, _| stages.next().unwrap_or(stage))
        })
    }

    /// A solution, unless there is none.
    pub fn solve(&self, fuel: &mut Fuel) -> Result<Solution, Failure> {
        let count = self.depths.len();
        self.search(Solution { bases: vec![None; count], hats: vec![0; count] }, fuel)
    }

    /// A solution in which the stage has this variable, if one is found.
    pub fn solve_finite(
        &self,
        stage: &Stage,
        base: &Variable,
        fuel: &mut Fuel,
    ) -> Option<Solution> {
        let count = self.depths.len();
        let mut start = Solution { bases: vec![None; count], hats: vec![0; count] };
        self.force(&mut start, stage, base.clone(), 0).ok()?;
        speculate(|| self.search(start, fuel))
            .ok()
            .filter(|solution| solution.hats(stage) <= MAX_HATS)
    }

    fn search(&self, mut solution: Solution, fuel: &mut Fuel) -> Result<Solution, Failure> {
        fuel.spend(2 * self.depths.len() as u64)?;
        while self.spread_bases(&mut solution, fuel)? {}
        self.count_hats(&mut solution, fuel)?;
        let open = self.links.iter().find_map(|link| {
            Some((
                link,
                solution.base(&link.result).filter(|_| solution.base(&link.call).is_none())?,
            ))
        });
        let Some((link, wanted)) = open else { return Ok(solution) };
        let mut attempt = |base: &Variable| {
            let mut solution = solution.clone();
            self.force(&mut solution, &link.call, base.clone(), 0)?;
            deep(|| self.search(solution, fuel))
        };
        match attempt(&link.own) {
            Err(Failure::Rejected(_)) => attempt(wanted),
            other => other,
        }
    }

    /// Gives the stage this variable, and says whether that is news.
    fn force(
        &self,
        solution: &mut Solution,
        stage: &Stage,
        base: Variable,
        position: usize,
    ) -> Result<bool, Failure> {
        let may_have =
            |index: usize| self.bound.get(&base).is_none_or(|&depth| self.depths[index] >= depth);
        match (solution.base(stage), index(stage)) {
            (Some(known), _) if *known == base => Ok(false),
            (None, Some(index)) if may_have(index) => {
                solution.bases[index] = Some(base);
                Ok(true)
            }
            _ => Err(Problem::Stages.at(position)),
        }
    }

    /// One round of: what is below a finite stage has its variable. Returns whether anything changed.
    fn spread_bases(&self, solution: &mut Solution, fuel: &mut Fuel) -> Result<bool, Failure> {
        fuel.spend((1 + self.below.len() + self.links.len()) as u64)?;
        let mut changed = false;
        let mut spread = |solution: &mut Solution, lower: &Stage, upper: &Stage, position| {
            if let Some(base) = solution.base(upper).cloned() {
                changed |= self.force(solution, lower, base, position)?;
            }
            Ok::<_, Failure>(())
        };
        for (lower, upper, position) in self.below.iter().rev() {
            spread(solution, lower, upper, *position)?;
        }
        for link in &self.links {
            spread(solution, &link.body, &link.call, 0)?;
            match solution.base(&link.call) {
                Some(base) if *base == link.own => spread(solution, &link.at, &link.result, 0)?,
                Some(_) => spread(solution, &link.call, &link.result, 0)?,
                None => {}
            }
        }
        Ok(changed)
    }

    /// Adds hats until every inequality holds. A solution is reached in a round for each unknown, or never.
    fn count_hats(&self, solution: &mut Solution, fuel: &mut Fuel) -> Result<(), Failure> {
        for _ in 0..solution.bases.iter().flatten().count() + 2 {
            fuel.spend((1 + self.below.len() + self.links.len()) as u64)?;
            let mut changed = false;
            let mut raise = |solution: &mut Solution, upper: &Stage, least: u64, position| {
                let missing = least.saturating_sub(solution.hats(upper));
                if missing > 0 && solution.base(upper).is_some() {
                    let index = index(upper).filter(|_| least < u64::MAX);
                    solution.hats[index.ok_or_else(|| Problem::Stages.at(position))?] += missing;
                    changed = true;
                }
                Ok::<_, Failure>(())
            };
            for (lower, upper, position) in &self.below {
                raise(solution, upper, solution.hats(lower), *position)?;
            }
            for Link { own, at, call, body, result } in &self.links {
                let is_own = solution.base(call) == Some(own);
                raise(solution, call, solution.hats(body).saturating_sub(is_own.into()), 0)?;
                let start = if is_own { solution.hats(at) } else { 0 };
                raise(solution, result, start.saturating_add(solution.hats(call)), 0)?;
            }
            if !changed {
                return Ok(());
            }
        }
        Err(Problem::Stages.at(0))
    }
}
