//! The state of the generator: a context, and what may be used from it.

use super::heads::Head;
use super::naming::stems;
use super::swarm::{Mistake, Swarm};
use crate::{Choices, Rule};
use lemmafuzz_reference::lang::{Classifier, convertible, entries, expose, instantiate, shift};
use lemmafuzz_syntax::lang::{Context, Declaration, Entry, Sort, System, Term};
use lemmafuzz_syntax::{Fuel, Name, deep};

/// The nodes that a term may still take. Below zero, it takes only what it cannot do without.
pub(super) type Size = isize;

/// A term and its type.
pub(super) type Typed = (Term, Term);

/// The budget of one reduction. A type that needs more is not used.
pub(super) const STEPS: Fuel = Fuel::new(3_000);

/// How many rules are tried for one goal.
const MOST_RULES: usize = 4;

pub(super) struct Builder<'a, 'c> {
    pub system: &'a System,
    pub choices: &'a mut Choices<'c>,
    pub context: Context,
    pub heads: Vec<Head>,
    pub swarm: Swarm,
    /// The mistake of a near miss, until it is made.
    pub mistake: Option<Mistake>,
    /// The attempts that may still be made.
    work: usize,
    /// The most nodes of a type. Types hold copies of types, so a run of like choices makes them grow exponentially.
    largest: usize,
    /// Whether a type had more, which spoils the case.
    pub is_overgrown: bool,
    classifier: Classifier<'a>,
}

impl<'a, 'c> Builder<'a, 'c> {
    pub fn new(
        system: &'a System,
        choices: &'a mut Choices<'c>,
        swarm: Swarm,
        size: usize,
        mistake: Option<Mistake>,
    ) -> Self {
        Self {
            system,
            choices,
            context: Context::default(),
            heads: Vec::new(),
            swarm,
            mistake,
            work: 300 + 30 * size,
            largest: 2_000 + 50 * size,
            is_overgrown: false,
            classifier: Classifier::new(system),
        }
    }

    /// Whether to make this mistake now.
    pub fn makes(&mut self, mistake: Mistake, one_in: usize) -> bool {
        let is_made = self.mistake == Some(mistake) && self.choices.chance(1, one_in);
        self.mistake.take_if(|_| is_made).is_some()
    }

    /// Tries options, drawn by weight, until one succeeds. If one fails, a mistake that it made is still to be made.
    pub fn first_with<O: Copy, T>(
        &mut self,
        options: &mut [(usize, O)],
        mut build: impl FnMut(&mut Self, O) -> Option<T>,
    ) -> Option<T> {
        let mistake = self.mistake;
        for _ in 0..MOST_RULES {
            self.work = self.work.checked_sub(1)?;
            let chosen = self.choices.take(options)?;
            if let Some(result) = deep(|| build(self, chosen)) {
                return Some(result);
            }
            self.mistake = mistake;
        }
        None
    }

    /// The same for rules.
    pub fn first_of<T>(&mut self, rules: &mut [Rule<'_, Self, Option<T>>]) -> Option<T> {
        self.first_with(rules, |builder, rule| rule(builder))
    }

    /// Runs some code, and forgets the variables that it binds.
    pub fn scoped<T>(&mut self, code: impl FnOnce(&mut Self) -> T) -> T {
        let context = self.context.clone();
        let heads = self.heads.len();
        let result = code(self);
        self.classifier.truncate(context.depth() as usize);
        self.heads.truncate(heads);
        self.context = context;
        result
    }

    /// Adds a variable that terms do not use.
    pub fn hide(&mut self, entry: Entry) {
        let ty = self.measured(&entry.ty);
        self.classifier.push(ty);
        self.context = self.context.extended([entry]);
    }

    pub fn bind(&mut self, entry: Entry) {
        let ty = shift(&entry.ty, 1);
        self.hide(entry);
        self.offer(Term::Var(0), &ty);
    }

    pub fn declare(&mut self, declaration: &Declaration) {
        entries(declaration).into_iter().for_each(|entry| self.bind(entry));
    }

    /// Runs some code under a new variable of this type, whose name is returned with the result.
    pub fn under<T>(
        &mut self,
        ty: &Term,
        code: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<(Name, T)> {
        let name = self.name_for(ty);
        self.scoped(|builder| {
            builder.bind(Entry::assumed(&name, ty));
            Some((name, code(builder)?))
        })
    }

    pub fn star(&self) -> Term {
        Term::Sort(self.system.star())
    }

    /// The sort of a type. Precondition: it is one, or a top sort.
    pub fn sort(&mut self, ty: &Term) -> Option<Sort> {
        let ty = self.measured(ty);
        self.classifier.classify(ty).sort
    }

    /// The type, unless it is too large to look at. Then every later attempt fails.
    fn measured<'t>(&mut self, ty: &'t Term) -> &'t Term {
        if ty.size() <= self.largest {
            return ty;
        }
        self.work = 0;
        self.is_overgrown = true;
        &Term::Elided
    }

    pub fn expose(&self, ty: &Term) -> Option<Term> {
        expose(&self.context, ty, &mut { STEPS }).ok()
    }

    pub fn convertible(&self, left: &Term, right: &Term) -> bool {
        convertible(&self.context, left, right, &mut { STEPS }) == Ok(true)
    }

    pub fn instantiate(&self, body: &Term, value: &Term) -> Option<Term> {
        instantiate(body, value, &mut { STEPS }).ok()
    }

    /// One of the sorts that pass the test, most often `*`.
    pub fn pick_sort(&mut self, test: impl Fn(Sort) -> bool) -> Option<Sort> {
        let sorts = Vec::from_iter(self.system.pure().sorts().filter(|&sort| test(sort)));
        let star = self.system.star();
        self.choices.pick_by(&sorts, |&sort| if sort == star { 4 } else { 1 }).copied()
    }

    /// A part of the size, from a quarter to three quarters, which is taken out of it.
    pub fn split(&mut self, size: &mut Size) -> Size {
        let whole = (*size).max(0);
        let part = whole / 4 + self.choices.below(whole as usize / 2 + 1) as Size;
        *size -= part;
        if whole == 0 { *size } else { part }
    }

    /// The size of a type that goes with a term of this size.
    pub fn type_size(&mut self, size: Size) -> Size {
        size.min(1 + self.choices.below((size / 3).clamp(0, 8) as usize) as Size)
    }

    /// One of a few names, so that they are often reused.
    pub fn name(&mut self, names: &[&str]) -> Name {
        let name = Name::from(names[self.choices.below(names.len())]);
        let is_free = |name: &Name| self.system.pure().sort(name.as_str()).is_none();
        let others = (1..).map(|number| name.numbered(number));
        [name.clone()].into_iter().chain(others).find(is_free).unwrap_or(Name::ANONYMOUS)
    }

    pub fn name_for(&mut self, ty: &Term) -> Name {
        self.name(stems(ty))
    }
}

/// `∀name : domain. body`, written as an arrow where it can be.
pub(super) fn product(name: Name, domain: Term, body: Term) -> Term {
    Term::pi(if body.mentions(0..1) { name } else { Name::ANONYMOUS }, domain, body)
}
