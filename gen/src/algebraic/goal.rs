//! Terms of a given type, by running the rules backwards.

use super::builder::{Builder, Entry, Role};
use super::{Cases, Mistake, Recursion, changed_stage, predecessor};
use crate::when;
use lemmafuzz_syntax::algebraic::{Form, Kind, Term, Type};

/// How many of the innermost variables a goal looks at.
const CANDIDATES: usize = 24;

/// The least size for a call of a new recursive function.
const ROOM_FOR_CALL: usize = 9;

/// A variable that meets a goal after some arguments.
#[derive(Clone, Copy)]
struct Head {
    level: usize,
    arguments: usize,
    weight: usize,
}

impl Builder<'_, '_> {
    /// A term with its type. It calls a new recursive function in `calls` cases out of four, if it can.
    pub fn claim(&mut self, size: usize, calls: usize) -> Option<(Term, Type)> {
        (0..3).find_map(|_| {
            let ty = self.staged_type();
            let can_call = self.forms.recursion != Recursion::Absent && size >= ROOM_FOR_CALL;
            let term = match can_call && self.choices.chance(calls, 4) {
                true => self.attempt(|it| it.call_letrec(&ty, size)),
                false => self.attempt(|it| it.term(&ty, size)),
            };
            Some((term?, ty))
        })
    }

    /// A term of this type.
    pub fn term(&mut self, goal: &Type, size: usize) -> Option<Term> {
        self.work = self.work.checked_sub(1)?;
        let is_finite =
            &mut |form: &Form| matches!(form, Form::Data(_, stage, _) if stage.base.is_some());
        if self.mistake.is_some() && goal.any(is_finite) && self.makes(Mistake::Stage) {
            let goal = changed_stage(self.choices, goal, &[]);
            return self.term(&goal, size);
        }
        let heads = self.heads(goal, size);
        let arrow = if let Form::Arrow(from, to) = goal.form() { Some((from, to)) } else { None };
        let can_construct = matches!(goal.form(), Form::Data(_, stage, _) if stage.base.is_none() || stage.hats > 0);
        if arrow.is_none() && !can_construct && heads.is_empty() {
            return None;
        }
        let (swarm, subtypes) = (self.swarm, self.subtypes(goal));
        let letrec = when(self.forms.recursion != Recursion::Absent, swarm.letrec);
        let recurses =
            heads.iter().any(|head| matches!(self.context[head.level].role, Role::Function(_)));
        // A variable alone would waste a large size.
        let fills_size = size <= 2 || heads.iter().any(|head| head.arguments > 0);
        let head = if recurses {
            2 * swarm.head
        } else if fills_size {
            swarm.head
        } else {
            1
        };
        self.first_of(&mut [
            (when(!heads.is_empty(), head), &|it| it.apply_head(&heads, size)),
            (when(can_construct, swarm.constructor) + when(arrow.is_some(), 1), &|it| {
                it.construct(goal, size)
            }),
            (when(arrow.is_some(), 12), &|it| {
                it.bind(arrow?.0, Role::Plain, |it| it.term(arrow?.1, size.saturating_sub(1)))
            }),
            (when(!subtypes.is_empty(), swarm.subsumption), &|it| {
                let lower = it.choices.pick(&subtypes)?;
                it.term(lower, size)
            }),
            (when(size > 5 && self.forms.cases != Cases::Absent, swarm.case), &|it| {
                it.analyse(goal, size)
            }),
            (when(size > 3, swarm.redex), &|it| it.redex(goal, size)),
            (when(size >= ROOM_FOR_CALL, letrec), &|it| it.call_letrec(goal, size)),
            (when(size > 6 && arrow.is_some(), 3 * letrec), &|it| {
                it.letrec(arrow?.0, arrow?.1, size)
            }),
        ])
    }

    fn heads(&self, goal: &Type, size: usize) -> Vec<Head> {
        let mut heads = Vec::new();
        for (level, Entry { ty, role }) in self.context.iter().enumerate().rev().take(CANDIDATES) {
            let results = std::iter::successors(Some(ty), |ty| match ty.form() {
                Form::Arrow(_, to) => Some(to),
                _ => None,
            });
            let fitting = results.enumerate().filter(|(_, it)| self.rules.is_subtype(it, goal));
            for (count, _) in fitting {
                let weight = match role {
                    Role::Function(_) if !self.can_call(level, count) => {
                        let needed = if count == 0 { Mistake::Escape } else { Mistake::Argument };
                        when(self.mistake == Some(needed), self.swarm.call)
                    }
                    Role::Function(_) if size > 0 => self.swarm.call,
                    _ if count > 0 && size == 0 => usize::from(matches!(role, Role::Component(_))),
                    _ if (count == 0) == (size <= 2) => 6,
                    _ => 2,
                };
                heads.extend((weight > 0).then_some(Head { level, arguments: count, weight }));
            }
        }
        heads
    }

    fn apply_head(&mut self, heads: &[Head], size: usize) -> Option<Term> {
        let head = self.choices.pick_by(heads, |head| head.weight)?;
        self.apply_variable(head.level, head.arguments, size)
    }

    /// The variable at this level, applied to this many arguments.
    pub fn apply_variable(&mut self, level: usize, count: usize, size: usize) -> Option<Term> {
        let Entry { ty, role } = self.context[level].clone();
        let mut term = self.variable(level);
        let sizes = self.split(size.saturating_sub(1 + count), count);
        if count == 0
            && matches!(role, Role::Function(_))
            && !self.can_call(level, 0)
            && !self.makes(Mistake::Escape)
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
        if outer.base.is_some() && outer.hats == 0 {
            return None;
        }
        let (rules, datatype) = (self.rules, self.datatype(name)?);
        // A constructor that is not recursive is the one for a small size, and the one to fall back on.
        let base = datatype.variants.iter().position(|variant| {
            !(0..variant.fields.len()).any(|field| rules.is_recursive(datatype, variant, field))
        });
        let weights = datatype.variants.iter().enumerate().map(|(index, variant)| match base {
            _ if variant.fields.len() < missing.len() => 0,
            Some(base) if base == index => 1,
            _ => (size + missing.len()).saturating_sub(1).min(8),
        });
        let chosen = self.choices.weighted(weights)?;
        [chosen].into_iter().chain(base.filter(|&base| base != chosen)).find_map(|index| {
            let variant = &datatype.variants[index];
            let fields = rules.fields(datatype, variant, &predecessor(outer), parameters);
            let (given, rest) = fields.split_at(fields.len().checked_sub(missing.len())?);
            if !missing.iter().zip(rest).all(|(from, field)| rules.is_subtype(from, field)) {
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
        let ty = self.useful_type();
        let share = 1 + self.choices.below(size / 2);
        let argument = self.term(&ty, share)?;
        let rest = size.saturating_sub(2 + argument.size());
        Some(self.bind(&ty, Role::Plain, |this| this.term(goal, rest))?.apply([argument]))
    }

    /// A `case` on a variable with its arguments, or on any term.
    pub(super) fn analyse(&mut self, goal: &Type, size: usize) -> Option<Term> {
        let weights =
            self.context.iter().map(|Entry { ty, role }| match (ty.uncurried().1.form(), role) {
                (Form::Data(..), Role::Plain | Role::Function(_)) => 3,
                (Form::Data(..), _) => 5,
                _ => 0,
            });
        // The level after the last stands for any term.
        let level = self.choices.weighted(weights.chain([2]))?;
        let share = size / 4;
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
    pub(super) fn branches(
        &mut self,
        scrutinee: Term,
        ty: &Type,
        role: Role,
        goal: &Type,
        size: usize,
    ) -> Option<Term> {
        let Form::Data(name, outer, parameters) = ty.form() else { return None };
        let (rules, own) = (self.rules, self.datatype(name)?);
        // By (sub), the branches may be those of a datatype above.
        let above = Vec::from_iter(rules.datatypes().iter().filter(|it| rules.is_below(own, it)));
        let upper = self.choices.pick(&above).filter(|_| self.choices.chance(1, 4));
        let datatype = upper.copied().unwrap_or(own);
        // A base case gets a small share.
        let shares = datatype.variants.iter().map(|it| if it.fields.is_empty() { 1 } else { 5 });
        let total: usize = shares.clone().sum();
        let size = size.saturating_sub(1 + scrutinee.size());
        let branches = datatype.variants.iter().zip(shares).map(|(variant, share)| {
            let fields = rules.fields(datatype, variant, &predecessor(outer), parameters);
            let roles = Vec::from_iter((0..fields.len()).map(|field| match role {
                Role::Argument(owner) | Role::Component(owner)
                    if rules.is_recursive(datatype, variant, field) =>
                {
                    Role::Component(owner)
                }
                _ => Role::Plain,
            }));
            let branch = self.branch(&fields, &roles, goal, (size * share).div_ceil(total))?;
            Some((variant.constructor(), branch))
        });
        let mut branches = branches.collect::<Option<Vec<_>>>()?;
        let others = rules.datatypes().iter().flat_map(|it| &it.variants);
        for other in others.filter(|_| rules.forms().cases == Cases::Surplus) {
            let is_new = branches.iter().all(|(head, _)| head.name != other.name);
            if is_new && self.choices.chance(1, 6) {
                let ty = self.random_type(1);
                let branch = self.attempt(|it| it.term(&ty, 3));
                branches.extend(branch.map(|branch| (other.constructor(), branch)));
            }
        }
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
