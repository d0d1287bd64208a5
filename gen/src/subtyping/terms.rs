//! Terms of a given type, by running the rules backwards.

use super::signatures;
use crate::algebraic::{CANDIDATES, Role};
use crate::walk::Tree;
use crate::{Choices, Rule, when};

use lemmafuzz_reference::algebraic::stages::at_stage;

use lemmafuzz_reference::subtyping::signature::{built, domain, is_subtype};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{Binding, Form, Kind, Stage, Term, Type, Variable};
use lemmafuzz_syntax::subtyping::{Scope, System};

/// How far below zero the size may go before a goal is given up.
const OVERDRAFT: isize = -3;

/// A term that has the goal as a type once it is given arguments.
struct Head {
    term: Term,
    /// A component, and the types of its own arguments, that goes first.
    component: Option<(Term, Vec<Type>)>,
    arguments: Vec<Type>,
    weight: usize,
}

pub(super) struct Terms<'a, 'b> {
    pub choices: &'a mut Choices<'b>,
    scope: &'a Scope,
    locals: Vec<(Type, Role)>,
    /// How many of the locals were there at the start.
    given: usize,
    /// Terms over the given variables, each with a type.
    pub calls: Vec<(Term, Type)>,
    /// The free variables made so far, innermost first, if any may be made.
    pub assumed: Option<Vec<Type>>,
    /// Whether recursive calls are made with no regard for termination.
    pub reckless: bool,
    swarm: Swarm,
    /// The number of `letrec`s so far.
    groups: usize,
}

/// The weights of the rules, which vary from case to case.
#[derive(Clone, Copy)]
struct Swarm {
    head: usize,
    abstraction: usize,
    redex: usize,
    case: usize,
    letrec: usize,
    subsumption: usize,
    /// The weight of a recursive call on any argument. Only stages can make that stop, so in `cs` it is in few cases.
    any_call: usize,
}

impl<'a, 'b> Terms<'a, 'b> {
    pub fn new(choices: &'a mut Choices<'b>, scope: &'a Scope, given: &[Type]) -> Self {
        let swarm = Swarm {
            head: choices.one_of([6, 12, 18]),
            abstraction: choices.one_of([10, 20, 30]),
            redex: choices.one_of([1, 2, 3]),
            case: when(scope.system != System::Fun, choices.one_of([2, 4, 6])),
            letrec: when(!scope.system.has_functions(), choices.one_of([2, 4, 6])),
            subsumption: choices.one_of([0, 4, 12]),
            any_call: if scope.system == System::Hat {
                1
            } else {
                when(scope.system != System::Guard, choices.one_of([0, 0, 0, 0, 0, 4]))
            },
        };
        let locals = given.iter().map(|ty| (ty.clone(), Role::Plain)).collect();
        Self {
            choices,
            scope,
            locals,
            given: given.len(),
            calls: vec![],
            assumed: None,
            reckless: false,
            swarm,
            groups: 0,
        }
    }

    /// A type. In `cs-hat`, it may have free stage variables.
    pub fn ty(&mut self, depth: usize) -> Type {
        let ty = signatures::ty(self.choices, &self.scope.signature, depth, self.assumed.is_some());
        if self.scope.system != System::Hat || self.choices.chance(2, 3) {
            return ty;
        }
        let free = Stage::from(Variable::from("p"));
        ty.map_stages(|old, _| {
            self.choices.below(5).checked_sub(1).map_or(old, |it| free.plus(it as u64))
        })
    }

    fn variable(&self, level: usize) -> Term {
        Term::var((self.locals.len() - 1 - level) as u32)
    }

    /// The types of as few arguments as make the type fit the goal.
    fn fit(&self, mut ty: &Type, goal: &Type) -> Option<Vec<Type>> {
        let mut arguments = Vec::new();
        while !is_subtype(&self.scope.signature, ty, goal) {
            let Form::Arrow(from, to) = ty.form() else { return None };
            arguments.push(from.clone());
            ty = to;
        }
        Some(arguments)
    }

    fn heads(&mut self, goal: &Type) -> Vec<Head> {
        let (scope, mut heads) = (self.scope, Vec::new());
        let mut add =
            |term: &dyn Fn() -> Option<Term>, component, arguments: Option<Vec<Type>>, weight| {
                heads.extend(arguments.and_then(|arguments| {
                    Some(Head { term: term()?, component, arguments, weight })
                }));
            };
        let recent =
            || self.locals.iter().enumerate().skip(self.locals.len().saturating_sub(CANDIDATES));
        for (level, (ty, role)) in recent() {
            let term = &|| Some(self.variable(level));
            let (Role::Function(group), Form::Arrow(from, to)) = (role, ty.form()) else {
                add(
                    term,
                    None,
                    self.fit(ty, goal),
                    if level + 2 < self.locals.len() { 4 } else { 12 },
                );
                continue;
            };
            if self.reckless {
                add(term, None, self.fit(&ty.erased(), &goal.erased()), 6);
            } else if scope.system != System::Guard {
                add(term, None, self.fit(ty, goal), self.swarm.any_call);
            }
            for (level, (ty, _)) in recent().filter(|it| it.1.1 == Role::Component(*group)) {
                if let Some(arguments) = self.fit(ty, from) {
                    add(term, Some((self.variable(level), arguments)), self.fit(to, goal), 16);
                }
            }
        }
        for (ty, index) in self.assumed.iter().flatten().take(12).zip(self.locals.len() as u32..) {
            add(&|| Some(Term::var(index)), None, self.fit(ty, goal), 2);
        }
        let binders = (self.locals.len() - self.given) as u32;
        for (call, ty) in &self.calls {
            add(&|| Some(call.lifted(binders)), None, self.fit(ty, goal), 6);
        }
        let Form::Data(name, stage, parameters) = goal.uncurried().1.form() else { return heads };
        let signature = &scope.signature;
        let upper = signature.index(name).unwrap_or_default();
        let below = Stage { hats: stage.hats.saturating_sub(1), ..stage.clone() };
        for (index, datatype) in signature.datatypes().iter().enumerate() {
            if !signature.above()[index].has(upper) || index != upper && self.choices.chance(1, 2) {
                continue;
            }
            for variant in &datatype.variants {
                let fields = domain(signature, index, variant, &below, parameters);
                let ty = Type::arrows(&fields, built(scope, index, &below, parameters));
                add(
                    &|| Some(Kind::Con(variant.constructor()).into()),
                    None,
                    self.fit(&ty, goal),
                    3,
                );
            }
        }
        heads
    }

    /// The type with each datatype below its result in place of that result.
    fn subtypes(&self, ty: &Type) -> Vec<Type> {
        let signature = &self.scope.signature;
        match ty.form() {
            Form::Var(_) => Vec::new(),
            Form::Arrow(from, to) => {
                self.subtypes(to).into_iter().map(|to| Type::arrow(from.clone(), to)).collect()
            }
            Form::Data(name, stage, parameters) => {
                let upper = signature.index(name).unwrap_or_default();
                let all = signature.datatypes().iter().zip(signature.above());
                all.filter(|(lower, above)| lower.name != *name && above.has(upper))
                    .map(|(lower, _)| Type::data(&lower.name, stage.clone(), parameters.clone()))
                    .collect()
            }
        }
    }

    /// A term of the type, with about this many nodes.
    pub fn term(&mut self, goal: &Type, size: isize) -> Option<Term> {
        let swarm = self.swarm;
        let subtypes = if size >= 5 { self.subtypes(goal) } else { Vec::new() };
        let rules: [Rule<'_, Self, Option<Term>>; 6] = [
            // (sub) after a rule other than (var) and (cons), whose heads need only fit the goal.
            (when(!subtypes.is_empty(), swarm.subsumption), &|it| {
                let lower = it.choices.pick(&subtypes)?;
                it.term(lower, size)
            }),
            // A head gets rarer as the size grows, since its arguments seldom fill it.
            (swarm.head / (1 + size.clamp(0, 32) as usize / 8), &|it| it.applied(goal, size)),
            (when(matches!(goal.form(), Form::Arrow(..)), swarm.abstraction), &|it| {
                it.abstraction(goal, size)
            }),
            (when(size >= 4, swarm.redex), &|it| it.redex(goal, size)),
            (when(size >= 5, swarm.case), &|it| it.case(None, goal, size)),
            // Only a `letrec` can show that termination is ignored.
            (when(size >= 7, if self.reckless { 6 * swarm.letrec } else { swarm.letrec }), &|it| {
                it.recursion(goal, size)
            }),
        ];
        // After a failure only small terms are tried, so that failures do not multiply.
        self.choices.choose(&rules)?(self)
            .or_else(|| (size > 3).then(|| self.applied(goal, 3))?)
            .or_else(|| self.abstraction(goal, size.min(1)))
            .or_else(|| self.assume(goal))
    }

    fn applied(&mut self, goal: &Type, size: isize) -> Option<Term> {
        let mut heads = self.heads(goal);
        // A component's own arguments count too, or `f (x (f (x …)))` could go on for ever.
        let grows = |head: &Head| head.component.as_ref().is_some_and(|it| !it.1.is_empty());
        heads.retain(|head| size > OVERDRAFT || !grows(head));
        let has_leaf = heads.iter().any(|head| head.arguments.is_empty());
        let weights = heads.iter().map(|head| match head.arguments.is_empty() {
            true => head.weight,
            false if size > 2 => head.weight * (size as usize).min(6),
            false => {
                usize::from(!has_leaf && size > OVERDRAFT && (size > 0 || self.assumed.is_none()))
            }
        });
        let chosen = self.choices.weighted(weights)?;
        let Head { mut term, component, arguments, .. } = heads.swap_remove(chosen);
        if let Some((component, types)) = component {
            term = term.apply([component.apply(self.all(&types, size.min(1))?)]);
        }
        Some(term.apply(self.all(&arguments, size)?))
    }

    fn all(&mut self, types: &[Type], size: isize) -> Option<Vec<Term>> {
        let each = if size > 0 { (size - 1) / types.len().max(1) as isize } else { size - 1 };
        types.iter().map(|ty| self.term(ty, each - isize::from(each > 1))).collect()
    }

    fn assume(&mut self, goal: &Type) -> Option<Term> {
        let is_bound = |stage: &Stage| stage.base.as_ref().is_some_and(|it| it.number > 0);
        let escapes =
            goal.any(&mut |form| matches!(form, Form::Data(_, stage, _) if is_bound(stage)));
        let assumed = self.assumed.as_mut().filter(|_| !escapes)?;
        assumed.push(goal.clone());
        Some(Term::var((self.locals.len() + assumed.len() - 1) as u32))
    }

    /// `λx⃗. body`
    fn under(
        &mut self,
        binders: Vec<(Type, Role)>,
        body: impl FnOnce(&mut Self) -> Option<Term>,
    ) -> Option<Term> {
        let first = self.locals.len();
        self.locals.extend(binders);
        let (levels, body) = (first..self.locals.len(), body(self));
        self.locals.truncate(first);
        Some(levels.rfold(body?, |body, level| Term::lam(["x", "y", "z", "w"][level % 4], body)))
    }

    fn abstraction(&mut self, goal: &Type, size: isize) -> Option<Term> {
        let Form::Arrow(from, to) = goal.form() else { return None };
        self.under(vec![(from.clone(), Role::Plain)], |this| {
            this.term(to, size - isize::from(size > 0))
        })
    }

    fn redex(&mut self, goal: &Type, size: isize) -> Option<Term> {
        let ty = self.ty(1);
        let argument = self.term(&ty, size / 3)?;
        Some(
            self.abstraction(&Type::arrow(ty, goal.clone()), size - size / 3 - 1)?
                .apply([argument]),
        )
    }

    /// A `case` on the variable at this level, or else on a variable or a term.
    fn case(&mut self, level: Option<usize>, goal: &Type, mut size: isize) -> Option<Term> {
        let signature = &self.scope.signature;
        let is_data = |level: &usize| matches!(self.locals[*level].0.form(), Form::Data(..));
        let variables = Vec::from_iter((0..self.locals.len()).rev().take(8).filter(is_data));
        let level = level.or_else(|| {
            self.choices.chance(1, 2).then(|| self.choices.pick(&variables).copied())?
        });
        let (scrutinee, (ty, role)) = match level {
            Some(level) => (self.variable(level), self.locals[level].clone()),
            None => {
                let ty = signatures::data(self.choices, signature, 1, false);
                let head = self.choices.chance(1, 2).then(|| self.applied(&ty, 3 + size / 4));
                let scrutinee = head.flatten().or_else(|| self.term(&ty, 1 + size / 4))?;
                size -= size / 4;
                (scrutinee, (ty, Role::Plain))
            }
        };
        let Form::Data(name, stage, parameters) = ty.form() else { return None };
        let mut index = signature.index(name)?;
        if self.choices.chance(1, 4) {
            index = *self.choices.pick(&Vec::from_iter(signature.above()[index]))?;
        }
        let (variants, mut branches) = (&signature.datatypes()[index].variants, Vec::new());
        let below = Stage { hats: stage.hats.saturating_sub(1), ..stage.clone() };
        for variant in variants {
            let fields = domain(signature, index, variant, &below, parameters);
            let each = (size - 2) / variants.len() as isize;
            let binders = fields.iter().map(|field| match (role, field.uncurried().1.form()) {
                (Role::Argument(group) | Role::Component(group), Form::Data(name, ..))
                    if signature.same_stratum(index, name) =>
                {
                    (field.clone(), Role::Component(group))
                }
                _ => (field.clone(), Role::Plain),
            });
            let branch = match self.choices.chance(1, 8) {
                true => self.term(&Type::arrows(&fields, goal.clone()), each),
                false => self.under(binders.collect(), |this| this.term(goal, each)),
            };
            branches.push((variant.constructor(), branch?));
        }
        for other in
            signature.constructors().into_iter().filter(|_| self.scope.system == System::Def)
        {
            if signature.variant(index, &other.name).is_none() && self.choices.chance(1, 4) {
                let ty = self.ty(1);
                branches.extend(self.term(&ty, 3).map(|branch| (other, branch)));
            }
        }
        Some(Kind::Case(scrutinee, branches).into())
    }

    /// Some functions that call one another on components, one of them applied.
    fn recursion(&mut self, goal: &Type, size: isize) -> Option<Term> {
        let signature = &self.scope.signature;
        let is_staged = self.scope.system == System::Hat;
        self.groups += 1;
        let group = self.groups;
        let own = Variable { number: group, name: "i".into() };
        let at = |ty: &Type, stage: &Stage| match ty.form() {
            Form::Data(name, _, parameters) if is_staged => {
                Type::data(name, stage.clone(), parameters.clone())
            }
            _ => ty.clone(),
        };
        // (sub) after (rec): the functions may return less than the goal allows.
        let subtypes = self.subtypes(goal);
        let goal =
            self.choices.pick(&subtypes).filter(|_| self.choices.chance(2, 3)).unwrap_or(goal);
        // The result of a function that preserves size is at the stage of its argument.
        let (stage, result) = match goal.form() {
            Form::Data(_, stage, _) if self.choices.chance(1, 2) => {
                (stage.clone(), at(goal, &own.clone().into()))
            }
            _ => (Stage::INFINITY, goal.clone()),
        };
        let count = self.choices.choose(&[(4, 1), (3, 2), (1, 3)])?;
        let mut types = Vec::new();
        for _ in 0..count {
            let from = signatures::data(self.choices, signature, 1, false);
            let to = if types.is_empty() || self.choices.chance(3, 4) {
                result.clone()
            } else {
                self.ty(1)
            };
            types.push(Type::arrow(at(&from, &own.clone().into()), to));
        }
        let argument =
            self.term(&at_stage(types[0].uncurried().0[0], &own, &stage), 2 + size / 5)?;
        let first = self.locals.len();
        self.locals.extend(types.iter().map(|ty| (ty.clone(), Role::Function(group))));
        let bindings = types.iter().zip(["f", "g", "h"]).map(|(ty, name)| {
            let raised = at_stage(ty, &own, &Stage::from(own.clone()).plus(1));
            let Form::Arrow(from, to) = raised.form() else { return None };
            let size = (size - size / 5) / count as isize;
            let body = self.under(vec![(from.clone(), Role::Argument(group))], |this| {
                // A call on a component needs a `case`.
                let needs_case = is_staged || this.swarm.any_call == 0;
                match this.choices.chance(1, if needs_case { 6 } else { 2 }) {
                    true => this.term(to, size.clamp(4, 6)),
                    false => this.case(Some(this.locals.len() - 1), to, size.max(2)),
                }
            });
            Some(Binding { name: Name::fixed(name), annotation: None, body: body? })
        });
        let bindings: Option<_> = bindings.collect();
        self.locals.truncate(first);
        let mut bindings: Vec<Binding> = bindings?;
        // The same group, with the first function moved to another place.
        let chosen = self.choices.below(count);
        let (one, two) = (count as u32 - 1, (count - 1 - chosen) as u32);
        let swapped = |index| {
            if index == one {
                two
            } else if index == two {
                one
            } else {
                index
            }
        };
        for binding in bindings.iter_mut().filter(|_| chosen > 0) {
            binding.body = binding
                .body
                .map_free(|index, binders| Some(Term::var(swapped(index) + binders)))?;
        }
        bindings.swap(0, chosen);
        Some(Term::from(Kind::Rec(chosen, bindings)).apply([argument]))
    }
}
