//! What is in scope while a term is built, and the draws that every rule makes.

use super::swarm::{Mistake, Swarm};
use super::{Forms, Recursion, Rules};
use crate::{Choices, Rule};
use lemmafuzz_syntax::algebraic::{Datatype, Form, Stage, Term, Type, Variable};
use lemmafuzz_syntax::{Name, deep};

/// An attempt gives up after so many goals for each node that it is to have, and for some more.
const GOALS_PER_NODE: usize = 20;
const SPARE_NODES: usize = 10;

/// The most assumptions that are drawn at random.
const MOST_ASSUMPTIONS: usize = 3;

/// What a variable is to the `letrec` whose first function has this level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    Function(usize),
    /// The argument that it recurses on.
    Argument(usize),
    /// A recursive field of that argument, however deep.
    Component(usize),
}

#[derive(Clone)]
pub(super) struct Entry {
    pub ty: Type,
    pub role: Role,
}

pub(crate) struct Builder<'a, 'b> {
    pub choices: &'a mut Choices<'b>,
    pub(super) rules: &'a dyn Rules,
    pub(super) forms: Forms,
    pub(super) swarm: Swarm,
    pub(super) context: Vec<Entry>,
    /// The stage variable of each `letrec` around the goal, and whether an annotation binds it.
    pub stages: Vec<(Variable, bool)>,
    /// The goals that may still be pursued.
    pub work: usize,
    /// The mistake of a near miss, until it is made.
    pub mistake: Option<Mistake>,
}

impl<'a, 'b> Builder<'a, 'b> {
    /// A builder under variables of these types, outermost first.
    pub fn new(
        choices: &'a mut Choices<'b>,
        rules: &'a dyn Rules,
        context: impl IntoIterator<Item = Type>,
        size: usize,
        mistake: Option<Mistake>,
    ) -> Self {
        Self {
            swarm: Swarm::draw(choices, mistake),
            choices,
            rules,
            forms: rules.forms(),
            context: context.into_iter().map(|ty| Entry { ty, role: Role::Plain }).collect(),
            stages: Vec::new(),
            work: GOALS_PER_NODE * (size + SPARE_NODES),
            mistake,
        }
    }

    /// Adds a few variables to the context, and returns them.
    pub fn assume(&mut self) -> Vec<(Name, Type)> {
        let mut types = Vec::new();
        let has_closed_type = self.rules.datatypes().iter().any(|it| it.parameters.is_empty());
        if !has_closed_type || self.choices.chance(1, 12) {
            types.push(type_variable());
        }
        while types.len() < MOST_ASSUMPTIONS && self.choices.chance(1, 5) {
            types.push(self.staged_type());
        }
        if self.mistake == Some(Mistake::Freshness) {
            let stage = Stage::from(Variable::from("p"));
            types.push(self.random_type(0).map_stages(|_, _| stage.clone()));
        }
        self.context.extend(types.iter().map(|ty| Entry { ty: ty.clone(), role: Role::Plain }));
        (0..).map(|number| Name::fixed("e").numbered(number)).zip(types).collect()
    }

    pub(super) fn has_stages(&self) -> bool {
        self.forms.recursion == Recursion::Staged
    }

    pub(super) fn datatype(&self, name: &Name) -> Option<&'a Datatype> {
        self.rules.datatypes().iter().find(|datatype| datatype.name == *name)
    }

    /// The type with each datatype below its result in place of that result.
    pub(super) fn subtypes(&self, ty: &Type) -> Vec<Type> {
        match ty.form() {
            Form::Var(_) => Vec::new(),
            Form::Arrow(from, to) => {
                self.subtypes(to).into_iter().map(|to| Type::arrow(from.clone(), to)).collect()
            }
            Form::Data(name, stage, parameters) => {
                let Some(upper) = self.datatype(name) else { return Vec::new() };
                let lower =
                    self.rules.datatypes().iter().filter(|it| self.rules.is_below(it, upper));
                lower.map(|it| Type::data(&it.name, stage.clone(), parameters.clone())).collect()
            }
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
        let all = self.rules.datatypes();
        let datatype = &all[self.choices.below(all.len())];
        self.instance(datatype)
    }

    /// The datatype at ∞. Its parameters are datatypes, or else a type variable.
    pub(super) fn instance(&mut self, datatype: &Datatype) -> Type {
        let parameters = datatype.parameters.iter().map(|_| {
            let depth = usize::from(self.choices.chance(1, 6));
            closed_data(self.choices, self.rules.datatypes(), depth).unwrap_or_else(type_variable)
        });
        Type::data(&datatype.name, Stage::INFINITY, parameters.collect())
    }

    /// A random type, some of whose stages may be `p` or `q` under hats.
    pub fn staged_type(&mut self) -> Type {
        let ty = self.random_type(2);
        if !self.has_stages() || self.choices.chance(1, 2) {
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
                let is_opaque = !self.has_stages() && matches!(role, Role::Function(_));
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
    pub(super) fn bind(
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

fn type_variable() -> Type {
    Form::Var("v".into()).into()
}

/// One of the datatypes at ∞, on parameters of the same kind, unless there is none without parameters.
pub(crate) fn closed_data(
    choices: &mut Choices<'_>,
    datatypes: &[Datatype],
    depth: usize,
) -> Option<Type> {
    let possible =
        Vec::from_iter(datatypes.iter().filter(|it| depth > 0 || it.parameters.is_empty()));
    let datatype = choices.pick(&possible)?;
    let parameters = datatype.parameters.iter().map(|_| closed_data(choices, datatypes, depth - 1));
    Some(Type::data(&datatype.name, Stage::INFINITY, parameters.collect::<Option<_>>()?))
}
