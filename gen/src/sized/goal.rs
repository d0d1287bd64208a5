//! Terms of a given type, by running the rules backwards.

use super::builder::{Builder, Entry, Role};
use super::mutate;
use lemmafuzz_reference::algebraic::stages::is_subtype;
use lemmafuzz_reference::sized::{domain, is_recursive_position};
use lemmafuzz_syntax::sized::{Form, Kind, Stage, System, Term, Type};

impl Builder<'_, '_> {
    /// A term of this type.
    pub fn term(&mut self, goal: &Type, size: usize) -> Option<Term> {
        self.work = self.work.checked_sub(1)?;
        let is_finite =
            |form: &Form| matches!(form, Form::Data(_, stage, _) if stage.base.is_some());
        if self.may_lie && goal.any(&mut |form| is_finite(form)) && self.lies(10) {
            let goal = mutate::stage(self.choices, goal, &[]);
            return self.term(&goal, size);
        }
        let (heads, swarm) = (self.heads(goal, size), &self.swarm);
        let (is_arrow, can_construct) = match goal.form() {
            Form::Arrow(..) => (true, false),
            Form::Data(_, stage, _) => (false, stage.base.is_none() || stage.hats > 0),
            Form::Var(_) => (false, false),
        };
        if !is_arrow && !can_construct && heads.is_empty() {
            return None;
        }
        let when = |holds: bool, weight: usize| if holds { weight } else { 0 };
        let calls = heads.iter().any(|it| matches!(self.context[it.0].role, Role::Function(_)));
        let takes_arguments = heads.iter().any(|it| it.1 > 0);
        let mut weights = [
            when(
                !heads.is_empty(),
                if size <= 2 || takes_arguments { swarm.head << usize::from(calls) } else { 1 },
            ),
            when(can_construct, swarm.constructor) + when(is_arrow, 1),
            when(is_arrow, 12),
            when(size > 5, swarm.case),
            when(size > 3, swarm.redex),
            when(size > 8, swarm.letrec),
            when(size > 6 && is_arrow, 3 * swarm.letrec),
        ];
        while let Some(rule) = self.choices.weighted(&weights) {
            weights[rule] = 0;
            let term = self.attempt(|this| match (rule, goal.form()) {
                (0, _) => this.apply_head(&heads, size),
                (1, _) => this.construct(goal, size),
                (2, Form::Arrow(from, to)) => {
                    this.bind(from, Role::Plain, |it| it.term(to, size.saturating_sub(1)))
                }
                (3, _) => this.analyse(goal, size),
                (4, _) => this.redex(goal, size),
                (5, _) => this.call_letrec(goal, size),
                (_, Form::Arrow(from, to)) => this.letrec(from, to, size),
                _ => None,
            });
            if term.is_some() {
                return term;
            }
        }
        None
    }

    /// Each variable that meets the goal after some arguments: its level, their number, and a weight.
    fn heads(&self, goal: &Type, size: usize) -> Vec<(usize, usize, usize)> {
        let mut heads = Vec::new();
        for (level, Entry { ty, role }) in self.context.iter().enumerate().rev().take(24) {
            let results = std::iter::successors(Some(ty), |ty| match ty.form() {
                Form::Arrow(_, to) => Some(to),
                _ => None,
            });
            for (count, _) in results.enumerate().filter(|(_, result)| is_subtype(result, goal)) {
                let weight = match role {
                    Role::Function(_) if !self.may_lie && !self.can_call(level, count) => 0,
                    Role::Function(_) if size > 0 => self.swarm.call,
                    _ if count > 0 && size == 0 => usize::from(matches!(role, Role::Component(_))),
                    _ if (count == 0) == (size <= 2) => 6,
                    _ => 2,
                };
                heads.extend((weight > 0).then_some((level, count, weight)));
            }
        }
        heads
    }

    fn apply_head(&mut self, heads: &[(usize, usize, usize)], size: usize) -> Option<Term> {
        let weights = Vec::from_iter(heads.iter().map(|head| head.2));
        let (level, count, _) = heads[self.choices.weighted(&weights)?];
        self.apply_variable(level, count, size)
    }

    /// The variable at this level, applied to this many arguments.
    pub fn apply_variable(&mut self, level: usize, count: usize, size: usize) -> Option<Term> {
        let Entry { ty, role } = self.context[level].clone();
        let mut term = self.variable(level);
        let sizes = self.split(size.saturating_sub(1 + count), count);
        if count == 0 && role == Role::Function(level) && !self.can_call(level, 0) && !self.lies(2)
        {
            return None;
        }
        for (index, (from, size)) in ty.uncurried().0.into_iter().zip(sizes).enumerate() {
            term = term.apply([match role {
                Role::Function(_) if index == 0 => self.smaller_argument(level, from, size)?,
                _ => self.term(from, size)?,
            }]);
        }
        Some(term)
    }

    /// A constructor, with all its arguments or, for a function type, with the first few.
    fn construct(&mut self, goal: &Type, size: usize) -> Option<Term> {
        let (missing, result) = goal.uncurried();
        let Form::Data(name, outer, parameters) = result.form() else { return None };
        let hats = if outer.base.is_some() { outer.hats.checked_sub(1)? } else { 0 };
        let (datatype, stage) = (self.signature.datatype(name)?, Stage { hats, ..outer.clone() });
        let weights = datatype.variants.iter().enumerate().map(|(index, variant)| match index {
            _ if variant.fields.len() < missing.len() => 0,
            0 => 1,
            _ => (size + missing.len()).saturating_sub(1).min(8),
        });
        let weights = Vec::from_iter(weights);
        let chosen = self.choices.weighted(&weights)?;
        [chosen, 0].into_iter().take(1 + chosen.min(1)).find_map(|index| {
            let variant = &datatype.variants[index];
            let fields = domain(datatype, variant, &stage, parameters);
            let (given, rest) = fields.split_at(fields.len().checked_sub(missing.len())?);
            if !missing.iter().zip(rest).all(|(from, field)| is_subtype(from, field)) {
                return None;
            }
            let sizes = self.split(size.saturating_sub(1 + given.len()), given.len());
            self.attempt(|this| {
                let arguments = given.iter().zip(sizes).map(|(ty, size)| this.term(ty, size));
                let arguments = arguments.collect::<Option<Vec<_>>>()?;
                Some(Term::from(Kind::Con(variant.constructor())).apply(arguments))
            })
        })
    }

    fn redex(&mut self, goal: &Type, size: usize) -> Option<Term> {
        let (ty, share) = (self.useful_type(), 1 + self.choices.below(size / 2));
        let argument = self.term(&ty, share)?;
        let rest = size.saturating_sub(2 + argument.size());
        Some(self.bind(&ty, Role::Plain, |this| this.term(goal, rest))?.apply([argument]))
    }

    /// A `case` on a variable with its arguments, or on any term.
    fn analyse(&mut self, goal: &Type, size: usize) -> Option<Term> {
        let weights =
            self.context.iter().map(|Entry { ty, role }| match (ty.uncurried().1.form(), role) {
                (Form::Data(..), Role::Plain | Role::Function(_)) => 3,
                (Form::Data(..), _) => 5,
                _ => 0,
            });
        let weights = Vec::from_iter(weights.chain([2]));
        let (level, share) = (self.choices.weighted(&weights)?, size / 4);
        let (scrutinee, ty, role) = match self.context.get(level).cloned() {
            Some(Entry { ty, role }) => {
                let (arguments, result) = ty.uncurried();
                (self.apply_variable(level, arguments.len(), share)?, result.clone(), role)
            }
            None => {
                let ty = self.useful_type().uncurried().1.clone();
                (self.term(&ty, share)?, ty, Role::Plain)
            }
        };
        self.branches(scrutinee, &ty, role, goal, size)
    }

    /// The `case` on a scrutinee of this type, whose head has this role.
    pub fn branches(
        &mut self,
        scrutinee: Term,
        ty: &Type,
        role: Role,
        goal: &Type,
        size: usize,
    ) -> Option<Term> {
        let Form::Data(name, outer, parameters) = ty.form() else { return None };
        let (datatype, stage) = (
            self.signature.datatype(name)?,
            Stage { hats: outer.hats.saturating_sub(1), ..outer.clone() },
        );
        let shares = Vec::from_iter(
            datatype.variants.iter().enumerate().map(|(index, _)| 1 + 4 * index.min(1)),
        );
        let (size, total) =
            (size.saturating_sub(1 + scrutinee.size()), shares.iter().sum::<usize>());
        let branches = datatype.variants.iter().zip(shares).map(|(variant, share)| {
            let (constructor, fields) =
                (variant.constructor(), domain(datatype, variant, &stage, parameters));
            let roles = (0..fields.len()).map(|index| match role {
                Role::Argument(owner) | Role::Component(owner)
                    if self.system == System::Hat && variant.fields[index].has_datatype(name)
                        || is_recursive_position(self.signature, &constructor, index) =>
                {
                    Role::Component(owner)
                }
                _ => Role::Plain,
            });
            let roles = Vec::from_iter(roles);
            Some((constructor, self.branch(&fields, &roles, goal, (size * share).div_ceil(total))?))
        });
        let branches = branches.collect::<Option<_>>()?;
        Some(Kind::Case(scrutinee, branches).into())
    }

    /// A function of the fields, which most often names them all.
    fn branch(
        &mut self,
        fields: &[Type],
        roles: &[Role],
        goal: &Type,
        size: usize,
    ) -> Option<Term> {
        if fields.is_empty() || self.choices.chance(1, 8) {
            return self.term(&Type::arrows(fields, goal.clone()), size);
        }
        let size = size.saturating_sub(1).max(2);
        self.bind(&fields[0], roles[0], |this| this.branch(&fields[1..], &roles[1..], goal, size))
    }
}
