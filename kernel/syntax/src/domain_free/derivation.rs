//! Derivations as data. Anyone can build one; the reference kernel says whether it is right.

use super::{Declaration, Printer, Term};
use crate::Line;
use crate::{Name, deep};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A list of declarations whose prefixes are shared between judgments. `==` ignores names.
#[derive(Clone, Debug, Default)]
pub struct Context(Option<Arc<(Context, Declaration)>>);

impl Context {
    /// This context and then one more declaration.
    #[must_use]
    pub fn extended(&self, last: Declaration) -> Context {
        Context(Some(Arc::new((self.clone(), last))))
    }

    /// The context before the last declaration, and that declaration.
    pub fn split(&self) -> Option<&(Context, Declaration)> {
        self.0.as_deref()
    }

    /// The declarations in the order of their indices: innermost first.
    pub fn entries(&self) -> impl Iterator<Item = &Declaration> {
        std::iter::successors(self.split(), |(rest, _)| rest.split()).map(|(_, entry)| entry)
    }

    /// The names, outermost first.
    pub fn names(&self) -> Vec<Name> {
        let entries: Vec<_> = self.entries().collect();
        entries.into_iter().rev().map(|entry| entry.name.clone()).collect()
    }
}

impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        match (self.split(), other.split()) {
            (Some(left), Some(right)) => {
                std::ptr::eq(left, right) || (left.1 == right.1 && deep(|| left.0 == right.0))
            }
            (left, right) => left.is_none() && right.is_none(),
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        while let Some((mut rest, _)) = self.0.take().and_then(Arc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}

/// The rules of Abel and Altenkirch, Section 2, and one for the declarations of their Section 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Rule {
    EmptyContext,
    ExtendedContext,
    DefinedContext,
    TypeFormation,
    FunctionFormation,
    Hypothesis,
    FunctionIntroduction,
    FunctionElimination,
    Conversion,
}

impl Rule {
    /// Every rule's name, as the paper prints it. It has no name for `CXT-DEF`.
    pub const NAMES: [&str; 9] =
        ["CXT-EMPTY", "CXT-EXT", "CXT-DEF", "TYPE-F", "FUN-F", "HYP", "FUN-I", "FUN-E", "CONV"];

    /// This rule's name.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// `term : ty`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Typing {
    /// The subject.
    pub term: Term,
    /// Its type.
    pub ty: Term,
}

/// A derivation of `Γ ⊢ t : A` or of `Γ ⊢ ok`, in which subtrees may be shared. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Derivation(Arc<Step>);

#[derive(Debug)]
struct Step {
    rule: Rule,
    premises: Vec<Derivation>,
    context: Context,
    typing: Option<Typing>,
}

impl Derivation {
    /// The claim that `rule` gives `context ⊢ typing` from these premises, or with no typing, `context ⊢ ok`.
    pub fn new(
        rule: Rule,
        premises: Vec<Derivation>,
        context: Context,
        typing: Option<Typing>,
    ) -> Self {
        Self(Arc::new(Step { rule, premises, context, typing }))
    }

    /// The last rule.
    pub fn rule(&self) -> Rule {
        self.0.rule
    }

    /// The premises of the last rule, in the paper's order.
    pub fn premises(&self) -> &[Derivation] {
        &self.0.premises
    }

    /// The context of the conclusion.
    pub fn context(&self) -> &Context {
        &self.0.context
    }

    /// The rest of the conclusion, unless that is `ok`.
    pub fn typing(&self) -> Option<&Typing> {
        self.0.typing.as_ref()
    }

    /// A number that only clones of this derivation have, while one of them lives.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The steps from the root down, each with its depth. A shared step comes again without its premises, and with
    /// the position at which it first came.
    pub fn steps(&self) -> impl Iterator<Item = (&Derivation, usize, Option<usize>)> {
        let (mut pending, mut first) = (vec![(self, 0)], FxHashMap::default());
        (0..).map_while(move |position| {
            let (step, depth) = pending.pop()?;
            let earlier = Some(*first.entry(step.identity()).or_insert(position));
            let earlier = earlier.filter(|&earlier| earlier < position);
            if earlier.is_none() {
                pending.extend(step.premises().iter().rev().map(|premise| (premise, depth + 1)));
            }
            Some((step, depth, earlier))
        })
    }

    /// The [`steps`](Self::steps) as text.
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        self.steps().map(|(step, depth, earlier)| Line {
            depth,
            rule: step.rule().name(),
            judgment: step.conclusion(),
            repeats: earlier.filter(|_| !step.premises().is_empty()),
        })
    }

    /// The conclusion on one line. Of the context it shows the last names, whose types the steps for `ok` give.
    pub fn conclusion(&self) -> String {
        const SHOWN: usize = 12;
        let names = self.context().names();
        let hidden = names.len().saturating_sub(SHOWN);
        let shown = (hidden > 0).then_some("…").into_iter();
        let shown: Vec<_> = shown.chain(names[hidden..].iter().map(Name::as_str)).collect();
        let mut printer = Printer::new(names.iter().cloned()).abbreviated(400);
        let claim = self.typing().map_or("ok".to_owned(), |Typing { term, ty }| {
            format!("{} : {}", printer.term(term), printer.term(ty))
        });
        format!("{} ⊢ {claim}", shown.join(", ")).trim_start().to_owned()
    }
}

impl Drop for Step {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}
