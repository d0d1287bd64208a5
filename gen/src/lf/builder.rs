//! The state of one case under construction: what is in scope, and how more is declared.

use crate::{Choices, Rule};
use lemmafuzz_reference::lf::Context;
use lemmafuzz_syntax::lf::{Case, Class, Declaration, Failure, Tag, Term};
use lemmafuzz_syntax::{Name, OutOfFuel};
use std::collections::BTreeSet;

/// How many of the innermost variables a goal looks at. It looks at twice as many declarations.
const CANDIDATES: usize = 24;

/// The fuel that trying a rule costs, which bounds the depth and the number of attempts.
pub(super) const RULE_WORK: u64 = 20;

/// This attempt has come to nothing.
pub(super) struct GaveUp;

impl From<OutOfFuel> for GaveUp {
    fn from(_: OutOfFuel) -> Self {
        GaveUp
    }
}

impl From<Failure> for GaveUp {
    fn from(_: Failure) -> Self {
        GaveUp
    }
}

pub(super) type Built<T = Term> = Result<T, GaveUp>;

/// The one mistake that the generator makes in a near miss.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mistake {
    /// An object or a program has any type.
    Goal,
    /// A disguise is another term of the same type.
    Disguise,
    /// The last equation of a problem is between any two terms.
    Unsolvable,
    /// A package is projected, or its witness escapes from an unpacking.
    Witness,
    /// A branch's constraints stay in force in the next.
    Leak,
    /// A branch that can be reached is ill typed.
    Reachable,
}

/// Weights that vary from case to case. A feature with weight zero is left out.
#[derive(Clone, Copy, Default)]
pub(super) struct Swarm {
    pub sums: usize,
    pub units: usize,
    pub metas: usize,
    pub variables: usize,
    pub definitions: usize,
    pub eta: usize,
    pub redexes: usize,
    /// Whether metavariables may have contexts.
    pub contexts: bool,
    /// Whether a `case` may lack a branch that can be reached.
    pub partial: bool,
}

pub(super) struct Builder<'a, 'b> {
    pub choices: &'a mut Choices<'b>,
    pub swarm: Swarm,
    /// Everything that has ever been in scope, so that no place is used twice.
    pub context: Context,
    /// What the case may declare, in order of place.
    pub globals: Vec<Term>,
    /// The variables of the binders around the current subterm.
    pub locals: Vec<Term>,
    /// The last class of declaration that the current subterm may mention.
    pub ceiling: Class,
    /// How many more detours [`disguise`](Self::disguise) may add.
    pub detours: usize,
    /// The mistake of a near miss, until it is made.
    pub mistake: Option<Mistake>,
    /// Whether an instance is being built, whose own assumptions get none.
    in_instance: bool,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(
        choices: &'a mut Choices<'b>,
        swarm: Swarm,
        size: usize,
        mistake: Option<Mistake>,
    ) -> Self {
        Self {
            choices,
            swarm,
            context: Context::new(super::fuel_for(size)),
            globals: Vec::new(),
            locals: Vec::new(),
            ceiling: Class::Value,
            detours: 1 + size / 12,
            mistake,
            in_instance: false,
        }
    }

    /// One of the options, drawn by weight.
    pub fn among<T: Clone>(&mut self, options: &[(usize, T)]) -> Built<T> {
        self.choices.choose(options).ok_or(GaveUp)
    }

    /// Runs one of the rules, drawn by weight.
    pub fn one_of<T>(&mut self, rules: &[Rule<'_, Self, Built<T>>]) -> Built<T> {
        let rule = self.among(rules)?;
        lemmafuzz_syntax::deep(|| rule(self))
    }

    /// Whether to make this mistake now.
    pub fn makes(&mut self, mistake: Mistake, one_in: usize) -> bool {
        let is_made =
            self.mistake == Some(mistake) && !self.in_instance && self.choices.chance(1, one_in);
        self.mistake.take_if(|_| is_made).is_some()
    }

    /// A budget in two parts.
    pub fn split(&mut self, budget: i32) -> (i32, i32) {
        let first = self.choices.below(budget.max(0) as usize) as i32;
        (first, budget - 1 - first)
    }

    /// One of a few names, so that they often clash.
    pub fn name(&mut self, names: &'static str) -> Name {
        let at = self.choices.below(names.len());
        Name::fixed(&names[at..=at])
    }

    /// The classifier of a name, under its parameters.
    pub fn declared(&self, head: &Term) -> Term {
        self.context.declared(head).cloned().unwrap_or(Tag::Omitted.into())
    }

    /// The latest names in scope that pass the test, the latest first.
    pub fn visible(&self, test: impl Fn(&Term, &Term) -> bool) -> Vec<Term> {
        let allowed =
            |head: &&Term| matches!(head.tag(), Tag::Free(class, _) if class <= self.ceiling);
        let globals = self.globals.iter().rev().take(2 * CANDIDATES).filter(allowed);
        let all = self.locals.iter().rev().take(CANDIDATES).chain(globals);
        all.filter(|head| self.context.declared(head).is_some_and(|ty| test(head, ty)))
            .cloned()
            .collect()
    }

    /// One of some names, more often an early one.
    pub fn pick_early(&mut self, names: &[Term]) -> Option<Term> {
        let index = self.choices.below(names.len()).min(self.choices.below(2 * names.len()));
        names.get(index).cloned()
    }

    pub fn is_global(&self, head: &Term) -> bool {
        self.globals.binary_search_by_key(&head.place(), Term::place).is_ok()
    }

    /// Whether the term mentions only what is in scope. The solver's own metavariables are not.
    pub fn is_visible(&self, term: &Term) -> bool {
        let is_local = |head: &Term| self.locals.iter().any(|local| local.tag() == head.tag());
        term.subterms().all(|it| it.place().is_none() || self.is_global(it) || is_local(it))
    }

    /// Builds something with these variables in scope.
    pub fn under<T>(
        &mut self,
        variables: &[Term],
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<T> {
        let outer = self.locals.len();
        self.locals.extend_from_slice(variables);
        let built = lemmafuzz_syntax::deep(|| build(self));
        self.locals.truncate(outer);
        built
    }

    /// A variable that is not yet in scope. An LF variable that a program or a constructor binds is a metavariable.
    pub fn variable(&mut self, domain: &Term, is_meta: bool) -> Term {
        let (class, names) = match Class::of_variable(domain) {
            Class::TypeVariable => (Class::TypeVariable, "tr"),
            Class::Variable if is_meta => (Class::Meta, "wuv"),
            class => (class, "xyz"),
        };
        let name = self.name(names);
        self.context.assume(class, &name, domain)
    }

    /// A binder with this tag and domain, over a body that is built for its variable.
    pub fn binder(
        &mut self,
        tag: Tag,
        domain: &Term,
        body: impl FnOnce(&mut Self, &Term) -> Built,
    ) -> Built {
        let variable = self.variable(domain, false);
        let body = self.under(std::slice::from_ref(&variable), |this| body(this, &variable))?;
        Ok(self.context.bind(tag, &variable, Some(domain), &body)?)
    }

    pub fn declare(&mut self, entry: Declaration) -> Term {
        let head = self.context.push(entry);
        self.globals.push(head.clone());
        head
    }

    /// A classifier that is well formed without the constraints in force.
    fn unconstrained(&self, ty: &Term) -> Built {
        if self.context.assignments() == 0 {
            return Ok(ty.clone());
        }
        let ty = self.context.normal(ty)?;
        let is_indexed = |it: &Term| self.declared(it).subterms().any(|it| it.is(Class::Meta));
        let is_safe = self.is_visible(&ty)
            && !ty.subterms().any(|it| it.is(Class::Meta) && self.is_global(it) && is_indexed(it));
        if is_safe { Ok(ty) } else { Err(GaveUp) }
    }

    /// Declares something that meets the goal once it is applied to the local variables that the goal mentions. A
    /// constant becomes a metavariable if the goal mentions one.
    /// `extra` are more variables for it to take, and `value` is its definition or its instance.
    pub fn assume(
        &mut self,
        mut class: Class,
        goal: &Term,
        extra: &[Term],
        value: Option<&Term>,
    ) -> Built {
        let goal = self.unconstrained(goal)?;
        let (mut pending, mut needed) = (vec![goal.clone()], Vec::<(Term, Term)>::new());
        pending.extend(extra.iter().chain(value).cloned());
        while let Some(term) = pending.pop() {
            for head in term.subterms().filter(|it| it.place().is_some()) {
                if self.is_global(head) && (!head.is(Class::Variable) || class == Class::Variable) {
                    class = if head.is(Class::Meta) { class.max(Class::Meta) } else { class };
                } else if needed.iter().all(|(known, _)| known != head) {
                    let ty = self.unconstrained(&self.declared(head))?;
                    if class > Class::Variable
                        || ty.ending() == Tag::Type
                        || !head.children().is_empty()
                    {
                        return Err(GaveUp);
                    }
                    pending.push(ty.clone());
                    needed.push((head.clone(), ty));
                }
            }
        }
        needed.sort_by_key(|(head, _)| head.place());
        for at in 1..needed.len() {
            if needed[at - 1].0.place().is_some_and(|place| !needed[at].1.uses(place))
                && self.choices.chance(1, 4)
            {
                needed.swap(at - 1, at);
            }
        }
        self.close(class, &goal, &needed, value)
    }

    fn close(
        &mut self,
        class: Class,
        goal: &Term,
        needed: &[(Term, Term)],
        value: Option<&Term>,
    ) -> Built {
        let variables = Vec::from_iter(needed.iter().map(|(variable, _)| variable.clone()));
        let has_context = class == Class::Meta && self.swarm.contexts;
        let given =
            if has_context { needed.len() - self.choices.below(needed.len() + 1) / 2 } else { 0 };
        let mut value = match value {
            None if class != Class::Constant && !self.in_instance => {
                self.instance(class, goal, &variables).ok()
            }
            _ => value.cloned(),
        };
        let mut ty = goal.clone();
        for (at, (variable, domain)) in needed.iter().enumerate().rev() {
            ty = self.context.bind(
                if at < given { Tag::Given } else { Tag::Pi },
                variable,
                Some(domain),
                &ty,
            )?;
            if let Some(body) = value.as_mut().filter(|_| at >= given) {
                *body = self.context.bind(Tag::Lam, variable, Some(domain), body)?;
            }
        }
        let name = self.name(match (class, ty.ending() == Tag::Type) {
            (Class::Constant, true) => "ap",
            (Class::Constant, false) => "cdk",
            (Class::Meta, true) => "b",
            (Class::Meta, false) => "uv",
            (Class::TypeVariable, _) => "tr",
            _ => "xyz",
        });
        let mut entry = Declaration::new(class, name, ty);
        let value =
            value.map(|it| self.context.generalise(&it, &variables[..given])).transpose()?;
        *(if class == Class::Constant { &mut entry.definition } else { &mut entry.instance }) =
            value;
        let head = self.declare(entry).with(variables[..given].iter().cloned());
        Ok(variables[given..].iter().fold(head, |head, variable| Term::app(&head, variable)))
    }

    /// A term that a declaration of this class could be replaced by, with only these variables in scope.
    fn instance(&mut self, class: Class, goal: &Term, variables: &[Term]) -> Built {
        let locals = std::mem::replace(&mut self.locals, variables.to_vec());
        let ceiling = self.ceiling;
        self.ceiling = class.min(ceiling);
        self.in_instance = true;
        let built = match class {
            Class::Value => self.program(goal, 1),
            _ => self.inhabitant(goal, 2),
        };
        self.locals = locals;
        self.ceiling = ceiling;
        self.in_instance = false;
        built
    }

    /// The question with the declarations that it needs, unless it mentions something out of scope.
    pub fn finish(self, question: &Term) -> Option<Case> {
        let entry =
            |head: &Term| self.context.entry(head.place()?).filter(|_| self.is_global(head));
        let case = needed(question, entry, |head| self.context.constructors(head));
        case.is_grammatical().then_some(case)
    }
}

/// The question with just the declarations that it leads to, and the constructors of those that are datatypes.
pub(super) fn needed<'a>(
    question: &Term,
    entry: impl Fn(&Term) -> Option<&'a Declaration>,
    constructors: impl Fn(&Term) -> Vec<Term>,
) -> Case {
    let (mut pending, mut places, mut found) =
        (vec![question.clone()], BTreeSet::new(), Vec::new());
    while let Some(term) = pending.pop() {
        for head in term.subterms() {
            let Some(place) = head.place().filter(|&place| places.insert(place)) else { continue };
            let Some(entry) = entry(head) else { continue };
            pending.extend(entry.parts().cloned().chain(constructors(head)));
            found.push((place, entry.clone()));
        }
    }
    found.sort_by_key(|(place, _)| *place);
    Case::arranged(found, question)
}
