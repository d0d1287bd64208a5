//! The rules and the judgments of derivations, and how they are printed.

use super::{Context, Derivation, Printer, Term};
use crate::Line;
use std::fmt;

/// The most bytes of a term or a type in a line.
const WIDTH: usize = 400;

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

/// `Γ ⊢ t : A` or `Γ ⊢ ok`
#[derive(Clone, Debug)]
pub struct Judgment {
    /// The declarations in scope.
    pub context: Context,
    /// The rest, unless that is `ok`.
    pub typing: Option<Typing>,
}

impl Judgment {
    /// `context ⊢ ok`
    pub fn ok(context: Context) -> Self {
        Self { context, typing: None }
    }

    /// Of the context it shows the last names, whose types the steps for `ok` give.
    fn show(&self, printer: &mut Printer) -> String {
        const SHOWN: usize = 12;
        let names = self.context.entries().take(SHOWN).map(|entry| entry.name.as_str());
        let hidden = (self.context.depth() as usize > SHOWN).then_some("…");
        let mut shown = Vec::from_iter(names.chain(hidden));
        shown.reverse();
        let claim = self.typing.as_ref().map_or("ok".to_owned(), |Typing { term, ty }| {
            format!("{} : {}", printer.term(term), printer.term(ty))
        });
        format!("{} ⊢ {claim}", shown.join(", ")).trim_start().to_owned()
    }
}

impl fmt::Display for Judgment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.show(&mut Printer::new(self.context.names()).abbreviated(WIDTH)))
    }
}

impl Derivation {
    /// The context of the conclusion.
    pub fn context(&self) -> &Context {
        &self.conclusion().context
    }

    /// The rest of the conclusion, unless that is `ok`.
    pub fn typing(&self) -> Option<&Typing> {
        self.conclusion().typing.as_ref()
    }

    /// The tree as text, with each shared subtree in full only once.
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let (mut printer, mut context) = (Printer::new([]).abbreviated(WIDTH), Context::default());
        self.outline().map(move |(step, depth, repeats)| {
            printer.scope.follow(&mut context, step.context());
            let judgment = step.conclusion().show(&mut printer);
            Line { depth, rule: step.rule().name(), judgment, repeats }
        })
    }
}
