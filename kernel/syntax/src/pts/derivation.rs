//! Derivations as data. Anyone can build one; the reference kernel says whether it is right.

use super::{Printer, System, Term};
use crate::{Line, outline};
use crate::{Name, deep};
use std::sync::Arc;

/// A context whose prefixes are shared between judgments. `==` ignores names.
#[derive(Clone, Debug, Default)]
pub struct Context(Option<Arc<Entry>>);

#[derive(Debug)]
struct Entry {
    rest: Context,
    name: Name,
    ty: Term,
}

impl Context {
    /// `self, name : ty`
    #[must_use]
    pub fn extended(&self, name: Name, ty: Term) -> Context {
        Context(Some(Arc::new(Entry { rest: self.clone(), name, ty })))
    }

    /// The context before the last declaration, and that declaration's type.
    #[inline]
    pub fn split(&self) -> Option<(&Context, &Term)> {
        self.0.as_ref().map(|entry| (&entry.rest, &entry.ty))
    }

    fn innermost_first(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.0.as_deref(), |entry| entry.rest.0.as_deref())
    }

    /// The names, outermost first.
    pub fn names(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.innermost_first().map(|entry| entry.name.clone()).collect();
        names.reverse();
        names
    }
}

impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        let (mut left, mut right) = (self, other);
        loop {
            match (&left.0, &right.0) {
                (None, None) => return true,
                (Some(one), Some(two)) if Arc::ptr_eq(one, two) => return true,
                (Some(one), Some(two)) if one.ty == two.ty => {
                    (left, right) = (&one.rest, &two.rest)
                }
                _ => return false,
            }
        }
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        let mut rest = self.rest.0.take();
        while let Some(mut entry) = rest.and_then(Arc::into_inner) {
            rest = entry.rest.0.take();
        }
    }
}

/// `context ⊢ term : ty`
#[derive(Clone, Debug, PartialEq)]
pub struct Judgment {
    /// The declarations in scope.
    pub context: Context,
    /// The subject.
    pub term: Term,
    /// Its type.
    pub ty: Term,
}

impl Judgment {
    /// The judgment on one line, with very large terms and long contexts cut short.
    pub fn show(&self, system: &System) -> String {
        const SHOWN: usize = 40;
        let entries: Vec<&Entry> = self.context.innermost_first().collect();
        let mut printer = Printer::new(system, []).abbreviated(400);
        let mut context = Vec::from_iter((entries.len() > SHOWN).then(|| "…".to_owned()));
        for (index, entry) in entries.iter().enumerate().rev() {
            context.extend(
                (index < SHOWN).then(|| format!("{} : {}", entry.name, printer.term(&entry.ty))),
            );
            printer.bind(entry.name.clone());
        }
        let line = format!(
            "{} ⊢ {} : {}",
            context.join(", "),
            printer.term(&self.term),
            printer.term(&self.ty)
        );
        line.trim_start().to_owned()
    }
}

/// The rules of Barthe 1999, Figure 1, and one for `let`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Rule {
    Axiom,
    Start,
    Weakening,
    Product,
    Application,
    Abstraction,
    Conversion,
    Let,
}

impl Rule {
    /// The name that the paper prints.
    pub fn name(self) -> &'static str {
        match self {
            Rule::Axiom => "axiom",
            Rule::Start => "start",
            Rule::Weakening => "weakening",
            Rule::Product => "product",
            Rule::Application => "application",
            Rule::Abstraction => "abstraction",
            Rule::Conversion => "conversion",
            Rule::Let => "let",
        }
    }
}

/// A tree of rule applications, in which subtrees may be shared. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Derivation(Arc<Step>);

#[derive(Debug)]
struct Step {
    rule: Rule,
    premises: [Option<Derivation>; 2],
    conclusion: Judgment,
    height: u32,
}

impl Derivation {
    /// The claim that `rule` gives `conclusion` from these premises, of which no rule has more than two.
    pub fn new(rule: Rule, premises: [Option<&Derivation>; 2], conclusion: Judgment) -> Self {
        let height =
            premises.iter().flatten().map(|premise| premise.0.height + 1).max().unwrap_or(0);
        Self(Arc::new(Step {
            rule,
            premises: premises.map(Option::<&Derivation>::cloned),
            conclusion,
            height,
        }))
    }

    /// The last rule.
    pub fn rule(&self) -> Rule {
        self.0.rule
    }

    /// The premises of the last rule, in the order that the paper prints them.
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = &Derivation> {
        self.0.premises.iter().flatten()
    }

    /// What is derived.
    #[inline]
    pub fn conclusion(&self) -> &Judgment {
        &self.0.conclusion
    }

    /// A number that only clones of this derivation have, for as long as one of them lives.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Every distinct step, each before its premises unless another step shares them.
    pub fn steps(&self) -> impl Iterator<Item = &Derivation> {
        let (mut pending, mut seen) = (vec![self], rustc_hash::FxHashSet::default());
        std::iter::from_fn(move || {
            let step = pending.pop()?;
            let unseen = |premise: &&Derivation| {
                Arc::strong_count(&premise.0) == 1 || seen.insert(premise.identity())
            };
            pending.extend(step.premises().rev().filter(unseen));
            Some(step)
        })
    }

    /// The tree from the root down, with each shared subtree in full only once.
    pub fn lines<'a>(&'a self, system: &'a System) -> impl Iterator<Item = Line> {
        let steps = outline(self, Self::identity, Self::premises);
        steps.map(|(step, depth, repeats)| Line {
            depth,
            rule: step.rule().name(),
            judgment: step.conclusion().show(system),
            repeats,
        })
    }
}

impl Drop for Step {
    fn drop(&mut self) {
        if self.height > 200 {
            deep(|| self.premises = [None, None]);
        }
    }
}
