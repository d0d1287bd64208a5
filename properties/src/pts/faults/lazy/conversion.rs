//! Conversion and subtyping of values.

use super::evaluation::{Closure, Definition, Form, Value, variable};
use super::{Checker, Mistake};
use lemmafuzz_campaign::heartbeat;
use lemmafuzz_syntax::{Name, deep};

/// The names, on the left and on the right, of the binders that a comparison has gone under.
type Opened = Vec<[Name; 2]>;

impl Checker<'_> {
    /// Whether a term of type `found` also has the type `expected`.
    pub(super) fn fits(&mut self, found: &Value, expected: &Value, opened: &mut Opened) -> bool {
        if !self.kernel.features.cumulative {
            return self.equal(found, expected, opened);
        }
        match (&*self.unfold(found), &*self.unfold(expected)) {
            (Form::Sort(low), Form::Sort(high)) => self.system.tower(*low).any(|it| it == *high),
            (Form::Pi(one), Form::Pi(two)) => {
                let mut domains = [self.domain(two), self.domain(one)];
                domains.rotate_left(usize::from(self.has(Mistake::CovariantDomains)));
                deep(|| {
                    self.fits(&domains[0], &domains[1], opened)
                        && self.bodies(one, two, opened, Self::fits)
                })
            }
            _ => self.equal(found, expected, opened),
        }
    }

    pub(super) fn equal(&mut self, left: &Value, right: &Value, opened: &mut Opened) -> bool {
        heartbeat();
        deep(|| match (&**left, &**right) {
            (Form::Folded(f, these), Form::Folded(g, those))
                if self.is_same_definition(f, g) && these.len() == those.len() =>
            {
                self.has(Mistake::DefinitionArgumentsIgnored)
                    || self.spines(these, those, opened)
                    || (!self.has(Mistake::DefinitionKeptFolded)
                        && self.unfolded(left, right, opened))
            }
            (Form::Folded(..), _) | (_, Form::Folded(..)) => self.unfolded(left, right, opened),
            (Form::Sort(one), Form::Sort(two)) => one == two,
            (Form::Stuck(i, these), Form::Stuck(j, those)) => {
                self.is_same_variable([*i, *j], opened) && self.spines(these, those, opened)
            }
            (Form::Pi(one), Form::Pi(two)) => {
                let domains = [self.domain(one), self.domain(two)];
                self.equal(&domains[0], &domains[1], opened) && self.closures(one, two, opened)
            }
            (Form::Lam(one), Form::Lam(two)) => self.closures(one, two, opened),
            // This is η on one side only, as in a kernel that has it in part.
            (Form::Lam(function), Form::Stuck(..)) if self.kernel.features.partial_eta => {
                let fresh = variable(self.environment.len() + opened.len());
                let sides = [self.apply(left, fresh.clone()), self.apply(right, fresh)];
                let names = [(); 2].map(|()| function.node.name.clone());
                self.under_names(names, sides, opened, Self::equal)
            }
            _ => false,
        })
    }

    fn unfolded(&mut self, left: &Value, right: &Value, opened: &mut Opened) -> bool {
        let (left, right) = (self.unfold(left), self.unfold(right));
        self.equal(&left, &right, opened)
    }

    fn spines(&mut self, these: &[Value], those: &[Value], opened: &mut Opened) -> bool {
        these.len() == those.len() && these.iter().zip(those).all(|(a, b)| self.equal(a, b, opened))
    }

    /// Two closures with one body and one environment are equal. The mistake compares only the environments' lengths.
    fn closures(&mut self, one: &Closure, two: &Closure, opened: &mut Opened) -> bool {
        let is_same_environment = self.has(Mistake::ClosuresComparedByBody)
            || std::rc::Rc::ptr_eq(&one.environment, &two.environment);
        let is_same_scope = one.environment.len() == two.environment.len();
        (is_same_environment && is_same_scope && one.node.body == two.node.body)
            || self.bodies(one, two, opened, Self::equal)
    }

    fn bodies(
        &mut self,
        one: &Closure,
        two: &Closure,
        opened: &mut Opened,
        relation: fn(&mut Self, &Value, &Value, &mut Opened) -> bool,
    ) -> bool {
        let fresh = variable(self.environment.len() + opened.len());
        let sides = [one, two].map(|closure| self.body(closure, fresh.clone()));
        self.under_names([one, two].map(|it| it.node.name.clone()), sides, opened, relation)
    }

    fn under_names(
        &mut self,
        names: [Name; 2],
        [left, right]: [Value; 2],
        opened: &mut Opened,
        relation: fn(&mut Self, &Value, &Value, &mut Opened) -> bool,
    ) -> bool {
        opened.push(names);
        let is_related = relation(self, &left, &right, opened);
        opened.pop();
        is_related
    }

    fn is_same_definition(&self, one: &Definition, two: &Definition) -> bool {
        one.serial == two.serial
            || (self.has(Mistake::DefinitionKnownByLevel) && one.level == two.level)
            || (self.has(Mistake::DefinitionKnownByName) && one.name == two.name)
    }

    /// Under the mistake, as in Morte, a bound variable is known by its name and by how many binders outside its own
    /// have that name.
    fn is_same_variable(&self, levels: [usize; 2], opened: &Opened) -> bool {
        let spelling = |side: usize| {
            let position = levels[side].checked_sub(self.environment.len())?;
            let name = &opened.get(position)?[side];
            Some((name, opened[..position].iter().filter(|names| names[side] == *name).count()))
        };
        levels[0] == levels[1]
            || (self.has(Mistake::BindersMatchedByName)
                && spelling(0).is_some_and(|left| Some(left) == spelling(1)))
    }
}
