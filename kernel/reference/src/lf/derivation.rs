//! Judgments, and the trees that derive them.

use super::Context;
use lemmafuzz_syntax::lf::{Class, Failure, Level, Tag, Term};
use lemmafuzz_syntax::{Line, deep, outline};
use rustc_hash::FxHashSet;
use std::fmt;
use std::rc::Rc;

/// `context ⊢ left : ty`, or `context ⊢ left ≡ right : ty`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Judgment {
    /// What is in scope.
    pub context: Context,
    /// The subject.
    pub left: Term,
    /// What it is equal to, in an equation.
    pub right: Option<Term>,
    /// Its classifier.
    pub ty: Term,
    /// Its syntactic category.
    pub level: Level,
}

impl Judgment {
    /// The right side. A typing counts as the equation of its subject with itself.
    pub fn other(&self) -> &Term {
        self.right.as_ref().unwrap_or(&self.left)
    }

    /// Whether the subject is a type or a kind, of either language.
    pub(super) fn is_classifier(&self) -> bool {
        matches!(self.ty.tag(), Tag::Type | Tag::Kind | Tag::Base | Tag::Box)
    }
}

impl fmt::Display for Judgment {
    /// The judgment on one line, with the last few variables and the constraints that are not solved.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.context.length().saturating_sub(12)..self.context.length();
        let entries = places.filter_map(|place| self.context.entry(place)).filter(|entry| {
            !matches!(entry.class, Class::Constant | Class::Datatype | Class::Constructor)
        });
        let entries = entries.map(|entry| format!("{} : {}", entry.name, entry.ty));
        let parts =
            Vec::from_iter(entries.chain(self.context.pending().iter().map(Term::to_string)));
        let space = if parts.is_empty() { "" } else { " " };
        write!(formatter, "{}{space}⊢ {}", parts.join(", "), self.left)?;
        self.right.iter().try_for_each(|right| write!(formatter, " ≡ {right}"))?;
        write!(formatter, " : {}", self.ty)
    }
}

/// A tree of rule applications, each of which has been checked. Cloning is cheap.
#[derive(Clone)]
pub struct Derivation(Rc<Step>);

struct Step {
    rule: &'static str,
    premises: smallvec::SmallVec<[Derivation; 3]>,
    conclusion: Judgment,
    height: u32,
}

impl std::ops::Deref for Derivation {
    type Target = Judgment;

    fn deref(&self) -> &Judgment {
        &self.0.conclusion
    }
}

impl Derivation {
    /// Only the rules call this.
    pub(super) fn new<'a>(
        rule: &'static str,
        premises: impl IntoIterator<Item = &'a Derivation>,
        conclusion: Judgment,
    ) -> Result<Self, Failure> {
        conclusion.context.spend(10)?;
        if conclusion.level == Level::Program && conclusion.right.is_some() {
            return Err(Failure::misapplied(rule));
        }
        let premises: smallvec::SmallVec<[Derivation; 3]> = premises.into_iter().cloned().collect();
        let height = premises.iter().map(|premise| premise.0.height + 1).max().unwrap_or(0);
        Ok(Self(Rc::new(Step { rule, premises, conclusion, height })))
    }

    /// The name of the last rule, without its level.
    pub fn rule(&self) -> &'static str {
        self.0.rule
    }

    /// Every distinct step.
    pub fn steps(&self) -> impl Iterator<Item = &Derivation> {
        let (mut pending, mut seen) = (vec![self], FxHashSet::default());
        std::iter::from_fn(move || {
            let step = pending.pop()?;
            pending
                .extend(step.0.premises.iter().rev().filter(|it| seen.insert(Rc::as_ptr(&it.0))));
            Some(step)
        })
    }

    /// The tree from the root down, with each shared subtree in full only once.
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let steps = outline(self, |step| Rc::as_ptr(&step.0).addr(), |step| step.0.premises.iter());
        steps.map(|(step, depth, repeats)| Line {
            depth,
            rule: step.rule(),
            judgment: step.to_string(),
            repeats,
        })
    }
}

impl Drop for Step {
    fn drop(&mut self) {
        if self.height > 100 {
            deep(|| self.premises.clear());
        }
    }
}
