//! Derivations as data. Anyone can build one; a reference kernel says whether it is right.

use crate::{deep, outline};
use std::sync::Arc;

/// A derivation of at most this height is too shallow to overflow the stack.
const SHALLOW: u32 = 100;

/// A tree of rule applications, in which subtrees may be shared. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Derivation<Rule, Judgment>(Arc<Step<Rule, Judgment>>);

#[derive(Debug)]
struct Step<Rule, Judgment> {
    rule: Rule,
    premises: Vec<Derivation<Rule, Judgment>>,
    conclusion: Judgment,
    height: u32,
}

impl<Rule: Copy, Judgment> Derivation<Rule, Judgment> {
    /// The claim that `rule` gives `conclusion` from these premises.
    pub fn new(rule: Rule, premises: Vec<Self>, conclusion: Judgment) -> Self {
        let height = premises.iter().fold(0, |height, it| height.max(it.0.height + 1));
        Self(Arc::new(Step { rule, premises, conclusion, height }))
    }

    /// The last rule.
    pub fn rule(&self) -> Rule {
        self.0.rule
    }

    /// Its premises, in the paper's order.
    pub fn premises(&self) -> &[Self] {
        &self.0.premises
    }

    /// What is derived.
    pub fn conclusion(&self) -> &Judgment {
        &self.0.conclusion
    }

    /// A number that only clones of this derivation have, while one of them lives.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn outline(&self) -> impl Iterator<Item = (&Self, usize, Option<usize>)> {
        outline(self, Self::identity, |step| step.premises().iter())
    }

    /// Every step. One that is shared comes only once, unless it has no premises.
    pub fn steps(&self) -> impl Iterator<Item = &Self> {
        self.outline().filter(|(.., repeats)| repeats.is_none()).map(|(step, ..)| step)
    }
}

impl<Rule, Judgment> Drop for Step<Rule, Judgment> {
    fn drop(&mut self) {
        if self.height > SHALLOW {
            deep(|| self.premises.clear());
        }
    }
}
