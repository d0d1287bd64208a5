//! Derivations as data. Anyone can build one; the reference kernel says whether it is right.

use super::{Context, Printer, Term};
use crate::{Line, deep, outline};
use std::sync::Arc;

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

    fn outline(&self) -> impl Iterator<Item = (&Derivation, usize, Option<usize>)> {
        outline(self, Self::identity, |step| step.premises().iter())
    }

    /// The steps from the root down, without repeating one that has premises.
    pub fn steps(&self) -> impl Iterator<Item = &Derivation> {
        self.outline().filter_map(|(step, _, repeats)| repeats.is_none().then_some(step))
    }

    /// The tree as text, with each shared subtree in full only once.
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let (mut printer, mut context) = (Printer::new([]).abbreviated(400), Context::default());
        self.outline().map(move |(step, depth, repeats)| {
            printer.scope.follow(&mut context, step.context());
            Line { depth, rule: step.rule().name(), judgment: step.show(&mut printer), repeats }
        })
    }

    /// The conclusion on one line. Of the context it shows the last names, whose types the steps for `ok` give.
    pub fn conclusion(&self) -> String {
        self.show(&mut Printer::new(self.context().names()).abbreviated(400))
    }

    fn show(&self, printer: &mut Printer) -> String {
        const SHOWN: usize = 12;
        let names = self.context().entries().take(SHOWN).map(|entry| entry.name.as_str());
        let hidden = (self.context().depth() as usize > SHOWN).then_some("…");
        let mut shown = Vec::from_iter(names.chain(hidden));
        shown.reverse();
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
