//! What is in scope while a term is built, and the draws that every rule makes.

use super::datatypes;
use super::swarm::{Mistake, Swarm};
use crate::algebraic::Role;
use crate::{Choices, Rule};
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::sized::{Scope, Signature, Stage, System, Term, Type, Variable};

#[derive(Clone)]
pub(super) struct Entry {
    pub ty: Type,
    /// A `letrec` is known by the level of its function.
    pub role: Role,
}

pub(super) struct Builder<'a, 'b> {
    pub choices: &'a mut Choices<'b>,
    pub system: System,
    pub signature: &'a Signature,
    pub swarm: Swarm,
    pub context: Vec<Entry>,
    /// The stage variable of each `letrec` around the goal, and whether an annotation binds it.
    pub stages: Vec<(Variable, bool)>,
    /// The goals that may still be pursued.
    pub work: usize,
    /// The mistake of a near miss, until it is made.
    pub mistake: Option<Mistake>,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(choices: &'a mut Choices<'b>, scope: &'a Scope, size: usize) -> Self {
        let context =
            scope.declarations().iter().map(|it| Entry { ty: it.ty.clone(), role: Role::Plain });
        Self {
            swarm: Swarm::draw(choices),
            choices,
            system: scope.system,
            signature: &scope.signature,
            context: context.collect(),
            stages: Vec::new(),
            work: 200 + 20 * size,
            mistake: None,
        }
    }

    /// Whether to make this mistake now.
    pub fn makes(&mut self, mistake: Mistake) -> bool {
        let is_made =
            self.mistake == Some(mistake) && self.choices.chance(1, self.swarm.mistake_one_in);
        self.mistake.take_if(|_| is_made).is_some()
    }

    /// Runs a rule. If it fails, a mistake that it made is still to be made.
    pub fn attempt(&mut self, rule: impl FnOnce(&mut Self) -> Option<Term>) -> Option<Term> {
        let mistake = self.mistake;
        let depth = self.context.len();
        let term = deep(|| rule(self));
        if term.is_none() {
            self.mistake = mistake;
        }
        self.context.truncate(depth);
        term
    }

    /// Attempts the rules in a random order, the heavier ones sooner, until one succeeds.
    pub fn first_of(&mut self, rules: &mut [Rule<'_, Self, Option<Term>>]) -> Option<Term> {
        loop {
            let rule = self.choices.take(rules)?;
            if let Some(term) = self.attempt(rule) {
                return Some(term);
            }
        }
    }

    /// A datatype at ∞, or a function between such.
    pub fn random_type(&mut self, depth: usize) -> Type {
        if depth > 0 && self.choices.chance(self.swarm.arrows, 8) {
            return Type::arrow(self.random_type(depth - 1), self.random_type(depth - 1));
        }
        let all = self.signature.datatypes();
        let datatype = &all[self.choices.below(all.len())];
        datatypes::instance(self.choices, self.signature, datatype)
    }

    /// A random type, some of whose stages may be `p` or `q` under hats.
    pub fn staged_type(&mut self) -> Type {
        let ty = self.random_type(2);
        if self.system == System::Guard || self.choices.chance(1, 2) {
            return ty;
        }
        ty.map_stages(|infinity, positive| {
            // A constructor needs a hat, so a result gets more of them than an argument.
            let hats = match positive {
                true => self.choices.choose(&[(1, 0), (2, 1), (4, 2), (4, 3), (4, 4)]),
                false => self.choices.choose(&[(1, 0), (1, 1)]),
            };
            let name = self.choices.choose(&[(1, None), (6, Some("p")), (1, Some("q"))]).flatten();
            name.zip(hats)
                .map_or(infinity, |(name, hats)| Stage::from(Variable::from(name)).plus(hats))
        })
    }

    /// The type of a variable, or its result, or a random one.
    pub fn useful_type(&mut self) -> Type {
        let escapes = self.mistake == Some(Mistake::Escape);
        // A recursive function escapes only where some goal has its type.
        let weight =
            |entry: &Entry| if escapes && matches!(entry.role, Role::Function(_)) { 8 } else { 1 };
        match self.choices.pick_by(&self.context, weight).cloned() {
            Some(Entry { ty, role }) if self.choices.chance(3, 4) => {
                let is_opaque = self.system == System::Guard && matches!(role, Role::Function(_));
                if !escapes && (is_opaque || self.choices.chance(1, 2)) {
                    ty.uncurried().1.clone()
                } else {
                    ty
                }
            }
            _ => self.random_type(1),
        }
    }

    /// Divides a size at random.
    pub fn split(&mut self, size: usize, parts: usize) -> Vec<usize> {
        let weights = Vec::from_iter((0..parts).map(|_| 1 + self.choices.below(4)));
        let total: usize = weights.iter().sum();
        weights.iter().map(|weight| (size * weight).div_ceil(total)).collect()
    }

    pub fn variable(&self, level: usize) -> Term {
        Term::var((self.context.len() - 1 - level) as u32)
    }

    /// `λx. body`, for what `build` makes with `x` in scope.
    pub fn bind(
        &mut self,
        ty: &Type,
        role: Role,
        build: impl FnOnce(&mut Self) -> Option<Term>,
    ) -> Option<Term> {
        let name = ["x", "y", "z", "w", "m", "n"][self.context.len() % 6];
        let body = self.attempt(|this| {
            this.context.push(Entry { ty: ty.clone(), role });
            build(this)
        });
        Some(Term::lam(name, body?))
    }
}
