//! What is in scope while a term is built, and the draws that every rule makes.

use super::datatypes;
use super::swarm::Swarm;
use crate::Choices;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::sized::{Scope, Signature, Stage, System, Term, Type, Variable};

/// What a variable is to the `letrec` with this number, which here is the level of its function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Function(usize),
    Argument(usize),
    Component(usize),
}

#[derive(Clone)]
pub(super) struct Entry {
    pub ty: Type,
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
    /// Whether the one lie of a near miss is still to be told.
    pub may_lie: bool,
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
            may_lie: false,
        }
    }

    /// Tells the one lie, now and then.
    pub fn lies(&mut self, out_of: usize) -> bool {
        let lies = self.may_lie && self.choices.chance(1, out_of);
        self.may_lie &= !lies;
        lies
    }

    /// Runs a builder. If it fails, a lie that it told may be told again.
    pub fn attempt(&mut self, build: impl FnOnce(&mut Self) -> Option<Term>) -> Option<Term> {
        let (may_lie, depth) = (self.may_lie, self.context.len());
        let term = deep(|| build(self));
        self.may_lie |= may_lie && term.is_none();
        self.context.truncate(depth);
        term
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
            let hats = if positive {
                self.choices.weighted(&[1, 2, 4, 4, 4])
            } else {
                Some(self.choices.below(2))
            };
            match self.choices.weighted(&[1, 6, 1]) {
                Some(0) => infinity,
                name => Stage::from(Variable::from(if name == Some(1) { "p" } else { "q" }))
                    .plus(hats.unwrap_or(0) as u64),
            }
        })
    }

    /// The type of a variable, or its result, or a random one.
    pub fn useful_type(&mut self) -> Type {
        match self.choices.pick(&self.context).cloned() {
            Some(Entry { ty, role }) if self.choices.chance(3, 4) => {
                let is_opaque = self.system == System::Guard && matches!(role, Role::Function(_));
                if is_opaque && !self.may_lie || self.choices.chance(1, 2) {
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
